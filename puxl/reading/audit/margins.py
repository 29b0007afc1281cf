"""What stands around a table's rows: titles, headings, footnotes, stray figures and totals."""

from collections.abc import Iterable, Iterator, Sequence

from puxl.model.components import Line
from puxl.model.messages import Findings
from puxl.model.names import name_key
from puxl.model.origin import Grid
from puxl.model.units import SIZES, Dimension
from puxl.reading.audit.contents import Contents
from puxl.reading.audit.remarks import calls_capacitors_reactors, states_another_base
from puxl.reading.components.rows import ReadTable
from puxl.reading.lazy_regex import lazy_regex
from puxl.reading.mapping.answers import Answers
from puxl.reading.mapping.table_mapping import MappedTable
from puxl.reading.tables.figures import is_figure
from puxl.reading.tables.found import TextLine
from puxl.reading.tables.totals import Total, find_totals
from puxl.reading.text import as_text, is_blank, tidy
from puxl.reading.vocabulary.headers import Certainty
from puxl.reading.vocabulary.matcher import says
from puxl.reading.vocabulary.sheet_names import named_tables
from puxl.reading.vocabulary.units import simple_unit

MOST_LINES = 200
_SUMMED = ("p_mw", "s_mva", "q_mvar", "rating_mva", "output_kw", "rated_mw", "length_km")
_BARE_UNIT = lazy_regex(r"(?<![\w.,])(?<![0-9] )(?:[A-Za-z]{2,12}|(?:(?<=\bin )|(?<=[(\[]))[mVWA](?=[)\].,;]| |$))")
_OHMS_OR_AMPERES = lazy_regex(r"[0-9] ?(?:(?i:ohms?|ka)\b|Ω|A\b)")
_TAG = lazy_regex(r"[A-Za-z]{1,6}[ _-]?[0-9][\w./-]*")
_SAID_OF_TOTALS = {
    Total.LABELLED: ("row-skipped", "A row of totals is not read."),
    Total.LABELLED_SUM: (
        "row-skipped",
        "This row is the total of those above, so it is left out. Clear its bus, or delete it.",
    ),
    Total.NAMELESS_SUM: (
        "total-read",
        "This row has no name and is the sum of those above, but is read. If it is a total, delete it.",
    ),
    Total.LABEL_ONLY: (
        "total-read",
        "This looks like a row of totals, but is not the sum of those above, so it is read. Check it.",
    ),
}


def leave_out_totals(mapped: MappedTable, findings: Findings) -> None:
    table, first = mapped.table, mapped.mappings[-1]
    naming = list(dict.fromkeys(filter(None, map(first.column_of, ("name", *first.kind.bus_fields)))))
    summed = [column for name in _SUMMED if (column := first.column_of(name))][:1]
    totals = find_totals(table, naming, summed, first.column_of("quantity"))
    for row, total in list(totals.items()):
        where, buses = (
            table.grid.where(row, (naming or [1])[0]),
            [table.grid.value(row, column) for column in naming[1:]],
        )
        if total is Total.NAMELESS_SUM and all(map(is_blank, buses)):
            total = totals[row] = Total.LABELLED
        code, text = _SAID_OF_TOTALS[total]
        if (
            total is not Total.LABEL_ONLY
            or first.column_of("name") == 0
            or says("layout.mentions_a_total", as_text(table.grid.value(row, naming[0])))
        ):
            findings.gather(code, where, text, "note" if total is Total.LABELLED else "warning")
    for mapping in mapped.mappings if totals else ():
        mapping.rows = [row for row in mapping.rows if totals.get(row) not in (Total.LABELLED, Total.LABELLED_SUM)]


def text_lines(grid: Grid, rows: Sequence[int], span: range) -> list[TextLine]:
    filled = (
        {c: as_text(cell) for c, cell in enumerate(grid.rows[row - 1], 1) if c in span and not is_blank(cell)}
        for row in rows
    )
    return [
        TextLine(row, min(texts), " ".join(texts.values())) for row, texts in zip(rows, filled, strict=True) if texts
    ]


def check_margins(
    mapped: MappedTable, reads: Sequence[ReadTable], is_first: bool, answers: Answers, findings: Findings
) -> None:
    """`is_first`: no table that is read stands above it, so every row there is a title of its own."""
    table, grid = mapped.table, mapped.table.grid
    if grid.turned_from or not any(read.drafts for read in reads):
        return
    above = list(range(1, table.header_rows[0])) if is_first else [title.row for title in table.titles]
    _check_stray_figures(grid, above, table.span, answers, findings)
    _check_headings(mapped, reads, findings)
    lines = text_lines(grid, [*above, *table.header_rows[:-1]], table.span) + table.remarks
    check_lines(grid, lines, reads, answers, findings)


def _check_stray_figures(grid: Grid, rows: Iterable[int], columns: range, answers: Answers, findings: Findings) -> None:
    """Figures in rows that are no part of a table, each judged by the label to its left: `Demand factor | 0.8`."""
    for row in rows:
        label = ""
        for column, cell in enumerate(grid.rows[row - 1][columns.start - 1 : columns.stop - 1], columns.start):
            if not is_figure(cell):
                label = label if is_blank(cell) else as_text(cell)[:100]
            elif not (answers.lists_to_ignore(label, grid.name) or Contents.of(label, [cell]).is_plainly_harmless):
                text = "This figure is outside the table, so it is not read. If it is input, put it in a column."
                findings.gather("unread-input", grid.where(row, column), text, "warning")


def _check_headings(mapped: MappedTable, reads: Sequence[ReadTable], findings: Findings) -> None:
    """A name alone in its row is a heading, unless it looks like a component that was left half done."""
    table, buses = (
        mapped.table,
        {name_key(bus) for read in reads for draft in read.drafts for bus in draft.buses}
        if mapped.table.remarks
        else set(),
    )
    for row, column, text in table.remarks:
        meaning = reads[0].mapping.columns.get(column)
        is_merged = table.anchors.get((row, column + 1)) == (row, column)
        is_prose = (
            len(text.split()) > 3 or text[-1] in ".:" or says("layout.footnote", text) or says("layout.sign_off", text)
        )
        is_alone = sum(not is_blank(cell) for cell in table.grid.rows[row - 1]) == 1
        heads_rows = row < max(table.rows, default=0) and (not _TAG.fullmatch(text) or name_key(text) in buses)
        if is_merged:
            findings.gather(
                "row-skipped", table.grid.where(row, column), "This merged cell is taken as a heading, not a component."
            )
        elif (
            meaning
            and is_alone
            and not (is_prose or heads_rows or "name" in reads[0].mapping.kind.bus_fields or text.isdigit())
        ):
            said = "This row has a name and nothing else, so it is left out. Fill it in, or clear it."
            findings.gather("row-skipped", table.grid.where(row, column), said, "warning")


def check_lines(
    grid: Grid, lines: Sequence[TextLine], reads: Sequence[ReadTable], answers: Answers, findings: Findings
) -> None:
    """Titles, headings and footnotes, which are never applied, but may say what the table does not."""
    for line in lines if len(lines) <= MOST_LINES else (*lines[:50], *lines[-50:]):
        for read in reads if not answers.lists_to_ignore(line.text[:200], grid.name) else ():
            is_below = grid is read.table.grid and line.row > read.table.header_row
            if read.drafts and (
                said := _at_odds(tidy(line.text[:500]), read) or (is_below and _at_odds_below(line, read))
            ):
                findings.gather("unread-input", grid.where(line.row, line.column), said, "warning")


def _other_units(text: str, read: ReadTable) -> Iterator[str]:
    """The columns with no unit of their own, for which the text gives another than the template's."""
    words, fields = _BARE_UNIT.findall(text), read.table.holds.fields()
    for name, column in read.table.columns.items():
        field = fields[name]
        if (
            column not in read.table.unitless
            or not field.unit
            or not any(name in draft.values for draft in read.drafts)
        ):
            continue
        sizes = SIZES.get(field.dimension, {})
        said = {unit for word in words if (unit := simple_unit(word, field.dimension))} - {"%", "pu"}
        is_per_unit = (
            field.dimension is not Dimension.FRACTION
            and says("remarks.of_all_values", text)
            and says("remarks.per_unit", text)
        )
        if is_per_unit or any(sizes[unit] != sizes[field.unit] for unit in said):
            yield f"{field.label} in {field.unit}"


def _at_odds(text: str, read: ReadTable) -> str:
    drafts = read.drafts
    if states_another_base(text, drafts):
        return "A base stated outside the table is not read. If its figures are on it, say so in Unit: % on 100 MVA."
    if taken := list(_other_units(text, read)):
        return f"A unit stated outside the table is not read, so it has {' and '.join(taken)}. Put it in the header."
    are_totals = (draft.units and not any(unit.per for unit in draft.units) for draft in drafts)
    if read.mapping.kind is Line and says("remarks.per_length", text) and any(are_totals):
        return "A unit stated outside the table is not read. If R and X are per length, put that in their headers."
    if calls_capacitors_reactors(text, text, drafts):
        return "This speaks of reactors, but every Q is positive, which is a capacitor's. Make a reactor's negative."
    return (
        "This is not read. Give voltages line to line, and powers for all three phases."
        if says("remarks.by_phase", text)
        else ""
    )


def _at_odds_below(line: TextLine, read: ReadTable) -> str:
    text, kind = tidy(line.text[:500]), read.mapping.kind
    if _OHMS_OR_AMPERES.search(text) or says("remarks.neutral_impedance", text) or says("remarks.several_units", text):
        return "This remark is not read. If the table does not allow for what it says, put that in a column."
    if (
        says("remarks.out_of_service", text)
        and all(draft.in_service for draft in read.drafts)
        and kind.sheet != "Buses"
    ):
        return "This remark is not read, and every row is in service. Type no under In service for any that is not."
    named = [each.kind for each in named_tables(text[:60]) if each.certainty <= Certainty.SYNONYM]
    if named and kind not in named and read.drafts[-1].origin.row > line.row and named[0].sheet != "Buses":
        return f"The rows below are read as {kind.sheet}. If they are {named[0].sheet}, move them to that sheet."
    return ""
