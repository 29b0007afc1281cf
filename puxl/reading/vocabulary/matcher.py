"""Matching a user's text against the vocabulary, always by whole words.

A phrase is a row of slots with spaces between them. In a slot, `a|b` is either word, and a final `?` makes the slot
optional. A header fits a phrase in any order of words (`Phrase`). Other text must have them in order (`Term`), and
there a slot may also hold `react*` or `*nummer` for part of a word, `...` for any words, or a class such as `<number>`.
"""

import re
import tomllib
from collections.abc import Iterator, Mapping
from functools import cache, cached_property, lru_cache
from importlib.resources import files
from typing import Any, NamedTuple

from puxl.reading.lazy_regex import lazy_regex
from puxl.reading.text import tidy

Words = frozenset[str]

LONGEST_TEXT = 500
_LONGEST_SYNONYM = 6
_HEADER_PIECE = lazy_regex(r"''|['#/:]|[^\W\d_]+|\d+")
_TEXT_PIECE = lazy_regex(r"''|[¹²³⁴⁵⁶⁷⁸⁹]+|[^\W\d_¹²³⁴⁵⁶⁷⁸⁹]+|\d+(?:[.,]\d+)*|[^\s\w.,;()\[\]{}-]")
_CAMEL_CASE = lazy_regex(r"(?<=[a-z]{2})(?=[A-Z][a-z]{2})")
_FOLDED = str.maketrans("₀₁₂₃ϕ∅", "0123φø", "¹²³⁴†‡*")
_PRIMES_WITHIN = lazy_regex(r"\b([is])''(k[a-z]?[0-9]?)")
_SIDES_WITHIN = lazy_regex(r"([hml]v)([mlt]v)\b")
_CLASSES = {
    "<word>": r"(?<![^ ])[^\W\d]+",
    "<number>": r"\d[\d.,]*",
    "<several>": r"[2-9]|1\d|two|three|four",
    "<question mark>": r"\?(?: \?)*",
    "<asterisk>": r"\*(?: \*)*",
    "<footnote mark>": r"[*†‡§#](?: [*†‡§#])*|[¹²³⁴⁵⁶⁷⁸⁹]+",
}
# `no VFD`, `not on a VFD`, `VFD removed`. The `no` of `No. 2 VFD` and `No. of VFDs` denies nothing.
_DENIED_BEFORE = lazy_regex(r"(?:^| )(?:no(?! of )|not|non|never|without|w / o|ex|kein|keine|ohne) (?:[a-z]+ ){0,2}$")
_DENIED_AFTER = lazy_regex(r"(?:: |= )(?:no|none) $|(?:not (?:fitted|used|installed|required)|removed) ")


@cache
def word_file(name: str) -> dict[str, Any]:
    return tomllib.loads(files(__package__).joinpath("words", f"{name}.toml").read_text(encoding="utf-8"))


def either(alternatives: str) -> Words:
    """The words of `a|b|c`."""
    return frozenset(map(str.strip, alternatives.split("|"))) - {""}


@cache
def synonyms() -> dict[tuple[str, ...], list[str]]:
    return {
        tuple(_HEADER_PIECE.findall(spelling.casefold())): plain.split()
        for plain, spellings in word_file("synonyms")["synonyms"].items()
        for spelling in spellings.split(",")
    }


@lru_cache(maxsize=8192)
def plain_words(text: str) -> tuple[str, ...]:
    """A header's words in order, with each synonym replaced: `3-Phase S/C` gives `3ph` and `fault`."""
    text = _PRIMES_WITHIN.sub(r"\1\2''", _CAMEL_CASE.sub(" ", tidy(text)).translate(_FOLDED).casefold())
    pieces, known = tuple(_HEADER_PIECE.findall(_SIDES_WITHIN.sub(r" \1 \2 ", text))), synonyms()
    found: list[str] = []
    start = 0
    while start < len(pieces):
        ends = range(min(start + _LONGEST_SYNONYM, len(pieces)), start, -1)
        end = next((end for end in ends if pieces[start:end] in known), start + 1)
        found += known.get(pieces[start:end], pieces[start:end])
        start = end
    return tuple(word for word in found if word not in "/:")


def words_in(text: str) -> Words:
    return frozenset(plain_words(text))


def _slots(phrase: str) -> Iterator[tuple[list[str], bool]]:
    """The words of each slot, and whether it is optional."""
    for slot in re.findall(r"(?:<[a-z ]+>|\S)+", phrase):
        yield slot.removesuffix("?").split("|"), slot.endswith("?")


class Phrase(NamedTuple):
    """A phrase that a header fits with its words in any order."""

    needed: tuple[Words, ...]
    """A header has a word of each."""
    allowed: Words

    @classmethod
    def parse(cls, phrase: str, fillers: Words) -> "Phrase":
        slots = list(_slots(phrase))
        needed = tuple(frozenset(words) for words, is_optional in slots if not is_optional)
        return cls(needed, fillers.union(*[words for words, _ in slots]))

    def is_within(self, words: Words) -> bool:
        return not any(map(words.isdisjoint, self.needed))

    def fits(self, words: Words) -> bool:
        return words <= self.allowed and self.is_within(words)


def _in_order(phrase: str) -> str:
    """A pattern over words that each end in a space. Two may be run together, as in `standby`, but not two letters."""
    pattern = ""
    for words, is_optional in _slots(phrase):
        if words == ["..."]:
            pattern += r"(?<![^ ])(?:\S+ ){0,40}"
            continue
        spelt = [
            f"(?:{_CLASSES[word]}) "
            if word in _CLASSES
            else re.escape(word).replace(r"\*", r"[^\W\d]*") + (" " if len(word) == 1 or "*" in word else " ?")
            for word in words
        ]
        pattern += f"(?:{'|'.join(spelt)}){'?' * is_optional}"
    return pattern + "(?<= )"


@lru_cache(maxsize=4096)
def _spaced(text: str, with_synonyms: bool) -> str:
    text = text[:LONGEST_TEXT]
    pieces = plain_words(text) if with_synonyms else _TEXT_PIECE.findall(tidy(text).casefold())
    return "".join(f"{piece} " for piece in pieces)


class Term:
    """An entry of the vocabulary, with its words in order.

    Its `scope` says where in a text they must be: `anywhere` that they are not denied, as the `whole` text, or as
    `every word` of it. `synonyms` puts the text in plain words first. A phrase under `unless` rules a match out.
    """

    def __init__(self, entry: Mapping[str, Any]) -> None:
        self.entry = entry

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        longest_first = sorted(self.entry["phrases"], key=lambda phrase: -phrase.count(" "))
        one = "|".join(map(_in_order, longest_first))
        shape = {"anywhere": r"(?<!\S)(?:{})", "whole": r"^(?:{}):? ?$", "every word": r"^(?>{}|[:/=,] )+$"}
        return re.compile(shape[self.entry.get("scope", "anywhere")].replace("{}", one))

    @cached_property
    def _exception(self) -> "Term | None":
        return Term({"phrases": self.entry["unless"]}) if "unless" in self.entry else None

    @cached_property
    def _any_word(self) -> re.Pattern[str]:
        return re.compile("|".join(re.findall(r"[^\W\d]+", " ".join(self.entry["phrases"]).casefold())))

    def may_be_in(self, text: str) -> bool:
        """Whether it has any of the words, whole or not. This rules out most cells of a long table quickly."""
        return bool(self._any_word.search(text.casefold()))

    def is_in(self, text: str, even_if_denied: bool = False) -> bool:
        spaced = _spaced(text, self.entry.get("synonyms", False))
        if not self._pattern.search(spaced) or (self._exception and self._exception.is_in(text)):
            return False
        return even_if_denied or any(
            not (_DENIED_BEFORE.search(spaced[: found.start()]) or _DENIED_AFTER.match(spaced, found.end()))
            for found in self._pattern.finditer(spaced)
        )


def _entry(name: str) -> dict[str, Any]:
    file, key = name.split(".")
    entry: dict[str, Any] = word_file(file)[key]
    return entry


@cache
def term(name: str) -> Term:
    """By its file and its key, such as `cells.on_a_drive`."""
    return Term(_entry(name))


@cache
def meanings(name: str) -> dict[str, Term]:
    """The entries under one key, such as `cells.service`."""
    return {meaning: Term(entry) for meaning, entry in _entry(name).items()}


def says(name: str, text: str) -> bool:
    """Whether a text says a term, and does not deny it."""
    return term(name).is_in(text)


def mentions(name: str, text: str) -> bool:
    """The same, even if it is denied: for headers, where `No.` is a number."""
    return term(name).is_in(text, even_if_denied=True)


@lru_cache(maxsize=4096)
def meaning_of(name: str, text: str) -> str | None:
    """The first of the meanings under a key that a text has."""
    return next((meaning for meaning, entry in meanings(name).items() if entry.is_in(text)), None)
