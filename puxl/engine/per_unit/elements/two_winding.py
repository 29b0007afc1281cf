"""Two-winding transformers: an ideal off-nominal ratio at the from end, then the impedance."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import ClassVar, Self

from puxl.engine.per_unit import equations as eq
from puxl.engine.per_unit.bases import Rating
from puxl.engine.per_unit.conversion import Fields, is_neutral
from puxl.engine.per_unit.element import Element
from puxl.engine.per_unit.elements.windings import (
    TransformerElement,
    WindingsConversion,
    connected,
    neutral_field,
    winding_kv,
)
from puxl.engine.per_unit.parts import MAIN, TWO_NEUTRALS, End, Part, PartLabel, Path, in_series, or_zero
from puxl.engine.per_unit.ratings import given, missing, of_all, rated
from puxl.engine.tracing.figures import Figure
from puxl.model.components import Component, Transformer
from puxl.model.connections import is_auto
from puxl.model.messages import Findings

FROM, TO = 0, 1
ENDS = ("from", "to")


class ImpedanceLimit(Enum):
    """Where within its tolerance a transformer's impedance is taken."""

    LOWEST = auto()
    NAMEPLATE = auto()
    HIGHEST = auto()


@dataclass(slots=True, eq=False, repr=False)
class TwoWindingElement(TransformerElement):
    component: Transformer
    limits: dict[ImpedanceLimit, dict[PartLabel, Part]] = field(default_factory=dict)
    """Empty unless it has a tolerance. Its own parts are then the lowest."""

    def at_tolerance(self, limit: ImpedanceLimit) -> Self:
        return self.with_parts(self.limits[limit]) if self.limits else self

    def in_operation(self) -> Element:
        return self.at_tolerance(ImpedanceLimit.NAMEPLATE)

    @property
    def caveat(self) -> str:
        marks = ["typical data" if self.component.typical else "", "less tolerance" if self.limits else ""]
        return ", ".join(filter(None, marks))

    def series_paths(self) -> Sequence[Path]:
        part = self.parts[MAIN]
        return (Path(End.FIRST, End.SECOND, part.r, part.x, self.taps[FROM], self.component.shift_deg or 0.0),)

    def zero_paths(self, findings: Findings) -> Sequence[Path]:
        """Zero-sequence current passes between earthed stars, circulates in a delta, and cancels in a zigzag."""
        sides, tap = self.rating.windings, self.taps[FROM]
        if not sides:
            ends = ((End.FIRST, End.SECOND), (End.FIRST, End.EARTH), (End.SECOND, End.EARTH))
            return [Path(*pair, tap=tap if pair[0] is End.FIRST else None, blank=("connection",)) for pair in ends]
        main, zero = self.parts[MAIN], self.parts.get(PartLabel.ZERO)
        measured = bool(zero and zero.x)
        own = Path(End.FIRST, End.SECOND, (zero and zero.r) or main.r, (zero and zero.x) or main.x, tap)
        near, far = (self.parts.get(label) for label in TWO_NEUTRALS)
        paths = []
        if sides == ("YN", "YN") and self.auto_sides() and (common := near or far):
            paths.append(self.with_common_neutral(own, common, eq.auto_neutral, *self.rating.kv))
        elif sides == ("YN", "YN"):
            paths.append(own.earthed_through(near, tap).earthed_through(far))
        for side, (winding, facing) in enumerate((sides, sides[::-1])):
            if winding == "ZN" or (winding == "YN" and (facing == "D" or (facing in ("Y", "Z") and measured))):
                to_earth = own._replace(start=End(side), end=End.EARTH, tap=None if side else tap)
                paths.append(to_earth.earthed_through(far if side else near, to_earth.tap))
            elif winding == "YN" and facing != "YN":
                text = (
                    "An earthed star with no delta or earthed star facing it, and no X0 of its own, is taken as open "
                    "to zero-sequence current. A real core passes some, so earth-fault currents there are too low."
                )
                findings.gather("star-star-open", self.component.where("connection"), text)
        if _lacks_neutral(self.component, sides):
            return [path._replace(blank=("rn",)) for path in paths]
        if paths and not measured:
            findings.gather("x0-assumed", self.component.where("x0"), "A transformer's blank X0 is taken as its X.")
        return paths


def _only_star(unit: Transformer, sides: Sequence[str]) -> list[int]:
    """The sides that share the transformer's only star point: one, or two for an autotransformer.

    Empty if it has no star point, or several.
    """
    stars = [side for side, winding in enumerate(sides) if winding != "D"]
    if len(stars) == 1 or is_auto(unit.connection or ""):
        return stars
    # Yyn and Yzn have two star points, but only one is brought out.
    earthed = [side for side in stars if sides[side].endswith("N")]
    return earthed if len(earthed) == 1 else []


def _lacks_neutral(unit: Transformer, sides: Sequence[str]) -> bool:
    """Whether Grounding says that it is earthed through an impedance, but no impedance is given."""
    is_given = any(neutral_field(unit, suffix) for suffix in ("", "_from", "_to"))
    return unit.grounding == "impedance" and not is_given and any(winding != "D" for winding in sides)


def _earth_only_star(unit: Transformer, sides: list[str], findings: Findings) -> None:
    """Apply a Grounding, Rn or Xn that names no side to the transformer's only star point."""
    neutral, stars = neutral_field(unit, ""), _only_star(unit, sides)
    name = neutral or ("grounding" if unit.grounding else None)
    if not name:
        return
    start, where = f"{unit.name}'s {unit.fields()[name].label}", unit.where(name)
    sided = [side for side, end in enumerate(ENDS) if neutral_field(unit, f"_{end}")]
    if not sides:
        if not unit.connection:
            findings.warn("earthing-conflict", where, f"{start} is not used, as it has no Connection. Fill that in.")
    elif stars:
        if unit.grounding == "none" and (neutral or set(sided) & set(stars)):
            text = f"{unit.name} has Grounding none, but a neutral impedance too. It is taken as earthed through it."
            findings.warn("earthing-conflict", unit.where("grounding"), f"{text} Clear one of the two.")
        if neutral and set(sided) & set(stars):
            findings.error("earthing-conflict", where, f"{start} and another column both earth its star. Clear one.")
        for side in stars:
            sides[side] = sides[side][0] + "N" * bool(neutral or unit.grounding != "none" or set(sided) & set(stars))
    elif sides == ["D", "D"]:
        if neutral or unit.grounding != "none":
            text = f"{start} is not used, as both windings are in delta. Enter what earths the bus on its own sheet"
            findings.warn("earthing-conflict", where, f"{text}, Earthing transformers.")
    elif neutral or any(winding.endswith("N") != (unit.grounding != "none") for winding in sides):
        remedy = "Use Rn from, Rn to, Xn from or Xn to." if neutral else "Clear it, and mark each earthed star as YN."
        findings.warn("earthing-conflict", where, f"{start} is not used: it names no side of two stars. {remedy}")


class TwoWindingConversion(WindingsConversion):
    component: Transformer
    side_names = ENDS
    element_kind: ClassVar[type[TwoWindingElement]] = TwoWindingElement

    @classmethod
    def rate(cls, component: Component, phases: int, findings: Findings) -> Rating:
        assert isinstance(component, Transformer)
        mva: Figure | None = given(component, "rating_mva")
        kv = winding_kv(component, ("from_kv", "to_kv"), findings)
        sides = connected(component, kv, ENDS, findings)
        _earth_only_star(component, sides, findings)
        if not component.bank:
            return rated(component, mva, kv, tuple(sides))
        if phases == 1 or {"Z", "ZN"} & set(sides):
            cause = "the system is single-phase" if phases == 1 else "it has a zigzag winding"
            text = f"{component.name} cannot be a bank of three units: {cause}."
            findings.error("bad-bank", component.where("bank"), f"{text} Set Bank to no and give its whole rating.")
        elif not component.connection:
            missing(component, "connection", "which sets the line voltages of a bank", findings)
        if not sides:
            return rated(component, mva, (Figure(math.nan), Figure(math.nan)))
        for side, winding in enumerate(sides):
            if winding != "D":
                kv[side].symbol, symbol = "V unit", kv[side].symbol
                kv[side] = eq.star_line_kv.of(symbol, "kV", kv[side])
        if mva:
            mva.symbol = "S unit"
            mva = eq.bank_mva.of("Sn", "MVA", mva)
        return rated(component, mva, kv, tuple(sides))

    def _z_base(self) -> Figure | None:
        stated = self.given("z_base_mva")
        return eq.bank_mva.of("Sz", "MVA", stated) if stated and self.component.bank else stated

    def own_mva(self, name: str) -> Figure:
        return self._z_base() or super().own_mva(name)

    def measured(self, name: str, ohms: Figure) -> tuple[Figure, int]:
        side = TO if name in ("r_to", "x_to") else FROM
        if self.component.bank and self.rating.windings and self.rating.windings[side] == "D":
            ohms = eq.delta_to_star.of(ohms.symbol, "Ω", ohms)
        return ohms, side

    def to_system(self, name: str, side: int = 0) -> Figure | None:
        z_pu = super().to_system(name, side)
        return z_pu if not z_pu or is_neutral(name) else self.on_tap(z_pu)

    def on_tap(self, z_pu: Figure) -> Figure:
        """Adjust an impedance for the tap.

        It is constant as seen from the untapped side, so a tap on the to side changes its value on that side's base.
        """
        return eq.on_tapped_side.of(z_pu.symbol, "pu", z_pu, self.tap) if self.tap and self.tap_side == TO else z_pu

    def disagree(self, name: str, text: str) -> None:
        self.refuse("conflicting-values", name, f"{text} Clear one of them.")

    def convert(self) -> Element:
        self._zero_sequence(self._series_impedance())
        self.add_neutrals(TWO_NEUTRALS)
        if _lacks_neutral(self.component, self.rating.windings):
            self.warn_of_blank_neutral()
        if neutral_field(self.component, ""):
            # An autotransformer's neutral current is rated at its lower voltage.
            stars = sorted(_only_star(self.component, self.rating.windings), key=lambda side: self.rated_kv(side).value)
            for side in stars[:1]:
                self.add_part(TWO_NEUTRALS[side], "rn", "xn", side)
        tap = self.ratio("tap", FROM, TO, self.tapped_kv(TO), "to_kv")
        limits = self._limits()
        self.parts |= limits.get(ImpedanceLimit.LOWEST, {})
        return self.element(self.element_kind, taps=(tap, None, None), untapped=self.untapped(), limits=limits)

    def _limits(self) -> dict[ImpedanceLimit, dict[PartLabel, Part]]:
        name = "z_tolerance_percent"
        tolerance = self.given(name, 0.01)
        if not (tolerance and tolerance.value):
            return {}
        if tolerance.value >= 1:
            self.refuse("out-of-range", name, f"a tolerance of {tolerance.stated:g} % leaves no impedance. Check it.")
        elif tolerance.stated < 1:
            text = f"its Z tolerance is {tolerance.stated:g} % of its impedance, where 7.5 or 10 is usual."
            self.warn("unusual-value", name, f"{text} Type it in per cent of the impedance.")
        text = (
            "This transformer's impedance is shown, and used for faults, less its tolerance. IEC's minimum currents "
            "add the tolerance, and the operating point leaves it out."
        )
        self.remark("z-tolerance", name, text)
        nameplate = {label: self.parts[label] for label in (MAIN, PartLabel.ZERO) if label in self.parts}
        limits = {ImpedanceLimit.NAMEPLATE: nameplate}
        for limit, equation in (
            (ImpedanceLimit.LOWEST, eq.less_tolerance),
            (ImpedanceLimit.HIGHEST, eq.plus_tolerance),
        ):
            limits[limit] = {}
            for label, part in nameplate.items():
                r, x = (figure and equation.of(figure.symbol, "pu", figure, tolerance) for figure in (part.r, part.x))
                limits[limit][label] = part._replace(r=r, x=x)
        return limits

    def _on_z_base(self, part: Part) -> Part:
        z_base = self._z_base()
        return part._replace(own_mva=of_all(self.component, z_base)) if z_base else part

    def _series_impedance(self) -> Part:
        unit = self.component
        near, far = self.part("r", "x", TO), self.part("r_to", "x_to", TO)
        known = near or far
        if near and far:
            self.parts |= {PartLabel.FROM_SIDE: self._on_z_base(near), PartLabel.TO_SIDE: self._on_z_base(far)}
            known = Part(in_series("R", near.r, far.r), in_series("X", near.x, far.x), TO, own_mva=self.rating.mva)
        if unit.x_over_r and unit.load_loss_kw is not None:
            known = self.completed(known, Fields(), TO)
        known = self.with_load_loss(known, "load_loss_kw", self.rating.unit_mva or self._z_base(), TO, "z")
        if not (unit.x_over_r and unit.load_loss_kw is not None):
            known = self.completed(known, Fields(), TO)
        if (
            unit.load_loss_kw
            and unit.z_base_mva
            and not math.isclose(unit.z_base_mva, unit.rating_mva or unit.z_base_mva)
        ):
            text = f"its load loss is taken at its Rating of {unit.rating_mva:g} MVA, not at its Z base."
            self.warn("load-loss-base", "load_loss_kw", f"{text} If it was measured at Z base, give R instead.")
        if not (known and known.x):
            known = Part(None, self.need("x", "nor a Z (an ideal transformer has X = 0)"), TO)
        self.parts[MAIN] = self._on_z_base(known)
        return known

    def _zero_sequence(self, main: Part) -> None:
        zero, z0 = self.part("r0", "x0", TO), self.to_system("z0", TO)
        if z0 and not zero and main.r and main.z_pu:
            self.remark("z0-angle", "z0", "Z0 is given without R0, so it is split as the positive sequence is.")
            size = eq.magnitude.of("Z", "pu", main.r, or_zero(main.x))
            r0, x0 = (eq.in_proportion.of(s, "pu", z0, or_zero(f), size) for s, f in (("R0", main.r), ("X0", main.x)))
            zero = Part(r0, x0, TO, (self.input("z0"), None), self.rating.mva)
        elif z0:
            zero = self.completed(zero, Fields("r0", "x0", "z0", ""), TO)
        if zero := self.zero_by_ratios(zero, main):
            self.parts[PartLabel.ZERO] = self._on_z_base(zero)
