"""What one cell means for one field. Any text gives values, or a Refused that says why not."""

import re
from collections.abc import Container, Iterator, Mapping

from puxl.model.fields import Field
from puxl.model.origin import UNCALCULATED, CellValue, Date, ErrorValue, Labelled, Percent
from puxl.model.record import Record
from puxl.model.units import WORDY, Quantity
from puxl.model.units import Dimension as D
from puxl.reading.lazy_regex import lazy_regex
from puxl.reading.numerals import NumberStyle, Refused
from puxl.reading.text import as_text, is_blank, tidy
from puxl.reading.values import states
from puxl.reading.values.choices import choice
from puxl.reading.values.connections import connection
from puxl.reading.values.field_values import CellDoubt, NotKnown, Value
from puxl.reading.values.figures import LEAD_LAG, REAL, FigureReader
from puxl.reading.values.words_beside import Parted, before_unknown_words, without_words
from puxl.reading.vocabulary.extra_columns import Variant, fields_given
from puxl.reading.vocabulary.headers import headers_of
from puxl.reading.vocabulary.matcher import says
from puxl.reading.vocabulary.units import Unit, impedance_unit, is_unit
from puxl.workbook import limits

_ERROR = lazy_regex(r"#(?:N/?A|NV|DIV/0!|REF!|VALUE!|NAME\?|NUM!|NULL!|SPILL!|CALC!)|Err:[0-9]{3}")


def is_ditto(cell: CellValue) -> bool:
    # In capitals, DO may be a name.
    return (
        isinstance(cell, str)
        and len(cell) < 16
        and cell.strip() != "DO"
        and (cell == ",," or says("cells.ditto", cell))
    )


class CellReader:
    """Reads cells of one kind of row."""

    def __init__(
        self,
        fields: Mapping[str, Field],
        style: NumberStyle,
        in_columns: Container[str] = (),
        kind: type[Record] | None = None,
    ) -> None:
        """`in_columns` are the fields that have a column of their own. `kind` gives the words of their headers."""
        self.fields, self.kind = fields, kind
        self.style = style
        self.doubts: list[CellDoubt] = []
        """About the cell that was read last."""
        self.figures = FigureReader(fields, style, in_columns, self.doubts)

    def read(self, field: Field, header_unit: Unit | None, cell: CellValue) -> list[Value]:
        self.doubts.clear()
        if field.name in ("notes", "import_warnings", "ignore", "dummy_buses"):
            return [Value(field.name, cell if isinstance(cell, str) else as_text(cell))]
        _refuse_what_is_no_entry(cell)
        if cell is None or is_blank(cell):
            return []
        if field.dimension in (D.TEXT, D.BUS):
            text = as_text(cell)
            may_be_a_name = (field.name == "name" or field.dimension is D.BUS) and "/" not in text  # such as NA
            return [] if not may_be_a_name and says("cells.not_applicable", text) else [Value(field.name, text)]
        if field.name == "is_solid" and states.answer(as_text(cell)) is False:
            raise Refused("does not say how the star point is earthed. Give it under Grounding, Rn or Xn")
        if isinstance(field, Variant) and field.target and field.dimension is not D.FLAG:
            return [_varied(field, value) for value in self.read(field.target, header_unit, cell)]
        if isinstance(cell, str) or field.dimension in WORDY:
            text = tidy(as_text(cell)).lstrip("'")
            return self._text(field, header_unit, text.rstrip("'") if field.dimension in WORDY else text)
        if isinstance(cell, bool):
            raise Refused("is not a number. Type one")
        if isinstance(cell, Percent):
            values = self.figures.number(field, header_unit, cell * 100, "%")
            return [value._replace(scale=value.scale and value.scale * 100) for value in values]
        label = tidy(cell.label) if isinstance(cell, Labelled) else ""
        if field.dimension is D.POWER_FACTOR and LEAD_LAG.search(label):
            return self.figures.typed(field, header_unit, f"{cell:.15g} {label}")
        return self.figures.number(field, header_unit, cell, label if label and is_unit(label) else "")

    def _text(self, field: Field, header_unit: Unit | None, text: str, depth: int = 0) -> list[Value]:
        if not text[:1].isdigit():
            if says("cells.not_applicable", text) or (field.dimension is D.CONNECTION and text.lower() == "none"):
                return []
            if says("cells.not_known", text):
                raise NotKnown("says that the value is not known yet. Fill it in")
        said = len(self.doubts)
        try:
            if field.dimension in WORDY:
                return self._words(field, text)
            return self.figures.typed(field, header_unit, text)
        except Refused as problem:
            if field.dimension in WORDY and (values := self._said_twice(field, text)):
                return values
            for parted in self._ways_to_part(field, text) if depth < 3 else ():
                del self.doubts[said:]
                try:
                    if parted.figure and (doubt := self._doubt_the_words(field, parted)):
                        values = self._text(field, header_unit, parted.figure, depth + 1)
                        self.doubts.append(doubt)
                        return values
                except Refused:
                    continue
            raise problem from None

    def _said_twice(self, field: Field, text: str) -> list[Value]:
        """`Insulated (IT)` and `Yes - in service`: two parts that each give the same answer."""
        first, *rest = re.split(r" - | ?\(", text.removesuffix(")"))
        try:
            values = self._words(field, first)
            return values if rest and all(self._words(field, part) == values for part in rest) else []
        except Refused:
            return []

    def _ways_to_part(self, field: Field, text: str) -> Iterator[Parted]:
        is_a_figure = field.dimension not in WORDY
        words = headers_of(self.kind).sure_words_of.get(field.name) if self.kind and is_a_figure else None
        yield from without_words(text, words or frozenset())
        if is_a_figure and (parted := before_unknown_words(text)):
            yield parted

    def _doubt_the_words(self, field: Field, parted: Parted) -> CellDoubt | None:
        """What to say of a cell that is read without part of its text. None if that part cannot be passed over."""
        words = parted.unknown_words
        size = re.fullmatch("[1-9]", words) and field.dimension is not D.IMPEDANCE and REAL.match(parted.figure)
        if size and 0.5 < self.style.number(size[2]) / int(words) < 2:
            text = "The number in brackets is taken as a footnote mark. If it is not, remove it."
            return CellDoubt("footnote-mark", text)
        if not words or (len(words) < 2 and parted.is_in_brackets):
            return CellDoubt("footnote-mark", "The mark or remark beside this value is passed over.", "note")
        if field.dimension in WORDY:
            return None
        what = "in the brackets" if parted.is_in_brackets else "after the figure"
        return CellDoubt("unread-input", f"What is {what} is not read. Remove it, once it is allowed for.")

    def _words(self, field: Field, text: str) -> list[Value]:
        if field.dimension is D.CONNECTION:
            group, _, remark = text.rstrip(")").partition(" (")
            if "grounding" in self.fields and re.search("[0-9]$", group) and len(remark) > 4:
                return self._words(field, group) + self._words(self.fields["grounding"], remark)
            return [Value(field.name, connection(text))]
        if field.dimension is D.UNIT:
            if unit := impedance_unit(text.strip("[]"), self.style):
                return [Value(field.name, str(unit))]
            raise Refused("is not a unit of impedance. Type %, pu, ohm, ohm/km, or a base such as % on 100 MVA")
        if field.dimension is D.FLAG:
            return [self._flag(field, text)]
        side = field.name.removeprefix("grounding")
        if side != field.name and (values := self.figures.neutral(side, text)):
            return values
        if word := choice(field, text):
            return [Value(field.name, word)]
        if (field.name, text.lower()) == ("lead_lag", "unity"):  # it has no direction
            return []
        if field.name == "type" and (on_drive := states.is_on_a_drive(text)) is not None:
            return [Value("drive", on_drive)]
        if field.name == "type" and says("remarks.motor", text):  # in a list that has other loads too
            return []
        raise Refused(f"is not understood. Type {' or '.join(field.choices)}")

    def _flag(self, field: Field, text: str) -> Value:
        (name,) = fields_given(field)
        if name == "in_service":
            state = states.is_in_service(text, header_asks_if_out=isinstance(field, Variant))
            if state is False and states.is_idle(text):
                remark = f"Plant marked '{text.lower()}' is taken as out of service. Type yes to study it running."
                is_usual = text.lower().replace("-", "") in ("spare", "standby")
                self.doubts.append(CellDoubt("taken-as-out", remark, "note" if is_usual else "warning"))
        elif name == "on_load_taps" and text.startswith(("±", "+/-")):  # its range
            state = True
        else:
            state = states.is_on_a_drive(text) if name == "drive" else states.answer(text)
        if state is None:
            raise Refused("is neither yes nor no. Type one of the two")
        return Value(name, state)


def _refuse_what_is_no_entry(cell: CellValue) -> None:
    if isinstance(cell, Date):
        raise Refused("is what Excel makes of entries like 3/4 or 1.5. Format the cell as Text and type it again")
    if not isinstance(cell, str):
        return
    if len(cell) > limits.CELL_CHARACTERS:
        raise Refused(f"is longer than {limits.CELL_CHARACTERS} characters. Shorten it")
    if cell == UNCALCULATED:
        raise Refused("cannot be read. Open the workbook in Excel and save it, so that the value is stored")
    if isinstance(cell, ErrorValue) or _ERROR.fullmatch(cell.strip()):
        raise Refused("is an error value and not a blank. Mend the formula, or clear the cell")


def _varied(field: Variant, read: Value) -> Value:
    value = read.value
    if field.inverse:
        assert isinstance(value, float)
        if not value:
            raise Refused("must be above zero. Type the figure, or leave the cell blank")
        return Value(read.field, 1 / value)
    if isinstance(value, Quantity):
        value = value._replace(value=value.value * field.factor)
    elif isinstance(value, float):
        value *= field.factor
    return Value(read.field, value, read.scale and read.scale * field.factor)
