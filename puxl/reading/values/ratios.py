"""Several voltages in one cell: a ratio, a star's line and phase voltages, or a motor's two connections."""

import math
import re

from puxl.reading.lazy_regex import lazy_regex
from puxl.reading.numerals import NUMERAL, NumberStyle, Refused
from puxl.reading.values.connections import winding as winding_in

_SIDE = lazy_regex(rf" ?({NUMERAL}) ?([^0-9/:→-]*)(?:$|([/:→-])>?)")
_VOLTS = lazy_regex(r"(?i)k?v(?:olts?|ac)?\b|^k?v")


def read_ratio(text: str, style: NumberStyle) -> tuple[list[tuple[float, str]], str] | None:
    """The voltages in `13.2 Δ - 132 Y kV`, each with its unit, and the connection if every side shows one.

    `208Y/120` is one star winding with its neutral brought out, and so earthed. None for one plain voltage.
    """
    text = re.sub(r"(?i) to ", "/", text)
    sides: list[tuple[float, str, str | None]] = []
    position, after = 0, ""
    while position < len(text):
        found = _SIDE.match(text, position)
        if not found:
            return None
        volts = _VOLTS.search(found[2])
        rest = _VOLTS.sub("", found[2]).strip()
        winding = winding_in(rest) if rest else None
        if rest and not winding:
            return None
        number, unit = style.number(found[1]), volts[0] if volts else ""
        if sides and after == "/" and not winding and _is_phase_voltage(sides[-1], number, unit):
            sides[-1] = (sides[-1][0], sides[-1][1] or unit, "YN")
        else:
            sides.append((number, unit, winding))
        position, after = found.end(), found[3] or ""
    if after or not sides or (len(sides) == 1 and not sides[0][2]):
        return None
    if not sides[-1][1] and any(unit for _, unit, _ in sides):
        raise Refused("gives a unit for one voltage but not for the last. Give each its own, as in 11 kV/415 V")
    if len(sides) > 1 and sides[-1][1].lower().startswith("v") and not sides[0][1] and sides[0][0] < 100 < sides[-1][0]:
        raise Refused("could have its first voltage in kV or in V. Give each its own unit, as in 11 kV/415 V")
    windings = [winding for _, _, winding in sides if winding]
    connection = "/".join(windings) if len(windings) == len(sides) else ""
    return [(number, unit or sides[-1][1]) for number, unit, _ in sides], connection


def _is_phase_voltage(side: tuple[float, str, str | None], number: float, unit: str) -> bool:
    line, line_unit, winding = side
    same_unit = not line_unit or not unit or line_unit.lower() == unit.lower()
    return winding in ("Y", "YN") and same_unit and math.isclose(line, number * math.sqrt(3), rel_tol=0.015)


def without_phase_voltages(voltages: list[tuple[float, str]], windings: int) -> list[tuple[float, str]]:
    """`400/230 V` is one winding, where the text has more voltages than there are windings to have them."""
    kept = list(voltages)
    for last in range(len(kept) - 1, 0, -1):
        if len(kept) > windings and last < len(kept):
            (first, unit), (second, other) = kept[last - 1 : last + 1]
            low, high = sorted((first, second))
            if unit.lower() == other.lower() and math.isclose(high, low * math.sqrt(3), rel_tol=0.015):
                kept[last - 1 : last + 1] = [(high, unit)]
    return kept


def are_reconnectable(first_kv: float, second_kv: float) -> bool:
    """Whether one motor may have both: in delta and in star, or with its halves in parallel and in series."""
    ratio = max(first_kv, second_kv) / min(first_kv, second_kv)
    return any(math.isclose(ratio, usual, rel_tol=0.02) for usual in (math.sqrt(3), 2))
