"""One line of a PSS/E RAW file, split into its fields and its comment."""

import re
from dataclasses import dataclass, field

_FORTRAN = re.compile(r"[-+]?[0-9.]+[dD][-+]?[0-9]+")
_NAME_ENDS_HERE = r"(?![\s,/]*[A-Za-z][^',]*'\s*,)"
"""Fails at the apostrophe of 'KINGS' RD/2', where more letters and the closing quote follow."""
# PSS/E does not escape an apostrophe in a name, as in 'ST ANN'S', so a quote need not end the field. These readings
# are tried in turn, and the first that accounts for the whole line is taken.
_QUOTED = (
    rf"'[^']*'(?![^\s,/]){_NAME_ENDS_HERE}",  # the name holds no apostrophe
    rf"'.*?'(?=\s*(?:[,/]|$)){_NAME_ENDS_HERE}",  # it ends at the quote before a comma
    r"'.*?'(?=\s+[-+.0-9]|\s*(?:[,/]|$))",  # fields are parted by spaces, and a number comes next
    r"'[^']*'(?![^\s,/])|['\"][^,/]*|[^\s,/]+",  # a quote is never closed, or never opened
)
_BARE = r"[^\s,/'\"][^\s,/]*(?<!')(?![^\s,/])"
_FIELDS = [re.compile(rf"({_BARE}|\"[^\"]*\"|{quoted})\s*,?\s*|,\s*") for quoted in _QUOTED]


@dataclass
class RawLine:
    number: int
    fields: list[str]
    """As written, with their quotes."""
    comment: str = ""
    values: dict[str, str] = field(default_factory=dict)
    """By PSS/E's name for each field, unquoted, and with defaults in place of blanks."""

    def text(self, name: str) -> str:
        return self.values.get(name, "")

    def value(self, name: str) -> float:
        return float(self.values[name])

    @property
    def ends_section(self) -> bool:
        return self.fields[:1] == ["0"] and (len(self.fields) == 1 or self.fields[1].isalpha())


def split_line(number: int, text: str) -> RawLine:
    text = text.strip()
    for pattern in _FIELDS:
        fields, end = [], 0
        while found := pattern.match(text, end):
            fields.append(found[1] or "")
            end = found.end()
        if text[end : end + 1] in ("", "/"):
            break
    fields = [f.upper().replace("D", "E") if _FORTRAN.fullmatch(f) else f for f in fields]
    return RawLine(number, fields, text[end + 1 :].strip())


def is_unclosed(written: str) -> bool:
    return written.startswith(("'", '"')) and not written[1:].endswith(written[0])


def unquoted(written: str) -> str:
    return (written[1:-1].replace("''", "'") if written.startswith(("'", '"')) else written).strip()
