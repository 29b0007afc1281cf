"""Grid infeeds, from a utility's fault levels or its sequence impedances."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

from puxl.engine.per_unit import equations as eq
from puxl.engine.per_unit.conversion import Fields, UnratedConversion
from puxl.engine.per_unit.element import Element, Injection
from puxl.engine.per_unit.parts import MAIN, End, Part, PartLabel, Path, or_zero
from puxl.engine.tracing.figures import Figure, Given
from puxl.model.components import GridInfeed
from puxl.model.messages import Findings

# The impedances and fault levels that a utility quotes may differ by IEC 60909's voltage factor, and by rounding.
AGREED_WITHIN = 0.12


@dataclass(slots=True, eq=False, repr=False)
class GridElement(Element):
    supplies: ClassVar[bool] = True
    component: GridInfeed
    level_mva: Figure | None = None
    """Its fault level; None if it is infinite, or if only its impedance is given."""
    min_level_mva: Figure | None = None
    zero_is_stated: bool = False
    """Its zero sequence is given as an impedance, and does not follow from the positive sequence."""

    def source_path(self, period: PartLabel) -> Path:
        part = self.parts.get(MAIN)
        if not part:
            return Path(End.FIRST, End.EARTH, blank=("fault_level_mva",))
        return Path(End.FIRST, End.EARTH, part.r, part.x)

    def zero_paths(self, findings: Findings) -> Sequence[Path]:
        grid = self.component
        if zero := self.parts.get(PartLabel.ZERO):
            return (Path(End.FIRST, End.EARTH, zero.r, zero.x),)
        stated = [
            figure for figure in (grid.earth_fault_ka, grid.earth_fault_mva, grid.x0_over_x1) if figure is not None
        ]
        if 0 in stated:
            return ()
        return (Path(End.FIRST, End.EARTH, blank=("fault_level_mva" if stated else "earth_fault_ka",)),)

    def injection(self, base_mva: float, findings: Findings) -> Injection:
        v_set_pu = self.component.v_set_pu
        return Injection(self, v_set_pu=v_set_pu, can_balance=True, is_stiff=True, p_is_free=True, q_is_free=True)


class GridConversion(UnratedConversion):
    component: GridInfeed

    def convert(self) -> Element:
        level, stated = self._level("fault_level_mva", "fault_current_ka", "Sk")
        earth, earth_stated = self._level("earth_fault_mva", "earth_fault_ka", "Sk1")
        least, least_stated = self._level("min_fault_level_mva", "min_fault_current_ka", "Sk min")
        z = self._positive_sequence(level, stated)
        if level and least and least_stated and least.value > level.value * (1 + 1e-9):
            self.warn(
                "conflicting-values", least_stated.field, "its minimum fault level is above its maximum. Check both."
            )
        zero_is_stated = self._zero_sequence(z, level, earth, earth_stated)
        return self.element(GridElement, level_mva=level, min_level_mva=least, zero_is_stated=zero_is_stated)

    def _level(self, in_mva: str, in_ka: str, symbol: str) -> tuple[Figure | None, Given | None]:
        """A fault level in MVA, from either the MVA field or the kA field, with the input that gave it."""
        stated, current = self.given(in_mva), self.given(in_ka)
        if not current or getattr(self.component, in_mva) == "infinite":
            return stated, stated
        from_current = eq.three_phase_mva if self.base.phases == 3 else eq.single_phase_mva
        implied = from_current.of(symbol, "MVA", self.voltage(), current)
        if stated and not math.isclose(implied.value, stated.value, rel_tol=0.05):
            text = f"{current.value:g} kA is {implied.value:.4g} MVA, but {self.label(in_mva)} is {stated.value:g}."
            if in_mva == "fault_level_mva":
                self.refuse("conflicting-values", in_ka, f"{text} Clear one.")
            else:
                self.warn("conflicting-values", in_mva, f"{text} The current is used. Clear one.")
                return implied, current
        return (stated, stated) if stated and in_mva == "fault_level_mva" else (implied, current)

    def _positive_sequence(self, level: Figure | None, stated: Given | None) -> Figure | None:
        """Add the positive-sequence impedance, and return its magnitude if it has one."""
        if self.component.fault_level_mva == "infinite":
            self.parts[MAIN] = Part(None, or_zero(None))
            return None
        typed = self.completed(self.part("r", "x"), Fields())
        if typed and typed.x:
            self.parts[MAIN] = typed
        if not level:
            if typed and typed.x:
                return eq.magnitude.of("Z", "pu", typed.r, typed.x) if typed.r else typed.x
            if typed:
                self.need("x", "to go with its R")
            self.remark("no-reactance", "fault_level_mva", "No fault level is given, so this grid has no impedance.")
            return None
        ratio = self._x_over_r()
        own = eq.grid_z.of("Z", "pu", level, self.base.mva)
        z = eq.on_base_kv.of("Z" if ratio else "X", "pu", own, self.voltage(), self.zones[0].kv)
        if typed and not math.isclose(abs(typed.z_pu), z.value, rel_tol=AGREED_WITHIN):
            text = f"its impedance is {abs(typed.z_pu) / z.value:.3g} times what its fault level gives."
            self.warn("conflicting-values", "x", f"{text} The fault level is used. Clear the one that is wrong.")
        self._split(MAIN, z, ratio, stated)
        return z

    def _x_over_r(self) -> Figure | None:
        main = self.parts.get(MAIN)
        if ratio := self.given("x_over_r"):
            return ratio
        if main and main.r and main.x and main.r.value:
            return eq.x_over_r.of("(X/R)", "", main.x, main.r)
        return None

    def _zero_sequence(
        self, z: Figure | None, level: Figure | None, earth: Figure | None, stated: Given | None
    ) -> bool:
        """Add the zero-sequence impedance: as stated, or else from X0/X1, or else from the earth-fault level.

        Return whether it was stated.
        """
        main, typed, share = self.parts.get(MAIN), self._stated_zero(), self.given("x0_over_x1")
        if typed and not typed.x:
            self.need("x0", "to go with its R0")
        elif typed and typed.x:
            self._add_zero(typed.x, typed.r, typed.given)
        elif share and main and main.x and z:
            self._add_zero(eq.grid_x0.of("X0", "pu", main.x, share), None, (share, self.given("r0_over_x0")))
        if not (earth and stated and main):
            return bool(typed)
        if zero := self.parts.get(PartLabel.ZERO):
            self._hold_against(earth, stated, 2 * main.z_pu + zero.z_pu)
        elif earth.value:
            self._from_earth_fault(z, level, earth, stated)
        return bool(typed)

    def _stated_zero(self) -> Part | None:
        typed, z0 = self.part("r0", "x0"), self.to_system("z0")
        if typed or not z0:
            return self.completed(typed, Fields("r0", "x0", "z0", ""))
        if share := self.given("r0_over_x0"):
            z0 = eq.x_from_z_and_r_over_x.of("X0", "pu", z0, share)
        elif ratio := self._x_over_r():
            z0 = eq.x_from_z.of("X0", "pu", z0, ratio)
        return Part(None, z0, 0, (self.input("z0"), share))

    def _add_zero(self, x: Figure, r: Figure | None, stated: tuple[Given | None, Given | None]) -> None:
        if not r and (share := self.given("r0_over_x0")):
            r = eq.grid_r0.of("R0", "pu", x, share)
        elif not r and (ratio := self._x_over_r()):
            r = eq.r_from_x.of("R0", "pu", x, ratio)
        self.parts[PartLabel.ZERO] = Part(r, x, 0, stated)

    def _hold_against(self, earth: Figure, stated: Given, loop_pu: complex) -> None:
        implied_mva = 3 * self.base.mva.value * (self.voltage().value / self.zones[0].kv.value) ** 2 / abs(loop_pu)
        if not math.isclose(implied_mva, earth.value, rel_tol=AGREED_WITHIN):
            text = f"its zero sequence, which is used, gives {implied_mva:.4g} MVA to earth, not {earth.value:.4g}."
            self.warn("conflicting-values", stated.field, f"{text} Clear the one that is wrong.")

    def _from_earth_fault(self, z: Figure | None, level: Figure | None, earth: Figure, stated: Given) -> None:
        if z:
            level = level or eq.grid_level.of("Sk", "MVA", z, self.base.mva, self.voltage(), self.zones[0].kv)
            if earth.value > 1.5 * level.value * (1 + 1e-12):
                text = f"an earth fault of {stated.value:g} {stated.unit} is over 1.5 times the three-phase one, which "
                self.refuse("conflicting-values", stated.field, text + "no network gives. Check both figures.")
            z0 = eq.grid_z0.of(z.symbol + "0", "pu", z, level, earth)
        else:
            own = eq.infinite_grid_z0.of("Z0", "pu", earth, self.base.mva)
            z0 = eq.on_base_kv.of("Z0", "pu", own, self.voltage(), self.zones[0].kv)
        if share := self.given("r0_over_x0"):
            self._add_zero(eq.x_from_z_and_r_over_x.of("X0", "pu", z0, share), None, (stated, share))
        else:
            self._split(PartLabel.ZERO, z0, self._x_over_r(), stated)

    def _split(self, label: PartLabel, z: Figure, ratio: Figure | None, stated: Given | None) -> None:
        suffix = "0" * (label is PartLabel.ZERO)
        x = eq.x_from_z.of(f"X{suffix}", "pu", z, ratio) if ratio else z
        r = eq.r_from_x.of(f"R{suffix}", "pu", x, ratio) if ratio else None
        self.parts[label] = Part(r, x, 0, (stated, self.given("x_over_r")))
