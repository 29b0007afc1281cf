"""Putting puxl's sheets into the user's workbook, in place of those that an earlier run put there.

Loading a workbook into a library and saving it again loses whatever the library does not know. Grafting touches
only the list of sheets, the styles and the parts that are puxl's own.
"""

import posixpath
import re
from collections.abc import Iterable
from itertools import chain, count

from puxl.model.messages import Findings
from puxl.workbook.earlier_sheets import retire, set_aside, warn_of_kept_tables
from puxl.workbook.editing import Edit
from puxl.workbook.merge_styles import StyleNumbers, merge_styles
from puxl.workbook.package import Package, parse_xml, relationships_part, to_bytes
from puxl.workbook.sheets import Guest, styled
from puxl.workbook.tabs import Tabs, deselect, section

MARK = "puxl_sheet"
"""A hidden defined name that marks each of puxl's sheets.

It holds the sheet's name, so a copied or renamed sheet no longer matches and counts as the user's.
"""

_TWO_IGNORED = re.compile(rb'(<ignoredError sqref="[^"]*")([^>]*)/>\1')
_SHEET_DATA = re.compile(rb"<sheetData/>|<sheetData>.*</sheetData>", re.DOTALL)
_DRAWING = "{http://schemas.openxmlformats.org/drawingml/2006/spreadsheetDrawing}"


def own_sheets(package: Package) -> set[str]:
    marks = {
        (name.get("localSheetId"), name.text)
        for name in package.workbook.iterfind("{*}definedNames/{*}definedName")
        if name.get("name") == MARK
    }
    return {sheet.name for index, sheet in enumerate(package.sheets) if (str(index), f'"{sheet.name}"') in marks}


def choose_names(package: Package, wanted: Iterable[str]) -> dict[str, str]:
    """The name that each sheet gets: the one it had last time, else the first that no sheet of the user's has."""
    ours = own_sheets(package)
    theirs = {sheet.name.casefold() for sheet in package.sheets if sheet.name not in ours}
    chosen = {}
    for name in wanted:
        earlier = sorted(own for own in ours if own == name or own.startswith(f"{name} (puxl"))
        options = (name if n == 0 else f"{name} (puxl{f' {n}' * (n > 1)})" for n in count())
        chosen[name] = earlier[0] if earlier else next(option for option in options if option.casefold() not in theirs)
    return chosen


def graft(host: Package, guest: Guest, findings: Findings, are_results: bool = True) -> Edit:
    """Put the guest's sheets into the host workbook, which will then open on the first of them.

    Sheets that are not results get no mark, so they are the user's from then on, and the next run leaves them alone.
    """
    edit, source, ours = Edit(host), Package(guest.skeleton), own_sheets(host)
    tabs, order = Tabs(edit), [sheet.name for sheet in source.sheets]
    earlier = {sheet.name: sheet.part for sheet in host.sheets if sheet.name in ours or sheet.name in guest.rows}
    for name, part in list(earlier.items()):
        for defined in tabs.names_on(name):
            if defined.get("name", "").startswith(("_xlnm.", MARK)):
                tabs.undefine(defined)
        if set_aside(host, tabs, name, part, findings):
            del earlier[name]
    warn_of_kept_tables(host, findings)
    code_names = {name: _code_name(host, part) for name, part in earlier.items()}
    kept_parts = _reach(host, [""], set(earlier.values()))
    for part in _reach(host, [""], set()) - kept_parts:
        edit.drop(part)
    edit.drop_calculation_chain()
    styles = add_styles(edit, source)
    for sheet in host.sheets:
        if sheet.name not in earlier:
            deselect(edit, sheet.part)

    for sheet in source.sheets:
        if sheet.name not in tabs:
            tabs.add(sheet.name, sheet.hidden, order)
    active = next((name for name in order if not tabs.is_hidden(name)), order[0])
    tabs.show(active)
    copies: dict[str, str] = {}
    for sheet in sorted(source.sheets, key=lambda sheet: list(guest.rows).index(sheet.name)):
        part = edit.free_name(sheet.part)
        head, tail = _frame(source.read(sheet.part), styles, code_names.get(sheet.name, b""), sheet.name == active)
        rows = styled(guest.rows[sheet.name], styles.cells)
        edit.put(part, chain([head], rows, [tail]), source.content_type(sheet.part))
        _copy_related(edit, source, sheet.part, part, copies)
        tabs.point(sheet.name, part)
        if are_results:
            _mark(tabs, sheet.name)
    # Print areas, print titles and the ranges of filters.
    for defined in source.workbook.iterfind("{*}definedNames/{*}definedName"):
        attributes = {str(key): str(value) for key, value in defined.items()}
        tabs.define(order[int(defined.get("localSheetId", 0))], attributes, defined.text)
    for name, part in earlier.items():
        if name not in guest.rows and retire(edit, tabs, name, part, kept_parts, findings):
            _mark(tabs, name)
    tabs.close(active)
    if ours:
        # The user's formulas that point at the old sheets have stale values stored.
        section(edit, "calcPr").set("fullCalcOnLoad", "1")
    return edit


def _mark(tabs: Tabs, sheet: str) -> None:
    tabs.define(sheet, {"name": MARK, "hidden": "1"}, f'"{sheet}"')


def _reach(package: Package, start: list[str], barred: set[str]) -> set[str]:
    found = set(start)
    for part in start:
        for link in package.relationships(part):
            if not link.external and link.target not in found and link.target not in barred:
                found.add(link.target)
                start.append(link.target)
    return found


def _code_name(host: Package, part: str) -> bytes:
    """Excel ties a VBA module to each sheet by this attribute."""
    if part not in host:
        return b""
    with host.zip.open(host.entry(part)) as file:
        found = re.search(rb' codeName="[^"]*"', file.read(4096))
    return found[0] if found else b""


def add_styles(edit: Edit, source: Package) -> StyleNumbers:
    theirs, ours = edit.package.related("styles"), source.related("styles") or ""
    styles = edit.package.xml(theirs) if theirs else source.xml(ours)
    numbers = merge_styles(styles, source.xml(ours))
    if not theirs:
        theirs = ours
        edit.link("styles", theirs)
    edit.put(theirs, [to_bytes(styles)], source.content_type(ours))
    return numbers


def _frame(skeleton: bytes, styles: StyleNumbers, code_name: bytes, selected: bool) -> tuple[bytes, bytes]:
    """Split a sheet's XML into what comes before its rows and what comes after them."""
    head, tail = _SHEET_DATA.split(skeleton)
    head = head.replace(b' tabSelected="1"', b"").replace(b"<sheetPr", b"<sheetPr" + code_name)
    if selected:
        head = head.replace(b"<sheetView ", b'<sheetView tabSelected="1" ')
    # XlsxWriter writes an element for each kind of error, and Excel is reported to honour one for a range.
    while _TWO_IGNORED.search(tail):
        tail = _TWO_IGNORED.sub(rb"\1\2", tail)
    head, tail = _renumber(head, b"style", styles.cells), _renumber(tail, b"dxfId", styles.conditional)
    return head + b"<sheetData>", b"</sheetData>" + tail


def _copy_related(edit: Edit, source: Package, part: str, new_part: str, copies: dict[str, str]) -> None:
    """Copy a sheet's drawings, charts and pictures, under names that the host does not use."""
    links = source.relationships(part)
    if not links:
        return
    tree = source.xml(relationships_part(part))
    for link, element in zip(links, tree, strict=True):
        if link.target not in copies:
            copy = copies[link.target] = edit.free_name(link.target)
            data = source.read(link.target)
            data = _with_fixed_sizes(data) if link.kind == "drawing" else data
            edit.put(copy, [data], source.content_type(link.target))
            _copy_related(edit, source, link.target, copy, copies)
        element.set("Target", posixpath.relpath(f"/{copies[link.target]}", f"/{posixpath.dirname(new_part)}"))
    edit.put(relationships_part(new_part), [to_bytes(tree)])


def _with_fixed_sizes(drawing: bytes) -> bytes:
    """Give pictures a fixed size.

    One anchored to two cells would stretch where the default font makes the columns wider.
    """
    root = parse_xml(drawing)
    for anchor in root:
        size, corner = anchor.find(f"{_DRAWING}pic/{_DRAWING}spPr/{{*}}xfrm/{{*}}ext"), anchor.find(f"{_DRAWING}to")
        if size is not None and corner is not None:
            anchor.tag = f"{_DRAWING}oneCellAnchor"
            anchor.attrib.clear()
            corner.clear()
            corner.tag = f"{_DRAWING}ext"
            corner.attrib.update({"cx": size.get("cx", ""), "cy": size.get("cy", "")})
    return to_bytes(root)


def _renumber(xml: bytes, attribute: bytes, numbers: list[int]) -> bytes:
    """Replace the style indexes in an attribute with their numbers in the host."""
    moved = {b"%d" % old: b' %b="%d"' % (attribute, new) for old, new in enumerate(numbers)}
    # The look-ahead tells a tag's attribute from the same letters in a formula's text, where > is escaped.
    pieces = re.split(rb' %b="([0-9]+)"(?=[^<>]*+>)' % attribute, xml)
    pieces[1::2] = map(moved.__getitem__, pieces[1::2])
    return b"".join(pieces)
