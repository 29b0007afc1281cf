"""Exports are solved by readers that we did not write, and imports are held against an independent solver."""

import csv
import re
from dataclasses import replace
from pathlib import Path

import matpower
import numpy as np
import pandapower as pp
import pandapower.networks as networks
import pypowsybl
import pytest
from matpowercaseframes import CaseFrames
from pandapower.converter.matpower import from_mpc
from pandapower.converter.pypower import from_ppc
from pytest import approx

import puxl
from puxl.examples import EXAMPLES
from puxl.exchange.formats import imported
from puxl.model.messages import Findings
from tests.support.books import check, cli, data_of, found
from tests.support.networks import random_system

DATA = Path(matpower.path_matpower) / "data"
SYSTEMS = {name: EXAMPLES[name] for name in ("two-paths", "meshed", "plant")}
SYSTEMS |= {f"random {seed}": lambda seed=seed: random_system(seed, three_winding=seed % 2) for seed in range(6)}


def export(name, suffix, tmp_path):
    results = puxl.solve(SYSTEMS[name]())
    results.write(tmp_path / "study.xlsx")
    assert "left out" in cli("export", tmp_path / "study.xlsx", "-o", tmp_path / f"study{suffix}").stdout
    return results.voltages, tmp_path / f"study{suffix}"


def assert_same_voltages(ours, v_pu, angle_deg):
    """Theirs are in our order of buses, with any star points after them."""
    v_pu, angle_deg = np.asarray(v_pu)[: len(ours)], np.asarray(angle_deg)[: len(ours)]
    assert v_pu == approx(ours.v_pu.to_numpy(), abs=1e-6)
    assert angle_deg - angle_deg[0] == approx(ours.angle_deg.to_numpy() - ours.angle_deg.iloc[0], abs=1e-5)


@pytest.mark.parametrize("name", SYSTEMS)
def test_pandapower_solves_the_matpower_export(name, tmp_path):
    ours, path = export(name, ".m", tmp_path)
    net = from_mpc(str(path))
    pp.runpp(net, init="flat", numba=False)
    assert_same_voltages(ours, net.res_bus.vm_pu, net.res_bus.va_degree)


@pytest.mark.parametrize("name", SYSTEMS)
def test_powsybl_solves_the_raw_export(name, tmp_path):
    ours, path = export(name, ".raw", tmp_path)
    network = pypowsybl.network.load(str(path))
    options = {"newtonRaphsonConvEpsPerEq": "1e-9", "plausibleActivePowerLimit": "1e6"}
    settings = pypowsybl.loadflow.Parameters(distributed_slack=False, read_slack_bus=True, provider_parameters=options)
    assert pypowsybl.loadflow.run_ac(network, settings)[0].status.name == "CONVERGED"
    buses = network.get_bus_breaker_view_buses().join(network.get_voltage_levels().nominal_v, on="voltage_level_id")
    buses = buses.loc[[f"B{number}" for number in range(1, len(ours) + 1)]]
    assert_same_voltages(ours, buses.v_mag / buses.nominal_v, buses.v_angle)


@pytest.mark.parametrize("name", SYSTEMS)
def test_to_pandapower_and_back(name, tmp_path):
    results = puxl.solve(SYSTEMS[name]())
    net = results.to_pandapower()
    pp.runpp(net, numba=False)
    assert_same_voltages(results.voltages, net.res_bus.vm_pu, net.res_bus.va_degree)
    pp.to_json(net, str(tmp_path / "net.json"))
    back = puxl.solve(imported(tmp_path / "net.json", Findings())).voltages.loc[results.voltages.index]
    assert_same_voltages(results.voltages, back.v_pu, back.angle_deg)


def test_names_and_status_come_back_from_matpower_and_stand_in_raw(tmp_path):
    system = EXAMPLES["plant"]()
    odd = "Süd's 100% feeder; {A}/B"
    puxl.solve(
        replace(system, components=[replace(r, name=odd) if r.name == "F1" else r for r in system.components])
    ).write(tmp_path / "a.xlsx")
    for suffix in (".m", ".raw", ".csv"):
        cli("export", tmp_path / "a.xlsx", "-o", tmp_path / f"a{suffix}")
    cli("import", tmp_path / "a.m", "-o", tmp_path / "b.xlsx")
    before, after = check(tmp_path / "a.xlsx"), check(tmp_path / "b.xlsx")
    assert set(after["buses"]) == set(before["buses"]) and after["elements"]["Bus tie"]["in_service"] is False
    for name in (odd, "T1"):
        assert after["elements"][name] == approx(before["elements"][name])
    comments = re.findall(r" / (.*)", (tmp_path / "a.raw").read_text(encoding="ascii"))
    assert odd in [comment.encode().decode("unicode_escape") for comment in comments]
    with (tmp_path / "a.csv").open(encoding="utf-8-sig", newline="") as file:
        row = next(row for row in csv.DictReader(file) if row["name"] == odd)
    assert float(row["x_pu"]) == approx(0.09 * 0.4 / 12.1)


def independent_voltages(case):
    """Parsed by matpowercaseframes and solved by pandapower, which keeps a tap's end if all voltages are one."""
    frames = CaseFrames(str(DATA / f"{case}.m"))
    frames.bus["BASE_KV"] = 100.0
    tables = {name: getattr(frames, name).to_numpy(float) for name in ("bus", "gen", "branch")}
    net = from_ppc({"version": "2", "baseMVA": frames.baseMVA, **tables})
    pp.runpp(net, trafo_model="pi", numba=False, tolerance_mva=1e-9)
    return [f"{number:.0f}" for number in frames.bus.BUS_I], net.res_bus


@pytest.mark.parametrize("case", ["case14", "case118", "case1354pegase"])
def test_imported_matpower_cases(case, tmp_path):
    said = cli("import", DATA / f"{case}.m", "-o", tmp_path / "case.xlsx").stdout
    assert ("stands in" in said) == (case == "case14")
    results, (names, theirs) = puxl.solve(puxl.load(tmp_path / "case.xlsx")), independent_voltages(case)
    assert_same_voltages(results.voltages.loc[names], theirs.vm_pu, theirs.va_degree)
    assert results.faults.three_phase_ka.isna().all() and "missing-fault-data" in dict(found(results.messages, "note"))


@pytest.mark.parametrize(("case", "load_mw", "loss_kw"), [("case33bw", 3.715, 202.68), ("case69", 3.8021, 225.0)])
def test_cases_that_convert_ohms_and_kw_at_their_end(case, load_mw, loss_kw):
    system = imported(DATA / f"{case}.m", Findings())
    assert sum(load.p_mw for load in system.of(puxl.Load)) == approx(load_mw)
    assert data_of(system)["operating_point"]["loss_mw"] * 1000 == approx(loss_kw, abs=0.01)


@pytest.mark.parametrize(
    "statement",
    ["mpc = scale_load(2, mpc);", "for k = 1:3\nmpc.bus(k, 3) = 0;\nend", "mpc.bus(2, :) = [];", "system('ls');"],
)
def test_a_statement_that_is_not_understood_is_refused(statement, tmp_path):
    text = (DATA / "case9.m").read_text(encoding="utf-8")
    (tmp_path / "case.m").write_text(f"{text}{statement}\n", encoding="utf-8")
    assert (
        f"line {text.count(chr(10)) + 1}:"
        in cli("import", tmp_path / "case.m", "-o", tmp_path / "a.xlsx", status=1).stderr
    )
    assert not (tmp_path / "a.xlsx").exists()


def with_taps():
    net = networks.example_simple()
    net.switch.closed = True
    net.trafo.loc[0, ["tap_side", "tap_pos", "tap_step_degree", "tap_changer_type"]] = ["lv", 3, 20, "Ratio"]
    low = pp.create_buses(net, 2, [20, 10])
    pp.create_transformer3w_from_parameters(net, 1, *low, 110, 20, 10, 60, 25, 38, 10, 11, 12, 0.3, 0.3, 0.3, 0, 0)
    pp.create_loads(net, low, 5, 2)
    pp.create_ward(net, low[0], 1, 1, 2, 2)
    pp.create_motor(net, low[1], 1, 0.9, efficiency_percent=95)
    return net


@pytest.mark.parametrize(
    "make", [networks.case14, networks.case118, networks.create_cigre_network_hv, networks.case33bw, with_taps]
)
def test_imported_pandapower_networks(make, tmp_path):
    net = make()
    pp.runpp(net, numba=False, tolerance_mva=1e-9)
    pp.to_json(net, str(tmp_path / "net.json"))
    cli("import", tmp_path / "net.json", "-o", tmp_path / "net.xlsx")
    system = puxl.load(tmp_path / "net.xlsx")
    ours = puxl.solve(system).voltages.loc[[bus.name for bus in system.of(puxl.Bus)]]
    assert_same_voltages(ours, net.res_bus.vm_pu, net.res_bus.va_degree)


def test_other_files_are_refused_plainly(tmp_path):
    for name, text in (("a.json", '{"_object": 5}'), ("b.json", "nonsense"), ("c.m", "x = 1;"), ("d.m", "")):
        (tmp_path / name).write_text(text)
        assert name in cli("import", tmp_path / name, "-o", tmp_path / "a.xlsx", status=1).stderr
