"""Converting one file: a workbook gains columns and is otherwise untouched; other formats are written anew."""

import re
from pathlib import Path
from typing import BinaryIO, NamedTuple

from puxl.exchange.csv_export import csv_bytes
from puxl.exchange.tables.ranges import Structure, grow_filter, grow_filter_name, grow_table, read_structure
from puxl.exchange.tables.request import Request
from puxl.exchange.tables.sheet import Converted, convert_grid
from puxl.model.messages import Findings, InputError, listing, refusal
from puxl.model.names import name_key
from puxl.model.origin import CellValue, Grid, Percent, column_letters
from puxl.reading.formats.extent import Extent
from puxl.reading.formats.files import OpenedFile, open_book
from puxl.reading.mapping.answers import Answers, mapping_sheet
from puxl.workbook import styles
from puxl.workbook.backups import save_with_backup, write_with_backup
from puxl.workbook.cell_edits import set_cells
from puxl.workbook.editing import Edit
from puxl.workbook.graft import add_styles
from puxl.workbook.package import Package, to_bytes, unless_damaged
from puxl.workbook.saving import refuse_overwriting
from puxl.workbook.sheets import Book, Cell, styled
from puxl.workbook.styles import Style
from puxl.workbook.writer import Writer

WIDTH = 20
_NUMBER = Style(number="0.0000????")
_PLAIN_NUMBER = re.compile(r"-?(?:0|[1-9][0-9]{0,10})(?:\.[0-9]{1,6})?")


class Done(NamedTuple):
    sheet: str
    source: str
    result: str
    column: str
    cells: int


def convert_file(source: Path, target: Path, request: Request, findings: Findings) -> list[Done]:
    refuse_overwriting(source, target)
    book = open_book(source, lambda _: Extent.ALL, findings)
    with unless_damaged(source.name):
        structures = _structures(book)
    own = mapping_sheet(book.grids)
    answers = Answers(own, request.mapping)
    results = [
        (
            grid,
            Converted([], [])
            if grid is own
            else convert_grid(grid, structure, request, answers, findings, book.separators),
        )
        for grid, structure in zip(book.grids, structures, strict=True)
    ]
    done = [
        Done(grid.name, new.found.source, new.header, column_letters(new.column), new.count)
        for grid, result in results
        for new in result.columns
    ]
    headings = [heading for _, result in results for heading in result.headings]
    if harmless := dict.fromkeys(f"'{heading.text[:40]}'" for _, result in results for heading in result.harmless):
        findings.note("ignored-column", None, f"Left as they are: {listing(list(harmless), 40)}.")
    if absent := [name for name in request.columns if not any(heading.is_called(name) for heading in headings)]:
        findings.error("no-such-column", None, f"{source.name} has no column {listing(absent)}. Check --columns.")
    elif not done:
        example = 'Name the columns and their unit, as in --columns R1,X1 --from "% on 100 MVA".'
        is_explained = any(message.code == "not-converted" for message in findings.messages)
        remedy = "The other messages say why." if is_explained else example
        findings.error("nothing-converted", None, f"{source.name} has no column that can be converted. {remedy}")
    if findings.failed:
        raise InputError(findings.messages)

    if target.suffix.lower() == ".csv":
        if not book.separators:
            raise refusal("bad-extension", f"A workbook's converted copy cannot be CSV. Name it {target.stem}.xlsx.")
        kept = save_with_backup(target, _as_csv(*results[0], book.separators), source)
    elif book.package:
        with unless_damaged(source.name):
            edit = _edited(Package(book.package), results)
        edit.set_file_type(target)

        def write(file: BinaryIO) -> None:
            with unless_damaged(source.name, writing=True):
                edit.write(file)

        kept = write_with_backup(target, write, source)
    elif target.suffix.lower() == ".xlsx":
        kept = save_with_backup(target, _as_workbook(results, bool(book.separators)), source)
        if not book.separators:
            findings.note(
                "inputs-copied", None, f"{source.name} cannot be edited in its format, so only its values are copied."
            )
    else:
        raise refusal("bad-extension", f"{target.name} must end in .xlsx" + " or .csv" * bool(book.separators) + ".")
    for message in kept:
        findings.warn(message.code, None, message.text)
    return done


def _structures(book: OpenedFile) -> list[Structure]:
    if not book.package:
        return [Structure() for _ in book.grids]
    package = Package(book.package)
    return [read_structure(package, sheet.part) if sheet.is_worksheet else Structure() for sheet in package.sheets]


def _width(header: str) -> float:
    """Room for the header on one line, as its row may be of a fixed height."""
    return min(max(WIDTH, len(header) + 1), 60)


def _edited(package: Package, results: list[tuple[Grid, Converted]]) -> Edit:
    edit, book = Edit(package), Book()
    header, number = book.style(styles.LESSER_HEADER), book.style(_NUMBER)
    moved = add_styles(edit, Package(book.close())).cells
    header, number = map(bytes.decode, styled([header.encode(), number.encode()], moved))
    for index, (sheet, (_, result)) in enumerate(zip(package.sheets, results, strict=True)):
        if not result.columns:
            continue
        cells: dict[int, dict[int, tuple[str, Cell]]] = {}
        for new in result.columns:
            cells.setdefault(new.header_row, {})[new.column] = (header, new.header)
            for row, formula in new.cells.items():
                cells.setdefault(row, {})[new.column] = (number, formula)
        root = package.xml(sheet.part)
        set_cells(root, cells, {new.column: _width(new.header) for new in result.columns})
        for grown, columns in result.grown.items():
            if grown.part:
                table = package.xml(grown.part)
                grow_table(table, grown.box, columns)
                edit.put(grown.part, [to_bytes(table)])
            else:
                grow_filter(root, grown.box, columns)
            grow_filter_name(edit.workbook, index, grown.box, columns)
        edit.put(sheet.part, [to_bytes(root)])
    edit.drop_calculation_chain()
    return edit


def _as_csv(grid: Grid, result: Converted, separator: str) -> bytes:
    added: dict[tuple[int, int], object] = {(new.header_row, new.column): new.header for new in result.columns}
    for new in result.columns:
        for row, formula in new.cells.items():
            text = "" if formula.value == "" else f"{formula.value:.15g}"
            added[row, new.column] = text.replace(".", "," if result.decimal_comma else ".")
    width = max(column for _, column in added)
    rows = [
        [added.get((row, column), grid.value(row, column)) for column in range(1, width + 1)]
        for row in range(1, len(grid.rows) + 1)
    ]
    return csv_bytes(rows, separator)


def _as_workbook(results: list[tuple[Grid, Converted]], from_csv: bool) -> bytes:
    writer, used = Writer(), set()
    for number, (grid, result) in enumerate(results, 1):
        name = re.sub(r"[\[\]:*?/\\]", "_", grid.name)[:31].strip("'")
        sheet = writer.page(name if name and name_key(name) not in used else f"Sheet {number}")
        used.add(name_key(name))
        sheet.set_column(0, max([len(cells) for cells in grid.rows], default=1) - 1, 14)
        for row, cells in enumerate(grid.rows, 1):
            for column, cell in enumerate(cells, 1):
                value: CellValue = result.numbers.get((row, column), cell)
                if from_csv and isinstance(value, str) and not result.decimal_comma and _PLAIN_NUMBER.fullmatch(value):
                    value = float(value)
                style = Style("0.0##%") if isinstance(value, Percent) else Style()
                if isinstance(value, float) and isinstance(cell, str) and re.fullmatch(r"-?[0-9]+\.[0-9]*0", cell):
                    style = Style("0." + "0" * len(cell.partition(".")[2]))  # 1.10 may be a code
                if value is not None:
                    writer.write(sheet, row - 1, column - 1, value, style)
        for new in result.columns:
            sheet.set_column(new.column - 1, new.column - 1, _width(new.header))
            writer.write(sheet, new.header_row - 1, new.column - 1, new.header, styles.LESSER_HEADER)
            for row, formula in new.cells.items():
                sheet.write_formula(row - 1, new.column - 1, formula.text, writer.format(_NUMBER), formula.value)
    return writer.close()
