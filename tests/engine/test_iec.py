"""IEC 60909 against the figures of its technical report TR 60909-4, against pandapower, and by arithmetic."""

import math
import random
import warnings
from dataclasses import replace

import pytest
from pytest import approx

from puxl import Bus, Generator, GridInfeed, Inverter, Line, Motor, System, Transformer, Transformer3W
from tests.support.books import data_of, found, messages_of

ROOT_2, ROOT_3 = math.sqrt(2), math.sqrt(3)


def system(rows, nominal_kv, **settings):
    bus, kv = next(iter(nominal_kv.items()))
    settings = {
        "base_mva": 100,
        "base_bus": bus,
        "base_kv": kv,
        "frequency_hz": 50,
        "fault_method": "IEC 60909",
    } | settings
    return System([*rows, *[Bus(name, nominal_kv=value) for name, value in nominal_kv.items()]], **settings)


def maximum(data, key, buses):
    return [data["iec60909"][bus]["max"][key] for bus in buses]


def line(name, ends, r, x, km, r0=None, x0=None, **more):
    first, second = ends.split("-")
    return Line(name, from_bus=first, to_bus=second, r=r, x=x, r0=r0, x0=x0, unit="ohm/km", length_km=km, **more)


def transformer(name, ends, mva, kv, z, r, **more):
    first, second = ends.split("-")
    return Transformer(
        name, from_bus=first, to_bus=second, rating_mva=mva, from_kv=kv[0], to_kv=kv[1], z=z, r=r, unit="%", **more
    )


def generator(name, bus, mva, kv, x, ohms, pf, **more):
    plate = {"rating_mva": mva, "voltage_kv": kv, "x_subtransient": x, "r": f"{ohms} ohm", "rated_pf": pf}
    return Generator(name, bus=bus, unit="%", grounding="none", **plate, **more)


def motor(name, bus, kv, kw, efficiency, pf, ratio, pairs, **more):
    plate = {"output_kw": kw, "efficiency": efficiency, "rated_pf": pf, "starting_current_ratio": ratio}
    return Motor(name, bus=bus, voltage_kv=kv, pole_pairs=pairs, grounding="none", **plate, **more)


def network_transformer(name, tertiary, connection, pair):
    """Of the report's two 400/120/30 kV units. `pair` is the one whose zero sequence was measured."""
    tests = {
        "z12": 21,
        "z13": 10,
        "z23": 7,
        "r12": 0.26,
        "r13": 0.16,
        "r23": 0.16,
        f"x0_{pair}": 6.299517,
        f"r0_{pair}": 0.037143,
    }
    plate = {
        "voltage_1_kv": 400,
        "voltage_2_kv": 120,
        "voltage_3_kv": 30,
        "base_12_mva": 350,
        "base_13_mva": 50,
        "base_23_mva": 50,
    }
    return Transformer3W(name, bus_1="1", bus_2="2", bus_3=tertiary, unit="%", connection=connection, **plate, **tests)


UNITS = [
    generator("G1", "G1", 150, 21, 14, 0.002, 0.85, unit_transformer="T1"),
    generator("G2", "G2", 100, 10.5, 16, 0.005, 0.9, unit_transformer="T2", voltage_range_percent=7.5),
    transformer("T1", "4-G1", 150, (115, 21), 16, 0.5, x0=15.192577, connection="YN/D", xn_from=22, on_load_taps=True),
    transformer("T2", "3-G2", 100, (120, 10.5), 12, 0.5, connection="Y/D"),
    line("L2", "3-4", 0.12, 0.39, 10, 0.32, 1.26),
]
UNITS_KV = {"3": 110, "4": 110, "G1": 21, "G2": 10.5}


def test_the_reports_test_network():
    rows = [
        *UNITS,
        GridInfeed("Q1", bus="1", voltage_kv=380, fault_current_ka=38, x_over_r=10, x0_over_x1=3, r0_over_x0=0.15),
        GridInfeed("Q2", bus="5", voltage_kv=110, fault_current_ka=16, x_over_r=10, x0_over_x1=3.3, r0_over_x0=0.2),
        generator("G3", "6", 10, 10.5, 10, 0.018, 0.8),
        network_transformer("T3", "H", "YN/Y/D", "13"),
        network_transformer("T4", "8", "Y/YN/D", "23"),
        transformer("T5", "5-6", 31.5, (115, 10.5), 12, 0.5, connection="Y/D", quantity=2),
        line("L1", "2-3", 0.12, 0.39, 20, 0.32, 1.26),
        line("L3", "2-5", 0.12, 0.39, 5, 0.52, 1.86, circuits=2),
        line("L4", "5-3", 0.096, 0.388, 10, 0.22, 1.1),
        line("L5", "5-4", 0.12, 0.386, 15, 0.22, 1.1),
        line("L6", "6-7", 0.082, 0.086, 1, 0.082, 0.086),
        motor("M1", "7", 10, 5000, 0.975, 0.88, 5, 1),
        motor("M2", "7", 10, 2000, 0.968, 0.89, 5.2, 2, quantity=2),
    ]
    data = data_of(system(rows, UNITS_KV | {"1": 380, "2": 110, "5": 110, "6": 10, "7": 10, "8": 30, "H": 30}))
    published = {
        "three_phase_ka": [40.6447, 31.7831, 19.673, 16.2277, 33.1894, 37.5629, 25.5895, 13.5778],
        "peak_ka": [100.5677, 80.6079, 45.8111, 36.8427, 83.4033, 98.1434, 51.6899, 36.9227],
        "breaking_ka": [40.645, 31.57, 19.388, 16.017, 32.795, 34.028, 23.212, 13.578],
        "line_ground_ka": [24.6526, 15.9722, 10.4106, 9.0498, 17.0452],
    }
    for key, currents in published.items():
        assert maximum(data, key, "12345678"[: len(currents)]) == approx(currents, rel=2e-4), key
    factors = {name: data["elements"][name]["iec_factor"] for name in ("G1", "T2", "G3", "T5")}
    assert factors == approx({"G1": 0.995975, "T2": 0.876832, "G3": 0.98832, "T5": 0.97487}, rel=1e-5)
    assert data["elements"]["T3"]["iec_factor"] == approx([0.928072, 0.985856, 1.00289], rel=1e-5)
    assert maximum(data, "three_phase_ka", ["G1", "G2"]) == approx([52.4438, 80.572], rel=2e-4)
    assert maximum(data, "peak_ka", ["G1", "G2"]) == approx([136.2801, 210.3159], rel=2e-4)
    assert maximum(data, "breaking_ka", ["G1", "G2"]) == approx([42.3867, 68.4172], rel=2e-4)


def test_machines_with_paths_of_their_own_add_their_breaking_currents():
    data = data_of(system(UNITS, UNITS_KV))
    assert maximum(data, "three_phase_ka", UNITS_KV) == approx([4.2821, 4.428, 39.109, 57.8129], rel=1e-4)
    assert maximum(data, "breaking_ka", UNITS_KV) == approx([3.6605, 3.7571, 28.3801, 45.3742], rel=1e-4)


def test_the_reports_wind_farm():
    cables = {"3-4": 1.1, "4-5": 0.55, "3-6": 0.79, "6-7": 0.17, "7-8": 0.4, "7-9": 0.55, "3-10": 0.95}
    cables |= {"10-11": 0.24, "11-12": 0.29, "11-14": 0.15, "12-13": 0.495}
    rows = [
        GridInfeed("Q", bus="1", voltage_kv=110, fault_current_ka=10.5, x_over_r=10),
        transformer("T", "1-2", 31.5, (110, 20), 12, 0.6),
        line("Export", "2-3", 0.0681, 0.102, 13.1, circuits=2),
        *[line(f"L{ends}", ends, 0.211, 0.122, km) for ends, km in cables.items()],
        *[
            Inverter(f"W{n}", bus=str(n), rating_mva=2.5, fault_current_ratio=1.3)
            for n in (3, 4, 5, 6, 8, 9, 10, 12, 13, 14)
        ],
    ]
    published = [10.671, 8.387, 6.161, 5.728, 5.522, 5.852, 5.787, 5.633, 5.577, 5.797, 5.708, 5.6, 5.419, 5.651]
    assert maximum(data_of(system(rows, {"1": 110})), "three_phase_ka", map(str, range(1, 15))) == approx(
        published, rel=3e-4
    )


def test_the_reports_motors_at_6_kv():
    rows = [
        GridInfeed("Q", bus="Q", voltage_kv=33, fault_current_ka=13.12, x_over_r=10),
        *[line(f"L{n}", f"Q-A{n}", 0.1, 0.1, 4.85) for n in (1, 2)],
        *[transformer(f"T{n}", f"A{n}-F", 15, (33, 6.3), 15, 0.6) for n in (1, 2)],
        motor("M1", "F", 6, 5000, 0.97, 0.86, 4, 2),
        motor("M2", "F", 6, 1000, 0.94, 0.83, 5.5, 1, quantity=3),
    ]
    at = data_of(system(rows, {"Q": 33, "F": 6}))["iec60909"]["F"]["max"]
    assert [at["three_phase_ka"], at["peak_ka"], at["breaking_ka"]] == approx([19.52, 48.82, 17.04], rel=5e-3)


def random_pair(seed, size, with_machines):
    """One meshed network, built apart for puxl and for pandapower. Sources do not share a bus."""
    import pandapower as pp

    rng, net = random.Random(seed), pp.create_empty_network(f_hz=50, sn_mva=10)
    kv = {f"B{n}": (110, 20, 0.4)[3 * n // size] for n in range(size)}
    at, buses = {bus: pp.create_bus(net, value) for bus, value in kv.items()}, list(kv)
    ratios = {"rx_max": 0.125, "rx_min": 0.125, "x0x_max": 2, "x0x_min": 2, "r0x0_max": 0.2, "r0x0_min": 0.2}
    pp.create_ext_grid(net, 0, s_sc_max_mva=3000, s_sc_min_mva=1800, **ratios)
    rows = [
        GridInfeed(
            "Q",
            bus="B0",
            voltage_kv=110,
            fault_level_mva=3000,
            min_fault_level_mva=1800,
            x_over_r=8,
            x0_over_x1=2,
            r0_over_x0=0.2,
        )
    ]
    pairs = [(buses[rng.randrange(max(n - 3, 0), n)], buses[n]) for n in range(1, size)]
    pairs += [(buses[n], buses[n + rng.randrange(1, 4)]) for n in rng.sample(range(size - 3), size // 3)]
    for number, (first, second) in enumerate(pairs):
        if kv[first] == kv[second]:
            km = rng.uniform(0.5, 4) * kv[first] / 20
            rows.append(line(f"L{number}", f"{first}-{second}", 0.15, 0.3, km, 0.5, 1.1, end_temperature_c=80))
            zero = {"r0_ohm_per_km": 0.5, "x0_ohm_per_km": 1.1, "c0_nf_per_km": 0, "endtemp_degree": 80}
            pp.create_line_from_parameters(net, at[first], at[second], km, 0.15, 0.3, 0, 1, **zero)
        else:
            mva, rated, z = 2 * kv[second], (kv[first], kv[second] * rng.choice([1, 1.05])), rng.uniform(5, 13)
            rows.append(transformer(f"T{number}", f"{first}-{second}", mva, rated, z, 0.6, connection="Dyn5"))
            zero = {"vk0_percent": z, "vkr0_percent": 0.6, "mag0_percent": 1e9, "mag0_rx": 0, "si0_hv_partial": 0.5}
            pp.create_transformer_from_parameters(
                net, at[first], at[second], mva, *rated, 0.6, z, 0, 0, vector_group="Dyn", **zero
            )
    if with_machines:
        first, second = rng.sample([bus for bus in buses if kv[bus] == 20], 2)
        rows += [generator("G", first, 25, 21, 14, 0.05, 0.85), motor("M", second, 20, 3000, 0.96, 0.88, 5.5, 1)]
        pp.create_gen(net, at[first], 0, sn_mva=25, vn_kv=21, xdss_pu=0.14, rdss_ohm=0.05, cos_phi=0.85)
        pp.create_motor(net, at[second], 3, 0.88, cos_phi_n=0.88, efficiency_n_percent=96, lrc_pu=5.5, vn_kv=20, rx=0.1)
    return system(rows, kv), net


@pytest.mark.parametrize(("seed", "size"), [(0, 12), (1, 12), (2, 15), (3, 21), (4, 150)])
def test_random_networks_agree_with_pandapower(seed, size):
    from pandapower.shortcircuit import calc_sc

    # pandapower keeps KG in the minimum and has no generator earthing, so machines are compared where it follows.
    comparisons = {
        True: [("max", "3ph", "three_phase_ka"), ("max", "2ph", "line_line_ka")],
        False: [("max", "1ph", "line_ground_ka"), ("min", "3ph", "three_phase_ka"), ("min", "1ph", "line_ground_ka")],
    }
    for with_machines, kinds in comparisons.items():
        ours, net = random_pair(seed, size, with_machines)
        data = data_of(ours)["iec60909"]
        for case, fault, key in kinds:
            with warnings.catch_warnings(action="ignore"):
                calc_sc(
                    net,
                    case=case,
                    fault=fault,
                    ip=fault == "3ph",
                    ith=fault == "3ph",
                    kappa_method="C",
                    lv_tol_percent=10,
                )
            columns = {key: "ikss_ka"} | ({"peak_ka": "ip_ka", "thermal_ka": "ith_ka"} if fault == "3ph" else {})
            for name, column in columns.items():
                figures = [data[f"B{n}"][case][name] for n in range(size)]
                assert figures == approx(list(net.res_bus_sc[column]), rel=1e-6), (case, name)


def test_a_lone_generator_by_hand():
    machine = generator("G", "A", 40, 10.5, 15, 0.02, 0.8, voltage_range_percent=5)
    at = data_of(system([machine], {"A": 10}, breaking_time_s=0.075, fault_duration_s=0.5))["iec60909"]["A"]
    x, k = 0.15 * 10.5**2 / 40, 10 / (10.5 * 1.05) * 1.1 / (1 + 0.15 * 0.6)
    ka = 1.1 * 10 / ROOT_3 / (k * math.hypot(0.02, x))
    kappa, times_rated = 1.02 + 0.98 * math.exp(-3 * 0.07), ka / (40 / ROOT_3 / 10.5)
    mu = (0.71 + 0.51 * math.exp(-0.3 * times_rated) + 0.62 + 0.72 * math.exp(-0.32 * times_rated)) / 2
    y = 2 * 50 * 0.5 * math.log(kappa - 1)
    assert at["max"] == approx(
        {
            "three_phase_ka": ka,
            "line_line_ka": ka * ROOT_3 / 2,
            "line_ground_ka": 0,
            "double_line_ground_ka": 0,
            "peak_ka": ROOT_2 * kappa * ka,
            "breaking_ka": mu * ka,
            "dc_ka": ROOT_2 * ka * math.exp(-2 * math.pi * 50 * 0.075 * 0.02 / x),
            "thermal_ka": ka * math.sqrt(1 + (math.exp(2 * y) - 1) / y),
        }
    )
    assert at["min"]["three_phase_ka"] == approx(10 / ROOT_3 / math.hypot(0.02, x))


def test_taps_are_left_out_and_a_hot_resistance_is_brought_to_20_degrees():
    supply = GridInfeed("Q", bus="A", voltage_kv=20, fault_level_mva=300, min_fault_level_mva=200, x_over_r=5)
    plain = [
        supply,
        transformer("T", "A-B", 1, (20, 0.4), 6, 1),
        line("L", "B-C", 0.2, 0.08, 0.1, end_temperature_c=160),
    ]
    other = [
        supply,
        replace(plain[1], tap_percent=5, tap_side="LV"),
        replace(plain[2], r=0.2 * 1.28, r_temperature_c=90),
    ]
    first, second = (data_of(system(rows, {"A": 20}))["iec60909"]["C"] for rows in (plain, other))
    assert second["max"] == approx(first["max"]) and second["min"] == approx(first["min"])


def test_missing_data_is_blank_and_named_once():
    rows = [
        GridInfeed("Q", bus="A", fault_level_mva=300),
        line("L", "A-B", 0.2, 0.1, 1),
        replace(generator("G", "C", 5, 11, 15, 0.1, 0.8), rated_pf=None),
    ]
    source = system(rows, {"A": 11, "B": 11}, frequency_hz=None)
    data = data_of(replace(source, components=[*source.components, Bus("C", base_kv=11)]))
    at = data["iec60909"]
    assert at["A"]["max"]["three_phase_ka"] == approx(300 / 11 / ROOT_3) and at["A"]["max"]["peak_ka"]
    assert at["A"]["max"]["dc_ka"] is at["A"]["min"]["three_phase_ka"] is at["C"]["max"]["three_phase_ka"] is None
    (note,) = [message["text"] for message in data["messages"] if message["code"] == "missing-duty-data"]
    assert all(word in note for word in ("Rated PF of G", "Min fault level", "End temperature", "Frequency"))


def test_the_cells_that_earth_faults_wait_for_are_listed_once():
    grid = GridInfeed("U", bus="A", voltage_kv=11, fault_level_mva=250, x_over_r=10)
    notes = {message["code"]: message["text"] for message in data_of(system([grid], {"A": 11}))["messages"]}
    assert "Earth fault (kA) of U" in notes["missing-fault-data"]
    assert "Earth fault (kA) of U" not in notes["missing-duty-data"]
    assert "For earth faults" in notes["missing-duty-data"] and "Min fault level" in notes["missing-duty-data"]


def test_a_transformer_that_a_generator_shares_with_a_grid_makes_no_unit():
    rows = [
        GridInfeed("U", bus="A", voltage_kv=11, fault_level_mva=250, x_over_r=10),
        generator("G", "A", 5, 11, 15, 0.1, 0.8, unit_transformer="T"),
        transformer("T", "A-B", 1, (11, 0.4), 6, 1),
    ]
    data = data_of(system(rows, {"A": 11, "B": 0.4}))
    assert "not-a-unit" in dict(found(data["messages"], "warning"))
    assert data["elements"]["G"]["iec_factor"] == approx(1.1 / (1 + 0.15 * 0.6))


def test_a_units_auxiliaries_are_flagged_and_never_pass():
    rows = [
        *UNITS,
        transformer("Aux", "G1-Board", 15, (21, 6.3), 10, 0.5, connection="D/Y"),
        Bus("Board", short_circuit_rating_ka=50),
    ]
    data = data_of(system(rows, UNITS_KV))
    assert "unit-auxiliaries" in dict(found(data["messages"], "warning"))
    assert data["duties"]["Board"]["verdict"] == "not confirmed" and data["duties"]["Board"]["percent"] < 50


@pytest.mark.parametrize(
    ("change", "settings", "code"),
    [({"unit_transformer": "T9"}, {}, "unknown-name"), ({}, {"lv_tolerance_percent": 8}, "out-of-range")],
)
def test_what_the_standard_cannot_use_is_an_error(change, settings, code):
    messages = messages_of(system([replace(UNITS[0], **change), *UNITS[1:]], UNITS_KV, **settings))
    assert [each for each, _ in found(messages, "error")] == [code]
