"""What the table finder gives, and what it needs to be told."""

from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from puxl.model.origin import Grid, column_letters
from puxl.reading.tables.tiers import Anchors


class TextLine(NamedTuple):
    """A title, a footnote or a line between rows."""

    row: int
    column: int
    text: str


@dataclass(eq=False, repr=False)
class FoundTable:
    """A table's shape on its sheet. Rows and columns count from 1."""

    grid: Grid
    header_rows: list[int]
    headers: dict[int, list[str]]
    """By column, its texts from the top tier down."""
    span: range
    """The columns that belong to it, with or without a header."""
    anchors: Anchors = field(default_factory=dict)
    titles: list[TextLine] = field(default_factory=list)
    remarks: list[TextLine] = field(default_factory=list)
    """The headings among its rows, and the footnotes and sign-off beneath them."""
    rows: list[int] = field(default_factory=list)
    is_sure: bool = False
    """Its header is known by its words, and not only by standing above figures."""
    follows_directly: bool = False
    """Its header comes straight after another table's rows, and may be one of them."""

    @property
    def header_row(self) -> int:
        return self.header_rows[-1]

    def header(self, column: int) -> str:
        return " ".join(self.headers.get(column, ()))

    def column_name(self, column: int) -> str:
        """As Mapping names it: by its header, or by its letter if that is not enough."""
        header = self.header(column)
        is_unique = header and list(map(" ".join, self.headers.values())).count(header) == 1
        return header if is_unique or self.grid.turned_from else column_letters(column)

    def header_cell(self, column: int) -> str:
        """The address of the lowest filled cell of a column's header."""
        filled = [row for row in self.header_rows if self.grid.value(row, column) is not None]
        return self.grid.where(
            self.header_rows[0] if self.grid.turned_from else (filled or self.header_rows)[-1], column
        )


class HeaderSense(Protocol):
    """What the finder asks of its caller, who knows which headers to expect."""

    def knows(self, text: str) -> bool:
        """Whether a text may head a column."""

    def is_header(self, texts: list[str], is_first: bool) -> bool:
        """Whether a row is a header by its words alone. `is_first`: the sheet has had no such row yet."""

    def is_title(self, texts: list[str]) -> bool:
        """Whether a row speaks of a whole table, as `Base MVA | 100` does."""

    def belongs(self, group: str, text: str) -> bool:
        """Whether a header may be part of a group whose name stands above it, further left."""

    def stands_alone(self, table: FoundTable) -> bool:
        """Whether a table is whole without the columns beyond an empty one."""
