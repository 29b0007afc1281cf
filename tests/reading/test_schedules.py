"""Habits of real schedules: each is read rightly or asked about, and an asset register's own columns are not."""

import pytest
from pytest import approx

from tests.support.books import data_of, found, messages_of
from tests.support.plant import is_same, plant, warnings_of

BASE_OHM = 11**2 / 10


def book(sheet, columns, kv=11):
    return {
        "System": [["Base MVA", 10], ["Base kV", kv], ["Base bus", "A"]],
        "Grids": [["Name", "Bus", "Voltage (kV)", "Fault level (MVA)"], ["U", "A", kv, 20]],
        sheet: [list(columns), list(columns.values())],
    }


def cable(columns):
    return book("Lines", {"Name": "C", "From bus": "A", "To bus": "B", **columns})


def motor(columns, kv):
    return book("Motors", {"Name": "M", "Bus": "A", "kVA": 200, "X'' (%)": 20, **columns}, kv)


@pytest.mark.parametrize(
    ("length", "unit", "x", "ohms"),
    [
        ("500 m", "mΩ/m", 0.1, 0.05),
        ("500 m", "µΩ/m", 100, 0.05),
        ("500 m", "Ω/100m", 0.01, 0.05),
        ("500 ft", "milliohms per 100 ft", 4, 0.02),
        ("1,500 ft", "ohm/kft", 0.04, 0.06),
        ("1,500'", "ohm/kft", 0.04, 0.06),
    ],
)
def test_a_catalogues_units(length, unit, x, ohms):
    data = data_of(cable({"Length": length, f"X ({unit})": x}))
    assert data["elements"]["C"]["x_pu"] == approx(ohms / BASE_OHM)
    assert not found(data["messages"], "warning")


@pytest.mark.parametrize(
    ("cell", "kv"), [("400/690 V", 0.4), ("400/690 V", 0.69), ("400 V Δ / 690 V Y", 0.69), ("230/460 V", 0.46)]
)
def test_a_motor_of_two_voltages_takes_that_of_its_bus(cell, kv):
    data = data_of(motor({"Voltage": cell}, kv))
    assert data["faults"]["A"]["three_phase_mva"] == approx(20 + 0.2 / 0.2)
    assert not found(data["messages"], "warning")


@pytest.mark.parametrize(("columns", "kv"), [({}, 3.3), ({"Full load current (A)": 289}, 0.4)])
def test_two_voltages_that_leave_a_doubt(columns, kv):
    assert ("dual-voltage", "Motors!E2") in warnings_of(motor({"Voltage": "400/690 V", **columns}, kv))


def test_two_voltages_that_no_motor_has_are_refused():
    assert found(messages_of(motor({"Voltage": "400/3300 V"}, 0.4)), "error") == [("bad-value", "Motors!E2")]


@pytest.mark.parametrize(("cell", "kv"), [(460, 0.46), (11, 11)])
def test_a_bare_v_beside_kva(cell, kv):
    assert data_of(motor({"V": cell}, kv))["faults"]["A"]["three_phase_mva"] == approx(21)


@pytest.mark.parametrize(
    ("sheet", "without", "columns"),
    [
        ("Transformers", ["From (kV)", "To (kV)"], {"Primary (V)": "66,000", "Secondary (V)": "11,000"}),
        ("Transformers", ["From (kV)", "To (kV)"], {"Ratio": "66,000/11,000 V"}),
        ("Transformers", ["From (kV)", "To (kV)"], {"Ratio": "66 ± 2 x 2.5 %/11 kV"}),
        ("Transformers", ["From (kV)", "To (kV)"], {"Input voltage (kV)": 66, "Output voltage (kV)": 11}),
        ("Transformers", [], {"Connection": "D/yn11"}),
        ("Transformers", ["Load loss (kW)", "Quantity"], {"Lastverluste (kW)": 80, "Number in service": 2}),
        ("Lines", ["R (ohm/km)", "B (nF/km)"], {"R' bei 20 °C (Ω/km)": 0.16, "Cb' (nF/km)": 400}),
        ("Transformers", ["Rn (ohm)"], {"Sternpunktwiderstand (Ω)": 8}),
        ("Transformers 3W", ["Bus 1", "Bus 2", "Bus 3"], {"H bus": "A", "X bus": "D", "Y bus": "E"}),
        ("Transformers 3W", ["Voltage 2 (kV)", "Voltage 3 (kV)"], {"X (kV)": 22, "Y (kV)": 6.6}),
        ("Transformers 3W", ["Z13 (%)", "Z23 (%)"], {"Z HV-LV2 (%)": 19, "Z LV1-LV2 (%)": 7}),
        (
            "Transformers",
            [],
            {"Phases": 3, "PCB free": "yes", "P&ID": 4410, "Seriennummer": 88213, "Datasheet received": "N"},
        ),
        ("Motors", [], {"Bearing DE": 6319, "Space heater": "yes", "Ex rated": "yes", "IE class": 3}),
        ("Lines", [], {"Pulled": "yes", "Voltage grade": "6.35/11 kV", "Remarks": "Laid in open trench"}),
        ("Generators", [], {"Engine model": 3516, "Cylinders": 16, "Description": "Standby"}),
    ],
)
def test_the_same_answer_with_no_new_warning(sheet, without, columns):
    sheets = plant(sheet, without, columns)
    assert is_same(data_of(sheets), data_of(plant()))
    assert warnings_of(sheets) == warnings_of(plant())


@pytest.mark.parametrize(
    ("sheet", "without", "columns"),
    [
        *[("Lines", [], {"Notes": text}) for text in ("Bus tie (open)", "Breaker open", "Run split", "Standby")],
        ("Lines", [], {"Name": "Tie (N/O)"}),
        ("Lines", [], {"Normal position": "O"}),
        *[("Lines", ["Circuits"], {"Size": text}) for text in ("2//3x240", "(2) 500 kcmil")],
        *[("Motors", [], {"Notes": text}) for text in ("2 duty + 1 standby", "Pumps 2 x 50%", "2W+1S")],
        *[("Transformers", ["Rn (ohm)"], {"Notes": text}) for text in ("Star point via 8 ohm", "Earth fault 400 A")],
        ("Transformers", [], {"No. of phases": 1}),
        ("Transformers", [], {"Adjusted side": "LV"}),
        ("Transformers", [], {"Z (%)": "9 ± 0.5 %"}),
        *[("Shunts", [], {"Type": text}) for text in ("L", "Drossel")],
        *[("Loads", [], {header: 4}) for header in ("No. of heaters", "Rack load")],
        ("Grids", ["Fault current (kA)"], {"Fault current (A)": "14,000"}),
    ],
)
def test_what_could_change_the_answer_is_asked_about(sheet, without, columns):
    added = set(warnings_of(plant(sheet, without, columns))) - set(warnings_of(plant(sheet, without)))
    assert [where.partition("!")[0] for _, where in added] == [sheet]


@pytest.mark.parametrize("said", ["TN-S", "Wye solidly grounded"])
def test_a_star_said_to_be_earthed(said):
    sheets = plant("Transformers", ["Rn (ohm)"], {"Connection": "Dy11", "Neutral": said})
    assert is_same(data_of(sheets), data_of(plant("Transformers", ["Rn (ohm)"])))


def test_a_title_that_calls_capacitors_reactors():
    sheets = plant()
    sheets["Shunts"].insert(0, ["Shunt reactors"])
    assert ("unread-input", "Shunts!A1") in warnings_of(sheets)


@pytest.mark.parametrize("header", ["No. of runs", "# of sets", "Qty per phase"])
def test_three_runs_are_not_three_cores(header):
    data = data_of(cable({"X (ohm)": 0.3, header: 3}))
    assert data["elements"]["C"]["x_pu"] == approx(0.1 / BASE_OHM)
    assert not found(data["messages"], "warning")


def test_a_utilitys_letter_that_names_no_bus_is_asked_about():
    sheets = {
        "Utility": [["Voltage:", "11 kV"], ["Available fault current:", "13 kA"], ["X/R:", 10]],
        "Generators": [["Name", "Bus", "kVA", "Voltage (kV)", "X'' (%)"], ["G", "A", 1000, 11, 20]],
        "Buses": [["Name", "Short-circuit rating (kA)"], ["A", 10]],
    }
    data = data_of(sheets)
    assert ("misspelt-sheet", "Utility!A1") in found(data["messages"], "warning")
    assert data["duties"]["A"]["verdict"] == "not confirmed"
    answers = [["Sheet", "Column", "Word", "Read as", "Unit", "Value"], ["Utility", "", "", "Bus", "", "A"]]
    data = data_of(sheets | {"Mapping": answers})
    utility_ka, generator_ka = 13 * (1 - 10j) / abs(1 - 10j), 1 / (3**0.5 * 11 * 0.2j)
    assert data["faults"]["A"]["three_phase_ka"] == approx(abs(utility_ka + generator_ka))
    assert data["duties"]["A"]["verdict"] == "over duty"


def test_a_list_of_letters_is_no_table_of_lines():
    sheets = plant() | {"Transmittals": [["No", "From", "To", "Status"], [1, "Contractor", "Client", "Open"]]}
    assert warnings_of(sheets) == warnings_of(plant())


@pytest.mark.parametrize("header", ["R (ohm/1000')", "R (Ω/100m)", "R (µΩ/m)", "R (ohm/1,000 ft)"])
@pytest.mark.parametrize("is_first", [True, False])
def test_a_newly_understood_unit_yields_to_the_header_beside_it(header, is_first):
    old, new = {"R": 0.5, "X": 1, "Unit": "ohm"}, {header: 0.1}
    data = data_of(cable(new | old if is_first else old | new))
    assert data["elements"]["C"]["r_pu"] == approx(0.5 / BASE_OHM)
    assert [code for code, _ in found(data["messages"], "warning")] == ["unread-input"]


@pytest.mark.parametrize("header", ["uRr (%)", "ukr (%)"])
def test_a_newly_understood_alias_yields_too(header):
    sheets = plant("Transformers", ["Load loss (kW)"], {"R (%)": 0.5, header: 0.7})
    assert is_same(data_of(sheets), data_of(plant()))
    assert ("unread-input", "Transformers!L1") in warnings_of(sheets)


def test_a_resistors_amperes_yield_to_its_ohms():
    sheets = plant("Generators", (), {"Rn (A)": 200})
    assert is_same(data_of(sheets), data_of(plant()))
    assert ("unread-input", "Generators!L1") in warnings_of(sheets)


@pytest.mark.parametrize("sheet", ["Generators", "Motors", "Transformers", "Transformers 3W", "Loads", "Shunts"])
def test_half_a_unit_is_asked_about(sheet):
    assert any("whole number" in message.text for message in messages_of(plant(sheet, (), {"Quantity": 0.5})))


@pytest.mark.parametrize("name", ["7", "TX-7", "a)"])
def test_a_row_with_a_phrase_for_its_rating_is_no_footnote(name):
    sheets = plant()
    sheets["Transformers"].append([name, "", "", "awaiting the vendor's data"])
    assert ("bad-value", "Transformers!D3") in found(messages_of(sheets), "error")
