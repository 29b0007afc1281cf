"""The user's word on how their sheets are read: the rows of Mapping, and the list under Ignore on System."""

import re
from collections.abc import Iterable, Iterator
from fnmatch import fnmatchcase
from typing import NamedTuple

from puxl.model.messages import Findings
from puxl.model.origin import CellPlace, CellValue, Grid, column_letters
from puxl.reading.text import as_text, is_blank, key, tidy
from puxl.reading.vocabulary.header_parts import label_and_unit
from puxl.reading.vocabulary.matcher import either
from puxl.workbook.mapping_sheet import ANSWER_HEADERS, HEADERS, NOTES, STATUS, MappingRow, Status

IGNORE, AS_TYPED, KIND = "ignore", "as typed", "Kind"
HEADER_WITHIN_ROWS = 10


class Answer(NamedTuple):
    """A row of Mapping. A blank `sheet` stands for every sheet."""

    sheet: str
    column: str
    word: str
    read_as: str
    unit: str
    cells: dict[str, CellPlace]
    """By Mapping's header."""
    is_own: bool
    """It is in the workbook that is being read, so formulas can point at it."""

    @property
    def status(self) -> str:
        return as_text(self.cells[STATUS].value) if STATUS in self.cells else ""

    def says(self, word: str) -> bool:
        return key(self.read_as) == key(word)

    @property
    def has_value(self) -> bool:
        return "Value" in self.cells and not is_blank(self.cells["Value"].value)

    @property
    def is_value_by_word(self) -> bool:
        """Its Value is only for the rows that have its Word in its Column."""
        return bool(self.column and self.word and self.read_as and self.has_value)

    def where(self, header: str = "Read as") -> str:
        return str(self.cells.get(header) or self.cells["Read as"])


def _header(grid: Grid) -> tuple[int, dict[str, int]] | None:
    for row, cells in enumerate(grid.rows[:HEADER_WITHIN_ROWS], 1):
        keys = [key(as_text(cell)) for cell in cells]
        columns = {header: keys.index(key(header)) + 1 for header in HEADERS if key(header) in keys}
        if columns.keys() >= {"Sheet", "Read as"}:
            return row, columns
    return None


def is_mapping_name(name: str) -> bool:
    """Beside a `Mapping` of the user's own, `puxl map` names its sheet `Mapping 2`."""
    return bool(re.fullmatch(r"mapping[0-9]?", key(name)))


def mapping_sheet(grids: Iterable[Grid]) -> Grid | None:
    """A sheet of that name with other headers is the user's own."""
    return next((grid for grid in grids if is_mapping_name(grid.name) and _header(grid)), None)


def answers_on(grid: Grid, is_own: bool = True) -> Iterator[Answer]:
    """The rows that say something. One that `puxl map` wrote as a question says nothing until it is filled in."""
    header = _header(grid)
    assert header
    for row in range(header[0] + 1, len(grid.rows) + 1):
        cells = {name: CellPlace(grid, row, column) for name, column in header[1].items()}
        texts = [as_text(cells[name].value) if name in cells else "" for name in ANSWER_HEADERS]
        answer = Answer(texts[0], texts[1], texts[2], texts[3], texts[4], cells, is_own)
        if answer.has_value or (answer.column and answer.unit) or (answer.read_as and not _awaits_a_value(answer)):
            yield answer


def typed_rows(grid: Grid) -> Iterator[MappingRow]:
    """The answers as rows of a new sheet. What the user has written beside one goes under Your notes."""
    for answer in answers_on(grid):
        _, row, _ = answer.cells["Read as"]
        ours = {place.column for header, place in answer.cells.items() if header != NOTES}
        # The lists of the dropdowns stand beyond the last header.
        last = answer.cells[NOTES].column if NOTES in answer.cells else len(grid.rows[row - 1])
        notes = [as_text(grid.value(row, column)) for column in range(1, last + 1) if column not in ours]
        is_kept = answer.status in (Status.APPLIED, Status.UNDERSTOOD)
        yield MappingRow(
            Status(answer.status) if is_kept else Status.ANSWERED,
            *answer[:3],
            answer.cells["Read as"].value,
            answer.unit,
            answer.cells["Value"].value if answer.has_value else None,
            notes="; ".join(filter(None, notes)),
        )


def _awaits_a_value(answer: Answer) -> bool:
    return not (answer.column or answer.word) and key(answer.read_as) in either("bus|frombus|tobus|voltage|unit")


class Answers:
    """All that the user has said. The workbook's own Mapping comes before another's."""

    def __init__(self, own: Grid | None = None, other: Grid | None = None) -> None:
        self.own, self.other = own, other
        mine = [answer for answer in answers_on(own) if answer.status != Status.APPLIED] if own else []
        targets = set(map(_target, mine))
        self.rows = mine + [
            answer for answer in (answers_on(other, False) if other else ()) if _target(answer) not in targets
        ]
        self._used: set[str] = set()
        self._ignored: set[str] = set()

    def add_ignore_list(self, typed: str) -> None:
        # A header may have a comma of its own, so neighbouring entries are tried together too.
        entries = [key(entry) for entry in re.split(r"[,;\n]", typed[:5000])]
        self._ignored |= {"".join(entries[at : at + size]) for at in range(len(entries)) for size in (1, 2, 3)} - {""}

    def lists_to_ignore(self, label: str, sheet: str = "") -> bool:
        """Whether Ignore has a sheet's name, or a header with or without its unit and its sheet."""
        if not self._ignored:
            return False
        labels = [key(label), key(_without_unit(label))] if sheet else [key(label)]
        return any(prefix + name in self._ignored for name in labels if name for prefix in ("", key(sheet)))

    def _use(self, answers: list[Answer]) -> list[Answer]:
        self._used.update(answer.where() for answer in answers)
        return answers

    def on_sheet(self, sheet: str) -> list[Answer]:
        return [answer for answer in self.rows if answer.sheet.casefold() in ("", as_text(sheet).casefold())]

    def about_sheet(self, sheet: str) -> list[Answer]:
        """Those that say which table it is."""
        return self._use([a for a in self.on_sheet(sheet) if a.sheet and not (a.column or a.word or a.has_value)])

    def constants(self, sheet: str) -> list[Answer]:
        return self._use([answer for answer in self.on_sheet(sheet) if answer.has_value and not answer.column])

    def about_columns(self, sheet: str, headers: dict[int, list[str]], width: int = 0) -> dict[int, list[Answer]]:
        """By column, the answers about it and about its words. It is named by its header, or else by its letter."""
        found: dict[int, list[Answer]] = {}
        for answer in (answer for answer in self.on_sheet(sheet) if answer.column):
            named = key(answer.column) or answer.column
            for matches in (
                [column for column, parts in headers.items() if (key(" ".join(parts)) or " ".join(parts)) == named],
                [column for column, parts in headers.items() if named in (key(_without_unit(part)) for part in parts)],
                [column for column in range(1, width + 1) if column_letters(column) == answer.column],
            ):
                for column in matches:
                    found.setdefault(column, []).extend(self._use([answer]))
                if matches:
                    break
        return found

    def confirmed_cells(self, grid: Grid) -> Iterator[str]:
        """The cells outside any table's columns that Mapping has seen, such as a title or a footnote."""
        for answer in (answer for answer in self.on_sheet(grid.name) if answer.word and not answer.column):
            for row, cells in enumerate(grid.rows, 1):
                for column in (column for column, cell in enumerate(cells, 1) if is_the_word(answer, cell)):
                    self._use([answer])
                    yield grid.where(row, column)

    def report_unused(self, findings: Findings) -> None:
        """Another workbook's Mapping may well speak of sheets that this one lacks."""
        for answer in (answer for answer in self.rows if answer.is_own and answer.where() not in self._used):
            header = "Column" if answer.column else "Word" if answer.word else "Sheet"
            sought = f"'{answer.column or answer.word}' on " if header != "Sheet" else ""
            text = f"This row is not used, as {sought}'{answer.sheet}' is not in the input. Correct it, or delete it."
            is_harmless = answer.status == Status.UNDERSTOOD or answer.says(IGNORE) or answer.says(AS_TYPED)
            (findings.note if is_harmless else findings.warn)("unread-input", answer.where(header), text)


def is_the_word(answer: Answer, cell: object) -> bool:
    return isinstance(cell, str | float | int) and as_text(cell).casefold() == answer.word.casefold()


def fits_the_word(answer: Answer, cell: CellValue) -> bool:
    """As in Excel's filters, ? stands for one character and * for any number."""
    return not is_blank(cell) and fnmatchcase(as_text(cell).casefold(), answer.word.casefold().replace("[", "[[]"))


def _without_unit(header: str) -> str:
    return next(label_and_unit(tidy(header)))[0]


def _target(answer: Answer) -> tuple[str, ...]:
    return (
        key(answer.sheet),
        key(answer.column),
        answer.word.casefold(),
        key(answer.read_as) if answer.has_value else "",
    )
