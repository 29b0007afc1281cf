"""The second step for a whole workbook: applying its mapping to give drafts, and choosing the tables that are taken."""

from dataclasses import dataclass, field

from puxl.model.components import ROW_TYPES, Line, Load, Motor
from puxl.model.messages import Findings
from puxl.model.names import name_key
from puxl.reading.audit.margins import leave_out_totals
from puxl.reading.audit.optional_tables import is_whole, leave_out_thin_rows, objection
from puxl.reading.audit.severity import is_optional_column, optional_tables, table_rank
from puxl.reading.audit.split_commas import refuse_overlong_rows
from puxl.reading.components.drafts import Draft
from puxl.reading.components.rows import ReadTable, RowReader, numeric_texts
from puxl.reading.mapping.sheets import SheetMapping
from puxl.reading.mapping.table_mapping import MappedTable, TableMapping
from puxl.reading.mapping.workbook import WorkbookMapping
from puxl.reading.numerals import NumberStyle
from puxl.reading.text import as_text
from puxl.reading.values.states import answer
from puxl.reading.vocabulary.headers import Certainty
from puxl.reading.vocabulary.sheet_names import named_tables


@dataclass(eq=False, repr=False)
class AppliedTable:
    sheet: SheetMapping
    mapped: MappedTable
    is_optional: bool
    reads: list[ReadTable] = field(default_factory=list)
    objection: str = ""
    """Why it is not taken after all."""

    @property
    def drafts(self) -> list[Draft]:
        return [draft for read in self.reads for draft in read.drafts]


def apply_tables(mapping: WorkbookMapping, style: NumberStyle, has_commas: bool) -> list[AppliedTable]:
    """In the template's order of kinds. `has_commas`: the sheets are from comma-separated files."""
    pairs = [(sheet, mapped) for sheet in mapping.sheets for mapped in sheet.mapped if mapped.mappings]
    optional = optional_tables([mapped for _, mapped in pairs], mapping.format)
    tables = [AppliedTable(sheet, mapped, mapped in optional) for sheet, mapped in pairs]
    tables.sort(key=lambda table: ROW_TYPES.index(table.mapped.mappings[0].kind))
    if mapping.settings and any(answer(as_text(cell)) for cell in mapping.settings.typed("typical_data")):
        for each in (each for _, mapped in pairs for each in mapped.mappings):
            each.has_typical_data = True
    for is_optional in (False, True):
        group = [table for table in tables if table.is_optional == is_optional]
        # A table that may be no input must not change how the others' numbers are read.
        if not (is_optional and (style.point or style.comma)):
            style.learn(text for table in group for each in table.mapped.mappings for text in numeric_texts(each))
        for table in group:
            _apply(table, style, mapping.format, has_commas)
    _object(tables, mapping.format)
    return tables


def _apply(table: AppliedTable, style: NumberStyle, workbook_format: int, has_commas: bool) -> None:
    mapped, findings = table.mapped, table.mapped.findings
    leave_out_totals(mapped, findings)
    if has_commas and not mapped.table.grid.turned_from:
        refuse_overlong_rows(mapped.mappings[0], findings)

    def read(each: TableMapping, said: Findings, is_optional: bool) -> ReadTable:
        return RowReader(
            each, style, lambda column: is_optional or is_optional_column(column, workbook_format)
        ).read_rows(said)

    by_kind = {each.kind: each for each in mapped.mappings}
    if mapped.has_motors_by_guess:
        _return_thin_motors(read(by_kind[Motor], Findings(), True), by_kind[Load], findings)
    for each in mapped.mappings:
        is_optional = table.is_optional or (mapped.has_motors_by_guess and each.kind is Motor)
        table.reads.append(read(each, findings, is_optional))
        table.reads[-1].table.is_optional = is_optional
        table.reads[-1].table.also_read |= {mapped.kind_column} - {0}
        if each.is_feeder_list:  # the first board has no feeder
            table.reads[-1].drafts = [draft for draft in table.reads[-1].drafts if _has_a_feeder(draft)]


def _has_a_feeder(draft: Draft) -> bool:
    return draft.kind is not Line or not draft.values.keys() <= {
        "name",
        "from_bus",
        "to_bus",
        "in_service",
        "notes",
        "unit",
    }


def _return_thin_motors(trial: ReadTable, loads: TableMapping, findings: Findings) -> None:
    """A row of a load list stays a load if it has too few figures to be a motor."""
    whole = {draft.origin.row for draft in trial.drafts if is_whole(draft)}
    for draft in (draft for draft in trial.drafts if draft.origin.row not in whole and draft.in_service):
        text = (
            "This row is a motor, but is read as a static load, which feeds no fault. Give it a voltage, an output, an "
            "efficiency, a power factor and a starting current; or an output, with Typical data = yes on System."
        )
        findings.gather("motor-as-load", draft.where(), text, "warning")
    loads.rows = sorted([*loads.rows, *[row for row in trial.mapping.rows if row not in whole]])
    trial.mapping.rows = sorted(whole)


def _object(tables: list[AppliedTable], workbook_format: int) -> None:
    """Branches are tried first, as they bring the buses that the other tables are at."""
    taken = [table for table in tables if not table.is_optional]
    on_trial = [table for table in tables if table.is_optional]
    for table in sorted(
        on_trial, key=lambda table: (table.mapped.certainty, -len(table.mapped.mappings[0].kind.bus_fields))
    ):
        rank, kinds = (
            table_rank(table.mapped, workbook_format),
            {read.mapping.kind for read in table.reads if read.drafts},
        )
        is_a_list = rank is Certainty.GUESSED or any(
            named.is_a_list for named in named_tables(table.sheet.grid.name)[:1]
        )
        surer = [
            read.table
            for other in taken
            if table_rank(other.mapped, workbook_format) < rank
            for read in other.reads
            if read.drafts
        ]
        drafts = [draft for other in taken for draft in other.drafts]
        branches = [draft for other in on_trial if other is not table for draft in other.drafts if draft.buses[1:]]
        if twin := next((other for other in surer if is_a_list and other.holds in kinds), None):
            table.objection = f"the study has its {twin.holds.sheet} on '{twin.grid.name}', and this may be the same."
        else:
            buses = {name_key(bus) for draft in (*drafts, *branches) for bus in draft.buses}
            table.objection = objection(table.reads, table.mapped.findings, drafts, buses)
        if not table.objection:
            for read in table.reads:
                leave_out_thin_rows(read, table.mapped.findings)
            taken.append(table)
