"""Finds the star points and other dummy buses of a RAW file, and the voltage to give each.

A dummy bus often has a base of 1 kV. That is harmless in per-unit, but makes its fault level hundreds of kA. Referred
to the highest voltage beside it, it keeps its per-unit values and its fault MVA. The file marks few dummy buses,
so the rules are narrow: a real bus taken for one would have its current understated.
"""

import re
from collections import defaultdict
from itertools import permutations
from typing import NamedTuple

from puxl.engine.graph import groups
from puxl.exchange.raw.file import RawFile
from puxl.exchange.raw.layout import RawSection

DUMMY_KV = 1.0
HIGH_VOLTAGE_KV = 52.0
"""No real transformer steps down from above this straight to 1 kV."""
_DUMMY_NAME = re.compile(r"DUMMY|(?<![A-Z])FICT", re.IGNORECASE)
_STAR_NAME = re.compile(r"(?<![A-Z])STAR(?:P[A-Z]*)?(?![A-Z])|DUMMY|FICT", re.IGNORECASE)


class _Link(NamedTuple):
    bus: int
    """The bus at its other end."""
    is_line: bool
    x_pu: float | None
    """None for a pair of a three-winding transformer's windings."""


def dummy_voltages_kv(file: RawFile) -> dict[int, float]:
    """Every dummy bus, by number, with the base voltage to give it."""
    buses = {int(line.value("I")): line for (line,) in file.records[RawSection.BUS]}
    kv = {number: line.value("BASKV") for number, line in buses.items()}
    links = _links(file)
    plant = (RawSection.LOAD, RawSection.GENERATOR, RawSection.SWITCHED_SHUNT)
    used = {line.value("I") for section in plant for (line,) in file.records[section]}
    used |= {bus for _, near, far in file.records[RawSection.DC] for bus in (near.value("IPR"), far.value("IPI"))}
    empty = {number: buses[number].text("NAME") for number in links if number not in used}
    found = {number: max(kv[link.bus] for link in links[number]) for number in _star_points(empty, links, kv)}
    listed = _between_line_sections(file)
    marked = {number for number, name in empty.items() if number in listed or _DUMMY_NAME.search(name)}
    named = marked | {number for number, name in empty.items() if _STAR_NAME.search(name)}
    at_1_kv = {number for number in empty if kv[number] == DUMMY_KV}
    for group in groups(sorted(at_1_kv), [(n, link.bus) for n in at_1_kv for link in links[n] if link.bus in at_1_kv]):
        outward = [link for number in group for link in links[number] if link.bus not in at_1_kv]
        if any(kv[link.bus] == DUMMY_KV for link in outward):
            continue  # something is connected at 1 kV, so the voltage may be real
        above_kv = {kv[link.bus] for link in outward if kv[link.bus] > DUMMY_KV}
        is_unreal = len(above_kv) > 1 or any(link.is_line or kv[link.bus] > HIGH_VOLTAGE_KV for link in outward)
        if is_unreal or any(number in found or number in named for number in group):
            found |= dict.fromkeys(group, max(above_kv, default=0))
    return {number: max(found.get(number, 0), kv[number]) for number in found.keys() | marked}


def _star_points(empty: dict[int, str], links: dict[int, list[_Link]], kv: dict[int, float]) -> set[int]:
    """Three transformers meet at each, and its voltage, its name or a negative reactance shows that they are legs.

    `empty` has the name of each bus with no plant.
    """
    meetings = {}
    for number in empty:
        legs = {
            link.bus: link.x_pu
            for link in links[number]
            if link.x_pu is not None and not (link.is_line and kv[link.bus] == kv[number])
        }
        if len(legs) == len(links[number]) == 3:
            meetings[number] = [bus for bus, x_pu in legs.items() if x_pu < 0]
    # A star has one negative leg at most, and a real bus at that leg's far end may have three transformers too.
    return {
        number
        for number, negative in meetings.items()
        if kv[number] in (0, DUMMY_KV)
        or _STAR_NAME.search(empty[number])
        or (len(negative) == 1 and negative[0] not in meetings)
    }


def _between_line_sections(file: RawFile) -> set[int]:
    """The dummy buses that the multi-section line records list, after the line's ends, identifier and metered end."""
    first = 3 if file.version == 30 else 4
    fields = (field for (line,) in file.records[RawSection.MULTI_SECTION] for field in line.fields[first:])
    return {int(field) for field in fields if field.isdecimal()}


def _links(file: RawFile) -> dict[int, list[_Link]]:
    links = defaultdict(list)
    for section in (RawSection.BRANCH, RawSection.SWITCH, RawSection.TRANSFORMER):
        for first, *more in file.records[section]:
            x_pu = first.value("X") if not more else more[0].value("X1-2") if len(more) == 3 else None
            for near, far in permutations("IJK" if x_pu is None else "IJ", 2):
                links[int(first.value(near))].append(_Link(int(first.value(far)), not more, x_pu))
    return links
