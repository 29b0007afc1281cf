"""A row's description or remark that is at odds with how the row was read."""

import math
import re
from collections.abc import Sequence
from functools import lru_cache

from puxl.engine.graph import groups
from puxl.model.cables import DESCRIBING_FIELDS
from puxl.model.components import Bus, Line, Load, Motor, Shunt
from puxl.model.messages import Findings
from puxl.reading.components.drafts import Draft
from puxl.reading.components.rows import ReadTable
from puxl.reading.lazy_regex import lazy_regex
from puxl.reading.text import as_text
from puxl.reading.vocabulary.matcher import meaning_of, says, term

_POWER = lazy_regex(r"(?i)([0-9][0-9.,]*) ?([mk]va)(?![a-z])")
_SEVERAL_CABLES = lazy_regex(
    r"(?i)^\(?[2-9]\)? ?[x×r] ?[x×]? ?\(? ?(?:[34](?:\.5)?[ /-]?(?:c|core|[x×]))|^[2-9] ?(?://|\|\|)|^\([2-9]\) ?[0-9#]"
)


def states_another_base(text: str, drafts: Sequence[Draft]) -> bool:
    powers = _POWER.findall(text)
    if not ((powers and says("remarks.speaks_of_a_base", text)) or says("remarks.another_base", text)):
        return False
    numbers = [(number, unit) for number, unit in powers if re.fullmatch(r"[0-9]+(?:\.[0-9]+)?", number)]
    stated_mva = {float(number) * (1 if unit[0] in "mM" else 1e-3) for number, unit in numbers}
    for draft in (draft for draft in drafts if draft.has_plain_per_unit):
        rating = draft.number("rating_mva")
        is_its_own = len(stated_mva) == 1 and math.isclose(rating, min(stated_mva))
        if not is_its_own and (powers or rating):  # a line's is on the system base already
            return True
    return False


def calls_capacitors_reactors(text: str, whole: str, drafts: Sequence[Draft]) -> bool:
    is_called = says("remarks.reactor", text) or says("remarks.only_an_inductance", text)
    are_capacitors = all(draft.kind is Shunt and draft.number("q_mvar") > 0 for draft in drafts)
    return are_capacitors and is_called and not says("remarks.capacitor_or_sign", whole)


@lru_cache(maxsize=1024)
def _says_open(text: str) -> bool:
    is_off = says("remarks.line_is_off", text) and text not in ("no", "No")  # in capitals, it is normally open
    return is_off or says("remarks.open", text) or says("remarks.out_of_service", text)


def check_remarks(read: ReadTable, columns: list[int], drafts: Sequence[Draft], findings: Findings) -> None:
    """`columns` hold the descriptions and remarks of the table's rows. `drafts` are the whole study's."""
    grid, kind, names = read.table.grid, read.mapping.kind, read.mapping.column_of("name")
    if names and (
        kind in (Shunt, Load)
        or (kind is Line and re.search(r"(?i)open|n[/.]?o\b|nop", "\n".join(d.name for d in read.drafts)))
    ):
        columns = [*columns, names]
    is_rated = (
        any(draft.kind is Bus and "short_circuit_rating_ka" in draft.values for draft in drafts)
        if kind is Load
        else False
    )
    for draft in read.drafts if columns else ():
        row = draft.origin.row
        texts = {column: as_text(cell[:500]) for column in columns if isinstance(cell := grid.value(row, column), str)}
        for column, text in texts.items():
            if kind is Load and column == names and not term("remarks.motor").may_be_in(text):
                continue
            if kind is Line and _is_a_noted_open_point(draft, text, drafts):
                draft.values["in_service"] = False
                read.table.also_read.add(column)
                said = "This remark opens the line. Type no under In service to confirm that, or yes to close it."
                findings.gather("taken-as-out", grid.where(row, column), said, "warning")
            elif is_rated and draft.in_service and says("remarks.motor", text):
                said = "This is read as a static load, which feeds no fault. Put any motors in it on Motors."
                findings.gather("motor-as-load", grid.where(row, column), said, "warning")
            elif not (kind is Load and column == names) and (said := _at_odds(text, " ".join(texts.values()), draft)):
                findings.gather("unread-input", grid.where(row, column), said, "warning")


def _is_state_open_to_doubt(draft: Draft) -> bool:
    """Whether its status is blank, or only says that it is alive. An open point is live from both sides."""
    if "in_service" not in draft.values:
        return True
    typed = as_text(draft.origin.place("in_service").value)
    return draft.in_service and meaning_of("cells.service", typed) == "live"


def _is_a_noted_open_point(line: Draft, text: str, drafts: Sequence[Draft]) -> bool:
    """A remark is acted on only where the line is in a ring, so that opening it leaves every bus its supply."""
    if not (says("remarks.open_point", text) and _is_state_open_to_doubt(line)):
        return False
    links = [(d.buses[0], bus) for d in drafts if d is not line and d.in_service for bus in d.buses[1:]]
    return any(set(line.buses) <= set(group) for group in groups({bus: None for d in drafts for bus in d.buses}, links))


def _at_odds(text: str, whole: str, draft: Draft) -> str:
    values, fields = draft.values, draft.kind.fields()
    if calls_capacitors_reactors(text, whole, [draft]):
        return "This shunt is called a reactor, but its Q is positive, which is a capacitor's. Make Q negative."
    if draft.kind is Bus or not draft.in_service:
        return ""
    is_out = says("remarks.only_a_state", text) or (
        _says_open(text) if draft.kind is Line else says("remarks.out_of_service", text)
    )
    if is_out and _is_state_open_to_doubt(draft):
        return "This remark is not read, so the row is in service. Type yes or no under In service."
    count = "circuits" if draft.kind is Line else "quantity"
    is_several = says("remarks.several_units", text) or (draft.kind is Line and _SEVERAL_CABLES.search(text))
    is_by_size = "construction" in draft.derived and values.keys().isdisjoint("rxz")
    is_described = is_by_size and text in map(draft.text, DESCRIBING_FIELDS)  # so its count has been read
    if is_several and count in fields and count not in values and not is_described:
        return f"This remark is not read, so the row counts as one. Fill in its {fields[count].label}."
    if (
        draft.kind is Motor
        and "drive" not in values
        and says("cells.on_a_drive", text)
        and not says("cells.drive_may_feed", text)
    ):
        return "This remark is not read, so the motor feeds a fault. Fill in its Drive."
    if draft.kind is Motor and values.get("drive") is True and says("cells.drive_may_feed", text):
        return "This remark is not read, so the motor feeds no fault. If it can run off the drive, type no under Drive."
    neutrals = {name for name in fields if name[:2] in ("rn", "xn")}
    is_unstated = neutrals and neutrals.isdisjoint(values) and draft.text("grounding") != "impedance"
    if is_unstated and says("remarks.neutral_impedance", text):
        return "This remark is not read, so there is no neutral impedance. Fill in its Rn or Xn."
    if says("remarks.states_a_base", text) and states_another_base(text, [draft]):
        return "A base stated in a remark is not read. If the row's figures are on it, say so in Unit: % on 100 MVA."
    return ""
