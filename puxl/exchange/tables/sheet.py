"""Converting one sheet: which new columns it gains, and where they go so that sorting cannot spoil them."""

import math
import re
from dataclasses import dataclass, field

from puxl.exchange.tables.answered import with_answers
from puxl.exchange.tables.columns import Found, account_for
from puxl.exchange.tables.headings import Heading
from puxl.exchange.tables.impedance_tables import ImpedanceTable, impedance_tables
from puxl.exchange.tables.loose_impedances import loose_impedance
from puxl.exchange.tables.ranges import Box, Joining, SortRange, Structure
from puxl.exchange.tables.request import Request
from puxl.exchange.tables.values import Calculator
from puxl.model.messages import Findings, plural, refusal
from puxl.model.origin import Grid, Percent, address, column_letters
from puxl.reading.mapping.answers import IGNORE, Answers
from puxl.reading.text import as_text, key
from puxl.workbook import limits
from puxl.workbook.sheets import Formula

AGREEMENT = 5e-3
"""How near two columns must be, row by row, to count as the same figures rounded differently."""
_LONGEST_LABEL = 180
"""Excel allows a Table's header 255 characters."""


@dataclass(eq=False)
class NewColumn:
    found: Found
    header: str
    cells: dict[int, Formula]
    """By row."""
    header_row: int
    column: int = 0

    @property
    def count(self) -> int:
        return sum(formula.value != "" for formula in self.cells.values())


@dataclass
class Converted:
    """What is added to a sheet, and what was seen on it."""

    headings: list[Heading]
    harmless: list[Heading]
    columns: list[NewColumn] = field(default_factory=list)
    grown: dict[SortRange, list[Joining]] = field(default_factory=dict)
    numbers: dict[tuple[int, int], float] = field(default_factory=dict)
    """In a sheet from CSV: the text that the formulas point at, as the numbers that it must be written as."""
    decimal_comma: bool = False


def convert_grid(
    grid: Grid, structure: Structure, request: Request, answers: Answers, findings: Findings, separator: str
) -> Converted:
    """`separator` is that of the CSV file that the sheet is from, if it is."""
    if any(answer.says(IGNORE) for answer in answers.about_sheet(grid.name)):
        return Converted([], [])
    tables = impedance_tables(
        grid, structure, [*request.columns, *[answer.column for answer in answers.on_sheet(grid.name) if answer.column]]
    )
    account = account_for(grid, tables, [with_answers(table, answers, request, findings) for table in tables], findings)
    if loose := loose_impedance(grid, tables, {found.table for found in account.found}):
        text = "This looks like an impedance, but it is left. To convert it, give it a column with one header."
        findings.gather("not-converted", loose, text, "note" if request.columns else "warning")
    result = Converted([heading for table in tables for heading in table.headings], account.harmless)
    calculator, placer = Calculator(grid, account.found, separator), _Placer(grid, structure, result, findings)
    for table in tables:
        found = [column for column in account.found if column.table is table]
        placer.place(table, _new_columns(calculator, table, found, findings))
    result.numbers = calculator.numbers
    result.decimal_comma = calculator.style.comma and not calculator.style.point
    return result


def _agree(cells: dict[int, Formula], others: dict[int, Formula]) -> bool:
    return cells.keys() <= others.keys() and all(
        math.isclose(float(cell.value), float(others[row].value), rel_tol=AGREEMENT) for row, cell in cells.items()
    )


def _new_columns(
    calculator: Calculator, table: ImpedanceTable, columns: list[Found], findings: Findings
) -> list[NewColumn]:
    """A column counts as done only where one of its name holds the same figures."""
    grid, new = calculator.grid, []
    present = [(key(found.label), calculator.cells(found, Findings())) for found in columns if found.is_done]
    headers = {as_text(grid.value(row, h.column)).casefold() for h in table.headings for row in table.found.header_rows}
    for found in columns:
        cells = {} if found.is_done else calculator.cells(found, findings)
        twins = [others for label, others in present if label == key(found.label)]
        if any(_agree(cells, others) for others in twins):
            text = f"This column is left, as the table has it in {found.to} already."
            findings.gather("not-converted", address(grid.name, table.header_row, found.column), text)
            continue
        label = re.sub(r"[\x00-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)", " ", found.label[:_LONGEST_LABEL])
        header = f"{label} ({found.to})".strip()
        if twins or header.casefold() in headers:
            header = f"{label} from column {column_letters(found.column)} ({found.to})"
        while header.casefold() in headers:
            header = f"New {header}"
        headers.add(header.casefold())
        present.append((key(found.label), cells))
        new.append(NewColumn(found, header, cells, table.header_row))
    return new


def _shapes(new: NewColumn) -> dict[int, str]:
    """Each row's formula, with a gap for the row's number."""
    return {row: re.sub(rf"(?<=[A-Z]){row}\b", "{0}", formula.text) for row, formula in new.cells.items()}


class _Placer:
    def __init__(self, grid: Grid, structure: Structure, result: Converted, findings: Findings) -> None:
        self.grid, self.ranges, self.result, self.findings = grid, structure.ranges, result, findings
        self.taken = [Box(*merged) for merged in grid.merged] + [found.box for found in self.ranges]
        # Beyond everything on the sheet, merged titles included, so that nothing is overwritten.
        rights = [box.right for box in self.taken if box.right < 1000]
        self.edge = max([*map(len, grid.rows), *rights], default=0)
        self.placed: list[Box] = []

    def _is_free(self, box: Box) -> bool:
        rows = self.grid.rows[box.top - 1 : box.bottom]
        is_empty = all(cell is None for cells in rows for cell in cells[box.left - 1 : box.right])
        return is_empty and box.right <= limits.LAST_COLUMN and not any(map(box.meets, self.taken + self.placed))

    def place(self, table: ImpedanceTable, columns: list[NewColumn]) -> None:
        if not columns:
            return
        extent, sources = table.box, [new.found.column for new in columns]
        rows = Box(table.header_row, min(sources), extent.bottom, max(sources))
        sorted_as = next((found for found in self.ranges if found.box.meets(rows)), None)
        if not (sorted_as and self._join(sorted_as, table, columns)):
            box = Box(table.header_row, self.edge + 1, extent.bottom, self.edge + len(columns))
            while any(map(box.meets, self.placed)):
                box = box._replace(left=box.left + 1, right=box.right + 1)
            if box.right > limits.LAST_COLUMN:
                text = "This sheet is filled to its last column, which leaves no room for more. Clear the stray cells."
                raise refusal("too-large", text, address(self.grid.name, table.header_row, limits.LAST_COLUMN))
            self._put(columns, box)
            for new in columns:
                if sorted_as or (box.left > extent.right + 1 and len(set(_shapes(new).values())) > 1):
                    self._make_sort_proof(new, sorted_as, len(columns))

    def _put(self, columns: list[NewColumn], box: Box) -> None:
        for column, new in enumerate(columns, box.left):
            new.column = column
        self.placed.append(box)
        self.result.columns += columns

    def _join(self, sorted_as: SortRange, table: ImpedanceTable, columns: list[NewColumn]) -> bool:
        """Whether there is room for the columns in the range, where each formula moves with its row."""
        top, _, bottom, right = sorted_as.box
        box = Box(min(top, table.header_row), right + 1, max(bottom, table.box.bottom), right + len(columns))
        holds_header = top <= table.header_row if sorted_as.has_header else top > table.header_row
        if not (sorted_as.can_grow and (holds_header or not sorted_as.part) and self._is_free(box)):
            return False
        self._put(columns, box)
        first = top + sorted_as.has_header
        for new in columns:
            if sorted_as.has_header and sorted_as.part:
                new.header_row = top
            shapes = _shapes(new)
            is_uniform = len(set(shapes.values())) == 1 and "{0}" in shapes.get(first, "")
            is_whole = (
                shapes.keys() >= set(range(first, bottom + 1 - sorted_as.has_totals)) if sorted_as.part else False
            )
            joining = Joining(new.header, new.cells[first].text if is_uniform and is_whole else "")
            self.result.grown.setdefault(sorted_as, []).append(joining)
        return True

    def _make_sort_proof(self, new: NewColumn, sorted_as: SortRange | None, wanted: int) -> None:
        """A column that stays put when its rows are sorted is right only if all its rows have one formula."""
        grid, found, shapes = self.grid, new.found, _shapes(new)
        inputs = [found.column, *[aid.column for aid in found.aids.values()]]
        ways = {(isinstance(grid.value(row, found.column), Percent), shape) for row, shape in shapes.items()}
        counted = {row for row in found.rows if all(isinstance(grid.value(row, c), int | float) for c in inputs)}
        by_format, where = dict(ways), address(grid.name, new.header_row, new.column)
        if len(by_format) < len(ways) or counted != shapes.keys() or found.rows != found.table.rows:
            if sorted_as:
                text = (
                    "This column is outside the table's range and will be wrong once that is sorted. Insert "
                    f"{plural(wanted, 'empty column')} after column {column_letters(sorted_as.box.right)} of the "
                    "original, and convert it again."
                )
                self.findings.gather("outside-table", where, text, "warning")
            return
        if not ways:
            return
        cells = [f"{column_letters(column)}{{0}}" for column in inputs]
        shape = next(iter(by_format.values()))
        if len(set(by_format.values())) > 1:
            shape = f'IF(LEFT(CELL("format",{cells[0]}),1)="P",{by_format[True]},{by_format[False]})'
        if len(counted) < len(found.rows):
            shape = f'IF(COUNT({",".join(cells)})={len(cells)},{shape},"")'
        values = {row: formula.value for row, formula in new.cells.items()}
        new.cells = {row: Formula(shape.format(row), values.get(row, "")) for row in found.rows}
        if sorted_as:
            text = "This column could not join the table's range, so every row has one formula that survives a sort."
            self.findings.gather("outside-table", where, text)
