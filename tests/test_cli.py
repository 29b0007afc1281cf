import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

import puxl
from puxl.cli.process import expanded
from puxl.engine import solve
from puxl.examples import EXAMPLES
from tests.support.books import CASES, ROOT, check, cli, make


def python(*words, cwd=ROOT, **environment):
    done = subprocess.run(
        [sys.executable, *map(str, words)], capture_output=True, cwd=cwd, env=os.environ | environment
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_exit_statuses(tmp_path):
    warned = make(tmp_path / "a.xlsx", CASES["unequal-parallel-ratios"]["sheets"])
    cli("check", warned)
    cli("check", warned, "--strict", status=1)
    for words in (
        ("run",),
        ("run", warned, "-o", "x.xlsx", "--in-place"),
        ("run", warned, "--base-mva", 0),
        ("new", "a.txt"),
        ("nonsense",),
    ):
        cli(*words, status=2)
    assert list(tmp_path.iterdir()) == [warned]


def test_new_never_overwrites_and_lists_its_examples(tmp_path):
    (tmp_path / "a.xlsx").write_bytes(b"mine")
    cli("new", tmp_path / "a.xlsx", status=1)
    assert (tmp_path / "a.xlsx").read_bytes() == b"mine"
    for text in (cli("new", "--help").stdout, cli("new", tmp_path / "b.xlsx", "--example", "x", status=2).stderr):
        assert all(name in "".join(text.split()) for name in EXAMPLES)


def test_json_has_the_documented_keys_and_nothing_else_is_printed(tmp_path):
    cli("new", tmp_path / "a.xlsx", "--example", "meshed")
    data = json.loads(cli("run", tmp_path / "a.xlsx", "--json").stdout)
    assert data.keys() == check(tmp_path / "absent.xlsx", 1).keys() and data["format"] == 1
    tables = [data["base"], data["operating_point"], data["messages"][0], data["elements"]["T3"]["legs"][0]]
    for group in (
        data["buses"],
        data["elements"],
        data["faults"],
        data["operating_point"]["buses"],
        data["operating_point"]["elements"],
    ):
        tables += group.values()
    documented = (ROOT / "docs" / "commands.md").read_text(encoding="utf-8")
    assert [key for key in {key for table in (data, *tables) for key in table} if key not in documented] == []


def test_an_unexpected_fault_is_one_line_and_still_json(tmp_path, monkeypatch):
    monkeypatch.delenv("PUXL_DEBUG")
    monkeypatch.setattr(solve, "solve", None)
    (message,) = check(make(tmp_path / "a.xlsx", CASES["four-zones"]["sheets"]), 1)["messages"]
    assert message["code"] == "internal-error"


@pytest.mark.parametrize("encoding", ["ascii", "cp1252", "cp437"])
def test_a_console_without_unicode(encoding):
    example = ROOT / "workbooks" / "examples" / "three-motors.xlsx"
    assert b"j0.06839" in python("-m", "puxl", "explain", example, "T2", PYTHONIOENCODING=encoding)
    working = python("-m", "puxl", "explain", example, "Send", PYTHONIOENCODING=encoding).decode(encoding)
    assert ("sqrt3" in working or "√3" in working) and not set(working) & set("?\\")
    assert b"0.068386" in python("-m", "puxl", "check", example, PYTHONIOENCODING=encoding)


def test_a_failure_before_a_command_starts_is_one_line():
    script = "import sys, puxl.cli; sys.modules['puxl.examples'] = None; puxl.cli.main()"
    command, environment = [sys.executable, "-c", script, "new", "a.xlsx"], os.environ | {"PUXL_DEBUG": ""}
    done = subprocess.run(command, capture_output=True, cwd=ROOT, env=environment)
    assert done.returncode == 1 and b"puxl.examples" in done.stderr and b"Traceback" not in done.stderr


def test_only_stars_question_marks_and_the_home_folder_are_expanded(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("a1.xlsx", "a[1].xlsx"):
        (tmp_path / name).touch()
    literal = ["a[1].xlsx", "$HOME", "%PATH%", "~$a.xlsx", "% on 50 MVA", "none*"]
    assert list(expanded([*literal, "a?.xlsx", "a[1]*", "~"])) == [*literal, "a1.xlsx", "a[1].xlsx", str(Path.home())]


def test_heavy_libraries_are_loaded_only_where_needed(tmp_path):
    script = "import sys, puxl.cli\ntry: puxl.cli.main()\nexcept SystemExit: print(*sys.modules)"
    heavy = {b"numpy", b"scipy", b"pandas", b"xlwings"}
    assert not set(python("-c", script, "--help").split()) & {*heavy, b"openpyxl", b"xlsxwriter"}
    assert (
        not set(python("-c", script, "run", ROOT / "workbooks" / "examples" / "plant.xlsx", "-o", tmp_path).split())
        & heavy
    )


def test_a_built_wheel_works_outside_the_checkout(tmp_path):
    python("-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path)
    with zipfile.ZipFile(tmp_path / f"puxl-{puxl.__version__}-py3-none-any.whl") as wheel:
        wheel.extractall(tmp_path)
    assert str(tmp_path) in python("-c", "import puxl; print(puxl.__file__)", cwd=tmp_path).decode()
    python("-m", "puxl", "new", "a.xlsm", "--example", "plant", cwd=tmp_path)
    assert b"Wrote a.results.xlsm" in python("-m", "puxl", "run", "a.xlsm", cwd=tmp_path)


@pytest.mark.parametrize("least_mva", [None, 100])
def test_minimum_currents_are_printed_only_if_there_are_any(least_mva, tmp_path):
    grids = [
        ["Name", "Bus", "Voltage (kV)", "Fault level (MVA)", "Min fault level (MVA)"],
        ["U", "A", 11, 250, least_mva],
    ]
    printed = cli(
        "check", make(tmp_path / "a.xlsx", {"System": [["Fault method", "IEC 60909"]], "Grids": grids})
    ).stdout
    _, title, table = printed.partition("IEC 60909 minimum currents")
    assert f"{least_mva / 3**0.5 / 11:.4f}" in table if least_mva else not title
