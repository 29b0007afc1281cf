"""What is proposed for a column where the vocabulary alone does not settle it."""

import re
from collections import defaultdict
from collections.abc import Iterable

from puxl.model.origin import CellValue
from puxl.model.units import WORDY, Dimension
from puxl.reading.lazy_regex import lazy_regex
from puxl.reading.mapping.table_mapping import TableMapping
from puxl.reading.tables.figures import number_in, typed_unit
from puxl.reading.text import as_text, key
from puxl.reading.values.figures import HIGHEST_KV, LOW_VOLTAGES_V
from puxl.reading.vocabulary.harmless import is_harmless
from puxl.reading.vocabulary.headers import Certainty, Meaning, headers_of
from puxl.reading.vocabulary.matcher import either, mentions, says, words_in
from puxl.reading.vocabulary.units import stated_impedance_unit

LEAST_AMPERES = 1000
"""No fault current or rating is this many kiloamperes."""
_OHMS_PER_LENGTH = lazy_regex(r"(?i)\bohms?\b[a-z ]{0,14}(?:\bper\b|/) ?(1,?000 ?(?:m|ft|feet)|km|kft|mile)\b")
_GUESSABLE = either(
    "r|x|z|x_subtransient|starting_current_ratio|locked_rotor_a|rating_mva|output_kw|rated_mw|voltage_kv|from_kv|to_kv|"
    "x_over_r|efficiency|pf|rated_pf|load_loss_kw|z_base_mva|rn|rn_from|rn_to|x0|z0|quantity|circuits|length_km|z12|z13|"
    "z23|x12|x13|x23|fault_level_mva|fault_current_ka|earth_fault_ka|earth_fault_mva"
)


def figure_of(mapping: TableMapping, name: str) -> frozenset[str]:
    """A field with the others that give the same figure."""
    return frozenset([name]).union(*[group for each in mapping.kind.alternatives if name in (group := each.split())])


def guess_columns(mapping: TableMapping, columns: Iterable[int]) -> dict[int, Meaning]:
    """For headers with words to spare. Each is read only if it is the one column that may be a missing figure."""
    headers, present = headers_of(mapping.kind), mapping.present
    lacking = {name for name in _GUESSABLE if present.isdisjoint(figure_of(mapping, name))}
    found: dict[frozenset[str], list[tuple[int, Meaning]]] = defaultdict(list)
    for column in (
        column for column in columns if mapping.samples(column) and not is_harmless(mapping.headers[column])
    ):
        if meaning := headers.guess(mapping.headers[column], lacking, mapping.lv_is_second):
            found[figure_of(mapping, meaning.field.name)].append((column, meaning))
        elif mapping.kind.sheet == "Lines" and "in_service" not in present and _holds_switch_states(mapping, column):
            found[frozenset()].append((column, Meaning(headers.columns["in_service"], None, Certainty.GUESSED, 2)))
    return dict(rivals[0] for rivals in found.values() if len(rivals) == 1)


def _holds_switch_states(mapping: TableMapping, column: int) -> bool:
    is_state = all(says("cells.switch_state", as_text(cell)) for cell in mapping.samples(column))
    return is_state and not mentions("layout.another_switch", mapping.headers[column])


def _states_no_unit(cell: CellValue) -> bool:
    """A number, perhaps with its winding: `4160 Delta`."""
    return type(cell) in (int, float) or typed_unit(re.sub(r"(?i) ?(?:delta|wye|star)$", "", str(cell))) == ""


def guess_units(mapping: TableMapping) -> None:
    """Volts and amperes under a header with no unit. That is a guess, unless its words or neighbours bear it out."""
    powers = {meaning.unit for meaning in mapping.columns.values()}
    is_in_small_units = bool(powers & {"kW", "kVA", "hp", "kvar"}) and not powers & {"MW", "MVA", "Mvar"}
    for column, meaning in mapping.columns.items():
        field, header = meaning.field, mapping.headers.get(column, "")
        if meaning.unit or field.dimension in WORDY or field.unit not in ("kV", "kA") or column in mapping.unit_beside:
            continue
        bare = list(filter(_states_no_unit, mapping.samples(column)))
        if not (numbers := list(map(number_in, bare))):
            continue
        if field.dimension is Dimension.VOLTAGE:
            unit, is_borne_out = (
                "V",
                min(numbers) > 200 and (is_in_small_units if key(header) == "v" else "volts" in key(header)),
            )
            is_likely = min(numbers) > 100 and any(n > HIGHEST_KV or n in LOW_VOLTAGES_V for n in numbers)
        else:
            unit, is_likely = "A", min(numbers) >= LEAST_AMPERES
            is_borne_out = is_likely and "aic" in header.lower().replace("kaic", "")
        if is_borne_out or is_likely:
            mapping.columns[column] = meaning._replace(unit=unit)
        if is_likely and not is_borne_out:
            mapping.guessed_units[column] = "for their size"


def take_unit_from_title(mapping: TableMapping) -> None:
    """Some programs print `ohms per 1000 ft` above a table whose R and X have no unit. That is a guess too."""
    lines = " ".join(title.text[:200] for title in mapping.table.titles)
    units = {stated_impedance_unit(f"ohm/{length}") for length in _OHMS_PER_LENGTH.findall(lines)}
    if len(units) != 1 or "unit" in mapping.present or "length_km" not in mapping.present:
        return
    for column, meaning in mapping.columns.items():
        is_bare = not meaning.unit and all(map(_states_no_unit, mapping.samples(column)))
        if meaning.field.dimension is Dimension.IMPEDANCE and is_bare and column not in mapping.unit_beside:
            mapping.columns[column] = meaning._replace(unit=next(iter(units)))
            mapping.guessed_units[column] = "as the title says"


def read_lone_kw_as_rating(mapping: TableMapping) -> None:
    """A generator's only power, under a bare `kW` beside its power factor, is its rating and not what it supplies."""
    rated_mw, column = mapping.kind.fields().get("rated_mw"), mapping.column_of("p_mw")
    is_bare = words_in(mapping.headers.get(column, "none")) <= {"kw", "kwe", "mw", "mwe", "power", "output"}
    if (
        rated_mw
        and is_bare
        and mapping.present & {"rating_mva", "rated_mw", "rated_pf", "p_mw"} == {"rated_pf", "p_mw"}
    ):
        mapping.columns[column] = mapping.columns[column]._replace(field=rated_mw)
