"""A figure with words or marks beside it: `Z = 6%`, `25 kA Icu`, `0.85 (assumed)`, `800 kVA minisub`."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from puxl.reading.lazy_regex import lazy_regex
from puxl.reading.numerals import NUMERAL
from puxl.reading.vocabulary.matcher import Words, mentions, says, words_in
from puxl.reading.vocabulary.units import is_unit

_IN_BRACKETS = lazy_regex(r"(.+?) ?[(\[]([^()\[\]]+)[)\]]")
_MARK_AFTER = lazy_regex(r"(?<![0-9]0)[⁽]?[¹²³⁴⁵⁶⁷⁸⁹]+[)⁾]?$|(?<=\.[0-9]0)[¹²³⁴⁵⁶⁷⁸⁹]$| ?[*†‡§#]+\)?$| ?(?:±|\+/-)$")
_MARK_BEFORE = lazy_regex(r"^(?:[~≈*]+|3 ?~|AC(?=[0-9])|3 ?[φØø](?: ?[34]W)?(?= )) ?")
_GAP = lazy_regex(r",? |(?<=[0-9])(?=[A-Za-z]{3})|(?<=%)(?=[A-Za-z])")
_LABEL_BEFORE = lazy_regex(r"([^=:]{1,24}?)( ?[=:] ?| (?=[0-9.]))(.+)")
_FIGURE_AND_UNIT = lazy_regex(rf"{NUMERAL} ?(\S+)")
_AT_A_VOLTAGE = lazy_regex(r"(?i)(?:@|at) ?[0-9.]+ ?k?V(?:ac)?")
_MOST_WORDS_BESIDE = 6


class Parted(NamedTuple):
    """A cell's text in two."""

    figure: str
    unknown_words: str = ""
    """What stood beside the figure, unless that is known to change nothing."""
    is_in_brackets: bool = False


def _adds_nothing(text: str, header_words: Words) -> bool:
    """Words that could as well be in the column's header say only what the figure is."""
    text = text.strip(" ,")
    if is_unit(text):
        return False
    if says("cells.harmless_beside_a_figure", text):
        return True
    words = words_in(text)
    return bool(words) and words <= header_words and not mentions("cells.changes_a_figure", text)


def without_words(text: str, header_words: Words = frozenset()) -> Iterator[Parted]:
    """Each shorter text that is left without a mark or some words, the safest first."""
    if (bare := _MARK_BEFORE.sub("", _MARK_AFTER.sub("", text))) != text:
        yield Parted(bare)
    if found := _IN_BRACKETS.fullmatch(text):
        yield Parted(found[1], "" if _adds_nothing(found[2], header_words) else found[2], is_in_brackets=True)
    gaps = [gap.start() for gap in _GAP.finditer(text)][-_MOST_WORDS_BESIDE:]
    yield from (Parted(text[:at]) for at in gaps if _adds_nothing(text[at:], header_words))
    found = _LABEL_BEFORE.fullmatch(text)
    # A bare number after a word may only be its name, as in `Tap 3` and `see note 1`.
    is_a_figure = found and ("=" in found[2] or not text[-1].isdigit() or says("cells.before_a_bare_figure", found[1]))
    if found and is_a_figure and _adds_nothing(found[1], header_words):
        yield Parted(found[3])


def before_unknown_words(text: str) -> Parted | None:
    """A figure that has its own unit, where the words after it give no other figure and are not known to change it."""
    found = _FIGURE_AND_UNIT.match(text)
    rest = text[found.end() :].strip() if found and is_unit(found[1].rstrip(",")) else ""
    are_words = rest[:1].isalpha() and not (re.search(r"(?<![\w-])[0-9]", rest) or is_unit(rest))
    is_an_aside = (are_words and not mentions("cells.changes_a_figure", rest)) or _AT_A_VOLTAGE.fullmatch(rest)
    return Parted(found[0].rstrip(","), rest) if found and is_an_aside else None
