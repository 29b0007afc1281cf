"""Numbers typed as text, with a decimal point or comma and perhaps thousands separators."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from puxl.reading.lazy_regex import lazy_regex
from puxl.reading.text import tidy

NUMERAL = r"(?:(?:[0-9]{1,3}(?:[ '][0-9]{3})+(?![0-9])|[0-9]+)(?:[.,][0-9]+)*\.?|[.,][0-9]+)(?:[eE][-+]?[0-9]{1,3})?"

_NUMERAL = lazy_regex(NUMERAL)
_DOUBTFUL = lazy_regex(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPED = lazy_regex(r"[1-9][0-9]{0,2}(?:([.,])[0-9]{2})*(?:([.,])[0-9]{3})+")


class Refused(ValueError):
    """A cell cannot be read. The text says why and what to do, and follows the cell's value in the message."""


def decimal_mark(numeral: str) -> str | None:
    """The decimal mark that a numeral proves to be in use; None if it proves nothing, as `1,250` does."""
    digits = numeral.lower().partition("e")[0]
    marks = [character for character in digits if character in ".,"]
    if not marks or digits.endswith(".") or _DOUBTFUL.fullmatch(numeral):
        return None
    if len(marks) > 1 and len(set(marks)) == 1:
        return ",."[marks[0] == ","] if _GROUPED.fullmatch(digits) else None
    return marks[-1]


@dataclass
class NumberStyle:
    """The decimal marks that a workbook's text cells prove it to use."""

    point: bool = False
    comma: bool = False
    comma_likely: bool = False
    """A hint short of proof, such as semicolons between the cells of a CSV file."""
    relied_on: bool = False
    """Set when the evidence has just settled a numeral that could be read two ways."""

    def learn(self, texts: Iterable[str]) -> None:
        for text in texts:
            if "," in text or ("." in text and not self.point):
                for numeral in _NUMERAL.findall(tidy(text)):
                    mark = decimal_mark(numeral)
                    self.point |= mark == "."
                    self.comma |= mark == ","

    def number(self, numeral: str) -> float:
        numeral = numeral.removesuffix(".")
        mark = self._settle(numeral) if _DOUBTFUL.fullmatch(numeral) else decimal_mark(numeral)
        digits, _, exponent = numeral.lower().replace(" ", "").replace("'", "").partition("e")
        whole, _, fraction = digits.rpartition(mark) if mark and mark in digits else (digits, "", "")
        if not whole.isdigit() and whole and not (_GROUPED.fullmatch(whole) and mark and mark not in whole):
            raise Refused("is not a number. Type it with one decimal mark and no thousands separators")
        return float(f"0{re.sub('[.,]', '', whole)}.{fraction}e{exponent or 0}")

    def signed(self, sign: str | None, numeral: str) -> float:
        return -self.number(numeral) if sign == "-" else self.number(numeral)

    def _settle(self, numeral: str) -> str:
        if "." in numeral and not self.comma and (self.point or not self.comma_likely):
            return "."
        if self.point == self.comma:
            small, large = numeral.replace(",", "."), re.sub("[.,]", "", numeral)
            raise Refused(
                f"could be {float(small):g} or {large}, and the workbook does not show which. "
                "Type it as a number, or without a thousands separator"
            )
        self.relied_on = True
        return "." if self.point else ","
