"""Which kind of component a row of headers suits."""

from collections.abc import Container, Sequence
from typing import NamedTuple

from puxl.model.components import ROW_TYPES, Row
from puxl.model.fields import Field
from puxl.model.messages import Findings
from puxl.model.names import did_you_mean
from puxl.model.record import Record
from puxl.model.units import WORDY
from puxl.reading.lazy_regex import lazy_regex
from puxl.reading.mapping.answers import Answer
from puxl.reading.mapping.columns import spelt_header
from puxl.reading.tables.figures import is_unit_alone
from puxl.reading.tables.found import FoundTable
from puxl.reading.vocabulary.extra_columns import fields_given
from puxl.reading.vocabulary.headers import Certainty, headers_of
from puxl.reading.vocabulary.matcher import words_in
from puxl.reading.vocabulary.sheet_names import KINDS, named_tables

MOST_HEADERS = 100
_COUNTS = ("quantity", "circuits", "cable_count")
# Only to pass quickly over rows of words that cannot be a table's header.
_HINTS_AT_A_BUS = lazy_regex(
    r"(?i)bus|node|from|board|mcc|panel|sw|connect|p[co]|knoten|von|hv|pri|end|source|origin|term"
)


class KindFit(NamedTuple):
    kind: type[Row]
    fields: int
    """How many of its fields the headers name."""
    is_whole: bool
    """They name its buses and all the figures that a fault study needs."""


def kind_named(answer: Answer, findings: Findings) -> type[Record] | None:
    """The table that an answer names. None, with an error, if there is no such table."""
    named = [each.kind for each in named_tables(answer.read_as) if each.certainty <= Certainty.SYNONYM]
    if not named:
        hint = did_you_mean(answer.read_as, KINDS) or " Type the name of one of the template's sheets, or ignore."
        findings.error("bad-answer", answer.where(), f"There is no table '{answer.read_as}'.{hint}")
    return next(iter(named), None)


def fields_in(table: FoundTable, kind: type[Row], skipped: Container[int] = ()) -> dict[int, str]:
    """The likeliest field of each column that has one."""
    headers, columns = headers_of(kind), (column for column in table.headers if column not in skipped)
    found = {column: headers.meanings(spelt_header(table.headers[column], headers)) for column in columns}
    return {column: meanings[0].field.name for column, meanings in found.items() if meanings}


def has_essentials(kind: type[Row], names: set[str]) -> bool:
    """Whether some fields give all the figures that a fault study needs of this kind."""
    ways = kind.essential or ("",)
    return any(all(not names.isdisjoint(group.split("|")) for group in way.split()) for way in ways)


def fit_of(texts: Sequence[str], kind: type[Row]) -> KindFit | None:
    """None unless the headers name the kind's buses and one of its figures."""
    headers = headers_of(kind)
    found = [[m.field for m in headers.meanings(text) if not m.unknown_unit] for text in texts[:MOST_HEADERS]]
    names = {name for fields in found for field in fields for name in fields_given(field)}
    has_a_bus = kind.sheet != "Buses" or any(words_in(text[:80]) & {"bus", "from", "to", "connected"} for text in texts)
    if not (names >= set(kind.bus_fields[:2]) and has_a_bus and any(map(_is_a_figure, found))):
        return None
    return KindFit(kind, len({fields[0].name for fields in found if fields}), has_essentials(kind, names))


def _is_a_figure(readings: list[Field]) -> bool:
    """Not a count, nor the `From` and `To` of a list of letters, which only might be voltages."""
    is_an_end = bool(readings) and readings[0].name in ("from_bus", "to_bus")
    return not is_an_end and any(field.dimension not in WORDY and field.name not in _COUNTS for field in readings)


def fits(table: FoundTable) -> list[KindFit]:
    """The kinds that a table's headers suit, the best first."""
    if not _HINTS_AT_A_BUS.search(" ".join(map(table.header, table.headers))):
        return []
    found = (
        fit_of([spelt_header(parts, headers_of(kind)) for parts in table.headers.values()], kind) for kind in ROW_TYPES
    )
    return sorted(filter(None, found), key=lambda fit: -fit.fields)


class PlantHeaders:
    """Tells the table finder which rows head a table of plant. `expected` are the kinds that the sheet is named for."""

    def __init__(self, expected: Sequence[type[Row]], answered: Sequence[str] = ()) -> None:
        self.expected = expected
        self.answered = {text.casefold() for text in answered}

    def count_known(self, texts: list[str]) -> int:
        """How many columns some headers name, for the kind that they suit best."""
        counts = []
        for kind in self.expected or ROW_TYPES:
            meanings = headers_of(kind).meanings
            named = {found[0].field.name for text in texts[:MOST_HEADERS] if (found := meanings(text))}
            counts.append(len(named) + sum(text.casefold() in self.answered and not meanings(text) for text in texts))
        return max(counts)

    def knows(self, text: str) -> bool:
        return is_unit_alone(text) or bool(self.count_known([text]))

    def is_header(self, texts: list[str], is_first: bool) -> bool:
        if is_first and (self.expected or self.answered):
            known = self.count_known(texts)
            if known > 2 or (known == 2 and len(texts) < 5):
                return True
        if len(texts) < 3 or not _HINTS_AT_A_BUS.search(" ".join(texts)):
            return False
        return any((fit := fit_of(texts, kind)) and fit.fields > 2 for kind in (*self.expected, *ROW_TYPES))

    def is_title(self, texts: list[str]) -> bool:
        return False

    def belongs(self, group: str, text: str) -> bool:
        return not is_unit_alone(group) or "%" in group or "ohm" in group.lower()

    def stands_alone(self, table: FoundTable) -> bool:
        return table.is_sure and any(fit.fields > 2 for fit in fits(table))
