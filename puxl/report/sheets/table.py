"""A table on a result sheet: its columns, its rows, and references to them for other sheets."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from puxl.model.origin import column_letters
from puxl.workbook import styles
from puxl.workbook.sheets import ROW_POINTS, Cell, Formula, Sheet, quoted
from puxl.workbook.styles import Style

MOST_ROW_POINTS = 400


class ResultColumn(NamedTuple):
    header: str
    style: Style = styles.TEXT
    width: float = 11


ZONE, BUS, NAME = (
    ResultColumn("Zone", styles.CENTRED, 6),
    ResultColumn("Bus", styles.NAME),
    ResultColumn("Name", styles.NAME),
)


class ColumnGroups:
    """A table's columns in groups, so that each column's letter follows from its place."""

    def __init__(self) -> None:
        self.columns: list[ResultColumn] = []
        self.groups: list[tuple[str, int]] = []

    def group(self, title: str, *columns: ResultColumn) -> list[str]:
        """Add columns under one heading, and give their letters."""
        first = len(self.columns) + 1
        self.columns += columns
        self.groups.append((title, len(columns)))
        return [column_letters(number) for number in range(first, first + len(columns))]


class Pasted(NamedTuple):
    """A formula that does not follow the inputs, since it rests on a pasted value."""

    formula: Formula


class Styled(NamedTuple):
    """A value with a look of its own, in place of its column's."""

    value: float | str | None
    look: Style


Entry = Cell | Pasted | Styled


class ResultRow(NamedTuple):
    number: int
    entries: Sequence[Entry]
    zone: int
    lesser: bool
    points: float


def wrapped_points(text: str, width: float) -> float:
    """A row height for wrapped text. Excel does not work it out for merged cells, and viewers not at all."""
    return min(math.ceil(len(text) / (width * 1.05)) * 13 + 2, MOST_ROW_POINTS)


def referring(place: str, entry: Entry) -> Entry:
    """An entry that shows the same as `entry`, by a formula that points at its cell."""
    if isinstance(entry, Styled):
        return referring(place, entry.value)
    if isinstance(entry, Pasted):
        return Pasted(Formula(place, entry.formula.value))
    if isinstance(entry, Formula):
        return Formula(place, entry.value)
    return Pasted(Formula(place, entry)) if isinstance(entry, float) else entry


class ResultTable:
    def __init__(
        self, sheet: Sheet, columns: Sequence[ResultColumn], groups: Sequence[tuple[str, int]], widths: Sequence[float]
    ) -> None:
        self.sheet, self.columns, self.groups = sheet, columns, groups
        self.first_row = self.last_row = sheet.row + 1
        self.rows: list[ResultRow] | None = None
        """The rows so far. They are kept only if the table is laid out for print, or other sheets point at it."""
        self.pasted: list[tuple[int, int]] | None = None
        """On a sheet that mixes formulas with values, gathers the column and row of each value."""
        self.rules_blanks = True
        """Whether empty cells get borders. In a very long table they would make up a quarter of the file."""
        self.spans: list[tuple[int, int]] = []
        """The first and last of each run of columns that is merged in every row."""
        self.before_row: Callable[[ResultTable, float], None] | None = None
        self._zone_column = next((i for i, column in enumerate(columns) if column.header == ZONE.header), None)
        self._wrapped = [(index, widths[index]) for index, column in enumerate(columns) if column.style.wrap]
        self._styles: dict[tuple[int, bool], tuple[list[Style], list[str]]] = {}
        self._by_name: dict[Entry, ResultRow] = {}

    @property
    def next_row(self) -> int:
        return self.sheet.row + 1

    def letter(self, column: ResultColumn) -> str:
        return column_letters(self.columns.index(column) + 1)

    def add(self, entries: Sequence[Entry], zone: int = 0, lesser: bool = False) -> int:
        """`zone` tints the Zone column. A lesser row is a detail of the row above it."""
        looks, plain = self._looks(zone, lesser)
        points = 0.0
        for index, width in self._wrapped:
            entry = entries[index]
            if isinstance(text := entry.value if isinstance(entry, Formula) else entry, str):
                points = max(points, wrapped_points(text, width - 1))
        points = points if points > ROW_POINTS else 0
        if self.rows is None:
            self.last_row = self.sheet.add(entries, plain, points, self.rules_blanks)  # type: ignore[arg-type]
            return self.last_row
        if self.before_row:
            self.before_row(self, points or ROW_POINTS)
        self.last_row = self.sheet.add(*self._marked(entries, looks, plain), points)
        self.join(self.last_row)
        self.rows.append(row := ResultRow(self.last_row, entries, zone, lesser, points or ROW_POINTS))
        self._by_name.setdefault(entries[0], row)
        return self.last_row

    def join(self, row: int) -> None:
        for span in self.spans:
            self.sheet.merge(row, *span)

    def _looks(self, zone: int, lesser: bool) -> tuple[list[Style], list[str]]:
        key = (zone and (zone - 1) % len(styles.ZONE_COLOURS) + 1, lesser)
        if key not in self._styles:
            looks = [c.style._replace(colour=styles.GREY, bold=False) if lesser else c.style for c in self.columns]
            if zone and self._zone_column is not None:
                looks[self._zone_column] = ZONE.style._replace(fill=styles.zone_colour(zone))
            self._styles[key] = looks, [self.sheet.book.style(look) for look in looks]
        return self._styles[key]

    def _marked(self, entries: Sequence[Entry], looks: list[Style], plain: list[str]) -> tuple[list[Cell], list[str]]:
        cells: list[Cell] = []
        marked, style = list(plain), self.sheet.book.style
        for index, entry in enumerate(entries):
            if isinstance(entry, Styled):
                marked[index], entry = style(entry.look), entry.value
            elif self.pasted is not None and isinstance(entry, float | Pasted):
                marked[index] = style(looks[index]._replace(italic=True))
                self.pasted.append((index + 1, self.next_row))
            cells.append(entry.formula if isinstance(entry, Pasted) else entry)
        return cells, marked

    def reference(self, name: str, column: ResultColumn) -> Entry:
        """For another sheet: the cell in the row of this name, or None if there is no such row."""
        row = self._by_name.get(name)
        if not row:
            return None
        return referring(
            f"{quoted(self.sheet.name)}!${self.letter(column)}${row.number}", row.entries[self.columns.index(column)]
        )

    def _range(self, column: ResultColumn, top: int, bottom: int) -> str:
        letter = self.letter(column)
        return f"{quoted(self.sheet.name)}!${letter}${top}:${letter}${bottom}"

    def span(self, column: ResultColumn) -> str:
        return self._range(column, self.first_row, self.last_row)

    def spans_without(self, column: ResultColumn, names: frozenset[str]) -> list[str]:
        """The column as ranges that leave out the rows of these names."""
        gaps = sorted(self._by_name[name].number for name in names if name in self._by_name)
        between = pairwise([self.first_row - 1, *gaps, self.last_row + 1])
        return [self._range(column, above + 1, below - 1) for above, below in between if below > above + 1]

    def is_live(self, column: ResultColumn) -> bool:
        index = self.columns.index(column)
        return self.rows is not None and not any(isinstance(row.entries[index], float | Pasted) for row in self.rows)
