"""The tree keeps its shape. Imports for types alone, and those inside functions, count like any other."""

import ast
import importlib
import re
from collections import defaultdict
from graphlib import TopologicalSorter

import pytest

from puxl.reading.lazy_regex import lazy_regex
from tests.support.books import ROOT

LAYERS = {
    "puxl": "version startup model engine workbook reading report running mapping "
    "examples excel exchange batch api cli",
    "puxl.engine": "causes optional_input graph tracing per_unit checks circuit studies reduction "
    "supply worst study scenarios solve",
}
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in (ROOT / "puxl").rglob("*.py")
}


def imported_by(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            names = [f"{node.module}.{alias.name}" for alias in node.names]
            yield from (name if name in MODULES else node.module for name in names)


IMPORTS = {module: set(imported_by(path)) & set(MODULES) for module, path in MODULES.items()}


def test_there_is_no_circle():
    assert set(TopologicalSorter(IMPORTS).static_order()) == set(MODULES)


@pytest.mark.parametrize("package", LAYERS)
def test_imports_run_one_way(package):
    def rank(module):
        return [*LAYERS[package].split(), "__main__"].index(module.removeprefix(f"{package}.").partition(".")[0])

    inside = {module for module in MODULES if module.startswith(f"{package}.")}
    assert [
        (module, other) for module in inside for other in IMPORTS[module] & inside if rank(other) > rank(module)
    ] == []


def test_the_solvers_ask_no_component_its_kind():
    names = ("operating_point", "island", "dispatch", "classical", "fault_networks", "fault_flows")
    solvers = [f"puxl.engine.studies.{name}" for name in names]
    solvers += [module for module in MODULES if module.startswith("puxl.engine.circuit")]
    kinds = ("puxl.model.components", "puxl.engine.per_unit.elements")
    assert [(module, other) for module in solvers for other in IMPORTS[module] if other.startswith(kinds)] == []


def test_every_lazy_pattern_compiles():
    """Importing its module does not show that."""
    users = [importlib.import_module(name) for name in MODULES if lazy_regex.__module__ in IMPORTS[name]]
    lazy = [value for module in users for value in vars(module).values() if type(value) is type(lazy_regex(""))]
    assert lazy and all(isinstance(pattern.search.__self__, re.Pattern) for pattern in lazy)


def test_no_two_classes_share_a_name():
    modules_by_name = defaultdict(list)
    for module, path in MODULES.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ClassDef):
                modules_by_name[node.name].append(module)
    assert {name: modules for name, modules in modules_by_name.items() if len(modules) > 1} == {}
