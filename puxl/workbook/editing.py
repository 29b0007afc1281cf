"""Changing some parts of a workbook's zip while every other part is copied byte for byte."""

import posixpath
import zipfile
from collections.abc import Callable, Iterable
from itertools import count
from pathlib import Path
from typing import IO, BinaryIO
from xml.etree.ElementTree import SubElement

from puxl.model.messages import refusal
from puxl.workbook.backups import STAMP
from puxl.workbook.package import CONTENT_TYPES, RELATIONS, Element, Package, relationships_part, to_bytes
from puxl.workbook.xml_tree import namespace_of

try:
    from isal import isal_zlib
except ImportError:  # it has no build for a browser, or for Windows on Arm
    isal_zlib = None  # type: ignore[assignment]

_MAIN_TYPES = {
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml",
    ".xltx": "application/vnd.openxmlformats-officedocument.spreadsheetml.template.main+xml",
    ".xlsm": "application/vnd.ms-excel.sheet.macroEnabled.main+xml",
    ".xltm": "application/vnd.ms-excel.template.macroEnabled.main+xml",
}


class Edit:
    def __init__(self, package: Package) -> None:
        self.package = package
        self.types = package.xml(CONTENT_TYPES)
        self.links = package.xml(relationships_part(package.workbook_part))
        self.workbook = package.xml(package.workbook_part)
        self._written: dict[str, Iterable[bytes]] = {}
        self._dropped: set[str] = set()
        self._amendments: dict[str, list[Callable[[bytes], bytes]]] = {}

    def _has(self, part: str) -> bool:
        return part in self._written or (part in self.package and part not in self._dropped)

    def free_name(self, like: str) -> str:
        """A part's name such as `xl/charts/chart1.xml`, with the first number that is not in use."""
        stem, suffix = posixpath.splitext(like)
        return next(name for n in count(1) if not self._has(name := f"{stem.rstrip('0123456789')}{n}{suffix}"))

    def put(self, part: str, chunks: Iterable[bytes], content_type: str = "") -> None:
        self._written[part] = chunks
        if content_type:
            self._set_type(part, content_type)

    def amend(self, part: str, change: Callable[[bytes], bytes]) -> None:
        """Change the start of a part, and copy the rest. In a sheet, the start holds its views and its first rows."""
        if part in self.package:
            self._amendments.setdefault(self.package.entry(part).filename, []).append(change)

    def _copy(self, name: str) -> Iterable[bytes]:
        chunks = self.package.chunks(name)
        head = next(chunks, b"")
        for change in self._amendments.get(name, ()):
            head = change(head)
        yield head
        yield from chunks

    def _set_type(self, part: str, content_type: str | None) -> None:
        for entry in self.types.findall("{*}Override"):
            if entry.get("PartName", "").lower() == f"/{part.lower()}":
                self.types.remove(entry)
        if content_type:
            tag = f"{{{namespace_of(self.types)}}}Override"
            SubElement(self.types, tag, PartName=f"/{part}", ContentType=content_type)

    def drop(self, part: str) -> None:
        for name in (part, relationships_part(part)):  # LibreOffice gives each list of relationships a type too
            self._set_type(name, None)
            if name in self.package:
                self._dropped.add(self.package.entry(name).filename)

    def link(self, kind: str, part: str, link_id: str = "") -> str:
        """Point the workbook at a part, by a new relationship or in place of an old one, and give its id."""
        used = {link.get("Id"): link for link in self.links}
        link_id = link_id or next(name for n in count(1) if (name := f"rId{n}") not in used)
        link = used.get(link_id)
        if link is None:
            link = SubElement(self.links, f"{{{namespace_of(self.links)}}}Relationship")
        target = posixpath.relpath(f"/{part}", f"/{posixpath.dirname(self.package.workbook_part)}")
        link.attrib.update({"Id": link_id, "Type": f"{RELATIONS}/{kind}", "Target": target})
        return link_id

    def drop_calculation_chain(self) -> None:
        """It lists every formula cell, and Excel rebuilds it; a stale one makes Excel repair the file."""
        for link in self.package.workbook_links:
            if link.kind == "calcChain":
                self.drop(link.target)
                self.links[:] = [other for other in self.links if other.get("Id") != link.id]

    def set_file_type(self, path: Path) -> None:
        """Set the content type to suit the extension, since Excel refuses a file in which the two disagree."""
        suffix = path.suffix.lower()
        if suffix not in _MAIN_TYPES:
            raise refusal("bad-extension", f"{path.name} must end in {', '.join(_MAIN_TYPES)}.")
        if not suffix.endswith("m") and self.package.related("vbaProject"):
            text = f"This workbook has macros, which {suffix} cannot hold. Write an .xlsm, or use puxl share."
            raise refusal("bad-extension", text)
        self._set_type(self.package.workbook_part, _MAIN_TYPES[suffix])

    def write(self, file: BinaryIO, stamped: bool = True) -> None:
        workbook_part = self.package.workbook_part
        trees: dict[str, Element] = {
            CONTENT_TYPES: self.types,
            workbook_part: self.workbook,
            relationships_part(workbook_part): self.links,
        }
        written = {self.package.entry(part).filename: [to_bytes(tree)] for part, tree in trees.items()}
        fresh: dict[str, Iterable[bytes]] = {**written, **self._written}
        # The fastest level: twice as quick as the usual one, for files a fifth larger.
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            archive.comment = STAMP * stamped
            names = [entry.filename for entry in self.package.zip.infolist()]
            kept = {name: self._copy(name) for name in names if name not in self._dropped}
            for name, chunks in {**kept, **fresh}.items():
                with archive.open(name, "w") as part:
                    _deflate_quickly(part)
                    for chunk in chunks:
                        part.write(chunk)


def _deflate_quickly(part: IO[bytes]) -> None:
    """ISA-L writes the same format as zlib, four times as fast. zipfile has no public way to choose it."""
    if isal_zlib:
        part._compressor = isal_zlib.compressobj(1, wbits=-isal_zlib.MAX_WBITS)  # type: ignore[attr-defined]
