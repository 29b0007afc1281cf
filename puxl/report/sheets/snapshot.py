"""`PU Snapshot`, hidden: a copy of the inputs, and the checks that tell the banners when the inputs differ from it.

Each input sheet is copied twice, below the checks. The first copy holds the cells as puxl read them. In the second,
each number is a formula that gives the input's present value if the result sheets can follow it. So a difference from
the first copy is any change, and a difference from the second is a change that was not followed. That includes a cell
that was dragged away: the formula goes with the cell, while the check looks where puxl would read.

No check may be an array formula. LibreOffice leaves those uncalculated when it opens a file, and until something reads
them they pass no edit on to the banners. Nor may a check give a range to IF or IFERROR, which Excel works through cell
by cell only in an array formula. So a watched area is cut into blocks, each of which one plain formula can check.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from enum import Enum
from itertools import groupby
from typing import NamedTuple, cast

from puxl.model.origin import CellValue, ErrorValue, column_letters
from puxl.report.sheets.banner import run_mark
from puxl.report.sheets.report import Report
from puxl.report.sheets.watching import Area, FollowedRange, NewRows, Place, Watch, column_spans, watch_inputs
from puxl.workbook.limits import LAST_ROW, too_large
from puxl.workbook.sheet_names import SNAPSHOT
from puxl.workbook.sheets import Cell, Formula, quoted

_FIRST_CHECK_ROW = 3
_LONGEST_ARRAY_TEXT = 255
"""Older Excel may fail on longer text in a calculation over a range."""


class Rule(Enum):
    """What must stay true of a block's cells."""

    SAME = "as copied"
    NO_TEXT = "no text"
    ERROR = "still an error"


class Block(NamedTuple):
    area: Area
    rule: Rule
    may_follow: bool = False
    """It holds values, whose numbers the result sheets may follow."""


class ChangeCheck(NamedTuple):
    """A row of formulas, each of which gives 0 until something changes."""

    label: str
    not_followed: str
    any_change: str = ""


def _cut_around(area: Area, holes: Iterable[Place]) -> Iterator[Area]:
    """Rectangles that cover all of the area but the holes."""
    holes_in_row: dict[int, set[int]] = defaultdict(set)
    for row, column in filter(area.holds, holes):
        holes_in_row[row].add(column)
    for columns, alike in groupby(range(area.top, area.bottom + 1), holes_in_row.get):
        rows = list(alike)
        for left, right in column_spans(set(range(area.left, area.right + 1)) - (columns or set())):
            yield Area(rows[0], left, rows[-1], right)


def _comparing_blocks(watch: Watch, area: Area, skipped: set[Place], may_follow: bool) -> Iterator[Block]:
    """An error or a long text gets a block of its own, as it could spoil the comparison of a whole range."""
    alone = {
        (row, column): Rule.ERROR if type(cell) is ErrorValue else Rule.SAME
        for row, cells in enumerate(watch.grid.rows[area.top - 1 : area.bottom], area.top)
        for column, cell in enumerate(cells[area.left - 1 : area.right], area.left)
        if isinstance(cell, str) and (len(cell) > _LONGEST_ARRAY_TEXT or type(cell) is ErrorValue)
        if (row, column) not in skipped
    }
    yield from (Block(part, Rule.SAME, may_follow) for part in _cut_around(area, [*skipped, *alone]))
    yield from (Block(Area(*place, *place), rule) for place, rule in alone.items())


def _is_text(cell: CellValue) -> bool:
    return isinstance(cell, str) and not isinstance(cell, ErrorValue) and cell != ""


def _blocks(watch: Watch) -> Iterator[Block]:
    for area in watch.values:
        yield from _comparing_blocks(watch, area, watch.ignored, may_follow=bool(watch.numbers))
    for area in watch.texts:
        places = set(area.places())
        texts = {place for place in places if _is_text(watch.grid.value(*place))}
        yield from _comparing_blocks(watch, area, (places - texts) | watch.ignored, may_follow=False)
        yield from (Block(part, Rule.NO_TEXT) for part in _cut_around(area, texts | watch.ignored))


def _reference(watch: Watch, area: Area) -> str:
    return f"{quoted(watch.grid.name)}!{area.address()}"


def _count_changed(watch: Watch, block: Block, copy_offset: int) -> str:
    now, then = _reference(watch, block.area), block.area.address(copy_offset)
    if block.rule is Rule.ERROR:
        return f"IF(ISERROR({now}),0,1)"
    if block.rule is Rule.NO_TEXT:
        # Text that sorts after a space. In LibreOffice the usual "?*" would count numbers and errors too.
        return f'COUNTIF({now},"> ")'
    # A blank equals 0 and FALSE, and mW equals MW, so they are compared as text too.
    return f'SUMPRODUCT(1-({now}={then})*EXACT({now}&"",{then}&""))'


def _count_moved(watch: Watch, area: Area) -> str:
    """A range follows its corners when they are cut and pasted, and would then be watching other cells."""
    now = _reference(watch, area)
    size = f"(ROWS({now})<>{area.bottom - area.top + 1})+(COLUMNS({now})<>{area.right - area.left + 1})"
    return f"(MIN(ROW({now}))<>{area.top})+(MIN(COLUMN({now}))<>{area.left})+{size}"


def _count_added(watch: Watch, new_rows: NewRows) -> str:
    area = new_rows.area
    cells, last_row = _reference(watch, area), _reference(watch, area._replace(bottom=area.top))
    added = f"COUNTA({cells})-COUNTA({last_row})"
    for label in new_rows.harmless_labels:
        added += f'-COUNTIF({cells},"{label}")+COUNTIF({last_row},"{label}")'
    if new_rows.name_and_bus_columns:
        names, buses = (_reference(watch, area._replace(left=c, right=c)) for c in new_rows.name_and_bus_columns)
        total = f'MATCH("Total",{names},0)'
        added += f'-IFERROR(IF(INDEX({buses},{total})="",COUNTA(INDEX({cells},{total},0)),0),0)'
    return f"ABS({added})"


def _checks(watch: Watch, blocks: list[Block], first_copy: int, second_copy: int) -> Iterator[ChangeCheck]:
    """The two copies start just below the rows `first_copy` and `second_copy`."""

    def label(area: Area, rule: str) -> str:
        return f"{watch.grid.name}!{area.address().replace('$', '')}: {rule}"

    for block in blocks:
        changed = _count_changed(watch, block, second_copy if block.may_follow else first_copy)
        any_change = _count_changed(watch, block, first_copy) if block.may_follow else ""
        yield ChangeCheck(
            label(block.area, block.rule.value), f"{changed}+{_count_moved(watch, block.area)}", any_change
        )
    for new_rows in watch.new_rows:
        yield ChangeCheck(label(new_rows.area, "no new rows"), _count_added(watch, new_rows))


def _copy_height(watch: Watch) -> int:
    return max((area.bottom for area in (*watch.values, *watch.texts)), default=0)


def _copy_as_read(watch: Watch) -> list[list[Cell]]:
    rows: list[list[Cell]] = [[] for _ in range(_copy_height(watch))]
    for area in (*watch.texts, *watch.values):
        for row, cells in enumerate(watch.grid.rows[area.top - 1 : area.bottom], area.top):
            if part := cells[area.left - 1 : area.right]:
                copy, start = rows[row - 1], area.left - 1
                copy += [None] * (start - len(copy))
                if "" in part:
                    part = [None if cell == "" else cell for cell in part]
                copy[start : start + len(part)] = part
    return rows


def _followed_number(watch: Watch, place: Place, followed: FollowedRange | None, first_copy: int) -> Formula:
    """The input's present value while the result sheets can follow it, and otherwise a text that differs from it."""
    value, letters = cast(float, watch.grid.value(*place)), column_letters(place[1])
    cell = f"{quoted(watch.grid.name)}!${letters}${place[0]}"
    if followed is None:
        tests = f"{cell}={letters}{place[0] + first_copy}"
    else:
        size = cell if value > 0 else f"-{cell}"
        tests = f"{size}>{followed.least:.6G}" + (f",{size}<{followed.most:.6G}" if followed.most else "")
    return Formula(f'IF(AND(ISNUMBER({cell}),{tests}),{cell},"(not followed)")', value)


def _copies(watched: list[Watch], offset: int) -> Iterator[list[Cell]]:
    """The rows that come after row `offset`. A sheet with no number to follow needs no second copy."""
    for watch in watched:
        rows = _copy_as_read(watch)
        yield from rows
        for (row, column), followed in watch.numbers.items():
            rows[row - 1][column - 1] = _followed_number(watch, (row, column), followed, offset)
        if watch.numbers:
            yield from rows
        offset += len(rows) * (2 if watch.numbers else 1)


def write_snapshot(report: Report) -> None:
    watched, sheet = watch_inputs(report.study.model.system), report.sheets[SNAPSHOT]
    blocks_by_sheet = [list(_blocks(watch)) for watch in watched]
    checks = [ChangeCheck("A condition that the formulas rest on", guard) for guard in report.guards]
    count = len(checks) + sum(map(len, blocks_by_sheet)) + sum(len(watch.new_rows) for watch in watched)
    last_row = last_check = _FIRST_CHECK_ROW + count
    for watch, blocks in zip(watched, blocks_by_sheet, strict=True):
        second_copy = last_row + (_copy_height(watch) if watch.numbers else 0)
        checks += _checks(watch, blocks, last_row, second_copy)
        last_row = second_copy + _copy_height(watch)
    if last_row > LAST_ROW:
        raise too_large("The length of the input sheets, down to their last entries,", LAST_ROW, "rows")

    sheet.worksheet.hide()
    sheet.worksheet.set_column(0, 7, 24)
    mark = run_mark(report.study)
    titles = ["Changes not followed", "Other changes", "This run", "While followed", "While unchanged"]
    sheet.add(["The banners compare the inputs with the copies below", None, None, *titles])
    totals = [Formula(f"SUM({column}{_FIRST_CHECK_ROW}:{column}{last_check})", 0) for column in "DE"]
    states = [Formula(f'IF({changes}=0,F2,"")', mark) for changes in ("D2", "D2+E2")]
    # Sheets that puxl 0.1 wrote look for changes in B2 and C2, and any that is left is of another run.
    sheet.add(["Total", 1, 1, *totals, mark, *states])
    for label, *counts in checks:
        # An error that was not there before, or a deleted cell, is a change.
        sheet.add([label, None, None, *[Formula(f"IFERROR({text},1)", 0) if text else None for text in counts]])
    sheet.add()
    for cells in _copies(watched, last_check):
        sheet.add(cells)
