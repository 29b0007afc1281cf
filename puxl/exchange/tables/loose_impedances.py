"""Noticing impedances that stand in no column of their own: on a datasheet, in a table on its side, or in a list."""

import re
from collections.abc import Collection, Iterator
from itertools import islice

from puxl.exchange.tables.impedance_tables import ImpedanceTable
from puxl.exchange.tables.kinds import ColumnKind, kind_of
from puxl.exchange.tables.wording import header_wording
from puxl.model.origin import CellValue, Grid, Percent, address
from puxl.reading.tables.figures import is_figure, is_unit_alone, typed_unit

MOST_TEXTS, LONGEST_LABEL, NEAR_CELLS = 5000, 100, 5
_KINDS = (ColumnKind.IMPEDANCE, ColumnKind.ADMITTANCE)
_IN_WORDS = re.compile(r"(?i)an(?:ce|z|cia|za)\b|widerstand\b")
_WITH_UNIT = re.compile(r"(?i)[0-9] ?(?:%|Ω|ohm|p\.?u\b)|\b[rxz] ?= ?[0-9]")
_IN_PLURAL = re.compile(r"(?i)ances\b")


def loose_impedance(grid: Grid, tables: list[ImpedanceTable], converted: Collection[ImpedanceTable]) -> str | None:
    """The first cell that gives or names an impedance, outside the tables whose columns are accounted for."""
    accounted = [table for table in tables if table in converted or _has_impedance_column(table)]
    for row, column, text in islice(_texts_outside(grid, accounted), MOST_TEXTS):
        label, _, stated = text.partition("=")
        beside = [stated.strip(), *grid.rows[row - 1][column : column + NEAR_CELLS]]
        if _is_in_ohms(text) or _labels(label, beside) or (not accounted and _heads(text, grid, row, column)):
            return address(grid.name, row, column)
    return None


def _has_impedance_column(table: ImpedanceTable) -> bool:
    return any(h.kind in _KINDS and (h.unit or h.column in table.figure_columns) for h in table.headings)


def _texts_outside(grid: Grid, tables: list[ImpedanceTable]) -> Iterator[tuple[int, int, str]]:
    inside: dict[int, list[range]] = {}
    for table in tables:
        columns = range((box := table.box).left, box.right + 1)
        for row in (*table.found.header_rows, *table.found.rows):
            inside.setdefault(row, []).append(columns)
    for row, cells in enumerate(grid.rows, 1):
        for column, cell in enumerate(cells, 1):
            if (
                isinstance(cell, str)
                and len(cell) < LONGEST_LABEL
                and not any(column in c for c in inside.get(row, ()))
            ):
                yield row, column, cell


def _is_in_ohms(text: str) -> bool:
    unit = header_wording(typed_unit(text) or "").unit
    return bool(unit and unit.measure == "ohm")


def _has_unit(cell: CellValue) -> bool:
    if isinstance(cell, str):
        return bool(header_wording(typed_unit(cell) or cell * is_unit_alone(cell)).unit)
    return isinstance(cell, Percent)


def _labels(text: str, beside: list[CellValue]) -> bool:
    """Whether it names the figure beside it. A symbol needs a unit, since R1 may be the name of a relay."""
    cells = [cell for cell in beside if cell is not None and cell != ""]
    values = [cell for cell in cells if not (isinstance(cell, str) and (is_unit_alone(cell) or cell in ":="))]
    if not (values and is_figure(values[0])) or _IN_PLURAL.search(text):
        return False
    wording = header_wording(text)
    is_plain = wording.unit or _IN_WORDS.search(wording.label) or any(map(_has_unit, cells))
    return bool(is_plain) and kind_of(wording.label) in _KINDS and "base" not in wording.label.lower()


def _heads(text: str, grid: Grid, row: int, column: int) -> bool:
    """Whether it names the figures beneath it: a header those of its column, and a title with a unit any."""
    wording = header_wording(text)
    is_plain = wording.unit or _IN_WORDS.search(text) or _IN_PLURAL.search(text) or (text[1:] and " " not in text)
    if not is_plain or kind_of(wording.label) not in _KINDS:
        return False
    columns = range(column, column + (NEAR_CELLS if wording.unit else 1))
    below = (grid.value(other, c) for other in range(row + 1, row + 1 + NEAR_CELLS) for c in columns)
    return sum(is_figure(cell) or (isinstance(cell, str) and bool(_WITH_UNIT.search(cell))) for cell in below) > 1
