"""Static loads and shunts: as power, and as an impedance in series and parallel form."""

import math
from dataclasses import dataclass, field

from puxl.engine.per_unit import equations as eq
from puxl.engine.per_unit.conversion import Conversion, UnratedConversion
from puxl.engine.per_unit.element import Element, Injection
from puxl.engine.per_unit.parts import MAIN, Part, PartLabel, or_zero
from puxl.engine.tracing.figures import Figure, Given
from puxl.model.components import Load, Shunt
from puxl.model.messages import Findings

BARE_PF = "A power factor with no lead or lag is taken as lagging."


def constant_impedance(element: Element, z_pu: complex | None) -> Injection:
    return Injection(element, at_1_pu=1 / z_pu.conjugate() if z_pu else 0j)


@dataclass(slots=True, eq=False, repr=False)
class ShuntElement(Element):
    def injection(self, base_mva: float, findings: Findings) -> Injection:
        return constant_impedance(self, self.z_pu())


@dataclass(slots=True, eq=False, repr=False)
class LoadElement(Element):
    """It draws `p_pu` and `q_pu` at `v_pu`."""

    component: Load
    v_pu: Figure = field(kw_only=True)
    p_pu: Figure = field(kw_only=True)
    q_pu: Figure = field(kw_only=True)

    def other_figures(self) -> list[Figure]:
        return [self.v_pu, self.p_pu, self.q_pu]

    def injection(self, base_mva: float, findings: Findings) -> Injection:
        if self.component.holds_impedance:
            return constant_impedance(self, self.z_pu())
        return Injection(self, -complex(self.p_pu.value, self.q_pu.value))


def _voltage_pu(row: Conversion) -> Figure:
    return eq.per_unit.of("v", "pu", row.voltage(), row.zones[0].kv)


def _add_series_form(
    row: Conversion, v: Figure, p: Figure, q: Figure, stated: tuple[Given | None, Given | None]
) -> None:
    """Add the series impedance that draws p + jq. A load that draws nothing is an open circuit, and gets none."""
    if p.value or q.value:
        r, x = eq.series_form.of("R", "pu", v, p, q), eq.series_form.of("X", "pu", v, q, p)
        row.parts[MAIN] = Part(r, x, 0, stated)


class LoadConversion(UnratedConversion):
    component: Load

    def star_ohms(self, name: str, ohms: Figure, side: int) -> Figure:
        if self.component.connection != "D":
            return ohms
        if self.base.phases == 1:
            return self.refuse(
                "bad-connection", "connection", "a single-phase load cannot be in delta. Clear the cell."
            )
        return eq.delta_to_star.of(ohms.symbol, "Ω", ohms)

    def convert(self) -> Element:
        load, v = self.component, _voltage_pu(self)
        if part := self.add_part(MAIN, "r", "x"):
            if any(power is not None for power in (load.s_mva, load.p_mw, load.q_mvar, load.pf)):
                self.refuse(
                    "conflicting-values", "r", "it is given both as ohms and as power or PF. Clear one of them."
                )
            if part.z_pu.imag and load.lead_lag == ("lead" if part.z_pu.imag > 0 else "lag"):
                self.refuse(
                    "conflicting-values", "x", f"its X and '{load.lead_lag}' disagree. A leading X is negative."
                )
            if not part.z_pu:
                nan = self.refuse("out-of-range", "r", "a load of 0 ohm is a short circuit. Give its impedance.")
                part = Part(nan, nan)
            r, x = or_zero(part.r), or_zero(part.x)
            p, q = eq.power_drawn.of("p", "pu", v, r, x), eq.power_drawn.of("q", "pu", v, x, r)
        else:
            p_mw, q_mvar, stated = self._power()
            p, q = self.power_pu("p", p_mw), self.power_pu("q", q_mvar)
            _add_series_form(self, v, p, q, stated)
        if p.value or q.value:
            rp = eq.parallel_form.of("Rp", "pu", v, p) if p.value else None
            xp = eq.parallel_form.of("Xp", "pu", v, q) if q.value else None
            self.parts[PartLabel.PARALLEL] = Part(rp, xp)
        return self.element(LoadElement, v_pu=v, p_pu=p, q_pu=q)

    def _power(self) -> tuple[Figure, Figure, tuple[Given | None, Given | None]]:
        """P and Q from any two of S, PF, P and Q."""
        s, pf, p, q = (self.given(name) for name in ("s_mva", "pf", "p_mw", "q_mvar"))
        if q and self.component.lead_lag == ("lead" if q.value > 0 else "lag") and q.value:
            text = f"Q is {q.value:g} but the load is marked {self.component.lead_lag}. Leading Q is negative."
            self.refuse("conflicting-values", "q_mvar", f"{text} Mend the sign or Lead/lag.")
        if s and (part := p or q) and abs(part.value) > s.value * (1 + 1e-12):
            return self.refuse("conflicting-values", "s_mva", f"S is smaller than {part.symbol}."), s, (s, part)
        if p and q:
            return self._agreed(p, q, (p, q))
        if s and pf:
            reactive = self._signed(eq.reactive_power.of("Q", "Mvar", s, pf), q)
            return self._agreed(eq.active_power.of("P", "MW", s, pf), reactive, (s, pf))
        if s and p:
            return p, self._signed(eq.other_side.of("Q", "Mvar", s, p), None), (s, p)
        if s and q:
            return eq.other_side.of("P", "MW", s, q), q, (s, q)
        if p and pf and pf.value:
            apparent = eq.apparent_from_active.of("S", "MVA", p, pf)
            return p, self._signed(eq.reactive_power.of("Q", "Mvar", apparent, pf), None), (p, pf)
        if q and pf and pf.value < 1:
            return eq.active_from_reactive.of("P", "MW", q, pf), q, (q, pf)
        if pf and (p or q):
            nan = self.refuse("conflicting-values", "pf", f"a PF of {pf.value:g} does not go with it. Give P and Q.")
        elif p or q:
            text = "Only one of P and Q is given, and no PF, so the other is taken as 0."
            self.remark("one-power", "q_mvar" if p else "p_mw", text)
            return or_zero(p), or_zero(q), (p, q)
        else:
            nan = self.need("pf", "which splits its S") if s else self.need("s_mva", "nor P and Q, nor R and X")
        return nan, nan, (None, None)

    def _signed(self, q: Figure, stated_q: Figure | None) -> Figure:
        if self.component.lead_lag == "lead" or (stated_q and stated_q.value < 0):
            return eq.leading.of("Q", "Mvar", q)
        if not self.component.lead_lag and not stated_q and q.value:
            self.remark("pf-lagging", "pf", BARE_PF)
        return q

    def _agreed(
        self, p: Figure, q: Figure, stated: tuple[Given, Given]
    ) -> tuple[Figure, Figure, tuple[Given | None, Given | None]]:
        """Check that the figures which were not used agree with those that were, allowing for rounding."""
        load, s_mva = self.component, math.hypot(p.value, q.value)
        checks = (
            ("s_mva", s_mva, s_mva),
            ("p_mw", p.value, s_mva),
            ("q_mvar", q.value, s_mva),
            ("pf", abs(p.value) / s_mva if s_mva else load.pf, 1),
        )
        for name, implied, size in checks:
            typed = self.given(name)
            if typed and implied is not None and abs(typed.value - implied) > 0.02 * size:
                text = f"{typed.symbol} is {typed.value:g}, but {stated[0].symbol} and {stated[1].symbol} make it"
                self.refuse("conflicting-values", name, f"{text} {implied:.4g}. Clear the one that is wrong.")
        return p, q, stated


class ShuntConversion(Conversion):
    component: Shunt

    def convert(self) -> Element:
        p_mw, q_mvar = self.given("p_mw"), self.given("q_mvar")
        if not (p_mw or q_mvar):
            self.need("q_mvar", "which is its size")
        v = _voltage_pu(self)
        p = self.power_pu("p", p_mw) if p_mw else or_zero(None)
        supplied = self.power_pu("q supplied", or_zero(q_mvar))
        _add_series_form(self, v, p, eq.drawn.of("q", "pu", supplied), (p_mw, q_mvar))
        return self.element(ShuntElement, b_pu=eq.shunt_susceptance.of("B", "pu", v, supplied))
