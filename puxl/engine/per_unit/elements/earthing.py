"""Earthing transformers, which are in the zero sequence alone."""

from collections.abc import Sequence
from dataclasses import dataclass

from puxl.engine.per_unit.conversion import Conversion, Fields
from puxl.engine.per_unit.element import Element
from puxl.engine.per_unit.parts import End, PartLabel, Path
from puxl.model.messages import Findings


@dataclass(slots=True, eq=False, repr=False)
class EarthingElement(Element):
    def zero_paths(self, findings: Findings) -> Sequence[Path]:
        zero = self.parts.get(PartLabel.ZERO)
        if not (zero and zero.x):
            return (Path(End.FIRST, End.EARTH, blank=("x0",)),)
        return (Path(End.FIRST, End.EARTH, zero.r, zero.x).earthed_through(self.parts.get(PartLabel.NEUTRAL)),)


class EarthingConversion(Conversion):
    def convert(self) -> Element:
        if zero := self.completed(self.part("r0", "x0"), Fields("r0", "x0", "z0")):
            self.parts[PartLabel.ZERO] = zero
        self.add_part(PartLabel.NEUTRAL, "rn", "xn")
        return self.element(EarthingElement)
