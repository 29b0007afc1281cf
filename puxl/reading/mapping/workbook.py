"""The first step for a whole workbook: which sheet holds the settings, and how each of the others is read."""

from dataclasses import dataclass

from puxl.model.components import Row
from puxl.model.messages import Findings
from puxl.model.origin import Grid
from puxl.model.system import System
from puxl.model.units import WORDY
from puxl.reading.mapping.answers import IGNORE, Answers, mapping_sheet
from puxl.reading.mapping.scenario_sheet import scenario_sheet
from puxl.reading.mapping.settings import SettingsMapping, propose_settings
from puxl.reading.mapping.sheets import SheetMapping, propose_sheet
from puxl.reading.text import is_blank
from puxl.reading.vocabulary.headers import Certainty
from puxl.reading.vocabulary.sheet_names import is_template_name, named_tables


@dataclass(eq=False, repr=False)
class WorkbookMapping:
    answers: Answers
    settings: SettingsMapping | None
    sheets: list[SheetMapping]
    scenarios: Grid | None = None

    @property
    def format(self) -> int:
        return self.settings.format if self.settings else 1

    @property
    def input_sheets(self) -> set[str]:
        """The names of those that are to be read."""
        return {sheet.grid.name for sheet in self.sheets if sheet.mapped} | (
            {self.settings.grid.name} if self.settings else set()
        )


def propose(grids: list[Grid], other_mapping: Grid | None, findings: Findings) -> WorkbookMapping:
    own = mapping_sheet(grids)
    answers, grids = Answers(own, other_mapping), [grid for grid in grids if grid is not own]
    settings = _settings(grids, answers, findings)
    if settings and (listed := [str(cell) for cell in settings.typed("ignore") if not is_blank(cell)]):
        answers.add_ignore_list(", ".join(listed))
        settings = propose_settings(settings.grid, answers)
    scenarios = scenario_sheet(grids, answers, findings)
    sheets = [
        propose_sheet(grid, answers, findings)
        for grid in grids
        if grid.rows and grid is not scenarios and not (settings and grid is settings.grid)
    ]
    _refuse_headless(sheets, findings)
    _refuse_twins(sheets, findings)
    return WorkbookMapping(answers, settings, sheets, scenarios)


def _settings(grids: list[Grid], answers: Answers, findings: Findings) -> SettingsMapping | None:
    """The sheet that Mapping names; else the one named System; else one named like it, if it has a figure to set."""
    found: dict[Certainty, list[SettingsMapping]] = {}
    for grid in grids:
        said = answers.about_sheet(grid.name)
        named = [
            each.certainty
            for name in ([a.read_as for a in said] or [grid.name])
            for each in named_tables(name)
            if each.kind is System
        ]
        if named and named[0] <= Certainty.SYNONYM and not any(answer.says(IGNORE) for answer in said):
            found.setdefault(Certainty.ANSWERED if said else named[0], []).append(propose_settings(grid, answers))
    declared = found.get(Certainty.DECLARED, [])
    filled = [*found.get(Certainty.ANSWERED, []), *[mapping for mapping in declared if mapping.settings]]
    for twin in filled[1:]:
        findings.error("duplicate-sheet", twin.grid.where(1, 1), "There are two System sheets. Rename one.")
    return next(iter([*filled, *filter(sets_a_figure, found.get(Certainty.SYNONYM, [])), *declared]), None)


def sets_a_figure(mapping: SettingsMapping) -> bool:
    figures = [name for name, field in System.fields().items() if field.dimension not in WORDY]
    return not mapping.findings.failed and any(not is_blank(cell) for name in figures for cell in mapping.typed(name))


def _refuse_headless(sheets: list[SheetMapping], findings: Findings) -> None:
    """A sheet with the template's name is input, so if it has rows and no header, that is an error."""
    names = {sheet.grid.name for sheet in sheets}
    for sheet in (sheet for sheet in sheets if not (sheet.mapped or sheet.is_ignored)):
        grid, kind = sheet.grid, next((named.kind for named in named_tables(sheet.grid.name)), System)
        is_the_one = grid.name == kind.sheet or (is_template_name(grid.name, kind) and kind.sheet not in names)
        if not (issubclass(kind, Row) and kind.since == 1 and is_the_one):
            continue
        filled = [row for row, cells in enumerate(grid.rows, 1) if not all(map(is_blank, cells))]
        if len(filled) > 1:
            headers = ", ".join(field.header for field in list(kind.fields().values())[:4])
            text = f"The sheet '{grid.name}' has no row of headers such as {headers}. Add one, or rename the sheet."
            findings.error("no-header", grid.where(filled[0], 1), text)
        elif filled and any(isinstance(cell, int | float) for cell in grid.rows[filled[0] - 1]):
            text = f"This row has no headers above it, so it is not read. Add those of the template's {kind.sheet}."
            findings.warn("unread-input", grid.where(filled[0], 1), text)


def _refuse_twins(sheets: list[SheetMapping], findings: Findings) -> None:
    """`Lines` and `Cables` are both read. `Lines` beside `Line` is more likely an old copy."""
    first: dict[type[Row], str] = {}
    for mapped in (
        sheet.mapped[0] for sheet in sheets if sheet.mapped and sheet.mapped[0].certainty is Certainty.DECLARED
    ):
        name = mapped.table.grid.name
        kind = next((each.kind for each in mapped.mappings if is_template_name(name, each.kind)), None)
        if kind and first.setdefault(kind, name) != name:
            text = (
                f"The sheets '{first[kind]}' and '{name}' are both the {kind.sheet} table. Merge them, or rename one."
            )
            findings.error("duplicate-sheet", mapped.table.grid.where(mapped.table.header_row, 1), text)
