"""Lines and series reactors."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from puxl.engine.per_unit import cables
from puxl.engine.per_unit import equations as eq
from puxl.engine.per_unit.cable_equations import out_and_back
from puxl.engine.per_unit.conversion import Conversion, Fields, UnratedConversion
from puxl.engine.per_unit.element import Element
from puxl.engine.per_unit.model import PerUnitModel
from puxl.engine.per_unit.parts import MAIN, End, Part, PartLabel, Path
from puxl.engine.per_unit.ratings import given, missing
from puxl.engine.tracing.figures import Figure
from puxl.model.cables import Construction
from puxl.model.components import Line, Reactor
from puxl.model.messages import Findings
from puxl.model.units import ImpedanceUnit

_SERIES = Fields()


@dataclass(slots=True, eq=False, repr=False)
class SeriesElement(Element):
    """The same impedance in every sequence."""

    def series_paths(self) -> Sequence[Path]:
        part = self.parts[MAIN]
        return (Path(End.FIRST, End.SECOND, part.r, part.x),)

    def zero_paths(self, findings: Findings) -> Sequence[Path]:
        return self.series_paths()


class CableAtTemperature(NamedTuple):
    steps: cables.Resistance
    parts: dict[PartLabel, Part]


class SizedCable(NamedTuple):
    """A line whose impedance is estimated from its size."""

    estimate: cables.CableEstimate
    cold: CableAtTemperature
    """For maximum faults."""
    warm: CableAtTemperature
    at_fault_end: CableAtTemperature
    estimates_zero_sequence: bool


@dataclass(slots=True, eq=False, repr=False)
class LineElement(SeriesElement):
    component: Line
    by_size: SizedCable | None = None

    def in_operation(self) -> Element:
        return replace(self, parts=self.parts | self.by_size.warm.parts) if self.by_size else self

    @property
    def caveat(self) -> str:
        return "estimated" if self.by_size else ""

    def zero_paths(self, findings: Findings) -> Sequence[Path]:
        main, zero = self.parts[MAIN], self.parts.get(PartLabel.ZERO)
        if not (zero and zero.x):
            # A coupler has no impedance in any sequence.
            return (Path(End.FIRST, End.SECOND, blank=("x0",)),) if main.z_pu else self.series_paths()
        if not zero.r and main.z_pu.real:
            text = "A line's blank R0 is taken as 0, which puts earth-fault currents on the high side."
            findings.gather("r0-blank", self.component.where("r0"), text)
        return (Path(End.FIRST, End.SECOND, zero.r, zero.x),)


def sized_lines(model: PerUnitModel) -> list[tuple[LineElement, SizedCable]]:
    return [(line, line.by_size) for line in model.elements.values() if isinstance(line, LineElement) and line.by_size]


def _add_series_impedance(branch: Conversion) -> None:
    part = branch.completed(branch.part("r", "x"), _SERIES)
    if not part:
        by_size = " or a Cable" if isinstance(branch.component, Line) else ""
        branch.need("x", f"nor an R{by_size} (a coupler has X = 0)")
        return
    branch.parts[MAIN] = part
    if not part.x:
        text = "R is given without X, so the reactance is taken as 0. Type 0 to confirm that."
        branch.findings.gather("no-reactance", branch.component.where("x"), text, "warning")


class ReactorConversion(Conversion):
    component: Reactor

    def voltage(self) -> Figure:
        if not self.rating.kv[0]:
            self.remark("nominal-voltage", "voltage_kv", "No Voltage is given, so % is on the bus's nominal voltage.")
        return super().voltage()

    def convert(self) -> Element:
        _add_series_impedance(self)
        return self.element(SeriesElement)


class LineConversion(UnratedConversion):
    component: Line
    count_field = "circuits"

    def row_unit(self, name: str) -> ImpedanceUnit | None:
        unit = super().row_unit(name)
        if name != "b":
            return unit
        if not unit and (series := self.stated("x") or self.stated("z") or self.stated("r")) and series[0].value:
            unit = series[1]
        return unit.for_charging if unit else None

    def convert(self) -> Element:
        line, by_size = self.component, None
        if line.construction and line.r is None and line.x is None and line.z is None:
            by_size = self._by_size(line.construction)
        else:
            _add_series_impedance(self)
            if zero := self.zero_by_ratios(self.part("r0", "x0"), self.parts.get(MAIN)):
                self.parts[PartLabel.ZERO] = zero
        if line.length_km and not (by_size or any(stated and stated[1].per for stated in self._stated.values())):
            text = "Length is not used, since R and X are totals. If they are per km, set Unit to ohm/km."
            self.remark("length-unused", "length_km", text)
        b_pu = self._charging()
        if b_pu and self.count:
            b_pu = eq.circuits_admittance.of("B", "pu", b_pu, self.count)
        return self.element(LineElement, b_pu=b_pu, by_size=by_size)

    def _by_size(self, made: Construction) -> SizedCable | None:
        system, kv = self.model.system, self.model.nominal_kv[self.buses[0]].value
        length = self.need("length_km", "which a cable given by size needs")
        hz = given(system, "frequency_hz") or missing(system, "frequency_hz", "for cables given by size", self.findings)
        if not kv <= (highest_kv := max(cables.walls_mm(made.size))):
            if kv > highest_kv:  # a bus that no base reaches has NaN, and an error of its own
                text = f"a size gives an impedance up to {highest_kv:g} kV, and its bus is at {kv:.4g} kV."
                self.refuse("out-of-range", self._size_field, f"{text} Fill in the maker's R and X.")
            return None
        cable = cables.CableEstimate(made, kv, hz)
        self._note_assumptions(cable)
        cold_c = cables.METRIC_COLD_C if made.size.is_metric else cables.AMERICAN_COLD_C
        temperatures = (
            given(system, "cable_temperature_c") or Figure(cold_c, "θ", "°C"),
            Figure(cables.OPERATING_C[cable.insulation], "θ", "°C"),
            self.given("end_temperature_c") or Figure(cables.FAULT_END_C[cable.insulation], "θe", "°C"),
        )
        x, x0 = self._whole_length(cable.x, length), self._whole_length(cable.x0, length)
        typed_zero, cases = self.part("r0", "x0"), []
        for steps in map(cable.at, temperatures):
            parts = {MAIN: Part(self._whole_length(steps.r, length), x)}
            zero = self.zero_by_ratios(typed_zero, parts[MAIN])
            if x0 and not zero and not self._is_single_phase:
                zero = Part(self._whole_length(steps.r0, length), x0)
            cases.append(CableAtTemperature(steps, parts | ({PartLabel.ZERO: zero} if zero else {})))
        self.parts |= cases[0].parts
        is_typed = self.zero_by_ratios(typed_zero, cases[0].parts[MAIN]) is not None
        return SizedCable(cable, cases[0], cases[1], cases[2], PartLabel.ZERO in self.parts and not is_typed)

    @property
    def _is_single_phase(self) -> bool:
        return self.base.phases == 1 or self.zones[0].is_centre_tapped

    def to_system(self, name: str, side: int = 0) -> Figure | None:
        """Typed figures are one conductor's below a centre tap. Elsewhere, with one phase, they are the loop's."""
        z_pu = super().to_system(name, side)
        return out_and_back.of(z_pu.symbol, "pu", z_pu) if z_pu and self.zones[0].is_centre_tapped else z_pu

    @property
    def _size_field(self) -> str:
        return "size" if self.component.size else "cable"

    def _whole_length(self, per_km: Figure | None, length: Figure) -> Figure | None:
        """In per-unit, for all the circuits."""
        if not per_km:
            return None
        ohms = eq.over_length.of(per_km.symbol, "Ω", per_km, length)
        if self._is_single_phase:
            ohms = out_and_back.of(ohms.symbol, "Ω", ohms)
        return self.in_parallel(eq.per_unit.of(ohms.symbol, "pu", ohms, self.zones[0].ohm))

    def _note_assumptions(self, cable: cables.CableEstimate) -> None:
        name = self._size_field
        self.remark("cable-estimated", name, f"This cable's R and X are estimated from its size. {cables.ACCURACY}")
        if not cable.size.is_metric and self.model.system.cable_temperature_c is None:
            text = (
                "American sizes are taken at 25 °C with the wires close, which is the safe side for duties. NEC "
                "chapter 9 table 9 gives up to a sixth less current; for that, set Cable temperature to 75 and Laying "
                "to loose in conduit, or in steel conduit."
            )
            self.remark("cable-assumed", name, text)
        if not cable.made.insulation:
            self.remark(
                "cable-assumed", name, f"No insulation is recognised here, so it is taken as {cable.insulation}."
            )
        if not cable.made.laying:
            laying = "conduit that is not steel" if cable.laying == "conduit" else cable.laying
            self.remark("cable-assumed", name, f"No laying is recognised here, so it is taken as {laying}.")
        for unused in (each for each in ("x_over_r", "r_temperature_c") if self.given(each)):
            self.remark("cable-assumed", unused, f"{self.label(unused)} is not used for a cable that is given by size.")

    def _charging(self) -> Figure | None:
        stated = self.stated("b")
        if not stated:
            return None
        value, unit = stated
        if unit.measure in ("ohm", "H", "A") and value.value:
            return self.refuse("wrong-unit", "b", f"B cannot be in {unit}. Give it in µS, nF, % or pu.")
        total, zone = self.total("b", value, unit), self.zones[0]
        if unit.measure != "pu":
            return eq.siemens_to_pu.of("B", "pu", total, zone.ohm)
        return eq.change_base_admittance.of("B", "pu", total, *self.stated_base("b", unit, 0), self.base.mva, zone.kv)
