"""How wide text is in the diagrams' font, and wrapping it to fit."""

import textwrap
import unicodedata
from functools import lru_cache

from puxl.report.wording import printable

SIZE, LINE = 12, 14
LONGEST_LINE, MOST_LINES = 24, 3

# In tenths of the font size, rounded up so as to hold for the bold face and for Arial in its place.
_TENTHS = {
    character: tenths
    for characters, tenths in (
        (" !.:;,'I[]ijl|", 3.0),
        ('"-()/\\frt{}°', 4.2),
        ("#$*+<=>?_−–0123456789FJLTZabcdeghknopqsuvxyz", 6.0),
        ("&ABCDEGHKNOPQRSUVXYΩΔ", 7.5),
    )
    for character in characters
}


@lru_cache(maxsize=4096)
def text_width(text: str, size: float = SIZE) -> float:
    letters = (letter for letter in unicodedata.normalize("NFD", text) if not unicodedata.combining(letter))
    return sum(_TENTHS.get(letter) or (10.5 if ord(letter) < 0x1F000 else 13) for letter in letters) * size / 10


def wrapped(name: str) -> tuple[str, ...]:
    """A very long name loses its middle, since names mostly differ at their ends."""
    lines = textwrap.wrap(printable(name), LONGEST_LINE) or [""]
    if len(lines) > MOST_LINES:
        lines = [*lines[: MOST_LINES - 1], "…" + printable(name)[1 - LONGEST_LINE :]]
    return tuple(lines)
