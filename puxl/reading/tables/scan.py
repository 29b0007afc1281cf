"""Going down some columns of a sheet to find headers, rows, headings and footers.

A header is words above figures, or a row whose words the caller knows. So rows of words wait until the next row of
figures shows what they are.
"""

from collections.abc import Collection
from itertools import pairwise

from puxl.model.origin import CellValue, Grid
from puxl.reading.lazy_regex import lazy_regex
from puxl.reading.tables.figures import is_figure, is_placeholder, is_unit_alone, number_in
from puxl.reading.tables.found import FoundTable, HeaderSense, TextLine
from puxl.reading.tables.tiers import MOST_COLUMNS, Anchors, Tier, header_texts
from puxl.reading.text import as_text, is_blank, key
from puxl.reading.vocabulary.matcher import says

MOST_TIERS = 4
HEADER_WITHIN_ROWS = 60
_YEARS = range(1950, 2100)
_NOTE_NUMBER = lazy_regex(r"(?i)[*†‡#]+|\(?[0-9a-e][.)]|[0-9]|notes? ?[0-9]?:?")

Cells = dict[int, CellValue]


def _count_numbers(cells: list[CellValue]) -> int:
    kinds = list(map(type, cells))
    return kinds.count(float) + kinds.count(int)


class Scan:
    def __init__(self, grid: Grid, span: range, anchors: Anchors, sense: HeaderSense, headers: Collection[int]) -> None:
        """`headers` are rows that the workbook itself declares to be headers."""
        self.grid, self.span, self.anchors, self.sense = grid, span, anchors, sense
        self.sure = set(headers)
        self.tables: list[FoundTable] = []
        self._footers: set[int] = set()
        self._cells: dict[int, Cells] = {}

    def run(self) -> list[FoundTable]:
        waiting: list[int] = []
        first, last, previous = self.span.start - 1, self.span.stop - 1, 0
        for row, cells in enumerate(self.grid.rows, 1):
            # Most rows of a long table follow another, and have several numbers.
            if previous == row - 1 and self.tables and _count_numbers(cells[first:last]) > 1:
                self.tables[-1].rows.append(previous := row)
            elif self.cells(row) and not self._is_data(row):
                waiting.append(row)
            elif self.cells(row):
                self._place(waiting, row)
                waiting, previous = [], row
                if self.tables:
                    self.tables[-1].rows.append(row)
                self._cells.pop(row - 2, None)
        self._place(waiting, 0)
        return self.tables

    def cells(self, row: int) -> Cells:
        """A row's filled cells, by column."""
        if row not in self._cells:
            part = (
                self.grid.rows[row - 1][self.span.start - 1 : self.span.stop - 1]
                if 0 < row <= len(self.grid.rows)
                else []
            )
            self._cells[row] = {column: cell for column, cell in enumerate(part, self.span.start) if not is_blank(cell)}
        return self._cells[row]

    def _texts(self, row: int) -> list[str]:
        return [as_text(cell) for cell in self.cells(row).values()][:MOST_COLUMNS]

    def _figures(self, row: int) -> set[int]:
        return {column for column, cell in self.cells(row).items() if is_figure(cell)}

    def _line(self, row: int) -> TextLine:
        return TextLine(row, min(self.cells(row)), " ".join(self._texts(row)))

    def _follows_a_row(self, row: int) -> bool:
        return bool(self.tables) and row - 1 in self.tables[-1].rows[-1:]

    def _is_data(self, row: int) -> bool:
        """Whether it is a row of figures. On the way, it notes the rows that are surely headers or footers."""
        has_figures, texts = any(map(is_figure, reversed(self.cells(row).values()))), self._texts(row)
        is_first = not self.sure
        may_be_header = not has_figures or (is_first and row < HEADER_WITHIN_ROWS and not self._follows_a_row(row))
        if row in self.sure or (may_be_header and self.sense.is_header(texts, is_first)):
            self.sure.add(row)
            return False
        if self._is_footer(row, texts, has_figures):
            self._footers.add(row)
            return False
        return has_figures and not self.sense.is_title(texts) and not self._is_headed_by_years(row)

    def _is_footer(self, row: int, texts: list[str], has_figures: bool) -> bool:
        """A numbered note, a sign-off, or the names beneath a sign-off."""
        if len(texts) == 2 and _NOTE_NUMBER.fullmatch(texts[0]) and " " in texts[1]:
            first, second = self.cells(row)
            return second == first + 1 and (not texts[0].isdigit() or len(texts[1].split()) > 2)
        if not texts[0].isdigit() and says("layout.sign_off", texts[0]):
            return bool(self.tables or self.sure)
        return row - 1 in self._footers and not has_figures and says("layout.sign_off", self._texts(row - 1)[0])

    def _is_headed_by_years(self, row: int) -> bool:
        """Years head columns too, alone or beside known headers."""
        if self._follows_a_row(row):
            return False
        cells, figures = self.cells(row), self._figures(row)
        numbers = [number_in(cells[column]) for column in sorted(figures)]
        if numbers[1:] and all(a in _YEARS and 0 < b - a <= 10 for a, b in pairwise(numbers)):
            return True
        over_figures = [cells[column] for column in self._figures(row + 1) - figures if column in cells]
        return not self.sure and any(self.sense.knows(as_text(cell)) for cell in over_figures)

    def _is_units_row(self, row: int) -> bool:
        texts = self._texts(row)
        return 2 * sum(is_unit_alone(text) or text in "ACHMSW" for text in texts) > len(texts) and any(
            map(is_unit_alone, texts)
        )

    def _is_lower_tier(self, row: int, above: int) -> bool:
        """Whether a row goes on with the header in the filled row above it."""
        cells, upper = self.cells(row), self.cells(above)
        if self._is_units_row(row):
            return True
        is_under_a_merge = any(self.anchors.get((above, column), (0, 0))[0] == above for column in cells)
        is_inset = min(cells) > min(upper) and any(column not in upper for column in cells)
        return row == above + 1 and (is_under_a_merge or (is_inset and any(map(self.sense.knows, self._texts(row)))))

    def _heads_figures(self, row: int, waiting: list[int], next_row: int) -> bool:
        """Whether a row of words is a header by what stands beneath it. `TBC` where figures belong heads nothing."""
        cells, figures = self.cells(row), self._figures(next_row)
        words = [
            as_text(cells[column])
            for column in sorted(figures)
            if column in cells and not is_placeholder(cells[column])
        ]
        if not words or self.sense.is_title(self._texts(row)):
            return False
        above = self.cells(row - 1) if row - 1 in waiting else {}
        is_inset = min(cells) > min(self.cells(next_row))
        if len(cells) == 1:
            return (len(self.cells(next_row)) == 1 or (is_inset and bool(above))) and self.sense.knows(words[0])
        is_under_a_group = any(self.sense.knows(as_text(above[column])) for column in figures if column in above)
        if any(map(self.sense.knows, words)) or (is_under_a_group and is_inset):
            return True
        if (
            len(set(words)) < len(words)
            or (len(above) > 1 and set(cells) <= set(above))
            or self.sure.intersection(waiting)
        ):
            return False
        return not self.tables or self._starts_a_table(row, words)

    def _starts_a_table(self, row: int, words: list[str]) -> bool:
        """For unknown words above figures, after another table. They may as well be a row with words for figures."""
        last = self.tables[-1]
        first_column = min(last.headers)
        if key(as_text(self.cells(row).get(first_column))) == key(last.header(first_column)):
            return True
        is_lower_case = any(word[0].islower() for word in words) and not last.header(first_column)[0].islower()
        return not is_lower_case and len(words) > (2 if self._follows_a_row(row) else 0)

    def _is_upper_tier(self, row: int, lower: int) -> bool:
        cells = self.cells(row)
        if len(cells) == 1:
            return min(cells) > min(self.cells(lower)) or len(self.cells(lower)) == 1
        if self.sense.is_title(self._texts(row)) or any(map(is_placeholder, cells.values())) or row in self._footers:
            return False
        has_header_words = any(map(self.sense.knows, self._texts(row)[1:]))
        return has_header_words or not (self._follows_a_row(row) or row - 1 in self.sure)

    def _header_blocks(self, waiting: list[int], next_row: int) -> list[list[int]]:
        """The rows of each header among some rows of words."""
        candidates = [row for row in waiting[-MOST_TIERS * 3 :] if row not in self._footers]
        last = next((row for row in reversed(candidates) if self._heads_figures(row, waiting, next_row)), 0)
        blocks: list[list[int]] = []
        for above, row in pairwise([0, *waiting]):
            goes_on = bool(blocks) and blocks[-1][-1] == above and len(blocks[-1]) < MOST_TIERS
            is_header = row in self.sure or row == last
            is_repeat = goes_on and self._texts(row) == self._texts(above)
            if goes_on and not is_repeat and ((is_header and row == above + 1) or self._is_lower_tier(row, above)):
                blocks[-1].append(row)
            elif is_header:
                block, taken = [row], blocks[-1] if blocks else []
                while (upper := block[0] - 1) in waiting and upper not in taken and len(block) < MOST_TIERS:
                    if not self._is_upper_tier(upper, block[0]):
                        break
                    block.insert(0, upper)
                blocks.append(block)
        return blocks

    def _place(self, waiting: list[int], next_row: int) -> None:
        """Make headers, titles, remarks and rows of the rows of words that come before `next_row`."""
        done = 0
        for block in self._header_blocks(waiting, next_row) if waiting else ():
            before = [row for row in waiting if done < row < block[0]]
            own = self._count_own(before, block[0])
            self._add_words(before[:own])
            headers = header_texts([self._tier(row) for row in block], self.sense.belongs)
            table = FoundTable(self.grid, block, headers, self.span, self.anchors, list(map(self._line, before[own:])))
            table.is_sure, table.follows_directly = bool(self.sure.intersection(block)), self._follows_a_row(block[0])
            self.tables.append(table)
            done = block[-1]
        self._add_words([row for row in waiting if row > done])

    def _count_own(self, rows: list[int], next_header: int) -> int:
        """How many of the rows between two tables belong to the upper one. The rest are the lower one's titles."""
        if not self.tables:
            return 0
        own, end = 0, max([self.tables[-1].header_row, *self.tables[-1].rows[-1:]])
        while own < len(rows) and (rows[own] == end + 1 or len(self.cells(rows[own])) > 2):
            if len(self.cells(rows[own])) == 1 and rows[own] + len(rows) - own == next_header:
                break
            own, end = own + 1, rows[own]
        return own

    def _tier(self, row: int) -> Tier:
        merged = {c: self.anchors[row, c] for c in self.span[:MOST_COLUMNS] if (row, c) in self.anchors}
        cells = self.cells(row) | {column: self.grid.value(*anchor) for column, anchor in merged.items()}
        texts = {column: as_text(cells[column]) for column in sorted(cells)[:MOST_COLUMNS]}
        return Tier(texts, any(anchor[1] != column for column, anchor in merged.items()))

    def _add_words(self, rows: list[int]) -> None:
        for row in rows if self.tables else ():
            table = self.tables[-1]
            if row in self._footers or self.sense.is_title(self._texts(row)) or self._is_lone_text(row, table):
                table.remarks.append(self._line(row))
            else:
                table.rows.append(row)

    def _is_lone_text(self, row: int, table: FoundTable) -> bool:
        if len(self.cells(row)) > 1 or len(table.headers) == 1:
            return False
        _, column, text = self._line(row)
        if is_placeholder(text) or any(self.anchors.get((row, other), (row, 0))[0] < row for other in table.headers):
            return False
        is_merged = self.anchors.get((row, column + 1)) == (row, column)
        is_sentence = len(text.split()) > 3 or text[-1] in ".:" or says("layout.footnote", text)
        return column <= min(table.headers) or is_merged or is_sentence
