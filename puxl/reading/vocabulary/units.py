"""Units as engineers write them. The spellings are in `words/units.toml`. All take text that has been tidied."""

import re
from functools import cache, lru_cache

from puxl.model.fields import Field
from puxl.model.units import IMPEDANCE_SYMBOLS, OHMIC, SIZES, WORDY, Dimension, ImpedanceUnit
from puxl.reading.lazy_regex import lazy_regex
from puxl.reading.numerals import NUMERAL, NumberStyle, Refused
from puxl.reading.vocabulary.matcher import word_file

Unit = str | ImpedanceUnit

_SIMPLE = {dimension: {unit.lower(): unit for unit in sizes} for dimension, sizes in SIZES.items()}
_SYMBOLS = {symbol.lower(): symbol for symbol in IMPEDANCE_SYMBOLS}
_PER_PHASE = lazy_regex(r"(?i) ?(?:/ ?|per )(?:phase|ph)\b")
_ON_BASE = lazy_regex(r"(?i)(?:\b(?:on|at)(?![a-z])|@|\bbase\b|,|\(|(?:(?<=%)|(?<=pu)) (?=[0-9]))")
_BASE_TERM = lazy_regex(rf"(?i)({NUMERAL}) ?([a-z]+)")
_BASE_FILLER = lazy_regex(r"(?i)\b(?:on|at|a|an|and|base|of|the|own|machine|rating|rated|onan|oa)\b|[\s,;/()@&]")
_MULTIPLE = lazy_regex(
    r"pu|:1|(?:[x×]|times)(?:i[nr]|ifl|fl[ac]|rated)?|nos?|nr|off|pcs|stk|ea|cycles?|cyc"
    r"|(?:sets?|runs?|r|units?|ckts?|circuits?)?(?:(?:/|per)(?:ph|phase)|(?:in)?parallel)?(?<=.)"
)
_PERCENT_OF_RATED = lazy_regex(r"(?i)% ?(?:of )?(?:fl[ac]|i[nr]|rated)?")


@cache
def _spellings() -> dict[str, str]:
    return {word: unit for unit, words in word_file("units")["spellings"].items() for word in words.split()}


def _squashed(text: str) -> str:
    return re.sub(r"[\s._-]", "", text.lower())


@lru_cache(maxsize=4096)
def standard_spelling(text: str) -> str:
    """In lower case."""
    word = _squashed(text)
    return _spellings().get(word, word).lower()


def simple_unit(text: str, dimension: Dimension) -> str | None:
    """A key of SIZES[dimension]."""
    return _SIMPLE.get(dimension, {}).get(standard_spelling(text))


def impedance_unit(text: str, style: NumberStyle) -> ImpedanceUnit | None:
    """With its length or its base, as in `ohm/km` or `% on 100 MVA`."""
    text = _PER_PHASE.sub("", text)
    split = _ON_BASE.search(text)
    measure, base = (text[: split.start()], text[split.start() :]) if split else (text, "")
    word, per = _squashed(measure), ""
    if word not in _spellings() and (parts := re.fullmatch(r"(.+?)(?:/|per)(.+)", word)):
        word, per = parts[1], simple_unit(parts[2], Dimension.LENGTH) or "?"
    symbol = None if word.startswith("sec") else _SYMBOLS.get(standard_spelling(word))
    # Capital M is mega, and nobody who types it can be assumed to mean milli.
    is_mega = symbol in ("mohm", "mS") and measure.lstrip().startswith("M") and "illi" not in word
    if not symbol or per == "?" or is_mega:
        return None
    return _on_base(ImpedanceUnit(symbol, per), base, style)


def _on_base(unit: ImpedanceUnit, base: str, style: NumberStyle) -> ImpedanceUnit | None:
    if base and (unit.measure != "pu" or _BASE_FILLER.sub("", _BASE_TERM.sub("", base))):
        return None
    for numeral, name in _BASE_TERM.findall(base):
        mva, kv = (simple_unit(name, d) for d in (Dimension.APPARENT_POWER, Dimension.VOLTAGE))
        value = style.number(numeral)
        if not 1e-9 < value < 1e12:
            raise Refused("states a base of zero or beyond reason. Give the base that the figures are on")
        if mva and not unit.mva:
            unit = unit._replace(mva=value * SIZES[Dimension.APPARENT_POWER][mva])
        elif kv and not unit.kv:
            unit = unit._replace(kv=value * SIZES[Dimension.VOLTAGE][kv])
        else:
            return None
    return unit


def stated_impedance_unit(text: str) -> ImpedanceUnit | None:
    """As `impedance_unit`, for a header or an option, where one that is refused counts as none."""
    try:
        return impedance_unit(text, NumberStyle())
    except Refused:
        return None


def is_multiple(text: str) -> bool:
    """Whether it may follow a plain number: `6 x FLC`, `2 nos`, `4 per phase`, `12:1`."""
    return bool(_MULTIPLE.fullmatch(_squashed(text)))


@lru_cache(maxsize=4096)
def is_unit(text: str) -> bool:
    """Whether it is a unit of any dimension."""
    try:
        return any(simple_unit(text, d) for d in SIZES) or bool(impedance_unit(text, NumberStyle(point=True)))
    except Refused:
        return True


def unit_in_cell(text: str, field: Field, style: NumberStyle) -> Unit | None:
    """The unit that a text names, if the field can be in it."""
    if field.dimension in OHMIC:
        return impedance_unit(text, style)
    if field.dimension is Dimension.NUMBER:
        is_percentage = field.name.endswith("current_ratio") and _PERCENT_OF_RATED.fullmatch(text)
        return "%" if is_percentage else "pu" if is_multiple(text) else None
    return simple_unit(text, Dimension.FRACTION if field.dimension is Dimension.POWER_FACTOR else field.dimension)


def unit_in_header(text: str, field: Field) -> Unit | None:
    try:
        return None if field.dimension in WORDY else unit_in_cell(text, field, NumberStyle())
    except Refused:
        return None


def likely_unit(text: str, field: Field) -> Unit | None:
    """As `unit_in_header`, but `ms` is no impedance, and only a neutral's impedance is known by its amperes."""
    unit = unit_in_header(text, field)
    if isinstance(unit, ImpedanceUnit) and field.dimension is Dimension.IMPEDANCE:
        is_neutral = field.name[:2] in ("rn", "xn", "zn")
        return unit if unit.measure in ("pu", "ohm", "H") or (unit.measure == "A" and is_neutral) else None
    return unit
