"""Finding the settings on the System sheet, which is a list of labels and values."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from puxl.model.messages import Findings
from puxl.model.origin import CellValue, Grid
from puxl.model.system import FORMAT_LABEL, FORMAT_VERSION, TITLE_BLOCK, System
from puxl.model.units import Dimension
from puxl.reading.mapping.answered import answered_meaning, refuse_answer
from puxl.reading.mapping.answers import AS_TYPED, IGNORE, Answer, Answers
from puxl.reading.tables.figures import is_figure
from puxl.reading.tables.tiers import merge_anchors
from puxl.reading.text import as_text, is_blank, key, shown, tidy
from puxl.reading.vocabulary.harmless import is_harmless
from puxl.reading.vocabulary.headers import Meaning, headers_of
from puxl.reading.vocabulary.units import is_unit, unit_in_header


class LabelledCell(NamedTuple):
    label: str
    row: int
    label_column: int
    column: int
    """That of its value."""
    meaning: Meaning | None = None
    answers: tuple[Answer, ...] = ()


@dataclass(eq=False, repr=False)
class SettingsMapping:
    grid: Grid
    settings: list[LabelledCell] = field(default_factory=list)
    unknown: list[LabelledCell] = field(default_factory=list)
    ignored: list[LabelledCell] = field(default_factory=list)
    prose_rows: list[int] = field(default_factory=list)
    """Those that hold words alone."""
    format: int = 1
    """The template format that it is stamped with. A workbook with no stamp may be as old as any."""
    is_stamped: bool = False
    findings: Findings = field(default_factory=Findings)

    @property
    def has_other_figures(self) -> bool:
        """Besides the settings and the format's number. Without any, the sheet can hold no table of plant."""
        values = {(each.row, each.column) for each in self.settings}
        cells = (
            (row, column, cell) for row, line in enumerate(self.grid.rows, 1) for column, cell in enumerate(line, 1)
        )
        return sum(is_figure(cell) for row, column, cell in cells if (row, column) not in values) > self.is_stamped

    def typed(self, name: str) -> list[CellValue]:
        """The cells of one setting."""
        return [
            self.grid.value(each.row, each.column)
            for each in self.settings
            if each.meaning and each.meaning.field.name == name
        ]


def propose_settings(grid: Grid, answers: Answers) -> SettingsMapping:
    mapping, anchors = SettingsMapping(grid), merge_anchors(grid)
    used = {column for cells in grid.rows for column, cell in enumerate(cells, 1) if not is_blank(cell)}
    labels = list(_labels(grid))
    said = answers.about_columns(grid.name, {at: [label] for at, (_, _, label) in enumerate(labels)})
    seen: set[tuple[int, int]] = set()
    for at, (row, first, label) in enumerate(labels):
        column = first + 1
        while (row, column) in anchors or (column not in used and _is_a_value(grid.value(row, column + 1))):
            column += 1
        cell = LabelledCell(label, row, first, column, answers=tuple(said.get(at, ())))
        seen |= {(row, other) for other in range(first, _sort_label(mapping, cell, answers) + 1)}
        # A number to the left of a label that has its value is only the line's number.
        if not is_blank(grid.value(row, column)) or not headers_of(System).meanings(label):
            seen |= {(row, other) for other in range(1, first)}
    for row, cells in enumerate(grid.rows, 1):
        for column, value in enumerate(cells, 1):
            is_unread = (row, column) not in seen and is_figure(value)
            if is_unread and not (column > 1 and is_harmless(as_text(cells[column - 2])[:100])):
                text = "This figure is not read. If it is a setting, put it in the cell to the right of its label."
                mapping.findings.gather("unread-input", grid.where(row, column), text, "warning")
    return mapping


def _sort_label(mapping: SettingsMapping, cell: LabelledCell, answers: Answers) -> int:
    """Enter a label where it belongs, and give the last column that it accounts for."""
    grid, findings, (label, row, first, column, *_) = mapping.grid, mapping.findings, cell
    value, beside, meanings = grid.value(row, column), grid.value(row, column + 1), headers_of(System).meanings(label)
    answer = next((each for each in cell.answers if not (each.word or each.says(AS_TYPED))), None)
    is_listed = answers.lists_to_ignore(label, grid.name) and not (
        meanings and key(label) == key(meanings[0].field.label)
    )
    if key(label) == key(FORMAT_LABEL):
        _read_format(mapping, value, grid.where(row, column))
    elif answer.says(IGNORE) if answer else is_listed:
        mapping.ignored.append(cell)
        return len(grid.rows[row - 1])
    elif answer and (meaning := answered_meaning(answer, System, label, [value])):
        mapping.settings.append(
            cell._replace(meaning=meaning if meaning.unit else _with_unit_beside([meaning], value, beside))
        )
    elif answer:
        refuse_answer(answer, [System], label, findings)
    elif is_blank(value) and _is_misplaced(label, beside):
        text = "This setting is not read. Put its label alone in one cell, and its value in the next."
        findings.gather("unread-input", grid.where(row, first), text, "warning")
        return column + 1
    elif not meanings and is_blank(value):
        mapping.prose_rows.append(row)
    elif key(as_text(value)) in ("value", "values"):  # the list's header
        pass
    elif not meanings or (meanings[0].unknown_unit and meanings[0].since > 1):
        mapping.unknown.append(cell)
    elif meanings[0].unknown_unit:
        text = f"'{meanings[0].unknown_unit}' is not a unit of {meanings[0].field.label}. Check the label."
        findings.error("unknown-unit", grid.where(row, first), text)
    else:
        mapping.settings.append(cell._replace(meaning=_with_unit_beside(meanings, value, beside)))
    return column


def _read_format(mapping: SettingsMapping, value: CellValue, where: str) -> None:
    if as_text(value) in map(str, range(1, FORMAT_VERSION + 1)):
        mapping.format, mapping.is_stamped = int(as_text(value)), True
    elif not is_blank(value):
        text = f"The format is {shown(value)}, and this puxl reads up to {FORMAT_VERSION}. Upgrade puxl."
        mapping.findings.error("newer-format", where, text)


def _labels(grid: Grid) -> Iterator[tuple[int, int, str]]:
    """The row, column and text of the first words in each row, and further along it of any of the template's labels."""
    exact = {key(field.label) for field in System.fields().values()}
    for row, cells in enumerate(grid.rows, 1):
        first = 0
        for column, cell in enumerate(cells, 1):
            is_words = isinstance(cell, str) and any(map(str.isalpha, cell)) and not is_figure(cell)
            if is_words and (not first or (column > first + 1 and key(str(cell)[:40]) in exact)):
                first = column
                yield row, column, as_text(cell)


def _is_a_value(cell: CellValue) -> bool:
    """A figure or a short name, as against a remark or a unit."""
    text = as_text(cell)
    return 0 < len(text) < 16 and text[-1] != "." and not is_unit(text.strip("()[]"))


def _is_misplaced(label: str, beside: CellValue) -> bool:
    """`Base MVA = 10` in one cell, or a value one cell too far along."""
    name, *value = re.split(r"[=:]", label, maxsplit=1)
    meanings = headers_of(System).meanings(name)
    has_a_value = _is_a_value(beside) or bool("".join(value).strip())
    return bool(meanings) and meanings[0].field.name not in TITLE_BLOCK and has_a_value


def _with_unit_beside(meanings: list[Meaning], value: CellValue, beside: CellValue) -> Meaning:
    """A unit may stand in the cell after the value, and tells `Base | 33 | kV` from `Base | 100 | MVA`."""
    typed = tidy(value).lstrip("0123456789., ") if isinstance(value, str) else ""
    for text in (typed, tidy(beside).strip("()[]") if isinstance(beside, str) else ""):
        for meaning in meanings:
            is_usable = text and len(text) < 20 and meaning.field.dimension is not Dimension.NUMBER
            if is_usable and (unit := unit_in_header(text, meaning.field)):
                return meaning._replace(unit=unit)
    return meanings[0]
