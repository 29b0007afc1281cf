"""From a workbook's sheets to a System: propose a mapping, apply it, and account for what is left."""

from dataclasses import replace
from pathlib import Path

from puxl.model.accounts import Account
from puxl.model.components import ROW_TYPES
from puxl.model.messages import Findings, plural
from puxl.model.record import changed, from_cells
from puxl.model.system import Reading, System
from puxl.reading.applying import AppliedTable, apply_tables
from puxl.reading.audit import margins
from puxl.reading.audit.doubts import doubt_readings
from puxl.reading.audit.ledger import Ledger
from puxl.reading.audit.remarks import check_remarks
from puxl.reading.audit.severity import is_optional_column
from puxl.reading.audit.split_commas import refuse_split_settings
from puxl.reading.audit.unread_columns import ColumnAudit
from puxl.reading.audit.unread_sheets import SheetAudit, enter_settings
from puxl.reading.components.cable_types import CableCatalogue
from puxl.reading.components.cables import settle_cables
from puxl.reading.components.drafts import Draft
from puxl.reading.components.naming import name_feeders, name_rows, unify_buses
from puxl.reading.components.settings import read_settings
from puxl.reading.components.struck_rows import without_struck
from puxl.reading.components.transformer_plates import settle_plate
from puxl.reading.components.transformer_sides import orient_transformers
from puxl.reading.components.unreached import without_unreached
from puxl.reading.components.voltage_levels import choose_motor_voltages
from puxl.reading.formats.files import OpenedFile
from puxl.reading.mapping.answers import AS_TYPED
from puxl.reading.mapping.kinds import PlantHeaders
from puxl.reading.mapping.workbook import WorkbookMapping
from puxl.reading.numerals import NumberStyle
from puxl.reading.tables.finder import find_tables
from puxl.reading.tables.tiers import MOST_COLUMNS
from puxl.reading.values.field_values import FieldValue


def build_system(file: OpenedFile, mapping: WorkbookMapping, findings: Findings, path: Path | None = None) -> System:
    style, has_commas = NumberStyle(comma_likely=";" in file.separators), "," in file.separators
    applied = apply_tables(mapping, style, has_commas)
    taken = [table for table in applied if not table.objection]
    record = None
    if mapping.settings:
        findings.extend(mapping.settings.findings)
        if has_commas:
            refuse_split_settings(mapping.settings, findings)
        record = read_settings(
            mapping.settings, style, lambda label: is_optional_column(label, mapping.format), findings
        )
    settings = record.values if record else {}
    for table in taken:
        findings.extend(table.mapped.findings)
    catalogue = CableCatalogue(mapping, style, findings)
    drafts = settle_cables(_settled(taken, settings, findings), catalogue, settings.get("phases") == 1, findings)
    ledger = Ledger(findings)
    if types := catalogue.grid:
        mapping.sheets = [sheet for sheet in mapping.sheets if sheet is not catalogue.sheet]
        account = Account(types.where(1, 1), types.name, read_as="Cable types", is_part=True)
        ledger.enter(account, f"{plural(len(catalogue.used), 'type')} used")
    _audit(mapping, applied, drafts, settings, ledger)
    confirmed = _confirmed(mapping, taken)
    mapping.answers.report_unused(findings)
    if other := mapping.answers.other:
        findings.note("other-mapping", None, f"The answers on {other.name} are used too. Give --mapping on every run.")

    tables = [
        *([record.table] if record and record.table.rows else []),
        *[read.table for table in taken for read in table.reads],
    ]
    order = {grid.name: place for place, grid in enumerate(file.grids)}
    accounts = tuple(sorted(ledger.accounts, key=lambda account: order[account.sheet]))
    reading = Reading(
        tuple(tables),
        findings,
        path,
        file.package,
        accounts,
        mapping.answers.own,
        mapping.answers.other,
        confirmed,
        types,
    )
    rows = tuple(draft.freeze() for draft in drafts)
    system = from_cells(System, {**settings, "components": rows, "reading": reading}, record.origin if record else None)
    if not mapping.scenarios:
        return system
    from puxl.reading.scenarios import BaseCase, ScenarioReader

    reads = [read for table in taken for read in table.reads]
    reader = ScenarioReader(BaseCase(system, drafts, reads, settings, mapping.settings, style, catalogue), findings)
    reader.read(mapping.scenarios)
    reading = replace(
        reading, cable_types=catalogue.grid, scenario_sheet=mapping.scenarios, scenarios=tuple(reader.scenarios)
    )
    return changed(system, scenarios=tuple(reader.changes), reading=reading)


def _settled(tables: list[AppliedTable], settings: dict[str, FieldValue], findings: Findings) -> list[Draft]:
    """The drafts, after all that depends on other rows."""
    reads = sorted(
        (read for table in tables for read in table.reads), key=lambda read: ROW_TYPES.index(read.mapping.kind)
    )
    drafts = [draft for read in reads for draft in read.drafts]
    if struck := [draft for read in reads for draft in read.struck if draft in read.drafts]:
        drafts = without_struck(drafts, struck, findings)
    name_feeders(drafts, findings)
    unify_buses(drafts, settings)
    if settings.get("leave_out_unreached"):
        drafts = without_unreached(drafts, str(settings.get("base_bus", "")), findings)
        kept = set(map(id, drafts))
        for read in reads:
            read.drafts = [draft for draft in read.drafts if id(draft) in kept]
    name_rows(drafts, findings)
    orient_transformers(drafts, settings, findings)
    choose_motor_voltages(drafts, settings, findings)
    for read in reads:
        doubt_readings(read, settings.get("phases", 3), findings)
    for draft in drafts:
        settle_plate(draft, findings)
    return drafts


def _audit(
    mapping: WorkbookMapping,
    applied: list[AppliedTable],
    drafts: list[Draft],
    settings: dict[str, FieldValue],
    ledger: Ledger,
) -> None:
    findings, answers = ledger.findings, mapping.answers
    sheets = SheetAudit(drafts, ledger)
    for sheet in mapping.sheets:
        taken = [table for table in applied if table.sheet is sheet and not table.objection]
        if not taken:
            sheets.enter_sheet(sheet, next((table.objection for table in applied if table.sheet is sheet), ""))
            continue
        first = min(table.mapped.table.header_row for table in taken)
        for table in (table for table in taken if any(read.mapping.rows for read in table.reads)):
            columns = ColumnAudit(table.mapped, table.reads, "source_bus" in settings, ledger)
            columns.enter_all(is_guessed=sheet.is_unnamed and table is taken[0])
            for read in table.reads:
                check_remarks(read, columns.remark_columns, drafts, findings)
            margins.check_margins(table.mapped, table.reads, table.mapped.table.header_row == first, answers, findings)
        for other in sheet.tables:
            is_a_title_block = max([other.header_row, *other.rows]) < first and other.span == taken[0].mapped.table.span
            if not is_a_title_block and all(other is not table.mapped.table for table in taken):
                sheets.enter_other_table(other)
    if found := mapping.settings:
        enter_settings(found, ledger)
        tables = find_tables(found.grid, PlantHeaders([])) if found.has_other_figures else []
        for other in (other for other in tables if other.is_sure):
            sheets.enter_other_table(other)
        lines = margins.text_lines(found.grid, found.prose_rows, range(1, MOST_COLUMNS))
        margins.check_lines(
            found.grid,
            lines,
            [read for table in applied if not table.objection for read in table.reads],
            answers,
            findings,
        )
    ledger.note_harmless_columns()


def _confirmed(mapping: WorkbookMapping, taken: list[AppliedTable]) -> frozenset[str]:
    cells = {where for table in taken for where in table.mapped.confirmed}
    grids = [sheet.grid for sheet in mapping.sheets]
    if found := mapping.settings:
        grids.append(found.grid)
        cells |= {
            found.grid.where(each.row, each.column)
            for each in found.settings
            if any(a.says(AS_TYPED) for a in each.answers)
        }
    return frozenset(cells).union(*map(mapping.answers.confirmed_cells, grids))
