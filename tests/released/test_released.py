"""Each folder here is a release, as it wrote its files. They are never rewritten."""

import json
import shutil
from pathlib import Path

import pytest
from pytest import approx

from puxl.model.components import ROW_TYPES
from tests.released import surface
from tests.support.books import cli, values

HERE = Path(__file__).parent
WORKBOOKS = sorted(HERE.glob("*/*.xls?"))
SURFACES = sorted(HERE.glob("*/surface.json"))

# The least margin was that of breaking alone. Here the peak at MCC-1, against 2.1 times its 50 kA, leaves less.
CORRECTED = {"0.2/plant-schedules.xlsx": {("PU Report", "C23"), ("PU Summary", "B21")}}
"""The cells whose figure was wrong, by workbook. Each still holds a figure of the same meaning."""
# These were null, for want of the motors' Grounding. Blank means none, so nothing earths that bus.
_UNEARTHED = {("faults", "Plant", key): (None, 0) for key in ("line_ground_ka", "double_line_ground_ka")}
FILLED_IN = {"0.1/three-motors.xlsx": _UNEARTHED, "0.2/macros.xlsm": _UNEARTHED}


def leaves(data, path=()):
    if not isinstance(data, dict | list):
        return {path: data}
    items = data.items() if isinstance(data, dict) else enumerate(data)
    return {place: leaf for key, value in items for place, leaf in leaves(value, (*path, key)).items()}


def figures(path):
    return {
        (sheet, place): value
        for sheet, cells in values(path).items()
        if sheet != "PU Snapshot"
        for place, value in cells.items()
        if isinstance(value, int | float)
    }


def promised(path):
    """The figures that keep their cells: all but the report's equipment tables, which only repeat the inputs."""
    titles = {"Three-winding transformers", *[kind.sheet for kind in ROW_TYPES]}
    report = values(path).get("PU Report", {})
    tops = [int(place[1:]) for place, text in report.items() if place[0] == "A" and text in titles]
    return {
        (sheet, place): value
        for (sheet, place), value in figures(path).items()
        if not (sheet == "PU Report" and tops and int(place[1:]) > min(tops))
    }


def changes(then, now):
    return {
        place: (old, new)
        for place, old in then.items()
        if (new := now.get(place, "gone")) != (approx(old, rel=1e-9, abs=1e-9) if type(old) in (int, float) else old)
    }


@pytest.mark.parametrize("frozen", WORKBOOKS, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_every_figure_keeps_its_key_and_its_cell(frozen, tmp_path):
    copy = shutil.copy(frozen, tmp_path)
    now = leaves(json.loads(cli("run", copy, "--in-place", "--json").stdout))
    then = leaves(json.loads(frozen.with_suffix(frozen.suffix + ".json").read_text(encoding="utf-8")))
    then = {place: leaf for place, leaf in then.items() if place[0] != "messages"}
    name = frozen.relative_to(HERE).as_posix()
    assert changes(then, now) == FILLED_IN.get(name, {})
    then = promised(frozen)
    now = figures(copy)
    corrected = CORRECTED.get(name, set())
    assert len(then) > 100 and changes(then, now).keys() == corrected <= now.keys()


@pytest.mark.parametrize("frozen", SURFACES, ids=lambda path: path.parent.name)
def test_every_released_call_still_binds(frozen):
    then = json.loads(frozen.read_text(encoding="utf-8"))
    assert set(then["names"]) <= set(surface.names())
    callables = surface.callables()
    for name, old in then["callables"].items():
        new = callables[name]
        by_position = [[p["name"] for p in parameters if p["kind"] != "KEYWORD_ONLY"] for parameters in (old, new)]
        assert by_position[1][: len(by_position[0])] == by_position[0], name
        assert {p["name"] for p in old} <= {p["name"] for p in new}, name
        assert {p["name"] for p in new if p["required"]} <= {p["name"] for p in old if p["required"]}, name
    commands = surface.commands()
    for name, old in then["commands"].items():
        new = commands[name]
        assert len(new["arguments"]) >= len(old["arguments"]) and sum(new["arguments"]) <= sum(old["arguments"]), name
        assert set(old["options"]) <= set(new["options"]) and set(old["choices"]) <= set(new["choices"]), name
        assert all(old["options"].get(flag) for flag, required in new["options"].items() if required), name
