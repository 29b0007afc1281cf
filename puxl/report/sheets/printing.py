"""Page breaks that keep every printed row under its own table's header.

A sheet has one set of print titles, which cannot serve several tables, and rows cannot be inserted among cells that
users point at. So what runs over a page is printed from a copy at the foot of the sheet, under a header of its own.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from puxl.report.sheets.table import ResultRow, ResultTable

# A4 within the margins, in points; and a column's width, of which each unit is a digit of the default font.
LONG_SIDE, SHORT_SIDE, MARGINS_ACROSS, MARGINS_DOWN = 842, 595, 58, 80
POINTS_A_UNIT, POINTS_A_COLUMN = 5.25, 3.75
SPARE = 0.94
"""The share of a page's height that is used, leaving a margin since programs differ a little in their scaling."""
PICTURE_SHARE = 0.97
"""The share of a sheet's width that a picture may take, since columns are narrower in some programs."""
PICTURE_CLEARANCE = 0.15
"""The share of a page left free under a picture that follows other rows. A narrow default font makes pages shorter."""
LEAST_ROOM_POINTS = 100
MOST_PAGES = 32767
"""The height, in pages, that a sheet with no page breaks of its own is fitted to: the most that Excel takes.

With no height at all, LibreOffice shrinks a sheet whose last page is nearly empty, and still prints that page, blank.
"""


def _width_points(widths: Sequence[float]) -> float:
    return sum(widths) * POINTS_A_UNIT + len(widths) * POINTS_A_COLUMN


def picture_width_points(widths: Sequence[float]) -> float:
    """The widest picture that these columns hold."""
    return PICTURE_SHARE * _width_points(widths)


def print_scale(widths: Sequence[float], portrait: bool) -> float:
    """The scale at which a sheet prints, as it is fitted to the width of its page."""
    return min(1, ((SHORT_SIDE if portrait else LONG_SIDE) - MARGINS_ACROSS) / _width_points(widths))


def page_points(widths: Sequence[float], portrait: bool) -> float:
    """How many points of rows a page holds once the sheet is scaled to its width."""
    return SPARE * ((LONG_SIDE if portrait else SHORT_SIDE) - MARGINS_DOWN) / print_scale(widths, portrait)


@dataclass(eq=False, repr=False)
class PrintedSection:
    title: str
    first_row: int
    table: ResultTable | None = None
    header_points: float = 0


@dataclass(eq=False, repr=False)
class Pages:
    """The rows to print, in order, and the rows after which a page ends."""

    areas: list[tuple[int, int]] = field(default_factory=list)
    breaks: list[int] = field(default_factory=list)


def paginate(
    sections: Sequence[PrintedSection],
    last_row: int,
    points: Callable[[int, int], float],
    room: float,
    continue_with: Callable[[PrintedSection, list[ResultRow]], tuple[int, int]],
) -> Pages:
    """Split a sheet into pages.

    `points` gives the height of some rows. `continue_with` copies some rows to the foot of the sheet, and returns the
    copy's first and last row.
    """
    pages, start, used = Pages(), 1, 0.0
    ends = [section.first_row - 1 for section in sections[1:]] + [last_row]
    for section, end in zip(sections, ends, strict=True):
        height, rows = points(section.first_row, end), section.table.rows if section.table else None
        splits = height > room and bool(rows)
        if (
            used
            and used + (points(section.first_row, rows[0].number) + LEAST_ROOM_POINTS if splits and rows else height)
            > room
        ):
            pages.breaks.append(section.first_row - 1)
            used = 0
        if not (splits and rows):
            used += height
            continue
        used += points(section.first_row, rows[0].number - 1)
        chunks: list[list[ResultRow]] = [[]]
        for row in rows:
            if used + row.points > room and chunks[-1]:
                chunks.append([])
                used = section.header_points
            chunks[-1].append(row)
            used += row.points
        if copies := [continue_with(section, chunk) for chunk in chunks[1:]]:
            pages.areas += [(start, chunks[0][-1].number), (copies[0][0], copies[-1][1])]
            pages.breaks += [last for _, last in copies[:-1]]
            start, used = rows[-1].number + 1, points(rows[-1].number + 1, end)
    if start <= last_row:
        pages.areas.append((start, last_row))
    return pages
