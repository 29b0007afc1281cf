"""Single-phase transformers with a centre-tapped secondary, such as 120/240 V."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

from puxl.engine.per_unit import equations as eq
from puxl.engine.per_unit.bases import Rating
from puxl.engine.per_unit.element import Element
from puxl.engine.per_unit.elements.two_winding import FROM, TO, ImpedanceLimit, TwoWindingConversion, TwoWindingElement
from puxl.engine.per_unit.model import PerUnitModel
from puxl.engine.per_unit.parts import Path, or_zero
from puxl.engine.tracing.figures import Figure
from puxl.model.components import Component, Transformer
from puxl.model.messages import Findings

PHASE_VOLTAGE_WITHIN = 0.1


def is_centre_tapped(component: Component) -> bool:
    return isinstance(component, Transformer) and component.centre_tap


def on_its_primary(rating: Rating, model: PerUnitModel) -> Rating:
    """A unit that is rated for its bus's phase voltage carries the base as the line voltage would."""
    kv, bus = or_zero(rating.kv[FROM]), rating.component.buses[FROM]
    if not (is_centre_tapped(rating.component) and bus and model.base.phases == 3):
        return rating
    if not math.isclose(kv.value * math.sqrt(3), model.nominal_kv[bus].value, rel_tol=PHASE_VOLTAGE_WITHIN):
        return rating
    kv.symbol, symbol = "V unit", kv.symbol
    return rating._replace(kv=(eq.star_line_kv.of(symbol, "kV", kv), rating.kv[TO]))


def _is_line_to_neutral(rating: Rating) -> bool:
    return or_zero(rating.kv[FROM]).equation is eq.star_line_kv


@dataclass(slots=True, eq=False, repr=False)
class CentreTapElement(TwoWindingElement):
    """Its parts are those of the whole winding. Faults below it are found from its primary bus's impedances."""

    joins_sequence_networks: ClassVar[bool] = False

    @property
    def is_line_to_neutral(self) -> bool:
        return _is_line_to_neutral(self.rating)

    def zero_paths(self, findings: Findings) -> Sequence[Path]:
        return ()

    def in_operation(self) -> Element:
        parts = self.at_tolerance(ImpedanceLimit.NAMEPLATE).parts
        return TwoWindingElement(self.component, self.rating, self.buses, self.zones, parts, self.taps)


class CentreTapConversion(TwoWindingConversion):
    element_kind = CentreTapElement

    def measured(self, name: str, ohms: Figure) -> tuple[Figure, int]:
        ohms, side = super().measured(name, ohms)
        is_referred = side == FROM and _is_line_to_neutral(self.rating)
        return eq.ohms_at_line_voltage.of(ohms.symbol, "Ω", ohms) if is_referred else ohms, side

    def convert(self) -> Element:
        unit = self.component
        if unit.connection or unit.bank:
            text = (
                "a centre-tapped unit is single-phase, so it has no Connection and is no Bank. Clear that. For a "
                "three-phase delta with a high leg, give its line voltage alone, as in 240 V."
            )
            self.refuse("bad-connection", "connection" if unit.connection else "bank", text)
        text = (
            "Below a centre tap, a line's figures are one conductor's and the neutral is taken as the same, so its "
            "per-unit impedance is that of two. The half winding is taken as 1.5 R + j1.2 X. The operating point takes "
            "the loads as even between the halves" + ", and between the primary's phases" * (self.base.phases == 3)
        )
        self.remark("centre-tap", "to_kv", f"{text}.")
        return super().convert()
