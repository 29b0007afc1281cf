"""Making workbooks, running puxl on them, and reading what comes back."""

import io
import json
import tomllib
from pathlib import Path

import openpyxl
from openpyxl.utils import get_column_letter
from typer.testing import CliRunner

import puxl
from puxl.cli import app
from puxl.engine.solve import solve
from puxl.model.origin import Grid
from puxl.reading import read_grids
from puxl.workbook.filling import stamped, to_grids

ROOT = Path(__file__).parents[2]
CASES = {
    path.stem: tomllib.loads(path.read_text(encoding="utf-8"))
    for path in sorted((ROOT / "tests" / "cases").glob("*.toml"))
}
SOUND_CASES = [name for name, case in CASES.items() if "exact" in case]

MACHINE = ["Name", "Bus", "Rating (MVA)", "Voltage (kV)", "X''", "Unit"]
TRANSFORMER = ["Name", "From bus", "To bus", "Rating (MVA)", "From (kV)", "To (kV)", "X", "Unit"]
LINE = ["Name", "From bus", "To bus", "R", "X", "Unit"]
BASE = [["Base MVA", 100], ["Base kV", 11], ["Base bus", "A"]]


def make(path, sheets, edit=None):
    """A workbook with these rows on each sheet. `edit` gets the openpyxl workbook before it is saved."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    if edit:
        edit(book)
    path.parent.mkdir(parents=True, exist_ok=True)
    book.save(path)
    return path


def study_of(source):
    """Of sheets as rows, or of a System."""
    if isinstance(source, puxl.System):
        return solve(read_grids(stamped(to_grids(source))))
    return solve(
        read_grids(
            [Grid(name, [[None if c == "" else c for c in row] for row in rows]) for name, rows in source.items()]
        )
    )


def data_of(source):
    return puxl.Results(study_of(source)).to_dict()


def messages_of(source):
    try:
        return study_of(source).messages
    except puxl.InputError as problem:
        return problem.messages


def found(messages, severity):
    """Code and cell of each message of one severity."""
    messages = [puxl.Message(**m) if isinstance(m, dict) else m for m in messages]
    return [(message.code, message.where) for message in messages if message.severity == severity]


def cli(*words, status=0):
    result = CliRunner().invoke(app, [str(word) for word in words], catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def check(path, status=0):
    return json.loads(cli("check", path, "--json", status=status).stdout)


def look_up(data, path):
    for key in path.split("/"):
        data = data[int(key) if isinstance(data, list) else key]
    return data


def opened_lazily(path, data_only=True):
    """openpyxl then parses a sheet only when it is read. It reads from memory, so that no file is left open."""
    return openpyxl.load_workbook(io.BytesIO(Path(path).read_bytes()), read_only=True, data_only=data_only)


def _rows(sheet):
    sheet.reset_dimensions()  # or it would trust the size that the sheet states
    return list(sheet.iter_rows(values_only=True))


def _filled(sheet):
    return {
        f"{get_column_letter(column)}{row}": value
        for row, cells in enumerate(_rows(sheet), 1)
        for column, value in enumerate(cells, 1)
        if value not in (None, "")
    }


def values(path):
    """The stored value of every filled cell, by sheet and address."""
    return {sheet.title: _filled(sheet) for sheet in opened_lazily(path)}


def rows_of(path, sheet):
    rows = _rows(opened_lazily(path)[sheet])
    width = max(map(len, rows), default=0)
    return [(*row, *[None] * (width - len(row))) for row in rows]


def text_of(path, sheet):
    return "\n".join(map(str, _filled(opened_lazily(path)[sheet]).values()))
