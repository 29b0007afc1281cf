"""RAW files are held against powsybl's reading and solution of them, or against arithmetic."""

import cmath
import math
import re
from dataclasses import replace

import pytest
from pytest import approx

import puxl
from puxl.examples import EXAMPLES
from puxl.exchange.formats import exported, imported
from puxl.model.messages import Findings
from tests.support.books import check, cli, found, rows_of, study_of
from tests.support.networks import random_system
from tests.support.raw_files import bus, line, load, machine, powsybl_buses, raw, transformer


def solved(path):
    return puxl.solve(imported(path, Findings()))


def warnings(path):
    return imported(path, Findings()).import_warnings or ""


def assert_as_powsybl(path):
    ours, theirs = solved(path).voltages.dropna(), powsybl_buses(path)
    numbers = [name for name in ours.index if name.isdigit()]
    assert len(numbers) > 1
    assert ours.v_pu[numbers].tolist() == approx((theirs.v_mag / theirs.nominal_v)[numbers].tolist(), abs=1e-7)
    assert ours.angle_deg[numbers].tolist() == approx(theirs.v_angle[numbers].tolist(), abs=1e-5)


def two_buses(tmp_path, x=0.1, far=None, **records):
    buses = [bus(1, 132, 3), far or bus(2, 132)]
    return raw(tmp_path / "a.raw", **{"bus": buses, "generator": [machine(1)], "branch": [line(1, 2, 0, x)]} | records)


def meshed(path, version):
    given = {"version": version}
    return raw(
        path,
        version,
        bus=[bus(101, 132, 3, 1.02), bus(102, 132), bus(103, 132, 2), bus(201, 33), bus(900, 132, 4)],
        load=[load(102, 30, 10), load(201, 20, 5), load(103, 500, 0, status=0), load(900, 5, 1)],
        fixed_shunt=["102,'1',1,0.2,8", "201,'1',0,0,50"],
        generator=[machine(101, 0, 1.02, **given), machine(103, 25, 1.01, **given)],
        branch=[
            line(101, 102, 0.01, 0.08, 0.03, (0.001, 0.01, 0.002, -0.02), **given),
            line(102, 103, 0.02, 0.1, 0.02, **given),
            line(101, 103, 0.01, 0.01, status=0, **given),
        ],
        transformer=[transformer((102, 201), [(0.005, 0.2, 100)], [(0.975, 0, 3), (1, 0, 0)], **given)],
        switched_shunt=[
            "201,'1',0,0,1,1.05,0.95,0,0,100,'',6,1,3,3" if version >= 35 else "201,0,0,1,1.05,0.95,0,100,'',6,3,3"
        ],
    )


@pytest.mark.parametrize("version", [32, 33, 34, 35])
def test_every_version_gives_the_same_network(version, tmp_path):
    reference, path = meshed(tmp_path / "33.raw", 33), meshed(tmp_path / "a.raw", version)
    ours, theirs = solved(path), powsybl_buses(reference).drop("900")
    assert ours.voltages.v_kv[theirs.index].tolist() == approx(theirs.v_mag.tolist(), rel=1e-7)
    assert ours.bases.nominal_kv.to_dict() == {"101": 132, "102": 132, "103": 132, "201": 33, "900": 132}
    assert math.isnan(ours.voltages.v_kv["900"]) and not found(ours.messages, "warning")


@pytest.mark.parametrize(
    "respell",
    [
        lambda text: re.sub(r"(?m)^0 /.*", "0", text),
        lambda text: text.replace(",", " ").replace("\n", "\r\n"),
        lambda text: "@!IC,SBASE,REV\n" + text.replace("101,102,", "101,-102,").replace("0.08", "8.0D-2"),
        lambda text: text.replace("'BUS 102'", '"O\'Neil, A/B"').replace("25,0,999,-999,", "25,,,,"),
    ],
    ids=["bare section ends", "spaces", "comment, metered end, exponent", "quotes and defaults"],
)
def test_what_the_format_leaves_free_changes_nothing(respell, tmp_path):
    path = meshed(tmp_path / "a.raw", 33)
    (tmp_path / "b.raw").write_bytes(respell(path.read_text()).encode())
    assert solved(tmp_path / "b.raw").voltages.equals(solved(path).voltages)


@pytest.mark.parametrize("version", [30, 31])
def test_versions_30_and_31_give_the_same_network(version, tmp_path):
    reference = meshed(tmp_path / "33.raw", 33)
    text = reference.read_text().replace("100,33,", f"100,{version},")
    # Their switched shunts have no ADJM or STAT.
    switched = "201,0,1.05,0.95,0,100,'',6,3,3\n"
    text = re.sub(r"201,0,0,1,1.05.*\n", switched * (version == 31), text)
    if version == 30:
        # It has the version in a comment, fixed shunts in the bus records, and the switched ones before the tables.
        text = text.replace("0,100,30,0,1,50", "0, 100.00 / PSS/E-30.3")
        text = re.sub(r"(?s)BEGIN FIXED SHUNT.*?BEGIN", "BEGIN", text)
        text = re.sub(
            r"(?m)^(\d+)(,'BUS \d+',\d+,\d),1,1,1,(.*)",
            lambda m: f"{m[1]}{m[2]},{'0.2,8' if m[1] == '102' else '0,0'},1,1,{m[3]},1",
            text,
        )
        text = re.sub(r"(?m)^0 /.*", "0", text.replace("0 / END OF IMPEDANCE", f"{switched}0 /"))
    (tmp_path / "a.raw").write_text(text)
    theirs = powsybl_buses(reference).drop("900")
    assert solved(tmp_path / "a.raw").voltages.v_kv[theirs.index].tolist() == approx(theirs.v_mag.tolist(), rel=1e-7)


@pytest.mark.parametrize("separator", [",", " "])
@pytest.mark.parametrize("name", ["ST ANN'S    ", "JAMES'  ", "O'NEIL'S", "D'ARCY A/B", "'T HOOFT", "KINGS' RD"])
def test_a_name_may_hold_apostrophes(name, separator, tmp_path):
    unit = transformer((1, 2), [(0, 0.1, 100)], [(1, 0, 0), (1, 0, 0)])
    path = two_buses(tmp_path, far=bus(2, 33), branch=[], transformer=[unit], generator=[machine(1, z=0.2j)])
    text = path.read_text().replace(",", separator).replace("BUS 2", name).replace("UNIT", name)
    path.write_text(text.replace("1.0 0.0\n", "1.0 0.0 / it's a remark\n"))
    system = imported(path, Findings())
    assert system.of(puxl.Bus)[1].notes == system.of(puxl.Transformer)[0].notes == name.strip()
    assert puxl.solve(system).faults.three_phase_mva["2"] == approx(100 / 0.3)


@pytest.mark.parametrize("name", ["KINGS' RD/2", "JAMES', EAST", "'A'/B"])
def test_an_apostrophe_may_stand_before_a_slash_or_a_comma(name, tmp_path):
    path = two_buses(tmp_path)
    path.write_text(path.read_text().replace("BUS 2", name))
    far = imported(path, Findings()).of(puxl.Bus)[1]
    assert (far.notes, far.nominal_kv) == (name, 132)


@pytest.mark.parametrize(
    ("header", "names_sections", "is_guess"),
    [
        (",,,,,", True, False),
        ("0,100", True, False),
        ("0,100,,0,1,50", False, True),
        ("0,100 /RAWD VER 33", False, False),
    ],
)
def test_a_blank_version_is_found_or_warned_of(header, names_sections, is_guess, tmp_path):
    reference, path = meshed(tmp_path / "33.raw", 33), tmp_path / "a.raw"
    text = reference.read_text().replace("0,100,33,0,1,50", header)
    path.write_text(text if names_sections else re.sub(r"(?m)^0 /.*", "0", text))
    assert solved(path).voltages.v_kv["201"] == approx(powsybl_buses(reference).v_mag["201"], rel=1e-7)
    assert "read as version 33" in warnings(path) if is_guess else not warnings(path)


@pytest.mark.parametrize(("version", "header"), [(34, "0,100,,0,1,50"), (35, "0,100")])
def test_a_later_layout_is_not_guessed(version, header, tmp_path):
    path = meshed(tmp_path / "a.raw", version)
    path.write_text(path.read_text().replace(f"0,100,{version},0,1,50", header))
    assert "line 1: no version" in cli("import", path, "-o", tmp_path / "a.xlsx", status=1).stderr


@pytest.mark.parametrize(
    ("cw", "first", "second", "v_pu"),
    [(1, ",,0", "1.05", 1.05), (1, "", "1.05", 1.05), (2, ",", "34.65", 1.05), (2, "138.6", "", 1 / 1.05)],
)
def test_a_blank_winding_voltage_is_nominal(cw, first, second, v_pu, tmp_path):
    unit = f"1,2,,,{cw}\n,0.1\n{first}\n{second}"
    path = two_buses(tmp_path, far=bus(2, 33), branch=[], transformer=[unit])
    assert solved(path).voltages.v_pu["2"] == approx(v_pu)


@pytest.mark.parametrize("version", [33, 34, 35])
def test_blank_fields_take_their_defaults_in_every_record(version, tmp_path):
    blank = {
        "bus": ["1,,132,3", "2,,132", "3,,33", "4,,11,,,,,,"],
        "load": ["3,,,,,20"],
        "fixed_shunt": ["4,,,,3"],
        "generator": ["1"],
        "branch": ["1,2,,,0.1"],
        "transformer": ["2,3,4\n,0.2,,,0.15,,,0.3\n\n,,\n0.98"],
        "two_terminal_dc": ["'BLOCKED',,1,50,100\n2,1,9,5\n3,1,9,5"],
        "switched_shunt": ["3" + "," * (11 if version == 35 else 9) + "6"],
    }
    tests, windings = [(0, 0.2, 100), (0, 0.15, 100), (0, 0.3, 100)], [(1, 0, 0), (1, 0, 0), (0.98, 0, 0)]
    reference = raw(
        tmp_path / "full.raw",
        bus=[bus(1, 132, 3), bus(2, 132), bus(3, 33), bus(4, 11)],
        load=[load(3, 20, 0)],
        fixed_shunt=["4,'1',1,0,3", "3,'1',1,0,6"],
        generator=[machine(1)],
        branch=[line(1, 2, 0, 0.1)],
        transformer=[transformer((2, 3, 4), tests, windings)],
    )
    path, theirs = raw(tmp_path / "a.raw", version, **blank), powsybl_buses(reference).loc[list("1234")]
    assert solved(path).voltages.v_kv[theirs.index].tolist() == approx(theirs.v_mag.tolist(), rel=1e-7)
    assert not warnings(path)


def coded(cw, cz, kv, rated_kv, turns, percents):
    """One transformer's windings and tests, from its nameplate, in the given codes."""
    windings = [
        ({1: t * rated / base, 2: t * rated, 3: t}[cw], rated, 0)
        for base, rated, t in zip(kv, rated_kv, turns, strict=True)
    ]
    tests = [
        {1: (r / mva, x / mva, 100), 2: (r / 100, x / 100, mva), 3: (r * mva * 1e4, math.hypot(r, x) / 100, mva)}[cz]
        for r, x, mva in percents
    ]
    return tests, windings


@pytest.mark.parametrize("cw", [1, 2, 3])
@pytest.mark.parametrize("cz", [1, 2, 3])
@pytest.mark.parametrize("turns", [(1.025, 1), (1, 0.95)])
def test_two_winding_codes_give_the_nameplate_back(cw, cz, turns, tmp_path):
    unit = transformer((1, 2), *coded(cw, cz, (132, 33), (138, 34.5), turns, [(0.4, 12, 60)]), (cw, cz, 1))
    path = two_buses(tmp_path, far=bus(2, 33), branch=[], transformer=[unit], load=[load(2, 30, 10)])
    assert_as_powsybl(path)
    (row,) = imported(path, Findings()).of(puxl.Transformer)
    assert (row.from_kv, row.to_kv, row.rating_mva) == (138, 34.5, None if cz == 1 else 60)
    assert (row.tap_percent, row.tap_side) == ((2.5, None) if turns[1] == 1 else (-5, "to"))
    assert row.x == approx(0.2 if cz == 1 else 0.12)


@pytest.mark.parametrize("cm", [1, 2])
def test_magnetising_is_at_the_first_bus(cm, tmp_path):
    # 60 kW and 0.5 % of 60 MVA at 138 kV, on a bus of 132 kV.
    drawn_mva = complex(0.06, math.sqrt(0.3**2 - 0.06**2)) * (132 / 138) ** 2
    figures = (drawn_mva.real / 100, -drawn_mva.imag / 100) if cm == 1 else (60000, 0.005)
    unit = transformer((1, 2), [(0, 0.12, 60)], [(1, 138, 0), (1, 33, 0)], (3, 2, cm), figures)
    supplied = solved(two_buses(tmp_path, far=bus(2, 33), branch=[], transformer=[unit])).flows.loc["G 1 (1)"]
    assert complex(supplied.p_mw, supplied.q_mvar) == approx(drawn_mva)


@pytest.mark.parametrize(("cw", "cz", "status"), [(1, 1, 1), (2, 2, 1), (3, 3, 1), (2, 3, 2), (3, 2, 3), (1, 2, 4)])
def test_three_winding_units(cw, cz, status, tmp_path):
    plate = [(0.4, 12, 60), (0.3, 7, 20), (0.5, 9, 25)]
    tests, windings = coded(cw, cz, (132, 33, 11), (132, 34.5, 11), (1.05, 0.99, 1), plate)
    windings[1:] = [(*windings[1][:2], -2), (*windings[2][:2], 1)]
    beside = [transformer((1, far), [(0.01, 0.5, 100)], [(1, 0, 0), (1, 0, 0)]) for far in (2, 3)]
    path = raw(
        tmp_path / "a.raw",
        bus=[bus(1, 132, 3), bus(2, 33), bus(3, 11)],
        generator=[machine(1)],
        load=[load(2, 20, 5), load(3, 8, 2)],
        transformer=[transformer((1, 2, 3), tests, windings, (cw, cz, 1), status=status), *beside],
    )
    assert_as_powsybl(path)


def test_a_loads_three_parts(tmp_path):
    loads = [load(2, 20, 5, current=30 + 10j, admittance=10 - 4j)]
    far = solved(two_buses(tmp_path, x=0.3, load=loads)).voltages.loc["2"]
    v = cmath.rect(far.v_pu, math.radians(far.angle_deg))
    arriving_mva = 100 * v * ((1 - v) / 0.3j).conjugate()
    assert far.v_pu < 0.95
    assert arriving_mva == approx(20 + 5j + (30 + 10j) * far.v_pu + (10 + 4j) * far.v_pu**2, rel=1e-7)


@pytest.mark.parametrize(("z", "step_up", "mva"), [(0.2j, 0j, 400), (0.003 + 0.2j, 0.1j, 80 / abs(0.003 + 0.3j))])
def test_source_impedance_is_on_the_machines_own_mva(z, step_up, mva, tmp_path):
    path = two_buses(tmp_path, generator=[machine(1, mva=80, z=z, step_up=step_up)])
    assert solved(path).faults.three_phase_mva["1"] == approx(mva)


def test_the_default_source_impedance_is_no_data(tmp_path):
    assert solved(two_buses(tmp_path, generator=[machine(1, mva=80)])).faults.three_phase_ka.isna().all()


def test_a_correction_table_is_applied_at_the_present_tap(tmp_path):
    unit = transformer((1, 2), [(0, 0.2, 100)], [(1.05, 0, 0), (1, 0, 0)], table=1)
    path = two_buses(tmp_path, branch=[], transformer=[unit], impedance_correction=["1,0.9,1.2,1.1,0.8"])
    assert solved(path).impedances.x_pu["T 1-2 (1)"] == approx(0.2 * 0.9)


def test_a_switching_device_joins_its_buses(tmp_path):
    breaker = "1,2,'B1',0.0001,0,0,0,0,0,0,0,0,0,0,0,0,1,1,1,2,'BREAKER'"
    path = two_buses(tmp_path, version=34, branch=[], system_switching_device=[breaker], load=[load(2, 0, 100)])
    assert solved(path).voltages.v_pu["2"] == approx(0.5 + math.sqrt(0.25 - 0.0001))


def test_each_island_has_its_own_swing(tmp_path):
    path = raw(
        tmp_path / "a.raw",
        bus=[bus(1, 132, 3), bus(2, 132), bus(3, 33, 3, 1.04), bus(4, 33)],
        generator=[machine(1), machine(3, 99, 1.04)],
        load=[load(2, 10, 2), load(4, 7, 0)],
        branch=[line(1, 2, 0, 0.1), line(3, 4, 0, 0.1)],
    )
    results = solved(path)
    assert (results.voltages.v_pu["3"], results.flows.p_mw["G 3 (1)"]) == approx((1.04, 7))
    assert not found(results.messages, "warning")


@pytest.mark.parametrize("is_solved", [True, False])
def test_a_machine_at_its_limit(is_solved, tmp_path):
    # 10 MW and 5 Mvar sent from bus 2 through 0.1 pu.
    v_pu = math.sqrt(0.505 + math.sqrt(0.505**2 - 0.01 * (0.1**2 + 0.05**2)))
    far = bus(2, 132, 2, v_pu if is_solved else 0.9, math.degrees(math.asin(0.01 / v_pu)))
    path = two_buses(tmp_path, far=far, generator=[machine(1), machine(2, 10, 1.05, q=(5, 5, -5))])
    assert solved(path).voltages.v_pu["2"] == approx(v_pu if is_solved else 1.05)
    assert ("reactive limits" in warnings(path)) != is_solved


@pytest.mark.parametrize(
    ("stored_pu", "angle_deg", "gap"),
    [(0.995, -5.77, None), (1.025, -5.77, "0.030 pu, at bus 2"), (1.025, 0, None), (1, -30, None)],
    ids=["agrees", "differs", "flat start", "flat start behind a phase shift"],
)
def test_a_solved_files_own_voltages_are_compared(stored_pu, angle_deg, gap, tmp_path):
    # 100 MW through 0.1 pu: V² = 0.5 + √0.24, so V = 0.9949.
    said = warnings(two_buses(tmp_path, far=bus(2, 132, 1, stored_pu, angle_deg), load=[load(2, 100, 0)]))
    assert gap in said if gap else not said


def star_of_three(tmp_path, point, x_pu=0.05, **records):
    """Bus 9 joins 132, 33 and 11 kV, through transformers in kV."""
    kv = {1: 132, 2: 33, 3: 11, 9: float(point.split(",")[2])}
    legs = [
        transformer((9, end), [(0, x, 100)], [(kv[9], kv[9], 0), (kv[end], kv[end], 0)], (2, 1, 1))
        for end, x in ((1, 0.1), (2, x_pu), (3, 0.7))
    ]
    buses = [bus(1, 132, 3), bus(2, 33), bus(3, 11), point]
    return raw(tmp_path / "a.raw", bus=buses, generator=[machine(1, z=0.2j)], transformer=legs, **records)


@pytest.mark.parametrize(("point", "x_pu"), [(bus(9, 1), 0.05), ("9,'T1_STAR',11", 0.05), (bus(9, 11), -0.01)])
def test_a_star_point_is_not_the_highest_fault_level(point, x_pu, tmp_path):
    faults = solved(star_of_three(tmp_path, point, x_pu)).faults
    assert faults.three_phase_mva[list("1923")].tolist() == approx([100 / x for x in (0.2, 0.3, 0.3 + x_pu, 1)])
    assert faults.three_phase_ka.idxmax() in "23" and faults.three_phase_ka["9"] == approx(100 / 0.3 / 132 / 3**0.5)


@pytest.mark.parametrize(("kv", "records"), [(1, {"load": [load(9, 1, 0)]}), (6.6, {})])
def test_a_bus_that_may_be_real_keeps_its_voltage(kv, records, tmp_path):
    assert solved(star_of_three(tmp_path, bus(9, kv), **records)).bases.nominal_kv["9"] == kv


def test_dummy_buses_along_a_line_take_its_voltage(tmp_path):
    path = raw(
        tmp_path / "a.raw",
        bus=[bus(1, 33, 3), bus(2, 1), bus(3, 1), bus(4, 33), bus(5, 1)],
        generator=[machine(1, z=0.2j)],
        branch=[line(n, n + 1, 0, 0.1) for n in (1, 2, 3)],
        transformer=[transformer((4, 5), [(0, 5, 100)], [(1, 0, 0), (1, 0, 0)])],
    )
    assert solved(path).bases.nominal_kv.to_dict() == {"1": 33, "2": 33, "3": 33, "4": 33, "5": 1}


def headline(path):
    """The highest fault level that a run of the imported workbook prints."""
    cli("import", path, "-o", path.with_suffix(".xlsx"))
    ka, name = re.search(
        r"Highest fault level: (\S+) kA at (\S+)", cli("run", path.with_suffix(".xlsx")).stdout
    ).groups()
    return float(ka), name


def test_a_star_point_behind_a_negative_leg_is_not_the_highest_fault_level(tmp_path, office):
    legs = [transformer((end, 9), [(0, x, 100)], [(1, 0, 0)] * 2) for end, x in ((1, -0.1), (2, 0.3), (3, 3))]
    buses = [bus(1, 400, 3), bus(9, 400), bus(2, 275), bus(3, 33)]
    path = raw(tmp_path / "a.raw", bus=buses, generator=[machine(1, z=0.2j)], transformer=legs)
    assert headline(path) == (approx(100 / 0.2 / 400 / 3**0.5, rel=1e-3), "1")
    results = tmp_path / "a.results.xlsx"
    texts = [cell for row in rows_of(results, "PU Faults") for cell in row if isinstance(cell, str)]
    assert any(text.startswith("Three-phase fault at bus 1 ") for text in texts)
    ((_, recalculated),) = office.recalculate([(results, None)])
    (row,) = [row for row in rows_of(recalculated, "PU Summary") if "Highest fault level" in row]
    assert approx(100 / 0.2 / 400 / 3**0.5) in row and "at 1" in row


@pytest.mark.parametrize(
    ("name", "records", "top"),
    [
        ("MID", {"multi_section_line": ["1,3,'&1',1,2"]}, (0.2, "1")),
        ("DUMMY 2", {}, (0.2, "1")),
        ("LONE STAR", {}, (0.1, "2")),
        ("DUMMY 2", {"load": [load(2, 1, 0)]}, (0.1, "2")),
    ],
)
def test_a_dummy_bus_behind_a_series_capacitor_is_not_the_highest_fault_level(name, records, top, tmp_path):
    buses, lines = [bus(1, 400, 3), f"2,'{name}',400", bus(3, 400)], [line(1, 2, 0, -0.1), line(2, 3, 0, 0.3)]
    path = raw(tmp_path / "a.raw", bus=buses, generator=[machine(1, z=0.2j)], branch=lines, **records)
    assert headline(path) == (approx(100 / top[0] / 400 / 3**0.5, rel=1e-3), top[1])


def test_a_star_point_with_no_third_leg_takes_the_higher_voltage(tmp_path):
    legs = [transformer((end, 9), [(0, 0.1, 100)], [(1, 0, 0)] * 2) for end in (1, 2)]
    buses = [bus(1, 33, 3), bus(2, 11), bus(9, 1)]
    path = raw(tmp_path / "a.raw", bus=buses, generator=[machine(1, z=0.2j)], transformer=legs)
    assert solved(path).faults.three_phase_ka.max() == approx(100 / 0.4 / 11 / 3**0.5)


def test_the_real_bus_at_the_end_of_a_negative_leg_keeps_its_voltage(tmp_path):
    ends = [(1, 9, 0.1), (2, 9, -0.01), (3, 9, 0.5), (2, 4, 0.2), (2, 1, 0.2)]
    units = [transformer((first, second), [(0, x, 100)], [(1, 0, 0)] * 2) for first, second, x in ends]
    buses = [bus(1, 400, 3), bus(2, 132), bus(3, 13), bus(4, 33), bus(9, 1)]
    system = imported(raw(tmp_path / "a.raw", bus=buses, generator=[machine(1)], transformer=units), Findings())
    assert (system.of(puxl.Bus)[1].nominal_kv, system.dummy_buses) == (132, "9")


def test_what_changes_an_answer_is_warned_of_on_every_run(tmp_path):
    path = two_buses(
        tmp_path,
        far=bus(2, 132, 2),
        generator=[machine(1), machine(2, 10, remote=1)],
        facts_device=["'STATCOM',2,0,1,0,0,1.0,50,0"],
        zone=["1,'NORTH'"],
    )
    said = " ".join(cli("import", path, "-o", tmp_path / "a.xlsx").stdout.split())
    assert "FACTS devices" in said and "zones" in said
    repeated = [m["text"] for m in check(tmp_path / "a.xlsx")["messages"] if m["severity"] == "warning"]
    assert len(repeated) == 2 and "G 2 (1)" in repeated[0] and "FACTS devices" in repeated[1]


def test_a_file_that_is_cut_short_is_warned_of(tmp_path):
    path = meshed(tmp_path / "a.raw", 33)
    path.write_text(path.read_text().partition("102,103")[0])
    assert "stops in its branch data" in warnings(path)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("100,33,", "100,29,", "line 1: the file is of version 29"),
        ("A small case\n\n", "A small case\n", "line 3: this is a bus record, but two lines of title"),
        (
            "0 / END OF BUS DATA, BEGIN LOAD DATA\n",
            "",
            "line 13: this ends the load data, but no line has ended the bus",
        ),
        ("0 / END OF LOAD DATA, BEGIN FIXED SHUNT DATA\n", "", "line 16: this ends the fixed shunt data, but no"),
        ("0,100,33", "1,100,33", "changes to another case"),
        ("0,100,33", "Dear Sir", "first line"),
        ("0.08", "TBC", "line 21: X of this branch record is 'TBC', which is not a number"),
        ("0.08", "", "line 21: X of this branch record is blank, and has no default"),
        ("102,103,", "102,777,", "line 22: J of this branch record is bus 777, which has no bus record"),
        ("102,'1',1,0.2", "0,'1',1,0.2", "line 15: I of this fixed shunt record is bus 0"),
        ("'BUS 102'", "'BUS 102", "line 5: the quote that opens 'BUS 102 is not closed"),
        ("900,'BUS", "102,'X'\n900,'BUS", "line 8: this bus record cannot be used: duplicate bus id 102"),
        ("0.975,0,3", "1e300,0,3", "line 27: 1e300 is too large"),
        ("\n1,0\n", "\n", "line 25: this transformer record needs 4 lines"),
    ],
)
def test_a_file_that_cannot_be_read_is_refused(old, new, cause, tmp_path):
    path = meshed(tmp_path / "a.raw", 33)
    path.write_text(path.read_text().replace(old, new))
    assert cause in " ".join(cli("import", path, "-o", tmp_path / "a.xlsx", status=1).stderr.split())
    assert not (tmp_path / "a.xlsx").exists()


def written(system, path):
    path.write_bytes(exported(study_of(system), path, Findings()))
    return path


SYSTEMS = {name: EXAMPLES[name] for name in ("two-paths", "meshed", "plant", "iec")}
SYSTEMS |= {f"random {seed}": lambda seed=seed: random_system(seed, three_winding=seed % 2) for seed in range(4)}


@pytest.mark.parametrize("name", SYSTEMS)
def test_our_export_comes_back_as_the_same_study(name, tmp_path):
    system = SYSTEMS[name]()
    before, after = puxl.solve(system), solved(written(system, tmp_path / "a.raw"))
    assert set(after.bases.index) == set(before.bases.index)
    for table, column in (("voltages", "v_kv"), ("faults", "three_phase_ka"), ("flows", "p_mw")):
        ours = getattr(before, table)[column].drop(
            [row.name for row in system.of(puxl.EarthingTransformer)], errors="ignore"
        )
        assert getattr(after, table)[column][ours.index].tolist() == approx(
            ours.tolist(), rel=1e-6, abs=1e-7, nan_ok=True
        )


def test_names_in_any_script_stand_in_the_file_and_come_back(tmp_path):
    names = {"Подстанция": "Podstantsiya", "北京": "BeiJing", "O'Neil": "ONeil", 'Süd "A"/B': "Sud A_B"}
    first, *others = names
    rows = [puxl.Line(f"to {name}", from_bus=first, to_bus=name, x=1, unit="ohm") for name in others]
    system = puxl.System(rows, base_kv=11, base_bus=first, source_bus=first)
    path = written(replace(system, title="Сеть"), tmp_path / "a.raw")
    text = path.read_text(encoding="utf-8")
    assert all(re.search(rf"'{short}',.* / {name}\n", text) for name, short in names.items())
    assert len(powsybl_buses(path)) == 4
    back = imported(path, Findings())
    assert {row.name for row in back.components} == {*names, *[row.name for row in rows]}
