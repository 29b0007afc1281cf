"""`PU Impedances`: a row for each impedance, every figure a live formula."""

from collections.abc import Iterator

from puxl.engine.per_unit import equations as eq
from puxl.engine.per_unit.element import Element
from puxl.engine.per_unit.elements.loads import LoadElement
from puxl.engine.per_unit.parts import (
    LEGS,
    MAIN,
    NEUTRALS,
    NO_PART,
    PAIR_SIDES,
    PAIRS,
    ZERO_LEGS,
    ZERO_PAIRS,
    Part,
    PartLabel,
    or_zero,
)
from puxl.engine.tracing.expression import ATOM
from puxl.engine.tracing.figures import Figure
from puxl.model.components import Transformer, Transformer3W
from puxl.report.formulas import Formulas
from puxl.report.sheets.page import Page, fitting
from puxl.report.sheets.report import Report
from puxl.report.sheets.table import ZONE, ColumnGroups, ResultColumn
from puxl.report.wording import kind_of
from puxl.workbook import styles
from puxl.workbook.sheet_names import IMPEDANCES
from puxl.workbook.sheets import Cell, Formula

_GIVEN = "Figures given, and their unit"
_layout = ColumnGroups()
_layout.group(
    "",
    ResultColumn("Name", styles.NAME, 9),
    ResultColumn("What", width=21),
    ResultColumn("Buses", width=10),
    ZONE._replace(width=5),
)
_layout.group(
    "As given",
    ResultColumn(_GIVEN, width=22),
    ResultColumn("R, X, Z, S or P", styles.AS_TYPED, 9),
    ResultColumn("X, X/R, PF or Q", styles.AS_TYPED, 9),
)
OWN_MVA, OWN_KV, _, _ = _layout.group(
    "On its own base",
    ResultColumn("MVA", styles.RATING, 8),
    ResultColumn("kV", styles.RATING, 9),
    ResultColumn("R pu", styles.PU, 10),
    ResultColumn("X pu", styles.PU, 10),
)
R_PU, X_PU, Z_PU, _, _ = _layout.group(
    "On the system base",
    ResultColumn("R pu", styles.KEY_PU),
    ResultColumn("X pu", styles.KEY_PU),
    ResultColumn("|Z| pu", styles.PU),
    ResultColumn("Angle °", styles.TWO_PLACES, 8),
    ResultColumn("|Z| %", styles.THREE_PLACES, 9),
)
_PRINTED = len(_layout.columns)
for _side in ("from", "to"):
    _layout.group(f"Ohms, {_side} side", ResultColumn("R ohm", styles.OHM, 12), ResultColumn("X ohm", styles.OHM, 12))
_, ALSO, ALSO_SECOND = _layout.group(
    "Also, on the system base",
    ResultColumn("Figures shown", styles.CENTRED, 15),
    ResultColumn("Tap, B or P pu", styles.PU),
    ResultColumn("B/2 or Q pu", styles.PU),
)
_layout.group("", ResultColumn("Input row", styles.FAINT, 19))

_WINDINGS = {label: sides for labels in (PAIRS, ZERO_PAIRS) for label, sides in zip(labels, PAIR_SIDES, strict=True)}
_LEG = {label: side for labels in (LEGS, ZERO_LEGS) for side, label in enumerate(labels)}
_DERIVED = {*_LEG, PartLabel.RUNNING, PartLabel.ZERO, *ZERO_PAIRS}
"""Parts that may be calculated from the rows above them."""
_TAPPED = {MAIN, *LEGS}
HALF, PARALLEL = PartLabel.HALF, PartLabel.PARALLEL
# These are alike in every row, so each is held as the texts between which the row's number goes.
_SIZE, _ANGLE = (each.excel.fill(f"{R_PU}#", f"{X_PU}#").split("#") for each in (eq.magnitude, eq.angle_deg))
_PERCENT = eq.percent.excel.fill(f"{Z_PU}#").split("#")


def write_impedances(report: Report) -> None:
    elements = report.study.model.elements.values()
    name_width = fitting([element.name for element in elements], 9)
    bus_width = fitting([" – ".join(element.buses) for element in elements], 10, 40)
    given_width = (
        40 if any(element.caveat and element.parts.get(MAIN, NO_PART).given[1] for element in elements) else 22
    )
    widths = [
        {"Name": name_width, "Buses": bus_width, _GIVEN: given_width}.get(column.header, column.width)
        for column in _layout.columns
    ]
    page = Page(report, IMPEDANCES, widths, live=True)
    table = page.table(_layout.columns, _layout.groups)
    page.hold_header(1)
    lines = [(element, *line, index > 0) for element in elements for index, line in enumerate(_parts(element))]
    report.impedance_rows.update({line[:2]: row for row, line in enumerate(lines, table.next_row)})
    # A copy, so that the cells which these rows give to figures are not used by other sheets.
    formulas = Formulas(report.formulas.placed)
    for element, label, part, is_detail in lines:
        cells = _Row(report, formulas, element, label, part).cells(is_detail)
        table.add(cells, element.zones[part.side].number, lesser=is_detail and label not in LEGS)
    page.allow_filter(table)
    if report.is_small:
        _place_for_other_sheets(report)
    page.gap()
    page.prose(
        "A transformer's impedance is on the base of its to side, behind an ideal ratio (tap) at its from end; a "
        "three-winding unit's is on the base of winding 1. Ohms are per phase of the equivalent star, referred "
        "by the rated ratio. A line's π has its whole impedance between two halves of B; its T has B between two "
        "halves of its impedance.",
        first_column=3,
    )
    # All the columns on one page would be too small to read, so the ohms and what follows them are for the screen.
    page.worksheet.print_area(0, 0, page.sheet.row - 1, _PRINTED - 1)


def _place_for_other_sheets(report: Report) -> None:
    for (element, label), row in report.impedance_rows.items():
        if label not in (PARALLEL, HALF):
            part = element.parts.get(label, NO_PART)
            tap = element.taps[_LEG.get(label, 0)] if label in _TAPPED else None
            for figure, column in ((part.r, R_PU), (part.x, X_PU), (tap, ALSO)):
                if figure:
                    report.formulas.placed.setdefault(figure, report.on(IMPEDANCES, f"${column}${row}"))


def _parts(element: Element) -> Iterator[tuple[PartLabel, Part]]:
    main = element.parts.get(MAIN)
    if not isinstance(element.component, Transformer3W):
        yield MAIN, main or Part(None, None)
    yield from ((label, part) for label, part in element.parts.items() if label is not MAIN)
    if main and len(element.buses) == 2 and element.susceptance_pu:
        yield HALF, main


class _Row:
    def __init__(self, report: Report, formulas: Formulas, element: Element, label: PartLabel, part: Part) -> None:
        self.report, self.formulas, self.element, self.label, self.part = report, formulas, element, label, part
        self.row = report.impedance_rows[element, label]
        self.zone = element.zones[part.side]
        self._placed: list[Figure] = []

    def cells(self, is_detail: bool) -> list[Cell]:
        element, label = self.element, self.label
        origin = element.component.origin
        what = str(label) if label is not MAIN else kind_of(element.component)
        buses = element.buses[LEGS.index(label)] if label in LEGS else None if is_detail else " – ".join(element.buses)
        cells: list[Cell] = [element.name, what, buses, self.zone.number, *self._as_given(), *self._own_base()]
        r, x = self._system_base()
        cells += (r, x, *self._polar(r, x), *self._ohms(r, x), *self._also())
        cells.append(f"{origin.table.grid.name}, {origin.row}" if origin and not is_detail else None)
        for figure in self._placed:
            del self.formulas.placed[figure]
        return cells

    def _place(self, figure: Figure | None, column: str) -> Formula | None:
        """A derived rating gets its cell in this row, which keeps the formulas after it short."""
        formula = self.formulas.of(figure)
        if figure and figure.equation and figure not in self.formulas.placed:
            self.formulas.placed[figure] = f"{column}{self.row}"
            self._placed.append(figure)
        return formula

    def _as_given(self) -> list[Cell]:
        stated = [figure for figure in self.part.given if figure] if self.label is not HALF else []
        if not stated:
            return [self.element.caveat or None if self.label is not HALF else None, None, None]
        if len(stated) == 2 and stated[0].unit == stated[1].unit:
            text = f"{stated[0].symbol}, {stated[1].symbol} in {stated[0].unit}"
        else:
            text = ", ".join([f"{f.symbol} in {f.unit}" if f.unit else f.symbol.strip("()") for f in stated])
        if self.label is MAIN and self.element.caveat:
            text = f"{text}; {self.element.caveat}"
        return [text, self.formulas.as_given(stated[0]), self.formulas.as_given(stated[1] if stated[1:] else None)]

    def _own_base(self) -> list[Cell]:
        mva, kv = self.part.own_mva, self.element.rating.kv[self.part.side]
        if not (mva and kv):
            return [None, self.formulas.of(kv) if self.label is MAIN else None, None, None]
        cells: list[Cell] = [self._place(mva, OWN_MVA), self._place(kv, OWN_KV)]
        base_mva, row = self.report.study.model.base.mva, self.row
        for figure, column in ((self.part.r, R_PU), (self.part.x, X_PU)):
            if not figure:
                cells.append(None)
            elif figure.equation is eq.change_base and _same(figure.args[1], mva) and figure.args[2] is kv:
                cells.append(self.formulas.of(figure.args[0]))
            else:
                bases = (self.formulas.placed[base_mva], self.formulas.placed[self.zone.kv])
                text = eq.change_base.excel.fill(f"{column}{row}", *bases, f"{OWN_MVA}{row}", f"{OWN_KV}{row}")
                cells.append(
                    Formula(text, eq.change_base(figure.value, base_mva.value, self.zone.kv.value, mva.value, kv.value))
                )
        return cells

    def _system_base(self) -> tuple[Formula | None, Formula | None]:
        r, x = self.part.r, self.part.x
        if self.label is PARALLEL:
            load = self.element
            assert isinstance(load, LoadElement)
            return self._parallel(load.v_pu, load.p_pu, ALSO), self._parallel(load.v_pu, load.q_pu, ALSO_SECOND)
        if self.label is HALF:
            whole = self.report.impedance_rows[self.element, MAIN]
            halves = [
                f and Formula(eq.half.excel.fill(f"{c}{whole}"), eq.half(f.value)) for f, c in ((r, R_PU), (x, X_PU))
            ]
            return halves[0] or None, halves[1] or None
        if self.label in _DERIVED:
            self._placed += self._refer_to_earlier_rows()
        # Whichever of the two is calculated from the other points at the other's cell.
        if r and x and r in x.args:
            r_formula = self._place(r, R_PU)
            return r_formula, self._place(x, X_PU)
        x_formula = self._place(x, X_PU)
        return self.formulas.of(r), x_formula

    def _refer_to_earlier_rows(self) -> list[Figure]:
        placed = []
        for label, part in self.element.parts.items():
            if (row := self.report.impedance_rows.get((self.element, label))) and row < self.row:
                for figure, column in ((part.r, R_PU), (part.x, X_PU)):
                    if figure and figure not in self.formulas.placed:
                        self.formulas.placed[figure] = f"{column}{row}"
                        placed.append(figure)
        return placed

    def _parallel(self, v: Figure, drawn: Figure, column: str) -> Formula:
        """R or X of a load's parallel form.

        It is blank while the load draws no P or no Q, as that branch is then open.
        """
        cell = f"{column}{self.report.impedance_rows[self.element, MAIN]}"
        text = eq.parallel_form.excel.nest([self.formulas.piece(v), (cell, ATOM)])
        return Formula(f'IF({cell}=0,"",{text})', eq.parallel_form(v.value, drawn.value) if drawn.value else "")

    def _polar(self, r: Formula | None, x: Formula | None) -> list[Cell]:
        if not (r or x) or self.label is PARALLEL:
            return [None] * 3
        row, r_pu, x_pu = str(self.row), float(r.value) if r else 0.0, float(x.value) if x else 0.0
        size = eq.magnitude.function(r_pu, x_pu)
        return [
            Formula(row.join(_SIZE), size),
            Formula(row.join(_ANGLE), eq.angle_deg.function(r_pu, x_pu)),
            Formula(row.join(_PERCENT), eq.percent.function(size)),
        ]

    def _ohms(self, r: Formula | None, x: Formula | None) -> list[Cell]:
        cells: list[Cell] = []
        for side in self._sides():
            if side is None:
                cells += (None, None)
            else:
                cells += (r and self._in_ohms(r, R_PU, side), x and self._in_ohms(x, X_PU, side))
        return cells

    def _in_ohms(self, formula: Formula, column: str, seen_from: int) -> Formula:
        pu, base, side = f"{column}{self.row}", self.zone.ohm, self.part.side
        text = eq.to_ohms.excel.fill(pu, self.formulas.placed[base])
        value = "" if isinstance(formula.value, str) else eq.to_ohms.function(formula.value, base.value)
        if seen_from != side:
            own, other = or_zero(self.element.rating.kv[side]), or_zero(self.element.rating.kv[seen_from])
            pieces = [(text, eq.to_ohms.excel.binding), self.formulas.piece(own), self.formulas.piece(other)]
            text, value = eq.refer_ohms.excel.nest(pieces), eq.refer_ohms(float(value), own.value, other.value)
        return Formula(f'IF({pu}="","",{text})' if self.label is PARALLEL else text, value)

    def _sides(self) -> tuple[int | None, int | None]:
        """The windings whose ohms fill the from and to columns."""
        label, component = self.label, self.element.component
        if label in NEUTRALS:
            return (None, self.part.side) if self.part.side else (0, None)
        if isinstance(component, Transformer3W):
            return (0, _LEG[label] or None) if label in _LEG else _WINDINGS[label]
        return 0, 1 if isinstance(component, Transformer) else None

    def _also(self) -> list[Cell]:
        element, of = self.element, self.formulas.of
        if self.label in _TAPPED and (tap := element.taps[_LEG.get(self.label, 0)]):
            return ["tap", of(tap), None]
        b = element.b_pu
        if b and self.label is HALF:
            return [
                "B in the middle",
                Formula(f"{ALSO}{self.report.impedance_rows[self.element, MAIN]}", b.value),
                None,
            ]
        if self.label is not MAIN:
            return [None] * 3
        if b and len(self.element.buses) == 2:
            return ["B, B/2 of the π", of(b), Formula(eq.half.excel.fill(f"{ALSO}{self.row}"), eq.half(b.value))]
        if b:
            return ["B", of(b), None]
        return ["P, Q", of(element.p_pu), of(element.q_pu)] if isinstance(element, LoadElement) else [None] * 3


def _same(first: Figure, second: Figure) -> bool:
    """Whether two figures are the same object, or the same input field read twice."""
    return first is second or getattr(first, "field", 1) == getattr(second, "field", 2)
