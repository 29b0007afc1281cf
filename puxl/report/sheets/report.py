"""What the result sheets share while they are written."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from puxl.engine.per_unit.element import Element
from puxl.engine.per_unit.parts import PartLabel
from puxl.engine.reduction.reduced_networks import MOST_BUSES
from puxl.engine.study import Study
from puxl.model.messages import Findings
from puxl.report.bus_order import buses_of
from puxl.report.diagrams.png import Picture
from puxl.report.formulas import Formulas
from puxl.report.sheets.table import ResultColumn, ResultTable
from puxl.report.traced_faults import LiveFaults
from puxl.workbook.sheets import Book, quoted


class Extreme(NamedTuple):
    """The column whose highest or lowest figure is a finding."""

    table: ResultTable
    column: ResultColumn
    function: Literal["MIN", "MAX"]


class BusColumn(NamedTuple):
    """A column of another sheet's table, as the table of buses on `PU Report` repeats it."""

    place: int
    """Columns are shown from the lowest place to the highest."""
    header: str
    table: ResultTable
    column: ResultColumn
    bold: bool


@dataclass(eq=False, repr=False)
class Report:
    """The state that the result sheets of one study share while they are written."""

    study: Study
    names: dict[str, str]
    """The sheets to write, in order: each one's usual name, and the name that it has in this workbook."""
    book: Book = field(default_factory=Book)
    formulas: Formulas = field(default_factory=Formulas)
    guards: list[str] = field(default_factory=list)
    """Formulas that become non-zero when an edit would change a choice that the other formulas depend on."""
    impedance_rows: dict[tuple[Element, PartLabel], int] = field(default_factory=dict)
    findings: Findings = field(default_factory=Findings)
    """Messages that arise while the sheets are written."""
    tables: dict[str, ResultTable] = field(default_factory=dict)
    """The tables that other sheets point at, by a key that their own sheet defines. Each has a row for a bus."""
    extremes: dict[str, Extreme] = field(default_factory=dict)
    """Where the figure of each finding is, by the finding's subject."""
    remark_formulas: dict[str, str] = field(default_factory=dict)
    """By subject, the formula for a finding that is a text."""
    bus_columns: list[BusColumn] = field(default_factory=list)
    single_line: list[Picture] = field(default_factory=list)
    """The sheets of the single-line diagram, or its overview, as `PU Diagrams` shows them."""
    live: LiveFaults = field(default_factory=LiveFaults)

    def __post_init__(self) -> None:
        self.sheets = {name: self.book.sheet(in_workbook) for name, in_workbook in self.names.items()}
        self.buses = buses_of(self.study)
        """In the order of every table that is meant for print."""
        self.is_small = len(self.study.model.zone_of) <= MOST_BUSES
        """Whether the study is small enough for its fault levels to be formulas, and its tables to be laid out for
        print.
        """

    def link_finding(self, subject: str, table: str, column: ResultColumn, function: Literal["MIN", "MAX"]) -> None:
        """Make a finding's figure a formula over a column, if the table with this key was written."""
        if table in self.tables:
            self.extremes[subject] = Extreme(self.tables[table], column, function)

    def show_by_bus(self, place: int, table: str, column: ResultColumn, header: str = "", bold: bool = False) -> None:
        """Repeat a column in the table of buses on `PU Report`, if the table with this key was written."""
        if table in self.tables:
            self.bus_columns.append(BusColumn(place, header or column.header, self.tables[table], column, bold))

    def guard(self, formula: str) -> None:
        """Add a guard, unless it is there already."""
        if formula not in self.guards:
            self.guards.append(formula)

    def on(self, name: str, place: str) -> str:
        return f"{quoted(self.names[name])}!{place}"
