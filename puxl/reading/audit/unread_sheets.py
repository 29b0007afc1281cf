"""Entering sheets, tables and settings that are not read in the ledger. Only what could be input is asked about."""

from collections.abc import Sequence
from functools import cached_property

from puxl.model.accounts import Account
from puxl.model.components import ROW_TYPES, Bus, Generator, GridInfeed, Inverter, Motor, Row
from puxl.model.names import name_key
from puxl.model.origin import CellValue, Grid
from puxl.model.system import TITLE_BLOCK, System
from puxl.model.units import WORDY
from puxl.reading.audit.contents import Contents
from puxl.reading.audit.ledger import HARMLESS, IGNORED, Ledger, samples_of
from puxl.reading.audit.unread_columns import answers_that_fit, cells_of
from puxl.reading.components.drafts import Draft
from puxl.reading.mapping.answers import IGNORE, Answers
from puxl.reading.mapping.kinds import fields_in, fits, has_essentials
from puxl.reading.mapping.settings import SettingsMapping, propose_settings
from puxl.reading.mapping.sheets import SheetMapping
from puxl.reading.tables.figures import is_figure
from puxl.reading.tables.found import FoundTable
from puxl.reading.text import as_text, is_blank
from puxl.reading.values.choices import choice
from puxl.reading.vocabulary.harmless import is_electrical_unit, is_harmless
from puxl.reading.vocabulary.headers import headers_of
from puxl.reading.vocabulary.matcher import either, mentions, words_in
from puxl.reading.vocabulary.sheet_names import KINDS, declared_kind, resembles
from puxl.reading.vocabulary.units import standard_spelling

MOST_ROWS, MOST_COLUMNS = 400, 60
_FEED_FAULTS = (Generator, Motor, Inverter)
_LETTERED = either("rev|revision|issue|class|phase|code|type|design|grade")
_ABOUT_BUSES = either("bus|from|to|connected")


class SheetAudit:
    def __init__(self, drafts: Sequence[Draft], ledger: Ledger) -> None:
        """`drafts` are the rows that were read, if any."""
        self.drafts, self.ledger = drafts, ledger
        self.has_a_grid = any(draft.kind is GridInfeed for draft in drafts)

    @cached_property
    def buses(self) -> set[str]:
        return set(map(name_key, {bus for draft in self.drafts for bus in draft.buses}))

    @cached_property
    def names(self) -> set[str]:
        return {name_key(draft.name) for draft in self.drafts} - self.buses

    def enter_sheet(self, sheet: SheetMapping, objection: str = "") -> None:
        """`objection` is why a sheet that looked like input is not taken."""
        grid, near = sheet.grid, resembles(sheet.grid.name)
        account = Account(grid.where(1, 1), grid.name)
        if sheet.is_ignored:
            self.ledger.enter(account, IGNORED)
            return
        table, reason = next(((table, why) for table in sheet.tables if (why := self._reason(table, near))), (None, ""))
        if near is System and _has_settings(grid):
            reason = "it has settings"
        elif not (reason or sheet.tables) and (place := self._bus_beside_a_figure(grid)):
            account, reason = account._replace(where=place), "it names a bus of the study beside a figure"
        if not reason:
            self.ledger.enter(account._replace(choices=self._choices(None, near)), "no plant was found on it")
            return
        start = f"The sheet '{grid.name}' is not read"
        text = f"{start}: {objection}" if objection else f"{start}, though {reason}."
        code = "misspelt-sheet" if near and not objection else "unread-sheet"
        account = account._replace(
            choices=self._choices(table, near), samples=samples_of(map(table.header, table.headers)) if table else ""
        )
        self.ledger.ask(code, account, f"{text} Say on Mapping which table it is, or to ignore it.")
        if table:
            self._offer_columns(table, near)

    def enter_other_table(self, table: FoundTable) -> None:
        """One that shares its sheet with a table that is read."""
        if reason := self._reason(table, None):
            text = f"This table is not read, though {reason}. If it is input, give it a sheet of its own."
            self.ledger.findings.warn("unread-layout", table.header_cell(min(table.headers)), text)

    def _choices(self, table: FoundTable | None, near: object) -> tuple[str, ...]:
        likely = [fit.kind for fit in fits(table)] if table else []
        first = [name for name, kind in KINDS.items() if kind is near] + [kind.sheet for kind in likely]
        names = list(dict.fromkeys([*first, *[kind.sheet for kind in ROW_TYPES], System.sheet]))
        return (names[0], IGNORE, *names[1:]) if first else (*names, IGNORE)

    def _offer_columns(self, table: FoundTable, near: object) -> None:
        """The columns are listed with their sheet, so that one round of answers is enough."""
        found = [fit.kind for fit in fits(table)[:1]]
        kinds: list[type[Row]] = [kind for kind in ROW_TYPES if kind is near] or found
        known = fields_in(table, kinds[0]) if kinds else {}
        for column in (column for column in table.headers if column not in known):
            contents = Contents.of(table.header(column), cells := cells_of(table, column, table.rows))
            if cells and not contents.is_plainly_harmless:
                account = Account(table.header_cell(column), table.grid.name, table.column_name(column), is_open=True)
                account = account._replace(samples=samples_of(cells), choices=answers_that_fit(contents, kinds))
                self.ledger.enter(account, "its sheet is not read")

    def _reason(self, table: FoundTable, near: object) -> str:
        """Why a table could hold plant; empty if it could not."""
        found, name = fits(table), table.grid.name
        is_of_other_work = mentions("harmless.sheet", name)
        if not table.rows:
            return ""
        if declared_kind(name) and not self._repeats_the_study(table) and self._names_a_bus(table, True):
            return "it is named as a table of plant"
        is_whole = any(
            fit.is_whole and fit.fields > 2 and fit.kind not in (Bus, GridInfeed) and fit.fields == found[0].fields
            for fit in found
        )
        if is_whole and (found[0].kind.bus_fields[1:] or found[0].kind in _FEED_FAULTS or not is_of_other_work):
            return "it has a table of plant"
        # A list of fault levels by bus is usually somebody's results, but may be the supply if there is no other.
        if not self.has_a_grid and (
            (any(fit.kind is GridInfeed and fit.is_whole for fit in found) and self._names_a_bus(table, True))
            or (near is GridInfeed and _has_a_fault_level(table))  # a utility's letter names no bus
        ):
            return "it could hold the supply"
        if is_of_other_work or self._repeats_the_study(table):
            return ""
        if found and found[0].fields > 2:
            return "it has a table of plant"
        columns = [Contents.of(table.header(column), cells_of(table, column, table.rows)) for column in table.headers]
        telling = [contents for contents in columns if contents.numbers and not contents.is_plainly_harmless]
        units = {standard_spelling(unit) for contents in telling for unit in contents.units}
        if "hp" in units or (near in (Motor, Generator) and units & {"kw", "mw", "kva", "mva"}):
            return "it lists machines"
        if not self.buses:
            return "it has a table of figures" if telling else ""
        is_electrical = any(map(is_electrical_unit, units))
        could_be_plant = any(not contents.units or contents.units - {"A", "%"} for contents in telling)
        return "it names buses of the study" if could_be_plant and self._names_a_bus(table, is_electrical) else ""

    def _repeats_the_study(self, table: FoundTable) -> bool:
        """Whether each row is about a component that the study has, as on a sheet of cable sizing."""
        rows = (
            [name_key(as_text(cell)) for cell in table.grid.rows[row - 1] if isinstance(cell, str)]
            for row in table.rows
        )
        return all(any(text in self.names for text in texts[:2]) for texts in rows) and not table.grid.turned_from

    def _names_a_bus(self, table: FoundTable, is_electrical: bool) -> bool:
        """`A` and `1` are buses only under a header that says so, or beside an electrical figure."""
        for column in table.headers:
            words = words_in(header := table.header(column)[:80])
            for text in (
                text for cell in cells_of(table, column, table.rows) if name_key(text := as_text(cell)) in self.buses
            ):
                is_letter = len(text) < 2 and is_electrical and not (words & _LETTERED and is_harmless(header))
                if words & _ABOUT_BUSES or (not text.isdigit() and (len(text) > 1 or is_letter)):
                    return True
        return False

    def _bus_beside_a_figure(self, grid: Grid) -> str | None:
        """On a sheet with no header."""
        for row, cells in enumerate(grid.rows[:MOST_ROWS], 1):
            named = [
                c
                for c, cell in enumerate(cells[:MOST_COLUMNS], 1)
                if isinstance(cell, str) and name_key(cell) in self.buses
            ]
            if named and any(map(is_figure, cells)) and not mentions("harmless.sheet", grid.name):
                return grid.where(row, named[0])
        return None


def _has_a_fault_level(table: FoundTable) -> bool:
    return has_essentials(GridInfeed, set(fields_in(table, GridInfeed).values()))


def _has_settings(grid: Grid) -> bool:
    found = propose_settings(grid, Answers()).settings
    return any(
        each.meaning and each.meaning.field.dimension not in WORDY and not is_blank(grid.value(each.row, each.column))
        for each in found
    )


def enter_settings(mapping: SettingsMapping, ledger: Ledger) -> None:
    grid, labels = mapping.grid, (*[field.label for field in System.fields().values()], IGNORE)
    ledger.enter(Account(grid.where(1, 1), grid.name, read_as=System.sheet))
    for cell in sorted((*mapping.settings, *mapping.ignored, *mapping.unknown), key=lambda cell: cell.row):
        label, value = cell.label, grid.value(cell.row, cell.column)
        account = Account(
            grid.where(cell.row, cell.label_column), grid.name, label, samples=samples_of([value]), choices=labels
        )
        start, is_own = f"The setting '{label[:80]}' is not read.", not cell.meaning and is_harmless(label[:100])
        if cell.meaning:
            if label != cell.meaning.field.label and not is_blank(value):
                ledger.enter(account._replace(read_as=cell.meaning.field.label, unit=str(cell.meaning.unit or "")))
        elif cell in mapping.ignored:
            ledger.enter(account, IGNORED)
        elif mentions("remarks.voltage_factor", label) or label.strip() == "c":
            text = (
                f"{start} It is IEC 60909's c, which a grid's fault level holds already. Set Fault method to IEC 60909 "
                "to have it applied, or use Prefault voltage pu to scale the classical figures."
            )
            ledger.ask("ignored-setting", account, text)
        elif not is_own and (near := headers_of(System).misspelt(label)) and near.name not in TITLE_BLOCK:
            ledger.ask("misspelt-header", account, f"{start} If it means {near.label}, rename it so.")
        elif not is_own and (mentions("remarks.electrical_setting", label) or _could_be_a_setting(label, value)):
            ledger.ask("ignored-setting", account, f"{start} Say on Mapping which setting it is, or to ignore it.")
        else:
            ledger.enter(account, HARMLESS)
            ledger.findings.gather("ignored-setting", account.where, "This is not a setting that puxl reads.")


def _could_be_a_setting(label: str, value: CellValue) -> bool:
    contents = Contents.of(label[:100], [value])
    is_a_method = any(choice(System.fields()["fault_method"], text) for text in contents.texts)
    return (bool(contents.numbers) and not contents.is_plainly_harmless) or is_a_method
