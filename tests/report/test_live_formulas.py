"""LibreOffice and ironcalc calculate the result sheets from nothing, and must agree with the engine."""

import random
import re
import zipfile
from dataclasses import replace

import ironcalc
import openpyxl
import pytest
from pytest import approx
from python_calamine import CalamineWorkbook

import puxl
from puxl import (
    EarthingTransformer,
    Generator,
    GridInfeed,
    Inverter,
    Line,
    Load,
    Motor,
    Reactor,
    Shunt,
    Transformer,
    Transformer3W,
)
from puxl.examples import EXAMPLES
from puxl.report.sheets.banner import FOLLOWED, STALE, UP_TO_DATE
from puxl.report.sheets.summary import CONTENTS
from puxl.workbook.package import Package
from tests.support.books import CASES, SOUND_CASES, check, make
from tests.support.networks import random_system, with_fault_data
from tests.support.ooxml import assert_sound

VALUES = ("Working", "Diagrams", "Operating point", "Motor start", "Scenarios", "Checks", "Labels")
LIVE = set(CONTENTS) - {f"PU {name}" for name in VALUES}
NOT_NUDGED = {
    "circuits",
    "quantity",
    "pole_pairs",
    "speed_rpm",
    "lv_tolerance_percent",
    "contact_parting_cycles",
    "shift_deg",
}


def every_way_of_giving_things():
    ends, plate = {"from_bus": "A", "to_bus": "B"}, {"rating_mva": 10, "from_kv": 11, "to_kv": 3.3}
    pairs = {
        "x12": 1.2,
        "x13": 2,
        "x23": 0.1,
        "r12": 0.1,
        "xn_2": 3,
        "base_12_mva": 9,
        "base_13_mva": 3,
        "base_23_mva": 3,
    }
    rows = [
        Generator("G", bus="A", rating_mva=80, voltage_kv=11, x_subtransient=0.3, r=0.01, xn=2, unit="ohm"),
        Motor("M1", bus="B", voltage_kv=3.3, output_kw=900, efficiency=0.9, rated_pf=0.8, starting_current_ratio=6),
        Motor("M2", bus="B", rating_mva=2, voltage_kv=3.3, rs=1, xs=8, rr=2, xr=9, xm=300, slip=0.02, unit="%"),
        Transformer("T1", **ends, **plate, z=7, r=1, tap_percent=2.5, unit="% on 12 MVA, 10 kV"),
        Transformer(
            "T2", **ends, **plate, x=0.5, r_to=0.01, x_to=0.05, rn_to=3, unit="ohm", connection="D/YN", bank=True
        ),
        Transformer3W(
            "W",
            bus_1="A",
            bus_2="B",
            bus_3="E",
            voltage_1_kv=11,
            voltage_2_kv=3.4,
            voltage_3_kv=0.4,
            unit="ohm",
            **pairs,
        ),
        Line("L1", from_bus="A", to_bus="C", x=1.1, b=3, circuits=2, length_km=4, unit="mH/mi"),
        Line("L2", from_bus="A", to_bus="C", r=1, x=4, b=2, unit="%"),
        Reactor("X", from_bus="C", to_bus="D", x=5, unit="%", rating_mva=6),
        Load("D1", bus="C", p_mw=2, pf=0.9, lead_lag="lead"),
        Load("D2", bus="C", r=90, x=30, connection="D"),
        Load("D3", bus="C", q_mvar=1, s_mva=3),
        Load("D4", bus="C", s_mva=1, pf=1),
        Shunt("C", bus="D", q_mvar=-2, p_mw=0.1),
        GridInfeed("N", bus="A", fault_current_ka=13, earth_fault_ka=4, x_over_r=7),
        EarthingTransformer("E", bus="E", z0=0.2, x_over_r=3, rn="50 A", unit="ohm"),
        Inverter("PV", bus="D", rating_mva=1, fault_current_ratio=1.2, quantity=2, p_mw=1),
        Motor("M3", bus="B", voltage_kv=3.3, locked_rotor_a=900, x_over_r=9, quantity=3),
        Motor("M4", bus="B", voltage_kv=3.3, output_kw=300, code_letter="G"),
        Transformer(
            "T3", **ends, **plate, z=7, load_loss_kw=70, z0=6, quantity=2, tap_percent=-3, tap_side="LV", unit="%"
        ),
        GridInfeed("Standby", bus="C", r=0.2, x=1.9, x0_over_x1=2, unit="ohm"),
    ]
    return puxl.System(rows, frequency_hz=50)


def fed_zero_leg():
    windings = {"bus_1": "H", "bus_2": "M", "bus_3": "L", "voltage_1_kv": 132, "voltage_2_kv": 33, "voltage_3_kv": 11}
    unit = Transformer3W("T", **windings, rating_mva=50, x12=10, x13=16, x23=6, unit="%")
    return puxl.System([GridInfeed("U", bus="H", voltage_kv=132, fault_level_mva=2000), unit], base_mva=100)


def meshed(seed, **settings):
    system = with_fault_data(random_system(seed, size=12, shifts=False, three_winding=seed % 2 == 0), seed)
    return replace(system, **settings)


SYSTEMS = {
    **{f"example-{name}": system for name, system in EXAMPLES.items()},
    "every-way": every_way_of_giving_things,
    "fed-zero-leg": fed_zero_leg,
    "through-a-fault": lambda: meshed(1, fault_r_ohm=2, fault_x_ohm=1, prefault_voltage_pu=1.05),
    **{f"iec-{seed}": lambda seed=seed: meshed(seed, fault_method="IEC 60909", frequency_hz=50) for seed in (2, 3, 4)},
    **{f"ansi-{seed}": lambda seed=seed: meshed(seed, fault_method="ANSI") for seed in (5, 6)},
}
# Its zero leg is merged away, so the banner rises once that is no longer zero.
UNFOLLOWED = {"fed-zero-leg"}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("live")
    solved = {name: puxl.solve(system()) for name, system in SYSTEMS.items()}
    solved |= {
        name: puxl.solve(puxl.load(make(folder / f"{name}.xlsx", CASES[name]["sheets"]))) for name in SOUND_CASES
    }
    solved["imposed"] = puxl.solve(every_way_of_giving_things(), base_mva=33)
    for name, each in solved.items():
        each.write(folder / f"{name}.xlsx")
        assert "reduction-disagrees" not in {message.code for message in each.messages}, name
    return {name: folder / f"{name}.xlsx" for name in solved}


def by_place(sheets):
    """`sheets` are pairs of a name and its rows."""
    return {
        (name, row, column): value
        for name, rows in sheets
        for row, cells in enumerate(rows, 1)
        for column, value in enumerate(cells, 1)
        if value != ""
    }


def stored(path):
    book = CalamineWorkbook.from_path(path)
    names = set(CONTENTS) & set(book.sheet_names)
    return by_place((name, book.get_sheet_by_name(name).to_python(skip_empty_area=False)) for name in names)


def rewritten(path, target, edits=()):
    """With no formula's value stored, and some numbers typed over."""
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(target, "w") as new:
        parts = {sheet.name: sheet.part for sheet in Package(path.read_bytes()).sheets}
        for name in old.namelist():
            data = old.read(name)
            if name in parts.values():
                data = re.sub(rb"</f><v>[^<]*</v>", b"</f>", data)
            for sheet, place, value in edits:
                if parts[sheet] == name:
                    data = re.sub(rf'(<c r="{place}"[^>]*><v>)[^<]*'.encode(), rf"\g<1>{value!r}".encode(), data)
            new.writestr(name, data)
    return target


def nudges(path):
    """Every plain number of the input, changed by up to 3 %."""
    rng, system, edits = random.Random(path.name), puxl.load(path), {}
    for record in (system, *system.components):
        for name, source in record.origin.sources.items():
            if source.live and isinstance(getattr(record, name), float | tuple) and name not in NOT_NUDGED:
                grid, place = record.origin.table.grid, record.where(name).rpartition("!")[2]
                edits[grid.name, place] = record.origin.place(name).value * rng.uniform(0.97, 0.999)
    return [(*place, value) for place, value in edits.items()]


def in_ironcalc(path, places):
    model = ironcalc.load_from_xlsx(str(path), "en", "UTC")
    model.evaluate()
    number = {sheet["name"]: index for index, sheet in enumerate(model.get_worksheets_properties())}
    return {(sheet, row, column): model.get_cell_value(number[sheet], row, column) for sheet, row, column in places}


def differences(found, expected):
    return {
        place: (found.get(place), value)
        for place, value in expected.items()
        if found.get(place) != value  # most are equal, and approx is slow
        and (isinstance(value, str) or found.get(place) != approx(value, rel=1e-9, abs=1e-11))
    }


def calculated(office, paths, expected):
    """Each workbook by ironcalc, and the whole systems by LibreOffice too, which takes longer."""
    yield from ((name, in_ironcalc(path, expected[name])) for name, path in paths.items())
    for name in (name for name in paths if name not in SOUND_CASES):
        sheets = sorted({sheet for sheet, *_ in expected[name]})
        yield name, by_place(zip(sheets, *office.do([(paths[name], [], sheets)]), strict=True))


def test_from_scratch(results, office, tmp_path):
    expected = {
        name: {p: v for p, v in stored(path).items() if p[0] in LIVE or p[1] == 3} for name, path in results.items()
    }
    # Two of its buses tie for the highest fault level, so rounding picks the one that is named.
    expected["symmetric-tie"] = {p: v for p, v in expected["symmetric-tie"].items() if not str(v).startswith("at ")}
    bare = {name: rewritten(path, tmp_path / path.name) for name, path in results.items()}
    for name, found in calculated(office, bare, expected):
        assert not differences(found, expected[name]), name
        assert found["PU Report", 3, 1] == UP_TO_DATE
    for name in SYSTEMS:
        assert_sound(results[name])


def following(path, data):
    """What each live figure of PU Faults and PU Duties must be, by a fresh run's JSON."""
    rows = {}
    for (sheet, row, column), value in stored(path).items():
        rows.setdefault((sheet, row), {})[column] = value
    faults = {4: "r1_pu", 5: "x1_pu", 7: "three_phase_ka", 8: "three_phase_mva", 9: "peak_ka"}
    unbalanced = {5: "r0_pu", 6: "x0_pu", 7: "line_ground_ka", 8: "line_line_ka", 9: "double_line_ground_ka"}
    maximum = {bus: cases["max"] for bus, cases in (data["iec60909"] or {}).items()}
    tables = {
        "Three-phase faults": (data["faults"], faults),
        "Faults": (data["faults"], faults),
        "Unbalanced faults": (data["faults"], unbalanced),
        "IEC 60909: maximum currents": (maximum, {7: "three_phase_ka", 8: "line_line_ka", 9: "line_ground_ka"}),
        "ANSI: three-phase duties": (data["ansi"], {6: "first_cycle_ka"}),
        "Switchgear": (data["duties"], {6: "duty_ka", 7: "rating_ka", 9: "verdict"}),
    }
    expected, table = {}, None
    for (sheet, row), cells in sorted(rows.items()):
        if sheet in ("PU Faults", "PU Duties") and set(cells) == {1}:
            table = tables.get(cells[1])
        elif sheet in ("PU Faults", "PU Duties") and table and (figures := table[0].get(cells.get(1))):
            expected |= {(sheet, row, n): figures[key] for n, key in table[1].items() if figures[key] is not None}
    return expected


def test_after_the_inputs_have_changed(results, office, tmp_path):
    edited, expected = {}, {}
    for name, path in results.items():
        if edits := nudges(path):
            edited[name] = rewritten(path, tmp_path / path.name, edits)
            again = puxl.solve(puxl.load(edited[name]), base_mva=33 if name == "imposed" else None)
            again.write(fresh := tmp_path / f"{name}.fresh.xlsx")
            cells = stored(fresh)
            per_unit = ("PU Bases", "PU Impedances", "PU Reactances")
            expected[name] = {p: v for p, v in cells.items() if p[0] in per_unit and not isinstance(v, str)}
            if name not in UNFOLLOWED:
                expected[name] |= following(path, again.to_dict())
            follows = set() if name in UNFOLLOWED else LIVE
            expected[name] |= {p: FOLLOWED if p[0] in follows else STALE for p in cells if p[1:] == (3, 1)}
    for name, found in calculated(office, edited, expected):
        assert not differences(found, expected[name]), name
    assert len(edited) > 50 and sum(place[0] == "PU Duties" for cells in expected.values() for place in cells) > 300


@pytest.mark.parametrize("name", ["example-iec", "example-ansi"])
def test_a_stronger_supply_turns_the_verdicts(name, results, tmp_path):
    path = results[name]
    grid = puxl.load(path).of(GridInfeed)[0]
    field = "fault_level_mva" if grid.fault_level_mva else "fault_current_ka"
    sheet, place = grid.where(field).split("!")
    edit = sheet, place, 5 * grid.origin.place(field).value
    edited = rewritten(path, tmp_path / path.name, [edit])
    fresh = [duty["verdict"] for duty in check(edited)["duties"].values()]
    places = sorted(place for place, value in stored(path).items() if value == "pass" and place[0] == "PU Duties")
    assert list(in_ironcalc(edited, places[: len(fresh)]).values()) == fresh and {"pass", "over duty"} <= set(fresh)


def test_formulas_are_short_and_ordinary(results):
    book = openpyxl.load_workbook(results["three-motors"])
    assert (
        book["PU Impedances"]["M6"].value
        == "=Generators!$E$2/100*('PU Bases'!$B$5/Generators!$C$2)*(Generators!$D$2/'PU Bases'!$B$9)^2"
    )
    assert book["PU Bases"]["B10"].value == "=$B$9*(Transformers!$F$2/Transformers!$E$2)"
    book = openpyxl.load_workbook(results["every-way"])
    formulas = [
        cell.value
        for name in LIVE & set(book.sheetnames)
        for row in book[name].iter_rows(min_row=4)
        for cell in row
        if cell.data_type == "f"
    ]
    assert not [formula for formula in formulas if len(formula) >= 450]
    assert not any("_xl" in formula or "PU_" in formula for formula in formulas)
    assert not any(re.search(r"\b(?:IM[A-Z]+|COMPLEX|MINVERSE|MMULT)\(", formula) for formula in formulas)
