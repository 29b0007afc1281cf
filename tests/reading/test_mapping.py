"""The Mapping sheet, `puxl map` and `--mapping`."""

import csv
import json

import openpyxl
import pytest
from pytest import approx

from tests.support.answering import answer, open_questions
from tests.support.board import BASE_KA, MOTOR_KA, SUPPLY_KA, WHOLE_KA, board, outcome
from tests.support.books import check, cli, data_of, found, make, messages_of, rows_of, values
from tests.support.plant import PLANT, SYSTEM, is_same, plant

HEAD = ["Sheet", "Column", "Word", "Read as", "Unit", "Value"]
OVER = (approx(WHOLE_KA), "over duty")
CABLE = [["Tunnus", "Mistä", "Mihin", "Pituus", "Reaktanssi", "Tila"], ["K1", "LV", "DB", 200, 0.08, "kiinni"]]
ANSWERS = {
    ("Kaapelit", None, None): "Lines",
    ("Kaapelit", "Tunnus", None): "Name",
    ("Kaapelit", "Mistä", None): "From bus",
    ("Kaapelit", "Mihin", None): "To bus",
    ("Kaapelit", "Pituus", None): "Length (m)",
    ("Kaapelit", "Reaktanssi", None): "X (ohm/km)",
    ("Kaapelit", "Tila", None): "ignore",
}
CABLE_MAPPING = [HEAD, *[[*[part or "" for part in subject], answer] for subject, answer in ANSWERS.items()]]
DB_KA = approx(1 / (1 / WHOLE_KA + 0.1 / BASE_KA))


def in_nonsense():
    """The whole plant, with no sheet's name or header that means anything."""
    sheets = {"Zz0": [[f"qq{at}x", value] for at, value in enumerate(SYSTEM.values())]}
    mapping = [HEAD, ["Zz0", "", "", "System"], *[["Zz0", f"qq{at}x", "", label] for at, label in enumerate(SYSTEM)]]
    for number, (table, row) in enumerate(PLANT.items(), 1):
        sheets[name := f"Zz{number}"] = [[f"ww{at}y" for at in range(len(row))], list(row.values())]
        mapping += [[name, "", "", table], *[[name, f"ww{at}y", "", header] for at, header in enumerate(row)]]
    return sheets | {"Mapping": mapping}


def test_a_workbook_of_nonsense_gives_the_same_as_a_clean_one():
    data = data_of(in_nonsense())
    assert is_same(data, data_of(plant())) and not found(data["messages"], "warning")


def test_an_answer_about_a_word_in_an_unread_column_is_a_question():
    word = ["Kaapelit", "Tila", "kiinni", "no"]
    data = data_of(board() | {"Kaapelit": CABLE, "Mapping": [*CABLE_MAPPING[:-1], word]})
    assert ("unread-input", "Kaapelit!F1") in found(data["messages"], "warning")
    column = ["Kaapelit", "Tila", "", "In service"]
    data = data_of(board() | {"Kaapelit": CABLE, "Mapping": [*CABLE_MAPPING[:-1], column, word]})
    assert "unread-input" not in dict(found(data["messages"], "warning"))
    assert data["faults"]["DB"]["three_phase_ka"] is None


def test_its_formulas_are_live_and_its_banner_watches_the_answers(tmp_path, office):
    sheets = board() | {"Kaapelit": CABLE, "Mapping": CABLE_MAPPING}
    cli("run", make(tmp_path / "a.xlsx", sheets))
    results = tmp_path / "a.results.xlsx"
    stored = values(results)["PU Faults"]
    banner = next(place for place, value in stored.items() if "Up to date" in str(value))
    place = next(place for place, value in stored.items() if value == DB_KA)
    for sheet, cell, typed in (("Kaapelit", "D2", 400), ("Mapping", "D6", "Length (ft)")):
        book = openpyxl.load_workbook(results)
        book[sheet][cell] = typed
        book.save(tmp_path / f"{sheet}.xlsx")
    longer, in_feet = (
        values(p) for p in office.convert([tmp_path / "Kaapelit.xlsx", tmp_path / "Mapping.xlsx"], "xlsx")
    )
    assert longer["PU Faults"][place] == approx(1 / (1 / WHOLE_KA + 0.2 / BASE_KA))
    assert "out of date" in in_feet["PU Faults"][banner].lower()


def test_one_round_of_answers_is_enough(tmp_path):
    path = make(tmp_path / "a.xlsx", board() | {"Kaapelit": CABLE})
    assert f"puxl map {path}" in " ".join(cli("check", path).output.split())
    cli("map", path)
    mapped = tmp_path / "a.mapped.xlsx"
    assert rows_of(mapped, "Mapping")[1][:7] == ("Kaapelit", None, None, None, None, None, "question")
    assert check(mapped)["messages"] == check(path)["messages"]
    answer(mapped, ANSWERS)
    data = check(mapped)
    assert data["faults"]["DB"]["three_phase_ka"] == DB_KA
    assert found(data["messages"], "warning") == [("over-duty", "Buses!C2")]


def test_a_workbook_with_errors_is_mapped_and_earlier_answers_are_kept(tmp_path):
    sheets = board("Motors", **{"Bus": None, "In service": "käy"})
    sheets["Mapping"] = [[*HEAD, "Why"], ["Motors", "Quantity", "", "ignore", "", "", "three are spares"]]
    path = make(tmp_path / "a.xlsx", sheets)
    cli("check", path, status=1)
    cli("map", path, "--in-place")
    asked, book = open_questions(path), openpyxl.load_workbook(path)
    assert "LV" in asked["Motors", None, None][1] and asked["Motors", "In service", "käy"][1][:2] == ["yes", "no"]
    book["Mapping"][f"F{asked['Motors', None, None][0]}"] = "LV"
    book["Mapping"][f"D{asked['Motors', 'In service', 'käy'][0]}"] = "yes"
    book.save(path)
    cli("map", path, "--in-place")
    assert not open_questions(path) and "three are spares" in [row[9] for row in rows_of(path, "Mapping")]
    assert outcome(check(path)) == (approx(SUPPLY_KA + MOTOR_KA), "pass")


def test_what_was_understood_is_listed_and_can_be_overruled(tmp_path):
    path = make(tmp_path / "a.xlsx", board("Motors", **{"Quantity": None, "No. off": 4}))
    cli("map", path, "--in-place")
    book = openpyxl.load_workbook(path)
    (row,) = [row for row in book["Mapping"].iter_rows() if row[1].value == "No. off"]
    assert (row[3].value, row[6].value, outcome(check(path))) == ("Quantity", "understood", OVER)
    row[3].value = "ignore"
    book.save(path)
    assert outcome(check(path))[0] == approx(SUPPLY_KA + MOTOR_KA)


def test_a_guess_stays_a_question_until_the_user_answers_it(tmp_path):
    path = make(tmp_path / "a.xlsx", board("Buses", **{"Short-circuit rating (kA)": None, "Fault rating": 36000}))
    cli("map", path, "--in-place")
    assert outcome(check(path))[1] == "not confirmed"
    answer(path, {("Buses", "Fault rating", None): "Short-circuit rating (A)"})
    assert outcome(check(path))[1] == "pass"


def test_an_unusual_figure_can_be_confirmed_but_only_that_figure(tmp_path):
    path = make(tmp_path / "a.xlsx", board("Buses", **{"Short-circuit rating (kA)": 350}))
    cli("map", path, "--in-place")
    answer(path, {("Buses", "Short-circuit rating (kA)", "350"): "as typed"})
    assert outcome(check(path))[1] == "pass"
    book = openpyxl.load_workbook(path)
    book["Buses"]["C2"] = 3500
    book.save(path)
    assert outcome(check(path))[1] == "not confirmed"


def test_a_column_of_kinds_and_a_value_for_every_row():
    sheets = board()
    del sheets["Motors"]
    sheets["Board 7"] = [["Tag", "Cls", "kVA", "V", "X'' (%)"], ["M", "RM", 800, 400, 16], ["H", "ST", 50, 400, ""]]
    sheets["Mapping"] = [
        HEAD,
        ["Board 7", "Cls", "", "Kind"],
        ["Board 7", "Cls", "RM", "Motors"],
        ["Board 7", "Cls", "ST", "ignore"],
        ["Board 7", "D", "", "Voltage", "V"],
        ["Board 7", "", "", "Bus", "", "LV"],
    ]
    assert outcome(data_of(sheets)) == OVER


@pytest.mark.parametrize(
    ("row", "where"),
    [
        (["Motors", "", "", "Engines of war"], "Mapping!D2"),
        (["Motors", "Quantity", "", "Colour"], "Mapping!D2"),
        (["Motors", "Voltage (V)", "", "Voltage", "kg"], "Mapping!E2"),
        (["Motors", "Rating (kVA)", "", "Units running"], "Mapping!D2"),
    ],
)
def test_an_answer_that_cannot_be_used_is_an_error_at_its_own_cell(row, where):
    assert found(messages_of(board() | {"Mapping": [HEAD, row]}), "error")[0] == ("bad-answer", where)


def test_a_users_own_sheet_of_that_name_is_left_alone(tmp_path):
    own = [["Old tag", "New tag"], ["TX9", "T1"]]
    path = make(tmp_path / "a.xlsx", board() | {"Mapping": own})
    cli("map", path, "--in-place")
    assert rows_of(path, "Mapping") == list(map(tuple, own)) and rows_of(path, "Mapping 2")[0][:6] == tuple(HEAD)
    assert outcome(check(path)) == OVER


def test_mapping_a_results_workbook_leaves_no_stale_verdict(tmp_path):
    cli("run", make(tmp_path / "a.xlsx", board()), "--in-place")
    cli("map", tmp_path / "a.xlsx", "--in-place")
    assert [name for name in values(tmp_path / "a.xlsx") if name.startswith("PU ")] == []
    cli("run", tmp_path / "a.xlsx", "--in-place")
    assert {"Mapping", "PU Report"} <= values(tmp_path / "a.xlsx").keys()


def test_a_folder_of_csv_files_is_mapped_into_a_workbook(tmp_path):
    (tmp_path / "site").mkdir()
    for name, rows in (board() | {"Kaapelit": CABLE}).items():
        with (tmp_path / "site" / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(rows)
    cli("map", tmp_path / "site")
    answer(tmp_path / "site.mapped.xlsx", ANSWERS)
    assert check(tmp_path / "site.mapped.xlsx")["faults"]["DB"]["three_phase_ka"] == DB_KA


def test_one_firms_answers_serve_a_folder_and_a_workbooks_own_come_first(tmp_path):
    firm = make(tmp_path / "firm.xlsx", {"Mapping": CABLE_MAPPING})
    make(tmp_path / "in" / "a.xlsx", board() | {"Kaapelit": CABLE})
    own = [HEAD, ["Kaapelit", "Reaktanssi", "", "X", "ohm/100m"]]
    make(tmp_path / "in" / "b.xlsx", board() | {"Kaapelit": CABLE, "Mapping": own})
    data = json.loads(cli("check", tmp_path / "in" / "b.xlsx", "--mapping", firm, "--json").stdout)
    assert data["faults"]["DB"]["three_phase_ka"] == approx(1 / (1 / WHOLE_KA + 1 / BASE_KA))
    words = ("batch", tmp_path / "in", "-o", tmp_path / "out", "--jobs", 1)
    cli(*words, status=0)
    assert "0 unchanged" in cli(*words, "--mapping", firm).output
    assert DB_KA in values(tmp_path / "out" / "a.results.xlsx")["PU Faults"].values()


@pytest.mark.parametrize("reactance", [["X", "ohm"], ["X (ohm)"]])
def test_convert_takes_the_answers_too(reactance, tmp_path):
    table = make(tmp_path / "t.xlsx", {"Verkko": [["Tunnus", "Jännite", "Reaktanssi"], ["L1", 20, 8]]})
    answers = [HEAD, ["", "Jännite", "", "Voltage", "kV"], ["", "Reaktanssi", "", *reactance]]
    firm = make(tmp_path / "firm.xlsx", {"Mapping": answers})
    cli("convert", table, "-o", tmp_path / "out.xlsx", "--to", "pu on 100 MVA", "--mapping", firm)
    assert rows_of(tmp_path / "out.xlsx", "Verkko")[1][-1] == approx(2)


def test_share_keeps_the_answers_and_diff_compares_them(tmp_path):
    path = make(tmp_path / "a.xlsx", board() | {"Kaapelit": CABLE, "Mapping": CABLE_MAPPING})
    cli("share", path, "-o", tmp_path / "shared.xlsx")
    data, kept = check(tmp_path / "shared.xlsx"), rows_of(tmp_path / "shared.xlsx", "Mapping")
    assert data["faults"]["DB"]["three_phase_ka"] == DB_KA and len(found(data["messages"], "warning")) == 1
    assert ("Kaapelit", "Pituus", None, "Length (m)") in [row[:4] for row in kept] and "Tila" not in str(kept)
    in_feet = [[cell.replace("(m)", "(ft)") for cell in row] for row in CABLE_MAPPING]
    other = make(tmp_path / "b.xlsx", board() | {"Kaapelit": CABLE, "Mapping": in_feet})
    changes = json.loads(cli("diff", path, other, "--json").stdout)["inputs"]
    assert ["Mapping", "Kaapelit / Pituus", "Length (m)", "Length (ft)", "Mapping!D6"] in [
        [*c.values()] for c in changes
    ]
