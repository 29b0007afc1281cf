"""How one table is to be read. A guess and a row of Mapping both end up here, and the second step cannot tell which."""

from dataclasses import dataclass, field
from itertools import islice

from puxl.model.components import Row
from puxl.model.messages import Findings
from puxl.model.origin import CellValue
from puxl.reading.mapping.answers import Answer
from puxl.reading.tables.found import FoundTable
from puxl.reading.text import is_blank
from puxl.reading.vocabulary.extra_columns import fields_given
from puxl.reading.vocabulary.headers import Certainty, Meaning

MOST_SAMPLES = 60


@dataclass(eq=False, repr=False)
class TableMapping:
    """Some rows of a table as one kind of component. A mixed list has one for each kind."""

    table: FoundTable
    kind: type[Row]
    rows: list[int]
    headers: dict[int, str] = field(default_factory=dict)
    """Each column's header, with its tiers put together in the way that is understood."""
    columns: dict[int, Meaning] = field(default_factory=dict)
    words: dict[int, list[Answer]] = field(default_factory=dict)
    """By column, the texts that Mapping has read as others."""
    constants: list[tuple[Meaning, Answer, int]] = field(default_factory=list)
    """The values that a row takes if it has none, each with the column that must hold the answer's Word, or 0."""
    unit_beside: set[int] = field(default_factory=set)
    """The columns whose cells each have their unit in the next one."""
    guessed_units: dict[int, str] = field(default_factory=dict)
    """The columns whose unit is a guess, with the ground for it."""
    rivals: dict[int, int] = field(default_factory=dict)
    """For a column that is not read because another gives its field, that other."""
    by_level: frozenset[str] = frozenset()
    """The fields that are headed HV, MV or LV."""
    lv_is_second: bool = False
    """Three windings are called HV, LV and tertiary."""
    is_sound: bool = True
    """Its header has no error, so a blank in a row is worth one."""
    has_typical_data: bool = False
    """The workbook asks for typical figures, so its rows need fewer of their own."""
    is_feeder_list: bool = False
    """Its rows are boards, and it reads the feeder of each as a line."""

    @property
    def present(self) -> set[str]:
        """The columns' names, with those of the fields that they fill."""
        given = [meaning.field for meaning in (*self.columns.values(), *[each for each, *_ in self.constants])]
        return {name for column in given for name in (column.name, *fields_given(column))}

    def column_of(self, name: str) -> int:
        """0 if no column is that field."""
        return next((column for column, meaning in self.columns.items() if meaning.field.name == name), 0)

    def samples(self, column: int) -> list[CellValue]:
        cells = self.table.grid.filled(self.rows, column)
        return list(islice((cell for _, cell in cells if not is_blank(cell)), MOST_SAMPLES))


@dataclass(eq=False, repr=False)
class MappedTable:
    """A table on a sheet, with the one or more ways in which it is read."""

    table: FoundTable
    certainty: Certainty
    """That it holds these kinds."""
    mappings: list[TableMapping]
    ignored: set[int] = field(default_factory=set)
    """The columns that the user has said are their own."""
    kind_column: int = 0
    """The column that says what each row of a mixed list is."""
    answered_kinds: bool = False
    """Mapping says what each of its words means."""
    has_motors_by_guess: bool = False
    """It is a list of loads, and some rows look like motors."""
    findings: Findings = field(default_factory=Findings)
    """What there is to say of it, which counts only if it is taken."""
    confirmed: set[str] = field(default_factory=set)
    """The cells that Mapping says are right as typed."""
