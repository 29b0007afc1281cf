"""From a table's rows to components, and from the System list to settings."""

import re
from collections.abc import Iterator
from typing import Any, TypeVar

from puxl.model.components import Row
from puxl.model.fields import Record
from puxl.model.messages import Findings, Severity
from puxl.model.origin import CellValue, Date, ErrorValue, Grid, Origin, Percent, Source, Table, address
from puxl.model.system import FORMAT_LABEL, FORMAT_VERSION, System
from puxl.model.units import OHMIC, WORDY, Dimension, ImpedanceUnit, Quantity, impedance_unit
from puxl.workbook.reading import spellings
from puxl.workbook.reading.cells import CellReader, Value, as_text, is_blank
from puxl.workbook.reading.compounds import Compound
from puxl.workbook.reading.headers import Meaning, key, vocabulary
from puxl.workbook.reading.layout import Layout, merge_anchors
from puxl.workbook.reading.numerals import NumberStyle, Refused, tidy

# A row with only these filled in is a prepared blank row, not a component.
_PREFILLED = {"unit", "in_service", "bank", "notes", "lead_lag", "connection", "model", "grounding", "type"}
_ELECTRICAL = re.compile(r"base|[mk]va?\b|volt|freq|hz|fault|phase|bus", re.IGNORECASE)

T = TypeVar("T", bound=Record)


def build(kind: type[T], values: dict[str, Any]) -> T:
    """A record that stores only the fields given; the class supplies the blanks, which saves much memory."""
    record = object.__new__(kind)
    record.__dict__.update(values)
    return record


def shown(raw: CellValue) -> str:
    if isinstance(raw, Date):
        return "a date"
    if isinstance(raw, ErrorValue):
        return raw
    text = f"{raw * 100:g}%" if isinstance(raw, Percent) else as_text(raw)
    return f"'{text[:40]}…'" if len(text) > 40 else f"'{text}'"


class RecordReader:
    """Gathers the values of one record, cell by cell."""

    def __init__(self, table: Table, kind: type[Record], style: NumberStyle, findings: Findings) -> None:
        self.table, self.style, self.findings = table, style, findings
        self.fields = kind.fields()
        self.cells = CellReader(self.fields, style)
        self._sources: dict[tuple[int, float | None, int], Source] = {}
        self._plain: dict[tuple[int, CellValue], tuple[str, Any, Source]] = {}
        self.start(0)

    def start(self, row: int) -> None:
        self.values: dict[str, Any] = {}
        self.origin = Origin(self.table, row, {})

    def take(self, meaning: Meaning, raw: CellValue, row: int, column: int) -> None:
        # Most cells of a long table repeat one above them: a unit, a bus, a voltage.
        if type(raw) in (str, int, float) and row == self.origin.row and (known := self._plain.get((column, raw))):
            name, value, source = known
            if name not in self.values:
                self.values[name], self.origin.sources[name] = value, source
                return
        try:
            values = self.cells.read(meaning.field, meaning.unit, raw)
        except Refused as problem:
            self.refuse("bad-value", row, column, f"{meaning.field.label} holds {shown(raw)}, which {problem}.")
            return
        finally:
            relied_on, self.style.relied_on = self.style.relied_on, False
        if relied_on:
            mark = "point" if self.style.point else "comma"
            text = f"Read with a decimal {mark}, as other cells of the workbook have one."
            self.findings.gather("decimal-mark", address(self.table.grid.name, row, column), text)
        if isinstance(meaning.field, Compound) and len(values) == 1 and not {"j", "J"} & set(str(raw)):
            part = "resistance" if values[0].field == "r" else "reactance"
            text = f"A plain number under Z is taken as {part}. Type R + jX to give both."
            self.findings.gather("z-without-angle", address(self.table.grid.name, row, column), text)
        is_plain = len(values) == 1 and values[0].field not in self.values and not relied_on
        for value in values:
            self._keep(value, meaning, row, column)
        if (
            is_plain
            and type(raw) in (str, int, float)
            and row == self.origin.row
            and not isinstance(meaning.field, Compound)
        ):
            name = values[0].field
            self._plain[column, raw] = name, self.values[name], self.origin.sources[name]

    def _keep(self, read: Value, meaning: Meaning, row: int, column: int) -> None:
        name, value, scale = read
        if isinstance(value, Quantity) and isinstance(meaning.unit, ImpedanceUnit):
            value = _on_stated_base(value, meaning.unit)
        if name in self.values:
            if name == "connection":
                # A ratio such as 33Δ/11Y shows less than a Connection column can.
                self.values[name] = value if meaning.field.name == name else self.values[name]
            elif self.values[name] != value:
                first = self.origin.where(name)
                text = f"This cell and {first} both give {self.fields[name].label}, and they differ. Clear one."
                self.refuse("conflicting-values", row, column, text)
            return
        self.values[name] = value
        place = (column, scale, 0 if row == self.origin.row else row)
        if place not in self._sources:
            self._sources[place] = Source(column, scale or 1.0, scale is not None, place[2])
        self.origin.sources[name] = self._sources[place]

    def refuse(self, code: str, row: int, column: int, text: str) -> None:
        self.findings.error(code, address(self.table.grid.name, row, column), text)
        self.origin.spoilt = True


def _on_stated_base(value: Quantity, stated: ImpedanceUnit) -> Quantity:
    """`15%` under `X (% on 100 MVA)` is on 100 MVA too."""
    unit = value.unit
    if unit.measure == stated.measure == "pu" and not (unit.mva or unit.kv) and (stated.mva or stated.kv):
        return Quantity(value.value, unit._replace(mva=stated.mva, kv=stated.kv))
    return value


def numeric_texts(layout: Layout) -> Iterator[str]:
    """The text in a table's number columns, as evidence of its decimal mark."""
    columns = [column for column, meaning in layout.columns.items() if meaning.field.dimension not in WORDY]
    for cells in layout.grid.rows[layout.first_row - 1 :]:
        yield from (cell for c in columns if c <= len(cells) and isinstance(cell := cells[c - 1], str))


def read_rows(layout: Layout, kind: type[Row], style: NumberStyle, findings: Findings) -> tuple[Table, list[Row]]:
    grid, anchors = layout.grid, layout.anchors
    table = Table(grid, kind, layout.header_row)
    for column, meaning in layout.columns.items():
        for name in meaning.field.parts if isinstance(meaning.field, Compound) else ():
            table.columns.setdefault(name, column)
    table.columns.update({m.field.name: c for c, m in layout.columns.items() if not isinstance(m.field, Compound)})
    reader, rows = RecordReader(table, kind, style, findings), []
    layouts: dict[object, dict[str, Source]] = {}  # rows that are filled alike share one
    columns, header = sorted(layout.columns.items()), grid.rows[layout.header_row - 1]
    for row, cells in enumerate(grid.rows[layout.first_row - 1 :], layout.first_row):
        if not cells or cells == header or _is_caption(layout, row, findings):
            continue
        reader.start(row)
        reader.origin.spoilt = not layout.sound
        for column, meaning in columns:
            if anchors and (anchor := anchors.get((row, column))):
                reader.take(meaning, grid.value(*anchor), *anchor)
            elif column <= len(cells) and (raw := cells[column - 1]) is not None:
                reader.take(meaning, raw, row, column)
        values, origin = reader.values, reader.origin
        if not _is_component(values, origin, kind, findings):
            continue
        if "unit" in values:
            _apply_row_unit(reader, layout)
        if row in grid.hidden_rows:
            findings.gather("hidden-row", origin.where("name"), "This row is hidden, but is read like any other.")
        origin.sources = layouts.setdefault(tuple(origin.sources.items()), origin.sources)
        rows.append(build(kind, {**values, "origin": origin}))
    if grid.hidden and rows:
        findings.note("hidden-row", rows[0].where(), f"The sheet {grid.name} is hidden, but is read like any other.")
    return table, rows


def _is_caption(layout: Layout, row: int, findings: Findings) -> bool:
    """A heading merged across the table, or the lower half of a row that is merged downwards."""
    if not layout.anchors:
        return False
    own = [column for column in layout.columns if not is_blank(layout.grid.value(row, column))]
    across = len(own) == 1 and layout.anchors.get((row, own[0] + 1)) == (row, own[0])
    if across:
        where = address(layout.grid.name, row, own[0])
        findings.gather("row-skipped", where, "This merged cell is taken as a heading, not a component.")
    return across or not own


def _is_component(values: dict[str, Any], origin: Origin, kind: type[Row], findings: Findings) -> bool:
    filled = values.keys() - _PREFILLED
    if not filled:
        return False
    if filled.isdisjoint(kind.bus_fields) and key(values.get("name", "")) in ("total", "totals", "sum", "subtotal"):
        findings.gather("row-skipped", origin.where("name"), "A row of totals is not read.")
        return False
    if filled == {"name"} and not origin.spoilt:
        if "name" not in kind.bus_fields:
            text = "This row has a name and nothing else, so it is left out. Fill it in, or clear it."
            findings.gather("row-skipped", origin.where("name"), text, "warning")
        return False
    return True


def _apply_row_unit(reader: RecordReader, layout: Layout) -> None:
    """Lend the row's stated base to cells typed as plain %, and refuse a Unit that the headers contradict."""
    values, unit = reader.values, impedance_unit(reader.values["unit"])
    covered = [name for name in values if reader.fields[name].dimension in OHMIC and not reader.fields[name].unit]
    for name in covered:
        if isinstance(values[name], Quantity):
            values[name] = _on_stated_base(values[name], unit)
    sources = reader.origin.sources
    by_header = [
        name
        for name in covered
        if name != "b"
        and isinstance(stated := layout.columns[sources[name].column].unit, ImpedanceUnit)
        and (stated.symbol, stated.per) == values[name].unit[:2]
        and sources[name].live
        and sources[name].scale == 1
    ]
    if by_header and all(isinstance(values[name], Quantity) for name in covered):
        first = values[by_header[0]].unit
        if all(values[name].unit != unit for name in covered):
            text = f"Unit says {unit}, but the header of {reader.fields[by_header[0]].label} says {first}. Clear one."
            reader.refuse("conflicting-units", *reader.origin.position("unit"), text)


def setting_cells(grid: Grid, findings: Findings) -> Iterator[tuple[Meaning, int, int]]:
    """Each setting on the System sheet, with the row and column of its value."""
    words, anchors = vocabulary(System.sheet), merge_anchors(grid)
    for row, cells in enumerate(grid.rows, 1):
        first = next((column for column, cell in enumerate(cells, 1) if not is_blank(cell)), 0)
        if not first or not isinstance(label := cells[first - 1], str):
            continue
        column = first + 1
        while (row, column) in anchors:
            column += 1
        value, beside = grid.value(row, column), grid.value(row, column + 1)
        where, meanings = address(grid.name, row, first), words.meanings(label)
        if key(label) == key(FORMAT_LABEL):
            if not is_blank(value) and as_text(value) not in map(str, range(1, FORMAT_VERSION + 1)):
                text = f"The format is {shown(value)}, and this puxl reads up to {FORMAT_VERSION}. Upgrade puxl."
                findings.error("newer-format", address(grid.name, row, column), text)
        elif key(as_text(value)) in ("value", "values") or (not meanings and is_blank(value)):
            continue
        elif not meanings:
            if near := words.near(label):
                text = f"The setting '{label}' is not read. If it means {near.label}, rename it so."
                findings.warn("misspelt-header", where, text)
            else:
                severity: Severity = "warning" if _ELECTRICAL.search(label) else "note"
                text = "This is not a setting that puxl reads. If it is meant as one, label it as the template does."
                findings.gather("ignored-setting", where, text, severity)
        elif meanings[0].unknown_unit:
            text = f"'{meanings[0].unknown_unit}' is not a unit of {meanings[0].field.label}. Check the label."
            findings.error("unknown-unit", where, text)
        else:
            yield _with_unit_beside(meanings, value, beside), row, column


def _with_unit_beside(meanings: list[Meaning], value: CellValue, beside: CellValue) -> Meaning:
    """A unit may stand in the cell after the value, and tells `Base | 33 | kV` from `Base | 100 | MVA`."""
    typed = tidy(value).lstrip("0123456789., ") if isinstance(value, str) else ""
    for text in (typed, tidy(beside).strip("()[]") if isinstance(beside, str) else ""):
        for meaning in meanings:
            dimension = meaning.field.dimension
            usable = text and len(text) < 20 and dimension not in (*WORDY, Dimension.NUMBER)
            if usable and (unit := spellings.unit_for(text, dimension, NumberStyle(True))):
                return meaning._replace(unit=unit)
    return meanings[0]


def read_settings(
    grid: Grid, cells: list[tuple[Meaning, int, int]], style: NumberStyle, findings: Findings
) -> tuple[Table, dict[str, Any]]:
    table = Table(grid, System)
    reader = RecordReader(table, System, style, findings)
    reader.start(len(grid.rows) + 1)
    for meaning, row, column in cells:
        name, raw = meaning.field.name, grid.value(row, column)
        if name not in reader.values:
            table.rows[name], table.columns[name] = row, column
        if raw is not None and not (name == "title" and (name in reader.values or isinstance(raw, Date))):
            reader.take(meaning, raw, row, column)
    return table, {**reader.values, "origin": reader.origin}
