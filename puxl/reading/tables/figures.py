"""Telling figures from words, before it is known what a column holds."""

import re
from itertools import chain

from puxl.model.origin import CellValue, Date, ErrorValue
from puxl.reading.lazy_regex import lazy_regex
from puxl.reading.numerals import NUMERAL, NumberStyle, Refused
from puxl.reading.text import as_text, tidy
from puxl.reading.values.cells import is_ditto
from puxl.reading.values.words_beside import without_words
from puxl.reading.vocabulary.matcher import says
from puxl.reading.vocabulary.units import is_unit

_FIGURE = lazy_regex(rf"[-+±~'( ]*j? ?{NUMERAL}(?:[-+/x×:∠°j) ]+{NUMERAL})*[°j) ]*(.*)")
# Outside brackets these name a phase, a circuit or a winding sooner than a unit.
NAME_OR_UNIT = lazy_regex(r"[ACFHMSW]|(?i:secs?|second|lf|us)")


def typed_unit(text: str) -> str | None:
    """What follows the number in a figure typed as text, such as `500 kVA`. None if the text is no figure."""
    if len(text) > 60 or (text[:1].isalpha() and not text.startswith("j")):
        return None
    text = tidy(text)
    for bare in chain([text], (parted.figure for parted in without_words(text))):
        if (found := _FIGURE.fullmatch(bare)) and (not found[1] or is_unit(found[1])):
            return found[1]
    return None


def is_figure(cell: CellValue) -> bool:
    if isinstance(cell, str):
        return typed_unit(cell) is not None
    return not (cell is None or isinstance(cell, bool | Date))


def number_in(cell: CellValue) -> float:
    """A figure's first number, whatever its unit; 0 for any other cell."""
    if not isinstance(cell, str):
        return float(cell or 0)
    found = re.match(rf"\s*(-?)({NUMERAL})", cell)
    try:
        return NumberStyle(point=True).signed(found[1], found[2]) if found else 0
    except Refused:
        return 0


def is_placeholder(cell: CellValue) -> bool:
    """Whether it stands in for a figure that is not known."""
    if isinstance(cell, ErrorValue) or is_ditto(cell):
        return True
    return any(says(f"cells.{term}", as_text(cell)) for term in ("not_applicable", "not_known", "no_figure"))


def is_unit_alone(text: str) -> bool:
    """Of any dimension, as in a row of units."""
    return len(text) < 40 and not NAME_OR_UNIT.fullmatch(text) and is_unit(bare_unit(text))


def bare_unit(text: str) -> str:
    return tidy(text).removeprefix("in ").strip("()[] ")
