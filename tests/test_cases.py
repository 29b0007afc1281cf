"""Worked examples, as files through the command line. `exact` is by arithmetic; `printed` is a textbook's figure."""

import pytest

from tests.support.books import CASES, check, found, look_up, make


@pytest.mark.parametrize("name", CASES)
def test_case(name, tmp_path):
    case = CASES[name]
    data = check(make(tmp_path / "case.xlsx", case["sheets"]), status=int("error_at" in case))
    if "error_at" in case:
        assert any(where.startswith(case["error_at"]) for _, where in found(data["messages"], "error"))
    for path, exact in case.get("exact", {}).items():
        assert look_up(data, path) == pytest.approx(exact, rel=1e-6, abs=1e-9), path
    for path, printed in case.get("printed", {}).items():
        assert look_up(data, path) == pytest.approx(printed, rel=0.013), path
    for path, misprinted in case.get("misprinted", {}).items():
        assert look_up(data, path) != pytest.approx(misprinted, rel=0.01), path
    if "warnings" in case:
        codes = {code for code, _ in found(data["messages"], "warning")}
        assert codes >= set(case["warnings"]) if case["warnings"] else not codes
