"""The results as LibreOffice prints them: no page is blank, and no picture is cut."""

import re

import openpyxl
import pytest
from openpyxl.styles import Font
from pypdfium2 import PdfDocument
from pypdfium2.raw import FPDF_PAGEOBJ_IMAGE

from puxl.workbook.template import TemplateWriter
from tests.report.drawings import works
from tests.support.books import cli
from tests.support.ooxml import parts

FONTS = {"narrow": Font(name="Arial", size=8), "wide": Font(name="Verdana", size=12)}
"""A workbook's default font sets the width of its columns, and the height of rows that have none of their own."""
NAMES = ("iec", "ansi", "plant", "works", *FONTS)
FURNITURE = re.compile(r"PU [A-Za-z ]+Page \d+ of \d+(\n.*\n.*, on a base of .*)?|Up to date with the input sheets\.")


@pytest.fixture(scope="module")
def printed(office, tmp_path_factory):
    folder = tmp_path_factory.mktemp("printing")
    paths = [folder / f"{name}.xlsx" for name in NAMES]
    for path in paths:
        if path.stem == "works":
            template = TemplateWriter()
            template.add_inputs(works(9))
            path.write_bytes(template.close())
        else:
            cli("new", path, "--example", "iec" if path.stem in FONTS else path.stem)
        if path.stem in FONTS:
            book = openpyxl.load_workbook(path)
            book._fonts = type(book._fonts)([FONTS[path.stem], *book._fonts[1:]])
            book._named_styles["Normal"].font = FONTS[path.stem]
            book.save(path)
        cli("run", path, "--in-place")
    return {path.stem: (path, PdfDocument(pdf)) for path, pdf in zip(paths, office.convert(paths, "pdf"), strict=True)}


def picture_count(page):
    return len(list(page.get_objects([FPDF_PAGEOBJ_IMAGE])))


def is_wordless(page):
    return not FURNITURE.sub("", page.get_textpage().get_text_bounded().replace("\r\n", "\n")).strip()


@pytest.mark.parametrize("name", NAMES)
def test_no_page_is_blank_and_each_picture_is_printed_once(printed, name):
    path, pdf = printed[name]
    pictures = [picture_count(page) for page in pdf]
    wordless = [number for number, page in enumerate(pdf) if is_wordless(page)]
    assert wordless, "FURNITURE no longer matches: a diagram's page has no other text"
    assert [number for number in wordless if not pictures[number]] == []
    # A picture that runs over the edge of a page is printed on both.
    drawings = [xml for part, xml in parts(path).items() if part.startswith("xl/drawings/")]
    assert sum(pictures) == sum(len(re.findall(rb"<(?:\w+:)?pic>", xml)) for xml in drawings) > 3


def test_a_sheet_has_either_page_breaks_or_a_height_to_fit(printed):
    """With neither, whether LibreOffice adds a blank page depends on the fonts that are installed."""
    book = openpyxl.load_workbook(printed["iec"][0])
    sheets = [sheet for sheet in book if sheet.title.startswith("PU ") and sheet.sheet_state == "visible"]
    assert sheets and all(bool(sheet.row_breaks.brk) == (sheet.page_setup.fitToHeight == 0) for sheet in sheets)
