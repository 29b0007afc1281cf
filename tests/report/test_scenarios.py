"""No output shows a pass for a bus that fails in a scenario, without saying so beside it."""

import json
import math

import openpyxl
import pandas as pd
import pytest
from pytest import approx

import puxl
from puxl.examples import EXAMPLES
from puxl.report.sheets.banner import FOLLOWED, STALE
from tests.support.books import check, cli, make, rows_of, text_of, values
from tests.support.scenarios import AMPS_KA, HEADER, ON_THE_SET, SET_KA, TIE_CLOSED, board, lv_ka

CHANGES = [TIE_CLOSED, *ON_THE_SET, ["Future", "Utility", "Fault level", 900]]


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    folder = tmp_path_factory.mktemp("scenarios")
    source = make(folder / "board.xlsx", board(*CHANGES))
    cli("run", source, "-o", folder / "worst.xlsx")
    cli("run", source, "-o", folder / "future.xlsx", "--scenario", "future")
    return {"source": source, "worst": folder / "worst.xlsx", "future": folder / "future.xlsx"}


def section(path, sheet, title):
    """The filled cells of each row, from a section's title to the next blank row."""
    rows = [[cell for cell in row if cell is not None] for row in rows_of(path, sheet)]
    first = next(index for index, row in enumerate(rows) if row and str(row[0]).startswith(title))
    return rows[first + 1 : next((i for i in range(first, len(rows)) if not rows[i]), len(rows))]


def place_of(path, sheet, value):
    return next(f"{sheet}!{at}" for at, cell in values(path)[sheet].items() if cell == value)


@pytest.mark.parametrize("book", ["worst", "future"])
def test_every_pass_on_a_sheet_has_the_failure_beside_it(books, book):
    sheets = [name for name in values(books[book]) if name.startswith("PU ") and name != "PU Snapshot"]
    rows = [" | ".join(map(str, row)) for name in sheets for row in rows_of(books[book], name)]
    passes = [row for row in rows if "| pass |" in row]
    assert passes and all("over duty in Tie closed" in row for row in passes)
    tally = "0 pass, 2 over duty" if book == "worst" else "2 pass, 0 over duty, 0 not confirmed; worse in another"
    assert all(tally in text_of(books[book], name) for name in ("PU Report", "PU Summary"))


def test_the_sheet_has_buses_down_and_scenarios_across(books):
    header, _, lv, other = section(books["worst"], "PU Scenarios", "Lowest fault")
    assert header == ["Bus", "Governs", "Base case", "Tie closed", "On the set", "Future"]
    assert lv == approx(["LV", "On the set", lv_ka(), lv_ka(transformer_pu=0.03), SET_KA, lv_ka(900)])
    assert (other[1], other[4]) == ("Base case", "dead")
    sheet = openpyxl.load_workbook(books["worst"])["PU Scenarios"]
    marked = [cell.value for row in sheet.iter_rows() for cell in row if "»" in cell.number_format]
    assert approx(SET_KA) in marked and len(marked) == 2 + 3 + 3


def test_the_evaluation_has_each_check_in_its_worst_scenario(books):
    _, header, breaking, making, *_ = section(books["worst"], "PU Report", "Equipment evaluation")
    earth_ka = 3 * AMPS_KA / (2 / 250 + 3 * 0.03)
    percent, peak_ka = 100 * earth_ka / 36, earth_ka * math.sqrt(2) * (1 + math.exp(-math.pi / 6))
    assert header == ["Bus", "Check", "Duty kA", "Rating kA", "Rating is", "Duty %", "Margin %", "Verdict", "Scenario"]
    assert breaking == approx(
        ["LV", "breaking", earth_ka, 36, "typed", percent, 100 - percent, "over duty", "Tie closed"]
    )
    assert making[:5] == approx(["LV", "making", peak_ka, 2.1 * 36, "assumed"])


def test_the_terminal_the_diagram_and_the_batch_name_the_worst(books, tmp_path):
    source = books["source"]
    for words in (["check"], ["check", "--scenario", "Base case"], ["explain", "LV"]):
        lines = cli(words[0], source, *words[1:]).stdout.splitlines()
        judged = [line for line in lines if "  pass  " in line or "Verdict: pass" in line or "over duty  " in line]
        assert judged and all("Tie closed" in line for line in judged)
    cli("check", source, "--strict", status=1)
    cli("draw", source, "-o", tmp_path / "a.svg", "--scenario", "Future")
    assert all(text in (tmp_path / "a.svg").read_text("utf-8") for text in ("OVER DUTY", "in Tie closed", "Future"))
    make(tmp_path / "in" / "a.xlsx", board(*CHANGES))
    cli("batch", tmp_path / "in", "-o", tmp_path / "out", "--jobs", 1)
    row = dict(zip(*rows_of(tmp_path / "out" / "summary.xlsx", "Files"), strict=True))
    assert (row["Worst verdict"], row["Worst scenario"]) == ("over duty", "Tie closed")


def test_one_scenario_can_be_the_case(books):
    data = json.loads(cli("check", books["source"], "--json", "--scenario", "On the set").stdout)
    assert (data["case"], data["faults"]["LV"]["three_phase_ka"]) == ("On the set", approx(SET_KA))
    assert "Did you mean 'Future'" in cli("check", books["source"], "--scenario", "Futur", status=1).output


def test_edits_are_followed_or_withdraw_the_worst_case(books, office):
    worst, future = books["worst"], books["future"]
    verdict, beside = place_of(worst, "PU Report", "over duty"), place_of(worst, "PU Duties", "over duty in Tie closed")
    level = place_of(future, "PU Faults", approx(lv_ka(900)))
    shown = office.do(
        [
            (worst, [["type", "Buses!C2", "40"]], ["PU Report!A3", "PU Scenarios!A3", verdict, beside]),
            (worst, [["type", "Scenarios!D6", "500"]], ["PU Report!A3"]),
            (worst, [["type", "Scenarios!A7", "Another"]], ["PU Report!A3"]),
            (future, [["type", "Scenarios!D6", "500"]], ["PU Faults!A3", level]),
        ]
    )
    assert shown[:3] == [[FOLLOWED, STALE, "out of date", "out of date"], [STALE], [STALE]]
    assert shown[3] == [FOLLOWED, approx(lv_ka(500))]


def test_share_keeps_scenarios_diff_compares_them_and_export_warns(books, tmp_path):
    source = books["source"]
    assert "Scenarios'" not in cli("share", source, "-o", tmp_path / "copy.xlsx").stdout
    assert check(tmp_path / "copy.xlsx")["scenarios"]["Future"]["faults"]["LV"]["three_phase_ka"] == approx(lv_ka(900))
    other = make(tmp_path / "b.xlsx", board(*CHANGES[1:-1], ["Future", "Utility", "Fault level", "0.5 GVA"]))
    changes = json.loads(cli("diff", source, other, "--json").stdout)["inputs"]
    assert [(each["item"], each["before"], each["after"]) for each in changes] == [
        ("scenario Tie closed", "yes", None),
        ("scenario Future", 900, 500),
    ]
    assert "Only the base case" in cli("export", source, "-o", tmp_path / "a.csv").stdout
    assert "Only the base case" not in cli("export", source, "-o", tmp_path / "b.csv", "--scenario", "Future").stdout
    assert pd.read_csv(tmp_path / "b.csv").set_index("name").x_pu["Utility"] == approx(6 / 37**0.5 / 900)


def test_python_has_them_as_frames_and_writes_one(tmp_path):
    frames = {name: pd.DataFrame(rows[1:], columns=rows[0]) for name, rows in board().items() if name != "System"}
    system = puxl.from_frames(frames | {"Scenarios": pd.DataFrame(CHANGES, columns=HEADER)})
    results = puxl.solve(system)
    assert results.worst.scenario["LV"] == "Tie closed"
    assert results.scenarios.max_ka["Future", "LV"] == approx(lv_ka(900))
    assert results.scenarios.dead["On the set", "LV B"]
    built = puxl.System(system.components, scenarios=[puxl.ScenarioChange("Tie closed", "Tie", value=True)])
    puxl.solve(built, scenario="Tie closed").write(tmp_path / "a.xlsx")
    assert check(tmp_path / "a.xlsx")["faults"]["LV"]["three_phase_ka"] == approx(lv_ka())
    assert "scenario Tie closed" in text_of(tmp_path / "a.xlsx", "PU Faults")


def test_a_label_has_the_ground_fault_of_the_worst_scenario(tmp_path):
    name = 'Tie "A" closed'
    path = make(tmp_path / "a.xlsx", board([name, "Tie", "", "yes"], system=[["Fault method", "ANSI"]]))
    cli("run", path, "--in-place")
    amperes = math.ceil(10 * 3 * AMPS_KA / (2 / 250 + 3 * 0.03)) * 100
    assert all(text in text_of(path, "PU Labels") for text in (f"{amperes:,} A", "line-to-ground", name))


@pytest.mark.parametrize(("example", "bus"), [("iec", "Main LV"), ("ansi", "SWBD-1")])
def test_a_generator_governs_in_each_standards_example(example, bus):
    results = puxl.solve(EXAMPLES[example]())
    assert results.worst.scenario[bus].endswith("on test")
    assert not [message for message in results.messages if message.severity == "warning"]
