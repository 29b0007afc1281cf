import json

import pytest
import xlsxwriter
from pytest import approx

from tests.support.books import CASES, LINE, ROOT, cli, make
from tests.support.ooxml import assert_sound, parts

SHEETS = CASES["three-motors"]["sheets"]


def test_nothing_private_reaches_the_copy(tmp_path):
    source, copy = tmp_path / "SECRET-folder" / "study.xlsm", tmp_path / "copy.xlsx"
    source.parent.mkdir()
    with xlsxwriter.Workbook(source) as book:
        book.add_vba_project(str(ROOT / "puxl" / "excel" / "vbaProject.bin"))
        book.set_properties({"author": "SECRET", "company": "SECRET"})
        book.define_name("SECRET_rate", "=1")
        book.add_worksheet("SECRET costs").write("A1", 50)
        for name, rows in SHEETS.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        lines = book.get_worksheet_by_name("Lines")
        lines.write_formula("E2", "='SECRET costs'!A1", None, 50)
        lines.write_column("G1", ["Notes", "SECRET"])
        lines.write_column("H1", ["SECRET price", 9])
        lines.write_comment("A2", "SECRET")
    said = cli("share", source, "-o", copy).stdout
    assert not [name for name, data in parts(copy).items() if b"SECRET" in data or "vba" in name]
    assert all(
        words in said for words in ("SECRET costs", "macros", "comments", "Notes", "SECRET price", "author", "formulas")
    )
    assert_sound(copy)
    assert "No differences" in cli("diff", source, copy).stdout
    cli("run", copy, "--in-place")
    cli("share", copy, "-o", copy, status=1)


@pytest.mark.parametrize(
    "name", ["nameplate-spellings", "utility-base", "load-spellings", "small-single-phase", "default-base"]
)
def test_the_copy_gives_the_same_results_however_the_original_was_typed(name, tmp_path):
    source = make(tmp_path / "a.xlsx", CASES[name]["sheets"])
    cli("share", source, "-o", tmp_path / "b.xlsx")
    changes = json.loads(cli("diff", source, tmp_path / "b.xlsx", "--json").stdout)
    assert changes["inputs"] == changes["results"] == []


def test_diff_lists_inputs_and_results(tmp_path):
    first = make(tmp_path / "a.xlsx", SHEETS)
    second = make(
        tmp_path / "b.xlsx",
        {**SHEETS, "Lines": [LINE, ["l", "Send", "RECEIVE", "", 60, "ohm"]], "Motors": SHEETS["Motors"][:3]},
    )
    changes = json.loads(cli("diff", first, second, "--json").stdout)
    assert [list(change.values()) for change in changes["inputs"]] == [
        ["M3", "removed", "motor", None, None],
        ["l", "X", "50 ohm", "60 ohm", "Lines!E2"],
    ]
    moved = next(
        change for change in changes["results"] if (change["item"], change["what"]) == ("elements / l", "x_pu")
    )
    assert moved["after"] / moved["before"] == approx(1.2)
    assert "60 ohm" in cli("diff", first, second).stdout
    broken = make(tmp_path / "c.xlsx", CASES["bus-misspelt"]["sheets"])
    assert "Plnat" in cli("diff", first, broken, status=1).stdout
