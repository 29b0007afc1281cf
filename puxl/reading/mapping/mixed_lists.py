"""Tables that hold two kinds: a load list with motors in it, and a list of boards with the feeder of each."""

from puxl.model.components import Bus, Line, Load, Motor, Row
from puxl.model.messages import Findings
from puxl.reading.mapping.answers import IGNORE, KIND, Answer, is_the_word
from puxl.reading.mapping.kinds import fields_in, kind_named
from puxl.reading.mapping.table_mapping import MappedTable, TableMapping
from puxl.reading.tables.found import FoundTable
from puxl.reading.text import as_text, is_blank
from puxl.reading.vocabulary.headers import Certainty, Meaning
from puxl.reading.vocabulary.matcher import either, meaning_of, says

RowsByKind = dict[type[Row], list[int]]

_GIVE_A_FAULT_CURRENT = either("starting_current_ratio|locked_rotor_a|code_letter|x_subtransient")
_OF_A_FEEDER = either("r|x|z|length_km")


def split_rows(
    mapped: MappedTable, kinds: list[type[Row]], answers: dict[int, list[Answer]], findings: Findings
) -> RowsByKind:
    """Which rows are read as which kind. In a list of boards and feeders, every row is both."""
    table = mapped.table
    if column := next((c for c, said in answers.items() if any(a.says(KIND) and not a.word for a in said)), 0):
        mapped.kind_column, mapped.answered_kinds = column, True
        return _by_answers(table, column, answers[column], kinds, findings)
    if table.rows and kinds in ([Load], [Motor]):
        return _motors_and_loads(mapped, kinds[0], answers)
    if table.rows and kinds in ([Line], [Bus]) and board_column(table):
        kinds = [Line, Bus]
    return {kind: list(table.rows) for kind in kinds}


def _by_answers(
    table: FoundTable, column: int, answers: list[Answer], kinds: list[type[Row]], findings: Findings
) -> RowsByKind:
    words = [
        (answer, None if answer.says(IGNORE) else kind_named(answer, findings)) for answer in answers if answer.word
    ]
    found: RowsByKind = {}
    for row in table.rows:
        cell = table.grid.value(row, column)
        answered = [kind for answer, kind in words if is_the_word(answer, cell)]
        known = {"Motors": Motor, "Loads": Load}.get(meaning_of("cells.row_kind", as_text(cell)) or "")
        kind = answered[0] if answered else known or next(iter(kinds), None)
        if kind and issubclass(kind, Row):
            found.setdefault(kind, []).append(row)
        elif not answered:
            text = "Mapping does not say which table this word stands for, so the row is left out. Add a row for it."
            findings.gather("row-skipped", table.grid.where(row, column), text, "warning")
    return found


def _motors_and_loads(mapped: MappedTable, kind: type[Row], answers: dict[int, list[Answer]]) -> RowsByKind:
    """A row is a motor if it is called one, or has a figure that gives a motor's fault current."""
    table, value = mapped.table, mapped.table.grid.value
    worded = [
        column
        for column in table.headers
        if says("layout.kind_header", table.headers[column][-1]) and column not in answers
    ]
    words = (meaning_of("cells.row_kind", as_text(value(row, column))) for column in worded for row in table.rows)
    if kind is Motor and "Loads" not in words:
        return {kind: list(table.rows)}
    only_of_motors = fields_in(table, Motor, skipped=fields_in(table, Load))
    telling = [column for column, name in only_of_motors.items() if name in _GIVE_A_FAULT_CURRENT]
    if not (worded or telling):
        return {kind: list(table.rows)}
    found: RowsByKind = {kind: []}
    for row in table.rows:
        said = [(column, meaning_of("cells.row_kind", as_text(value(row, column)))) for column in worded]
        column, word = next(((column, word) for column, word in said if word), (0, None))
        has_figures = any(
            not is_blank(value(row, at)) and not says("cells.not_applicable", as_text(value(row, at))) for at in telling
        )
        own = Motor if has_figures or word == "Motors" else Load if word else kind
        found.setdefault(own, []).append(row)
        mapped.kind_column = mapped.kind_column or (column if own is not kind else 0)
    mapped.has_motors_by_guess = kind is Load and Motor in found
    return found


def board_column(table: FoundTable) -> int:
    """The column of boards in a list that says what feeds each, and gives the feeder; 0 in any other table."""
    as_line = set(fields_in(table, Line).values())
    if "from_bus" not in as_line or "to_bus" in as_line or as_line.isdisjoint(_OF_A_FEEDER):
        return 0
    boards = [column for column in table.headers if says("layout.board_header", table.header(column))]
    return next(iter(boards), 0)


def join_boards_and_feeders(feeders: TableMapping, boards: TableMapping) -> None:
    """One column names both the board and the far end of its feeder."""
    column = feeders.column_of("to_bus") or boards.column_of("name") or board_column(feeders.table)
    if column:
        feeders.is_feeder_list = True
        for mapping, name in ((feeders, "to_bus"), (boards, "name")):
            known = mapping.columns.get(column)
            if not known or known.field.name != name:
                mapping.columns = {at: m for at, m in mapping.columns.items() if m.field.name != name}
                mapping.columns[column] = Meaning(mapping.kind.fields()[name], None, Certainty.SYNONYM, 2)
