"""A network operator's published tables become a study with Mapping, a grid and a base bus."""

import math

import pytest
from pytest import approx

from tests.support.books import data_of, found, messages_of

CIRCUITS = [
    ["Table 1: circuit data"],
    ["GSP Group", "Node 1", "Node 2", "Operating Voltage", "R1", "X1", "Winter Rating (MVA)"],
    ["North", "ALPH3", "BRAV3", 33, 0, 20, 30],
    ["North", "BRAV3", "BRAV3", 33, 0, 1, 30],
    *[["South", f"FAR{n}", f"FAR{n + 1}", 33, 0, "n/k" if n == 7 else 9, 30] for n in range(30)],
]
TRANSFORMERS = [
    ["Node 1", "Operating Voltage 1", "Node 2", "Operating Voltage 2", "R1", "X1", "Nominal Rating"],
    ["BRAV3", 33, "BRAV5", 11, 0, 70, 20],
    ["FAR3", 33, "FAR11KV", 11, 0, 70, 0],
]
STUDY = {
    "System": [["Base MVA", 100], ["Base bus", "ALPH3"]],
    "Grids": [["Name", "Bus", "Voltage (kV)", "Fault level (MVA)"], ["GSP", "ALPH3", 33, 1000]],
    "Table 1": CIRCUITS,
    "Table 2": TRANSFORMERS,
    "Mapping": [
        ["Sheet", "Column", "Word", "Read as", "Unit", "Value"],
        ["Table 1", "", "", "Lines"],
        ["Table 1", "Operating Voltage", "", "ignore"],
        ["Table 2", "", "", "Transformers"],
        ["", "", "", "Unit", "", "% on 100 MVA"],
    ],
}
REACHED = STUDY | {"System": [*STUDY["System"], ["Leave out unreached", "yes"]]}


def test_the_error_offers_to_leave_out_what_is_not_reached():
    assert any("Leave out unreached" in message.text for message in messages_of(STUDY))


def test_what_is_not_reached_is_left_out_with_its_bad_cells():
    data = data_of(REACHED)
    assert set(data["buses"]) == {"ALPH3", "BRAV3", "BRAV5"}
    assert data["faults"]["BRAV5"]["three_phase_ka"] == approx(100 / (0.1 + 0.2 + 0.7) / math.sqrt(3) / 11)
    assert not found(data["messages"], "warning")


def test_a_motor_that_is_left_out_is_a_question():
    motors = [["Name", "Bus", "Rating (MVA)", "Voltage (kV)", "X'' (%)"], ["M", "BRAV 11", 2, 11, 17]]
    assert found(data_of(REACHED | {"Motors": motors})["messages"], "warning") == [("row-skipped", "Motors!A2")]


def coded(*rules):
    """Tables whose only word on voltage is the fifth character of each node's name."""
    headers = ["R (% on 100 MVA)", "X (% on 100 MVA)", "Rating (MVA)"]
    units = [["BRAV1Q", "BRAV3-", 0, 25, 60], ["BRAV5-", "brav3-", 0, 60, 20], ["FARR2-", "FARRM-", 0, 9, 240]]
    return {
        "System": [["Base bus", "ALPH1-"], ["Leave out unreached", "yes"]],
        "Grids": [["Name", "Bus", "Voltage (kV)", "Fault level (MVA)"], ["GSP", "ALPH1-", 132, 2000]],
        "Table 1": [["Node 1", "Node 2", *headers], ["ALPH1-", "BRAV1Q", 0, 10, 130]],
        "Table 2": [["Node1", "Node2", *headers], *units],
        "Mapping": [
            ["Sheet", "Column", "Word", "Read as", "Unit", "Value"],
            ["Table 1", "", "", "Lines"],
            ["Table 2", "", "", "Transformers"],
            *rules,
        ],
    }


def by_code(sheet, kv_of):
    ends = (("Node 1", "From (kV)"), ("Node 2", "To (kV)"))
    return [[sheet, node, f"????{code}*", read_as, "", kv] for node, read_as in ends for code, kv in kv_of.items()]


@pytest.mark.parametrize(
    "rules",
    [
        by_code("Table 2", {1: 132, 3: 33, 5: 11}),
        by_code("", {1: 132, 3: 33, 5: 11}),
        [["Table 2", "", "", "To (kV)", "", 33], *by_code("Table 2", {1: 132, 5: 11})],
        [["Table 2", "A", "BRAV5-", "From", "V", 11000], *by_code("Table 2", {1: 132, 3: 33, 5: 6.6})],
    ],
    ids=["one sheet", "every sheet", "a value for the rest", "the first that fits"],
)
def test_mapping_gives_the_voltages_that_the_names_encode(rules):
    data = data_of(coded(*rules))
    levels = {"BRAV1Q": (0.15, 132), "BRAV3-": (0.4, 33), "BRAV5-": (1, 11)}
    for bus, (x_pu, kv) in levels.items():
        assert data["faults"][bus]["three_phase_ka"] == approx(100 / x_pu / math.sqrt(3) / kv)
    assert not found(data["messages"], "warning")


def test_a_name_that_no_word_fits_is_given_no_voltage():
    errors = [m for m in messages_of(coded(*by_code("Table 2", {1: 132, 3: 33}))) if m.severity == "error"]
    assert [(m.where, "From (kV)" in m.text) for m in errors] == [("Table 2!A3", True)]
