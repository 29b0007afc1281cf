"""The per-unit model: bases, zones and each component in per-unit. It holds no study's results."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from puxl.engine.per_unit.bases import SystemBase, Zone
from puxl.engine.per_unit.element import Element
from puxl.engine.tracing.figures import Figure
from puxl.model.system import System


@dataclass(eq=False, repr=False)
class PerUnitModel:
    system: System
    base: SystemBase
    zones: list[Zone]
    zone_of: dict[str, Zone]
    """The zone of each bus, with the buses ordered by zone."""
    nominal_kv: dict[str, Figure]
    """Each bus's nominal voltage: as given, else its zone's `supply_kv`, else its zone's base."""
    elements: dict[str, Element] = field(default_factory=dict)

    @cached_property
    def base_figures(self) -> set[Figure]:
        """The figures that components' calculations start from."""
        zones = [figure for zone in self.zones for figure in (zone.kv, zone.ohm, zone.a, zone.supply_kv) if figure]
        return {self.base.mva, self.base.workbook_mva, *zones}

    def in_service(self) -> list[Element]:
        return [element for element in self.elements.values() if element.component.in_service]

    def in_operation(self) -> "PerUnitModel":
        """With cables warm, and transformers at their nameplate impedance."""
        return replace(self, elements={name: element.in_operation() for name, element in self.elements.items()})

    def nominal_pu(self, bus: str) -> float:
        return self.nominal_kv[bus].value / self.zone_of[bus].kv.value
