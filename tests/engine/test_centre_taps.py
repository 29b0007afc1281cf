"""Centre-tapped services, against OpenDSS's figures and arithmetic in ohms."""

import pytest

from tests.support.books import cli, data_of, found, make, messages_of

WINDING = (0.012 + 0.017j) * 240**2 / 50e3
HALF = (1.5 * 0.012 + 1.2j * 0.017) * 120**2 / 50e3
WIRE = 0.005 + 0.00205j


def service(*settings, grid=(7.2, "infinite"), primary=7.2, secondary="120/240 V", ratings=(22, 10)):
    return {
        "System": [["Frequency Hz", 60], *settings],
        "Grids": [["Name", "Bus", "Voltage (kV)", "Fault level (MVA)", "X0/X1"], ["G", "P", *grid]],
        "Transformers": [
            ["Name", "From bus", "To bus", "Rating (kVA)", "From (kV)", "To (kV)", "R (%)", "X (%)"],
            ["T", "P", "Lugs", 50, primary, secondary, 1.2, 1.7],
        ],
        "Lines": [
            ["Name", "From bus", "To bus", "R (ohm)", "X (ohm)"],
            ["Drop", "Lugs", "Meter", WIRE.real, WIRE.imag],
        ],
        "Buses": [["Name", "Short-circuit rating (kA)"], *map(list, zip(("Lugs", "Meter"), ratings, strict=True))],
    }


def currents(data, bus):
    return [data["faults"][bus][key] * 1000 for key in ("line_line_ka", "line_neutral_ka")]


def test_opendss_agrees_on_an_infinite_source():
    data = data_of(service(["Phases", 1]))
    assert currents(data, "Lugs") == pytest.approx([10012, 15315], abs=1)
    assert currents(data, "Meter") == pytest.approx([7144, 6605], abs=1)
    assert data["faults"]["Lugs"]["three_phase_ka"] is None
    assert not found(data["messages"], "warning")


@pytest.mark.parametrize(("primary_kv", "sequences"), [(12.47, 2), (7.2, (1 + 1 + 3) / 3)])
@pytest.mark.parametrize("base_mva", [1, 100])
def test_below_three_phases(primary_kv, sequences, base_mva):
    data = data_of(service(["Base MVA", base_mva], grid=(12.47, 20, 3), primary=primary_kv))
    supply = sequences * 1j * 12.47**2 / 20 * (0.24 / primary_kv) ** 2
    expected = [240 / abs(supply + WINDING + 2 * WIRE), 120 / abs(supply / 4 + HALF + 2 * WIRE)]
    assert currents(data, "Meter") == pytest.approx(expected, rel=1e-4)
    assert data["faults"]["P"]["three_phase_mva"] == pytest.approx(20)


@pytest.mark.parametrize("method", ["classical", "ANSI", "IEC 60909"])
def test_the_duty_is_the_larger_current(method):
    """At the lugs, 12 kA covers the fault from line to line, but not that to the neutral."""
    data = data_of(service(["Fault method", method], grid=(12.47, 500, 1), primary=12.47, ratings=(12, 10)))
    assert [data["duties"][bus]["verdict"] for bus in ("Lugs", "Meter")] == ["over duty", "pass"]
    factor = 1.1 if method == "IEC 60909" else 1
    assert data["duties"]["Meter"]["duty_ka"] == pytest.approx(7.144 * factor, rel=0.04)


def test_a_unit_on_the_phase_voltage_needs_the_zero_sequence():
    data = data_of(service(grid=(12.47, 20, None)))
    assert data["faults"]["Lugs"]["line_neutral_ka"] is None
    assert data["duties"]["Lugs"]["verdict"] == "not confirmed"


def test_an_infinite_supply_is_not_blamed_for_a_missing_zero_sequence():
    notes = {message.code: message.text for message in messages_of(service(grid=(12.47, "infinite")))}
    assert notes["unlimited-fault"] == "Faults at P: nothing limits the current."
    assert "Earth fault" in notes["missing-fault-data"]


def test_the_highest_fault_level_says_that_it_leaves_them_out(tmp_path):
    said = cli("check", make(tmp_path / "pole.xlsx", service(grid=(12.47, 100, 1)))).output
    remark = "classical three-phase current, not counting faults below centre taps"
    assert f"Highest fault level: {100 / 3**0.5 / 12.47:.2f} kA at P ({remark})" in said


def test_the_operating_point_counts_both_conductors():
    sheets = service(["Source bus", "P"], grid=(12.47, 20, 1), primary=12.47)
    point = data_of(sheets | {"Loads": [["Name", "Bus", "R (ohm)"], ["L", "Meter", 2]]})["operating_point"]
    assert point["elements"]["Drop"]["i_a"] == pytest.approx(240 / abs(2 + WINDING + 2 * WIRE))


def test_a_loop_or_a_motor_below_it_is_refused():
    looped, motor = (
        service(["Phases", 1]),
        [["Name", "Bus", "Rating (kVA)", "Voltage (V)", "X'' (%)"], ["M", "Meter", 5, 230, 20]],
    )
    looped["Lines"].append(["Second", "Lugs", "Meter", 0.1, 0.1])
    for sheets in (looped, service(["Phases", 1]) | {"Motors": motor}):
        assert {code for code, _ in found(messages_of(sheets), "error")} == {"below-centre-tap"}


def test_a_name_that_may_be_a_high_leg_delta_is_asked_about():
    messages = messages_of(service(grid=(12.47, 20, 1), primary=12.47, secondary="240/120"))
    assert ("role-assumed", "Transformers!F2") in found(messages, "warning")
