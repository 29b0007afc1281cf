"""Which cell of the workbook a row of Scenarios replaces."""

from collections.abc import Sequence
from typing import NamedTuple

from puxl.model.components import Bus, Component, Transformer
from puxl.model.names import did_you_mean, name_key
from puxl.model.origin import CellValue
from puxl.model.record import Record
from puxl.model.system import TITLE_BLOCK, System
from puxl.model.units import WORDY
from puxl.reading.components.drafts import Draft
from puxl.reading.mapping.scenario_sheet import ChangeCells
from puxl.reading.mapping.settings import SettingsMapping
from puxl.reading.tables.figures import is_figure
from puxl.reading.text import as_text, key, tidy
from puxl.reading.vocabulary.header_parts import label_and_unit
from puxl.reading.vocabulary.headers import Meaning, headers_of
from puxl.reading.vocabulary.matcher import words_in

_SAME_IN_EVERY_CASE = {
    "name",
    "base_mva",
    "base_bus",
    "base_kv",
    "phases",
    "fault_method",
    "dummy_buses",
    "ignore",
    "import_warnings",
    "leave_out_unreached",
    "typical_data",
    "centre_tap",
}
_LEVELS = {"hv", "lv"}
_SIDES = {"from", "to"}


class Target(NamedTuple):
    cells: ChangeCells
    draft: Draft | None
    """The row that is changed; None for a setting."""
    meaning: Meaning
    column: int = 0
    """The column of the row's table that is replaced; 0 if the table has none for this field."""


class NoTarget(Exception):
    """A row of Scenarios names nothing that can be changed. The arguments are the code, the cell and the text."""


class _OwnHeader(NamedTuple):
    """A header, or a setting's label, that the workbook has and that is read."""

    texts: Sequence[str]
    meaning: Meaning
    column: int = 0


def _look_up(text: str, value: CellValue, kind: type[Record], own: Sequence[_OwnHeader]) -> _OwnHeader | None:
    """The workbook's own headers come first. Any other takes its unit from the column that holds its field."""
    exact = [header for header in own if key(text) in map(key, header.texts)]
    bare = [h for h in own if any(key(text) == key(next(label_and_unit(tidy(each)))[0]) for each in h.texts)]
    known = []
    for meaning in (meaning for meaning in headers_of(kind).meanings(text) if not meaning.unknown_unit):
        same = next((header for header in own if header.meaning.field.name == meaning.field.name), None)
        unit = meaning.unit or (same.meaning.unit if same else None)
        known.append(_OwnHeader((), meaning._replace(unit=unit), same.column if same else 0))
    known.sort(key=lambda header: not header.column)
    # `From` is a bus beside a name, and a voltage beside a figure.
    fitting = sorted([*bare, *known], key=lambda header: (header.meaning.field.dimension in WORDY) == is_figure(value))
    return next(iter([*exact, *fitting]), None) if key(text) else None


class TargetFinder:
    def __init__(self, drafts: Sequence[Draft], settings: SettingsMapping | None) -> None:
        self._rows: dict[str, list[Draft]] = {}
        for draft in drafts:
            self._rows.setdefault(name_key(draft.name), []).append(draft)
        self.buses = {name_key(bus): bus for draft in drafts for bus in draft.buses}
        """The spelling of each bus, by its key."""
        labelled = settings.settings if settings else []
        self._labels = [_OwnHeader([each.label], each.meaning) for each in labelled if each.meaning]
        self._system_names = {"system", name_key(settings.grid.name) if settings else "system"}

    def find(self, cells: ChangeCells) -> Target:
        """Raises NoTarget. Where a component and a bus share a name, the column tells them apart."""
        name, text = as_text(cells.name.value), as_text(cells.column.value)
        drafts, is_system = self._rows.get(name_key(name), []), name_key(name) in self._system_names
        for draft in drafts:
            if target := self._in_row(cells, draft, text):
                return _changeable(target)
        if is_system and (found := _look_up(text, cells.value.value, System, self._labels)):
            return _changeable(Target(cells, None, found.meaning))
        raise self._why_not(cells, name, text, System if is_system else drafts[0].kind if drafts else None)

    def _in_row(self, cells: ChangeCells, draft: Draft, text: str) -> Target | None:
        mapping = draft.mapping
        if not text:
            if not issubclass(draft.kind, Component):
                return None
            return Target(cells, draft, Meaning(draft.kind.fields()["in_service"]), mapping.column_of("in_service"))
        own = [
            _OwnHeader([mapping.headers.get(column, ""), mapping.table.header(column)], meaning, column)
            for column, meaning in mapping.columns.items()
        ]
        if not (found := _look_up(text, cells.value.value, draft.kind, own)):
            return None
        if not found.texts and _side_is_unclear(draft, text):
            remedy = f"Type the header as it stands on {mapping.table.grid.name}, adding that column if need be."
            raise NoTarget("unknown-column", cells.column, f"'{text}' could be either side of {draft.name}. {remedy}")
        return Target(cells, draft, found.meaning, found.column)

    def _why_not(self, cells: ChangeCells, name: str, text: str, kind: type[Record] | None) -> NoTarget:
        if not name:
            return NoTarget("missing-value", cells.name, "This row has no Name. Type a component's, or System.")
        if kind in (None, Bus) and name_key(name) in self.buses and key(text) in ("", "inservice"):
            said = f"'{name}' is a bus, which cannot be switched. Name each component that feeds it, a row for each."
            return NoTarget("unknown-name", cells.name, said)
        if not kind and name_key(name) in self.buses:
            said = f"Bus '{name}' has no row to change. Give it one on the Buses sheet, with its Nominal (kV)."
            return NoTarget("unknown-name", cells.name, said)
        if not kind:
            names = [System.sheet, *[drafts[0].name for drafts in self._rows.values()]]
            hint = did_you_mean(name, names) or " Type a name from the input sheets, or System."
            return NoTarget("unknown-name", cells.name, f"There is no component named '{name}'.{hint}")
        if not text:
            return NoTarget("missing-value", cells.column, "This row names no setting. Type its label under Column.")
        labels = [field.label for field in kind.fields().values()]
        hint = did_you_mean(text, labels) or f" Type one that is read on {kind.sheet}."
        noun = "setting" if kind is System else "column"
        return NoTarget("unknown-column", cells.column, f"{name} has no {noun} '{text}'.{hint}")


def _side_is_unclear(draft: Draft, text: str) -> bool:
    """A table goes by From and To, or by HV and LV. They differ for a transformer that steps up."""
    if draft.kind is not Transformer or draft.number("from_kv") >= draft.number("to_kv"):
        return False
    return not words_in(text).isdisjoint(_LEVELS | _SIDES if draft.mapping.by_level else _LEVELS)


def _changeable(target: Target) -> Target:
    field = target.meaning.field
    if field.name in _SAME_IN_EVERY_CASE or field.name in TITLE_BLOCK:
        text = f"{field.label} is the same in every scenario. Delete this row, or change it for the whole workbook."
        raise NoTarget("same-in-every-case", target.cells.column, text)
    return target
