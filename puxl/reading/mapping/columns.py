"""Proposing a field for each column of a table, by its header and, where that leaves a choice, by what it holds."""

from collections.abc import Collection

from puxl.model.messages import Findings
from puxl.model.names import nearest
from puxl.model.origin import CellValue, Labelled, Percent, column_letters
from puxl.model.units import OHMIC, WORDY, Dimension
from puxl.reading.lazy_regex import lazy_regex
from puxl.reading.mapping.cable_columns import settle_cable_columns
from puxl.reading.mapping.guesses import guess_columns, guess_units, read_lone_kw_as_rating, take_unit_from_title
from puxl.reading.mapping.table_mapping import TableMapping
from puxl.reading.numerals import NumberStyle, Refused
from puxl.reading.tables.figures import bare_unit, is_unit_alone
from puxl.reading.text import as_text, key, tidy
from puxl.reading.values import states
from puxl.reading.values.cells import CellReader
from puxl.reading.values.connections import winding
from puxl.reading.values.field_values import NotKnown
from puxl.reading.vocabulary.extra_columns import fields_given
from puxl.reading.vocabulary.harmless import is_harmless
from puxl.reading.vocabulary.headers import Certainty, Headers, Meaning, headers_of
from puxl.reading.vocabulary.matcher import either, mentions, says, words_in
from puxl.reading.vocabulary.units import is_unit, simple_unit, unit_in_header

_WEAK_NAMES = ("item", "ref", "equipment", "component")
"""Headers that give the name only if no other does."""
_EVERYDAY_HEADERS = ("type", "model")
"""The template's headers that are the user's own where nothing under them is like one of their words."""
_FRACTIONS = ("efficiency", "pf", "rated_pf")
"""95 under one of these is told that it may be a percentage."""
_A_VOLTAGE = lazy_regex(r"(?i)[0-9][0-9.,/y ]*k?v(?: (?:delta|wye|star|[dyΔ]))?|[0-9.,]+ ?(?:delta|y/[0-9]+)")
_OF_A_FAULT = either("fault|breaking|withstand")
_LEVELS = either("hv|mv|lv")


def spelt_header(parts: list[str], headers: Headers) -> str:
    """A header of several tiers as one text, in the first way that is understood."""
    if len(parts) == 1:
        return parts[0]
    unit = f" ({bare_unit(parts[-1])})" if is_unit(bare_unit(parts[-1])) or _is_no_header(parts, headers) else ""
    *groups, own = parts[:-1] if unit else parts
    if unit and (stated := headers.meanings(own)) and stated[0].unit == unit_in_header(unit[2:-1], stated[0].field):
        unit = "" if stated[0].unit or stated[0].field.dimension in WORDY else unit
    spelt = [own]
    for group in reversed(groups):
        group_unit = [f"{own} {group[at:]}" for at in (group.find("("), group.find("[")) if at >= 0]
        spelt = [f"{spelt[0]} {group}", f"{group} {spelt[0]}", *group_unit, *spelt]
    spelt = [header + unit for header in (*spelt, *(groups[-1:] if is_unit_alone(own) else ()))]
    understood = [
        (bool(found[0].unknown_unit), at) for at, text in enumerate(spelt) if (found := headers.meanings(text))
    ]
    return spelt[min(understood)[1]] if understood else own + unit


def _is_no_header(parts: list[str], headers: Headers) -> bool:
    """Whether the lowest tier is a mistaken unit, such as `pu on 0 MVA`, which must not be passed over."""
    return bool(headers.meanings(parts[-2])) and any(map(str.isdigit, parts[-1])) and not headers.meanings(parts[-1])


def propose_columns(mapping: TableMapping, left_out: Collection[int], findings: Findings) -> None:
    """Fill in the columns that Mapping has not. Those that are `left_out` are the user's own."""
    headers, template = headers_of(mapping.kind), {field.header for field in mapping.kind.fields().values()}
    free = {c: header for c, header in mapping.headers.items() if c not in mapping.columns and c not in left_out}
    mapping.unit_beside = {column for column in mapping.headers if _has_units_beside(mapping, column, headers)}
    free = {column: header for column, header in free.items() if column - 1 not in mapping.unit_beside}
    if mapping.kind.sheet == "Transformers 3W" and not template.issuperset(free.values()):
        usual, other = (
            {meaning.field.name for header in free.values() for meaning in headers.by_words(header, second)[:1]}
            for second in (False, True)
        )
        mapping.lv_is_second = len(other) > len(usual)
    options = {column: _options(mapping, column, headers) for column in free}
    if mapping.kind.sheet == "Lines":
        settle_cable_columns(mapping, options)
    _choose(mapping, {column: meanings for column, meanings in options.items() if meanings}, findings)
    read_lone_kw_as_rating(mapping)
    for column, meaning in guess_columns(mapping, [column for column in free if not options[column]]).items():
        if (cells := mapping.samples(column)) and suits(meaning, free[column], cells, headers):
            mapping.columns[column] = meaning
    guess_units(mapping)
    take_unit_from_title(mapping)
    for column, meaning in mapping.columns.items():
        levels = words_in(free[column]) & _LEVELS if free.get(column, "Name") not in template else ()
        if levels and (len(levels) == 1 or mapping.kind.sheet != "Transformers" or meaning.field.name == "ratio"):
            mapping.by_level |= {meaning.field.name, *fields_given(meaning.field)}


def _has_units_beside(mapping: TableMapping, column: int, headers: Headers) -> bool:
    """`500 | kW`, where the second column has no header, or one such as `Unit`."""
    beside = mapping.headers.get(column + 1, "unit")
    if not key(beside).endswith(("unit", "units", "uom")) or column + 1 in mapping.columns:
        return False
    meanings = [mapping.columns[column]] if column in mapping.columns else headers.meanings(mapping.headers[column])
    dimensions = {meaning.field.dimension for meaning in meanings} - {*WORDY, Dimension.NUMBER}
    if column + 1 in mapping.headers and headers.meanings(beside) and not dimensions.isdisjoint(OHMIC):
        return False  # the template's Unit covers the whole row
    texts = {tidy(cell) for cell in mapping.samples(column + 1) if isinstance(cell, str)} if dimensions else ()
    return any(is_unit(text) and (d in OHMIC or simple_unit(text, d)) for text in texts for d in dimensions)


def _options(mapping: TableMapping, column: int, headers: Headers) -> list[Meaning]:
    header = mapping.headers[column]
    found = headers.meanings(header)
    if mapping.lv_is_second and (moved := headers.by_words(header, True)) != headers.by_words(header):
        found = moved
    if not found or (header == found[0].field.header and found[0].field.name not in _EVERYDAY_HEADERS):
        return found
    if found[0].unknown_unit:
        return [] if is_harmless(header) else found
    cells = mapping.samples(column)
    if not cells or column in mapping.unit_beside or column in mapping.words:
        return found
    for meanings in (found, headers.by_words(header, mapping.lv_is_second)):
        if suited := [meaning for meaning in meanings if suits(meaning, header, cells, headers)]:
            return suited
    field = found[0].field
    if field.name in _EVERYDAY_HEADERS and not any(nearest(as_text(cell)[:40], field.choices) for cell in cells):
        return []
    # Nothing under it can be read. Under a declared header each cell is told why; under another it is not puxl's.
    return [meaning for meaning in found if meaning.certainty is Certainty.DECLARED or meaning.field.name in _FRACTIONS]


def _are_voltages(cells: list[CellValue]) -> bool:
    return bool(cells) and all(_A_VOLTAGE.fullmatch(as_text(cell)) for cell in cells)


def suits(meaning: Meaning, header: str, cells: list[CellValue], headers: Headers) -> bool:
    """Whether a column's cells bear out a meaning of its header."""
    if meaning.certainty > Certainty.DECLARED:
        texts = [as_text(cell).casefold() for cell in cells]
        if meaning.field.name == "name":
            return len(set(texts)) == len(texts) and not any(text.replace(".", "").isdigit() for text in texts)
        if meaning.field.dimension is Dimension.BUS:
            are_windings = all(winding(text) and len(text) > 1 for text in texts) or {*texts} == {"d"}
            return "bus" in words_in(header) or not (_are_voltages(cells) or are_windings)
        if not any(_speaks_for_itself(cell, meaning, header) for cell in cells):
            return False
    reader, is_refused = CellReader(headers.kind.fields(), NumberStyle(point=True), (), headers.kind), False
    for cell in cells:
        try:
            if reader.read(meaning.field, meaning.unit, cell):
                return True
        except Refused as problem:
            is_refused |= not isinstance(problem, NotKnown)
    return not is_refused


def _speaks_for_itself(cell: CellValue, meaning: Meaning, header: str) -> bool:
    """Where the header alone does not: 3 under `Tap position` is no 3 %, and `no` under `Breaker` is not open."""
    name, text = meaning.field.name, as_text(cell)
    if name == "in_service" and not mentions("layout.status_header", header):
        return states.answer(text) is None or says("cells.switch_state", text)
    words = words_in(header)
    if name == "short_circuit_rating_ka" and words.isdisjoint(_OF_A_FAULT):  # `Bus rating (A)` is for load current
        return meaning.unit == "kA" or "k" in text.lower()
    if meaning.field.dimension is Dimension.VOLTAGE and "perphase" in words:  # `460/3` under `Volts/Ph`
        return "/" in text
    needs_unit = name.startswith("tap_") or name in ("locked_rotor_a", "starting_voltage_percent", "length_km")
    if needs_unit and not (meaning.unit or meaning.field.dimension in WORDY or words & {"length", "amps"}):
        return isinstance(cell, Percent | Labelled) or not text[-1].isdigit()
    return True


def _choose(mapping: TableMapping, options: dict[int, list[Meaning]], findings: Findings) -> None:
    """The surest headers choose first, and of those the ones with the fewest readings."""
    taken = {meaning.field.name: column for column, meaning in mapping.columns.items()}
    weak = {column for column in options if key(mapping.headers[column]) in _WEAK_NAMES}

    def turn(column: int) -> tuple[int, ...]:
        first = options[column][0]
        is_empty = first.certainty > Certainty.DECLARED and not mapping.samples(column)
        # `Primary` over `480 V` gives the bus only if no other column does.
        is_weak = is_empty or (first.field.dimension is Dimension.BUS and _are_voltages(mapping.samples(column)))
        return bool(first.unknown_unit), is_weak, first.certainty, first.since, column in weak, len(options[column])

    for column in sorted(options, key=turn):
        where, header, first = mapping.table.header_cell(column), mapping.headers[column], options[column][0]
        # A second `Rated kW` does not become some other power, though a second `HV` may be the voltage.
        others = [m for m in options[column] if m.certainty is Certainty.DECLARED or _is_another_thing(m, first)]
        meaning = next((m for m in (first, *others) if m.field.name not in taken), first)
        name, label = meaning.field.name, meaning.field.label
        rival = mapping.columns.get(taken.get(name, 0))
        may_yield = (
            meaning.since > 1 or name == "notes" or column in weak or (rival and rival.certainty < meaning.certainty)
        )
        if name in taken and (meaning.unknown_unit or may_yield):
            is_a_far_guess = meaning.certainty is Certainty.LAST_RESORT and meaning.field.dimension is Dimension.BUS
            if rival and not (meaning.unknown_unit or is_a_far_guess):
                mapping.rivals[column] = taken[name]
        elif name in taken:
            both = f"{column_letters(taken[name])} ('{mapping.headers[taken[name]]}') and {column_letters(column)}"
            findings.error(
                "duplicate-column",
                where,
                f"Columns {both} ('{header}') both give {label}. Delete or rename one of them.",
            )
            mapping.is_sound = False
        elif not meaning.unknown_unit:
            taken[name], mapping.columns[column] = column, meaning
        elif meaning.since == 1:
            taken[name], mapping.is_sound = column, False
            text = f"'{meaning.unknown_unit}' in the header '{header}' is not a unit of {label}."
            findings.error(
                "unknown-unit", where, f"{text} Write it like '{meaning.field.header}', or rename the column."
            )


def _is_another_thing(meaning: Meaning, first: Meaning) -> bool:
    is_other_end = {meaning.field.name[:2], first.field.name[:2]} == {"fr", "to"}
    return is_other_end or (first.field.dimension in WORDY and meaning.field.dimension is Dimension.VOLTAGE)
