"""New columns join an Excel Table or a filter, and stay right when a spreadsheet sorts it."""

import re

import openpyxl
from openpyxl.worksheet.table import Table
from pytest import approx

from tests.support.books import cli, make, rows_of
from tests.support.ooxml import assert_sound, parts, rewrite

HEADER = ["Name", "X (% on 100 MVA)", "Voltage (kV)"]
ROWS = [["D", 10, 10], ["C", 0.3, 20], ["B", None, 10], ["A", 5, 30]]
OHMS = {"A": 0.45, "B": None, "C": 1.2, "D": 0.1}


def with_table(sheet, ref="A1:C5", name="Lines", **options):
    sheet.add_table(Table(displayName=name, ref=ref, **options))


def with_filter(sheet):
    sheet.auto_filter.ref = "A1:C5"
    sheet.auto_filter.add_sort_condition("A2:A5")


def hemmed_in(sheet):
    with_table(sheet)
    sheet["D3"] = "Checked"


def converted(folder, *edits, rows=ROWS, header=HEADER, change=None):
    """The second row's X is 30%, shown as a percentage, among plain numbers."""

    def edit(book):
        book["T"]["B3"].number_format = "0%" if rows is ROWS else "General"
        for each in edits:
            each(book["T"])

    source, out = make(folder / "in.xlsx", {"Index": [["Contents"]], "T": [header, *rows]}, edit), folder / "out.xlsx"
    if change:
        rewrite(source, change)
    said = cli("convert", source, "-o", out, "--to", "ohm", "--kv-column", "Voltage").output
    assert_sound(out)
    sheet = openpyxl.load_workbook(out)["T"]
    for table in sheet.tables.values():
        assert [column.name for column in table.tableColumns] == [cell.value for cell in sheet[table.ref][0]]
        assert len({column.id for column in table.tableColumns}) == len(table.tableColumns)
    return out, sheet, said


def test_a_table_grows(tmp_path):
    _, sheet, _ = converted(tmp_path, with_table, lambda sheet: sheet.__setitem__("H9", "Far away"))
    table = sheet.tables["Lines"]
    assert (table.ref, table.autoFilter.ref) == ("A1:D5", "A1:D5")
    assert table.tableColumns[3].calculatedColumnFormula is None


def test_a_column_of_one_formula_fills_new_rows(tmp_path):
    _, sheet, _ = converted(tmp_path, with_table, rows=[[name, 4, 10] for name in "ABCD"])
    assert f"={sheet.tables['Lines'].tableColumns[3].calculatedColumnFormula.attr_text}" == sheet["D2"].value


def test_a_filter_grows_with_its_name_and_its_last_sort(tmp_path):
    out, sheet, _ = converted(tmp_path, with_filter)
    assert (sheet.auto_filter.ref, sheet.auto_filter.sortState.ref) == ("A1:D5", "A1:D5")
    assert b"$A$1:$D$5" in parts(out)["xl/workbook.xml"]


def test_declared_totals_are_left(tmp_path):
    rows = [["A", 1, 10], ["B", 2, 10], ["C", 3, 10], ["All", 9, 10]]
    _, sheet, _ = converted(tmp_path, lambda sheet: with_table(sheet, totalsRowCount=1), rows=rows)
    assert sheet["D4"].value and not sheet["D5"].value

    def summed(content):
        part = "xl/worksheets/sheet2.xml"
        content[part] = content[part].replace(b"<v>9</v>", b"<f>SUM(B2:B4)</f><v>6</v>")

    _, sheet, _ = converted(tmp_path, rows=rows, change=summed)
    assert sheet["D4"].value and not sheet["D5"].value


def test_a_units_row_inside_a_table(tmp_path):
    rows = [[None, "% on 100 MVA", "kV"], ["A", 4, 10], ["B", 4, 10], ["C", 4, 10]]
    out, sheet, _ = converted(tmp_path, with_table, header=["Name", "X", "Voltage"], rows=rows)
    assert sheet["D1"].value == "X (ohm)" and rows_of(out, "T")[2][3] == approx(0.04)


def test_each_of_two_tables_gains_its_own(tmp_path):
    def second(sheet):
        for row, cells in enumerate([HEADER, ["E", 2, 10], ["F", 3, 10]], 3):
            for column, cell in enumerate(cells, 6):
                sheet.cell(row, column, cell)
        with_table(sheet, "F3:H5", "Cables")

    out, sheet, _ = converted(tmp_path, with_table, second)
    assert [table.ref for table in sheet.tables.values()] == ["A1:D5", "F3:I5"]
    assert [rows_of(out, "T")[4][column] for column in (3, 8)] == approx([0.45, 0.03])


def test_nothing_beside_a_table_is_overwritten(tmp_path):
    _, sheet, said = converted(tmp_path, hemmed_in)
    assert (sheet["D3"].value, sheet["E1"].value, sheet.tables["Lines"].ref) == ("Checked", "X (ohm)", "A1:C5")
    assert len({re.sub("(?<=[A-Z])[0-9]", "", sheet.cell(row, 5).value) for row in range(2, 6)}) == 1
    assert "warning" not in said


def test_a_column_that_a_sort_would_spoil_is_warned_of(tmp_path):
    _, _, said = converted(tmp_path, hemmed_in, lambda sheet: sheet.__setitem__("B2", "10"))
    assert "warning T!E1" in said and "1 empty column after column C" in said


def test_sorting_in_a_spreadsheet(tmp_path, office):
    """Each file is sorted by the range that it declares, as the buttons in its header would."""
    paths = [converted(tmp_path / edit.__name__, edit)[0] for edit in (with_table, with_filter, hemmed_in)]
    office.do([(path, [["sort", "T"], ["recalculate all"], ["save", path.with_stem("sorted")]], []) for path in paths])
    for path in paths:
        _, *rows = rows_of(path.with_stem("sorted"), "T")
        assert [row[0] for row in rows] == list(OHMS)
        assert [row[-1] or None for row in rows] == approx(list(OHMS.values()))
