import math
import random
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from puxl import Bus, Generator, GridInfeed, Line, Motor, Reactor, System, Transformer, Transformer3W
from puxl.engine.circuit.linear import DenseFactors
from puxl.engine.circuit.matrix import Matrix, Singular
from puxl.engine.circuit.sparse import SparseFactors
from tests.support.books import data_of, found, study_of
from tests.support.networks import random_system, thevenin_ohms

ROOT_3 = math.sqrt(3)
BASE_KA = 10 / ROOT_3
PLATE = {"rating_mva": 100, "voltage_kv": 10, "x_subtransient": 20, "unit": "%"}
EARTHED = Generator("G", bus="A", x0=5, grounding="solid", **PLATE)


def system(*rows, **settings):
    """On 100 MVA and 10 kV, where 1 pu is 1 ohm."""
    return System(rows, base_mva=100, base_kv=10, base_bus="A", **settings)


def line(name, first, second, x, **more):
    return Line(name, from_bus=first, to_bus=second, x=x, unit="ohm", **more)


@pytest.mark.parametrize(("seed", "size"), [*[(seed, 9) for seed in range(20)], (3, 130), (4, 400)])
def test_meshed_networks_agree_with_a_nodal_solution_in_ohms(seed, size):
    zf = complex(seed % 3, seed % 2)
    source = replace(random_system(seed, size), fault_r_ohm=zf.real, fault_x_ohm=zf.imag, prefault_voltage_pu=1.05)
    faults = data_of(source)["faults"]
    seen = [thevenin_ohms(source, name) for name in ("x_subtransient", "x_transient", "x_synchronous", "x2", "x0")]
    for bus in source.of(Bus):
        z1, transient, steady, z2, z0 = (ohms[bus.name] for ohms in seen)
        kv, z, ours = 1.05 * bus.nominal_kv / ROOT_3, z1 + zf, faults[bus.name]
        positive = kv / (z1 + 1 / (1 / z2 + 1 / (z0 + 3 * zf)))
        expected = {
            "three_phase_ka": kv / abs(z),
            "three_phase_mva": ROOT_3 * bus.nominal_kv * kv / abs(z),
            "peak_ka": math.sqrt(2) * kv / abs(z) * (1 + math.exp(-math.pi * z.real / z.imag)),
            "transient_ka": kv / abs(transient + zf),
            "steady_ka": kv / abs(steady + zf),
            "line_line_ka": ROOT_3 * kv / abs(z1 + z2 + zf),
        }
        assert {key: ours[key] for key in expected} == approx(expected, rel=1e-8)
        if ours["x0_pu"] is None:  # what the nodal solution has here is the leak, or round a loop of unequal ratios
            assert abs(z0) > 1e4 and ours["line_ground_ka"] == ours["double_line_ground_ka"] == 0
        else:
            assert ours["line_ground_ka"] == approx(3 * kv / abs(z1 + z2 + z0 + 3 * zf), rel=1e-7)
            assert ours["double_line_ground_ka"] == approx(abs(3 * positive * z2 / (z2 + z0 + 3 * zf)), rel=1e-7)


@pytest.mark.parametrize("seed", range(15))
def test_nothing_in_kv_or_ka_depends_on_the_base(seed):
    def physical(source):
        data = data_of(source)
        tables = (data["faults"], data["operating_point"]["buses"], data["operating_point"]["elements"])
        units = ("_ka", "_kv", "_a", "_mw", "_mvar", "_mva", "_deg", "_percent")
        return {
            (n, name, key): value
            for n, table in enumerate(tables)
            for name, row in table.items()
            for key, value in row.items()
            if key.endswith(units) and value is not None
        }

    rng, original = random.Random(seed), random_system(seed, three_winding=True)
    moved = replace(original, base_mva=rng.uniform(1, 900), base_kv=rng.uniform(5, 300), base_bus=f"B{seed % 9}")
    assert physical(moved) == approx(physical(original), rel=1e-7, abs=1e-7)


@pytest.mark.parametrize("seed", range(6))
def test_contributions_add_up_and_the_faulted_bus_is_at_zero(seed):
    faults = study_of(replace(random_system(seed, three_winding=True), fault_bus=f"B{seed}")).faults
    flows = faults.flows
    into_fault = -sum(
        i
        for element, sides in flows.i_pu.items()
        for bus, i in zip(element.buses, sides, strict=True)
        if bus == flows.bus
    )
    study = study_of(random_system(seed, three_winding=True))
    assert abs(into_fault) * study.model.zone_of[flows.bus].a.value / 1000 == approx(
        faults.buses[flows.bus].three_phase_ka
    )
    assert abs(flows.v_pu[flows.bus]) < 1e-12


def test_voltages_divide_along_the_path_and_the_default_fault_is_the_highest():
    rows = [EARTHED, line("L", "A", "B", 0.3), line("Spur", "B", "C", 1)]
    assert study_of(system(*rows)).faults.flows.bus == "A"
    assert study_of(system(*rows, fault_bus="B")).faults.flows.v_pu == approx({"A": 0.6, "B": 0, "C": 0})


def test_a_stiff_bus_keeps_its_own_nominal_voltage_during_a_fault():
    unit = Transformer("T", from_bus="A", to_bus="B", rating_mva=1, from_kv=10, to_kv=0.433, x=5, unit="%")
    rows = [GridInfeed("N", bus="A", fault_level_mva="infinite", earth_fault_ka=10), unit, Bus("B", nominal_kv=0.4)]
    assert study_of(system(*rows, fault_bus="B")).faults.flows.v_pu == approx({"A": 1, "B": 0})
    assert data_of(system(rows[0]))["faults"]["A"]["line_ground_ka"] == approx(10)


def test_a_three_winding_unit_earthed_through_a_resistor():
    plate = {"voltage_1_kv": 10, "voltage_2_kv": 21, "voltage_3_kv": 5, "x12": 0.1, "x13": 0.3, "x23": 0.882}
    unit = Transformer3W("W", bus_1="A", bus_2="B", bus_3="C", unit="ohm", connection="Y/YN/D", rn_2=8, **plate)
    fault = data_of(system(EARTHED, unit, Bus("B", base_kv=20)))["faults"]["B"]
    assert (4 * fault["r0_pu"], 4 * fault["x0_pu"]) == approx((24, 0.882))


def test_an_earthed_star_facing_an_unearthed_one_reaches_earth_through_its_x0():
    unit = Transformer(
        "T", from_bus="A", to_bus="B", rating_mva=1, from_kv=10, to_kv=0.4, x=4, x0=40, unit="%", connection="Yyn0"
    )
    data = data_of(system(EARTHED, unit))
    assert data["faults"]["B"]["x0_pu"] == approx(10 * data["elements"]["T"]["x_pu"])
    assert not found(data["messages"], "warning")


def test_missing_data_blanks_only_the_figures_that_need_it():
    data = data_of(system(EARTHED, line("L", "A", "B", 0.3), line("Coupler", "A", "C", 0)))
    assert data["faults"]["A"]["line_ground_ka"] == data["faults"]["C"]["line_ground_ka"] == approx(3 / 0.45 * BASE_KA)
    assert data["faults"]["B"]["line_ground_ka"] is data["faults"]["A"]["transient_ka"] is None
    assert data["faults"]["B"]["line_line_ka"] == approx(ROOT_3 * BASE_KA)
    (note,) = [message["text"] for message in data["messages"] if message["code"] == "missing-fault-data"]
    assert all(cell in note for cell in ("Lines!K2", "Generators!H2", "Generators!I2"))


def test_faults_wait_for_a_machines_reactance():
    faults = data_of(system(EARTHED, line("L", "A", "B", 0.3), Generator("New", bus="B", p_mw=5)))["faults"]
    assert faults["A"]["three_phase_ka"] is faults["B"]["three_phase_ka"] is None


def test_an_unearthed_system_and_a_bus_with_no_source():
    data = data_of(system(replace(EARTHED, grounding="none"), line("Open", "A", "B", 1, in_service=False)))
    assert data["faults"]["A"]["line_ground_ka"] == 0 and data["faults"]["A"]["x0_pu"] is None
    assert set(data["faults"]["B"].values()) == {None}
    assert {"unearthed", "no-source"} <= dict(found(data["messages"], "note")).keys()


def test_an_infinite_bus_and_a_series_resonance_give_no_figure():
    capacitor = Reactor("C", from_bus="B", to_bus="C", x=-0.3, unit="ohm")
    data = data_of(
        system(GridInfeed("N", bus="A", fault_level_mva="infinite"), line("L", "A", "B", 0.1 + 0.2), capacitor)
    )
    assert [data["faults"][bus]["three_phase_ka"] for bus in "ABC"] == [None, approx(BASE_KA / 0.3), None]
    assert "unlimited-fault" in dict(found(data["messages"], "note"))


def test_an_island_in_parallel_resonance_costs_the_others_nothing():
    ring = [line("L", "B", "C", 0.5), Reactor("C", from_bus="B", to_bus="C", x=-0.5, unit="ohm"), Bus("B", base_kv=10)]
    faults = data_of(system(EARTHED, Generator("G2", bus="B", **PLATE), *ring))["faults"]
    assert faults["A"]["three_phase_ka"] == approx(5 * BASE_KA) and faults["C"]["three_phase_ka"] is None


def test_an_induction_motor_feeds_only_the_first_cycles():
    motor = Motor("M", bus="A", rating_mva=20, voltage_kv=10, starting_current_ratio=5)
    fault = data_of(system(replace(EARTHED, x_transient=25, x_synchronous=100), motor))["faults"]["A"]
    assert [fault[key] / BASE_KA for key in ("three_phase_ka", "transient_ka", "steady_ka")] == approx([6, 4, 1])


@pytest.mark.parametrize(("x13", "legs"), [(30, (0.1, 0, 0.2)), (34, (0.12, -0.02, 0.22))])
def test_zero_and_negative_star_legs(x13, legs):
    plate = {
        "voltage_1_kv": 10,
        "voltage_2_kv": 20,
        "voltage_3_kv": 5,
        "base_12_mva": 100,
        "base_13_mva": 100,
        "base_23_mva": 100,
    }
    unit = Transformer3W(
        "W", bus_1="A", bus_2="B", bus_3="C", x12=10, x13=x13, x23=20, unit="%", connection="YN/YN/D", **plate
    )
    fault = data_of(system(EARTHED, unit))["faults"]["B"]
    assert fault["x1_pu"] == approx(0.3)
    assert fault["x0_pu"] == approx(legs[1] + 1 / (1 / legs[2] + 1 / (legs[0] + 0.05)))


def test_a_zigzag_winding_is_earthed_by_itself():
    unit = Transformer(
        "T", from_bus="A", to_bus="B", rating_mva=100, from_kv=10, to_kv=5, x=10, x0=2, unit="%", connection="Yzn11"
    )
    assert data_of(system(EARTHED, unit))["faults"]["B"]["x0_pu"] == approx(0.02)


def test_a_single_phase_fault_has_no_root_three():
    fault = data_of(system(Generator("G", bus="A", **PLATE), phases=1))["faults"]["A"]
    assert (fault["three_phase_ka"], fault["three_phase_mva"], fault["line_ground_ka"]) == (
        approx(50),
        approx(500),
        None,
    )


def as_matrix(dense):
    rows, columns = np.nonzero(dense)
    return Matrix(len(dense), rows.tolist(), columns.tolist(), dense[rows, columns].tolist())


@pytest.mark.parametrize("factors", [DenseFactors, SparseFactors])
@pytest.mark.parametrize("seed", range(8))
def test_factors_agree_with_numpy(factors, seed):
    rng = np.random.default_rng(seed)
    pattern = rng.random((40, 40)) < (0.05, 0.3)[seed % 2]
    real = (pattern | pattern.T) * rng.normal(size=(40, 40)) + np.diag(rng.normal(size=40) + 3 * (seed > 3))
    if seed == 1:
        np.fill_diagonal(real, 0)  # forces pivots off the diagonal
    assert factors(as_matrix(real)).determinant_is_positive() == (np.linalg.det(real) > 0)
    dense = real * (1 + 2j)
    assert factors(as_matrix(dense)).inverse_diagonal() == approx(np.linalg.inv(dense).diagonal().tolist(), rel=1e-7)
    with pytest.raises(Singular):
        factors(as_matrix(np.array([[1.0, -1], [-1, 1]])))


@pytest.mark.parametrize("x0", [None, 5])
def test_a_motor_with_no_grounding_is_unearthed(x0):
    data = data_of(system(EARTHED, Motor("M", bus="A", x0=x0, **PLATE)))
    # Both machines carry the positive and negative sequences, and only the generator the zero sequence.
    assert data["faults"]["A"]["line_ground_ka"] == approx(3 * BASE_KA / (0.1 + 0.1 + 0.05))
    assert ("x0-unused" in {message["code"] for message in data["messages"]}) == bool(x0)
