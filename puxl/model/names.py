"""Comparing names that people typed."""

import unicodedata
from collections.abc import Iterable


def name_key(name: str) -> str:
    """What two spellings of one bus or component share: `Gen`, `GEN` and `gen ` are one."""
    return (name if name.isascii() else unicodedata.normalize("NFKC", name)).casefold()


def nearest(name: str, candidates: Iterable[str], cutoff: float = 0.6) -> str | None:
    from difflib import get_close_matches

    by_key = {name_key(candidate): candidate for candidate in candidates}
    found = get_close_matches(name_key(name), by_key, n=1, cutoff=cutoff)
    return by_key[found[0]] if found else None


def did_you_mean(name: str, candidates: Iterable[str]) -> str:
    """A sentence that offers the nearest name, with a space before it; empty if none is near."""
    near = nearest(name, candidates)
    return f" Did you mean '{near}'?" if near else ""
