"""Three-winding transformers, as a star. Its centre is on the base of winding 1's zone."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from puxl.engine.per_unit import equations as eq
from puxl.engine.per_unit.bases import Rating
from puxl.engine.per_unit.conversion import Fields, is_neutral
from puxl.engine.per_unit.element import Element
from puxl.engine.per_unit.elements.windings import TransformerElement, WindingsConversion, connected, winding_kv
from puxl.engine.per_unit.parts import (
    LEGS,
    PAIRS,
    THREE_NEUTRALS,
    ZERO_LEGS,
    ZERO_PAIRS,
    End,
    Part,
    PartLabel,
    Path,
    or_zero,
)
from puxl.engine.per_unit.ratings import given, of_all, rated
from puxl.engine.tracing.figures import Figure
from puxl.model.components import Component, Transformer3W
from puxl.model.messages import Findings

ENDS = ("1", "2", "3")


@dataclass(frozen=True)
class Test:
    """The fields of the short-circuit test between two windings."""

    positive: Fields
    zero: Fields
    base: str
    load_loss: str
    measured: int
    """The side from which the test's ohms were measured."""


TESTS = [
    Test(Fields(f"r{n}", f"x{n}", f"z{n}"), Fields(f"r0_{n}", f"x0_{n}"), f"base_{n}_mva", f"load_loss_{n}_kw", side)
    for n, side in (("12", 0), ("13", 0), ("23", 1))
]
_TEST_OF = {name: test for test in TESTS for name in (*test.positive[:3], *test.zero[:2])}


def star(pairs: Sequence[Part], labels: Sequence[PartLabel]) -> dict[PartLabel, Part]:
    """The legs that are equivalent to the pairs 1-2, 1-3 and 2-3."""
    legs, prefix = {}, "0," * (labels is ZERO_LEGS)
    for number, (label, order) in enumerate(zip(labels, ((0, 1, 2), (0, 2, 1), (1, 2, 0)), strict=True), 1):
        around = [pairs[index] for index in order]
        x = eq.star_leg.of(f"X{prefix}{number}", "pu", *[or_zero(pair.x) for pair in around])
        r = None
        if any(pair.r for pair in pairs):
            r = eq.star_leg.of(f"R{prefix}{number}", "pu", *[or_zero(pair.r) for pair in around])
        legs[label] = Part(r, x)
    return legs


@dataclass(slots=True, eq=False, repr=False)
class ThreeWindingElement(TransformerElement):
    component: Transformer3W

    def _legs(self, labels: Sequence[PartLabel]) -> list[Path]:
        parts = [self.parts[label] for label in labels]
        return [Path(End(side), End.STAR, part.r, part.x, self.taps[side]) for side, part in enumerate(parts)]

    def series_paths(self) -> Sequence[Path]:
        lags_deg = (None, self.component.shift_2_deg, self.component.shift_3_deg)
        legs = zip(self._legs(LEGS), lags_deg, strict=True)
        return [leg._replace(shift_deg=-lag) if lag else leg for leg, lag in legs]

    def zero_paths(self, findings: Findings) -> Sequence[Path]:
        """Zero-sequence current passes an earthed star, circulates in a delta, and stops at an unearthed star."""
        sides, shared = self.rating.windings, self.auto_sides() if self.rating.windings else ()
        measured = ZERO_LEGS[0] in self.parts
        legs = self._legs(ZERO_LEGS if measured else LEGS)
        # With its star point floating, an autotransformer passes zero sequence in a way that no star of legs shows.
        if not sides or (shared and sides[shared[0]] == "Y"):
            unknown = [leg._replace(blank=("connection",)) for leg in legs]
            earths = [leg._replace(end=End.EARTH) for leg in unknown]
            return [*unknown, *earths, Path(End.STAR, End.EARTH, blank=("connection",))]
        neutrals = [self.parts.get(label) for label in THREE_NEUTRALS]
        if common := next(filter(None, [neutrals[side] for side in shared]), None):
            legs = [self._with_auto_neutral(leg, common, shared) for leg in legs]
        paths = []
        for side, (winding, leg) in enumerate(zip(sides, legs, strict=True)):
            if winding == "YN":
                paths.append(leg.earthed_through(None if side in shared else neutrals[side], leg.tap))
            elif winding == "D":
                paths.append(Path(End.STAR, End.EARTH, leg.r, leg.x, side=side))
            elif winding == "ZN":
                paths.append(leg._replace(end=End.EARTH, blank=("connection",)))
        if paths and not measured:
            text = "A three-winding transformer's zero-sequence star is taken as its positive-sequence one."
            findings.gather("x0-assumed", self.component.where(), text)
        return paths

    def _with_auto_neutral(self, leg: Path, neutral: Part, shared: tuple[int, ...]) -> Path:
        kv = self.rating.kv
        if leg.start not in shared:
            return self.with_common_neutral(leg, neutral, eq.auto_neutral_tertiary, kv[0], *[kv[s] for s in shared])
        other = sum(shared) - leg.start
        return self.with_common_neutral(leg, neutral, eq.auto_neutral_leg, kv[0], kv[leg.start], kv[other])

    def pairs_times(self, factors: Sequence[Figure]) -> Self:
        """A copy in which each pair of windings is corrected by its own factor before the star is formed."""
        parts: dict[PartLabel, Part] = {}
        for pairs, legs in ((PAIRS, LEGS), (ZERO_PAIRS, ZERO_LEGS)):
            if pairs[0] in self.parts:
                parts |= star([self.parts[label].times(k) for label, k in zip(pairs, factors, strict=True)], legs)
        return self.with_parts(parts)


class ThreeWindingConversion(WindingsConversion):
    component: Transformer3W
    side_names = ENDS

    @classmethod
    def rate(cls, component: Component, phases: int, findings: Findings) -> Rating:
        assert isinstance(component, Transformer3W)
        kv = winding_kv(component, ("voltage_1_kv", "voltage_2_kv", "voltage_3_kv"), findings)
        mva: Figure | None = given(component, "rating_mva")
        for base in () if mva else filter(None, [given(component, test.base) for test in TESTS]):
            mva = eq.larger.of("Sn", "MVA", mva, base) if mva else base
        return rated(component, mva, kv, tuple(connected(component, kv, ENDS, findings)))

    def _base(self, test: Test) -> Figure | None:
        return self.given(test.base) or self.given("rating_mva")

    def own_mva(self, name: str) -> Figure:
        if is_neutral(name):
            return self.refuse("wrong-unit", name, "give a three-winding unit's neutral impedance in ohm or A.")
        test = _TEST_OF[name]
        return self._base(test) or self.need(test.base, f"nor a Rating, which its {self.label(name)} is on")

    def measured(self, name: str, ohms: Figure) -> tuple[Figure, int]:
        self.remark("three-winding-ohms", name, "A pair's ohms are taken as seen from its first winding (X23: from 2).")
        return ohms, _TEST_OF[name].measured

    def convert(self) -> Element:
        pairs = [self._pair(test) for test in TESTS]
        self.parts |= dict(zip(PAIRS, pairs, strict=True)) | star(pairs, LEGS)
        self.add_neutrals(THREE_NEUTRALS)
        measured = [self.part(test.zero.r, test.zero.x) for test in TESTS]
        if any(measured):
            zero = [self._zero_pair(*each) for each in zip(TESTS, measured, pairs, strict=True)]
            self.parts |= dict(zip(ZERO_PAIRS, zero, strict=True)) | star(zero, ZERO_LEGS)
        first = eq.tap_ratio.of("tap 1", "", self.tap) if self.tap and self.tap_side == 0 else None
        others = [self.ratio(f"tap {n}", n - 1, 0, self.rated_kv(0), f"voltage_{n}_kv") for n in (2, 3)]
        return self.element(ThreeWindingElement, taps=(first, *others), untapped=self.untapped())

    def _pair(self, test: Test) -> Part:
        base = self._base(test)
        known = self.part(test.positive.r, test.positive.x)
        known = self.with_load_loss(known, test.load_loss, base, 0, test.positive.z)
        # One X/R serves the pairs that have no resistance of their own.
        part = self.completed(known, test.positive._replace(x_over_r="") if known and known.r else test.positive)
        if not (part and part.x):
            part = Part(None, self.need(test.positive.x, "nor a Z, which its equivalent star needs"))
        return part._replace(own_mva=base and of_all(self.component, base))

    def _zero_pair(self, test: Test, measured: Part | None, pair: Part) -> Part:
        if not (measured and measured.x):
            self.remark("x0-assumed", test.zero.x, "A pair's blank X0 is taken as its X.")
        if not measured:
            return pair._replace(given=(None, None))
        return measured._replace(r=measured.r or pair.r, x=measured.x or pair.x, own_mva=pair.own_mva)
