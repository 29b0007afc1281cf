"""The cells of an .xlsx sheet, with what their formats say about them.

openpyxl's loader is not used: it cannot give a formula's cached value and tell that it has none in one pass, takes
minutes over a sheet formatted to its last row, and refuses a workbook for flaws in styles that play no part here.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, cached_property
from string import digits
from xml.etree.ElementTree import Element, ParseError, TreeBuilder, XMLParser

from puxl.model.messages import Findings
from puxl.model.origin import UNCALCULATED, CellValue, Date, ErrorValue, Grid, address
from puxl.reading.formats.extent import TOP_BYTES
from puxl.workbook import limits
from puxl.workbook.number_formats import marked, shown_as
from puxl.workbook.package import MAIN, STRICT_MAIN, Package, SheetEntry, plain_xml, unescape
from puxl.workbook.package import Element as Styles

_DATA, _ROW, _VALUE, _FORMULA, _MERGE, _INLINE, _TEXT, _RUN = (
    f"{{{MAIN}}}{tag}" for tag in ("sheetData", "row", "v", "f", "mergeCell", "is", "t", "r")
)
_ROW_START = re.compile(rb"<(?:\w+:)?row\s[^>]*\br=")
# The built-in formats that change what a number means. From 27 on, most are dates in East Asian locales.
_BUILT_IN = dict.fromkeys((9, 10), "0%") | dict.fromkeys(
    (*range(14, 23), *range(27, 37), 45, 46, 47, *range(50, 59)), "yyyy"
)
_BYTES_AT_ONCE = 1 << 13
"""Few enough that their elements stay in the processor's cache until they are read."""


class _Stream:
    """An XML part whose long list is taken apart as it is parsed, so that it is never all in memory."""

    def __init__(self, xml: bytes) -> None:
        self.xml, builder = xml, TreeBuilder()
        self.holder, self._parser = builder.start("holder", {}), XMLParser(target=builder)

    def children(self, path: str) -> Iterator[Element]:
        for start in range(0, len(self.xml), _BYTES_AT_ONCE):
            self._parser.feed(self.xml[start : start + _BYTES_AT_ONCE])
            if (parent := self.holder.find(path)) is not None:
                yield from parent[:-1]  # the last may not be whole yet
                del parent[:-1]
        self._parser.close()
        yield from self.holder.iterfind(f"{path}/*")


@cache
def _column(letters: str) -> int:
    if not re.fullmatch(r"\$?[A-Za-z]{1,3}\$?", letters):
        raise ValueError(f"not a column: {letters}")
    return sum(
        (ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(letters.strip("$").upper()[::-1])
    )


def _corners(reference: str) -> tuple[int, int, int, int]:
    """Top, left, bottom and right of a range, which may be of whole rows or columns."""
    first, _, last = reference.replace("$", "").partition(":")
    (left, top), (right, bottom) = (
        (_column(letters) if (letters := end.rstrip(digits)) else 0, int(end[len(letters) :] or 0))
        for end in (first, last or first)
    )
    return top or 1, left or 1, bottom or limits.LAST_ROW, right or limits.LAST_COLUMN


class XlsxCells:
    def __init__(self, package: Package) -> None:
        self.package = package

    def _stream(self, data: bytes) -> _Stream:
        data = plain_xml(data)
        return _Stream(data.replace(STRICT_MAIN.encode(), MAIN.encode()) if self.package.is_strict else data)

    @cached_property
    def strings(self) -> list[str]:
        part = self.package.related("sharedStrings")
        items = self._stream(self.package.read(part)).children("*") if part else ()
        return [_text_of(item) for item in items if item.tag.endswith("}si")]

    @cached_property
    def _styles(self) -> Styles | None:
        part = self.package.related("styles")
        return self.package.xml(part) if part else None

    @cached_property
    def formats(self) -> dict[int, str]:
        """The styles that change what a number means."""
        if (styles := self._styles) is None:
            return {}
        codes = dict(_BUILT_IN)
        codes |= {int(f.get("numFmtId", 0)): f.get("formatCode", "") for f in styles.iterfind("{*}numFmts/{*}numFmt")}
        used = [int(style.get("numFmtId", 0)) for style in styles.iterfind("{*}cellXfs/{*}xf")]
        shown = {number: shown_as(codes.get(number, "")) for number in set(used)}
        return {index: shown[number] for index, number in enumerate(used) if shown[number]}

    @cached_property
    def struck_styles(self) -> set[int]:
        if (styles := self._styles) is None:
            return set()
        marks = [font.find("{*}strike") for font in styles.iterfind("{*}fonts/{*}font")]
        struck = {str(n) for n, mark in enumerate(marks) if mark is not None and mark.get("val") not in ("0", "false")}
        return {n for n, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")) if style.get("fontId") in struck}

    @cached_property
    def never_calculated(self) -> bool:
        """Libraries that write formulas leave these settings, and store 0 for any that they were given no value for."""
        settings = self.package.workbook.find("{*}calcPr")
        return settings is not None and settings.get("calcId") == "124519" and settings.get("fullCalcOnLoad") == "1"

    def grid(self, sheet: SheetEntry, findings: Findings) -> Grid:
        grid = Grid(sheet.name, [], hidden=sheet.hidden)
        self._fill(grid, self._without_empty_rows(sheet), findings)
        return grid

    def top_of(self, sheet: SheetEntry) -> Grid:
        """The first rows of a sheet of any size."""
        grid = Grid(sheet.name, [], hidden=sheet.hidden)
        with self.package.zip.open(self.package.entry(sheet.part)) as stream, suppress(ParseError):
            self._fill(grid, stream.read(TOP_BYTES), Findings())
        return grid

    def _fill(self, grid: Grid, xml: bytes, findings: Findings) -> None:
        stream, number, cells = self._stream(xml), 0, 0
        for element in stream.children(f"*/{_DATA}"):
            number = int(element.get("r") or number + 1)
            if element.tag == _ROW and (row := self._row(grid, number, element, findings)):
                if (cells := cells + len(row)) > limits.CELLS or not 0 < number <= limits.LAST_ROW:
                    raise limits.too_large(f"Sheet {grid.name}", limits.CELLS, "cells")
                grid.rows += [[]] * (number - len(grid.rows))
                grid.rows[number - 1] = row
                if element.get("hidden") in ("1", "true"):
                    grid.hidden_rows.add(number)
        grid.merged += [_corners(merged.get("ref", "")) for merged in stream.holder.iter(_MERGE)]

    def _row(self, grid: Grid, number: int, element: Element, findings: Findings) -> list[CellValue]:
        formats, struck, strings, column = self.formats, self.struck_styles, self.strings, 0
        row: list[CellValue] = []
        for cell in element:
            column = _column(place.rstrip(digits)) if (place := cell.get("r")) else column + 1
            kind, stored = cell.get("t", "n"), cell.findtext(_VALUE)
            value: CellValue
            if kind == "n" and stored:
                value = int(stored) if stored.lstrip("-").isdigit() else float(stored)
                if formats and (shown := formats.get(int(cell.get("s") or 0))):
                    value = marked(value, shown)
                if not value and self.never_calculated and cell.find(_FORMULA) is not None:
                    text = "This formula's stored value is 0, in a file that no spreadsheet has calculated."
                    where = address(grid.name, number, column)
                    findings.gather("stale-formula", where, f"{text} Open and save it in Excel.", "warning")
            elif (value := strings[int(stored)] if kind == "s" and stored else _other(cell, kind, stored)) is None:
                continue
            elif type(value) is str and len(value) > limits.LONGEST_TEXT:
                raise limits.too_large(
                    f"The text in {address(grid.name, number, column)}", limits.LONGEST_TEXT, "characters"
                )
            if column == len(row) + 1:
                row.append(value)
            else:
                row += [None] * (column - len(row))
                row[column - 1] = value
            if struck and int(cell.get("s") or 0) in struck:
                grid.struck.add((number, column))
        return row

    def _without_empty_rows(self, sheet: SheetEntry) -> bytes:
        """The sheet's XML less long runs of rows that hold only formatting, which are dropped unparsed."""
        kept, size, filled = [], 0, 0
        with self.package.zip.open(self.package.entry(sheet.part)) as stream:
            rest = b""
            while block := stream.read(1 << 18):
                block = rest + block
                first = _ROW_START.search(block)
                last = block.rfind(first[0].split()[0] + b" ") if first else 0
                if first and last > first.start():
                    rows, rest = block[first.start() : last], block[last:]
                    has_content = any(mark in rows for mark in (b"v>", b"is>", b"f>", b"<f "))
                    filled += sum(b"v>" in row or b"is>" in row for row in rows.split(b"row>")) if has_content else 0
                    block = block[: last if has_content else first.start()]
                else:
                    rest = b""
                kept.append(block)
                if (size := size + len(block)) > limits.PART_BYTES:
                    raise limits.too_large(f"Sheet {sheet.name}", limits.PART_BYTES, "MB")
                if filled > limits.ROWS:
                    raise limits.too_large(f"Sheet {sheet.name}", limits.ROWS, "rows")
        return b"".join([*kept, rest])


def _other(cell: Element, kind: str, stored: str | None) -> CellValue:
    """What is neither a number nor a shared string."""
    if (inline := cell.find(_INLINE)) is not None:
        return _text_of(inline)
    if not stored:
        return None if cell.find(_FORMULA) is None else "" if kind == "str" else UNCALCULATED
    return (
        ErrorValue(stored) if kind == "e" else bool(int(stored)) if kind == "b" else Date(0) if kind == "d" else stored
    )


def _text_of(string: Element) -> str:
    """A string's own text and its runs', without phonetic guides."""
    if len(string) == 1 and string[0].tag == _TEXT:
        return unescape(string[0].text or "")
    return unescape("".join([holder.findtext(_TEXT) or "" for holder in (string, *string.findall(_RUN))]))
