"""Both routes, through their real layers: xlwings' argument conversion, and the LAMBDAs as saved in the file."""

import json
import math
import random
import subprocess
import sys

import ironcalc
import openpyxl
import pytest
from pytest import approx

from puxl.excel.catalogue import CATEGORY, FUNCTIONS, TABLE_FUNCTIONS
from puxl.excel.starter import new_workbook
from tests.excel.through_xlwings import MISSING, NOT_AVAILABLE
from tests.support.books import CASES, ROOT, cli, rows_of

ROOT_3 = math.sqrt(3)
BY_NAME = {function.name: function for function in FUNCTIONS}


def load_z(mva, pf, kv, base_mva, base_kv, leading=False):
    z = kv**2 / complex(mva * pf, mva * math.sqrt(1 - pf**2) * (1 if leading else -1)) * base_mva / base_kv**2
    return [z.real, z.imag]


BY_HAND = {
    "PU_CONVERT": lambda z, s1, v1, s2, v2: z * v1**2 / s1 / (v2**2 / s2),
    "PU_ZBASE": lambda s, v: v * v / s,
    "PU_IBASE": lambda s, v, phases=3: s * 1e6 / (v * 1e3) / math.sqrt(phases),
    "PU_FROM_OHMS": lambda ohms, s, v: ohms * s / v**2,
    "PU_TO_OHMS": lambda z, s, v: z * v**2 / s,
    "PU_ZONE_KV": lambda base, near, far: base / near * far,
    "PU_BANK_KV": lambda kv, connection: kv * (ROOT_3 if connection == "Y" else 1),
    "PU_LOAD_Z": load_z,
    "PU_STAR": lambda a, b, c: [(a + b + c) / 2 - opposite for opposite in (c, b, a)],
    "PU_PARALLEL": lambda pair: pair[0] * pair[1] / (pair[0] + pair[1]),
    "PU_GRID_Z": lambda fault, base: base / fault,
    "PU_FAULT_KA": lambda z, s, v: v / ROOT_3 / (z * v**2 / s),
    "PU_REACTOR_OHMS": lambda x, s, v, times: max(v / ROOT_3 / (times * s / ROOT_3 / v) - x * v**2 / s, 0),
}
PUBLISHED = {
    "PU_CONVERT": 0.304978,
    "PU_ZBASE": 1058,
    "PU_TO_OHMS": 32,
    "PU_ZONE_KV": 113.4375,
    "PU_BANK_KV": 219.970,
    "PU_LOAD_Z": [0.95, 1.266667],
    "PU_PARALLEL": 0.193548,
    "PU_REACTOR_OHMS": 0.375,
}


def cells(*rows, formats=None):
    return {"rows": rows, "formats": formats}


def as_cell(value):
    return cells(list(value) if isinstance(value, tuple) else [value])


def call_xlwings(calls):
    padded = [
        (name, [*arguments, *[MISSING] * (len(BY_NAME[name].arguments) - len(arguments) if name in BY_NAME else 0)])
        for name, arguments in calls
    ]
    command = [sys.executable, "-m", "tests.excel.through_xlwings"]
    done = subprocess.run(command, input=json.dumps(padded), capture_output=True, text=True, cwd=ROOT)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def through_xlwings(calls, _):
    return call_xlwings(calls)["results"]


def through_lambdas(calls, folder):
    """Each call gets ten rows: its ranges side by side from column K, and its formula in column A."""
    (folder / "t.xlsx").write_bytes(new_workbook())
    model = ironcalc.load_from_xlsx(str(folder / "t.xlsx"), "en", "UTC")
    model.add_sheet("Trial")
    sheet = len(model.get_worksheets_properties()) - 1
    for number, (name, arguments) in enumerate(calls):
        top, left, spelt = 10 * number + 1, 11, []
        for argument in arguments:
            rows = argument["rows"]
            for down, row in enumerate(rows):
                for across, cell in enumerate(row):
                    if cell is not None:
                        model.set_user_input(
                            sheet,
                            top + down,
                            left + across,
                            "=NA()" if cell == NOT_AVAILABLE else f"={json.dumps(cell).upper()}",
                        )
            letters = [openpyxl.utils.get_column_letter(left + n) for n in (0, len(rows[0]) - 1)]
            spelt.append(f"{letters[0]}{top}" + f":{letters[1]}{top + len(rows) - 1}" * (len(rows) * len(rows[0]) > 1))
            left += 4
        model.set_user_input(sheet, top, 1, f"={name}({','.join(spelt)})")
    model.evaluate()
    results = []
    for top in range(1, 10 * len(calls), 10):
        rows = [
            [v for c in range(1, 5) if (v := model.get_cell_value(sheet, r, c)) is not None]
            for r in range(top, top + 5)
        ]
        rows = list(filter(None, rows))
        results.append(rows if len(rows) > 1 else rows[0] if len(rows[0]) > 1 else rows[0][0])
    return results


ROUTES = pytest.mark.parametrize("route", [through_xlwings, through_lambdas])


def random_argument(rng, argument):
    size = 10 ** rng.uniform(-2, 3)
    choices = {"pf": [rng.random(), 1, 0], "phases": [1, 3], "connection": "YD", "leading": [True, False]}
    choices |= {"impedance": [size, -size], "range": [(size, rng.random())], "non-negative": [rng.random() / 50]}
    return rng.choice(choices.get(argument.kind, [size]))


@ROUTES
def test_published_figures_and_random_arguments(route, tmp_path):
    rng = random.Random(1)
    calls = [(f.name, f.example) for f in FUNCTIONS]
    calls += [(f.name, [random_argument(rng, a) for a in f.arguments]) for f in FUNCTIONS for _ in range(20)]
    results = route([(name, list(map(as_cell, arguments))) for name, arguments in calls], tmp_path)
    for (name, arguments), result in zip(calls, results, strict=True):
        assert result == approx(BY_HAND[name](*arguments), rel=1e-10), (name, arguments)
    for (name, _), result in zip(calls[: len(FUNCTIONS)], results, strict=False):
        assert name not in PUBLISHED or result == approx(PUBLISHED[name], rel=3e-6)


@ROUTES
def test_a_bad_argument_never_yields_a_number(route, tmp_path):
    out_of_range = {
        "positive": [0, -1],
        "size": [0, -1],
        "non-negative": [-1],
        "pf": [1.2, -0.1],
        "phases": [2],
        "leading": [2],
    }
    calls, blamed = [], []
    for function in FUNCTIONS:
        for place, argument in enumerate(function.arguments):
            bad = ["abc", NOT_AVAILABLE, *out_of_range.get(argument.kind, []), *[None] * (argument.default is None)]
            for value in [*bad, *[True] * (argument.kind != "leading")]:
                arguments = [*function.example[:place], value, *function.example[place + 1 :]]
                calls.append((function.name, list(map(as_cell, arguments))))
                blamed.append(argument.name)
    calls += [("PU_ZBASE", [cells([1], [2]), other]) for other in (cells([1, 2]), cells([1], [2], [3]))]
    calls += [("PU_PARALLEL", [cells([1, bad])]) for bad in ("abc", NOT_AVAILABLE, -1)]
    blamed += ["mva and kv"] * 2 + ["impedances"] * 3
    for call, name, result in zip(calls, blamed, route(calls, tmp_path), strict=True):
        for cell in result if isinstance(result, list) else [result]:
            assert isinstance(cell, str) and cell.startswith(f"#PU: {name} " if route is through_xlwings else "#"), call


@ROUTES
def test_ranges_spill_and_a_bad_cell_spoils_only_its_own(route, tmp_path):
    calls = [
        ("PU_ZBASE", [cells([10], [None], [40]), as_cell(20)]),
        ("PU_PARALLEL", [cells([2, None, 2])]),
        ("PU_PARALLEL", [cells([2, 0])]),
    ]
    (first, bad, third), parallel, shorted = route(calls, tmp_path)
    assert (first, third, parallel, shorted) == ([40], [10], 1, 0) and bad[0].startswith("#")


def test_complex_text_literals_and_results_of_several_cells():
    calls = [
        ("PU_CONVERT", ["0.1+0.2j", 50, 10, 100, 10]),
        ("PU_TO_OHMS", [as_cell("0,5-2i"), 1, 1]),
        ("PU_PARALLEL", [cells(["2j", 2])]),
        ("PU_FAULT_KA", ["0.3+0.4i", ROOT_3, 1]),
        ("PU_STAR", [cells([1], [2]), 3, 2]),
        ("PU_LOAD_Z", [cells([1, 2]), 1, 1, 1, 1]),
    ]
    assert call_xlwings(calls)["results"] == [
        "0.2+0.4j",
        "0,5-2j",
        "1+1j",
        approx(2),
        [[1, 0, 2], [1.5, 0.5, 1.5]],
        [[1, 0.5], [0, 0]],
    ]


def test_the_whole_system_from_ranges():
    sheets = CASES["three-motors"]["sheets"]
    motors = [*sheets["Motors"][:2], ["M2", "Plant", 20, 30, 0.2, "%"]]
    tables = [cells(*sheets["System"]), cells(*sheets["Generators"]), cells(*motors, formats={"3,5": "0%"})]
    tables += [cells(*sheets["Transformers"]), MISSING, cells(*sheets["Lines"])]
    broken = [MISSING, cells(sheets["Generators"][0], ["G", "A", NOT_AVAILABLE, 11, 20, "%"])]
    answer = call_xlwings([("PU_BASES", tables), ("PU_TABLE", tables), ("PU_TABLE", broken)])
    bases, table, error = answer["results"]
    assert bases[2] == ["Send", 2, approx(113.4375), approx(1e5 / ROOT_3 / 113.4375), approx(113.4375**2 / 100)]
    assert {row[0]: row[5] for row in table[2:4]} == approx({"M1": 0.2 / 0.3 / 1.21, "M2": 1 / 1.21})
    assert error.startswith("#PU: Generators!C2")
    assert set(answer["described"]) == {*BY_NAME, *TABLE_FUNCTIONS}
    for category, *helps in answer["described"].values():
        assert category == CATEGORY and all(5 < len(text) < 255 and "Positional" not in text for text in helps)


@pytest.mark.parametrize("macros", [False, True])
def test_the_functions_sheet_has_each_value_stored(macros, tmp_path):
    path = tmp_path / "t.xlsm"
    path.write_bytes(new_workbook(macros=macros))
    stored = {
        row[0].partition("(")[0]: [v for v in row[3:6] if v is not None]
        for row in rows_of(path, "Functions")[4:]
        if row[0]
    }
    for function in FUNCTIONS:
        expected = BY_HAND[function.name](*function.example)
        assert stored.pop(function.name) == approx(expected if isinstance(expected, list) else [expected])
    assert set(stored) == (set(TABLE_FUNCTIONS) if macros else set())
    # A name would shadow the VBA function.
    assert set(openpyxl.load_workbook(path).defined_names) == (set() if macros else set(BY_NAME))


def test_the_functions_sheet_calculates_after_a_run(tmp_path):
    cli("new", tmp_path / "t.xlsx", "--example", "three-motors")
    cli("run", tmp_path / "t.xlsx", "--in-place")
    model = ironcalc.load_from_xlsx(str(tmp_path / "t.xlsx"), "en", "UTC")
    model.evaluate()
    for row, function in enumerate(FUNCTIONS, 5):
        expected = BY_HAND[function.name](*function.example)
        assert model.get_cell_value_by_ref(f"Functions!D{row}") == approx(
            expected[0] if isinstance(expected, list) else expected
        )
