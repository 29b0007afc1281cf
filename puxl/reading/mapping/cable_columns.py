"""Which columns of a table of lines describe the cable. Their headers are everyday words, so their cells decide."""

from puxl.model.cables import DESCRIBING_FIELDS, Laying
from puxl.model.origin import CellValue
from puxl.reading.mapping.table_mapping import TableMapping
from puxl.reading.text import as_text
from puxl.reading.values.cable_descriptions import Description, describe
from puxl.reading.vocabulary.headers import Certainty, Meaning, headers_of
from puxl.reading.vocabulary.matcher import words_in

_HOLD_ANY_WORDS = ("cable", "size", "insulation", "material")
"""Every cell goes through one parser, so a second column for one of these can stand in for another."""


def _has_a_size(said: Description) -> bool:
    return bool(said.size and (said.size.unit or said.size.is_american or said.cores or said.count_mark == "x"))


def _is_a_count(cell: CellValue) -> bool:
    return as_text(cell).isdigit()


def _has_words(said: Description) -> bool:
    return bool(said.metals or said.insulation or said.is_no_cable or said.laying not in (None, Laying.CONDUIT))


def settle_cable_columns(mapping: TableMapping, options: dict[int, list[Meaning]]) -> None:
    """Leave each column that may describe the cable with one meaning, or none, so that no two are rivals."""
    headers, fields = headers_of(mapping.kind), mapping.kind.fields()
    for column, found in options.items():  # 2 under `Conductors` is a count
        is_vague = found and found[0].field.name == "cable" and found[0].certainty > Certainty.DECLARED
        if (
            is_vague
            and "type" not in words_in(mapping.headers[column])
            and any(map(_is_a_count, mapping.samples(column)))
        ):
            options[column] = found[1:]
    describing = [column for column, found in options.items() if found and found[0].field.name in DESCRIBING_FIELDS]
    others = {found[0].field.name for column, found in options.items() if found and column not in describing}
    others |= mapping.present
    has_ohms, taken = not others.isdisjoint(("r", "x", "z")), others & set(DESCRIBING_FIELDS)
    said = {column: [describe(as_text(cell)[:200]) for cell in mapping.samples(column)] for column in describing}
    has_sizes = any(options[c][0].field.name == "size" or any(map(_has_a_size, said[c])) for c in describing)

    def telling_first(column: int) -> tuple[bool, Certainty]:
        return not any(_has_a_size(each) or _has_words(each) for each in said[column]), options[column][0].certainty

    for column in sorted(describing, key=telling_first):
        meaning, header, is_telling = options[column][0], mapping.headers[column], not telling_first(column)[0]
        name, texts = meaning.field.name, [as_text(cell) for cell in mapping.samples(column)]
        may_be_names = "name" not in others and texts and len(set(texts)) == len(texts)
        as_name = [each for each in headers.by_words(header) if each.field.name == "name"] if may_be_names else []
        if as_name and (has_ohms or (has_sizes and not is_telling)):  # `Cable` over C1, C2
            options[column] = as_name
            others.add("name")
            continue
        if name == "cable" and meaning.certainty is Certainty.LAST_RESORT and not is_telling:
            name = "cable" if "type" in words_in(header) else ""
        if name in taken:
            is_wanted = is_telling and not has_ohms and name in _HOLD_ANY_WORDS
            spare = _HOLD_ANY_WORDS[: 2 if any(map(_has_a_size, said[column])) else None] if is_wanted else ()
            name = next((each for each in spare if each not in taken and not _is_claimed(each, options)), "")
            if not name and is_wanted:
                continue  # left as a rival, which is a question
        options[column] = [meaning._replace(field=fields[name], unknown_unit="")] if name else []
        taken.add(name)


def _is_claimed(name: str, options: dict[int, list[Meaning]]) -> bool:
    return any(found[0].field.name == name for found in options.values() if found)
