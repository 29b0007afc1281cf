"""Opening whatever the user points at. A file is told by what is in it, not by its extension."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from puxl.model.messages import Findings, InputError, refusal
from puxl.model.origin import Grid
from puxl.reading.formats import csv_text
from puxl.reading.formats.extent import TOP_BYTES, Extent, Wanted
from puxl.workbook import limits
from puxl.workbook.calculation_options import check_calculation
from puxl.workbook.file_names import CSV_SUFFIXES
from puxl.workbook.package import Package, unless_damaged

_OLE = b"\xd0\xcf\x11\xe0"


@dataclass(eq=False, repr=False)
class OpenedFile:
    grids: list[Grid]
    package: bytes | None = None
    """The file, if sheets can be grafted into it."""
    separators: str = ""
    """Those of the CSV files that it was read from."""


def read_bytes(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise refusal("unreadable-file", f"{path} is a folder. Name a file.")
        with path.open("rb") as file:
            data = file.read(limits.FILE_BYTES + 1) if path.stat().st_size <= limits.FILE_BYTES else None
    except FileNotFoundError:
        raise refusal("no-such-file", f"There is no file {path}. Check its name and folder.") from None
    except OSError as problem:
        text = f"{path} cannot be read ({problem.strerror}). If it is open in another program, close it there."
        raise refusal("unreadable-file", text) from None
    if data is None or len(data) > limits.FILE_BYTES:
        raise limits.too_large(f"The size of {path.name}", limits.FILE_BYTES, "MB")
    return data


def open_book(path: Path, wanted: Wanted, findings: Findings) -> OpenedFile:
    """Every sheet of a workbook or a folder of CSV files. Those whose names are not wanted are left empty."""
    if path.is_dir():
        files = [file for file in sorted(path.iterdir()) if file.suffix.lower() in CSV_SUFFIXES]
        if not files:
            text = f"{path} holds no CSV files. Name a workbook, or run every workbook in it with puxl batch."
            raise refusal("unreadable-file", text)
        return _csv_book([file for file in files if not file.name.startswith(".")], wanted, findings)
    data = read_bytes(path)
    if path.suffix.lower() in CSV_SUFFIXES and not data.startswith((b"PK\3\4", _OLE)):
        return _csv_book([path], wanted, findings)
    return parse_book(data, path.name, wanted, findings)


@contextmanager
def _quiet_unless(extent: Extent, findings: Findings) -> Iterator[Findings]:
    """A sheet that is only glanced at is the user's own, so nothing in it is worth a message."""
    if extent == Extent.ALL:
        yield findings
    else:
        with suppress(InputError):
            yield Findings()


def _xlsx_grids(package: Package, wanted: Wanted, findings: Findings) -> list[Grid]:
    from puxl.reading.formats.xlsx import XlsxCells

    cells = XlsxCells(package)
    grids = []
    for sheet in package.sheets:
        extent = wanted(sheet.name) if sheet.is_worksheet else Extent.NONE
        grids.append(Grid(sheet.name, []))
        if extent:
            with _quiet_unless(extent, findings) as said:
                grids[-1] = cells.grid(sheet, said) if extent == Extent.ALL else cells.top_of(sheet)
    return grids


def _csv_book(files: list[Path], wanted: Wanted, findings: Findings) -> OpenedFile:
    book = OpenedFile([])
    # LibreOffice saves every sheet at once as NAME-Sheet.csv.
    is_prefixed = len({file.stem.rpartition("-")[0] for file in files}) == 1 and len(files) > 1
    for file in files:
        grid = Grid(file.stem.rpartition("-")[2] if is_prefixed else file.stem, [])
        extent = wanted(grid.name)
        if extent:
            with _quiet_unless(extent, findings) as said:
                data = read_bytes(file)
                read = csv_text.read_csv(data if extent == Extent.ALL else data[:TOP_BYTES], file.name, said)
                grid.rows = read.grid.rows
                if extent == Extent.ALL:
                    book.separators += read.separator
        book.grids.append(grid)
    return book


def parse_book(data: bytes, name: str, wanted: Wanted, findings: Findings) -> OpenedFile:
    unrelated = refusal(
        "unreadable-file", f"{name} is not a workbook. puxl reads .xlsx, .xlsm, .xls, .xlsb, .ods and CSV."
    )
    if not data:
        raise refusal("unreadable-file", f"{name} is empty. Make a workbook with puxl new.")
    if not data.startswith((b"PK", _OLE)):
        raise unrelated
    with unless_damaged(name):
        package = None if data.startswith(_OLE) else Package(data)
        if package and package.workbook_part.endswith(".xml"):
            if not package.sheets:
                raise unrelated
            check_calculation(package, findings)
            return OpenedFile(_xlsx_grids(package, wanted, findings), None if package.is_strict else data)
        from puxl.reading.formats.xls_ods import PROTECTED, read_xls_ods

        if not package:
            if "EncryptedPackage".encode("utf-16-le") in data:
                raise refusal("unreadable-file", PROTECTED)
            return OpenedFile(read_xls_ods(data, "xls", wanted, findings))
        if package.workbook_part.endswith(".bin"):
            return OpenedFile(read_xls_ods(data, "xlsb", wanted, findings))
        if "mimetype" in package and b"spreadsheet" in package.read("mimetype"):
            return OpenedFile(read_xls_ods(data, "ods", wanted, findings))
        raise unrelated
