"""Which cells of the input sheets the banners watch, and which changes to them the formulas can follow."""

import re
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import filterfalse, groupby
from typing import NamedTuple, TypeGuard

from puxl.model.components import Row
from puxl.model.fields import Field
from puxl.model.origin import CellValue, Date, ErrorValue, Grid, Origin, Percent, Table, column_letters
from puxl.model.system import TITLE_BLOCK, System
from puxl.model.units import OHMIC, WORDY, Dimension
from puxl.workbook.limits import LAST_COLUMN, LAST_ROW

Place = tuple[int, int]
"""Row and column."""

# Where additions are looked for. Whole columns would take some spreadsheet engines minutes.
ROWS_BEYOND, COLUMNS_BEYOND = 1000, 50
MOST_FOLLOWED = 30_000
"""Filled cells. Following takes a formula for each number, so in a larger study only the settings are followed."""

# These numbers choose a factor or a formula when the sheets are written.
_NEVER_FOLLOWED = {"phases", "speed_rpm", "pole_pairs", "lv_tolerance_percent", "contact_parting_cycles", "shift_deg"}
_MAY_BE_PERCENT = (*OHMIC, Dimension.FRACTION)
_LARGEST_TAP_FRACTION = 0.3
_MOST_REMARKS = 50
_UNIT_WORDS = re.compile(r"(?i)[%ΩΩ]|ohm|per.?(?:unit|cent)|base|(?<![a-z])(?:p\.?u|[kmg](?:va?r?|w|a)|hp|km)(?![a-z])")
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_DATE_IN_TEXT = re.compile(
    rf"(?i)[0-9][-/.][0-9]+[-/.][0-9]|[0-9]:[0-9][0-9]|[0-9][- ]{_MONTH}[- ][0-9]|{_MONTH} [0-9]+, [0-9]"
)
_UNITS_HEADER = re.compile(r"(?i)^\s*$|(?:units?|uom)\W*$")


class Area(NamedTuple):
    """A rectangle of cells, counted from 1, with its edges included."""

    top: int
    left: int
    bottom: int
    right: int

    def address(self, rows_down: int = 0) -> str:
        first = f"${column_letters(self.left)}${self.top + rows_down}"
        last = f"${column_letters(self.right)}${self.bottom + rows_down}"
        return f"{first}:{last}"

    def holds(self, place: Place) -> bool:
        return self.top <= place[0] <= self.bottom and self.left <= place[1] <= self.right

    def places(self) -> Iterator[Place]:
        return ((row, c) for row in range(self.top, self.bottom + 1) for c in range(self.left, self.right + 1))


class FollowedRange(NamedTuple):
    """The result sheets follow a number while it keeps its sign, and its magnitude stays between these two."""

    least: float = 0
    most: float | None = None


_ANY_SIZE = FollowedRange()


class NewRows(NamedTuple):
    """The space under a table, where anything typed is a change."""

    area: Area
    """It starts with the table's last row, so that a row inserted just under that falls inside."""
    name_and_bus_columns: tuple[int, int] | None = None
    """If given, a row that is named Total and has no bus may be added."""
    harmless_labels: tuple[str, ...] = ()
    """These may be added too."""


@dataclass(eq=False, repr=False)
class Watch:
    """What is watched on one sheet."""

    grid: Grid
    values: list[Area] = field(default_factory=list)
    """Where every change counts."""
    texts: list[Area] = field(default_factory=list)
    """Where only text counts, and not numbers, dates or errors: titles, headers, labels and units."""
    ignored: set[Place] = field(default_factory=set)
    """Cells in those areas that may change freely."""
    numbers: dict[Place, FollowedRange | None] = field(default_factory=dict)
    """The numbers that result formulas may point at, and how far each is followed. None: not at all."""
    new_rows: list[NewRows] = field(default_factory=list)


def watch_whole_sheet(grid: Grid) -> Watch:
    """Any change to a cell, or anything typed below or beside the filled cells, puts the results out of date."""
    last = max(len(grid.rows), 1)
    right = min(max(map(len, grid.rows), default=0) + COLUMNS_BEYOND, LAST_COLUMN)
    return Watch(grid, values=[Area(1, 1, last, right)], new_rows=[NewRows(_area_below(last, 1, right))])


def watch_inputs(system: System) -> list[Watch]:
    """What to watch on each sheet that the system was read from."""
    origins: dict[Table, list[Origin]] = defaultdict(list)
    for record in (system, *system.components):
        if record.origin:
            origins[record.origin.table].append(record.origin)
    is_small = sum(len(origin.sources) for found in origins.values() for origin in found) <= MOST_FOLLOWED
    tables = system.reading.tables if system.reading else ()
    by_sheet: dict[str, Watch] = {}
    # No change is followed on Mapping or Cable types, in a table on its side, or in a list that holds several kinds.
    whole = {
        table.grid.turned_from or table.grid
        for table in tables
        if table.grid.turned_from or _shares_rows(table, tables)
    }
    whole |= (
        {grid for grid in (system.reading.mapping, system.reading.cable_types) if grid} if system.reading else set()
    )
    for table in (table for table in tables if not table.grid.turned_from and table.grid not in whole):
        watch = by_sheet.setdefault(table.grid.name, Watch(table.grid))
        if not table.columns:
            continue
        if issubclass(table.holds, Row):
            others = [other for other in tables if other is not table and other.grid.name == table.grid.name]
            _watch_rows(watch, table, table.holds.bus_fields[0], {origin.row for origin in origins[table]}, others)
        else:
            _watch_settings(watch, table)
        if is_small or table.holds is System:
            _watch_numbers(watch, table, origins[table])
    for watch in by_sheet.values():
        watch.ignored -= watch.numbers.keys()
        outside = list(watch.numbers)
        for area in watch.values:
            outside = list(filterfalse(area.holds, outside))
        watch.values += [Area(*place, *place) for place in outside]  # such as the top of a merged cell
    if system.reading and (grid := system.reading.scenario_sheet):
        by_sheet[grid.name] = watch = watch_whole_sheet(grid)
        for table, found in origins.items():  # the numbers of the scenario that is shown
            _watch_numbers(watch, table, found)
    return [*by_sheet.values(), *map(watch_whole_sheet, sorted(whole, key=lambda grid: grid.name))]


def _shares_rows(table: Table, tables: Iterable[Table]) -> bool:
    return any(
        other is not table
        and (other.grid, other.header_row) == (table.grid, table.header_row)
        and _share_columns(table, other)
        for other in tables
        if table.columns
    )


def _is_number(value: CellValue) -> TypeGuard[float]:
    return isinstance(value, float) or type(value) is int


def _changes_by_itself(value: CellValue) -> bool:
    """Whether a cell may change with no edit: TODAY(), a title that ends in the date, a look-up that fails."""
    if isinstance(value, Date | ErrorValue):
        return True
    return isinstance(value, str) and bool(_DATE_IN_TEXT.search(value)) and not _UNIT_WORDS.search(value)


def column_spans(columns: Iterable[int]) -> list[tuple[int, int]]:
    """The first and last of each run of neighbouring columns: 1, 2, 3, 7 gives (1, 3) and (7, 7)."""
    runs = [[column for _, column in run] for _, run in groupby(enumerate(sorted(columns)), lambda at: at[1] - at[0])]
    return [(run[0], run[-1]) for run in runs]


def _area_below(last_row: int, left: int, right: int) -> Area:
    return Area(last_row, left, min(last_row + ROWS_BEYOND, LAST_ROW), right)


def _watch_settings(watch: Watch, table: Table) -> None:
    """Watch every label, and the value and unit of each setting. Signing the title block is no change of input."""
    grid, last = table.grid, len(table.grid.rows)
    places = {(row, table.columns[name]) for name, row in table.rows.items()}
    # The columns of a label and of its value: a merged cell or an empty column may stand between.
    pairs = {(_label_column(grid, row, column), column) for row, column in places}
    label_columns = {first for first, _ in pairs}
    title_block = {(row, table.columns[name]) for name, row in table.rows.items() if name in TITLE_BLOCK}
    labels = {grid.value(row, _label_column(grid, row, column)) for row, column in places - title_block}
    read: set[Place] = set()
    for first, column in sorted(pairs):
        watch.values.append(Area(1, column, last, column))
        watch.texts.append(Area(1, first, last, column + 1))
        for row, at in watch.texts[-1].places():
            cell = grid.value(row, at)
            if grid.value(row, first) in labels and not isinstance(cell, Date | ErrorValue):
                read.add((row, at))
            elif at not in label_columns or _changes_by_itself(cell):
                watch.ignored.add((row, at))
    watch.ignored = (watch.ignored - read) | title_block
    to_sign = tuple(System.fields()[name].label for name in TITLE_BLOCK if name not in table.rows)
    watch.new_rows += [
        NewRows(_area_below(last, *span), harmless_labels=to_sign) for span in column_spans(label_columns)
    ]


def _label_column(grid: Grid, row: int, column: int) -> int:
    return next((first for first in range(column - 1, 0, -1) if grid.value(row, first) is not None), 1)


def _watch_rows(watch: Watch, table: Table, bus_field: str, rows: set[int], others: list[Table]) -> None:
    """Watch a table of components. `rows` are those that gave one, and `others` are the sheet's other tables."""
    grid, header = table.grid, table.header_row
    text_fields = {name for name, field in table.holds.fields().items() if field.dimension in WORDY}
    read = {column for name, column in table.columns.items() if name != "notes"} | table.also_read
    numeric = read - {column for name, column in table.columns.items() if name in text_fields}
    stacked = [other.header_row for other in others if _share_columns(table, other)]
    end = min([row - 1 for row in stacked if row > header], default=0)
    last = end or next(
        row
        for row in range(len(grid.rows), 0, -1)
        if row <= header or (grid.rows[row - 1] and any(grid.value(row, column) is not None for column in read))
    )
    watch.values += [Area(header, left, last, right) for left, right in column_spans(read)]
    _watch_headings(watch, table, read, others)
    # A unit may stand in the column after its number: `500 | kW`.
    watch.texts += [
        Area(header, column, last, column)
        for column in sorted({column + 1 for column in numeric} - read - set(table.columns.values()))
        if _UNITS_HEADER.search(str(grid.value(header, column) or ""))
        and any(isinstance(grid.value(row, column), str) for row in rows)
    ]

    names, buses = table.columns.get("name", 0), table.columns.get(bus_field, 0)
    other_rows = [
        row for row in range(header + 1, (end or len(grid.rows)) + 1) if row not in rows and grid.rows[row - 1]
    ]
    totals = {row for row in other_rows if names and str(grid.value(row, names)).casefold() == "total"}
    for row in (row for row in other_rows if row <= last):
        # Numbers in a row that gave no component are totals, which filtering changes. Its text is still watched.
        is_total = row in totals or any(_is_number(grid.value(row, column)) for column in numeric)
        for column in read:
            cell = grid.value(row, column)
            if _changes_by_itself(cell) or (is_total and _is_number(cell)):
                watch.ignored.add((row, column))
    last_component = max(rows, default=header)
    watch.texts += _unit_remarks(grid, [row for row in other_rows if row > last_component], read)
    if not end:
        may_gain_totals = names and buses and names != buses and not totals
        name_and_bus = (names, buses) if may_gain_totals else None
        watch.new_rows += [NewRows(_area_below(last, *span), name_and_bus) for span in column_spans(read)]


def _share_columns(table: Table, other: Table) -> bool:
    """Whether one table stands above the other, and not beside it."""
    ours, theirs = table.columns.values(), other.columns.values()
    return bool(theirs) and min(ours) <= max(theirs) and min(theirs) <= max(ours)


def _watch_headings(watch: Watch, table: Table, read: set[int], others: list[Table]) -> None:
    """Watch the header row and the titles above it: any header may be renamed to a field, or a title given a unit."""
    grid, header, right = table.grid, table.header_row, max(*read, *table.columns.values())
    has_none_beside = all(_share_columns(table, other) for other in others)
    left = 1 if has_none_beside else min(table.columns.values())
    width = min(max(len(grid.rows[header - 1]), right) + COLUMNS_BEYOND, LAST_COLUMN) if has_none_beside else right
    areas = [Area(header, left, header, width)]
    # The title of a lower table is among the rows that are watched for the one above.
    if header > 1 and not any(other.header_row < header and _share_columns(table, other) for other in others):
        areas.append(Area(1, left, header - 1, right))
        watch.texts += _unit_remarks(grid, range(1, header), range(left, right + 1))
    watch.texts += areas
    watch.ignored |= {
        (row, column)
        for area in areas
        for row, column in area.places()
        if _changes_by_itself(grid.value(row, column)) and not (row == header and column in read)
    }


def _unit_remarks(grid: Grid, rows: Iterable[int], watched: Container[int]) -> list[Area]:
    """Titles and footnotes that speak of units, outside the columns that are watched anyway."""
    found = [
        Area(row, column, row, column)
        for row in rows
        for column, cell in enumerate(grid.rows[row - 1], 1)
        if isinstance(cell, str) and column not in watched and _UNIT_WORDS.search(cell)
    ]
    return found[:_MOST_REMARKS]


def _watch_numbers(watch: Watch, table: Table, origins: list[Origin]) -> None:
    numeric = {name: field for name, field in table.holds.fields().items() if field.dimension not in WORDY}
    for origin in origins:
        for name, source in origin.sources.items():
            if name not in numeric or (source.grid or table.grid) is not watch.grid:
                continue
            place = source.row or origin.row, source.column
            if _is_number(value := watch.grid.value(*place)):
                is_followed = source.live and watch.numbers.get(place, True)
                watch.numbers[place] = _followed_range(numeric[name], value) if is_followed else None


def _followed_range(field: Field, value: float) -> FollowedRange | None:
    """Typing 12% over 15 stores 0.12 and changes the cell's unit. No formula can see that, so it goes by the fall."""
    if not value or field.name in _NEVER_FOLLOWED:
        return None
    size = abs(value)
    if field.dimension not in _MAY_BE_PERCENT:
        return _ANY_SIZE
    if isinstance(value, Percent):
        return FollowedRange(0, size * 20)
    least = max(size / 20, min(1, size / 4), _LARGEST_TAP_FRACTION if field.name == "tap_percent" else 0)
    return FollowedRange(least) if least < size else None
