"""Accounting for every column of a table: converted, plainly something else, or warned of."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from puxl.exchange.tables.aids import AidColumn, NotConverted, find_aid, is_base_column
from puxl.exchange.tables.headings import Heading, has_other_unit
from puxl.exchange.tables.impedance_tables import ImpedanceTable, states_something
from puxl.exchange.tables.kinds import ColumnKind, is_other_quantity, is_shunt, kind_of
from puxl.exchange.tables.request import Aid, Request
from puxl.exchange.tables.wording import Base, title_wording
from puxl.model.messages import Findings
from puxl.model.origin import Grid, address, column_letters
from puxl.model.units import Dimension, ImpedanceUnit
from puxl.reading.tables.figures import is_figure, is_placeholder, number_in
from puxl.reading.tables.found import TextLine
from puxl.reading.text import is_blank
from puxl.reading.vocabulary.harmless import is_harmless
from puxl.reading.vocabulary.matcher import mentions


@dataclass(eq=False)
class Found:
    """A column to convert."""

    table: ImpedanceTable
    column: int
    label: str
    unit: ImpedanceUnit
    to: ImpedanceUnit
    is_admittance: bool
    rows: list[int]
    on_rating: bool = False
    kv: float | None = None
    """One voltage for all its rows."""
    aids: dict[Aid, AidColumn] = field(default_factory=dict)

    @property
    def source(self) -> str:
        return f"{self.label} ({self.unit}{' on rating' * self.on_rating})".strip()

    @property
    def is_done(self) -> bool:
        return self.unit == self.to and not self.on_rating


class ColumnsFound(NamedTuple):
    found: list[Found]
    harmless: list[Heading]
    """The columns of figures that are left without a warning."""


def needs_voltage(unit: ImpedanceUnit, to: ImpedanceUnit) -> bool:
    """Whether a per-unit base that the conversion passes through has no voltage of its own."""
    relative = [side for side in (unit, to) if side.measure == "pu"]
    if len(relative) == 2:
        return bool(to.kv and not unit.kv)
    return any(not side.kv for side in relative)


def _titles_of(table: ImpedanceTable, tables: list[ImpedanceTable]) -> list[TextLine]:
    """What is said of its unit and base outside its header: above it, or failing that of the whole sheet."""
    if own := [title for title in table.titles if states_something(title)]:
        return own
    index = tables.index(table)
    previous = tables[index - 1] if index else None
    if previous and not table.titles and [h.text for h in previous.headings] == [h.text for h in table.headings]:
        # The header repeated at the top of a page.
        first = next(other for other in tables if [h.text for h in other.headings] == [h.text for h in table.headings])
        if not any(other.titles for other in tables[tables.index(first) + 1 : index]):
            return _titles_of(first, tables)
    last = tables[-1]
    footnotes = [remark for remark in last.remarks if remark.row > max(last.rows, default=0)]
    general = [remark for remark in (*tables[0].titles, *footnotes) if states_something(remark)]
    return (
        general
        if len(tables) == 1
        else [remark for remark in general if mentions("convert_headers.speaks_of_all", remark.text)]
    )


def _speaks_of(title: TextLine, heading: Heading) -> bool:
    """`R and X are in ohms` says nothing of B."""
    listed = re.findall(r"\b[RXZBGY](?=[012]?(?:,| and | ?&| are | is | in | values))", title.text)
    return not listed or any(re.search(rf"(?i)\b{letter}", heading.label) for letter in listed)


class _Accountant:
    def __init__(
        self, grid: Grid, table: ImpedanceTable, titles: list[TextLine], request: Request, findings: Findings
    ) -> None:
        self.grid, self.table, self.titles, self.request, self.findings = grid, table, titles, request, findings

    def _where(self, heading: Heading) -> str:
        return self.table.found.header_cell(heading.column)

    def _names(self, heading: Heading) -> list[str]:
        return [name for name in self.request.columns if heading.is_called(name)]

    def _has_figures(self, heading: Heading) -> bool:
        return heading.column in self.table.figure_columns

    def _is_candidate(self, heading: Heading) -> bool:
        if heading.kind is ColumnKind.OTHER:
            return False
        if heading.unit and (heading.kind or heading.base.has_power):
            return True
        if not self._has_figures(heading):
            return False
        if heading.kind:
            # `X (m)` is a place and `Reactance limit (kA)` a current, but `Charging (Mvar)` is a susceptance.
            is_named_otherwise = has_other_unit(heading.parts[-1]) and is_other_quantity(heading.label.split("(")[0])
            return not (heading.unit_of(Dimension.LENGTH) or is_named_otherwise)
        return heading.base.has_power and not self._is_harmless(heading)

    def _is_wordy(self, heading: Heading) -> bool:
        """A stray number does not make a column of words one of figures."""
        cells = [cell for row in self.table.rows if not is_placeholder(cell := self.grid.value(row, heading.column))]
        figures = sum(is_figure(self.grid.value(row, heading.column)) for row in self.table.rows)
        return sum(not is_blank(cell) and not is_figure(cell) for cell in cells) > figures

    def _is_harmless(self, heading: Heading) -> bool:
        if heading.kind is ColumnKind.OTHER or (not is_shunt(heading.text) and any(map(has_other_unit, heading.parts))):
            return True
        return is_other_quantity(heading.text) or is_harmless(heading.text) or is_figure(heading.text)

    def account(self) -> ColumnsFound:
        table, account = self.table, ColumnsFound([], [])
        candidates = [heading for heading in table.headings if self._is_candidate(heading)]
        chosen = [heading for heading in table.headings if self._names(heading)] if self.request.columns else candidates
        for heading in chosen:
            try:
                account.found.append(self._found(heading))
            except NotConverted as why:
                text = f"This column is left, as {why}."
                self.findings.gather("not-converted", self._where(heading), text, "warning")
        used = {aid.column for found in account.found for aid in found.aids.values()}
        for heading in table.headings:
            if heading in chosen or heading.column in used or not self._has_figures(heading):
                continue
            if heading not in candidates and self._is_wordy(heading):
                continue
            is_plain = self._is_harmless(heading) or (heading is table.headings[0] and not heading.unit)
            if heading in candidates:
                self.findings.gather("not-asked", self._where(heading), "This column is left, as --columns omits it.")
            elif is_plain or self.request.columns or not (candidates or heading.unit or self.titles):
                account.harmless.append(heading)
            else:
                text = "This column is left, as its header does not say what it holds. If it is an impedance or a "
                text += "susceptance, name it with --columns."
                self.findings.gather("not-converted", self._where(heading), text, "warning")
        if account.found:
            self._report_rest()
        return account

    def _report_rest(self) -> None:
        table, sheet = self.table, self.grid.name
        for column in sorted(table.figure_columns - {heading.column for heading in table.headings}):
            if column > table.headings[0].column and not self.request.columns:
                row = next(row for row in (*table.rows, *table.totals) if is_figure(self.grid.value(row, column)))
                text = f"The figures in column {column_letters(column)} are left, as they have no header."
                self.findings.warn("not-converted", address(sheet, row, column), text)
        for row in table.totals:
            where = address(sheet, row, table.headings[0].column)
            self.findings.gather("row-skipped", where, "A row of totals is not converted.")

    def _kind(self, heading: Heading, unit: ImpedanceUnit) -> ColumnKind:
        given = next(filter(None, (self.request.columns[name] for name in self._names(heading))), None)
        kind = given or heading.kind
        if kind is ColumnKind.STORAGE or unit.measure in ("H", "F"):
            raise NotConverted("an inductance or a capacitance needs a frequency. Work out its X or B in a new column")
        if kind in (ColumnKind.IMPEDANCE, ColumnKind.ADMITTANCE):
            return kind
        if not self.request.columns:
            raise NotConverted(
                "its header does not say whether it is an impedance or a susceptance. Name it with --columns, "
                "followed by =X or =B"
            )
        if unit.measure != "pu":
            return ColumnKind.ADMITTANCE if unit.measure == "S" else ColumnKind.IMPEDANCE
        taken = "a susceptance" if is_shunt(heading.label) else "an impedance"
        name = self._names(heading)[0]
        text = (
            f"The kind of '{heading.label}' is not known from its header, so it is taken as {taken}. "
            f"Say which with --columns '{name}=X' for an impedance, or '{name}=B' for a susceptance."
        )
        code = "taken-as-susceptance" if is_shunt(heading.label) else "taken-as-impedance"
        self.findings.warn(code, self._where(heading), text)
        return ColumnKind.ADMITTANCE if is_shunt(heading.label) else ColumnKind.IMPEDANCE

    def _from_titles(
        self, heading: Heading, unit: ImpedanceUnit | None, base: Base
    ) -> tuple[ImpedanceUnit | None, Base]:
        """Fills in what the header and --from leave open."""
        titles = [title for title in self.titles if _speaks_of(title, heading)]
        used = []
        if not unit and not has_other_unit(heading.parts[-1]):
            suits = ("pu", "S" if heading.kind is ColumnKind.ADMITTANCE else "ohm")
            stating = [
                title for title in titles if (stated := title_wording(title.text).unit) and stated.measure in suits
            ]
            if (
                len({title_wording(title.text).unit for title in stating}) == 1
                and not title_wording(stating[0].text).is_unclear
            ):
                unit, used = title_wording(stating[0].text).unit, stating[:1]
        if unit and unit.measure == "pu" and not base.has_power and not self._has_base_column():
            stating = [
                title
                for title in titles
                if title_wording(title.text).base.has_power or title_wording(title.text).is_unclear
            ]
            if len({title_wording(title.text).base for title in stating}) > 1 or any(
                title_wording(t.text).is_unclear for t in stating
            ):
                cell = f"{column_letters(stating[-1].column)}{stating[-1].row}"
                raise NotConverted(
                    f"more than one base is stated, up to {cell}. Give its own with --columns and --from"
                )
            if stating:
                base = title_wording(stating[0].text).base._replace(
                    kv=base.kv or title_wording(stating[0].text).base.kv
                )
                used += stating[:1]
        if unit and unit.measure != "pu" and not base.kv:
            stating = [
                title
                for title in titles
                if title_wording(title.text).base.kv and not title_wording(title.text).base.has_power
            ]
            base, used = (
                (title_wording(stating[0].text).base, used + stating[:1]) if len(stating) == 1 else (base, used)
            )
        if unit and not unit.per and (stating := [title for title in titles if title_wording(title.text).per]):
            unit, used = unit._replace(per=title_wording(stating[0].text).per), used + stating[:1]
        for title in dict.fromkeys(used):
            text = f"This column's unit or base is taken from {column_letters(title.column)}{title.row}."
            self.findings.gather("unit-from-title", self._where(heading), text)
        return unit, base

    def _has_base_column(self) -> bool:
        return Aid.RATING in self.request.aids or any(map(is_base_column, self.table.headings))

    def _unit(self, heading: Heading) -> tuple[ImpedanceUnit, Base]:
        unit, base, stated = heading.unit, heading.base, self.request.stated
        if heading.is_unclear:
            raise NotConverted("its header states more than one unit or base, or a multiplier. Reword it")
        if stated:
            given = Base(stated.mva, stated.kv, self.request.stated_on_rating)
            differs = base.has_power and given.has_power and (base.mva, base.on_rating) != (given.mva, given.on_rating)
            if (unit and unit[:2] != stated[:2]) or differs or (base.kv and given.kv and base.kv != given.kv):
                raise NotConverted(f"its header says '{heading.text}', not {stated}")
            if not unit and has_other_unit(heading.parts[-1]):
                raise NotConverted(f"its header says '{heading.text}', not {stated}")
            unit = stated._replace(mva=None, kv=None)
            base = (base if base.has_power else given)._replace(kv=base.kv or given.kv)
            if not heading.base.has_power and given.has_power:
                self._doubt_stated(given)
        unit, base = self._from_titles(heading, unit, base)
        if not unit and has_other_unit(heading.parts[-1]):
            raise NotConverted("it is in no unit of impedance or susceptance. Work out its X or B in a new column")
        if not unit:
            raise NotConverted("its header states no unit. Name it with --columns, and say what it is in with --from")
        if unit.measure == "pu" and not base.has_power:
            if not self._has_base_column():
                raise NotConverted(
                    f"its header states no base. Name it with --columns, and give --from '{unit} on 100 MVA', "
                    f"'{unit} on rating' or the like"
                )
            base = base._replace(on_rating=True)
        return unit, base

    def _doubt_stated(self, given: Base) -> None:
        for title in self.titles:
            if (base := title_wording(title.text).base).has_power and (base.mva, base.on_rating) != (
                given.mva,
                given.on_rating,
            ):
                where = address(self.grid.name, title.row, title.column)
                self.findings.warn("base-differs", where, "This states another base than --from, which is used.")

    def _found(self, heading: Heading) -> Found:
        unit, base = self._unit(heading)
        is_admittance = self._kind(heading, unit) is ColumnKind.ADMITTANCE
        if is_admittance and not heading.unit and unit.measure == "ohm":
            unit = unit.for_charging
            text = f"'{heading.label}' is a susceptance, so it is taken in {unit}. If it is not, convert it on its own."
            self.findings.warn("unit-assumed", self._where(heading), text)
        if unit.measure not in ("pu", "S" if is_admittance else "ohm"):
            raise NotConverted(f"{unit} is no unit of {'a susceptance' if is_admittance else 'an impedance'}")
        is_relative = unit.measure == "pu"
        unit = unit._replace(mva=base.mva, kv=base.kv) if is_relative else unit
        to = self.request.to.for_charging if is_admittance else self.request.to
        found = Found(self.table, heading.column, heading.label, unit, to, is_admittance, self.table.rows)
        found.on_rating, found.kv = is_relative and base.on_rating, base.kv or self.request.kv
        needed = {
            Aid.VOLTAGE: needs_voltage(unit, to) and not found.kv,
            Aid.RATING: found.on_rating,
            Aid.LENGTH: bool(unit.per),
        }
        for aid in filter(needed.__getitem__, needed):
            found.aids[aid] = find_aid(aid, self.grid, self.table, heading, self.request, self.findings)
        if needs_voltage(unit, to) and base.kv and self.request.kv not in (None, base.kv):
            text = f"This column is stated at {base.kv:g} kV, which is used in place of --kv."
            self.findings.gather("voltage-differs", self._where(heading), text, "warning")
        elif needs_voltage(unit, to) and not base.kv and self.request.kv:
            self._doubt_voltage(self.request.kv)
        self._stop_at_other_base(found)
        return found

    def _doubt_voltage(self, kv: float) -> None:
        """Say so if the table has voltages of its own, and in some row --kv is none of them."""
        stating = [h for h in self.table.headings if h.unit_of(Dimension.VOLTAGE) == "kV" and not h.kind and not h.unit]
        for row in self.table.rows:
            cells = (self.grid.value(row, heading.column) for heading in stating)
            if (own := {number_in(cell) for cell in cells if is_figure(cell)}) and kv not in own:
                text = f"This row is converted at the {kv:g} kV of --kv. To use its own voltage, give --kv-column."
                self.findings.gather("voltage-differs", address(self.grid.name, row, stating[0].column), text)
                return

    def _stop_at_other_base(self, found: Found) -> None:
        """A line such as `Transformers (on rating)` changes the meaning of the rows under it."""
        rows = set(found.rows)
        beneath_header = [title for title in self.table.titles if title.row > self.table.header_row]
        for remark in beneath_header + self.table.remarks:
            unit, base = title_wording(remark.text).unit, title_wording(remark.text).base
            if not (
                base.has_power
                or title_wording(remark.text).is_unclear
                or (unit and kind_of(title_wording(remark.text).label))
            ):
                continue
            is_off = (base.mva, base.on_rating) != (found.unit.mva, found.on_rating)
            is_off |= bool(unit and unit[:2] != found.unit[:2])
            beneath = {row for row in found.rows if row > remark.row}
            rows = rows - beneath if is_off else rows | beneath
            if is_off and beneath:
                text = "The rows under this line are left, as it states another unit or base. Give them a header."
                self.findings.warn("not-converted", address(self.grid.name, remark.row, remark.column), text)
        found.rows = sorted(rows)


def account_for(grid: Grid, tables: list[ImpedanceTable], requests: list[Request], findings: Findings) -> ColumnsFound:
    """`requests` has one for each table."""
    whole = ColumnsFound([], [])
    for table, request in zip(tables, requests, strict=True):
        account = _Accountant(grid, table, _titles_of(table, tables), request, findings).account()
        if whole.found and not account.found and table.rows:
            where = address(grid.name, table.header_row, table.headings[0].column)
            text = "This row is taken as the header of another table, which is left as it is."
            findings.gather("table-left", where, text, "warning" if table.found.follows_directly else "note")
        whole.found.extend(account.found)
        whole.harmless.extend(account.harmless)
    return whole
