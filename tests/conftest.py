import gc
import os
import shutil
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=150, database=None)
settings.load_profile("seeded")
os.environ["PUXL_DEBUG"] = "1"
# The tests already keep every core busy, so more threads in OpenBLAS or LibreOffice would only spin.
os.environ.update(OPENBLAS_NUM_THREADS="1", MAX_CONCURRENCY="1")
# Or each command that a test starts would compile the whole package again, which takes longer than the command.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
# Workbooks are many small objects. By default, the collector would keep going through those of every library.
gc.set_threshold(50_000, 20)


@pytest.fixture(scope="session")
def office(tmp_path_factory):
    from tests.support.office import Office

    places = (
        "soffice",
        "/Applications/LibreOffice.app/Contents/MacOS/soffice",
        r"C:\Program Files\LibreOffice\program\soffice.exe",
    )
    program = next(filter(None, map(shutil.which, places)), None)
    if not program:
        pytest.skip("LibreOffice is not installed")
    beside = Path(program).resolve().parent
    places = (sys.executable, "/usr/bin/python3", beside / "python", beside.parent / "Resources" / "python")
    for python in filter(None, map(shutil.which, places)):
        if not subprocess.run([python, "-c", "import uno"], capture_output=True).returncode:
            break
    else:
        pytest.skip("No Python with LibreOffice's UNO is installed")
    with closing(Office(program, python, tmp_path_factory.mktemp("office"))) as started:
        yield started


@pytest.fixture(scope="session")
def windows():
    from tests.support.wine import Wine

    if not os.environ.get("PUXL_WINE"):
        pytest.skip("needs Windows Python under Wine: run .ci/windows FOLDER, and set PUXL_WINE to that folder")
    return Wine(os.environ["PUXL_WINE"])


@pytest.fixture(scope="session")
def validator():
    if not (program := shutil.which(os.environ.get("PUXL_VALIDATOR", "ooxml-validator"))):
        pytest.skip("needs the Open XML SDK validator: install it as .ci/run does, and set PUXL_VALIDATOR to it")
    # .NET's profiling, recompiling and collecting cost so short a run a quarter of its time.
    os.environ.update(DOTNET_TieredPGO="0", DOTNET_TC_CallCountThreshold="2000", DOTNET_GCgen0size="4000000")
    return program


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"No test may be skipped in CI: {report.longrepr}"
    return report
