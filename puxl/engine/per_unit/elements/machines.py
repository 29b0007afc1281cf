"""The conversion of generators, and the parts of it that motors share."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

from puxl.engine.per_unit import equations as eq
from puxl.engine.per_unit.bases import Rating
from puxl.engine.per_unit.conversion import Conversion, Fields
from puxl.engine.per_unit.element import Element, Injection
from puxl.engine.per_unit.parts import MAIN, NO_PART, End, Part, PartLabel, Path
from puxl.engine.per_unit.ratings import given, rated
from puxl.engine.per_unit.typical import OFFER, typical_figures
from puxl.engine.tracing.figures import Figure
from puxl.model.components import Component, Generator, Machine
from puxl.model.messages import Findings

REACTANCES = {
    MAIN: "x_subtransient",
    PartLabel.TRANSIENT: "x_transient",
    PartLabel.SYNCHRONOUS: "x_synchronous",
    PartLabel.NEGATIVE: "x2",
    PartLabel.ZERO: "x0",
}


@dataclass(slots=True, eq=False, repr=False)
class MachineElement(Element):
    """An EMF behind the stator's resistance and the reactance of the period."""

    component: Machine

    def source_path(self, period: PartLabel) -> Path | None:
        main = self.parts.get(MAIN)
        if period is PartLabel.NEGATIVE and period not in self.parts:
            period = MAIN
        if not (part := self.parts.get(period)):
            return Path(End.FIRST, End.EARTH, blank=(REACTANCES[period],))
        return Path(End.FIRST, End.EARTH, main and main.r, part.x)

    def zero_paths(self, findings: Findings) -> Sequence[Path]:
        machine, zero, neutral = self.component, self.parts.get(PartLabel.ZERO), self.parts.get(PartLabel.NEUTRAL)
        if machine.grounding == "none" and not neutral:
            return ()
        blank: tuple[str, ...] = (
            () if neutral or machine.grounding == "solid" else ("rn",) if machine.grounding else ("grounding",)
        )
        blank += ("x0",) * (not zero)
        path = Path(End.FIRST, End.EARTH, self.parts.get(MAIN, NO_PART).r, zero and zero.x, blank=blank)
        return (path.earthed_through(neutral),)


@dataclass(slots=True, eq=False, repr=False)
class GeneratorElement(MachineElement):
    supplies: ClassVar[bool] = True
    component: Generator

    def injection(self, base_mva: float, findings: Findings) -> Injection:
        unit, mva = self.component, self.rating.mva
        share = None
        if unit.droop_percent and unit.p_mw is None:
            if mva:
                share = mva.value * (unit.rated_pf or 1) / unit.droop_percent
            else:
                text = f"{unit.name}'s Droop is not used, as it has no rating to share the load by. Fill in Rating."
                findings.warn("droop-unused", unit.where("droop_percent"), text)
        return Injection(
            self,
            complex(unit.p_mw or 0, unit.q_mvar or 0) * (unit.quantity or 1) / base_mva,
            v_set_pu=unit.v_set_pu,
            can_balance=True,
            p_is_free=unit.p_mw is None,
            q_is_free=unit.q_mvar is None,
            droop_share=share,
        )


def agreed_rating(machine: Component, derived: Figure | None, fields: str, findings: Findings) -> Figure | None:
    """The stated Rating, after checking it against the rating that other `fields` imply."""
    mva = given(machine, "rating_mva")
    if mva and derived and not math.isclose(mva.value, derived.value, rel_tol=0.1):
        text = (
            f"{machine.name} is rated {mva.value:g} MVA, which is used, but its {fields} make {derived.value:.4g} MVA. "
            "Clear the one that is wrong."
        )
        findings.warn("conflicting-values", machine.where("rating_mva"), text)
    return mva or derived


class MachineConversion(Conversion):
    component: Machine

    def voltage(self) -> Figure:
        if "voltage_kv" in self.component.typical:
            return super().voltage()
        return self.rating.kv[0] or self.need("voltage_kv", "which its % or pu is on")

    def add_main(self, part: Part | None) -> None:
        if part := self.completed(part, Fields(x="x_subtransient")):
            self.parts[MAIN] = part

    def add_other_parts(self) -> None:
        machine = self.component
        for label, name in REACTANCES.items():
            if label is not MAIN:
                self.add_part(label, "", name)
        if self.add_part(PartLabel.NEUTRAL, "rn", "xn") and machine.grounding == "none":
            text = f"{machine.name} has Grounding none, but a neutral impedance too. It is taken as earthed through it."
            self.findings.warn("earthing-conflict", machine.where("grounding"), f"{text} Clear one of the two.")
        if machine.grounding == "impedance" and PartLabel.NEUTRAL not in self.parts:
            self.warn_of_blank_neutral()
        if MAIN not in self.parts and not getattr(machine, "drive", False):
            text = "No X'' is given, so this machine has no per-unit reactance."
            self.remark("no-reactance", "x_subtransient", f"{text} {OFFER}" if typical_figures(machine) else text)


class GeneratorConversion(MachineConversion):
    component: Generator

    @classmethod
    def rate(cls, component: Component, phases: int, findings: Findings) -> Rating:
        output, pf = given(component, "rated_mw"), given(component, "rated_pf")
        derived = eq.apparent_from_active.of("Sn", "MVA", output, pf) if output and pf else None
        mva = agreed_rating(component, derived, "Rated output and Rated PF", findings)
        return rated(component, mva, [given(component, "voltage_kv")])

    def own_mva(self, name: str) -> Figure:
        if self.component.rated_mw and not self.rating.mva:
            return self.need("rated_pf", "which turns its Rated output into MVA")
        return super().own_mva(name)

    def convert(self) -> Element:
        if self.component.x_subtransient is not None:
            self.add_main(self.part("r", "x_subtransient"))
        self.add_other_parts()
        return self.element(GeneratorElement)
