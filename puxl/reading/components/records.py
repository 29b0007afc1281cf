"""Gathering one record's values from its cells, with where each came from."""

import math
from typing import NamedTuple, cast

from puxl.model.fields import Field
from puxl.model.messages import Findings, Message, Severity
from puxl.model.origin import CellPlace, CellValue, Origin, Source, Table
from puxl.model.record import Record
from puxl.model.units import Dimension, ImpedanceUnit, Quantity
from puxl.reading.lazy_regex import lazy_regex
from puxl.reading.numerals import NumberStyle, Refused
from puxl.reading.text import shown
from puxl.reading.values.cells import CellReader
from puxl.reading.values.field_values import SEVERAL_RATINGS, SMALLEST, FieldValue, NotKnown, Value, plain_limit
from puxl.reading.vocabulary.extra_columns import Compound, Variant
from puxl.reading.vocabulary.headers import Meaning

# With a digit in it, it is no mark such as `do` or `N/A`.
_PLAIN_NAME = lazy_regex(r"[0-9]{1,40}|(?=[^0-9]*[0-9])[A-Za-z][A-Za-z0-9_-]{0,40}(?: [A-Za-z0-9_-]{1,40}){0,4}")


class InputCell(NamedTuple):
    """A cell to read, and how."""

    meaning: Meaning
    value: CellValue
    place: CellPlace
    is_optional: bool
    """If it cannot be read, that is a question and not an error."""
    can_be_cited: bool = True
    """It is in this workbook, so a formula can point at it."""


class _PlainNumbers(NamedTuple):
    """How a column's plain numbers are read, between two sizes that need no further check."""

    name: str
    source: Source
    unit: ImpedanceUnit | None
    least: float
    most: float


class RecordReader:
    """Gathers the values of one record, cell by cell. What it has to say waits until the record is kept."""

    def __init__(self, table: Table, style: NumberStyle) -> None:
        self.table, self.style = table, style
        self.fields = table.holds.fields()
        self.cells = CellReader(self.fields, style, table.columns, cast(type[Record], table.holds))
        self._sources: dict[Source, Source] = {}
        self._texts: dict[tuple[int, CellValue], tuple[str, FieldValue, Source]] = {}
        self._names: dict[int, tuple[str, Source]] = {}
        self._numbers: dict[int, _PlainNumbers] = {}
        self.start(0)

    def start(self, row: int) -> None:
        self.values: dict[str, FieldValue] = {}
        self.origin = Origin(self.table, row, {})
        self.said: list[Message] = []
        self.has_several_ratings = False

    def report(self, findings: Findings) -> None:
        for severity, code, where, text in self.said:
            if severity == "error":
                findings.error(code, where, text)
            else:
                findings.gather(code, where, text, severity)

    def say(self, severity: Severity, code: str, place: CellPlace, text: str) -> None:
        self.said.append(Message(severity, code, str(place.grid.place(place.row, place.column)), text))

    def refuse(self, code: str, cell: InputCell, text: str) -> None:
        if cell.is_optional:
            self.say("warning", "unread-cell", cell.place, f"{text} Until then it is not used.")
        else:
            self.say("error", code, cell.place, text)
            self.origin.spoilt = True

    def take_like_above(self, cell: CellValue, column: int) -> bool:
        """Most cells of a long table repeat one above, or are another plain number or name in a column of them."""
        kind = type(cell)
        if kind is float or kind is int:
            number = cast(float, cell)
            if not (like := self._numbers.get(column)) or not like.least < number < like.most:
                return False
            name, source, unit, _, _ = like
            value: FieldValue = Quantity(float(number), unit) if unit else float(number * source.scale)
        elif known := kind is str and self._texts.get((column, cell)):
            name, value, source = known
        elif kind is str and column in self._names and _PLAIN_NAME.fullmatch(str(cell)):
            (name, source), value = self._names[column], str(cell)
        else:
            return False
        if name in self.values:
            return False
        self.values[name], self.origin.sources[name] = value, source
        return True

    def _remember(self, field: Field, cell: CellValue, column: int, name: str) -> None:
        value, source = self.values[name], self.origin.sources[name]
        if type(cell) is str:
            self._texts[column, cell] = name, value, source
            if name == "name" or field.dimension is Dimension.BUS:
                self._names[column] = name, source
        elif type(cell) in (int, float) and field is self.fields.get(name) and (most := plain_limit(field)):
            unit = value.unit if isinstance(value, Quantity) else None
            self._numbers[column] = _PlainNumbers(name, source, unit, SMALLEST / source.scale, most / source.scale)

    def take(self, cell: InputCell) -> None:
        field, place, said = cell.meaning.field, cell.place, len(self.said)
        try:
            values = self.cells.read(field, cell.meaning.unit, cell.value)
        except Refused as problem:
            cell = cell._replace(is_optional=cell.is_optional or isinstance(problem, NotKnown))
            self.refuse("bad-value", cell, f"{field.label} holds {shown(cell.value)}, which {problem}.")
            return
        finally:
            relied_on, self.style.relied_on = self.style.relied_on, False
        if relied_on:
            mark = "point" if self.style.point else "comma"
            self.say(
                "note", "decimal-mark", place, f"Read with a decimal {mark}, as other cells of the workbook have one."
            )
        for code, text, severity in self.cells.doubts:
            if code == SEVERAL_RATINGS:
                self.has_several_ratings = True
            else:
                self.say(severity, code, place, text)
        if isinstance(field, Compound) and len(values) == 1 and not {"j", "J"} & set(str(cell.value)):
            part = "resistance" if values[0].field[0] == "r" else "reactance"
            text = f"A plain number under {field.label} is taken as {part}. Type R + jX to give both."
            self.say("warning" if field.name == "zn" else "note", "z-without-angle", place, text)
        is_plain = len(values) == 1 and values[0].field not in self.values and not self.cells.doubts
        for value in values:
            self._keep(value, cell)
        is_own_cell = place.grid is self.table.grid and place.row == self.origin.row
        if is_plain and len(self.said) == said and is_own_cell and not isinstance(field, Compound):
            self._remember(field, cell.value, place.column, values[0].field)

    def _keep(self, read: Value, cell: InputCell) -> None:
        (name, value, scale), field, place = read, cell.meaning.field, cell.place
        if isinstance(value, Quantity) and isinstance(cell.meaning.unit, ImpedanceUnit):
            value = on_stated_base(value, cell.meaning.unit)
        is_a_count = name == "quantity" or (name == "circuits" and cell.is_optional)
        if is_a_count and isinstance(value, float) and value % 1:
            self.refuse("bad-value", cell, f"A count of {value:g} is not a whole number. Type one.")
        elif name in self.values:
            self._reconcile(name, value, cell)
        else:
            self.values[name] = value
            is_elsewhere = place.grid is not self.table.grid
            is_inverse = isinstance(field, Variant) and field.inverse and type(cell.value) in (int, float)
            source = Source(
                place.column,
                scale or 1.0,
                live=scale is not None and cell.can_be_cited,
                row=place.row if is_elsewhere or place.row != self.origin.row else 0,
                inverse=is_inverse and isinstance(value, float) and cell.can_be_cited,
                grid=place.grid if is_elsewhere else None,
                is_optional=cell.is_optional,
            )
            self.origin.sources[name] = self._sources.setdefault(source, source)

    def _reconcile(self, name: str, value: FieldValue, cell: InputCell) -> None:
        """A second cell gives a field that has a value."""
        first = self.values[name]
        if name == "connection":
            # A ratio such as 33Δ/11Y shows less than a Connection column can.
            self.values[name] = value if cell.meaning.field.name == name else first
        elif name == "in_service":
            # A tie that is in service may yet be open.
            self.values[name] = first and value
        elif name == "ignore":
            self.values[name] = f"{first}, {value}"
        elif not (
            math.isclose(first, value) if isinstance(first, float) and isinstance(value, float) else first == value
        ):
            label = self.fields.get(name, cell.meaning.field).label
            text = f"This cell and {self.origin.where(name)} both give {label}, and they differ. Clear one."
            self.refuse("conflicting-values", cell, text)


def on_stated_base(value: Quantity, stated: ImpedanceUnit) -> Quantity:
    """`15%` under `X (% on 100 MVA)` is on 100 MVA too."""
    unit = value.unit
    if unit.measure == stated.measure == "pu" and not (unit.mva or unit.kv) and (stated.mva or stated.kv):
        return Quantity(value.value, unit._replace(mva=stated.mva, kv=stated.kv))
    return value
