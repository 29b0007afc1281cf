"""Applies IEC 60909's corrections to the components, for its maximum or its minimum currents."""

import math
from dataclasses import dataclass, field
from enum import StrEnum

from puxl.engine.per_unit import equations as pu
from puxl.engine.per_unit.element import Element
from puxl.engine.per_unit.elements.grids import GridElement
from puxl.engine.per_unit.elements.lines import LineElement
from puxl.engine.per_unit.elements.machines import MachineElement
from puxl.engine.per_unit.elements.motors import MotorElement, rated_pf
from puxl.engine.per_unit.elements.three_winding import ThreeWindingElement
from puxl.engine.per_unit.elements.two_winding import ImpedanceLimit, TwoWindingElement
from puxl.engine.per_unit.model import PerUnitModel
from puxl.engine.per_unit.parts import MAIN, PAIR_SIDES, PAIRS, Part, PartLabel, or_zero
from puxl.engine.per_unit.ratings import given
from puxl.engine.studies.iec import equations as eq
from puxl.engine.studies.iec.station_units import StationUnit
from puxl.engine.tracing.figures import Figure
from puxl.model.messages import Findings


class IecCase(StrEnum):
    MAX = "max"
    MIN = "min"


# The voltage factor c: above 1 kV, and at low voltage by the tolerance in %.
VOLTAGE_FACTORS = {IecCase.MAX: (1.1, {6: 1.05, 10: 1.1}), IecCase.MIN: (1.0, {6: 0.95, 10: 0.9})}
LV_TOLERANCE_PERCENT, GRID_X_OVER_R, REFERENCE_C = 10, 10.0, 20.0
GROUP_MW_PER_POLE_PAIR = 0.05
"""What the standard takes for a group of low-voltage motors."""


@dataclass(eq=False, repr=False)
class Correction:
    model: PerUnitModel
    case: IecCase
    units: list[StationUnit]
    findings: Findings
    elements: dict[str, Element] = field(default_factory=dict)
    blanks: dict[str, tuple[str, ...]] = field(default_factory=dict)
    """By element, the fields without which it cannot be corrected."""
    factors: dict[str, tuple[Figure, ...]] = field(default_factory=dict)
    """The correction factor K of each element that has one. A three-winding transformer has one for each pair."""

    def __post_init__(self) -> None:
        self._c: dict[Figure, Figure] = {}
        self._in_units = {element.name for unit in self.units for element in (unit.generator, unit.transformer)}
        high, low = VOLTAGE_FACTORS[self.case]
        tolerance = round(self.model.system.lv_tolerance_percent or LV_TOLERANCE_PERCENT)
        self._limits = Figure(high), Figure(low[tolerance])
        for unit in self.units if self.case is IecCase.MAX else ():
            if factor := self._unit_factor(unit):
                self.factors[unit.generator.name] = self.factors[unit.transformer.name] = (factor,)
        for element in self.model.in_service():
            if corrected := self._corrected(element):
                self.elements[element.name] = corrected

    def c(self, bus: str) -> Figure:
        nominal_kv = self.model.nominal_kv[bus]
        if nominal_kv not in self._c:
            self._c[nominal_kv] = eq.voltage_factor.of(f"c{self.case}", "", nominal_kv, *self._limits)
        return self._c[nominal_kv]

    def at_terminals(self, unit: StationUnit) -> tuple[list[Element], Figure | None]:
        """The unit's generator and transformer for a fault between the two, and the generator's factor there."""
        generator, transformer = unit.generator, unit.transformer
        factor = None
        if self.case is IecCase.MAX and generator.name in self.factors:
            p_g = or_zero(None) if transformer.component.on_load_taps else _voltage_range(generator)
            factor = self._machine_factor(generator, or_zero(generator.rating.kv[0]), p_g)
        limit = ImpedanceLimit.LOWEST if self.case is IecCase.MAX else ImpedanceLimit.HIGHEST
        untapped = (transformer.untapped or transformer).at_tolerance(limit)
        return [generator.times(factor) if factor else generator, untapped], factor

    def _corrected(self, element: Element) -> Element | None:
        """The corrected element; None if it feeds no fault in this case."""
        is_max = self.case is IecCase.MAX
        match element:
            case LineElement():
                return self._line(element)
            case GridElement():
                return self._grid(element)
            case MotorElement() if element.component.drive:
                return None
            case MotorElement() if element.component.is_induction:
                return self._induction_motor(element) if is_max else None
            case TwoWindingElement() if not is_max:
                return (element.untapped or element).at_tolerance(ImpedanceLimit.HIGHEST)
            case TwoWindingElement() | ThreeWindingElement():
                return self._transformer(element.untapped or element) if is_max else element.untapped or element
            case MachineElement() if is_max:
                return self._machine(element)
        return None if element.current_source() and not is_max else element

    def _lacks(self, element: Element, **needed: object) -> bool:
        if blank := tuple(name for name, value in needed.items() if not value):
            self.blanks[element.name] = blank
        return bool(blank)

    def _assume(self, element: Element, name: str, text: str) -> None:
        self.findings.gather("iec-assumed", element.component.where(name), text)

    def _own_x(self, element: Element, part: Part, mva: Figure | None, symbol: str) -> Figure:
        """A reactance on the element's own rating."""
        bases = self.model.base.mva, element.zones[part.side].kv
        return pu.change_base.of(
            symbol, "pu", or_zero(part.x), *bases, or_zero(mva), or_zero(element.rating.kv[part.side])
        )

    def _transformer_factor(
        self, element: Element, label: PartLabel, sides: tuple[int, ...], mva: Figure | None
    ) -> Figure:
        low = min(sides, key=lambda side: or_zero(element.rating.kv[side]).value)
        suffix = "" if label is MAIN else "".join(str(side + 1) for side in sides)
        x = self._own_x(element, element.parts[label], mva, f"xT{suffix}")
        return eq.k_transformer.of(f"KT{suffix}", "", self.c(element.buses[low]), x)

    def _transformer(self, element: TwoWindingElement | ThreeWindingElement) -> Element:
        if isinstance(element, ThreeWindingElement):
            ratings = [element.parts[label].own_mva for label in PAIRS]
            if self._lacks(element, rating_mva=all(ratings)):
                return element
            pairs = zip(PAIRS, PAIR_SIDES, ratings, strict=True)
            self.factors[element.name] = tuple(self._transformer_factor(element, *pair) for pair in pairs)
            return element.pairs_times(self.factors[element.name])
        if element.name in self._in_units:
            return element.times(self.factors[element.name][0]) if element.name in self.factors else element
        mva = element.rating.mva or element.parts[MAIN].own_mva
        if not element.z_pu() or self._lacks(element, rating_mva=mva):
            return element
        self.factors[element.name] = (factor := self._transformer_factor(element, MAIN, (0, 1), mva),)
        return element.times(factor)

    def _machine_data(self, machine: Element) -> tuple[Figure, Figure] | None:
        """x'' on its own rating, and sin φ."""
        part, pf, rating = machine.parts.get(MAIN), rated_pf(machine.component), machine.rating
        if self._lacks(machine, x_subtransient=part, rating_mva=rating.mva, voltage_kv=rating.kv[0], rated_pf=pf):
            return None
        assert part and pf
        return self._own_x(machine, part, rating.mva, "x''d"), eq.sine.of("sin φ", "", pf)

    def _machine_factor(self, machine: Element, nominal_kv: Figure, p_g: Figure) -> Figure | None:
        data, rated_kv = self._machine_data(machine), or_zero(machine.rating.kv[0])
        return data and eq.k_generator.of("KG", "", nominal_kv, rated_kv, p_g, self.c(machine.buses[0]), *data)

    def _machine(self, machine: Element) -> Element:
        if machine.name not in self._in_units:
            nominal_kv = self.model.nominal_kv[machine.buses[0]]
            if factor := self._machine_factor(machine, nominal_kv, _voltage_range(machine)):
                self.factors[machine.name] = (factor,)
        return machine.times(self.factors[machine.name][0]) if machine.name in self.factors else machine

    def _unit_factor(self, unit: StationUnit) -> Figure | None:
        generator, transformer, high = unit.generator, unit.transformer.untapped or unit.transformer, 1 - unit.low
        data, mva = self._machine_data(generator), transformer.rating.mva or transformer.parts[MAIN].own_mva
        on_load = transformer.component.on_load_taps
        if self._lacks(transformer, rating_mva=mva or not on_load) or not data:
            return None
        (x, sin_phi), bus = data, transformer.buses[high]
        voltages = (generator.rating.kv[0], transformer.rating.kv[unit.low], transformer.rating.kv[high])
        a = eq.unit_ratio.of("a", "", self.model.nominal_kv[bus], *map(or_zero, voltages))
        if on_load:
            x_transformer = self._own_x(transformer, transformer.parts[MAIN], mva, "xT")
            return eq.k_unit_on_load.of("KS", "", a, self.c(bus), x, x_transformer, sin_phi)
        tap = or_zero(given(transformer.component, "tap_percent", 0.01))
        if tap.value and _tapped_side(transformer) != high:
            tap = eq.tap_from_other_side.of("pT", "", tap)
        return eq.k_unit_off_load.of("KSO", "", a, tap, _voltage_range(generator), self.c(bus), x, sin_phi)

    def _line(self, line: LineElement) -> Element:
        if line.by_size:
            return line.with_parts(line.by_size.at_fault_end.parts) if self.case is IecCase.MIN else line
        stated, wanted = given(line.component, "r_temperature_c"), given(line.component, "end_temperature_c")
        warm = {label: part for label, part in line.parts.items() if part.r and part.r.value}
        if not warm or (self.case is IecCase.MAX and not stated):
            return line
        if self.case is IecCase.MIN and self._lacks(line, end_temperature_c=wanted):
            return line
        temperatures = stated or Figure(REFERENCE_C), (self.case is IecCase.MIN and wanted) or Figure(REFERENCE_C)
        return line.with_parts(
            {
                label: part._replace(r=eq.at_temperature.of("R", "pu", or_zero(part.r), *temperatures))
                for label, part in warm.items()
            }
        )

    def _grid(self, grid: GridElement) -> Element:
        main, bus, row = grid.parts.get(MAIN), grid.buses[0], grid.component
        level = grid.level_mva if self.case is IecCase.MAX else grid.min_level_mva
        is_infinite = row.fault_level_mva == "infinite"
        if not level and (is_infinite or (self.case is IecCase.MIN and self._lacks(grid, min_fault_level_mva=None))):
            return grid
        if level:
            kv = grid.rating.kv[0] or self.model.nominal_kv[bus]
            if not math.isclose(kv.value, self.model.nominal_kv[bus].value, rel_tol=1e-3):
                text = (
                    "This is not its bus's nominal voltage, which IEC 60909 faults it at, so its current differs too."
                )
                self._assume(grid, "voltage_kv", text)
            z = eq.grid_z.of("ZQ", "pu", self.c(bus), level, kv, self.model.base.mva, grid.zones[0].kv)
        elif main and not main.r:
            z = or_zero(main.x)
        else:
            return grid  # a stated impedance already includes the voltage factor
        ratio: Figure | None = given(row, "x_over_r")
        if not ratio and main and main.r and main.r.value:
            ratio = pu.x_over_r.of("(X/R)", "", or_zero(main.x), main.r)
        elif not ratio:
            ratio = Figure(GRID_X_OVER_R, "(X/R)")
            self._assume(grid, "x_over_r", f"IEC 60909 takes a grid's blank X/R as {GRID_X_OVER_R:g}.")
        x = pu.x_from_z.of("XQ", "pu", z, ratio)
        parts = {MAIN: Part(pu.r_from_x.of("RQ", "pu", x, ratio), x)}
        if main and (zero := grid.parts.get(PartLabel.ZERO)) and not (grid.zero_is_stated or is_infinite):
            parts[PartLabel.ZERO] = _grid_zero(grid, main, zero, z, x, ratio)
        return grid.with_parts(parts)

    def _induction_motor(self, motor: MotorElement) -> Element:
        main, z, row = motor.parts.get(MAIN), motor.locked_rotor_pu, motor.component
        if not main or not (z or main.x):
            return motor
        if row.x_over_r and row.r is None and z:
            ratio = or_zero(given(row, "x_over_r"))
            x = pu.x_from_z.of("XM", "pu", z, ratio)
            return motor.with_parts({MAIN: Part(pu.r_from_x.of("RM", "pu", x, ratio), x)})
        if main.r:
            if not z or main.r.value >= z.value:
                return motor
            return motor.with_parts({MAIN: Part(main.r, pu.other_side.of("XM", "pu", z, main.r))})
        kv, power = motor.rating.kv[0] or self.model.nominal_kv[motor.buses[0]], self.mw_per_pole_pair(motor)
        # A motor's input exceeds its output, so a small enough input rating is enough to decide its class.
        bound = motor.rating.unit_mva
        if not power and bound and bound.value < 1:
            power = bound
        if self._lacks(motor, output_kw=power or kv.value <= eq.LOW_VOLTAGE_KV):
            return motor
        self._assume(
            motor, "x_over_r", "IEC 60909 takes an induction motor's blank R/X as 0.42, 0.15 or 0.10, by its size."
        )
        r_over_x = eq.motor_r_over_x.of("(R/X)", "", kv, or_zero(power))
        x = pu.x_from_z_and_r_over_x.of("XM", "pu", z, r_over_x) if z else or_zero(main.x)
        return motor.with_parts({MAIN: Part(eq.r_from_r_over_x.of("RM", "pu", x, r_over_x), x)})

    def mw_per_pole_pair(self, motor: MotorElement) -> Figure | None:
        """One motor's MW per pole pair; None if its output is not known."""
        row, frequency = motor.component, given(self.model.system, "frequency_hz")
        if row.small_motors:
            return Figure(GROUP_MW_PER_POLE_PAIR, "m", "MW")
        output: Figure | None = given(row, "output_kw", 1e-3)
        mva, efficiency, pf = motor.rating.unit_mva, given(row, "efficiency"), rated_pf(row)
        if not output and mva and efficiency and pf:
            output = eq.shaft_mw.of("Pn", "MW", mva, efficiency, pf)
        pairs: Figure | None = given(row, "pole_pairs")
        if not pairs and (speed := given(row, "speed_rpm")) and frequency:
            pairs = eq.pole_pairs.of("p", "", frequency, speed)
            self._assume(motor, "pole_pairs", "Blank pole pairs are taken from the speed and the frequency.")
        return output and eq.per_pole_pair.of("m", "MW", output, pairs or Figure(1.0))


def _voltage_range(machine: Element) -> Figure:
    return or_zero(given(machine.component, "voltage_range_percent", 0.01))


def _tapped_side(transformer: TwoWindingElement) -> int:
    first, second = (or_zero(kv).value for kv in transformer.rating.kv)
    return {"to": 1, "HV": int(second > first), "LV": int(second <= first)}.get(transformer.component.tap_side or "", 0)


def _grid_zero(grid: GridElement, main: Part, zero: Part, z: Figure, x: Figure, x_over_r: Figure) -> Part:
    """A grid's corrected zero-sequence impedance, which keeps its stated ratio to the positive sequence."""
    r0_over_x0 = given(grid.component, "r0_over_x0")
    if share := given(grid.component, "x0_over_x1"):
        x0 = pu.grid_x0.of("X0Q", "pu", x, share)
    else:
        sizes = [pu.magnitude.of(s, "pu", or_zero(part.r), or_zero(part.x)) for s, part in (("Z0", zero), ("Z", main))]
        z0 = pu.in_proportion.of("Z0Q", "pu", z, *sizes)
        x0 = (
            pu.x_from_z_and_r_over_x.of("X0Q", "pu", z0, r0_over_x0)
            if r0_over_x0
            else pu.x_from_z.of("X0Q", "pu", z0, x_over_r)
        )
    r0 = pu.grid_r0.of("R0Q", "pu", x0, r0_over_x0) if r0_over_x0 else pu.r_from_x.of("R0Q", "pu", x0, x_over_r)
    return Part(r0, x0)
