"""Structural checks of a saved workbook: the faults for which Excel offers to repair a file."""

import posixpath
import zipfile
from collections import Counter
from itertools import pairwise

from lxml import etree

_SHEET_ORDER = (
    "sheetPr dimension sheetViews sheetFormatPr cols sheetData sheetCalcPr sheetProtection protectedRanges scenarios "
    "autoFilter sortState dataConsolidate customSheetViews mergeCells phoneticPr conditionalFormatting dataValidations "
    "hyperlinks printOptions pageMargins pageSetup headerFooter rowBreaks colBreaks customProperties cellWatches "
    "ignoredErrors smartTags drawing legacyDrawing legacyDrawingHF picture oleObjects controls AlternateContent "
    "webPublishItems tableParts extLst"
)


def parts(path):
    with zipfile.ZipFile(path) as archive:
        assert len(set(archive.namelist())) == len(archive.namelist())
        return {name: archive.read(name) for name in archive.namelist()}


def rewrite(path, change):
    """Apply `change` to the dict of a zip's parts."""
    content = parts(path)
    change(content)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in content.items():
            archive.writestr(name, data)
    return path


def assert_sound(path):
    content = parts(path)
    xml = {name: etree.fromstring(data) for name, data in content.items() if name.endswith((".xml", ".rels"))}
    types = xml["[Content_Types].xml"]
    named = [entry.get("PartName")[1:] for entry in types.iterfind("{*}Override")]
    assert set(named) <= set(content) and len(set(named)) == len(named)
    defaults = {entry.get("Extension") for entry in types.iterfind("{*}Default")}
    reached = {"[Content_Types].xml"}
    for name in (name for name in xml if name.endswith(".rels")):
        assert max(Counter(link.get("Id") for link in xml[name]).values()) == 1
        for link in (link for link in xml[name] if link.get("TargetMode") != "External"):
            reached.add(
                posixpath.normpath(posixpath.join("/", posixpath.dirname(posixpath.dirname(name)), link.get("Target")))[
                    1:
                ]
            )
    assert reached == {name for name in content if not name.endswith(".rels")}
    assert all(name in named or name.rpartition(".")[2] in defaults for name in content)

    sheets = xml["xl/workbook.xml"].findall("{*}sheets/*")
    assert len({s.get("name").lower() for s in sheets}) == len({s.get("sheetId") for s in sheets}) == len(sheets)
    names = [
        (n.get("name").lower(), n.get("localSheetId")) for n in xml["xl/workbook.xml"].iterfind("{*}definedNames/*")
    ]
    assert len(set(names)) == len(names) and all(int(sheet or 0) < len(sheets) for _, sheet in names)
    styles = xml["xl/styles.xml"]
    size = {etree.QName(section).localname: len(section) for section in styles}
    assert all(int(section.get("count", len(section))) == len(section) for section in styles)
    formats = {int(f.get("numFmtId")) for f in styles.iterfind("{*}numFmts/*")}
    for style in styles.iterfind("{*}cellXfs/*"):
        assert all(int(style.get(f"{kind}Id", 0)) < size[f"{kind}s"] for kind in ("font", "fill", "border"))
        assert int(style.get("numFmtId", 0)) < 164 or int(style.get("numFmtId")) in formats
    worksheets = [root for root in xml.values() if etree.QName(root).localname == "worksheet"]
    assert (
        sum(view.get("tabSelected") in ("1", "true") for root in worksheets for view in root.iter("{*}sheetView")) <= 1
    )
    for root in worksheets:
        _assert_sound_sheet(root, size)


def _assert_sound_sheet(root, size):
    order = [_SHEET_ORDER.split().index(etree.QName(child).localname) for child in root]
    assert order == sorted(order)
    rows = [int(row.get("r")) for row in root.iter("{*}row") if row.get("r")]
    assert rows == sorted(set(rows))
    for row in root.iterfind("{*}sheetData/*"):
        places = [(len(cell.get("r")), cell.get("r")) for cell in row]
        assert places == sorted(set(places))
        assert all(int(cell.get("s", 0)) < size["cellXfs"] for cell in row)
    spans = [(int(col.get("min")), int(col.get("max"))) for col in root.iterfind("{*}cols/*")]
    assert all(low > high for (_, high), (low, _) in pairwise(spans))
    assert all(int(rule.get("dxfId", -1)) < size.get("dxfs", 0) for rule in root.iter("{*}cfRule"))
    assert all(len(formula.text or "") < 8192 for formula in root.iter("{*}f"))
