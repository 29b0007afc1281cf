"""Which reactances the reactance diagram has, and between which points."""

from collections.abc import Iterator
from typing import NamedTuple

from puxl.engine.figures import Figure
from puxl.engine.study import LEGS, MAIN, Element, Study
from puxl.model.components import Load, Shunt, Transformer3W

NEGLECTED = (
    "Neglected here: resistance, static loads and shunts, line charging, magnetising branches and neutral "
    "impedances, and whatever is out of service. Machines stand behind X''."
)


class Reactance(NamedTuple):
    element: Element
    label: str
    ends: tuple[str, str]
    x: Figure | None
    """None where the input does not give it."""
    tap: Figure | None


def reactances(study: Study) -> Iterator[Reactance]:
    for element in study.in_service():
        component, buses = element.component, element.buses
        if isinstance(component, Transformer3W):
            for bus, leg in zip(buses, LEGS, strict=True):
                tap = element.figures.get(leg.replace("leg", "tap"))
                yield Reactance(element, leg, (bus, "star point"), element.parts[leg].x, tap)
        elif not isinstance(component, Load | Shunt):
            part = element.parts.get(MAIN)
            x = (part.x or Figure(0.0)) if part else None
            ends = (buses[0], buses[1]) if len(buses) == 2 else ("reference (EMF)", buses[0])
            yield Reactance(element, MAIN, ends, x, element.figures.get("tap"))
