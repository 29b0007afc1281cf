"""Short-circuit data from and to pandapower, held against its own results, the published ones and arithmetic."""

import importlib
import json
import math
import re
from copy import deepcopy
from dataclasses import replace
from functools import cache

import pandapower as pp
import pandapower.networks as networks
import pandas as pd
import pytest
from pandapower.shortcircuit import calc_sc
from pytest import approx

import puxl
from puxl.exchange.formats import imported
from puxl.model.messages import Findings
from tests.support.books import check, cli, found
from tests.support.networks import random_system

pytestmark = pytest.mark.filterwarnings("ignore:::pandapower")
KEYS = {"3ph": "three_phase_ka", "1ph": "line_ground_ka"}
UNIT = {
    "sn_mva": 40,
    "vn_hv_kv": 110,
    "vn_lv_kv": 20,
    "vk_percent": 12,
    "vkr_percent": 0.4,
    "pfe_kw": 0,
    "i0_percent": 0,
}
ZERO = {"vk0_percent": 10, "vkr0_percent": 0.5, "mag0_percent": 300, "mag0_rx": 0.1, "si0_hv_partial": 0.8}
GRID = {"s_sc_max_mva": 3000, "s_sc_min_mva": 2000}
GRID |= {f"{key}_{case}": value for key, value in (("rx", 0.1), ("x0x", 1.5), ("r0x0", 0.2)) for case in ("max", "min")}


empty_network = cache(pp.create_empty_network)  # which is many times slower than copying one


def substation(**transformer):
    net = deepcopy(empty_network())
    pp.create_buses(net, 2, [110, 20], name=["HV", "MV"])
    pp.create_ext_grid(net, 0, **GRID)
    pp.create_transformer_from_parameters(net, 0, 1, **UNIT | ZERO | {"vector_group": "Dyn"} | transformer)
    pp.create_load(net, 1, 10, 3)
    return net


def add_three_winding(net, low=None, **more):
    low = low or (1, pp.create_bus(net, 10, name="TV"))
    plate = (110, 20, 10, 40, 40, 15, 12, 6, 10, 0.3, 0.3, 0.3)
    pp.create_transformer3w_from_parameters(net, 0, *low, *plate, **{"pfe_kw": 0, "i0_percent": 0} | more)
    return low[1]


@pytest.fixture
def read(tmp_path):
    def system_of(net):
        pp.to_json(net, str(tmp_path / "net.json"))
        return imported(tmp_path / "net.json", Findings())

    return system_of


def assert_same_voltages(system, net):
    pp.runpp(net, numba=False, tolerance_mva=1e-10)
    ours = puxl.solve(system).voltages.loc[[bus.name for bus in system.of(puxl.Bus)][: len(net.bus)]]
    assert ours.v_pu.tolist() == approx(net.res_bus.vm_pu.tolist(), abs=1e-7, nan_ok=True)
    assert ours.angle_deg.tolist() == approx(net.res_bus.va_degree.tolist(), abs=1e-5, nan_ok=True)


def assert_same_currents(system, net, cases=("max",), faults=tuple(KEYS), rel=1e-6):
    duties = puxl.solve(system).to_dict()["iec60909"]
    for case in cases:
        for fault in faults:
            calc_sc(net, case=case, fault=fault)
            ours = [duties[name][case][KEYS[fault]] for name in net.bus.name]
            # pandapower gives each generator a leak to earth.
            assert ours == approx(
                net.res_bus_sc.ikss_ka.tolist(), rel=rel, abs=1e-9 + 0.02 * (fault == "1ph") * len(net.gen)
            )


@pytest.mark.parametrize("group", ["Dyn", "YNd", "YNyn", "Yyn", "YNy", "Yd", "ZNd", "ZNyn"])
def test_zero_sequence_and_neutrals(group, read):
    net = substation(vector_group=group, xn_ohm=2, rn_ohm=0.5, parallel=2)
    far = pp.create_bus(net, 20, name="End")
    zero = {"r0_ohm_per_km": 0.5, "x0_ohm_per_km": 1.1, "c0_nf_per_km": 0, "endtemp_degree": 160}
    pp.create_line_from_parameters(net, 1, far, 3, 0.2, 0.3, 0, 1, **zero)
    system = read(net)
    assert_same_currents(system, net, ["min"], ["1ph"])
    # pandapower leaves the correction factor off a magnetising impedance.
    assert_same_currents(system, net, faults=["1ph"], rel=1e-6 if "d" in group.lower() else 0.03)


def test_a_neutral_reactor_by_the_classical_method(read):
    faults = puxl.solve(read(substation(xn_ohm=20))).faults
    grid = 20**2 / 3000 * (0.1 + 1j) / abs(0.1 + 1j)
    own, zero = complex(0.04, math.sqrt(1.2**2 - 0.04**2)), complex(0.05, math.sqrt(1 - 0.05**2))
    assert faults.line_ground_ka["MV"] == approx(math.sqrt(3) * 20 / abs(2 * (grid + own) + zero + 60j))


def test_motors_and_static_generators_feed_faults(read):
    net = substation()
    pp.create_motor(net, 1, 5, 0.85, cos_phi_n=0.88, efficiency_n_percent=97, lrc_pu=6, rx=0.12, vn_kv=21)
    pp.create_sgen(net, 1, 3, sn_mva=4, k=1.2)
    pp.create_sgen(net, 1, 1, sn_mva=9, k=3, current_source=False)
    system = read(net)
    assert_same_voltages(system, net)
    assert_same_currents(system, net, ["max", "min"], ["3ph"])
    assert [row.fault_current_ratio for row in system.of(puxl.Inverter)] == [1.2, 0] and not system.import_warnings


@pytest.mark.parametrize(
    "plate",
    [{"generator_type": "async", "lrc_pu": 5}, {"generator_type": "async_doubly_fed", "max_ik_ka": 0.9, "kappa": 1.7}],
)
def test_induction_generators(plate, read):
    net = substation()
    pp.create_sgen(net, 1, 3, -1, sn_mva=4, rx=0.1, current_source=False, **plate)
    assert_same_voltages(read(net), net)
    assert_same_currents(read(net), net, faults=["3ph"])


def test_an_inverter_without_fault_data_blanks_nothing_and_every_run_says_so(tmp_path):
    net = substation()
    pp.create_sgen(net, 1, 0.01, name="Roof")
    pp.to_json(net, str(tmp_path / "net.json"))
    cli("import", tmp_path / "net.json", "-o", tmp_path / "net.xlsx")
    data = check(tmp_path / "net.xlsx")
    assert data["faults"]["HV"]["three_phase_mva"] == approx(3000)
    (warning,) = [message for message in data["messages"] if message["severity"] == "warning"]
    assert warning["code"] == "imported" and "Roof" in warning["text"]


@pytest.mark.parametrize("more", [{"oltc": True}, {"pt_percent": 0}, {"pt_percent": 5}])
def test_power_station_units(more, read):
    net = substation(vector_group="YNd", xn_ohm=22, power_station_unit=True, vn_hv_kv=115, **more)
    plate = {"sn_mva": 35, "vn_kv": 20, "xdss_pu": 0.15, "rdss_ohm": 0.02, "cos_phi": 0.85, "pg_percent": 5}
    pp.create_gen(net, 1, 20, power_station_trafo=0, **plate)
    assert_same_currents(read(net), net)


def test_a_unit_transformer_without_its_generator_is_warned_of(read):
    assert "power_station_unit" in read(substation(power_station_unit=True)).import_warnings


def report_network():
    """IEC TR 60909-4's test network, as pandapower holds it."""
    net = pp.create_empty_network(sn_mva=20)
    kv = {"1": 380, "2": 110, "3": 110, "4": 110, "5": 110, "6": 10, "7": 10, "8": 30}
    kv |= {"G1": 20, "G2": 10, "T3": 30, "T5": 10, "T6": 10}
    at = dict(zip(kv, pp.create_buses(net, len(kv), list(kv.values()), name=list(kv)), strict=True))
    for bus, ka, x0x, r0x0 in (("1", 38, 3, 0.15), ("5", 16, 3.3, 0.2)):
        pp.create_ext_grid(
            net, at[bus], s_sc_max_mva=math.sqrt(3) * kv[bus] * ka, rx_max=0.1, x0x_max=x0x, r0x0_max=r0x0
        )
    for high, low, mva, rated_kv, uk, x, r, pf, p_g, more in (
        ("4", "G1", 150, (115, 21), 16, 0.14, 0.002, 0.85, 0, {"vector_group": "YNd", "xn_ohm": 22, "oltc": True}),
        ("3", "G2", 100, (120, 10.5), 12, 0.16, 0.005, 0.9, 7.5, {"vector_group": "Yd", "oltc": False}),
    ):
        more |= {"vk0_percent": 0.95 * uk, "vkr0_percent": 0.5, "power_station_unit": True}
        unit = pp.create_transformer_from_parameters(net, at[high], at[low], mva, *rated_kv, 0.5, uk, 0, 0, **more)
        plate = {"sn_mva": mva, "vn_kv": rated_kv[1], "xdss_pu": x, "rdss_ohm": r, "cos_phi": pf, "pg_percent": p_g}
        pp.create_gen(net, at[low], 0, power_station_trafo=unit, **plate)
    pp.create_gen(net, at["6"], 0, sn_mva=10, vn_kv=10.5, xdss_pu=0.1, rdss_ohm=0.018, cos_phi=0.8)
    large = (400, 120, 30, 350, 350, 50, 21, 7, 10, 0.26, 0.16, 0.16, 0, 0)
    small = (115, 10.5, 10.5, *[31.5] * 3, *[12] * 3, *[0.5] * 3, 0, 0)
    zero = {"vk0_hv_percent": 44.1, "vkr0_hv_percent": 0.26}
    zero |= {f"{key}_{side}_percent": v for key, v in (("vk0", 6.299627), ("vkr0", 0.037143)) for side in ("mv", "lv")}
    for buses, plate, more in (
        (("1", "2", "T3"), large, zero | {"vector_group": "YNyd"}),
        (("1", "2", "8"), large, zero | {"vector_group": "Yynd"}),
        (("5", "6", "T5"), small, {"vector_group": "Yyd"}),
        (("5", "6", "T6"), small, {"vector_group": "Yyd"}),
    ):
        pp.create_transformer3w_from_parameters(net, *[at[bus] for bus in buses], *plate, **more)
    for mw, pf, efficiency, ratio in ((5, 0.88, 97.5, 5), (2, 0.89, 96.8, 5.2), (2, 0.89, 96.8, 5.2)):
        pp.create_motor(
            net, at["7"], mw, pf, cos_phi_n=pf, efficiency_n_percent=efficiency, vn_kv=10, rx=0.1, lrc_pu=ratio
        )
    for ends, km, r, x, r0, x0, circuits in (
        ("23", 20, 0.12, 0.39, 0.32, 1.26, 1),
        ("34", 10, 0.12, 0.39, 0.32, 1.26, 1),
        ("25", 5, 0.12, 0.39, 0.52, 1.86, 2),
        ("53", 10, 0.096, 0.388, 0.22, 1.1, 1),
        ("54", 15, 0.12, 0.386, 0.22, 1.1, 1),
        ("67", 1, 0.082, 0.086, 0.082, 0.086, 1),
    ):
        more = {"r0_ohm_per_km": r0, "x0_ohm_per_km": x0, "c0_nf_per_km": 0, "parallel": circuits}
        pp.create_line_from_parameters(net, at[ends[0]], at[ends[1]], km, r, x, 0, 1, **more)
    return net


def test_the_reports_network_gives_the_published_currents_in_and_out(read):
    published = {
        "three_phase_ka": [40.6447, 31.7831, 19.6730, 16.2277, 33.1894, 37.5629, 25.5895, 13.5778],
        "peak_ka": [100.5677, 80.6079, 45.8111, 36.8427, 83.4033, 98.1434, 51.6899, 36.9227],
        "line_ground_ka": [24.6526, 15.9722, 10.4106, 9.0498, 17.0452],
    }
    results = puxl.solve(read(report_network()))
    duties = results.to_dict()["iec60909"]
    for key, currents in published.items():
        assert [duties[str(n + 1)]["max"][key] for n in range(len(currents))] == approx(currents, rel=2e-4)
    net = results.to_pandapower()
    for fault, key in KEYS.items():
        calc_sc(net, fault=fault)
        theirs = dict(zip(net.bus.name, net.res_bus_sc.ikss_ka, strict=True))
        assert [theirs[str(n + 1)] for n in range(len(published[key]))] == approx(published[key], rel=4e-4)


def test_a_three_winding_units_shift_is_kept_beside_a_two_winding_ones(read):
    net = substation(shift_degree=150)
    add_three_winding(net, shift_mv_degree=150, shift_lv_degree=330)
    system = read(net)
    assert_same_currents(system, net, faults=["3ph"])
    pp.runpp(net, numba=False)
    assert puxl.solve(system).voltages.v_pu[net.bus.name].tolist() == approx(net.res_bus.vm_pu.tolist())


@pytest.mark.parametrize("side", ["hv", "mv", "lv"])
@pytest.mark.parametrize("at_star", [False, True])
def test_a_three_winding_units_taps_and_magnetising(side, at_star, read):
    net = substation()
    taps = {"tap_side": side, "tap_pos": 3, "tap_neutral": 0, "tap_step_percent": 1.5, "tap_step_degree": 0}
    low = add_three_winding(net, pfe_kw=35, i0_percent=0.9, tap_at_star_point=at_star, tap_changer_type="Ratio", **taps)
    pp.create_load(net, low, 6, 2)
    assert_same_voltages(read(net), net)


def test_a_tap_on_a_winding_that_the_unit_lacks_is_no_tap(read):
    net = substation(tap_side="mv", tap_pos=3, tap_neutral=0, tap_step_percent=1.5, tap_changer_type="Ratio")
    assert_same_voltages(read(net), net)


@pytest.mark.parametrize("how", ["switch", "bus"])
def test_an_open_tertiary_leaves_the_other_windings_live(how, read):
    net = substation(in_service=False)
    low = add_three_winding(net)
    if how == "switch":
        pp.create_switch(net, low, 0, "t3", closed=False)
    else:
        net.bus.loc[low, "in_service"] = False
    assert_same_voltages(read(net), net)
    assert net.res_bus.vm_pu[1] > 0.9


def test_each_island_keeps_its_own_slack_and_voltage(read):
    net = substation()
    first, second = pp.create_buses(net, 2, 20), pp.create_buses(net, 2, 20)
    pp.create_ext_grid(net, first[0], vm_pu=1.03)
    pp.create_gen(net, second[0], 9, 0.98, slack=True)
    for near, far in (first, second):
        pp.create_line_from_parameters(net, near, far, 2, 0.2, 0.1, 0, 1)
        pp.create_load(net, far, 2)
    system = read(net)
    assert_same_voltages(system, net)
    assert not found(puxl.solve(system).messages, "warning")


def test_loads_of_several_parts_and_dc_lines(read):
    net = substation()
    shares = {"const_z_p_percent": 30, "const_z_q_percent": 10, "const_i_p_percent": 50, "const_i_q_percent": 70}
    for key, share in shares.items():
        net.load[key] = share
    near, far = pp.create_buses(net, 2, 20)
    for end in (near, far):
        pp.create_line_from_parameters(net, 1, end, 2, 0.2, 0.3, 0, 1)
    pp.create_dcline(net, near, far, 3, 2, 0.1, 0.99, 0.98)
    assert_same_voltages(read(net), net)


@pytest.mark.parametrize(
    "make", [networks.example_multivoltage, networks.create_cigre_network_mv, networks.mv_oberrhein]
)
def test_bundled_networks_with_open_switches_and_islands(make, read):
    net = make()
    assert_same_voltages(read(net), net)


def feeder(**options):
    """It has something for each option of runpp to act on."""
    net = substation(pfe_kw=300, i0_percent=4, shift_degree=30)
    low = add_three_winding(net, (pp.create_bus(net, 20), pp.create_bus(net, 10)), pfe_kw=200, i0_percent=3)
    pp.create_load(net, low, 6, 2, const_z_p_percent=60, const_i_q_percent=40)
    near, far = pp.create_buses(net, 2, 20)
    for end in (near, far):
        pp.create_line_from_parameters(net, 1, end, 2, 0.2, 0.3, 200, 1)
    pp.create_sgen(net, near, 5, 4, sn_mva=7, k=1, scaling=0.9, min_q_mvar=-1, max_q_mvar=1, max_p_mw=3)
    pp.create_gen(net, far, 1, min_p_mw=2, slack_weight=1)
    pp.create_switch(net, near, pp.create_bus(net, 20), "b", z_ohm=0.5)
    pp.create_load(net, net.bus.index[-1], 2, 1)
    pp.create_switch(net, far, pp.create_line_from_parameters(net, near, far, 9, 0.2, 0.3, 300, 1), "l", closed=False)
    net.line["temperature_degree_celsius"], net.line["alpha"] = 70, 0.004
    pp.set_user_pf_options(net, **options)
    return net


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"voltage_depend_loads": False},
        {"enforce_q_lims": True},
        {"enforce_p_lims": True},
        {"trafo_model": "pi"},
        {"trafo3w_losses": "lv"},
        {"trafo3w_losses": "star"},
        {"algorithm": "nr", "max_iteration": 30, "distributed_slack": False, "switch_rx_ratio": 2},
    ],
    ids=str,
)
def test_options_that_are_followed(options, read):
    net = feeder(**options)
    system = read(net)
    assert_same_voltages(system, net)
    assert not system.import_warnings


@pytest.mark.parametrize(
    ("option", "value"),
    [
        ("consider_line_temperature", True),
        ("distributed_slack", True),
        ("neglect_open_switch_branches", True),
        ("switch_rx_ratio", 0.1),
        ("calculate_voltage_angles", False),
    ],
)
def test_an_option_is_warned_of_only_where_it_changes_pandapowers_answer(option, value, read):
    plain, changed, unaffected = feeder(), feeder(**{option: value}), substation()
    pp.runpp(plain, numba=False)
    pp.runpp(changed, numba=False)
    assert (plain.res_bus - changed.res_bus)[["vm_pu", "va_degree"]].abs().max().max() > 1e-5
    assert f"{option}={value}" in read(changed).import_warnings
    pp.set_user_pf_options(unaffected, **{option: value})
    assert not read(unaffected).import_warnings


def test_what_is_unknown_is_warned_of_unless_it_is_empty_or_out_of_service(read):
    net = substation()
    net.load["droop"], net.load["blank"] = 4.0, math.nan
    net["flywheel"] = pd.DataFrame({"bus": [1], "p_mw": [2.0]})
    net["spare"] = pd.DataFrame({"bus": [1], "in_service": [False]})
    pp.create_svc(net, 1, 1, -10, 1, 145)
    pp.set_user_pf_options(net, new_option=3)
    said = read(net).import_warnings
    assert all(word in said for word in ("load.droop", "flywheel", "svc", "new_option=3"))
    assert "blank" not in said and "spare" not in said


def test_every_column_of_pandapowers_schemas_is_known(read):
    net = networks.example_multivoltage()
    pp.create_motor(net, 1, 1, 0.9)
    pp.create_storage(net, 1, 1, 1)
    pp.create_ward(net, 1, 1, 1, 0, 0)
    pp.create_dcline(net, 1, 2, 1, 0, 0, 1, 1)
    pp.create_asymmetric_load(net, 1)
    pp.create_asymmetric_sgen(net, 1)
    tables = [name for name, table in net.items() if isinstance(table, pd.DataFrame) and len(table)]
    tables = [name for name in tables if not name.startswith(("res_", "_"))]
    for name in tables:
        schema = getattr(importlib.import_module(f"pandapower.network_schema.{name}"), f"{name}_schema")
        # Its schema for trafo3w has x in place of each side.
        for column in {re.sub("_x$", "_hv_percent", column) for column in schema.columns} - set(net[name].columns):
            net[name][column] = 0.0
    assert len(tables) == 18 and "columns" not in read(net).import_warnings


@pytest.mark.parametrize("tap", [{"tap_pos": -4}, {"tap_neutral": 4}, {"tap_pos": 0, "tap_neutral": 4}])
def test_a_tap_needs_its_position_and_its_neutral(tap, read):
    net = substation(tap_side="hv", tap_step_percent=1.5, tap_changer_type="Ratio")
    for column, position in tap.items():
        net.trafo[column] = position
    assert_same_voltages(read(net), net)


@pytest.mark.parametrize(
    ("table", "columns", "words"),
    [
        ("trafo", {"tap2_pos": 0, "tap2_neutral": 3}, "second tap"),
        ("trafo", {"df": 0.8}, "derating"),
        ("trafo3w", {"tap_at_star_point": True, "tap_pos": 2, "tap_neutral": 0}, "star point"),
        ("sgen", {"reactive_capability_curve": True}, "Capability curves"),
        ("sgen", {"current_angle_degree": -60}, "current_angle_degree"),
        ("sgen", {"bus": 3}, "mean voltage dependence"),
    ],
)
def test_a_known_column_that_is_left_out_is_warned_of_while_in_service(table, columns, words, read):
    net = feeder(enforce_q_lims=True)
    net[table] = net[table].assign(**columns)
    assert words in read(net).import_warnings
    net[table]["in_service"] = False
    assert not read(net).import_warnings


def test_the_file_of_pandapower_2_0(read, tmp_path):
    system, path = read(substation()), tmp_path / "net.json"
    whole = json.loads(path.read_text())
    path.write_text(json.dumps(whole | {"_object": json.dumps(whole["_object"])}))
    assert imported(path, Findings()) == system


def test_mag0_percent_was_a_ratio_before_3_4(read):
    old = substation(vector_group="Yyn", mag0_percent=3)
    old.version = "2.14.11"
    assert read(old).components == read(substation(vector_group="Yyn", mag0_percent=300)).components


def with_fault_data(seed):
    """Within what pandapower can take: X2 is X'', no tap is in a neutral's way, and the units share no bus."""
    system, rows = random_system(seed, shifts=False, three_winding=seed % 2), []
    for row in system.components:
        if isinstance(row, puxl.Generator | puxl.Motor):
            row = replace(row, x2=None, rated_pf=0.85)
        elif isinstance(row, puxl.Transformer):
            row = replace(
                row, tap_side="to" if seed % 3 else None, **{"xn_from": None} if row.connection == "YN/YN" else {}
            )
        elif isinstance(row, puxl.Transformer3W):
            row = replace(row, xn_1=5, rn_2=2, tap_percent=2, tap_side="2")
        rows.append(row)
    rows += [
        puxl.Motor(
            "Pump",
            bus="B7",
            voltage_kv=33,
            output_kw=3000,
            efficiency=0.96,
            pf=0.9,
            starting_current_ratio=6,
            grounding="none",
        ),
        puxl.EarthingTransformer("Zigzag", bus="B8", x0=30, r0=2, rn=10, unit="ohm"),
    ]
    return replace(system, components=rows, fault_method="IEC 60909", frequency_hz=50)


@pytest.mark.parametrize("seed", range(4))
def test_pandapower_gets_our_currents_from_our_export_and_we_from_it(seed, read):
    system = with_fault_data(seed)
    net = puxl.solve(system).to_pandapower()
    assert_same_currents(system, net, faults=["3ph"])
    assert_same_currents(system, net, faults=["1ph"], rel=2e-3)
    before, after = (puxl.solve(each).to_dict()["iec60909"] for each in (system, read(net)))
    for key in KEYS.values():
        assert [after[bus]["max"][key] for bus in before] == approx([before[bus]["max"][key] for bus in before])


def test_a_setting_that_the_study_does_not_use_does_not_stop_the_export():
    net = puxl.solve(replace(random_system(0), lv_tolerance_percent=8)).to_pandapower()
    assert len(net.bus) == 9


def test_minimum_levels_and_inverters_go_out():
    rows = [
        puxl.GridInfeed("Grid", bus="A", voltage_kv=11, fault_level_mva=250, min_fault_level_mva=150, x_over_r=8),
        puxl.Line(
            "Cable",
            from_bus="A",
            to_bus="B",
            r=0.2,
            x=0.1,
            unit="ohm/km",
            length_km=3,
            circuits=2,
            end_temperature_c=250,
        ),
        puxl.Inverter("PV", bus="B", rating_mva=5, voltage_kv=10.5, fault_current_ratio=1.2, p_mw=4),
    ]
    system = puxl.System(rows, base_kv=12, base_bus="A", source_bus="A", fault_method="IEC 60909", frequency_hz=50)
    net = puxl.solve(system).to_pandapower()
    assert net.ext_grid.loc[0, ["s_sc_max_mva", "s_sc_min_mva"]].tolist() == [250, 150]
    assert net.line.loc[0, ["length_km", "parallel", "r_ohm_per_km", "endtemp_degree"]].tolist() == approx(
        [3, 2, 0.2, 250]
    )
    assert_same_currents(system, net, ["max", "min"], ["3ph"], rel=1e-3)
