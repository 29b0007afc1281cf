"""Taking a header apart into its words and its unit."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from puxl.reading.lazy_regex import lazy_regex
from puxl.reading.text import tidy
from puxl.reading.vocabulary.matcher import Words, words_in
from puxl.reading.vocabulary.units import is_multiple, is_unit

MOST_WORDS = 12
"""More than this is a sentence, not a header."""

BRACKETS = lazy_regex(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_WORD_BREAK = lazy_regex(r" in |[ _,/]+")
_TEMPERATURE = lazy_regex(
    r"(?i)(?:\bat\b|@)? ?([0-9]{2,3}) ?(?:° ?(?:C|(?P<f>F))?|℃|deg(?:rees?)?\.? ?C?|o?C)(?![a-z])"
    r"|(?:(?<=^R)|(?<=^R[ad]c)|(?<=^R')|(?<=^Pk))[ (_@]*(?:at )?(20|25|50|65|70|75|80|85|90)\b\)?"
    r"(?! ?(?:Hz|[MK]VA|deg|°|℃|o?C\b))"
)
_FULL_LOAD = lazy_regex(r"(?i)(?:\bat\b|@)? ?\b(?:100 ?%|4/4)(?: load)?")
_ASIDE = lazy_regex(
    r"(?i)(?:\bat\b|@)? ?\b[56]0 ?Hz\b|[(\[](?:see )?note ?\w?[)\]]|(?<=[)\]]) ?[(\[][1-9a-e][)\]]$|\by(?:es)?/no?\b"
    r"|(?:[,/]|\bfor)? ?\b[0-9]{1,2} ?s(?:ec)?\b|\b(?:on|at) (?:rated|own|nameplate) (?:[mk]va|power|current|load)\b"
)
_PER_LENGTH = lazy_regex(
    r"(?i)^(.*?) ?(?:/|\bper\b) ?(km|m|mi|mile|kft|100 ?(?:m|ft)|1,?000 ?(?:ft|feet|'))\.? ?[(\[](.*)[)\]]$"
)
_GLUED = lazy_regex(r"\b([RXZ][012]?)(pu|ohms?)\b|\b(kV|MVA|kVA|kA)(?=[0-9]|sc\b|SC\b|LL\b)")
_UNIT_START = lazy_regex(
    r"(?i)[%°Ωωµ]|per|p\.?u|p\.?c|ohm|deg|mil|mic|kilo|mega|horse|amp|volt|met|f[eo]|.{1,5}(?:/|$)"
)


class HeaderParts(NamedTuple):
    words: Words
    unit: str = ""


def temperature_in(header: str) -> float | None:
    """The 90 of `Rac at 90 °C`."""
    found = _TEMPERATURE.search(tidy(header))
    if not found:
        return None
    degrees = float(found[1] or found[3])
    return (degrees - 32) / 1.8 if found["f"] else degrees


@lru_cache(maxsize=4096)
def parsings(header: str) -> tuple[HeaderParts, ...]:
    """Each way to read a header as words and a unit, wherever in it that stands. The longest unit comes first."""
    text = tidy(header).replace("1,000", "1000")
    for aside in (_FULL_LOAD, _TEMPERATURE, _ASIDE):
        text = aside.sub(" ", text).strip()
    text = _GLUED.sub(lambda found: " ".join(filter(None, found.groups())) + " ", _PER_LENGTH.sub(r"\1 \3/\2", text))
    parts = re.sub(
        r"[()\[\]{}_;*]|:(?![RXrx]\b)|,(?![0-9])| - |-(?=k[VWA]|M[VW])", " ", text.replace("%", " % ")
    ).split()
    if len(parts) > MOST_WORDS:
        return ()
    found = sorted(_with_a_unit(parts), key=lambda parsed: -len(parsed.unit))
    return (*found, HeaderParts(words_in(" ".join(parts)))) if "%" not in parts else tuple(found)


def _with_a_unit(parts: list[str]) -> Iterator[HeaderParts]:
    for start in (start for start, part in enumerate(parts) if _UNIT_START.match(part)):
        for end in range(start + 1, len(parts) + 1):
            unit, rest = " ".join(parts[start:end]), parts[:start] + parts[end:]
            # The % of `%Z base (kVA)` belongs to its Z.
            if ("%" not in rest or unit.lower().endswith("va")) and (is_unit(unit) or _is_a_multiplier(unit)):
                yield HeaderParts(words_in(" ".join(rest)), unit)
    # `% impedance on 30 MVA`
    if "%" in parts and (base := next((at for at, part in enumerate(parts) if part.lower() in ("on", "at", "@")), 0)):
        yield HeaderParts(words_in(" ".join(parts[:base])), " ".join(["%", *parts[base:]]))


def _is_a_multiplier(text: str) -> bool:
    """As `x FLC` is. The `sets` of `No. of sets` is what is counted."""
    return is_multiple(text) and words_in(text).isdisjoint(("sets", "runs", "circuits"))


def label_and_unit(header: str) -> Iterator[tuple[str, str, bool]]:
    """Each way to cut a header into a label as it is spelt and a unit, and whether brackets set that unit apart."""
    if brackets := BRACKETS.findall(header):
        inside = " ".join(part.strip() for part in brackets if part.strip() not in ("-", "")).removeprefix("in ")
        yield BRACKETS.sub(" ", header), inside, True
        header = " ".join(BRACKETS.sub(r" \1 ", header).split())
    if "%" not in header:
        yield header, "", False
    yield "", header, False
    for gap in _WORD_BREAK.finditer(header):
        yield header[: gap.start()], header[gap.end() :].replace("_", " "), False
    before, sign, after = header.partition("%")
    if sign:
        label, on, base = after.partition(" on ")
        yield (before, sign + after, False) if before else (label, sign + on + base, False)
    unit_first, _, label = header.partition(" ")
    if label:
        yield label, unit_first, False
