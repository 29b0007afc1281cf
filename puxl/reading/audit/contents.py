"""What the cells of an unread column look like, and which fields they could be."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from puxl.model.fields import Field
from puxl.model.origin import CellValue, Date, ErrorValue, Labelled, Percent
from puxl.model.units import OHMIC, WORDY, ImpedanceUnit
from puxl.model.units import Dimension as D
from puxl.reading.lazy_regex import lazy_regex
from puxl.reading.numerals import Refused
from puxl.reading.tables.figures import is_figure, number_in, typed_unit
from puxl.reading.text import as_text, is_blank, tidy
from puxl.reading.values import states
from puxl.reading.values.field_values import scale_of
from puxl.reading.vocabulary.harmless import is_electrical_unit, is_harmless, stated_unit
from puxl.reading.vocabulary.matcher import either, meaning_of, mentions, says, words_in
from puxl.reading.vocabulary.units import likely_unit

_VECTOR_GROUP = lazy_regex(r"(?:YN?|D|ZN)(?:(?:yn?|d|zn?|a)[0-9]{1,2})+")
_FIGURE_IN_TEXT = lazy_regex(r"(?<![\w.-])[0-9][0-9.,]* ?([A-Za-zΩµ]+)")
_DATE = lazy_regex(r"(?:19|20)[0-9]{2}(?:[-/.][01]?[0-9])(?:[-/.][0-3]?[0-9])|(?:[0-3]?[0-9][-/.]){2}(?:19|20)[0-9]{2}")
_SIDES = either("hv|mv|lv|primary|secondary|tertiary|from|to")
_SAY_NOTHING_ELECTRICAL = either("existing|new|installed|available|commissioned|continuous|intermittent|service|is")
_NUMBERING = either("no|positive|position|item")  # `Pos.` has the plain word `positive`
_COUNTS = ("quantity", "circuits", "pole_pairs")


@dataclass
class Contents:
    """A column that is not read. `header` may be empty."""

    header: str
    numbers: list[float]
    texts: set[str]
    """Those that are no figures."""
    units: set[str]
    """From its cells, or else from its header."""

    @classmethod
    def of(cls, header: str, cells: Iterable[CellValue]) -> "Contents":
        filled = [cell for cell in cells if not (is_blank(cell) or isinstance(cell, ErrorValue) or _is_a_date(cell))]
        figures = list(filter(is_figure, filled))
        texts = {tidy(as_text(cell)[:200]) for cell in filled if not is_figure(cell)}
        units = {_unit_of(cell) for cell in figures} - {""} or {stated_unit(header)} - {""}
        return cls(
            header, list(map(number_in, figures)), {t for t in texts if not says("cells.not_applicable", t)}, units
        )

    @property
    def is_plainly_harmless(self) -> bool:
        """By its header, unless its cells belie that. What only identifies is a whole number, and a remark is none."""
        header, numbers = self.header, self.numbers
        if not (numbers or self.texts) or mentions("harmless.always", header):
            return True
        is_a_class = words_in(header) & {"size", "grade"} and self.units <= {"A", "V", "kV"}
        has_electrical_figures = numbers and any(map(is_electrical_unit, self.units)) and not is_a_class
        if has_electrical_figures or any(map(_VECTOR_GROUP.fullmatch, self.texts)):
            return False
        if not is_harmless(header):
            return self._is_serial_code_or_mains()
        has_decimals = any(number % 1 for number in numbers) and not mentions("harmless.may_have_decimals", header)
        return not (
            (numbers and mentions("harmless.holds_words", header))
            or (has_decimals and mentions("harmless.identifying", header))
        )

    def _is_serial_code_or_mains(self) -> bool:
        words, numbers = words_in(self.header), self.numbers
        is_serial = numbers == list(range(1, len(numbers) + 1)) and len(numbers) > (
            0 if words and words <= _NUMBERING else 2
        )
        is_mains = bool(words & {"frequency", "freq", "f", "hz"}) and set(numbers) in ({50}, {60})
        is_a_long_code = min(numbers, default=0) > 1e6 and not self.units
        return bool(numbers) and (is_a_long_code or is_serial or is_mains)

    @property
    def are_years_or_codes(self) -> bool:
        """Bare whole numbers in the thousands. Only a rating, a voltage, a speed or a fault level is typed so."""
        return (
            bool(self.numbers) and not self.units and all(number > 1900 and not number % 1 for number in self.numbers)
        )

    def could_be(self, field: Field) -> bool:
        """Whether its unit and its values suit a field."""
        if field.dimension in WORDY:
            return self._could_be_words(field)
        if self.texts and not self.numbers and not is_harmless(self.header):
            in_words = {
                unit for text in self.texts for unit in _FIGURE_IN_TEXT.findall(text) if is_electrical_unit(unit)
            }
            return field.dimension in OHMIC and any(likely_unit(unit, field) for unit in in_words)
        if not self.numbers:
            return False
        if not self.units:
            return any(self._are_usual(field, scale) for scale in (1, 0.01, 0.001))
        return any(self._suits_in(unit, field) for unit in self.units)

    def _suits_in(self, unit_text: str, field: Field) -> bool:
        unit = likely_unit(unit_text, field)
        if isinstance(unit, ImpedanceUnit):
            is_charging = unit.measure in ("S", "F")
            is_amperes_of_something = unit.measure == "A" and bool(
                words_in(self.header) & either("current|rating|load|amps")
            )
            return (
                unit.measure == "pu"
                or (is_charging == (field.dimension is D.SUSCEPTANCE) and unit.measure != "A")
                or (unit.measure == "A" and field.dimension is D.IMPEDANCE and not is_amperes_of_something)
            )
        try:
            return unit is not None and self._are_usual(field, scale_of(field, unit))
        except Refused:
            return False

    def _are_usual(self, field: Field, scale: float) -> bool:
        if field.name in _COUNTS and (scale != 1 or any(number % 1 for number in self.numbers)):
            return False
        if not field.usual or field.dimension in OHMIC:
            return True
        return any(field.usual[0] <= number * scale <= field.usual[1] for number in self.numbers)

    def _could_be_words(self, field: Field) -> bool:
        texts, header = self.texts, self.header
        if field.dimension is D.FLAG:
            is_state = any(map(_is_a_state, texts)) or (bool(self.numbers) and set(self.numbers) <= {0, 1})
            return is_state or (bool(texts) and mentions("layout.winding_header", header))
        if field.dimension is D.CONNECTION or field.name == "grounding":
            return any(map(_is_about_windings, texts)) or (
                bool(texts) and bool(words_in(header) & {"neutral", "earthing"})
            )
        if field.name == "tap_side":
            return bool(words_in(header) & {"side", "winding", "end"}) and any(
                words_in(text) & _SIDES for text in texts
            )
        return False


def _is_a_date(cell: CellValue) -> bool:
    return isinstance(cell, Date) or (isinstance(cell, str) and bool(_DATE.fullmatch(cell.strip())))


def _unit_of(cell: CellValue) -> str:
    if isinstance(cell, Percent | Labelled):
        return cell.label if isinstance(cell, Labelled) else "%"
    return typed_unit(cell) or "" if isinstance(cell, str) else ""


def _is_a_state(text: str) -> bool:
    is_state = states.is_in_service(text) is not None and text.lower() not in _SAY_NOTHING_ELECTRICAL
    return is_state or text.lower() == "x"


def _is_about_windings(text: str) -> bool:
    is_winding = all(meaning_of("cells.winding", word) for word in re.findall(r"\w+", text)) and len(text) > 2
    is_earthing = (
        len(text) > 4 and meaning_of("cells.earthing", text) in ("solid", "none") and states.answer(text) is None
    )
    return (
        bool(_VECTOR_GROUP.fullmatch(text))
        or (is_winding and text[0].isalpha())
        or is_earthing
        or text.upper() in ("NER", "NGR", "HRG", "LRG")
    )
