"""The manual's examples run as they are written."""

import doctest
import re
import shlex

import openpyxl
import pytest

from docs.build import pages
from puxl.examples.classroom import three_motors
from tests.support.answering import answer
from tests.support.books import ROOT, cli, data_of

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


def test_the_generated_pages_are_current():
    assert all(path.read_text(encoding="utf-8") == text for path, text in pages().items()), "run python -m docs.build"


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "(?:console|pycon)")], ids=lambda page: page.name
)
def test_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    if page.name == "tutorial.md":
        type_the_second_job(tmp_path / "works.xlsx")
    for command in re.split(r"^\$ puxl ", "".join(blocks(page, "console")), flags=re.MULTILINE)[1:]:
        words, *shown = command.splitlines()
        if page.name == "tutorial.md" and words in TUTORIAL_STEPS:
            TUTORIAL_STEPS[words](tmp_path / words.split()[1])
        printed = [line.split() for line in cli(*shlex.split(words)).stdout.replace("\\", "/").splitlines()]
        assert [line for line in shown if line.strip(". ") and line.split() not in printed] == [], words
    session = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "pycon")), {}, page.name, str(page), 0)
    assert not doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(session).failed


def text_of_page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def tutorial_tables(job):
    return tables_in(text_of_page("tutorial.md").split("\n## ")[job])


def tables_in(text):
    """The rows of each table that has a sheet's name above it, in bold."""
    return {
        name: [[cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines() if "---" not in line]
        for name, table in re.findall(r"\*\*(\w+)\*\*\n\n((?:\|.*\n)+)", text)
    }


def type_the_second_job(path):
    cli("new", path, "--standard", "iec")
    book = openpyxl.load_workbook(path)
    for name, (headers, cells) in tutorial_tables(2).items():
        columns = {cell.value: cell.column for cell in book[name][1]}
        for header, text in zip(headers, cells, strict=True):
            book[name].cell(2, columns[header], float(text) if text[0].isdigit() else text)
    book.save(path)


def add_the_colleagues_sheet(path):
    book = openpyxl.load_workbook(path)
    sheet = book.create_sheet("Kaapelit")
    for cells in tutorial_tables(3)["Kaapelit"]:
        sheet.append([float(text) if text[0].isdigit() else text for text in cells])
    next(cell for cell in book["Buses"][2] if cell.value == 36).value = 50
    book.save(path)


def pick_the_answers(path):
    answers = {(sheet, column or None, None): read_as for sheet, column, read_as in tutorial_tables(3)["Mapping"]}
    answer(path, answers)


TUTORIAL_STEPS = {"check works.xlsx": add_the_colleagues_sheet, "run works.mapped.xlsx": pick_the_answers}
"""What the reader does in Excel before a command."""


def test_the_tutorials_second_remedy_passes():
    tables = tutorial_tables(2) | {"System": [["Fault method", "IEC 60909"], ["Frequency Hz", 50]]}
    headers, cells = tables["Transformers"]
    (cells[headers.index("uk (%)")],) = re.findall(r"uk to ([0-9.]+) %", text_of_page("tutorial.md"))
    assert data_of(tables)["duties"]["Board"]["verdict"] == "pass"


def test_the_centre_taps_example_gives_the_currents_that_it_states():
    text = text_of_page("centre-taps.md")
    lugs = data_of(tables_in(text))["faults"]["Lugs"]
    assert f"{lugs['line_line_ka']:.4g} kA line to line, and {lugs['line_neutral_ka']:.4g} kA line to neutral" in text


def test_the_tutorials_tables_are_the_example_that_it_runs():
    assert data_of(tutorial_tables(1))["elements"] == data_of(three_motors())["elements"]


def test_links_lead_somewhere():
    for page in PAGES:
        for target in re.findall(r"\]\((?!https:)([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), (page.name, target)
