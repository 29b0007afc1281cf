"""Proposing how a sheet is read: where its tables are, which kind each holds, and what its columns are."""

from dataclasses import dataclass, field

from puxl.model.components import Bus, Line, Row
from puxl.model.messages import Findings
from puxl.model.origin import Grid
from puxl.reading.mapping.answered import apply_constant, apply_to_column
from puxl.reading.mapping.answers import IGNORE, KIND, Answers
from puxl.reading.mapping.columns import propose_columns, spelt_header
from puxl.reading.mapping.kinds import PlantHeaders, fields_in, fits, kind_named
from puxl.reading.mapping.mixed_lists import board_column, join_boards_and_feeders, split_rows
from puxl.reading.mapping.table_mapping import MappedTable, TableMapping
from puxl.reading.tables.finder import find_tables
from puxl.reading.tables.found import FoundTable
from puxl.reading.tables.turned import LABEL_COLUMNS, labels_down, turned_table
from puxl.reading.text import as_text, key
from puxl.reading.vocabulary.headers import Certainty, Meaning, headers_of
from puxl.reading.vocabulary.matcher import mentions
from puxl.reading.vocabulary.sheet_names import is_a_copy, named_tables

LEAST_FIELDS_UNNAMED = 4
"""A table is read by its headers alone only if they name this many fields."""


@dataclass(eq=False, repr=False)
class SheetMapping:
    grid: Grid
    tables: list[FoundTable]
    mapped: list[MappedTable] = field(default_factory=list)
    """Those of the tables that are to be read."""
    is_ignored: bool = False
    is_unnamed: bool = False
    """Only its headers say what it holds."""


def propose_sheet(grid: Grid, answers: Answers, findings: Findings) -> SheetMapping:
    said, named = answers.about_sheet(grid.name), named_tables(grid.name)
    is_template_sheet = any(each.kind.sheet == grid.name and getattr(each.kind, "since", 1) == 1 for each in named)
    if any(answer.says(IGNORE) for answer in said) or (
        answers.lists_to_ignore(grid.name) and not (said or is_template_sheet)
    ):
        return SheetMapping(grid, [], is_ignored=True)
    answered = [kind for answer in said if (kind := kind_named(answer, findings)) and issubclass(kind, Row)]
    by_name = [(each.kind, each.certainty) for each in named if issubclass(each.kind, Row)]
    expected = answered or [kind for kind, _ in by_name]
    about_columns = [answer for answer in answers.on_sheet(grid.name) if answer.column]
    sense = PlantHeaders(expected, [answer.column for answer in about_columns])
    sheet = SheetMapping(grid, _tables_on(grid, sense) if expected or grid.rows[1:] else [])
    has_kind_column = any(answer.says(KIND) for answer in about_columns)
    for table in sheet.tables:
        if answered or has_kind_column:
            kinds, certainty = answered or expected[:1], Certainty.ANSWERED
            is_mentioned = bool(answers.about_columns(grid.name, table.headers))
            if not (table.is_sure or is_mentioned or table is sheet.tables[-1] or len(sheet.tables) == 1):
                continue
            if sum(each.is_sure for each in sheet.tables) > 1 and not has_kind_column:
                kinds = _own_kind(table, kinds)
        else:
            kinds, certainty = _proposed_kinds(table, by_name, sheet)
        if kinds or has_kind_column:
            sheet.mapped.append(map_table(table, kinds, certainty, answers, findings))
    # `Cables` may be a catalogue of the user's. It is input if it names buses.
    sheet.mapped = [
        each for each in sheet.mapped if each.certainty is Certainty.ANSWERED or _names_buses(each) or is_template_sheet
    ]
    return sheet


def _own_kind(table: FoundTable, answered: list[type[Row]]) -> list[type[Row]]:
    """An answer about a sheet of several tables does not reach one whose headers plainly suit another kind."""
    known = max(len(set(fields_in(table, kind).values())) for kind in answered)
    return next(([fit.kind] for fit in fits(table)[:1] if fit.is_whole and fit.fields > known + 1), answered)


def _names_buses(mapped: MappedTable) -> bool:
    return any(not mapping.present.isdisjoint(mapping.kind.bus_fields) for mapping in mapped.mappings)


def _tables_on(grid: Grid, sense: PlantHeaders) -> list[FoundTable]:
    """The sheet lies on its side if more headers are known down one of its first columns than across any row."""
    tables = find_tables(grid, sense)
    across = max((sense.count_known(list(map(table.header, table.headers))) for table in tables), default=0)
    if across < 6 or not any(table.is_sure for table in tables):
        down = {column: sense.count_known(labels_down(grid, column)) for column in LABEL_COLUMNS}
        column = max(down, key=down.__getitem__)
        if down[column] > max(across, 2) and (turned := turned_table(grid, column)):
            return [turned]
    return tables


def _proposed_kinds(
    table: FoundTable, by_name: list[tuple[type[Row], Certainty]], sheet: SheetMapping
) -> tuple[list[type[Row]], Certainty]:
    """The sheet's name says what its first table holds. Later tables hold the same, unless their headers differ."""
    counts = {kind: len(set(fields_in(table, kind).values())) for kind, _ in by_name}
    if by_name and by_name[0][1] is Certainty.DECLARED and not sheet.mapped:
        return [by_name[0][0]] if counts[by_name[0][0]] > 1 else [], Certainty.DECLARED
    found = fits(table)
    best = found[0].fields if found else 0
    for kind, certainty in sorted(by_name, key=lambda named: (named[1], -counts[named[0]])):
        is_as_good = counts[kind] > max(best - 2, 2) or (not sheet.mapped and certainty is Certainty.SYNONYM)
        # A sheet that is named after a board, such as `MCC schedule`, may list what is on it.
        if kind is Bus and found and found[0].is_whole and best > counts[kind] + 1 and not board_column(table):
            continue
        if (
            counts[kind] > 1
            and is_as_good
            and (certainty < Certainty.GUESSED or any(fit.kind is kind for fit in found))
        ):
            return [kind], certainty
    titled = [each.kind for title in table.titles[-1:] for each in named_tables(title.text[:60])]
    likely = [fit for fit in found if fit.kind in titled] or [fit for fit in found if fit.fields == best]
    is_own = is_a_copy(sheet.grid.name) or mentions("harmless.sheet", sheet.grid.name)
    if (
        len(likely) == 1
        and likely[0].is_whole
        and likely[0].fields >= LEAST_FIELDS_UNNAMED - (likely[0].kind is Bus)
        and not is_own
    ):
        sheet.is_unnamed |= likely[0].kind not in titled
        return [likely[0].kind], Certainty.GUESSED
    return [], Certainty.GUESSED


def map_table(
    table: FoundTable, kinds: list[type[Row]], certainty: Certainty, answers: Answers, findings: Findings
) -> MappedTable:
    name, mapped = table.grid.name, MappedTable(table, certainty, [])
    said = answers.about_columns(name, table.headers, 0 if table.grid.turned_from else table.span.stop)
    by_word = [(answer, column) for column, about_it in said.items() for answer in about_it if answer.is_value_by_word]
    said = {column: rest for column in said if (rest := [each for each in said[column] if not each.is_value_by_word])}
    for kind, rows in split_rows(mapped, kinds, said, findings).items():
        spelt = {column: spelt_header(parts, headers_of(kind)) for column, parts in table.headers.items()}
        mapped.mappings.append(TableMapping(table, kind, rows, spelt))
    for column, about_it in said.items():
        apply_to_column(mapped, column, about_it, findings)
    by_word.sort(key=lambda each: answers.rows.index(each[0]))
    for answer, column in (*by_word, *[(answer, 0) for answer in answers.constants(name)]):
        apply_constant(mapped, answer, findings, column)
    answered = {column for mapping in mapped.mappings for column in mapping.columns}
    for mapping in mapped.mappings:
        template = {key(field.header) for field in mapping.kind.fields().values()}
        listed = (
            c
            for c, header in mapping.headers.items()
            if answers.lists_to_ignore(header, name) and key(header) not in template
        )
        mapped.ignored |= set(listed) - answered
        kind_column = {mapped.kind_column} if mapped.answered_kinds else set()
        propose_columns(mapping, mapped.ignored | answered | kind_column, mapped.findings)
        _name_by_first_label(mapping)
    by_kind = {mapping.kind: mapping for mapping in mapped.mappings}
    if Line in by_kind and Bus in by_kind and not mapped.kind_column:
        join_boards_and_feeders(by_kind[Line], by_kind[Bus])
    return mapped


def _name_by_first_label(mapping: TableMapping) -> None:
    """A datasheet heads each unit's column with its name, and a list of ratings starts with the bus's."""
    if "name" in mapping.present or not (mapping.kind is Bus or (mapping.table.grid.turned_from and mapping.rows[1:])):
        return
    column = next((column for column in mapping.headers if len(mapping.samples(column)) == len(mapping.rows)), 0)
    names = mapping.samples(column) if column and column not in mapping.columns else []
    if names and all(isinstance(name, str) for name in names) and len(set(map(as_text, names))) == len(names):
        mapping.columns[column] = Meaning(mapping.kind.fields()["name"], None, Certainty.LAST_RESORT, 2)
