"""A PSS/E RAW file as records of named fields, each with its default filled in and its numbers checked."""

import math
import re
from collections.abc import Iterator
from enum import StrEnum
from itertools import chain, islice, repeat

from puxl.exchange.raw.layout import READ_SECTIONS, REQUIRED, TEXT, VERSIONS, RawSection, layout_of, sections_of
from puxl.exchange.raw.lines import RawLine, is_unclosed, split_line, unquoted
from puxl.model.messages import InputError, refusal

SIGNATURE = "Written by puxl"
NO_INFEED_PU = 9999.0
"""The source impedance that is customary for what feeds no fault."""
USUAL_VERSION = 33
_HEADER = {"IC": "0", "SBASE": "100", "REV": "0", "XFRRAT": "0", "NXFRAT": "0", "BASFRQ": "0"}
_ASK = f"Ask for the case as a power flow RAW file of version {VERSIONS[0]} to {VERSIONS[-1]}."
_CORRECT = "Correct the line, or ask for the case to be saved again."
_BUS_RECORD = re.compile(r"\s*[0-9]+[\s,]+['\"].*['\"][\s,]+[0-9.]+[\s,]+[1-4]\b")


class MachineKind(StrEnum):
    """What a generator record stands for, as its comment says in a file that puxl wrote."""

    GENERATOR = "generator"
    GRID = "grid"
    INVERTER = "inverter"
    MOTOR = "motor"
    SOURCE = "source"
    """A stand-in that puxl writes at a Source bus with no grid or generator."""


def _announced(line: RawLine, verb: str = "BEGIN|START OF") -> RawSection | None:
    """Some writers leave sections out, and say in the comment which comes next."""
    found = re.search(rf"(?:{verb}) +(.*?) +DATA", line.comment.upper())
    words = found[1].replace("VOLTAGE SOURCE CONVERTER", RawSection.VSC).replace("CONTROL ", "") if found else ""
    return next((section for section in RawSection if words.startswith(section)), None)


def _is_number(text: str) -> bool:
    try:
        return text.isascii() and "_" not in text and math.isfinite(float(text))
    except ValueError:
        return False


class RawFile:
    def __init__(self, text: str, name: str) -> None:
        self.name = name
        lines = enumerate(re.split(r"\r\n|\r|\n", text.rstrip("\x1a")), 1)
        rest = ((number, line) for number, line in lines if not line.lstrip().startswith("@!"))
        header = split_line(*next((each for each in rest if each[1].strip()), (1, "")))
        titles = [next(rest, (0, "")) for _ in range(2)]
        body = [split_line(*each) for each in rest]
        self.title, self.is_ours = titles[0][1].strip(), header.comment == SIGNATURE
        self.is_version_guessed = False
        self._read_header(header, body)
        for number, title in titles:
            if _BUS_RECORD.match(title):
                raise self.refusal(number, "this is a bus record, but two lines of title must come first.")
        self._check_section_ends(body)
        self.records: dict[RawSection, list[list[RawLine]]] = {section: [] for section in RawSection}
        """A record is one line, but a transformer's is four or five and a DC line's is three."""
        self._base_kv: dict[float, float] = {}
        self.stops_in = self._read_sections(iter(body))
        """The section in which the file stops short, if it does."""
        if not self.records[RawSection.BUS]:
            raise self.refusal(header.number + 3, "the bus data, which should start here, is empty.", _ASK)

    def refusal(self, line_number: int, cause: str, remedy: str = _CORRECT) -> InputError:
        return refusal("unreadable-file", f"{self.name}, line {line_number}: {cause} {remedy}")

    def overflow_refusal(self) -> InputError:
        """For arithmetic that overflowed: it blames the number whose size is furthest from 1."""
        _, number, text = max(
            (abs(math.log(abs(float(text)))), line.number, text)
            for section in READ_SECTIONS
            for record in self.records[section]
            for line in record
            for text in line.values.values()
            if _is_number(text) and float(text)
        )
        return self.refusal(number, f"{text} is too large or too small to calculate with.")

    def _read_header(self, header: RawLine, body: list[RawLine]) -> None:
        if not header.fields:
            raise self.refusal(header.number, "the case should start here, and there is nothing.", _ASK)
        try:
            self._name_fields(header, _HEADER, "")
        except InputError:
            raise self.refusal(header.number, "this is not the first line of a PSS/E case.", _ASK) from None
        # Up to version 30, the version is only in the comment.
        commented = re.search(r"(?:PSS\S{0,4}E|RAWD|\bVER(?:SION)?)[-. ]*V?([23]\d)\b", header.comment.upper())
        version = header.value("REV") or (int(commented[1]) if commented else self._likely_version(header, body))
        self.base_mva, self.frequency_hz = header.value("SBASE"), header.value("BASFRQ")
        if not version:
            remedy = f"If you know the version, type it as the line's third field. {_ASK}"
            raise self.refusal(header.number, "no version is stated, and the fields depend on it.", remedy)
        if version not in VERSIONS:
            raise self.refusal(header.number, f"the file is of version {version:g}.", _ASK)
        if change := header.value("IC"):
            remedy = f"If the file is a whole case, type 0 as the line's first field. {_ASK}"
            raise self.refusal(header.number, f"IC is {change:g}, which marks changes to another case.", remedy)
        if self.base_mva <= 0:
            raise self.refusal(header.number, f"the base is {self.base_mva:g} MVA.")
        self.version = int(version)

    def _likely_version(self, header: RawLine, body: list[RawLine]) -> int:
        """For a file that states none: the usual one if the file's fields or sections suit it, and otherwise 0."""
        named = {_announced(line) for line in body if line.ends_section}
        is_later = not named <= {None, *sections_of(USUAL_VERSION)} or any(
            line.fields[:1] == ["GENERAL"] for line in body
        )
        if is_later or not (header.fields[2:] or RawSection.FIXED_SHUNT in named):
            return 0
        self.is_version_guessed = RawSection.INDUCTION not in named
        return USUAL_VERSION

    def _check_section_ends(self, body: list[RawLine]) -> None:
        """Without the line that ends a section, the next one's records could be read as its own."""
        order, has_records = sections_of(self.version), False
        begun: RawSection | None = RawSection.BUS
        for line in body:
            if not line.ends_section:
                has_records |= bool(line.fields)
                continue
            ended = _announced(line, "END OF")
            if has_records and begun in READ_SECTIONS and begun in order and ended in order[order.index(begun) + 1 :]:
                cause = f"this ends the {ended.lower()} data, but no line has ended the {begun.lower()} data."
                raise self.refusal(line.number, cause, "Put a line with only 0 between the two.")
            begun, has_records = _announced(line), False

    def _read_sections(self, lines: Iterator[RawLine]) -> RawSection | None:
        order = sections_of(self.version)
        section = order[0]
        for line in lines:
            if not line.fields:
                continue
            if line.fields[0].upper() == "Q":
                return None
            if line.ends_section:
                following = order[order.index(section) + 1 :] if section in order else []
                if not following or section is RawSection.SUBSTATION:
                    return None
                section = _announced(line) or following[0]
                continue
            if section is RawSection.SYSTEM and line.fields[0].isdigit():
                section = RawSection.BUS
            self.records[section].append(
                self._read_record(section, line, lines) if section in READ_SECTIONS else [line]
            )
        return section if section in READ_SECTIONS else None

    def _read_record(self, section: RawSection, first: RawLine, lines: Iterator[RawLine]) -> list[RawLine]:
        self._name_fields(first, layout_of(section, self.version)[0], section)
        layout = layout_of(section, self.version, section is RawSection.TRANSFORMER and first.value("K") != 0)
        record = [first, *islice(lines, len(layout) - 1)]
        if len(record) < len(layout) or any(line.ends_section and _announced(line) for line in record):
            raise self.refusal(first.number, f"this {section.lower()} record needs {len(layout)} lines and has fewer.")
        for line, defaults in zip(record[1:], layout[1:], strict=True):
            self._name_fields(line, defaults, section)
        if section is RawSection.BUS:
            self._read_bus(first)
        elif section is RawSection.BRANCH:
            # A minus sign marks the metered end.
            first.values |= {end: first.text(end).lstrip("-") for end in "IJ"}
        for line in record:
            self._check_buses(line, section)
        if section is RawSection.TRANSFORMER:
            for end, winding in zip("IJK", record[2:], strict=False):
                if winding.text("WINDV") == "NOMINAL":
                    in_kv = first.value("CW") == 2
                    winding.values["WINDV"] = repr(self._base_kv.get(first.value(end), 0.0) if in_kv else 1.0)
        return record

    def _read_bus(self, line: RawLine) -> None:
        if line.value("I") < 1 or line.value("I") % 1:
            raise self.refusal(line.number, f"the bus number {line.text('I')} is not a whole number above 0.")
        self._base_kv[line.value("I")] = line.value("BASKV")
        if self.version == 30 and (line.value("GL") or line.value("BL")):
            # Version 30 has no fixed shunt records: the bus record holds the shunt.
            values = {"ID": "1", "STATUS": "1"} | {name: line.text(name) for name in ("I", "GL", "BL")}
            self.records[RawSection.FIXED_SHUNT].append([RawLine(line.number, [], values=values)])

    def _check_buses(self, line: RawLine, section: RawSection) -> None:
        for name in ("I", "J", "K", "IPR", "IPI"):
            # A two-winding transformer has a K of 0.
            if name in line.values and line.value(name) not in self._base_kv and (name != "K" or line.value(name)):
                cause = f"{name} of this {section.lower()} record is bus {line.text(name)}, which has no bus record."
                raise self.refusal(line.number, cause)

    def _name_fields(self, line: RawLine, defaults: dict[str, str], section: str) -> None:
        for (name, default), written in zip(defaults.items(), chain(line.fields, repeat("")), strict=False):
            if is_unclosed(written):
                raise self.refusal(line.number, f"the quote that opens {written.strip()[:40]} is not closed.")
            text = unquoted(written)
            if default == TEXT or _is_number(text):
                line.values[name] = text
            elif text or default == REQUIRED:
                fault = f"is {text[:40]!r}, which is not a number" if text else "is blank, and has no default"
                raise self.refusal(line.number, f"{name} of this {section.lower()} record {fault}.")
            else:
                line.values[name] = repr(self.base_mva) if default == "SBASE" else default
