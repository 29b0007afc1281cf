"""Which part of a study a diagram shows: all of it, or the neighbourhood of one bus."""

from dataclasses import dataclass
from typing import NamedTuple

from puxl.engine.per_unit.element import Element
from puxl.engine.per_unit.parts import MAIN
from puxl.engine.study import Study
from puxl.model.components import GridInfeed
from puxl.model.messages import refusal
from puxl.model.names import did_you_mean, name_key


class Limit(NamedTuple):
    buses: int
    components: int

    def holds(self, study: Study) -> bool:
        return len(study.model.zone_of) <= self.buses and len(study.model.elements) <= self.components


ONE_PICTURE, SHEETS = Limit(40, 120), Limit(300, 1500)


@dataclass(eq=False, repr=False)
class View:
    study: Study
    buses: list[str]
    """The buses that are shown, starting with the one that power comes from."""
    elements: list[Element]
    """The elements that are shown. One at the edge of a neighbourhood also has buses that are not."""
    remark: str = ""


def _source_first(study: Study, buses: list[str], elements: list[Element]) -> list[str]:
    """Order the buses: the source bus, then those of grids and generators, or failing those the highest voltage."""
    rank: dict[str, tuple[int, int]] = {}
    for place, element in enumerate(elements):
        if element.supplies and element.source_path(MAIN):
            bus, own = element.buses[0], (1 if isinstance(element.component, GridInfeed) else 2, place)
            rank[bus] = min(own, rank.get(bus, own))
    rank[study.model.system.source_bus or ""] = (0, 0)
    return sorted(buses, key=lambda bus: rank.get(bus, (3, -study.model.zone_of[bus].kv.value)))


def _case(study: Study) -> str:
    return f"Scenario: {study.case}." if study.cases else ""


def whole(study: Study) -> View:
    elements = list(study.model.elements.values())
    return View(study, _source_first(study, list(study.model.zone_of), elements), elements, _case(study))


def around(study: Study, name: str, depth: int) -> View:
    """The buses within `depth` branches of one, nearest first, for as long as they fit."""
    centre = next((bus for bus in study.model.zone_of if name_key(bus) == name_key(name.strip())), None)
    if centre is None:
        raise refusal("unknown-bus", f"There is no bus named '{name}'.{did_you_mean(name, study.model.zone_of)}")
    at: dict[str, list[Element]] = {bus: [] for bus in study.model.zone_of}
    for element in study.model.elements.values():
        for bus in element.buses:
            at[bus].append(element)
    distance, queue = {centre: 0}, [centre]
    buses: list[str] = []
    elements: dict[Element, None] = {}
    remark = f"{_case(study)} Around bus {centre}.".lstrip()
    for bus in queue:
        if buses and (len(buses) == ONE_PICTURE.buses or len(elements.keys() | at[bus]) > ONE_PICTURE.components):
            remark += " Only as much as fits is drawn."
            break
        buses.append(bus)
        elements.update(dict.fromkeys(at[bus]))
        for other in (other for element in at[bus] for other in element.buses):
            if other not in distance and distance[bus] < depth:
                distance[other] = distance[bus] + 1
                queue.append(other)
    if len(elements) > ONE_PICTURE.components:
        remark += f" Only {ONE_PICTURE.components} of its {len(elements)} components are drawn."
    shown = list(elements)[: ONE_PICTURE.components]
    return View(study, _source_first(study, buses, shown), shown, remark)
