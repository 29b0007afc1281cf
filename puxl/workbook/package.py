"""Reads an .xlsx file as a zip of XML parts that point at one another."""

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element as Element

from puxl.model.messages import InputError, refusal
from puxl.workbook import limits, xml_tree
from puxl.workbook.resource_errors import is_lack_of_memory
from puxl.workbook.xml_tree import to_bytes as to_bytes

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
STRICT_MAIN = "http://purl.oclc.org/ooxml/spreadsheetml/main"
RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
CONTENT_TYPES = "[Content_Types].xml"

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")


class Relationship(NamedTuple):
    id: str
    kind: str
    """The last word of its type: worksheet, styles, drawing."""
    target: str
    """A part's full name, or an outside address."""
    external: bool


class SheetEntry(NamedTuple):
    name: str
    part: str
    hidden: bool
    is_worksheet: bool


@contextmanager
def unless_damaged(name: str, writing: bool = False) -> Iterator[None]:
    """Turn any exception that a damaged file causes into a one-line error for the user."""
    try:
        yield
    except InputError:
        raise
    except (
        zipfile.BadZipFile,
        zlib.error,
        SyntaxError,
        EOFError,
        LookupError,
        ValueError,
        ArithmeticError,
        RuntimeError,
        OSError,
    ) as problem:
        if (writing and isinstance(problem, OSError)) or is_lack_of_memory(problem):
            raise  # the machine's fault, not the file's
        text = f"{name} is damaged or incomplete. Open it in Excel, let Excel repair it, and save it again."
        raise refusal("unreadable-file", text) from None


def open_zip(data: bytes) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(data))
    # zipfile never unpacks more than an entry declares, so the declared sizes can be trusted.
    if sum(entry.file_size for entry in archive.infolist()) > limits.UNPACKED_BYTES:
        raise limits.too_large("The unpacked size of this file", limits.UNPACKED_BYTES, "MB")
    return archive


def plain_xml(data: bytes) -> bytes:
    """A part's XML as UTF-8.

    It is refused if it declares a document type, which no spreadsheet does, so entities are never expanded.
    """
    if data[:2] in (b"\xff\xfe", b"\xfe\xff"):
        data = re.sub(r"^<\?xml[^>]*>", "", data.decode("utf-16")).encode()
    if b"<!DOCTYPE" in data or b"\0" in data[:4]:
        raise refusal("unreadable-file", "This file declares XML entities, as no spreadsheet does, so it is not read.")
    if data.count(b"<") > limits.TAGS:
        raise limits.too_large("A part of this file", limits.TAGS, "XML tags")
    return data


def parse_xml(data: bytes) -> Element:
    return xml_tree.parse(plain_xml(data))


def unescape(text: str) -> str:
    """Excel stores a character that XML cannot hold as _x000D_."""
    if "_x" not in text:
        return text
    return _ESCAPE.sub(lambda found: "\ufffd" if 0xD800 <= (code := int(found[1], 16)) < 0xE000 else chr(code), text)


def relationships_part(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


class Package:
    def __init__(self, data: bytes) -> None:
        self.zip = open_zip(data)
        for entry in self.zip.infolist():
            entry.filename = entry.filename.replace("\\", "/")  # as some Windows libraries write them
        self._entries = {self._key(entry.filename): entry for entry in self.zip.infolist()}

    @staticmethod
    def _key(name: str) -> str:
        return unquote(name).replace("\\", "/").lstrip("/").lower()

    def __contains__(self, part: str) -> bool:
        return self._key(part) in self._entries

    def entry(self, part: str) -> zipfile.ZipInfo:
        return self._entries[self._key(part)]

    def read(self, part: str) -> bytes:
        entry = self.entry(part)
        if entry.file_size > limits.PART_BYTES:
            raise limits.too_large(f"The part {part} of this file", limits.PART_BYTES, "MB")
        return self.zip.read(entry)

    def chunks(self, part: str) -> Iterator[bytes]:
        """A part of any size, a megabyte at a time."""
        with self.zip.open(self.entry(part)) as file:
            while chunk := file.read(1 << 20):
                yield chunk

    def xml(self, part: str) -> Element:
        return parse_xml(self.read(part))

    @cached_property
    def _content_types(self) -> dict[str | None, str]:
        """By the name of a part, which starts with a slash, or else by extension."""
        return {e.get("PartName") or e.get("Extension"): e.get("ContentType", "") for e in self.xml(CONTENT_TYPES)}

    def content_type(self, part: str) -> str:
        return self._content_types.get(f"/{part}") or self._content_types[part.rpartition(".")[2]]

    def relationships(self, part: str) -> list[Relationship]:
        """The relationships of a part, or of the package itself if the name is empty."""
        if relationships_part(part) not in self:
            return []
        found = []
        for link in self.xml(relationships_part(part)).iterfind("{*}Relationship"):
            target, external = link.get("Target", ""), link.get("TargetMode") == "External"
            if not external:
                target = posixpath.normpath(posixpath.join("/", posixpath.dirname(part), target)).lstrip("/")
                target = self.entry(target).filename if target in self else target
            found.append(Relationship(link.get("Id", ""), link.get("Type", "").rpartition("/")[2], target, external))
        return found

    @cached_property
    def workbook_part(self) -> str:
        return next((link.target for link in self.relationships("") if link.kind == "officeDocument"), "")

    @cached_property
    def workbook(self) -> Element:
        return self.xml(self.workbook_part)

    @cached_property
    def workbook_links(self) -> list[Relationship]:
        return self.relationships(self.workbook_part)

    def related(self, kind: str) -> str | None:
        """The workbook's one part of a kind: styles, sharedStrings, theme."""
        return next((link.target for link in self.workbook_links if link.kind == kind and link.target in self), None)

    @cached_property
    def sheets(self) -> list[SheetEntry]:
        links = {link.id: link for link in self.workbook_links}
        found = []
        for sheet in self.workbook.iterfind("{*}sheets/{*}sheet"):
            link = links.get(next((str(value) for key, value in sheet.items() if str(key).endswith("}id")), ""))
            name, hidden = unescape(sheet.get("name", "")), sheet.get("state", "visible") != "visible"
            found.append(SheetEntry(name, link.target if link else "", hidden, bool(link and link.kind == "worksheet")))
        return found

    @property
    def is_strict(self) -> bool:
        return xml_tree.namespace_of(self.workbook) == STRICT_MAIN
