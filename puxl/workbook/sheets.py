"""Sheets that are to be grafted into somebody's workbook.

XlsxWriter writes all of a sheet but its cells: styles, columns, panes, print set-up, charts, pictures. The
cells go straight to XML text here, as XlsxWriter takes several times as long and as much memory for them.
"""

import io
import math
import re
import tempfile
import weakref
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import repeat
from typing import Any, NamedTuple, final

from xlsxwriter.packager import Packager
from xlsxwriter.worksheet import Worksheet

from puxl.model.origin import column_letters
from puxl.workbook.limits import LONGEST_TEXT
from puxl.workbook.styles import Style
from puxl.workbook.writer import Writer

ROW_POINTS, POINTS_A_PIXEL = 15, 0.75
PICTURE_MARGIN_PIXELS = 2
"""A picture that touches a page break is printed, as a sliver, on the other page too."""
_ROWS_A_CHUNK = 50
"""Few enough that a chunk stays in the processor's cache while it is worked on."""
_SPOOL_BYTES = 2_000_000
"""Rows beyond this size are held in a temporary file rather than in memory."""
_UNSAFE = re.compile(r"[&<>\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_ROW_AHEAD = re.compile(rb"\x01([0-9]+)\x01")
_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;"}


@final
@dataclass(slots=True, unsafe_hash=True)  # quicker to make and to read than a NamedTuple
class Formula:
    """A formula, without its equals sign. `value` is what shows until the workbook is recalculated."""

    text: str
    value: float | str


Cell = str | float | Formula | None
"""A string is always text, whatever it starts with."""


def escape(text: str) -> str:
    if text.isprintable() and not ("&" in text or "<" in text or ">" in text or "_x" in text):
        return text
    return _UNSAFE.sub(lambda found: _ENTITIES.get(found[0]) or f"_x{ord(found[0]):04X}_", text)


@lru_cache(maxsize=256)
def quoted(sheet: str) -> str:
    """A sheet's name as formulas spell it."""
    plain = sheet.isascii() and sheet.isalpha() and len(sheet) > 3 and sheet.upper() not in ("TRUE", "FALSE")
    return sheet if plain else "'" + sheet.replace("'", "''") + "'"


@lru_cache(maxsize=256)
def _text_xml(text: str) -> str:
    space = "" if text == text.strip() else ' xml:space="preserve"'
    return f' t="inlineStr"><is><t{space}>{escape(text[:LONGEST_TEXT])}</t></is></c>'


def cells_xml(row: int, cells: Iterable[tuple[str, str, Cell]], blanks: bool = True) -> str:
    """The XML of a row's cells.

    Each is given as its column's letters, its style attribute and its content. This is the hottest loop, so it
    tests for a float by its type first: an `isinstance` that fails is slow.
    """
    number, parts = f'{row}"', []
    for letters, style, cell in cells:
        if cell is None:
            if style and blanks:
                parts.append(f'<c r="{letters}{number}{style}/>')
        elif type(cell) is Formula:
            text, value = cell.text, cell.value
            if "<" in text or "&" in text or ">" in text:
                text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
            if type(value) is float or not isinstance(value, str):
                parts.append(f'<c r="{letters}{number}{style}><f>{text}</f><v>{value + 0.0!r}</v></c>')
            else:
                parts.append(f'<c r="{letters}{number}{style} t="str"><f>{text}</f><v>{escape(value)}</v></c>')
        elif type(cell) is not float and isinstance(cell, str):
            # Most texts are names and short labels, which need no escaping.
            if cell.isalnum() and len(cell) <= LONGEST_TEXT:
                parts.append(f'<c r="{letters}{number}{style} t="inlineStr"><is><t>{cell}</t></is></c>')
            else:
                parts.append(f'<c r="{letters}{number}{style}{_text_xml(cell)}')
        elif type(cell) is bool:
            parts.append(f'<c r="{letters}{number}{style} t="b"><v>{cell:d}</v></c>')
        elif math.isfinite(cell):
            parts.append(f'<c r="{letters}{number}{style}><v>{cell + 0!r}</v></c>')
        else:
            parts.append(f'<c r="{letters}{number}{style} t="e"><v>#NUM!</v></c>')
    return "".join(parts)


def styled(chunks: Iterable[bytes], numbers: Sequence[int]) -> Iterator[bytes]:
    """Replace each stand-in from `Book.style` with a style attribute.

    Stand-ins are marked by NULs, which no cell's text has.
    """
    moved = {b"%d" % old: b' s="%d"' % new for old, new in enumerate(numbers)}
    for xml in chunks:
        pieces = xml.split(b"\0")
        pieces[1::2] = map(moved.__getitem__, pieces[1::2])
        yield b"".join(pieces)


class Sheet:
    def __init__(self, book: "Book", name: str) -> None:
        self.book, self.name = book, name
        self.worksheet: Any = book.page(name)
        self.row = 0
        """The last row written, counted from 1."""
        self._spooled: list[tuple[int, int]] = []
        """The start and size of each chunk of rows in the book's spool file."""
        self._pending: list[bytes] = []
        self._letters: list[str] = []
        self._row_ahead = 0

    def add(
        self, cells: Sequence[Cell] = (), styles: Sequence[str] | None = None, points: float = 0, blanks: bool = True
    ) -> int:
        """Append a row, with styles from `Book.style`, and give its number. Without `blanks`, empty cells get none."""
        row = self.row = self.row + 1
        if len(cells) > len(self._letters):
            self._letters = [column_letters(column) for column in range(1, len(cells) + 1)]
        height = ""
        if points:
            self.worksheet.set_row(row - 1, points)  # pictures are placed by the heights it knows
            height = f' ht="{points}" customHeight="1"'
        if cells or points:
            xml = cells_xml(row, zip(self._letters, styles or repeat(""), cells), blanks)  # noqa: B905  (a keyword is slow)
            self._pending.append(f'<row r="{row}"{height}>{xml}</row>'.encode())
            if len(self._pending) == _ROWS_A_CHUNK:
                self._flush()
        return row

    def row_ahead(self, offset: int) -> str:
        """For a formula: a stand-in for the number of a row that is yet to be written. See `reach_rows_ahead`."""
        return f"\1{offset}\1"

    def reach_rows_ahead(self) -> None:
        """Make the next row the one that `row_ahead` counts from."""
        self._row_ahead = self.row + 1

    def merge(self, row: int, first: int, last: int) -> None:
        """Merge cells of one row. Columns are counted from 1."""
        if last > first:
            self.worksheet.merge_range(row - 1, first - 1, row - 1, last - 1, "", self.book.format(Style()))

    def link(self, row: int, column: int, sheet: str, place: str) -> None:
        self.worksheet.write_url(row - 1, column - 1, f"internal:{quoted(sheet)}!{place}", self.book.format(Style()))

    def add_picture(self, png: bytes, scale: float, points: float, description: str) -> None:
        """Append a picture, and rows to hold its height of `points`. A picture that is added twice is stored once.

        The rows have a set height. Left to the workbook's default font, they could end before the picture does.
        """
        options = {"x_scale": scale, "y_scale": scale, "description": description, "object_position": 2}
        options["y_offset"] = PICTURE_MARGIN_PIXELS
        self.worksheet.insert_image(self.row, 0, "picture.png", {"image_data": io.BytesIO(png), **options})
        for _ in range(math.ceil((points + 2 * PICTURE_MARGIN_PIXELS * POINTS_A_PIXEL) / ROW_POINTS)):
            self.add(points=ROW_POINTS)

    def _flush(self) -> None:
        spool = self.book.spool
        self._spooled.append((spool.tell(), spool.write(b"".join(self._pending))))
        self._pending.clear()

    def chunks(self) -> Iterator[bytes]:
        """The rows' XML, once the sheet is closed."""
        for start, size in self._spooled:
            self.book.spool.seek(start)
            xml = self.book.spool.read(size)
            yield (
                _ROW_AHEAD.sub(lambda found: b"%d" % (self._row_ahead + int(found[1])), xml) if self._row_ahead else xml
            )

    def close(self) -> None:
        self._flush()
        # Two corners, so that the sheet states its true extent.
        for row, column in ((0, 0), (max(self.row - 1, 0), max(len(self._letters) - 1, 0))):
            if not self.worksheet.table[row].get(column):
                self.worksheet.write_blank(row, column, None, self.book.format(Style()))


class Guest(NamedTuple):
    """A workbook whose sheets have everything but their rows, and those rows by sheet."""

    skeleton: bytes
    rows: dict[str, Iterable[bytes]]


class _Frame(Worksheet):  # type: ignore[misc]
    def _write_rows(self) -> None:
        """Write no rows. They are written separately, and XlsxWriter would waste time visiting each."""


class _StoringPackager(Packager):  # type: ignore[misc]
    """Takes the parts before XlsxWriter compresses them, as they are unpacked again at once."""

    def __init__(self, file: io.BytesIO) -> None:
        super().__init__()
        self._file = file

    def _create_package(self) -> list[object]:
        with zipfile.ZipFile(self._file, "w") as archive:
            for part, name, _ in super()._create_package():
                archive.writestr(name, part.getvalue())
        return []


class Book(Writer):
    def __init__(self) -> None:
        super().__init__()
        self.workbook.worksheet_class = _Frame
        self._sheets: list[Sheet] = []
        self._stand_ins: dict[Style, str] = {}
        self.spool = tempfile.SpooledTemporaryFile(_SPOOL_BYTES)  # noqa: SIM115
        weakref.finalize(self, self.spool.close)

    def style(self, style: Style) -> str:
        """A stand-in for the `s` attribute, until `styled` knows the style's number in the user's workbook."""
        if style not in self._stand_ins:
            self._stand_ins[style] = f"\0{self.format(style)._get_xf_index()}\0"
        return self._stand_ins[style]

    def sheet(self, name: str) -> Sheet:
        self._sheets.append(Sheet(self, name))
        return self._sheets[-1]

    def guest(self) -> Guest:
        for sheet in self._sheets:
            sheet.close()
        skeleton = io.BytesIO()
        self.workbook._get_packager = lambda: _StoringPackager(skeleton)
        self.close()
        return Guest(skeleton.getvalue(), {sheet.name: sheet.chunks() for sheet in self._sheets})
