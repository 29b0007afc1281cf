"""Where a value came from: sheets as grids of cells, and each field's place in them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from puxl.model.fields import Declared


class Percent(float):
    """A number in a cell that is shown as a percentage: 0.15 seen as 15%."""


class Labelled(float):
    """A number in a cell whose format shows a unit after it: 500 seen as 500 kVA."""

    label = ""


class Date(float):
    """A number in a cell that is shown as a date or time: Excel's serial number."""


class ErrorValue(str):
    """An error in a cell, such as #N/A."""


UNCALCULATED = ErrorValue("a formula with no stored value")

CellValue = str | float | bool | None


class CellPlace(NamedTuple):
    """A cell of the workbook. Rows and columns count from 1."""

    grid: "Grid"
    row: int
    column: int

    @property
    def value(self) -> CellValue:
        return self.grid.value(self.row, self.column)

    def __str__(self) -> str:
        return address(self.grid.name, self.row, self.column)


@dataclass(eq=False)
class Grid:
    """One sheet's cells as stored. `rows[0][0]` is A1; rows may be ragged or empty."""

    name: str
    rows: list[list[CellValue]]
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)
    """Top row, left column, bottom row and right column of each merged range, counted from 1."""
    hidden_rows: set[int] = field(default_factory=set)
    hidden: bool = False
    struck: set[tuple[int, int]] = field(default_factory=set)
    """Row and column of each filled cell that is struck through."""
    turned_from: "Grid | None" = None
    """Set if this is a view of a sheet with its columns as rows, such as a datasheet with a column for each unit."""
    turned_columns: list[int] = field(default_factory=list)
    """That sheet's column for each row of the view."""

    def value(self, row: int, column: int) -> CellValue:
        """The cell at a row and column counted from 1."""
        cells = self.rows[row - 1] if row <= len(self.rows) else []
        return cells[column - 1] if column <= len(cells) else None

    def filled(self, rows: Iterable[int], column: int) -> Iterator[tuple[int, CellValue]]:
        """Each of these rows that has anything in the column, with that cell."""
        for row in rows:
            if column <= len(cells := self.rows[row - 1]) and (cell := cells[column - 1]) is not None:
                yield row, cell

    def place(self, row: int, column: int) -> CellPlace:
        """Where a cell of this grid is in the workbook."""
        if self.turned_from:
            return CellPlace(self.turned_from, column, self.turned_columns[row - 1])
        return CellPlace(self, row, column)

    def where(self, row: int, column: int) -> str:
        return str(self.place(row, column))


@dataclass(eq=False)
class Table:
    """An input table found on a sheet. Rows and columns count from 1."""

    grid: Grid
    holds: type[Declared]
    """The component class of its rows, or System for the list of settings."""
    header_row: int = 1
    columns: dict[str, int] = field(default_factory=dict)
    """Column of each field. The parts of a compound cell (a ratio, a complex impedance) share one."""
    rows: dict[str, int] = field(default_factory=dict)
    """Row of each setting; empty for a table of components."""
    also_read: set[int] = field(default_factory=set)
    """Columns that are read beside those of `columns`, such as `Normally open` beside `In service`."""
    unitless: set[int] = field(default_factory=set)
    """Columns whose header states no unit, so that a bare number is taken in the template's."""
    names: dict[int, str] = field(default_factory=dict)
    """What Mapping calls each column. For the settings, the label of each row."""
    is_optional: bool = False
    """The workbook is a study without it, so a row in error is left out with a question."""


class Source(NamedTuple):
    """The cell behind one value."""

    column: int
    scale: float = 1.0
    """The field's value is the cell's number times this: 0.001 for kVA read into MVA."""
    live: bool = True
    """False where a formula cannot read the value from the cell, as with the text `500 kVA`."""
    row: int = 0
    """Set where it is not the record's own row: a setting, the top of a merged cell, or a cell on another sheet."""
    inverse: bool = False
    """The value is one over the cell's number, as X/R is under `R/X`. Such a source is not `live`."""
    grid: Grid | None = None
    """Set where the cell is on another sheet than the record's, such as Mapping."""
    is_optional: bool = False
    """The workbook ran before puxl read this cell, so an error in it leaves it out with a question."""


@dataclass(slots=True, eq=False)
class Origin:
    """The row behind one record."""

    table: Table
    row: int
    sources: dict[str, Source]
    spoilt: bool = False
    """A cell of the row was refused and left blank, so its other blanks are not worth a second error."""

    def place(self, name: str) -> CellPlace:
        """The cell of a field; for one that has no column, the record's first cell."""
        table = self.table
        if source := self.sources.get(name):
            return (source.grid or table.grid).place(source.row or self.row, source.column)
        column = table.columns.get(name) or min(table.columns.values(), default=1)
        return table.grid.place(table.rows.get(name, self.row), column)

    def where(self, name: str) -> str:
        return str(self.place(name))


@cache
def column_letters(column: int) -> str:
    higher, letter = divmod(column - 1, 26)
    return (column_letters(higher) if higher else "") + chr(ord("A") + letter)


def column_number(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))


def address(sheet: str, row: int, column: int) -> str:
    """A cell as messages name it, with the sheet unquoted: `Transformers 3W!B2`."""
    return f"{sheet}!{column_letters(column)}{row}"
