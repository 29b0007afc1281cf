"""Handles an earlier run's result sheets that cannot simply be replaced, because the user has built on them."""

import re
from collections.abc import Iterable, Iterator
from itertools import count, groupby

from puxl.model.messages import Findings, listing
from puxl.workbook.editing import Edit
from puxl.workbook.package import MAIN, Package
from puxl.workbook.sheets import cells_xml
from puxl.workbook.tabs import Tabs

_OVERLAP = 1000
"""Chunks overlap by more than the longest text that is searched for, so that no match is cut in two."""
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c\s[^>]*?\br="([A-Z]+)([0-9]+)"[^>]*(?<!/)>(?!</)')
_WITHDRAWN = "The latest run of puxl did not write this sheet. It stays, without figures, as formulas point at it."
_ADDITIONS = {"table": "a Table", "pivotTable": "a PivotTable", "comments": "notes", "threadedComment": "notes"}
"""Things that only a user can have added to a result sheet, by the kind of their part."""
_SET_ASIDE = re.compile(r"PU .* \(kept [0-9]+\)")
_LONGEST_NAME = 31


def _additions(package: Package, part: str) -> list[str]:
    return sorted({_ADDITIONS[link.kind] for link in package.relationships(part) if link.kind in _ADDITIONS})


def set_aside(package: Package, tabs: Tabs, sheet: str, part: str, findings: Findings) -> bool:
    """If the user has added something to a result sheet, keep that sheet under another name, and return whether it was
    kept.

    Formulas that name a Table on it still work.
    """
    if not (additions := _additions(package, part)):
        return False
    taken = {entry.name.casefold() for entry in package.sheets}
    endings = (f" (kept {number})" for number in count(1))
    names = (sheet[: _LONGEST_NAME - len(ending)] + ending for ending in endings)
    name = next(name for name in names if name.casefold() not in taken and name not in tabs)
    tabs.rename(sheet, name)
    text = (
        f"{sheet} had {listing(additions)} of yours, so the old sheet is kept as {name}, and is not updated. Formulas "
        f"that name a Table on it get the old figures; those that name a cell of {sheet} get the new sheet's. "
        "Move your work to a sheet of your own, and delete the kept one."
    )
    findings.warn("sheet-kept", None, text)
    return True


def warn_of_kept_tables(package: Package, findings: Findings) -> None:
    """Warn on every run of Tables on kept sheets, since no banner shows beside the formulas that read their old
    figures.
    """
    for sheet in package.sheets:
        if _SET_ASIDE.fullmatch(sheet.name) and _ADDITIONS["table"] in _additions(package, sheet.part):
            text = f"Your Table on {sheet.name} holds an earlier run's figures, and so do formulas that name it."
            findings.warn("sheet-kept", None, f"{text} Delete that sheet, or rename it if you mean to keep them.")


def _windows(package: Package, part: str) -> Iterator[bytes]:
    window = b""
    for chunk in package.chunks(part):
        window = window[-_OVERLAP:] + chunk
        yield window


def users_of(package: Package, sheet: str, parts: Iterable[str]) -> list[str]:
    """The names, as the user knows them, of the parts that refer to a result sheet."""
    name = re.escape(sheet.encode())
    pattern = re.compile(name + rb"""(?:'|&apos;|&#39;)[!:]|sheet="%b\"""" % name)
    sheets = {entry.part: entry.name for entry in package.sheets}
    found = [
        f"the sheet {sheets[part]}" if part in sheets else "a chart or table"
        for part in sorted(parts)
        if part.endswith(".xml") and part in package and part != package.workbook_part
        if any(map(pattern.search, _windows(package, part)))
    ]
    found += [
        f"the name {defined.get('name')}"
        for defined in package.workbook.iterfind("{*}definedNames/*")
        if not defined.get("name", "").startswith("_xlnm.") and pattern.search((defined.text or "").encode())
    ]
    return list(dict.fromkeys(found))


def retire(edit: Edit, tabs: Tabs, sheet: str, part: str, kept_parts: set[str], findings: Findings) -> bool:
    """Remove a result sheet that this run does not write.

    Return whether it has to stay because the user's formulas point at it.
    """
    users = users_of(edit.package, sheet, kept_parts)
    if not users:
        tabs.remove(sheet)
        return False
    emptied = edit.free_name(part)
    edit.put(emptied, _without_figures(edit.package, part), edit.package.content_type(part))
    tabs.point(sheet, emptied)
    text = f"{sheet} is no longer written, as the inputs do not ask for it, but {listing(users)} of yours points at it."
    findings.warn("sheet-withdrawn", None, f"{text} Its cells now hold #N/A. Ask for it again, or change what uses it.")
    return True


def _without_figures(package: Package, part: str) -> Iterator[bytes]:
    """Replace each filled cell with an error value, since formulas would take an empty cell as zero."""
    cells = {(int(row), letters) for xml in _windows(package, part) for letters, row in _FILLED_CELL.findall(xml)}
    yield f'<worksheet xmlns="{MAIN}"><sheetData><row r="1">{cells_xml(1, [("A", "", _WITHDRAWN)])}</row>'.encode()
    for row, places in groupby(sorted(cells, key=lambda at: (at[0], len(at[1]), at[1])), key=lambda at: at[0]):
        if row > 1:
            errors = b"".join(b'<c r="%b%d" t="e"><v>#N/A</v></c>' % (letters, row) for _, letters in places)
            yield b'<row r="%d">%b</row>' % (row, errors)
    yield b"</sheetData></worksheet>"
