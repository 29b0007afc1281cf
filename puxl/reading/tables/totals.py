"""Telling a row of totals from a component, which may well be called `Total Refinery`."""

import math
from collections import Counter
from collections.abc import Sequence
from enum import Enum, auto

from puxl.reading.tables.figures import is_figure, is_placeholder, number_in
from puxl.reading.tables.found import FoundTable
from puxl.reading.text import as_text, is_blank
from puxl.reading.vocabulary.matcher import says, term

MOST_SUMMED = 500
SUM_WITHIN = 0.01


class Total(Enum):
    """What shows that a row is one of totals."""

    LABELLED = auto()
    """It says so, and lacks the names that the other rows have."""
    LABELLED_SUM = auto()
    """It says so and is the sum of those above, though it has their names too."""
    NAMELESS_SUM = auto()
    """It is the sum of those above, and lacks a name that they have."""
    LABEL_ONLY = auto()
    """It says so, but has every name and is no sum. It is likelier a component."""


def find_totals(table: FoundTable, naming: Sequence[int], summed: Sequence[int], count: int = 0) -> dict[int, Total]:
    """By row. The `naming` columns name a row and its buses, the `summed` ones add up, and `count` multiplies them."""
    grid, total = table.grid, term("layout.mentions_a_total")
    found: dict[int, Total] = {}
    kept: list[int] = []
    section: list[int] = []
    fewest = len(naming)
    names_by_row = _names_by_row(table, naming)
    texts = [cell for row in table.rows for cell in grid.rows[row - 1] if type(cell) is str]
    has_a_hint = total.may_be_in("\n".join(texts))
    for row in table.rows:
        cells, names = grid.rows[row - 1][table.span.start - 1 : table.span.stop - 1], names_by_row.get(row, 0)
        is_hinted = has_a_hint and total.may_be_in("\n".join([cell for cell in cells if type(cell) is str]))
        if is_hinted or (kept and names < fewest) or row - 1 in found:
            words = [as_text(cell) for cell in cells if not (is_blank(cell) or is_figure(cell) or is_placeholder(cell))]
            named = [as_text(grid.value(row, column)) for column in naming]
            labels = [text for text in (words if names < fewest else named) if says("layout.mentions_a_total", text)]
            is_sum = any(_is_sum(table, row, rows, summed, count, bool(labels)) for rows in (section, kept))
            is_statistic = row - 1 in found and len(words) == 1 and says("layout.statistic", words[0])
            is_only_a_label = len(words) == 1 and says("layout.total", words[0])
            if (
                is_statistic
                or is_only_a_label
                or (labels and kept and names < fewest and _is_only_labelled(named, labels))
            ):
                found[row] = Total.LABELLED
            elif labels and (is_sum or kept):
                found[row] = Total.LABELLED_SUM if is_sum else Total.LABEL_ONLY
            elif is_sum and names < fewest:
                found[row] = Total.NAMELESS_SUM
        if row not in found or found[row] is Total.LABEL_ONLY:
            fewest = min(fewest, names) if kept else names
            kept.append(row)
            section.append(row)
        else:
            section = []
    return found


def _names_by_row(table: FoundTable, naming: Sequence[int]) -> Counter[int]:
    """How many of the `naming` columns each row fills. A cell that is merged with another counts as filled."""
    counts: Counter[int] = Counter()
    for column in naming:
        typed = {row for row, cell in table.grid.filled(table.rows, column) if not is_blank(cell)}
        counts.update(typed | {row for row, merged in table.anchors if merged == column})
    return counts


def _is_only_labelled(names: list[str], labels: list[str]) -> bool:
    return all(not name or name in labels for name in names)


def _is_sum(table: FoundTable, row: int, rows: list[int], summed: Sequence[int], count: int, is_labelled: bool) -> bool:
    value = table.grid.value
    totals = {column: total for column in summed if (total := number_in(value(row, column)))}
    if not totals or not (0 if is_labelled else 1) < len(rows) < MOST_SUMMED:
        return False
    once, counted = [1.0] * len(rows), [(count and number_in(value(other, count))) or 1 for other in rows]
    return any(
        all(
            math.isclose(
                sum(n * number_in(value(other, column)) for n, other in zip(times, rows, strict=True)),
                total,
                rel_tol=SUM_WITHIN,
            )
            for column, total in totals.items()
        )
        for times in (once, counted)
    )
