"""From a mapped table's rows to drafts."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from puxl.model.components import Bus
from puxl.model.messages import Findings
from puxl.model.origin import CellPlace, CellValue, Labelled, Source, Table
from puxl.model.units import OHMIC, WORDY, ImpedanceUnit, Quantity, impedance_unit
from puxl.reading.components.drafts import Draft
from puxl.reading.components.records import InputCell, RecordReader, on_stated_base
from puxl.reading.components.struck_rows import LEFT_OUT, is_struck
from puxl.reading.mapping.answers import IGNORE, fits_the_word, is_the_word
from puxl.reading.mapping.table_mapping import TableMapping
from puxl.reading.numerals import NumberStyle
from puxl.reading.text import as_text, is_blank, tidy
from puxl.reading.values.cells import is_ditto
from puxl.reading.vocabulary.extra_columns import Compound, Variant, fields_given
from puxl.reading.vocabulary.header_parts import temperature_in
from puxl.reading.vocabulary.headers import Meaning
from puxl.reading.vocabulary.matcher import either
from puxl.reading.vocabulary.units import is_unit

# A row with only these filled in is a prepared blank row, not a component.
_PREFILLED = either(
    "unit|in_service|bank|notes|lead_lag|connection|model|grounding|type|drive|quantity|tap_side|on_load_taps|"
    "material|insulation|laying|small_motors|centre_tap"
)


@dataclass(eq=False, repr=False)
class ReadTable:
    """What a mapping gave."""

    mapping: TableMapping
    table: Table
    drafts: list[Draft] = field(default_factory=list)
    struck: list[Draft] = field(default_factory=list)
    with_several_ratings: list[Draft] = field(default_factory=list)


def numeric_texts(mapping: TableMapping) -> Iterator[str]:
    """The text in a table's number columns, as evidence of its decimal mark."""
    columns = [column for column, meaning in mapping.columns.items() if meaning.field.dimension not in WORDY]
    rows = [mapping.table.grid.rows[row - 1] for row in mapping.rows]
    for at in columns:
        yield from [cell for cells in rows if at <= len(cells) and isinstance(cell := cells[at - 1], str)]


def _table(mapping: TableMapping) -> Table:
    table = Table(mapping.table.grid, mapping.kind, mapping.table.header_row)
    for column, (held, unit, *_) in mapping.columns.items():
        if not isinstance(held, Compound | Variant):
            table.columns[held.name] = column
        for name in (name for name in fields_given(held) if name in mapping.kind.fields()):
            table.columns.setdefault(name, column)
        if not (unit or column in mapping.unit_beside):
            table.unitless.add(column)
    table.names = {column: mapping.table.column_name(column) for column in mapping.headers}
    table.also_read = mapping.columns.keys() - table.columns.values()
    return table


class RowReader:
    def __init__(self, mapping: TableMapping, style: NumberStyle, is_optional: Callable[[Meaning], bool]) -> None:
        self.mapping, self.grid, self.is_optional = mapping, mapping.table.grid, is_optional
        self.read = ReadTable(mapping, _table(mapping))
        self.record = RecordReader(self.read.table, style)
        # Where two columns give one field, the optional one comes later, and so is the one to yield.
        self.columns = sorted([(is_optional(meaning), column, meaning) for column, meaning in mapping.columns.items()])
        self._alike: dict[object, dict[str, Source]] = {}
        resistance = mapping.headers.get(mapping.column_of("r"), "")
        self._temperature_c = temperature_in(resistance) if "r_temperature_c" in mapping.kind.fields() else None

    def read_rows(self, findings: Findings) -> ReadTable:
        for row in self.mapping.rows:
            if draft := self._draft(row, findings):
                self.read.drafts.append(draft)
        if self.grid.hidden and self.read.drafts:
            text = f"The sheet {self.grid.name} is hidden, but is read like any other."
            findings.note("hidden-row", self.read.drafts[0].where(), text)
        return self.read

    def _draft(self, row: int, findings: Findings) -> Draft | None:
        mapping, record, kind = self.mapping, self.record, self.mapping.kind
        if mapping.table.anchors and all(is_blank(self.grid.value(row, column)) for column in mapping.columns):
            return None  # the lower half of a row that is merged downwards
        record.start(row)
        values, origin = record.values, record.origin
        origin.spoilt = not mapping.is_sound
        self._take_cells(row)
        is_component = self._is_component(findings)
        if is_component:
            self._take_constants(row)
            self._apply_row_unit()
        is_gone = bool(self.grid.struck) and is_struck(mapping, record)
        if is_gone and (origin.spoilt or kind is Bus or not all(name in values for name in kind.bus_fields)):
            findings.gather("struck-through", origin.where("name"), LEFT_OUT, "warning")
            return None
        record.report(findings)
        if not is_component:
            return None
        if row in self.grid.hidden_rows:
            findings.gather("hidden-row", origin.where("name"), "This row is hidden, but is read like any other.")
        if self._temperature_c:
            values.setdefault("r_temperature_c", self._temperature_c)
        origin.sources = self._alike.setdefault(tuple(origin.sources.items()), origin.sources)  # to save memory
        draft = Draft(kind, values, origin, mapping)
        if is_gone:
            self.read.struck.append(draft)
        if record.has_several_ratings:
            self.read.with_several_ratings.append(draft)
        return draft

    def _take_cells(self, row: int) -> None:
        mapping, cells, anchors = self.mapping, self.grid.rows[row - 1], self.mapping.table.anchors
        needs_care = mapping.unit_beside or mapping.words
        for is_optional, column, meaning in self.columns:
            if anchors and (anchor := anchors.get((row, column))):
                self._take(InputCell(meaning, self.grid.value(*anchor), CellPlace(self.grid, *anchor), is_optional))
            elif column <= len(cells) and (cell := cells[column - 1]) is not None:
                is_plain = not needs_care or not (column in mapping.unit_beside or column in mapping.words)
                if not (is_plain and self.record.take_like_above(cell, column)):
                    self._take(InputCell(meaning, cell, CellPlace(self.grid, row, column), is_optional))

    def _take(self, cell: InputCell) -> None:
        if type(cell.value) is str and cell.meaning.field.name not in ("name", "notes") and is_ditto(cell.value):
            cell = self._cell_above(cell)
        _, row, column = cell.place
        if answer := next((each for each in self.mapping.words.get(column, ()) if is_the_word(each, cell.value)), None):
            if answer.says(IGNORE):
                return
            said = answer.cells["Read as"]
            cell = InputCell(cell.meaning, with_unit(said.value, answer.unit), said, False, answer.is_own)
        elif column in self.mapping.unit_beside:
            cell = cell._replace(value=with_unit(cell.value, self.grid.value(row, column + 1)))
        self.record.take(cell)

    def _cell_above(self, ditto: InputCell) -> InputCell:
        origin = self.read.drafts[-1].origin if self.read.drafts else None
        sources = (
            [s for s in origin.sources.values() if s.column == ditto.place.column and not s.grid] if origin else []
        )
        if not (origin and sources):
            self.record.say(
                "warning", "ditto", ditto.place, "This looks like a ditto mark, but nothing is above it. Fill it in."
            )
            return ditto
        self.record.say(
            "warning", "ditto", ditto.place, "This ditto mark is taken as the cell above. Type that in its place."
        )
        place = ditto.place._replace(row=sources[0].row or origin.row)
        return ditto._replace(value=place.value, place=place)

    def _is_component(self, findings: Findings) -> bool:
        origin, kind = self.record.origin, self.mapping.kind
        filled = self.record.values.keys() - _PREFILLED
        if filled == {"name"} and not (origin.spoilt or self.record.said or self.mapping.constants):
            if "name" not in kind.bus_fields:
                text = "This row has a name and nothing else, so it is left out. Fill it in, or clear it."
                findings.gather("row-skipped", origin.where("name"), text, "warning")
            return False
        return bool(filled)

    def _take_constants(self, row: int) -> None:
        for meaning, answer, column in self.mapping.constants:
            at = self.mapping.table.anchors.get((row, column), (row, column))
            if column and not fits_the_word(answer, self.grid.value(*at)):
                continue
            if self.record.values.keys().isdisjoint(fields_given(meaning.field)):
                place = answer.cells["Value"]
                self.record.take(InputCell(meaning, place.value, place, False, answer.is_own))

    def _apply_row_unit(self) -> None:
        """Lend a base that the row states, in Unit or in a column of MVA, to its cells in plain % and pu."""
        values = self.record.values
        if isinstance(mva := values.get("stated_base"), float):
            base = ImpedanceUnit("pu", mva=mva)
            values |= {
                name: on_stated_base(value, base) for name, value in values.items() if isinstance(value, Quantity)
            }
            if isinstance(text := values.get("unit"), str):
                values["unit"] = str(on_stated_base(Quantity(0, impedance_unit(text)), base).unit)
        elif isinstance(text := values.get("unit"), str) and Quantity in map(type, values.values()):
            fields, unit = self.record.fields, impedance_unit(text)
            covered = {
                n: v for n, v in values.items() if n in fields and fields[n].dimension in OHMIC and not fields[n].unit
            }
            stated = {
                name: on_stated_base(value, unit) for name, value in covered.items() if isinstance(value, Quantity)
            }
            values |= stated
            if len(stated) == len(covered) and all(value.unit != unit for value in stated.values()):
                self._refuse_unit_against_headers(unit, stated)

    def _refuse_unit_against_headers(self, unit: ImpedanceUnit, stated: dict[str, Quantity]) -> None:
        sources, columns = self.record.origin.sources, self.mapping.columns
        for name, value in stated.items():
            source = sources[name]
            header_unit = columns[source.column].unit if source.live and source.scale == 1 and not source.grid else None
            if name != "b" and isinstance(header_unit, ImpedanceUnit) and header_unit[:2] == value.unit[:2]:
                text = f"Unit says {unit}, but {self.record.fields[name].label} is headed {value.unit}. Clear one."
                self.record.say("error", "conflicting-units", self.record.origin.place("unit"), text)
                self.record.origin.spoilt = True
                return


def with_unit(cell: CellValue, beside: CellValue) -> CellValue:
    """A number stays a number, so that formulas can still point at it."""
    if is_blank(beside) or type(cell) not in (str, int, float) or not as_text(cell)[-1:].isdigit():
        return cell
    unit = tidy(as_text(beside))
    if isinstance(cell, int | float) and is_unit(unit):
        number = Labelled(cell)
        number.label = unit
        return number
    return f"{as_text(cell)} {unit}"
