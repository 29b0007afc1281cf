import csv

import openpyxl
import pytest
from pytest import approx

from tests.support.books import cli, make, rows_of, values
from tests.support.ooxml import assert_sound, parts

HEADER = ["Node 1", "Voltage (kV)", "R (% on 100 MVA)", "X (% on 100MVA)", "B (% on 100 MVA)", "Rating (MVA)"]
SHEETS = {
    "Index": [["Impedances are in % on 100 MVA"], ["Site", "Name"]],
    "Circuits": [
        ["Table 1: X (% on 100 MVA)"],
        HEADER,
        ["A", 400, 0.5, 4, -20, 900],
        ["B", 132, "-", "2.5", "TBC", 100],
    ],
}
CSV = "\ufeffNode,Operating Voltage 1,R1,X1,Code\n=cmd(),33,6.4,110.8,007\nB,11,-,50,-\n"


@pytest.fixture
def table(tmp_path):
    return make(tmp_path / "in.xlsx", SHEETS)


@pytest.fixture
def text_table(tmp_path):
    (tmp_path / "in.csv").write_text(CSV, encoding="utf-8")
    return tmp_path / "in.csv"


def convert(source, *words, suffix=".xlsx", status=0):
    out = source.with_name(f"out{suffix}")
    return out, cli("convert", source, "-o", out, *words, status=status).output


def test_a_new_base_scales_susceptance_the_other_way(table):
    out, said = convert(table, "--to", "pu on 200 MVA")
    _, header, first, second = rows_of(out, "Circuits")
    assert header[6:] == tuple(f"{name} (pu on 200 MVA)" for name in "RXB")
    assert first[6:] == approx((0.01, 0.08, -0.1)) and second[6:] == (None, 0.05, None)
    assert "Circuits!E4" in said and "TBC" in said
    assert openpyxl.load_workbook(out)["Circuits"]["H3"].value == "=D3/100*(200/100)"
    assert_sound(out)


def test_all_else_is_as_it_was(table):
    out, _ = convert(table, "--to", "% on 50 MVA")
    assert parts(out)["xl/worksheets/sheet1.xml"] == parts(table)["xl/worksheets/sheet1.xml"]
    assert values(table)["Circuits"].items() <= values(out)["Circuits"].items()
    again = cli("convert", out, "-o", out.with_name("again.xlsx"), "--to", "% on 50 MVA", status=1)
    assert "no column that can be converted" in again.stderr


def test_ohms_follow_the_value_and_the_voltage(table, office):
    out, _ = convert(table, "--to", "ohm", "--kv-column", "voltage")
    assert rows_of(out, "Circuits")[2][6:] == approx((8, 64, -125))
    assert rows_of(out, "Circuits")[1][8] == "B (µS)"
    ((_, changed),) = office.recalculate([(out, lambda book: book["Circuits"].__setitem__("B3", 200))])
    assert rows_of(changed, "Circuits")[2][6:] == approx((2, 16, -500))


def test_ohms_need_a_voltage(table):
    assert "--kv" in convert(table, "--to", "ohm", status=1)[1]
    assert rows_of(convert(table, "--to", "ohm", "--kv", 10)[0], "Circuits")[2][7] == approx(0.04)


def test_two_tables_on_a_sheet_percent_cells_and_stated_voltages(tmp_path):
    rows = [
        ["Name", "X (pu on 10 MVA, 20 kV)"],
        ["A", 0.5],
        [],
        ["Name", "Z (% on 100 MVA, 10 kV)", "Note"],
        ["B", 0.2, "x"],
    ]
    path = make(tmp_path / "in.xlsx", {"S": rows}, lambda book: setattr(book["S"]["B5"], "number_format", "0%"))
    cells = values(convert(path, "--to", "ohm")[0])["S"]
    assert (cells["D1"], cells["D2"], cells["D4"], cells["D5"]) == ("X (ohm)", approx(20), "Z (ohm)", approx(0.2))


def test_a_csv_whose_headers_say_nothing(text_table):
    words = ("--columns", "R1,X1", "--from", "% on 100 MVA", "--to", "ohm", "--kv-column", "Operating Voltage 1")
    out, _ = convert(text_table, *words)
    assert rows_of(out, "in")[1] == ("=cmd()", 33, 6.4, 110.8, "007", approx(0.064 * 10.89), approx(1.108 * 10.89))
    assert openpyxl.load_workbook(out)["in"]["A2"].data_type == "s"
    with convert(text_table, *words, suffix=".csv")[0].open(encoding="utf-8-sig", newline="") as file:
        assert list(csv.reader(file))[1:] == [
            ["'=cmd()", "33", "6.4", "110.8", "007", "0.69696", "12.06612"],
            ["B", "11", "-", "50", "-", "", "0.605"],
        ]


def test_wrong_usage_and_missing_columns(text_table):
    assert "--from" in convert(text_table, "--to", "pu on 1 MVA", status=1)[1]
    assert (
        "no column X9"
        in convert(text_table, "--to", "pu on 1 MVA", "--columns", "X1,X9", "--from", "% on 100 MVA", status=1)[1]
    )
    convert(text_table, "--to", "pu", status=2)
    convert(text_table, "--to", "ohm", "--from", "% on 100 MVA", status=2)
    assert not text_table.with_name("out.xlsx").exists()


def test_a_folder_is_mirrored_and_a_bad_file_stops_only_itself(tmp_path):
    make(tmp_path / "in" / "deep" / "a.xlsx", SHEETS)
    (tmp_path / "in" / "bad.xlsx").write_bytes(b"no")
    cli("convert", tmp_path / "in", "-o", tmp_path / "out", "--to", "pu on 100 MVA", status=1)
    assert values(tmp_path / "out" / "deep" / "a.xlsx")["Circuits"]["H3"] == 0.04


@pytest.mark.parametrize(
    ("rows", "merged"),
    [
        ([["Name", "X (%) on 100 MVA"]], None),
        ([["Name", "X pu (1MVA)"]], None),
        ([["Name", "X (100 MVA base, %)"]], None),
        ([["Name", "Y phase reactance (% on 100 MVA)"]], None),
        ([["Name", "X"], ["", "% on 100 MVA"]], None),
        ([["Name", "Impedance (% on 100 MVA)"], ["", "X", "R"]], "B1:C1"),
    ],
)
def test_other_ways_to_state_the_base(rows, merged, tmp_path):
    sheets = {"T": [*rows, ["A", 4], ["was X (% on 10 MVA)", 4]]}
    path = make(tmp_path / "in.xlsx", sheets, lambda book: merged and book["T"].merge_cells(merged))
    out, _ = convert(path, "--to", "pu on 200 MVA")
    expected = 4 * 200 if "1MVA" in rows[0][1] else 0.08
    assert [row[3 if merged else 2] for row in rows_of(out, "T")[-2:]] == approx([expected] * 2)


def test_volts_are_not_taken_for_kilovolts(tmp_path):
    path = make(tmp_path / "in.xlsx", {"T": [["Voltage", "X (% on 100 MVA)"], [11000, 4], [10, 4]]})
    out, said = convert(path, "--to", "ohm", "--kv-column", "Voltage")
    assert [row[2] for row in rows_of(out, "T")[1:]] == [None, approx(0.04)] and "T!A2" in said
