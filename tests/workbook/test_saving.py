"""No save, edit or secret is lost to a write, and a failure of the machine is put plainly."""

import errno
import os
import stat
import sys
from pathlib import Path, PureWindowsPath

import pytest

import puxl
from puxl import running
from puxl.workbook import editing, saving
from puxl.workbook.draft_files import draft_for
from puxl.workbook.file_names import windows_objection
from puxl.workbook.package import Package
from puxl.workbook.sheets import Sheet
from tests.support.books import MACHINE, cli, make, values
from tests.support.ooxml import assert_sound

posix = pytest.mark.skipif(sys.platform == "win32", reason="Windows has other links and permissions")


def study_at(path, x_percent=20):
    return make(path, {"Generators": [MACHINE, ["G", "A", 50, 11, x_percent, "%"]], "System": [["Source bus", "A"]]})


@pytest.fixture
def study(tmp_path):
    return study_at(tmp_path / "study.xlsx")


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def said(*words):
    return " ".join(cli(*words, status=1).output.split())


def failing(error):
    def fail(*_, **__):
        raise error

    return fail


def test_a_save_made_while_the_run_computes_stays(study, monkeypatch):
    write = running.result_sheets

    def save_meanwhile(*arguments):
        study_at(study, 30)
        return write(*arguments)

    monkeypatch.setattr(running, "result_sheets", save_meanwhile)
    assert "has been saved since" in said("run", study, "--in-place")
    assert values(study)["Generators"]["E2"] == 30 and names(study.parent) == ["study.xlsx"]


def test_a_program_may_write_twice_but_not_over_a_later_save(study):
    system = puxl.load(study)
    for base_mva in (10, 20):
        puxl.solve(system, base_mva=base_mva).write(study)
    assert values(study)["PU Bases"]["B5"] == 20
    puxl.solve(puxl.load(study_at(study, 30))).write(study)
    with pytest.raises(puxl.InputError, match="has been saved since"):
        puxl.solve(system).write(study)
    assert values(study)["Generators"]["E2"] == 30


@posix
@pytest.mark.parametrize("link", [Path.symlink_to, Path.hardlink_to])
@pytest.mark.parametrize(("command", "name"), [("draw", "out.svg"), ("export", "out.csv")])
def test_no_link_leads_an_output_onto_the_input(command, name, link, study):
    before = study.read_bytes()
    link(study.with_name(name), study)
    assert "input itself" in said(command, study, "-o", study.with_name(name)) and study.read_bytes() == before


@posix
def test_nor_onto_a_table_of_a_csv_folder(tmp_path):
    table = tmp_path / "Generators.csv"
    table.write_text("Name,Bus,Rating,Voltage,X'',Unit\nG,A,50,11,20,%\n", encoding="utf-8")
    (tmp_path / "out.svg").symlink_to(table)
    assert "input itself" in said("draw", tmp_path, "-o", tmp_path / "out.svg")


@pytest.mark.parametrize("name", ["out.svg", "out.png", "out.m", "out.raw", "out.csv"])
def test_an_edited_picture_or_export_is_kept_and_an_untouched_one_is_not(name, study):
    out = study.with_name(name)
    words = ("draw" if out.suffix in (".svg", ".png") else "export", study, "-o", out)
    cli(*words)
    study_at(study, 30)
    cli(*words)
    assert names(study.parent) == [name, "study.xlsx"]
    edited = out.read_bytes() + b"\n"
    out.write_bytes(edited)
    assert "out.kept-1" in cli(*words).output
    assert out.with_stem("out.kept-1").read_bytes() == edited != out.read_bytes()


def test_a_refused_run_leaves_no_copy_and_the_same_content_is_kept_once(study, monkeypatch):
    results, replace = study.with_name("study.results.xlsx"), Path.replace
    results.write_bytes(b"mine")
    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", lambda a, b: failing(PermissionError())() if b == results else replace(a, b))
        assert "open in Excel" in said("run", study)
    assert names(study.parent) == ["study.results.xlsx", "study.xlsx"]
    for _ in range(2):
        results.write_bytes(b"mine")
        assert "study.results.kept-1.xlsx" in cli("run", study).output
    assert len(names(study.parent)) == 3


def test_abandoned_drafts_are_cleared_and_one_in_use_is_not(tmp_path):
    target, other = tmp_path / "a.csv", tmp_path / "b.csv"
    fresh, old, users = draft_for(other), draft_for(other), tmp_path / ".b.tmp"
    for path in (draft_for(target), tmp_path / ".a.csv.123.tmp", fresh, old, users):
        path.touch()
    for path in (old, users):
        os.utime(path, (0, 0))
    with saving.replacing(target) as file:
        saving.save(target, b"second")
        file.write(b"first")
    assert target.read_bytes() == b"first" and set(tmp_path.iterdir()) == {target, fresh, users}


@posix
@pytest.mark.parametrize(("given", "expected"), [(0o600, 0o600), (0o440, 0o640), (0o644, 0o644)])
def test_results_and_their_drafts_are_as_private_as_the_input(given, expected, study, monkeypatch, request):
    earlier, drafts = os.umask(0o022), []
    request.addfinalizer(lambda: os.umask(earlier))
    monkeypatch.setattr(os, "fsync", lambda file: drafts.append(stat.S_IMODE(os.fstat(file).st_mode)))
    cli("run", study, "-o", study.with_name("earlier.xlsx"))
    study.chmod(given)
    drafts.clear()
    for name in ("new.xlsx", "earlier.xlsx"):
        cli("run", study, "-o", study.with_name(name))
        assert stat.S_IMODE(study.with_name(name).stat().st_mode) == expected
    assert [mode & ~expected for mode in drafts] == [0, 0]


@posix
def test_what_is_not_a_file_is_not_replaced(study):
    os.mkfifo(study.with_name("out.xlsx"))
    assert "not a file" in said("run", study, "-o", study.with_name("out.xlsx"))


@pytest.mark.parametrize(
    ("owner", "name", "error", "words"),
    [
        (Sheet, "_flush", OSError(errno.ENOSPC, "No space left on device"), "disk is full"),
        (Sheet, "_flush", MemoryError(), "not enough memory"),
        (Sheet, "_flush", ImportError("libscipy.so: failed to map segment from shared object"), "not enough memory"),
        (Package, "xml", SyntaxError("out of memory: line 1, column 0"), "not enough memory"),
    ],
)
def test_a_full_disk_or_memory_is_not_blamed_on_puxl_or_the_file(owner, name, error, words, study, monkeypatch):
    monkeypatch.setattr(owner, name, failing(error))
    assert words in said("run", study) and names(study.parent) == ["study.xlsx"]


def test_a_computer_that_lacks_isal_writes_the_same_results(study, monkeypatch):
    cli("run", study, "-o", usual := study.with_name("usual.xlsx"))
    monkeypatch.setattr(editing, "isal_zlib", None)
    cli("run", study, "-o", by_zlib := study.with_name("zlib.xlsx"))
    assert_sound(by_zlib)
    assert values(by_zlib)["PU Impedances"] == values(usual)["PU Impedances"]


def test_a_name_that_is_too_long(study):
    assert "was not written" in said("new", study.with_name("x" * 300 + ".xlsx"))


@pytest.mark.parametrize("name", ["con.xlsx", "NUL.a.xlsx", "com1 .xlsx", "aux/a.xlsx", "a:b.xlsx", "why?.xlsx"])
def test_a_name_that_windows_reserves(name, tmp_path, monkeypatch):
    monkeypatch.setattr(saving, "IS_WINDOWS", True)
    assert "Windows" in said("new", tmp_path / name) and names(tmp_path) == []


@pytest.mark.parametrize("name", [r"C:\work\console.xlsx", r"\\server\share\com10.xlsx", r"\\?\C:\a.con.xlsx"])
def test_a_name_that_it_does_not(name):
    assert windows_objection(PureWindowsPath(name)) == ""
