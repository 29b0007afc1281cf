"""Inverters: no impedance, a set power, and in a fault a current that their controls limit."""

from dataclasses import dataclass
from typing import ClassVar

from puxl.engine.per_unit import equations as eq
from puxl.engine.per_unit.conversion import Conversion
from puxl.engine.per_unit.element import CurrentSource, Element, Injection
from puxl.engine.tracing.figures import Figure
from puxl.model.components import Inverter
from puxl.model.messages import Findings


@dataclass(slots=True, eq=False, repr=False)
class InverterElement(Element):
    supplies: ClassVar[bool] = True
    component: Inverter
    fault_pu: Figure | None = None

    def other_figures(self) -> list[Figure]:
        return [self.fault_pu] if self.fault_pu else []

    def current_source(self) -> CurrentSource | None:
        if self.component.fault_current_ratio == 0:
            return None
        blank = [name for name in ("rating_mva", "fault_current_ratio") if getattr(self.component, name) is None]
        return CurrentSource(self.fault_pu, tuple(blank))

    def injection(self, base_mva: float, findings: Findings) -> Injection:
        unit = self.component
        if unit.p_mw is None:
            text = "An inverter with no P gives no active power at the operating point. Fill in P, or type 0."
            findings.gather("idle-machine", unit.where("p_mw"), text, "warning")
        return Injection(self, complex(unit.p_mw or 0, unit.q_mvar or 0) * (unit.quantity or 1) / base_mva)


class InverterConversion(Conversion):
    def convert(self) -> Element:
        ratio, mva, fault_pu = self.given("fault_current_ratio"), self.rating.mva, None
        if ratio and mva:
            fault_pu = eq.limited_current.of("Ik", "pu", ratio, mva, self.voltage(), self.base.mva, self.zones[0].kv)
        return self.element(InverterElement, fault_pu=fault_pu)
