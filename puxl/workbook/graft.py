"""Putting puxl's sheets into the user's workbook, in place of those that an earlier run put there.

Loading a workbook into a library and saving it again loses whatever the library does not know. Grafting touches
only the list of sheets, the styles and the parts that are puxl's own.
"""

import posixpath
import re
from collections.abc import Iterable, Iterator
from itertools import count

from lxml import etree

from puxl.workbook.editing import Edit, content_type, renumber
from puxl.workbook.merge_styles import StyleNumbers, child_in_order, merge_styles
from puxl.workbook.package import MAIN, RELATIONS, Element, Package, parse_xml, relationships_part, to_bytes
from puxl.workbook.sheets import Guest

MARK = "puxl_sheet"
"""A hidden name on each of puxl's sheets, which holds the sheet's name: a copy or a renamed one is the user's."""

_ORDER = [
    *("fileVersion", "fileSharing", "workbookPr", "AlternateContent", "revisionPtr", "workbookProtection"),
    *("bookViews", "sheets", "functionGroups", "externalReferences", "definedNames", "calcPr"),
]
_SHEET_DATA = re.compile(rb"<sheetData/>|<sheetData>.*</sheetData>", re.DOTALL)
_DRAWING = "{http://schemas.openxmlformats.org/drawingml/2006/spreadsheetDrawing}"


def own_sheets(package: Package) -> set[str]:
    marks = {
        (name.get("localSheetId"), name.text)
        for name in package.workbook.iterfind("{*}definedNames/*")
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


def graft(host: Package, guest: Guest) -> Edit:
    edit, source = Edit(host), Package(guest.skeleton)
    replaced = {sheet.name: sheet.part for sheet in host.sheets if sheet.name in guest.rows}
    code_names = {name: _code_name(host, part) for name, part in replaced.items()}
    for part in _reach(host, [""], set()) - _reach(host, [""], set(replaced.values())):
        edit.drop(part)
    edit.drop_calculation_chain()
    styles = add_styles(edit, source)

    listed = child_in_order(edit.workbook, "sheets", _ORDER)
    entries = {entry.name: element for entry, element in zip(host.sheets, listed.iterchildren("{*}sheet"), strict=True)}
    copies: dict[str, str] = {}
    for sheet in source.sheets:
        part = edit.free_name(sheet.part)
        xml = _sheet_xml(source.read(sheet.part), guest.rows[sheet.name], styles, code_names.get(sheet.name, b""))
        edit.put(part, xml, content_type(source, sheet.part))
        _copy_related(edit, source, sheet.part, part, copies)
        if sheet.name not in entries:
            number = 1 + max(int(other.get("sheetId", 0)) for other in entries.values())
            attributes = {"name": sheet.name, "sheetId": str(number), **({"state": "hidden"} if sheet.hidden else {})}
            entries[sheet.name] = etree.SubElement(listed, f"{{{MAIN}}}sheet", attributes, {"r": RELATIONS})
        entry = entries[sheet.name]
        entry.set(f"{{{RELATIONS}}}id", edit.link("worksheet", part, entry.get(f"{{{RELATIONS}}}id", "")))
    _name_things(edit, source, {name: str(index) for index, name in enumerate(entries)})
    if replaced:
        # The user's formulas that point at the old sheets have stale values stored.
        child_in_order(edit.workbook, "calcPr", _ORDER).set("fullCalcOnLoad", "1")
    return edit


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
    edit.put(theirs, [to_bytes(styles)], content_type(source, ours))
    return numbers


def _sheet_xml(skeleton: bytes, rows: Iterable[bytes], styles: StyleNumbers, code_name: bytes) -> Iterator[bytes]:
    head, tail = _SHEET_DATA.split(skeleton)
    # Two selected sheets form a group, and what is typed in one lands in both.
    head = head.replace(b' tabSelected="1"', b"").replace(b"<sheetPr", b"<sheetPr" + code_name)
    yield renumber(head, b"style", styles.cells) + b"<sheetData>"
    for chunk in rows:
        yield renumber(chunk, b"s", styles.cells)
    yield b"</sheetData>" + renumber(tail, b"dxfId", styles.conditional)


def _copy_related(edit: Edit, source: Package, part: str, new_part: str, copies: dict[str, str]) -> None:
    """Drawings, charts and pictures, under names that the host does not use."""
    links = source.relationships(part)
    if not links:
        return
    tree = source.xml(relationships_part(part))
    for link, element in zip(links, tree, strict=True):
        if link.target not in copies:
            copy = copies[link.target] = edit.free_name(link.target)
            data = source.read(link.target)
            data = _with_fixed_sizes(data) if link.kind == "drawing" else data
            edit.put(copy, [data], content_type(source, link.target))
            _copy_related(edit, source, link.target, copy, copies)
        element.set("Target", posixpath.relpath(f"/{copies[link.target]}", f"/{posixpath.dirname(new_part)}"))
    edit.put(relationships_part(new_part), [to_bytes(tree)])


def _with_fixed_sizes(drawing: bytes) -> bytes:
    """A picture tied to two cells would stretch in a workbook whose default font makes the columns wider."""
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


def _name_things(edit: Edit, source: Package, position: dict[str, str]) -> None:
    """Print areas, print titles and the mark of ownership."""
    names = child_in_order(edit.workbook, "definedNames", _ORDER)
    ours = {position[sheet.name] for sheet in source.sheets}

    def is_ours(name: Element) -> bool:
        return name.get("localSheetId") in ours and name.get("name", "").startswith(("_xlnm.", MARK))

    names[:] = [name for name in names if not is_ours(name)]
    for name in source.workbook.iterfind("{*}definedNames/*"):
        copy = etree.SubElement(names, name.tag, {str(key): str(value) for key, value in name.items()})
        copy.set("localSheetId", position[source.sheets[int(name.get("localSheetId", 0))].name])
        copy.text = name.text
    for sheet in source.sheets:
        mark = etree.SubElement(
            names, f"{{{MAIN}}}definedName", name=MARK, localSheetId=position[sheet.name], hidden="1"
        )
        mark.text = f'"{sheet.name}"'
