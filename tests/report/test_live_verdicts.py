"""Numbers are typed into a results file that LibreOffice has only opened. `PU Duties` must then equal a fresh run's."""

from collections import Counter

import openpyxl
import pytest
from pytest import approx

import puxl
from puxl.report.sheets.banner import FOLLOWED, STALE
from tests.support.books import check, cli, make, opened_lazily, text_of


def plant(method, hz):
    """A 13.8 kV board with motors, and a 480 V one with a cable that has no zero-sequence data."""
    motor = ["Name", "Bus", "Output (hp)", "Rating (kVA)", "Voltage (kV)", "Starting current ratio", "X/R", "Grounding"]
    unit = ["Name", "From bus", "To bus", "Rating (kVA)", "From (kV)", "To (kV)", "Z (%)", "X/R", "Connection"]
    return {
        "System": [["Fault method", method], ["Frequency Hz", hz], ["Base MVA", 10]]
        + [["Fault duration s", 1]] * (method == "IEC 60909"),
        "Grids": [
            ["Name", "Bus", "Voltage (kV)", "Fault level (MVA)", "X/R", "X0/X1"],
            ["Utility", "HV", 115, 1500, 10, 1],
        ],
        "Transformers": [
            unit,
            ["T1", "HV", "MV", 20000, 115, 13.8, 8, 20, "Dyn11"],
            ["T2", "MV", "LV", 1500, 13.8, 0.48, 5.75, 7, "Dyn11"],
        ],
        "Motors": [motor, ["M1", "MV", 900, 900, 13.8, 6, 25, "none"], ["M2", "LV", 100, 100, 0.48, 6, 6, "none"]],
        "Lines": [["Name", "From bus", "To bus", "R (ohm)", "X (ohm)"], ["C1", "LV", "DB", 0.01, 0.012]],
        "Buses": [
            ["Name", "Nominal (kV)", "Short-circuit rating (kA)", "Peak rating (kA)", "Rated time (s)", "Device"],
            ["MV", 13.8, 12, 29, 3, ""],
            ["LV", 0.48, 42, "", "", "fuse"],
            ["DB", 0.48, 22, "", "", ""],
        ],
    }


SHEETS = {"ansi": plant("ANSI", 60), "iec": plant("IEC 60909", 50), "classical": plant("classical", 50)}
OVER, UNKNOWN = "over duty", "not confirmed"
# The edits, and then the bus whose verdict they decide, that verdict and the check that governs.
EDITS = [
    ("ansi", {"Buses!C2": 9}, "MV", OVER, "breaking"),
    ("ansi", {"Buses!D2": 24}, "MV", OVER, "making"),
    ("ansi", {"Transformers!G2": 6.7}, "MV", OVER, "making"),
    ("ansi", {"Transformers!H2": 150, "Grids!E2": 80, "Buses!D2": 40}, "MV", OVER, "breaking"),
    ("ansi", {"Transformers!G3": 4}, "LV", OVER, "breaking"),
    ("ansi", {"Buses!C4": 10}, "DB", OVER, "breaking"),  # another class of breaker
    ("ansi", {"Buses!C4": 13}, "DB", UNKNOWN, "breaking"),  # only the bound is over
    ("ansi", {"Motors!C2": 1100}, "MV", "pass", "making"),  # another class of motor
    ("iec", {"Buses!C3": 30}, "LV", OVER, "breaking"),
    ("iec", {"Buses!D2": 24}, "MV", OVER, "making"),
    ("iec", {"System!B4": 4.8}, "MV", OVER, "short time"),
    ("iec", {"Buses!E2": 0.5}, "MV", OVER, "short time"),
    ("iec", {"Buses!C3": 35}, "LV", UNKNOWN, "making"),
    ("iec", {"Buses!C3": 65, "System!B2": 60}, "LV", "pass", "making"),  # another n
    ("classical", {"Transformers!G2": 6.7}, "MV", OVER, "making"),
]


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    folder = tmp_path_factory.mktemp("verdicts")
    paths = {name: make(folder / f"{name}.xlsx", sheets) for name, sheets in SHEETS.items()}
    for path in paths.values():
        cli("run", path, "--in-place")
        assert {duty["verdict"] for duty in check(path)["duties"].values()} == {"pass"}, path.name
    return paths


def formula_cells(path):
    """The address and the value of each formula in a table, by its section, its row's name and its column."""
    formulas, stored = (opened_lazily(path, only)["PU Duties"].iter_rows(min_row=5) for only in (False, True))
    found, section, seen = {}, "", Counter()
    for (first, *cells), shown in zip(formulas, stored, strict=True):
        section = first.value if first.font and first.font.sz == 12 else section
        seen[section, first.value] += 1
        for cell in cells:
            if cell.data_type == "f" and "continued" not in section:
                key = section, first.value, seen[section, first.value], cell.column
                value = shown[cell.column - 1].value
                found[key] = cell.coordinate, "" if value is None else value
    return found


def steps(edits):
    return [["type", place, str(value)] for place, value in edits.items()]


def test_edited_numbers_give_a_fresh_runs_figures_and_verdicts(books, office, tmp_path):
    before = {name: formula_cells(path) for name, path in books.items()}
    jobs = [
        (books[name], steps(edits), ["PU Duties!A3", *[f"PU Duties!{place}" for place, _ in before[name].values()]])
        for name, edits, *_ in EDITS
    ]
    for number, ((name, edits, bus, *outcome), shown) in enumerate(zip(EDITS, office.do(jobs), strict=True)):

        def edit(book, edits=edits):
            for place, value in edits.items():
                book[place.partition("!")[0]][place.partition("!")[2]] = value

        cli("run", fresh := make(tmp_path / f"{number}.xlsx", SHEETS[name], edit), "--in-place")
        duty = check(fresh)["duties"][bus]
        assert [duty["verdict"], duty["governing_check"]] == outcome, edits
        expected = {
            key: value if isinstance(value, str) else approx(value, rel=1e-9, abs=1e-9)
            for key, (_, value) in formula_cells(fresh).items()
        }
        assert shown[0] == FOLLOWED, edits
        assert dict(zip(before[name], shown[1:], strict=True)) == expected, edits


@pytest.mark.parametrize("edits", [{"Motors!C3": 40}, {"Buses!B4": 1.1}], ids=["a small motor", "above 1 kV"])
def test_an_edit_that_changes_the_rules_withdraws_every_verdict(edits, books, office):
    places = [f"PU Duties!{place}" for place, value in formula_cells(books["ansi"]).values() if value == "pass"]
    (shown,) = office.do([(books["ansi"], steps(edits), ["PU Duties!A3", *places])])
    assert shown == [STALE, *["out of date"] * 7]


def test_explain_gives_each_check_and_the_one_that_governs(books):
    printed = cli("explain", books["iec"], "MV").stdout
    assert all(text in printed for text in ("of 12 kA: pass", "of 29 kA: pass", "Short time", "making governs"))
    assert "0.4 Z1" in cli("explain", books["ansi"], "DB").stdout
    assert "0.4 Z1" in text_of(books["ansi"], "PU Report")


def test_other_sheets_can_point_at_a_checks_cells(books, monkeypatch, tmp_path):
    from puxl.report import sheets
    from puxl.report.sheets.duty_columns import RATING
    from puxl.report.sheets.verdicts import check_cells

    found = []

    def pointing(report):
        found.extend(cell for (bus, _), (cell,) in check_cells(report, [RATING]).items() if bus == "LV")

    monkeypatch.setattr(sheets, "_LAST", (pointing, *sheets._LAST))
    puxl.solve(puxl.load(books["iec"])).write(tmp_path / "a.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "a.xlsx", data_only=True)["PU Duties"]
    assert [sheet[cell.text.partition("!")[2].replace("$", "")].value for cell in found] == [
        42,
        approx(88.2),
    ]
