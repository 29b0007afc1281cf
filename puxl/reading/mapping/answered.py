"""Putting Mapping's answers about a table's columns, words and values into its mappings."""

from puxl.model.messages import Findings
from puxl.model.names import did_you_mean
from puxl.model.origin import CellValue
from puxl.model.record import Record
from puxl.model.units import WORDY
from puxl.reading.mapping.answers import AS_TYPED, IGNORE, KIND, Answer, is_the_word
from puxl.reading.mapping.table_mapping import MappedTable, TableMapping
from puxl.reading.tables.figures import is_figure
from puxl.reading.text import key, tidy
from puxl.reading.vocabulary.harmless import stated_unit
from puxl.reading.vocabulary.headers import Certainty, Meaning, headers_of
from puxl.reading.vocabulary.units import likely_unit, unit_in_header


def meanings_named(answer: Answer, kind: type[Record], header: str = "") -> list[Meaning]:
    """The fields that an answer may name. One that gives only a unit leaves that to the column's own header."""
    headers = headers_of(kind)
    text = answer.read_as or header
    labelled = [Meaning(field) for field in headers.columns.values() if key(field.label) == key(text)]
    found = [meaning for meaning in headers.meanings(text) if not meaning.unknown_unit]
    is_label = {meaning.field.name for meaning in labelled}
    return [m for m in found if m.field.name in is_label] + labelled + found


def answered_meaning(answer: Answer, kind: type[Record], header: str, cells: list[CellValue]) -> Meaning | None:
    """None if the table has no such column, or none in that unit."""
    found = meanings_named(answer, kind, header)
    if answer.unit:
        found = [m._replace(unit=unit) for m in found if (unit := unit_in_header(tidy(answer.unit), m.field))]
    elif own := stated_unit(header):
        with_own = [m._replace(unit=m.unit or unit) for m in found if (unit := likely_unit(own, m.field))]
        found = with_own or found
    # `From` is a bus over names, and a voltage over figures.
    has_figures = any(map(is_figure, cells))
    proposed = {meaning.field.name: meaning for meaning in headers_of(kind).meanings(header)} if header else {}
    found.sort(key=lambda m: (m.field.name not in proposed, (m.field.dimension in WORDY) == has_figures))
    if not found:
        return None
    # An answer that only repeats the proposal does not make a bad cell any graver than it was.
    since = proposed[name].since if (name := found[0].field.name) in proposed else 1
    return found[0]._replace(certainty=Certainty.ANSWERED, since=since)


def refuse_answer(answer: Answer, kinds: list[type[Record]], header: str, findings: Findings) -> None:
    """An answer with no Sheet is for whichever table it suits, so it is no error on another."""
    if not answer.sheet:
        return
    if named := next((found for kind in kinds if (found := meanings_named(answer, kind, header))), None):
        field = named[0].field
        remedy = "Clear it." if field.dimension in WORDY else f"Type one such as {field.unit or 'ohm, % or pu'}."
        findings.error("bad-answer", answer.where("Unit"), f"'{answer.unit}' is not a unit of {field.label}. {remedy}")
        return
    labels = [field.label for kind in kinds for field in kind.fields().values()]
    hint = did_you_mean(answer.read_as, labels) or " Type a header of the template, or ignore."
    text = f"{' or '.join(kind.sheet for kind in kinds)} has no column '{answer.read_as or header}'.{hint}"
    findings.error("bad-answer", answer.where(), text)


def apply_to_column(mapped: MappedTable, column: int, answers: list[Answer], findings: Findings) -> None:
    table, kinds = mapped.table, [mapping.kind for mapping in mapped.mappings]
    for answer in answers:
        if answer.word:
            _apply_word(mapped, column, answer)
        elif answer.says(IGNORE):
            mapped.ignored.add(column)
        elif answer.says(AS_TYPED):
            mapped.confirmed |= {table.header_cell(column), *[table.grid.where(row, column) for row in table.rows]}
        elif not answer.says(KIND):
            taken = [_take_column(mapping, column, answer, findings) for mapping in mapped.mappings]
            if not any(taken):
                mapped.ignored.add(column)  # so that the error is all that is said of it
                refuse_answer(answer, list(kinds), table.header(column), findings)


def _take_column(mapping: TableMapping, column: int, answer: Answer, findings: Findings) -> bool:
    meaning = answered_meaning(answer, mapping.kind, mapping.headers.get(column, ""), mapping.samples(column))
    if not meaning or column in mapping.columns:
        return bool(meaning)
    if other := mapping.column_of(meaning.field.name):
        text = (
            f"'{mapping.table.header(other)}' is read as {meaning.field.label} already. Set one of the two to ignore."
        )
        findings.error("bad-answer", answer.where(), text)
    elif rival := _displaced_by_loose_words(mapping, column, answer, meaning):
        label = meaning.field.label
        text = f"'{answer.read_as}' is not a column of {mapping.kind.sheet}, and '{rival}' gives {label} already."
        findings.error("bad-answer", answer.where(), f"{text} To read this column in its place, type {label}.")
    else:
        mapping.columns[column] = meaning
    return True


def _displaced_by_loose_words(mapping: TableMapping, column: int, answer: Answer, meaning: Meaning) -> str:
    """The header of a column that the answer would overrule, though it names the field only by a loose synonym."""
    headers, name = headers_of(mapping.kind), meaning.field.name
    if not answer.read_as or key(answer.read_as) == key(meaning.field.label):
        return ""

    def certainty(text: str) -> Certainty:
        return next((m.certainty for m in headers.meanings(text)[:1] if m.field.name == name), Certainty.GUESSED)

    others = (header for at, header in mapping.headers.items() if at != column and at not in mapping.columns)
    is_loose = certainty(answer.read_as) > Certainty.DECLARED
    return next((header for header in others if is_loose and certainty(header) <= Certainty.SYNONYM), "")


def _apply_word(mapped: MappedTable, column: int, answer: Answer) -> None:
    grid = mapped.table.grid
    if answer.says(AS_TYPED):
        mapped.confirmed |= {
            grid.where(row, column) for row in mapped.table.rows if is_the_word(answer, grid.value(row, column))
        }
    elif column != mapped.kind_column:
        for mapping in mapped.mappings:
            mapping.words.setdefault(column, []).append(answer)


def apply_constant(mapped: MappedTable, answer: Answer, findings: Findings, column: int = 0) -> None:
    """`column` is where a row must have the answer's Word, if not every row is to take the value."""
    found = [
        (mapping, answered_meaning(answer, mapping.kind, "", [answer.cells["Value"].value]))
        for mapping in mapped.mappings
    ]
    for mapping, meaning in found:
        if meaning:
            mapping.constants.append((meaning, answer, column))
    if not any(meaning for _, meaning in found):
        refuse_answer(answer, [mapping.kind for mapping in mapped.mappings], "", findings)
