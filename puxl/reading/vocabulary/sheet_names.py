"""Which table a sheet's name stands for. The words are in `words/sheet_names.toml`."""

from functools import cache, lru_cache
from typing import NamedTuple

from puxl.model.components import ROW_TYPES
from puxl.model.names import nearest
from puxl.model.record import Record
from puxl.model.system import System
from puxl.reading.lazy_regex import lazy_regex
from puxl.reading.text import key
from puxl.reading.vocabulary.headers import Certainty
from puxl.reading.vocabulary.matcher import either, word_file, words_in

KINDS: dict[str, type[Record]] = {System.sheet: System} | {kind.sheet: kind for kind in ROW_TYPES}
# A number may order the sheets or give a voltage. The 3 of `3W` counts windings, and stays.
_ORDER_OR_VOLTAGE = lazy_regex(
    r"(?i)^(?:table )?[0-9]{1,2}[a-f]?[._) -]+(?![0-9 .]*(?:k?v|w|wdg|winding)\b)|[0-9][0-9./-]* ?k?V\b"
)
_NUMBERED_COPY = lazy_regex(r"\([0-9]\)|\b(?:19|20)[0-9]{2}\b")


class NamedSheet(NamedTuple):
    kind: type[Record]
    certainty: Certainty
    is_a_list: bool = False
    """It is called a list or a schedule. Beside the template's own sheet, it may be what that was filled in from."""


def _singular(name: str) -> str:
    return key(name).removesuffix("s")


def is_template_name(name: str, kind: type[Record]) -> bool:
    """In any case, singular or plural."""
    own = _singular(kind.sheet)
    return _singular(name) in (own, own.removesuffix("se"), _singular(kind.sheet.replace("s ", " ")))


@cache
def _declared_names() -> dict[str, type[Record]]:
    entries = word_file("sheet_names")
    return {
        _singular(name): kind for sheet, kind in KINDS.items() for name in entries.get(sheet, {}).get("declared", ())
    }


def declared_kind(name: str) -> type[Record] | None:
    """The table that has this name in the template, or has always had it as another name."""
    own = next((kind for sheet, kind in KINDS.items() if _singular(name) == _singular(sheet)), None)
    return own or _declared_names().get(_singular(name))


def is_cable_types_name(name: str) -> bool:
    return _singular(name) in map(_singular, word_file("sheet_names")["cable_types"])


def is_a_copy(name: str) -> bool:
    """Whether the name marks it as an old copy, an option or a catalogue: `Loads (2)`, `Motors old`."""
    return bool(_NUMBERED_COPY.search(name) or words_in(name) & either(word_file("sheet_names")["copies"]))


def _mentioned(name: str) -> list[NamedSheet]:
    """The tables whose nouns a name has."""
    entries, bare = word_file("sheet_names"), _ORDER_OR_VOLTAGE.sub(" ", name)
    words, lists, anywhere = words_in(bare), either(entries["lists"]), either(entries["anywhere"])
    found = []
    for sheet, entry in entries.items():
        if sheet in KINDS and words & either(entry["nouns"]) and words & either(entry.get("needs", entry["nouns"])):
            is_numbered = "2" in words and not words & {"w", "winding"}
            is_synonym = words - lists - anywhere <= either(f"{entry['nouns']}|{entry['beside']}") and not is_numbered
            is_a_list = bool(words & lists) and not words & anywhere and bare == name
            found.append(NamedSheet(KINDS[sheet], Certainty.SYNONYM if is_synonym else Certainty.GUESSED, is_a_list))
    return sorted(found, key=lambda named: named.certainty)


@lru_cache(maxsize=1024)
def named_tables(name: str) -> list[NamedSheet]:
    """What a sheet of this name may hold, the likeliest first."""
    if kind := declared_kind(name):
        return [NamedSheet(kind, Certainty.DECLARED)]
    return [] if is_a_copy(name) else _mentioned(name)


def resembles(name: str) -> type[Record] | None:
    """The table that a sheet's name is a misspelling or a variation of: `Genrators`, `Loads (2)`."""
    near = nearest(key(name), KINDS, 0.8)
    return KINDS[near] if near else next((named.kind for named in _mentioned(name)), None)
