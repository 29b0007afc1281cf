"""Edits workbooks in a running LibreOffice as a user would. Run by a Python that has UNO, with JSON in and out.

Each line in is a list of jobs, and each line out has their answers, or else a traceback. A job is a file, a list of
steps, and the cells or whole sheets to read afterwards. Every job opens its file afresh and takes only its own steps,
as a full recalculation or an earlier edit can hide that a formula does not follow edits.
"""

import json
import subprocess
import sys
import time
import traceback
import uuid
from contextlib import suppress
from pathlib import Path

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException
from com.sun.star.lang import DisposedException
from com.sun.star.table import TableSortField

FILTERS = {
    ".xlsx": "Calc MS Excel 2007 XML",
    ".xlsm": "Calc MS Excel 2007 VBA XML",
    ".xls": "MS Excel 97",
    ".ods": "calc8",
    ".pdf": "calc_pdf_Export",
}


def options(**values):
    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())


def connect(pipe, office):
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
    while office.poll() is None:
        try:
            context = resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
            return context.ServiceManager.createInstanceWithContext("com.sun.star.frame.Desktop", context)
        except NoConnectException:
            time.sleep(0.2)
    raise RuntimeError("LibreOffice did not start")


def cells(book, place):
    sheet, _, address = place.rpartition("!")
    return book.Sheets.getByName(sheet).getCellRangeByName(address)


def read(book, place):
    """A cell's value, or the rows of a sheet. An error is None."""
    if "!" in place:
        return cells(book, place).DataArray[0][0]
    used = book.Sheets.getByName(place).createCursor()
    used.gotoStartOfUsedArea(False)
    used.gotoEndOfUsedArea(True)
    end = used.RangeAddress
    return used.Spreadsheet.getCellRangeByPosition(0, 0, end.EndColumn, end.EndRow).DataArray


def sort(book, name):
    """By its first column, over the range that the sheet's table or filter declares, as a header's button would."""
    sheet = book.Sheets.getByName(name)
    tables = [book.DatabaseRanges.getByName(table) for table in book.DatabaseRanges.ElementNames]
    filters = book.getPropertyValue("UnnamedDatabaseRanges")
    area = (tables[0] if tables else filters.getByTable(sheet.RangeAddress.Sheet)).DataArea
    by = uno.Any("[]com.sun.star.table.TableSortField", (TableSortField(Field=0, IsAscending=True),))
    how = options(SortFields=by, ContainsHeader=True, BindFormatsToContent=True, IsSortColumns=False)
    sheet.getCellRangeByPosition(area.StartColumn, area.StartRow, area.EndColumn, area.EndRow).sort(how)


def take(book, verb, place=None, argument=None):
    if verb == "type":
        cells(book, place).setPropertyValue("FormulaLocal", argument)
    elif verb == "move":
        source = cells(book, place)
        source.Spreadsheet.moveRange(cells(book, argument).CellAddress, source.RangeAddress)
    elif verb == "insert row":
        cells(book, place).Rows.insertByIndex(0, 1)
    elif verb == "delete row":
        cells(book, place).Rows.removeByIndex(0, 1)
    elif verb == "sort":
        sort(book, place)
    elif verb == "copy sheet":
        book.Sheets.copyByName(place, argument, book.Sheets.Count)
    elif verb == "recalculate":  # F9
        book.calculate()
    elif verb == "recalculate all":  # Ctrl+Shift+F9
        book.calculateAll()
    elif verb == "save":
        book.storeToURL(Path(place).as_uri(), options(FilterName=FILTERS[Path(place).suffix]))
    else:
        raise ValueError(verb)


def do(desktop, path, steps, places):
    book = desktop.loadComponentFromURL(Path(path).as_uri(), "_blank", 0, options(Hidden=True))
    try:
        for step in steps:
            take(book, *step)
        return [read(book, place) for place in places]
    finally:
        book.close(True)


def main(program, profile):
    pipe = uuid.uuid4().hex
    command = [program, profile, "--headless", f"--accept=pipe,name={pipe};urp;"]
    office = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=sys.stderr)
    desktop = connect(pipe, office)
    try:
        for line in sys.stdin:
            try:
                answers = [do(desktop, *job) for job in json.loads(line)]
            except Exception:
                answers = traceback.format_exc()
            print(json.dumps(answers), flush=True)
    finally:
        with suppress(DisposedException):  # it may be gone before it has answered
            desktop.terminate()
        office.wait()


if __name__ == "__main__":
    main(*sys.argv[1:])
