"""From the mapped cells of the System sheet to its values."""

from collections.abc import Callable

from puxl.model.fields import Field
from puxl.model.messages import Findings
from puxl.model.origin import CellPlace, Table
from puxl.model.system import TITLE_BLOCK, System
from puxl.model.units import WORDY
from puxl.reading.components.records import InputCell, RecordReader
from puxl.reading.mapping.answers import AS_TYPED, IGNORE, is_the_word
from puxl.reading.mapping.settings import SettingsMapping
from puxl.reading.numerals import NumberStyle
from puxl.reading.text import as_text, is_blank
from puxl.reading.vocabulary.headers import Meaning
from puxl.reading.vocabulary.matcher import says


def read_settings(
    mapping: SettingsMapping, style: NumberStyle, is_optional: Callable[[Meaning], bool], findings: Findings
) -> RecordReader:
    """The reader holds their values and their origin."""
    grid, table = mapping.grid, Table(mapping.grid, System)
    cells = sorted(
        ((each.meaning, each) for each in mapping.settings if each.meaning), key=lambda pair: pair[0].certainty
    )
    figures = [grid.value(each.row, each.column) for meaning, each in cells if meaning.field.dimension not in WORDY]
    style.learn(text for text in figures if isinstance(text, str))
    reader = RecordReader(table, style)
    reader.start(len(grid.rows) + 1)
    for meaning, (label, row, _, column, _, answers) in cells:
        field, place, said = meaning.field, CellPlace(grid, row, column), len(reader.said)
        # While a setting is blank, its cell is the one beside its surest label: a heading may read as a label too.
        if field.name not in table.rows or not (is_blank(place.value) or field.name in reader.values):
            table.rows[field.name], table.columns[field.name], table.names[row] = row, column, label
        answer = next(
            (each for each in answers if each.word and is_the_word(each, place.value) and not each.says(AS_TYPED)), None
        )
        if (
            is_blank(place.value)
            or (field.name in TITLE_BLOCK and field.name in reader.values)
            or (answer and answer.says(IGNORE))
        ):
            continue
        if answer:
            reader.take(
                InputCell(meaning, answer.cells["Read as"].value, answer.cells["Read as"], False, answer.is_own)
            )
            continue
        reader.take(InputCell(meaning, place.value, place, is_optional(meaning) or field.name in TITLE_BLOCK))
        if _is_the_users_own(field, label, as_text(place.value)):
            del reader.said[said:]
    reader.report(findings)
    return reader


def _is_the_users_own(field: Field, label: str, value: str) -> bool:
    """A date under Revision, or `Standard: BS 7671`, is no fault even if it cannot be read."""
    if field.name == "fault_method" and "fault" not in label.lower():
        return not says("cells.names_a_standard", value)
    return field.name in TITLE_BLOCK
