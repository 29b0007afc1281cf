"""A figure as it is typed: its unit, and what may stand with it, such as a second rating or a resistance."""

import math
import re
from collections.abc import Container, Mapping

from puxl.model.fields import Field
from puxl.model.messages import Severity
from puxl.model.units import Dimension as D
from puxl.model.units import ImpedanceUnit, Quantity
from puxl.reading.lazy_regex import lazy_regex
from puxl.reading.numerals import NUMERAL, NumberStyle, Refused
from puxl.reading.values.centre_taps import read_centre_tap
from puxl.reading.values.choices import choice
from puxl.reading.values.field_values import OTHER_VOLTAGE, SEVERAL_RATINGS, CellDoubt, Value, check, expected, scale_of
from puxl.reading.values.impedances import read_complex
from puxl.reading.values.ratios import are_reconnectable, read_ratio, without_phase_voltages
from puxl.reading.vocabulary.extra_columns import Compound
from puxl.reading.vocabulary.header_parts import temperature_in
from puxl.reading.vocabulary.matcher import meaning_of, says
from puxl.reading.vocabulary.units import Unit, is_unit, simple_unit, unit_in_cell

REAL = lazy_regex(rf"([-+]?) ?({NUMERAL}) ?(.*)")
_POWER_FACTOR_WORDS = lazy_regex(
    r"power factor|cos ?(?:phi|φ)|\b(?:p\.? ?f|f\.? ?p)\b\.?|(?<=[0-9])p\.?f\b\.?|[=(),](?![0-9])", re.IGNORECASE
)
LEAD_LAG = lazy_regex(r"(?<![a-z])(lag(?:ging)?|lead(?:ing)?|ind(?:uctive)?|cap(?:acitive)?)\b\.?", re.IGNORECASE)
_NEUTRAL_FIGURE = lazy_regex(rf"({NUMERAL}) ?(k?A(?=mps?\b|\b)|[Oo]hms?\b|OHMS?\b|Ω)")
_DURATION = lazy_regex(
    r"(?i)(?<=[a-z0-9])(?: ?[,/@(-] ?| (?:for |at )?)([0-9]{1,2}(?:\.[0-9]+)?) ?s(?:ecs?|econds?)?\b\.?\)?"
)
_PHASES_AND_WIRES = lazy_regex(
    r"(?i)(?<=[a-z0-9Δøφ])(?: ?[,/(-] ?| )+"
    r"(?:3 ?-?(?:ph(?:ase)?\b\.?|[øφ]|p\b|f\b)|[34] ?-?(?:w(?:ire)?|h)\b"
    r"|[56]0 ?hz|3(?:/[56]0)?$|tp ?[&+]? ?n\b|3p4w|Δ/Y$)\)?"
)
_THREE_PHASES_OF = lazy_regex(r"^3 ?[x×] ?(?=[0-9]{3,}(?:/[0-9]{3})? ?V)")
_EFFICIENCY_CLASS = lazy_regex(r"^IE ?[1-5]\b[ ,:/-]*(?=[0-9])|[ ,/-]*\(?\bIE ?[1-5]\)?$")
_FEET_AND_INCHES = lazy_regex(r"([0-9]{1,6}) ?' ?-? ?([0-9]{1,2}) ?''")
_AT_A_TEMPERATURE = lazy_regex(r"(?i) ?\(?(?:@|\bat) ?[0-9]{2,3} ?(?:°|deg\.? ?)?C\)?$")
_KW_AND_HP = lazy_regex(r"(?i)([0-9]+(?:\.[0-9]+)?) ?(kW|hp) ?[/(] ?([0-9]+(?:\.[0-9]+)?) ?(?!\2)(?:kW|hp)\)?")
_MIXED_FRACTION = lazy_regex(r"^([0-9]{1,3})[ -]([1-7])/([248])(?![0-9/])")
_TAP_IN_BRACKETS = lazy_regex(r"[^%]*\(([-+]?[0-9.,]+ ?%)\)")
_COOLING = lazy_regex(r"(?i)[(,]? ?(?<![a-z])(?:[OKL][NFD][AW][NF]|OA|FOA|FA|AA|AN|AF|prime|standby|PRP|ESP)\b\)?")
_AMERICAN_STARS_V = (208, 416, 480, 600)
HIGHEST_KV = 1200
LOW_VOLTAGES_V = (208, 415, 433, 440, 460, 480, 575, 600, 690)
"""The usual voltages below 1 kV that are not also usual as kilovolts, as 230 and 400 are."""
_THOUSANDS = lazy_regex(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_LEAST_WITH_DECIMALS = {"V": 100, "A": 100, "W": 1000, "VA": 1000, "rpm": 10, "m": 10, "ft": 10}
_IN_THOUSANDS: dict[str | None, Severity] = {"V": "note", "ft": "note", "rpm": "note", "hp": "note"}
_IN_THOUSANDS |= {"A": "warning", "W": "warning", "VA": "warning"}
_COUNTS = {"single": "1", "one": "1", "s/c": "1", "two": "2", "double": "2", "twin": "2", "d/c": "2", "three": "3"}
_COUNTS |= {"triple": "3", "four": "4", "five": "5", "six": "6"}
# A figure in the wrong column is still unmistakable from its unit.
_ELSEWHERE = {
    "rating_mva": ("output_kw", "rated_mw"),
    "s_mva": ("p_mw",),
    "starting_current_ratio": ("locked_rotor_a",),
    **{f"{case}fault_level_mva": (f"{case}fault_current_ka",) for case in ("", "min_")},
    **{f"{case}fault_current_ka": (f"{case}fault_level_mva",) for case in ("", "min_")},
    "earth_fault_ka": ("earth_fault_mva",),
    "earth_fault_mva": ("earth_fault_ka",),
}
_RESISTANCE_OF = {"x": "r", "x_subtransient": "r", "x0": "r0", "x_to": "r_to", "xn": "rn", "xs": "rs", "xr": "rr"}
_RESISTANCE_OF |= {f"x{pair}": f"r{pair}" for pair in ("12", "13", "23", "n_from", "n_to", "n_1", "n_2", "n_3")}
_RESISTANCE_OF |= {f"x0_{pair}": f"r0_{pair}" for pair in ("12", "13", "23")}


def _is_a_low_voltage_system(text: str) -> bool:
    """`460/3/60`, `480 3Ø` and `120/208` have no unit, but only a system of so many volts is written in those ways."""
    figures = _PHASES_AND_WIRES.sub("", text).strip()
    volts = sorted(map(int, figures.split("/"))) if re.fullmatch(r"[0-9]{3}(?:/[0-9]{3})?", figures) else []
    return volts[-1] in LOW_VOLTAGES_V and (figures != text or len(volts) > 1) if volts else False


def _without_words_after(text: str, entry: str) -> str:
    """The number alone, if what follows it is that entry of the vocabulary."""
    found = REAL.fullmatch(text)
    return found[1] + found[2] if found and says(entry, found[3]) else text


class FigureReader:
    def __init__(
        self, fields: Mapping[str, Field], style: NumberStyle, in_columns: Container[str], doubts: list[CellDoubt]
    ) -> None:
        """`in_columns` are the fields that have a column of their own. What it has to say is added to `doubts`."""
        self.fields, self.style, self.in_columns, self.doubts = fields, style, in_columns, doubts

    def neutral(self, side: str, text: str) -> list[Value]:
        """The figure in `NER 400 A, 10 s` or `reactor, 5 ohm`. Where there are both, the ohms."""
        figures = _NEUTRAL_FIGURE.findall(text)
        figures = [figure for figure in figures if figure[1][-1] != "A"] or figures
        # A resistor behind a transformer is not in the neutral's own ohms.
        if len(figures) != 1 or says("cells.neutral_transformer", text):
            return []
        name = f"{'x' if says('cells.neutral_reactor', text) else 'r'}n{side}"
        if name not in self.fields:
            return []
        number, unit = figures[0]
        values = self.number(self.fields[name], None, self.style.number(number), "A" if unit[0] == "a" else unit)
        return [value._replace(scale=None) for value in values]

    def typed(self, field: Field, header_unit: Unit | None, text: str) -> list[Value]:
        """A number as text, perhaps with a unit and more."""
        if word := choice(field, text):
            return [Value(field.name, word)]
        if field.name == "fault_current_ka" and (word := choice(self.fields["fault_level_mva"], text)):
            return [Value("fault_level_mva", word)]
        if field.name.startswith("tap_") and text.startswith(("±", "+/-")):
            self.doubts.append(CellDoubt("range-passed-over", "This is a range, so the middle tap is taken.", "note"))
            return []
        if field.name[:2] in ("rn", "xn") and len(text) > 7 and meaning_of("cells.earthing", text) == "none":
            return [Value(f"grounding{field.name[2:]}", "none")]
        if text.lower() in ("none", "nil") and field.name not in ("quantity", "circuits"):
            return []
        if "," in text and not (self.style.point or self.style.comma or self.style.comma_likely):
            text = self._without_commas(field, header_unit, text)
        if field.dimension is D.VOLTAGE and (values := self._centre_tap(field, text)):
            return values
        text, tolerance = self._without_tolerance(field, text) if "±" in text or "+/-" in text else (text, [])
        if field.name in ("voltage_kv", "nominal_kv") and _is_a_low_voltage_system(text):
            self.doubts.append(CellDoubt("star-in-volts", "A voltage written in this way is in volts.", "note"))
            header_unit = "V"
        text, extra = self._apart(field, text)
        if field.dimension is D.IMPEDANCE and (found := read_complex(text, self.style)):
            values = self._impedance(field, header_unit, *found)
        elif field.dimension is D.VOLTAGE and (ratio := read_ratio(text, self.style)):
            values = self._voltages(field, self._unit_of_star(text, ratio[0]) or header_unit, *ratio)
        elif real := REAL.fullmatch(re.sub("^[jJ](?=[0-9.])", "", text) if field.dimension is D.SUSCEPTANCE else text):
            values = self.number(field, header_unit, self.style.signed(real[1], real[2]), real[3])
            self._doubt_the_point(field, real[2], real[3] or str(header_unit or field.unit))
        else:
            raise Refused(f"is not a number. Type one{''.join(f', or {word}' for word in field.choices)}")
        return [value._replace(scale=None) for value in values] + extra + tolerance

    def _centre_tap(self, field: Field, text: str) -> list[Value]:
        """A transformer's secondary, or the voltage of a bus or a load below one. A motor's 115/230 V is either."""
        if not (found := read_centre_tap(text)):
            return []
        if field.name == ("ratio" if found.primary else "to_kv") and "centre_tap" in self.fields:
            primary = self.typed(self.fields["from_kv"], None, found.primary) if found.primary else []
            return [*primary, Value("to_kv", found.volts / 1000), Value("centre_tap", True)]
        is_below_one = field.name == "nominal_kv" or (field.name == "voltage_kv" and "model" in self.fields)
        return [Value(field.name, found.volts / 1000)] if is_below_one and not found.primary else []

    def _without_commas(self, field: Field, header_unit: Unit | None, text: str) -> str:
        """`13,800 V` and `1,500 ft`: nobody gives those units to three decimals."""
        figures = list(re.finditer(rf"({NUMERAL}) ?(?:(?:Gr|Gn)?d?Y|Δ|D\b)? ?([A-Za-z]+|'(?!'))?", text))
        for at, figure in reversed(list(enumerate(figures))):
            if "," not in figure[1] or not _THOUSANDS.fullmatch(figure[1]):
                continue
            typed = next((later[2] for later in figures[at:] if is_unit(later[2] or "")), None)
            unit = simple_unit(typed or str(header_unit or ""), field.dimension) or simple_unit(typed or "", D.CURRENT)
            if unit in _IN_THOUSANDS:
                said = "The comma is taken as between thousands. If it is a decimal mark, type the figure as a number."
                self.doubts.append(CellDoubt("thousands-mark", said, _IN_THOUSANDS[unit]))
                text = text[: figure.start(1)] + figure[1].replace(",", "") + text[figure.end(1) :]
        return text

    def _without_tolerance(self, field: Field, text: str) -> tuple[str, list[Value]]:
        """An impedance's `6 % ± 10 %`, and the range of taps in `20 ± 2 x 2.5 % / 0.4 kV`."""
        if field.name == "z_tolerance_percent":
            return text.lstrip("±+/- "), []
        bare = re.sub(r"(?<=.) ?\(?(?:±|\+/-) ?(?:[0-9]+ ?[x×*] ?)?[0-9.,]+ ?%\)?", "", text)
        if bare == text or field.dimension not in (D.VOLTAGE, D.IMPEDANCE):
            return text, []
        # `6 % ± 0.5 %` may mean 5.5 to 6.5 %, so only a usual tolerance is taken as a share of the impedance.
        share = re.search(r"(?:±|\+/-) ?(5|7[.,]5|10|15) ?%", text)
        if share and field.name in ("z", "x") and "z_tolerance_percent" in self.fields:
            return bare, [Value("z_tolerance_percent", float(share[1].replace(",", ".")))]
        if field.dimension is D.VOLTAGE:
            self.doubts.append(CellDoubt("range-passed-over", "The range beside this voltage is passed over.", "note"))
        else:
            said = "The tolerance is not applied. For the highest fault level, type the figure less its tolerance."
            self.doubts.append(CellDoubt("unread-input", said))
        return bare, []

    def _unit_of_star(self, text: str, voltages: list[tuple[float, str]]) -> Unit | None:
        """`480Y/277` and `12470GrdY/7200` are the names of American systems, and those are in volts."""
        number, unit = voltages[-1]
        if unit or not re.search("[yY] ?/", text) or not (number in _AMERICAN_STARS_V or number > HIGHEST_KV):
            return None
        self.doubts.append(CellDoubt("star-in-volts", "A star's voltages written in this way are in volts.", "note"))
        return "V"

    def _doubt_the_point(self, field: Field, numeral: str, unit: str) -> None:
        """Few would give volts or watts to three decimals. A power is judged once its bus's voltage is known."""
        least = _LEAST_WITH_DECIMALS.get(simple_unit(unit, field.dimension) or "", 0)
        least = 100 if field.dimension is D.IMPEDANCE and unit == "A" else least
        if _THOUSANDS.fullmatch(numeral) and (number := self.style.number(numeral)) < least:
            text = f"'{numeral}' is read as {number:g}. If {re.sub('[.,]', '', numeral)} is meant, type it so."
            self.doubts.append(CellDoubt("thousands-mark", text))

    def _apart(self, field: Field, text: str) -> tuple[str, list[Value]]:
        """The figure without what is said beside it, and the values that that gives."""
        name, extra = field.name, []
        if field.dimension is not D.VOLTAGE:
            text = _MIXED_FRACTION.sub(lambda found: str(int(found[1]) + int(found[2]) / int(found[3])), text)
        if field.dimension is not D.TEMPERATURE and (bare := _AT_A_TEMPERATURE.sub("", text)) != text:
            degrees = temperature_in(text[len(bare) :])
            is_used = name == "r" and "r_temperature_c" in self.fields and degrees
            text, extra = bare, [Value("r_temperature_c", degrees)] if is_used and degrees else []
        if field.dimension is D.CURRENT:
            if name == "short_circuit_rating_ka" and (time := _DURATION.search(text)):
                extra = [Value("rated_time_s", check(self.fields["rated_time_s"], float(time[1])))]
            text = re.sub(r"(?<=[0-9]) ?[kK]$", " kA", _DURATION.sub("", text).strip())
        elif field.dimension is D.VOLTAGE:
            text = _THREE_PHASES_OF.sub("", _PHASES_AND_WIRES.sub("", text)).strip()
        elif name.startswith("tap_") and says("cells.middle_tap", text):
            text = "0 %"
        elif name.startswith("tap_") and (step := _TAP_IN_BRACKETS.fullmatch(text)):
            text = step[1]
        elif field.dimension is D.POWER_FACTOR:
            if direction := LEAD_LAG.search(text):
                word = direction[1].lower()
                extra = [Value("lead_lag", meaning_of("cells.choice", word) or word)] if name == "pf" else []
            text = _POWER_FACTOR_WORDS.sub("", LEAD_LAG.sub("", text)).strip()
            text = "1" if text.lower() in ("unity", "upf") else text
        elif field.dimension is D.ACTIVE_POWER and (both := _KW_AND_HP.fullmatch(text)):
            kw, hp = (both[1], both[3]) if both[2].lower() == "kw" else (both[3], both[1])
            text = f"{kw} kW" if math.isclose(float(kw), float(hp) * 0.746, rel_tol=0.04) else text
        elif name == "efficiency":
            text = _EFFICIENCY_CLASS.sub("", text)
        elif name == "starting_current_ratio":
            text = _without_words_after(text, "cells.after_a_multiple")
        elif name == "phases":
            text = re.sub(r"(?i)[ -]?(?:phases?|ph|φ|ø)$", "", text)
            text = _COUNTS.get(text.lower(), text)
        elif name in ("quantity", "circuits", "pole_pairs"):
            text = _without_words_after(text, "cells.after_a_count")
            text = re.sub(r"(?i)^[x×] ?|^\(([0-9]+)\)|(?<=[0-9])[ -]?p(?:oles?)?$", r"\1", text)
            text = _COUNTS.get(text.lower().removesuffix(" circuit"), text)
        elif field.dimension is D.LENGTH and text.startswith("±"):  # about
            text = text[1:].lstrip()
        elif field.dimension is D.LENGTH and (feet := _FEET_AND_INCHES.fullmatch(text)):
            text = f"{int(feet[1]) + int(feet[2]) / 12:.8f} ft"
        elif name[:2] in ("rn", "xn") and _NEUTRAL_FIGURE.search(text) and not read_complex(text, self.style):
            figures = sorted(_NEUTRAL_FIGURE.findall(text), key=lambda figure: figure[1][-1] == "A")
            is_plain = "/" not in _DURATION.sub("", text) and not says("cells.neutral_transformer", text)
            is_alone = REAL.match(text) and len(figures) == 1 and text.endswith(figures[0][1])
            text = " ".join(figures[0]) if is_plain and not is_alone else text
        elif name[:2] in ("rn", "xn") and meaning_of("cells.earthing", text) == "solid" and len(text) > 3:
            text = "0 ohm"
        elif name == "rating_mva" and "lead_lag" not in self.fields:
            return self._one_rating(text)
        return text, extra

    def _one_rating(self, text: str) -> tuple[str, list[Value]]:
        """`12/16/20 MVA ONAN/ONAF/OFAF` and `2 x 50 MVA`."""
        extra = []
        if "quantity" in self.fields and (count := re.match(r"([0-9]{1,2}) ?[xX×] ?(?=[0-9])", text)):
            if count[1] == "3" and "connection" in self.fields:
                raise Refused("could be three units or a bank. Type one unit's rating, and fill in Quantity or Bank")
            text, extra = text[count.end() :], [Value("quantity", check(self.fields["quantity"], int(count[1])))]
        found = [REAL.fullmatch(part.strip()) for part in _COOLING.sub("", text).strip("/ ").split("/")]
        ratings = [rating for rating in found if rating]
        if len(ratings) < len(found):
            return text, extra
        if len(ratings) > 1:
            self.doubts.append(CellDoubt(SEVERAL_RATINGS, ""))
        unit = next(filter(None, [rating[3] for rating in ratings]), "")
        return f"{ratings[0][1]}{ratings[0][2]} {unit}".strip(), extra

    def _impedance(self, field: Field, header_unit: Unit | None, r: float | None, x: float, unit: str) -> list[Value]:
        """R + jX, in a column for Z or for X."""
        x_name = field.parts[-1] if isinstance(field, Compound) else re.sub("^z(?!_)", "x", field.name)
        if not self.fields[x_name].label.startswith("X") and x_name != "fault_x_ohm":
            raise Refused("has a reactance in it, but this column is for resistance. Put it under X")
        values = self.number(self.fields[x_name], header_unit, x, unit)
        if r is not None:
            if (r_name := _RESISTANCE_OF.get(x_name, "")) in self.fields:
                values += self.number(self.fields[r_name], header_unit, r, unit)
            elif r:
                raise Refused("has a resistance in it, which this column does not take. Type the reactance alone")
        return values

    def _voltages(
        self, field: Field, header_unit: Unit | None, voltages: list[tuple[float, str]], connection: str
    ) -> list[Value]:
        names = field.parts if isinstance(field, Compound) else (field.name,)
        if field.name == "from_kv" and len(voltages) == 2:
            names = ("from_kv", "to_kv")
        if field.name == "from_kv" and "to_kv" in self.in_columns and len(without_phase_voltages(voltages, 1)) == 1:
            names = ("from_kv",)
        # A motor's 400/690 V is its delta and its star, and either may be the one in use.
        if "slip" not in self.fields:
            voltages = without_phase_voltages(voltages, len(names))
        elif len(voltages) == 2:
            first, second = (self.number(field, header_unit, *voltage)[0] for voltage in voltages)
            assert isinstance(first.value, float) and isinstance(second.value, float)
            if are_reconnectable(first.value, second.value):
                return [first, second._replace(field=OTHER_VOLTAGE)]
        if len(voltages) != len(names):
            wanted = "one voltage, line to line" if len(names) == 1 else f"{len(names)} voltages, as in 33/11 kV"
            raise Refused(f"gives the voltage of {len(voltages)} winding{'s' * (len(voltages) > 1)}. Type {wanted}")
        values = [
            value
            for name, (number, unit) in zip(names, voltages, strict=True)
            for value in self.number(self.fields[name], header_unit, number, unit)
        ]
        if connection and len(names) == 1 and field.name in ("from_kv", "to_kv"):
            return [*values, Value(f"marked_{field.name.removesuffix('_kv')}", connection)]
        return [*values, Value("connection", connection)] if connection and len(names) > 1 else values

    def number(self, field: Field, header_unit: Unit | None, number: float, typed_unit: str) -> list[Value]:
        if isinstance(field, Compound):
            if field.dimension is D.VOLTAGE:
                raise Refused("is one number. Type every winding's voltage, as in 33/11 kV")
            field = self.fields[field.real_part]
        unit = header_unit
        if typed_unit and not (unit := unit_in_cell(typed_unit, field, self.style)):
            for other in filter(None, map(self.fields.get, _ELSEWHERE.get(field.name, ()))):
                if simple_unit(typed_unit, other.dimension):
                    return self.number(other, None, number, typed_unit)
            known = is_unit(typed_unit)
            raise Refused(f"{'is in a unit of something else' if known else 'is not understood'}. {expected(field)}")
        scale = scale_of(field, unit)
        value = check(field, number * scale)
        if isinstance(unit, ImpedanceUnit) and not field.name.startswith("fault_"):
            return [Value(field.name, Quantity(value, unit), 1.0)]
        return [Value(field.name, int(value) if field.name == "phases" else value, scale)]
