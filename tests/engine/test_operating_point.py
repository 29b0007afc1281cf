import math
from dataclasses import replace

import pytest
from pytest import approx

from puxl import Bus, Generator, Line, Load, Motor, System, Transformer, Transformer3W
from tests.support.books import data_of, found
from tests.support.networks import pandapower_solution, random_system


def line(name, first, second, x=1.0, **more):
    return Line(name, from_bus=first, to_bus=second, x=x, unit="ohm", **more)


def solved(*rows, **settings):
    """On 100 MVA and 10 kV, where 1 pu is 1 ohm."""
    return data_of(System(rows, **{"base_mva": 100, "base_kv": 10, "base_bus": "A", "source_bus": "A", **settings}))


@pytest.mark.parametrize(("seed", "size"), [*[(seed, 9) for seed in range(12)], (1, 150), (2, 150)])
def test_meshed_networks_agree_with_pandapower(seed, size):
    system = random_system(seed, size)
    point, net = data_of(system)["operating_point"], pandapower_solution(system)
    for bus, result in zip(net.bus.itertuples(), net.res_bus.itertuples(), strict=True):
        assert point["buses"][bus.name]["v_kv"] == approx(result.vm_pu * bus.vn_kv, rel=1e-8)
        assert point["buses"][bus.name]["angle_deg"] == approx(result.va_degree, abs=1e-7)
    branches = [(net.line, net.res_line, "from", "to"), (net.trafo, net.res_trafo, "hv", "lv")]
    for table, results, near, far in branches:
        for name, (_, result) in zip(table.name, results.iterrows(), strict=True):
            ours = [point["elements"][name][key] for key in ("p_mw", "q_mvar", "i_a", "i_to_a")]
            theirs = [
                result[f"p_{near}_mw"],
                result[f"q_{near}_mvar"],
                1000 * result[f"i_{near}_ka"],
                1000 * result[f"i_{far}_ka"],
            ]
            assert ours == approx(theirs, abs=1e-5)
    assert point["loss_mw"] == approx(net.res_line.pl_mw.sum() + net.res_trafo.pl_mw.sum())
    assert point["elements"]["Grid"]["p_mw"] == approx(net.res_ext_grid.p_mw[0])
    assert point["elements"]["M0"]["q_mvar"] == approx(net.res_gen.q_mvar[0])


@pytest.mark.parametrize("seed", range(8))
def test_knowing_the_voltage_at_a_load_gives_the_same_state(seed):
    system = random_system(seed, three_winding=True)
    system = replace(
        system, components=[replace(r, v_set_pu=None) if isinstance(r, Generator) else r for r in system.components]
    )
    first = data_of(system)["operating_point"]["buses"]
    second = data_of(replace(system, known_voltage_bus="B8", known_voltage_kv=first["B8"]["v_kv"]))["operating_point"][
        "buses"
    ]
    for bus, before in first.items():
        assert second[bus]["v_kv"] == approx(before["v_kv"], rel=1e-8)
        assert second[bus]["angle_deg"] == approx(before["angle_deg"] - first["B8"]["angle_deg"], abs=1e-7)


@pytest.mark.parametrize("feeders", [1, 2])
@pytest.mark.parametrize(("p", "q"), [(0.1, 0.05), (0.499, 0), (0.4999, 0), (1.1, -1.0), (1.45, -1.9), (-0.49, 0)])
def test_the_high_root_is_found_up_to_the_nose(p, q, feeders):
    rows = [
        row
        for n in range(feeders)
        for row in (line(f"L{n}", "A", f"B{n}"), Load(f"D{n}", bus=f"B{n}", p_mw=100 * p, q_mvar=100 * q))
    ]
    high_root = math.sqrt(0.5 - q + math.sqrt(0.25 - q - p**2))
    assert solved(*rows)["operating_point"]["buses"]["B0"]["v_pu"] == approx(high_root, rel=1e-7)


@pytest.mark.parametrize(("p_mw", "words"), [(50.5, "about 99%"), (100, "about 50%"), (1e5, "under 1%")])
def test_a_load_beyond_the_nose_is_said_to_be_so(p_mw, words):
    data = solved(line("L", "A", "B"), Load("D", bus="B", p_mw=p_mw, q_mvar=0))
    assert data["operating_point"] is None and data["elements"]["L"]["x_pu"] == 1
    text = next(message["text"] for message in data["messages"] if message["code"] == "no-operating-point")
    assert "cannot be supplied" in text and words in text


def test_a_constant_impedance_is_always_supplied():
    data = solved(line("L", "A", "B"), Load("D", bus="B", r=0.001))
    assert data["operating_point"]["buses"]["B"]["v_pu"] == approx(abs(0.001 / (0.001 + 1j)))


def test_couplers_carry_what_kirchhoff_leaves_and_a_loop_of_them_is_undetermined():
    rows = [
        line("C1", "A", "B", 0),
        line("C2", "B", "C", 0),
        line("C3", "B", "C", 0),
        Load("D", bus="C", p_mw=30, q_mvar=40),
    ]
    data = solved(*rows)
    flows = data["operating_point"]["elements"]
    assert (flows["C1"]["i_pu"], flows["C1"]["p_mw"]) == approx((0.5, 30))
    assert flows["C2"]["i_pu"] is flows["C3"]["i_pu"] is None
    assert "undetermined-current" in dict(found(data["messages"], "note"))


def test_a_zero_star_leg_behind_an_off_nominal_ratio():
    plate = {
        "voltage_1_kv": 10,
        "voltage_2_kv": 21,
        "voltage_3_kv": 5,
        "base_12_mva": 100,
        "base_13_mva": 100,
        "base_23_mva": 100,
    }
    unit = Transformer3W("W", bus_1="A", bus_2="B", bus_3="C", x12=10, x13=30, x23=20, unit="%", **plate)
    point = solved(unit, Bus("B", base_kv=20), Load("D", bus="B", r=4.41))["operating_point"]
    assert point["buses"]["B"]["v_kv"] == approx(21 / abs(1 + 0.1j))
    assert point["buses"]["C"]["v_kv"] == approx(5 / abs(1 + 0.1j))
    assert point["elements"]["W"]["p_mw"] == approx(100 / 1.01)


def test_an_island_has_no_voltage_and_the_rest_is_solved():
    data = solved(line("L", "A", "B"), line("Open", "B", "C", in_service=False), Load("D", bus="C", p_mw=5))
    point = data["operating_point"]
    assert point["buses"]["B"]["v_pu"] == approx(1)
    assert point["buses"]["C"]["v_pu"] is point["elements"]["D"]["p_mw"] is None
    assert "not-supplied" in dict(found(data["messages"], "note"))


def test_ideal_transformers_of_unequal_ratio_in_parallel_are_explained():
    pair = [Transformer(f"T{kv}", from_bus="A", to_bus="B", from_kv=10, to_kv=kv, x=0) for kv in (20, 21)]
    data = solved(*pair)
    assert data["operating_point"] is None and "no-operating-point" in dict(found(data["messages"], "warning"))


def test_emf_loading_and_regulation():
    plate = {"voltage_kv": 10, "x_subtransient": 20, "unit": "%"}
    motor = Motor("M", bus="B", rating_mva=50, pf=0.8, lead_lag="lead", **plate)
    rows = [Generator("G", bus="A", rating_mva=100, **plate), line("L", "A", "B", 0.1), motor]
    point = solved(*rows, known_voltage_bus="B")["operating_point"]
    current = 0.4 + 0.3j
    assert point["elements"]["M"]["emf_pu"] == approx(abs(1 - 0.4j * current))
    assert point["elements"]["G"]["emf_pu"] == approx(abs(1 + 0.3j * current))
    assert [point["elements"][name]["loading_percent"] for name in "MG"] == approx([100, 50])
    assert point["buses"]["B"]["regulation_percent"] == approx(100 * (abs(1 + 0.1j * current) - 1))


def test_generators_at_the_source_share_the_balance_by_rating():
    machines = [
        Generator("G1", bus="A", rating_mva=10),
        Generator("G2", bus="A", rating_mva=30),
        Generator("G3", bus="A", p_mw=4, q_mvar=0),
    ]
    flows = solved(*machines, Load("D", bus="A", p_mw=24, q_mvar=8))["operating_point"]["elements"]
    assert [flows[name][key] for name in ("G1", "G2", "G3") for key in ("p_mw", "q_mvar")] == approx(
        [5, 2, 15, 6, 4, 0]
    )


def test_a_v_set_that_the_known_voltage_overrides_is_warned_of():
    data = solved(Generator("G", bus="A", v_set_pu=1.05))
    assert data["operating_point"]["buses"]["A"]["v_pu"] == 1
    assert ("v-set-unused", "Generators!Q2") in found(data["messages"], "warning")


@pytest.mark.parametrize(("known_kv", "is_low"), [(9, False), (4, True)])
def test_a_known_voltage_below_the_nose_is_warned_of(known_kv, is_low):
    data = solved(
        line("L", "A", "B"), Load("D", bus="B", p_mw=30, q_mvar=0), known_voltage_bus="B", known_voltage_kv=known_kv
    )
    assert data["operating_point"]["buses"]["A"]["v_kv"] == approx(abs(known_kv + 30j / known_kv))
    assert ("low-voltage-root" in dict(found(data["messages"], "warning"))) == is_low


def test_what_the_balance_overrides_is_said():
    load = Load("D", bus="A", p_mw=20, q_mvar=0)
    data = solved(Generator("G1", bus="A", rating_mva=10, p_mw=2), Generator("G2", bus="A", p_mw=3), load)
    assert found(data["messages"], "warning") == [("p-unused", "Generators!O2")]
    assert "overloaded" in dict(found(data["messages"], "note"))
    assert "source-off" in dict(found(solved(Generator("G", bus="A", in_service=False), load)["messages"], "warning"))
