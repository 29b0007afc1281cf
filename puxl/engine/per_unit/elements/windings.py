"""What transformers of two and three windings share: ratios, taps, load loss and neutrals."""

import math
from dataclasses import dataclass
from typing import ClassVar, Self

from puxl.engine.per_unit import equations as eq
from puxl.engine.per_unit.bases import Rating
from puxl.engine.per_unit.conversion import Conversion, is_neutral
from puxl.engine.per_unit.element import Element
from puxl.engine.per_unit.model import PerUnitModel
from puxl.engine.per_unit.parts import NO_PART, Part, PartLabel, Path, or_zero
from puxl.engine.per_unit.ratings import given, missing
from puxl.engine.tracing.figures import Equation, Figure
from puxl.model.components import Component, Transformer, Transformer3W
from puxl.model.connections import auto_sides, is_vector_group, windings
from puxl.model.messages import Findings
from puxl.model.units import ImpedanceUnit

NOMINAL_WITHIN = 1e-6
USUAL_LOSS_PU = (0.0003, 0.08)


@dataclass(slots=True, eq=False, repr=False)
class TransformerElement(Element):
    component: Transformer | Transformer3W
    untapped: Self | None = None
    """A copy of the transformer on its principal tap; None if it is on that tap already."""

    def auto_sides(self) -> tuple[int, ...]:
        """The sides that share one winding and one star point."""
        return auto_sides(self.component.connection or "", [or_zero(kv).value for kv in self.rating.kv])

    def with_common_neutral(self, path: Path, neutral: Part, equation: Equation, *kv: Figure | None) -> Path:
        """An autotransformer's neutral carries the difference of two currents, which `equation` allows for."""
        ohm = self.zones[neutral.side].ohm
        reference = self.zones[1 if len(self.zones) == 2 else 0].ohm
        r, x = (
            part and equation.of(f"3{part.symbol}", "pu", part, ohm, reference, *map(or_zero, kv))
            for part in (neutral.r, neutral.x)
        )
        return path.plus(r, x)


def winding_kv(component: Component, names: tuple[str, ...], findings: Findings) -> list[Figure]:
    why = "which carries the base across it"
    return [given(component, name) or missing(component, name, why, findings) for name in names]


def connected(
    unit: Transformer | Transformer3W, kv: list[Figure], ends: tuple[str, ...], findings: Findings
) -> list[str]:
    """Each side's winding. A star with a neutral impedance is earthed through it, with or without its N."""
    if not unit.connection:
        return []
    voltages_kv = [figure.value for figure in kv]
    try:
        sides = list(windings(unit.connection, voltages_kv))
    except ValueError:
        example = "D/YN or Dyn11" if len(kv) == 2 else "YN/YN/D or YNyn0d1"
        text = f"{unit.name} has {len(kv)} windings, which '{unit.connection}' does not describe."
        findings.error("bad-connection", unit.where("connection"), f"{text} Type it like {example}.")
        return []
    if is_vector_group(unit.connection) and len(set(voltages_kv)) < len(kv) <= len(set(sides)):
        text = "Two windings have one voltage, so the vector group is taken in the row's order."
        findings.gather("vector-group-order", unit.where("connection"), text)
    shared = auto_sides(unit.connection, voltages_kv)
    for side, end in enumerate(ends):
        if sides[side] in ("Y", "Z") and (name := neutral_field(unit, f"_{end}")):
            findings.gather("earthed-star", unit.where(name), "A star with Rn or Xn is taken as earthed through it.")
            for earthed in shared if side in shared else (side,):
                sides[earthed] = sides[earthed][0] + "N"
    return sides


def neutral_field(unit: Component, suffix: str) -> str | None:
    """The name of whichever of a neutral's Rn and Xn fields is filled in."""
    return next((name for name in (f"rn{suffix}", f"xn{suffix}") if getattr(unit, name) is not None), None)


class WindingsConversion(Conversion):
    component: Transformer | Transformer3W
    side_names: ClassVar[tuple[str, ...]]
    """The names of its sides, as `Tap side` and the neutrals' fields spell them."""

    def __init__(self, rating: Rating, model: PerUnitModel, findings: Findings, tapped: bool = True) -> None:
        super().__init__(rating, model, findings)
        self.tap = self.given("tap_percent", 0.01) if tapped else None
        self.tap_side = self._tap_side()
        if self.tap and self.tap.value <= -1:
            self.refuse("out-of-range", "tap_percent", f"a tap of {self.tap.stated:g} % leaves no turns. Check it.")

    def _tap_side(self) -> int:
        word = self.component.tap_side or self.side_names[0]
        if word in self.side_names:
            return self.side_names.index(word)
        highest_first = sorted(range(len(self.buses)), key=lambda side: -self.rated_kv(side).value)
        return highest_first[{"HV": 0, "MV": 1, "LV": -1}[word]]

    def untapped(self) -> Element | None:
        return type(self)(self.rating, self.model, Findings(), tapped=False).convert() if self.tap else None

    def rated_kv(self, side: int) -> Figure:
        return or_zero(self.rating.kv[side])

    def tapped_kv(self, side: int) -> Figure:
        if self.tap and side == self.tap_side:
            return eq.tapped_kv.of("V tap", "kV", self.rated_kv(side), self.tap)
        return self.rated_kv(side)

    def own_kv(self, name: str, unit: ImpedanceUnit, side: int) -> Figure:
        kv = self.rated_kv
        if not unit.kv:
            return kv(side)
        stated = Figure(unit.kv, "V stated", "kV")
        meant = min(range(len(self.buses)), key=lambda other: abs(math.log(stated.value / kv(other).value)))
        return stated if meant == side else eq.refer_kv.of("V stated", "kV", stated, kv(meant), kv(side))

    def star_ohms(self, name: str, ohms: Figure, side: int) -> Figure:
        if is_neutral(name):
            return ohms
        ohms, measured = self.measured(name, ohms)
        if measured == side:
            return ohms
        return eq.refer_ohms.of(ohms.symbol, "Ω", ohms, self.rated_kv(measured), self.rated_kv(side))

    def measured(self, name: str, ohms: Figure) -> tuple[Figure, int]:
        """A field's ohms in star, and the side that they are seen from."""
        raise NotImplementedError

    def with_load_loss(self, part: Part | None, name: str, mva: Figure | None, side: int, z_name: str) -> Part | None:
        """Add the resistance that the load loss at `mva` implies, unless a resistance is already given."""
        loss = self.given(name, 1e-3)
        if not loss:
            return part
        mva = mva or self.need("rating_mva", "which its load loss is at")
        own = eq.loss_pu.of("R", "pu", loss, mva)
        if loss.value and not USUAL_LOSS_PU[0] <= own.value <= USUAL_LOSS_PU[1] and math.isfinite(own.value):
            text = (
                f"a load loss of {loss.stated:g} kW is {100 * own.value:.3g} % of its rating. Check its unit: W or kW."
            )
            self.warn("unusual-value", name, text)
        r = eq.change_base.of("R", "pu", own, mva, self.rated_kv(side), self.base.mva, self.zones[side].kv)
        r = self.on_tap(self.in_parallel(r))
        if (z := self.to_system(z_name, side)) and r.value >= z.value:
            self.warn("conflicting-values", name, "its load loss makes R larger than Z, so it is not used. Check both.")
            return part
        if not (part and part.r):
            known = part or NO_PART._replace(side=side, own_mva=self.rating.mva)
            return known._replace(r=r, given=(loss, known.given[1]))
        if not math.isclose(part.r.value, r.value, rel_tol=0.1):
            text = f"its load loss gives {r.value / part.r.value if part.r.value else math.inf:.3g} times its R."
            self.warn("conflicting-values", name, f"{text} R is used. Clear the one that is wrong.")
        return part

    def on_tap(self, z_pu: Figure) -> Figure:
        """Adjust an impedance for the tap position."""
        return z_pu

    def add_neutrals(self, labels: tuple[PartLabel, ...]) -> None:
        sides = self.rating.windings
        for side, (label, end) in enumerate(zip(labels, self.side_names, strict=True)):
            name = neutral_field(self.component, f"_{end}")
            if name and self.add_part(label, f"rn_{end}", f"xn_{end}", side) and sides and sides[side] == "D":
                text = f"the winding at bus '{self.buses[side]}' is a delta, so its neutral impedance is not used."
                self.warn("earthing-conflict", name, f"{text} Check Connection, or enter an earthing transformer.")
        voltages_kv = [self.rated_kv(side).value for side in range(len(labels))]
        shared = auto_sides(self.component.connection or "", voltages_kv) if sides else ()
        if sum(labels[side] in self.parts for side in shared) > 1:
            text = "an autotransformer has one star point, but two neutral impedances are given. Clear one."
            self.refuse("earthing-conflict", "connection", text)

    def ratio(self, symbol: str, side: int, reference: int, reference_kv: Figure, field: str) -> Figure:
        """The ideal ratio at one side. Warns if the rated voltages alone make it off-nominal."""
        zone, other = self.zones[side], self.zones[reference]
        kv, other_kv = self.rated_kv(side).value, self.rated_kv(reference).value
        rated = eq.off_nominal_ratio(kv, zone.kv.value, other_kv, other.kv.value)
        if abs(rated - 1) > NOMINAL_WITHIN:
            text = (
                f"{self.component.name} is rated {kv:.6g}/{other_kv:.6g} kV between "
                f"bases of {zone.kv.value:.6g} and {other.kv.value:.6g} kV, so it carries an off-nominal ratio of "
                f"{rated:.6g}. If that is not meant, check the rated voltages around it."
            )
            self.findings.warn("off-nominal-ratio", self.component.where(field), text)
        return eq.off_nominal_ratio.of(symbol, "", self.tapped_kv(side), zone.kv, reference_kv, other.kv)
