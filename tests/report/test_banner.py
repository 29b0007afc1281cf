"""No wrong figure under a green banner, and no red one without cause: in ironcalc, which keeps Excel's rules for
blanks and booleans, and in LibreOffice, where cells can be cut and pasted. There, each edit is made in a file that
was only just opened.
"""

import datetime
import json
import math
import shutil
from pathlib import Path

import ironcalc
import openpyxl
import pytest
from openpyxl.utils.cell import coordinate_to_tuple
from pytest import approx

import puxl
from puxl.examples import EXAMPLES
from puxl.model.origin import ErrorValue, Grid
from puxl.report.sheets import snapshot, watching
from puxl.report.sheets.banner import FOLLOWED, OTHER_RUN, STALE, UP_TO_DATE
from tests.support.books import BASE, CASES, LINE, MACHINE, TRANSFORMER, cli, found, make, values
from tests.support.ooxml import assert_sound

BANNER = "PU Impedances!A3"
MOTORS = CASES["three-motors"]["sheets"]
TODAY = datetime.date(2026, 1, 5)
UNTIDY = {
    "System": [["Base MVA", 100, "#N/A"], ["Base kV", 11], ["Base bus", "A"], ["Printed", TODAY], ["Phases", 3]],
    "Generators": [
        ["Station list", "", TODAY, "#N/A"],
        ["Printed 2026-01-05"],
        [*MACHINE, "In service", "Asset", "Notes"],
        ["G1", "A", 50, 11, 20, "%", True, "#N/A", "#N/A"],
        ["G2", "A", 30, 11, 20, "%", False, TODAY],
        ["Total", "", 80],
    ],
    "Transformers": [[*TRANSFORMER, "Tap (%)"], ["T", "A", "B", 10, 11, 3.3, 4, "%", 1.25]],
    "Lines": [LINE, ["L", "B", 101, 0, 90, "mohm"], ["Total"]],
    "Loads": [["Name", "Bus", "P", "", "PF"], ["D", "B", 500, "kW", 0.9]],
    "Motors": [[*MACHINE, "Speed (rpm)"], ["M", "B", 1, 3.3, 0.17, "%", 1480]],
    "Mine": [["anything"]],
}
LONG = "x" * 300
SIGNED = {
    "System": [["Project", "Works"], ["Rev", 1], *BASE, ["Prepared by"], ["Remark"]],
    "Generators": [[f"{LONG} in MVA"], [*MACHINE, "  "], ["G", "A", 50, 11, 20, "%"]],
}
WATCHED_WHOLE = [["Sheet", "Read as"], [], ["Pumps", 2, "#N/A", LONG]]
TWO_TABLES = {
    "System": [[label, "", value] for label, value in (*BASE, ("Printed", TODAY))],
    "Lines": [
        [*LINE, "In service", "Normally open"],
        ["L1", "A", "B", 1, 4, "ohm", "yes", "no"],
        [],
        ["Cables"],
        ["Name", "From bus", "To bus", "Notes", "X (ohm)"],
        ["C1", "B", "C", "new", 2],
    ],
}


def typed(place, text):
    return ["type", place, text]


def move(source, target):
    return ["move", source, target]


SECOND_T3 = typed("Transformers!AG4", "2")  # under Quantity
TYPED = {
    "nothing": ("untidy", [], UP_TO_DATE),
    "a bus renamed": ("motors", [typed("Motors!B2", "Gen")], STALE),
    "a bus renumbered": ("untidy", [typed("Lines!C2", "102")], STALE),
    "a unit changed": ("motors", [typed("Motors!F2", "pu")], STALE),
    "a unit's case changed": ("untidy", [typed("Lines!F2", "Mohm")], STALE),
    "a unit beside its number changed": ("untidy", [typed("Loads!D2", "MW")], STALE),
    "a header's unit changed": ("motors", [typed("Motors!C1", "Rating (kVA)")], STALE),
    "a unit put in the title": ("untidy", [typed("Generators!A1", "Ratings in kVA")], STALE),
    "a row added": ("motors", [typed("Motors!A5", "M4")], STALE),
    "a row added far below": ("motors", [typed("Motors!C900", "5")], STALE),
    "a row added to an empty sheet": ("template", [typed("Loads!A2", "D")], STALE),
    "a column added": ("motors", [typed("Lines!G1", "Circuits")], STALE),
    "an unread column renamed": ("untidy", [typed("Generators!H3", "R")], STALE),
    "a value typed as text": ("motors", [typed("Motors!C2", "'30")], STALE),
    "a value cleared": ("motors", [typed("Motors!C2", "")], STALE),
    "a zero cleared": ("untidy", [typed("Lines!D2", "")], STALE),
    "a zero filled": ("untidy", [typed("Lines!D2", "5")], STALE),
    "FALSE cleared": ("untidy", [typed("Generators!G5", "")], STALE),
    "an error in an input": ("motors", [typed("Motors!C2", "=NA()")], STALE),
    "a blank filled": ("motors", [typed("Lines!D2", "5")], STALE),
    "12% typed over 20": ("motors", [typed("Motors!E2", "12%")], STALE),
    "25% typed over 4": ("untidy", [typed("Transformers!G2", "25%")], STALE),
    "7.5% typed over a tap of 1.25": ("untidy", [typed("Transformers!I2", "7.5%")], STALE),
    "a tap raised": ("untidy", [typed("Transformers!I2", "7.5")], FOLLOWED),
    "a percentage changed": ("untidy", [typed("Motors!E2", "20%")], FOLLOWED),
    "a percentage become a plain number": ("untidy", [typed("Motors!E2", "=20")], STALE),
    "a rating below zero": ("motors", [typed("Motors!C2", "-30")], STALE),
    "a number that only classifies": ("untidy", [typed("Motors!G2", "2960")], STALE),
    "the base bus moved": ("motors", [typed("System!B3", "Plant")], STALE),
    "the phases changed": ("untidy", [typed("System!B5", "1")], STALE),
    "a setting added": ("motors", [typed("System!A4", "Phases"), typed("System!B4", "1")], STALE),
    "a unit put beside a setting": ("motors", [typed("System!C1", "kVA")], STALE),
    "another unit becomes the largest": ("default", [typed("Generators!C2", "200")], STALE),
    "the largest unit grows": ("default", [typed("Generators!C3", "200")], FOLLOWED),
    "the base doubled": ("motors", [typed("System!B1", "200")], FOLLOWED),
    "a note written": ("untidy", [typed("Generators!I5", "checked")], UP_TO_DATE),
    "an unread column changed": ("untidy", [typed("Generators!H5", "B8")], UP_TO_DATE),
    "a day passed": (
        "untidy",
        [
            *[typed(place, "=TODAY()") for place in ("System!B4", "Generators!C1", "Generators!H5")],
            typed("Generators!A2", "Printed 2026-01-06"),
        ],
        UP_TO_DATE,
    ),
    "errors and dates in unread cells": (
        "untidy",
        [typed("System!C2", "=NA()"), typed("Generators!E2", "=TODAY()"), typed("Lines!H1", "=NA()")],
        UP_TO_DATE,
    ),
    "a total filtered": ("untidy", [typed("Generators!C6", "0")], UP_TO_DATE),
    "a total become a component": ("untidy", [typed("Generators!B6", "A")], STALE),
    "totals switched on": ("motors", [typed("Motors!A5", "Total"), typed("Motors!C5", "=SUM(C2:C4)")], UP_TO_DATE),
    "a component named Total": ("motors", [typed("Motors!A5", "Total"), typed("Motors!B5", "Plant")], STALE),
    "a row under the totals": ("motors", [typed("Motors!A5", "Total"), typed("Motors!A6", "M4")], STALE),
    "nothing in two tables": ("two", [], UP_TO_DATE),
    "a label changed, an empty column from its value": ("two", [typed("System!A1", "Base kVA")], STALE),
    "a setting added under that": ("two", [typed("System!A5", "Phases")], STALE),
    "a date changed there": ("two", [typed("System!C4", "=TODAY()")], UP_TO_DATE),
    "a number in the upper table": ("two", [typed("Lines!E2", "5")], FOLLOWED),
    "a number in the lower table": ("two", [typed("Lines!E6", "3")], FOLLOWED),
    "a note in the lower table": ("two", [typed("Lines!D6", "old")], UP_TO_DATE),
    "a row between the two": ("two", [typed("Lines!A3", "L2")], STALE),
    "a row under the lower table": ("two", [typed("Lines!A7", "C2")], STALE),
    "a flag beside In service": ("two", [typed("Lines!H2", "yes")], STALE),
    "nothing in the IEC example": ("iec", [], UP_TO_DATE),
    "a second transformer": ("iec", [SECOND_T3], STALE),
    "the template's title block retyped": ("iec", [typed(f"System!B{row}", "B") for row in range(3, 8)], UP_TO_DATE),
    "the template's title block filled": ("template", [typed(f"System!B{r}", "2") for r in range(24, 28)], UP_TO_DATE),
    "a blank setting under the title block filled": ("iec", [typed("System!B11", "0.05")], STALE),
    "a title block signed, dated, revised and cleared": (
        "signed",
        [typed("System!B6", "AB"), typed("System!C6", "5 May"), typed("System!B2", "C"), typed("System!B1", "")],
        UP_TO_DATE,
    ),
    "Checked by added": ("signed", [typed("System!A8", "Checked by"), typed("System!B8", "CD")], UP_TO_DATE),
    "a setting added after Checked by": (
        "signed",
        [typed("System!A8", "Checked by"), typed("System!A9", "Phases")],
        STALE,
    ),
    "a title block's label become a setting": ("signed", [typed("System!A2", "Phases")], STALE),
    "the end of a long title changed": ("signed", [typed("Generators!A1", f"{LONG} in kVA")], STALE),
    "a unit put in a blank title row": ("untidy", [typed("Generators!E2", "(kVA)")], STALE),
    "a column added beside an error": ("untidy", [typed("Lines!H1", "=NA()"), typed("Lines!I1", "Circuits")], STALE),
    "nothing on a sheet watched whole": ("whole", [], UP_TO_DATE),
    "a word there": ("whole", [typed("Mine!A3", "pumps")], STALE),
    "a number there": ("whole", [typed("Mine!B3", "3")], STALE),
    "an error put right there": ("whole", [typed("Mine!C3", "1")], STALE),
    "the end of a long text there": ("whole", [typed("Mine!D3", f"{LONG}y")], STALE),
    "a gap filled there": ("whole", [typed("Mine!B2", "0")], STALE),
    "a number added beside it": ("whole", [typed("Mine!H2", "1")], STALE),
    "a number added below it": ("whole", [typed("Mine!H20", "1")], STALE),
    "nothing in a large study": ("large", [], UP_TO_DATE),
    "a number in a large study": ("large", [typed("Motors!C2", "31")], STALE),
    "the base of a large study": ("large", [typed("System!B1", "200")], FOLLOWED),
}
ASIDE = move("Motors!C3", "Motors!K9")
MOVED = {
    "dragged aside": ("motors", [ASIDE], STALE),
    "dragged aside, and a new one typed": ("motors", [ASIDE, typed("Motors!C3", "25")], STALE),
    "typed again, and the moved one changed": (
        "motors",
        [ASIDE, typed("Motors!C3", "20"), typed("Motors!K9", "25")],
        STALE,
    ),
    "dragged back": ("motors", [ASIDE, move("Motors!K9", "Motors!C3"), typed("Motors!C3", "25")], FOLLOWED),
    "cut to another sheet": ("untidy", [move("System!B1", "Mine!B1"), typed("System!B1", "50")], STALE),
    "the base dragged aside": ("motors", [move("System!B1", "System!E1"), typed("System!B1", "50")], STALE),
    "all the settings dragged aside": ("motors", [move("System!A1:B3", "System!E1"), typed("System!B1", "50")], STALE),
    "two swapped": ("motors", [ASIDE, move("Motors!C2", "Motors!C3"), move("Motors!K9", "Motors!C2")], STALE),
    "the last row dragged down": ("motors", [move("Lines!A2:F2", "Lines!A9"), typed("Lines!E2", "40")], STALE),
    "in a large study": ("large", [ASIDE, typed("Motors!C3", "25")], STALE),
    "a row inserted under the last": ("motors", [["insert row", "Motors!A5"], typed("Motors!A5", "M4")], STALE),
    "a row deleted": ("motors", [["delete row", "Motors!A4"]], STALE),
    "an unread cell dragged": ("untidy", [move("Generators!H5", "Generators!H9")], UP_TO_DATE),
}


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    folder = tmp_path_factory.mktemp("banner")

    def as_percentage(book):
        book["Motors"]["E2"].number_format = "0%"

    paths = {
        "motors": make(folder / "motors.xlsx", MOTORS),
        "untidy": make(folder / "untidy.xlsx", UNTIDY, as_percentage),
        "signed": make(folder / "signed.xlsx", SIGNED),
        "two": make(folder / "two.xlsx", TWO_TABLES),
        "default": make(folder / "default.xlsx", CASES["default-base"]["sheets"]),
    }
    for path in paths.values():
        cli("run", path, "--in-place")
    puxl.solve(EXAMPLES["three-motors"]()).write(folder / "template.xlsx")
    cli("new", folder / "iec.xlsx", "--example", "iec")
    cli("run", folder / "iec.xlsx", "--in-place")
    with pytest.MonkeyPatch.context() as patch:
        rows = [[ErrorValue(cell) if cell == "#N/A" else cell for cell in row] for row in WATCHED_WHOLE]
        whole = watching.watch_whole_sheet(Grid("Mine", rows))
        patch.setattr(snapshot, "watch_inputs", lambda system: [*watching.watch_inputs(system), whole])
        cli("run", make(folder / "whole.xlsx", {**MOTORS, "Mine": WATCHED_WHOLE}), "--in-place")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(watching, "MOST_FOLLOWED", 10)
        cli("run", make(folder / "large.xlsx", MOTORS), "--in-place")
    return {path.stem: path for path in folder.iterdir()}


def in_ironcalc(model, steps, place=BANNER):
    sheets = [sheet["name"] for sheet in model.get_worksheets_properties()]

    def cell(place):
        sheet, _, address = place.partition("!")
        return sheets.index(sheet), *coordinate_to_tuple(address)

    for _, where, text in steps:
        model.set_user_input(*cell(where), text)
    model.evaluate()
    return model.get_cell_value(*cell(place))


def opened(path):
    return ironcalc.load_from_xlsx(str(path), "en", "UTC")


@pytest.mark.parametrize("change", TYPED)
def test_by_excels_rules(change, books):
    book, steps, expected = TYPED[change]
    assert in_ironcalc(opened(books[book]), steps) == expected


def test_in_libreoffice(books, office):
    changes = TYPED | MOVED
    jobs = [(books[book], steps, [BANNER]) for book, steps, _ in changes.values()]
    shown = [banner for (banner,) in office.do(jobs)]
    assert dict(zip(changes, shown, strict=True)) == {change: case[2] for change, case in changes.items()}


def test_a_full_recalculation_finds_no_change(books, office):
    """A check that no edit touches keeps its stored 0, whatever it would calculate."""
    shown = office.do([(path, [["recalculate all"]], [BANNER]) for path in books.values()])
    assert dict(zip(books, shown, strict=True)) == {book: [UP_TO_DATE] for book in books}


def test_an_edit_withdraws_the_pass_through_f9_saving_and_reopening(books, office, tmp_path):
    edited, unedited = tmp_path / "edited.xlsx", tmp_path / "unedited.xlsx"
    shown = ["PU Duties!A3", "PU Duties!A14", "PU Duties!I14"]
    passed, withdrawn = [UP_TO_DATE, "Main LV", "pass"], [STALE, "Main LV", "out of date"]
    sessions = [
        (books["iec"], [SECOND_T3], withdrawn),
        (books["iec"], [SECOND_T3, ["recalculate"], ["save", edited]], withdrawn),
        (edited, [], withdrawn),
        (edited, [typed("Transformers!AG4", "")], passed),
        (books["iec"], [typed("System!B7", "CD"), ["save", unedited]], passed),
        (unedited, [], passed),
        (unedited, [SECOND_T3], withdrawn),
    ]
    assert office.do([(path, steps, shown) for path, steps, _ in sessions]) == [last for *_, last in sessions]
    assert values(edited)["PU Duties"]["A3"] == STALE


def test_live_figures_follow_in_a_file_that_was_only_opened(office, tmp_path):
    sheets = {
        "System": [*BASE, ["Fault method", "IEC 60909"], ["Frequency Hz", 50]],
        "Grids": [["Name", "Bus", "Voltage (kV)", "Fault level (MVA)", "X/R"], ["U", "A", 11, 250, 10]],
        "Buses": [["Name", "Nominal (kV)", "Short-circuit rating (kA)"], ["A", 11, 25]],
    }
    path = make(tmp_path / "study.xlsx", sheets)
    cli("run", path, "--in-place")
    places = ["PU Duties!A3", "PU Impedances!N6", "PU Faults!G10", "PU Duties!D9", "PU Duties!I9"]
    (shown,) = office.do([(path, [typed("Grids!D2", "500")], places)])
    current_ka = approx(500 / (math.sqrt(3) * 11))
    assert shown == [FOLLOWED, approx(100 / 500), current_ka, current_ka, "over duty"]


@pytest.mark.parametrize("book", ["untidy", "iec", "whole"])
def test_the_checks_are_ordinary_formulas_that_excel_can_hold(book, books):
    cells = [cell for row in openpyxl.load_workbook(books[book])["PU Snapshot"] for cell in row]
    formulas = [cell.value for cell in cells if cell.data_type == "f"]
    assert formulas and all(isinstance(formula, str) and len(formula) < 8192 for formula in formulas)


def test_a_copied_sheet_knows_that_it_is_of_another_run(books, office, tmp_path):
    path, names = tmp_path / "study.xlsx", {"PU Faults": "Old faults", "PU Impedances": "Old impedances"}
    copying = [*[["copy sheet", *pair] for pair in names.items()], typed("Generators!E2", "30"), ["save", path]]
    office.do([(books["motors"], copying, [])])
    cli("run", path, "--in-place")
    assert_sound(path)
    stored, model = values(path), opened(path)
    for ours, copy in names.items():
        assert stored[ours]["A3"] == in_ironcalc(model, [], f"{ours}!A3") == UP_TO_DATE
        assert in_ironcalc(model, [], f"{copy}!A3") == OTHER_RUN
    assert stored["Old impedances"]["A3"] == OTHER_RUN


def with_copy(path, formula=None):
    book = openpyxl.load_workbook(path)
    book.create_sheet("Copy")["A3"] = formula or book["PU Faults"]["A3"].value
    book.save(path)


@pytest.mark.parametrize(("options", "expected"), [((), UP_TO_DATE), (("--base-mva", 50), OTHER_RUN)])
def test_a_copy_holds_for_as_long_as_a_run_gives_the_same(options, expected, tmp_path):
    path = make(tmp_path / "study.xlsx", MOTORS)
    cli("run", path, "--in-place")
    with_copy(path)
    cli("run", path, "--in-place", *options)
    assert in_ironcalc(opened(path), [], "Copy!A3") == expected


def test_a_copy_of_a_sheet_that_release_0_1_wrote(books, tmp_path):
    path = Path(shutil.copy(books["motors"], tmp_path))
    with_copy(path, f'=IFERROR(IF(\'PU Snapshot\'!$C$2=0,"{UP_TO_DATE}","{STALE}"),"{STALE}")')
    assert in_ironcalc(opened(path), [], "Copy!A3") == STALE


def test_the_figures_under_amber_have_followed(books):
    # G is 15 % on 100 MVA, at the base voltage.
    assert in_ironcalc(opened(books["motors"]), [typed("System!B1", "200")], "PU Impedances!M6") == approx(0.3)


@pytest.mark.parametrize(
    ("option", "value", "code"),
    [("calcMode", "manual", "manual-calculation"), ("fullPrecision", False, "precision-as-displayed")],
)
def test_calculation_options_that_spoil_the_figures_are_warned_of(option, value, code, tmp_path):
    path = make(tmp_path / "study.xlsx", MOTORS, lambda book: setattr(book.calculation, option, value))
    messages = json.loads(cli("run", path, "--in-place", "--json").stdout)["messages"]
    assert found(messages, "warning") == [(code, None)]


def test_a_blank_base_is_watched_beside_its_label_and_not_beside_the_templates_heading(tmp_path):
    settings = [["Per-unit base"], ["Base MVA"], ["Base kV", 33], ["Base bus", "Gen"]]
    cli("run", path := make(tmp_path / "a.xlsx", {**MOTORS, "System": settings}), "--in-place")
    assert in_ironcalc(opened(path), []) == UP_TO_DATE
    assert in_ironcalc(opened(path), [typed("System!B2", "50")]) == STALE
