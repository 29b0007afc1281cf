"""Reading a row, or the settings, again with some cells replaced by those of a scenario."""

from collections.abc import Sequence
from dataclasses import replace

from puxl.model.components import Transformer, Transformer3W
from puxl.model.messages import Findings
from puxl.model.names import did_you_mean, name_key
from puxl.model.origin import CellValue, Labelled
from puxl.model.units import OHMIC, WORDY, Dimension, Quantity
from puxl.reading.audit.doubts import doubt_readings
from puxl.reading.components.drafts import Draft
from puxl.reading.components.records import InputCell, RecordReader
from puxl.reading.components.rows import ReadTable, RowReader, with_unit
from puxl.reading.components.transformer_plates import settle_plate
from puxl.reading.components.transformer_sides import orient_transformers
from puxl.reading.components.voltage_levels import choose_motor_voltages
from puxl.reading.lazy_regex import lazy_regex
from puxl.reading.mapping.answers import IGNORE, is_the_word
from puxl.reading.numerals import NumberStyle, Refused
from puxl.reading.scenarios.targets import Target
from puxl.reading.text import as_text, shown
from puxl.reading.values.field_values import FieldValue
from puxl.reading.vocabulary.extra_columns import fields_given
from puxl.reading.vocabulary.headers import Meaning

# A grid's level may be given in MVA or in kA. A scenario that gives one means it in place of the other.
_ONE_FIGURE = (
    ("fault_level_mva", "fault_current_ka"),
    ("min_fault_level_mva", "min_fault_current_ka"),
    ("earth_fault_mva", "earth_fault_ka"),
)
_OTHER_WAY = {name: other for pair in _ONE_FIGURE for name, other in (pair, pair[::-1])}
_NUMBER_AND_UNIT = lazy_regex(r"([0-9]+(?:\.[0-9]+)?) ?[^0-9.,/ ].*")


def replace_cell(record: RecordReader, target: Target, cell: InputCell, buses: dict[str, str]) -> None:
    """Read a cell in place of the target's. One that is refused leaves the record as it was."""
    values, sources, said = record.values, record.origin.sources, len(record.said)
    record.values, record.origin.sources = {}, {}
    record.take(cell)
    new, new_sources = record.values, record.origin.sources
    record.values, record.origin.sources = values, sources
    field = target.meaning.field
    if not new and record.said[said:]:
        return
    if not new and field.name == "in_service":
        record.refuse("missing-value", cell, "This row does not say whether it is in service. Type yes or no.")
        return
    if not new and target.draft and field.dimension is Dimension.BUS:
        record.refuse("missing-value", cell, f"This row gives no {field.label}. Type the name of the bus.")
        return
    if not new:
        record.say("note", "cell-cleared", cell.place, "A blank Value leaves that cell blank in this scenario.")
    if field.dimension is Dimension.BUS and isinstance(bus := new.get(field.name), str):
        if name_key(bus) not in buses:
            hint = did_you_mean(bus, buses.values()) or " Type a bus that the base case has."
            record.refuse("unknown-bus", cell, f"There is no bus named '{bus}'.{hint}")
            return
        new[field.name] = buses[name_key(bus)]
    replaced = [name for name, source in sources.items() if source.column == target.column and not source.grid]
    other_ways = [_OTHER_WAY[name] for name in new if name in _OTHER_WAY]
    for name in (*replaced, *fields_given(field), *other_ways):
        if name not in other_ways or name not in sources or sources[name].grid is not cell.place.grid:
            values.pop(name, None)
            sources.pop(name, None)
    values |= new
    sources |= new_sources


class ChangedRowReader(RowReader):
    """Reads one row of a table by all the rules of its first reading."""

    def __init__(self, read: ReadTable, targets: Sequence[Target], style: NumberStyle, buses: dict[str, str]) -> None:
        assert targets[0].draft
        self.before, self.targets, self.buses = targets[0].draft, targets, buses
        sources = self.before.origin.sources.values()
        required = {read.mapping.columns.get(s.column) for s in sources if not (s.is_optional or s.grid)}
        super().__init__(read.mapping, style, lambda meaning: meaning not in required)
        self.record.table = self.read.table = read.table
        self.read.drafts = read.drafts[: read.drafts.index(self.before)][-1:]  # for a ditto mark

    def changed_row(self, drafts: Sequence[Draft], settings: dict[str, FieldValue], findings: Findings) -> Draft:
        """`drafts` and `settings` are the base case's, which settle what depends on other rows."""
        before, record = self.before, self.record
        draft = self._draft(before.origin.row, findings)
        draft = draft or Draft(before.kind, record.values, record.origin, before.mapping)
        draft.values["name"] = before.name
        for name, bus, earlier in zip(draft.kind.bus_fields, draft.buses, before.buses, strict=True):
            if bus:  # a feeder may name its supply in place of a bus
                draft.values[name] = self.buses.get(name_key(bus), earlier)
        if draft.mapping.by_level and draft.kind in (Transformer, Transformer3W):
            settled = replace(draft.mapping, by_level=frozenset())
            others = [replace(other, mapping=settled) for other in drafts if other is not before]
            orient_transformers([*others, draft], settings, findings)
        choose_motor_voltages([*drafts, draft], settings, findings)
        self.read.drafts = [draft]
        doubt_readings(self.read, settings.get("phases", 3), findings)
        settle_plate(draft, findings)
        return draft

    def _take_cells(self, row: int) -> None:
        super()._take_cells(row)
        self.record.said.clear()  # the first reading said it
        for target in self.targets:
            replace_cell(self.record, target, cell := self._cell_of(target, row), self.buses)
            self._doubt_a_bare_number(target, cell, row)

    def _cell_of(self, target: Target, row: int) -> InputCell:
        """With Mapping's words for the column, and any unit that stands beside it."""
        place, column = target.cells.value, target.column
        for answer in self.mapping.words.get(column, ()):
            if is_the_word(answer, place.value) and not answer.says(IGNORE):
                value = with_unit(answer.cells["Read as"].value, answer.unit)
                return InputCell(target.meaning, value, place, False, can_be_cited=False)
        is_beside = column in self.mapping.unit_beside and target.meaning.unit == self.mapping.columns[column].unit
        value = with_unit(place.value, self.grid.value(row, column + 1)) if is_beside else place.value
        return InputCell(target.meaning, value, place, False)

    def _doubt_a_bare_number(self, target: Target, cell: InputCell, row: int) -> None:
        """630 in place of `500 kVA`, under a header in MVA, is 630 MVA. That is seldom meant."""
        own = self.mapping.columns.get(target.column)
        if not own or own[:2] != target.meaning[:2] or own.field.dimension in WORDY:
            return
        typed = self.grid.value(row, target.column)
        text = f"{typed:f} {typed.label}" if isinstance(typed, Labelled) else as_text(typed)
        if type(cell.value) in (int, float) and (found := _NUMBER_AND_UNIT.fullmatch(text)):
            sizes = {self._size(own, typed), self._size(own, float(found[1]))}
            if len(sizes) > 1 and None not in sizes:
                text = f"{shown(cell.value)} is read in its column's unit, and not in that of {shown(typed)}."
                self.record.say("warning", "unit-assumed", cell.place, f"{text} Type its unit after it.")

    def _size(self, meaning: Meaning, cell: CellValue) -> str | None:
        """What a cell gives, as a text to compare. None if it gives no figure, or an impedance with no unit."""
        field = meaning.field
        try:
            value = next((read.value for read in self.record.cells.read(field, meaning.unit, cell)), None)
        except Refused:
            return None
        if isinstance(value, Quantity):
            return f"{value.value:.9g} {value.unit}"
        unit = (field.unit or self.record.values.get("unit")) if field.dimension in OHMIC else ""
        return f"{value:.9g} {unit}" if isinstance(value, float) and unit is not None else None
