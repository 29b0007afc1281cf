"""Rated voltages that do not fit their zone, and the likely cause."""

import math
from typing import NamedTuple

from puxl.engine.per_unit.bases import Zone
from puxl.engine.per_unit.element import Element
from puxl.engine.per_unit.model import PerUnitModel
from puxl.engine.tracing.expression import ROOT_3
from puxl.engine.tracing.figures import Figure, Given, inputs
from puxl.model.components import Transformer
from puxl.model.messages import Findings, listing

MISMATCH = 1.2
BASE_OFF_RATING = 1.1
LINE_VOLTAGES_KV = (
    *(0.208, 0.38, 0.4, 0.415, 0.48, 0.69, 3.3, 4.16, 6.6, 11, 12.47, 13.2, 13.8, 22, 24.9, 33, 34.5),
    *(66, 69, 110, 115, 132, 138, 161, 220, 230, 275, 345, 400, 500, 765),
)


class Rated(NamedTuple):
    kv: float
    bus: str
    owner: Element | None
    """The component that has this rated voltage; None if it is a bus's nominal voltage."""
    figure: Figure

    @property
    def where(self) -> str | None:
        cell = next(inputs(self.figure, ()))
        return cell.record.where(cell.field)

    def __str__(self) -> str:
        return f"{self.owner.name if self.owner else f'bus {self.bus}'} ({self.kv:.6g} kV)"


def apart(first: float, second: float) -> float:
    return max(first / second, second / first)


def rated_voltages(model: PerUnitModel) -> dict[Zone, list[Rated]]:
    found: dict[Zone, list[Rated]] = {zone: [] for zone in model.zones}
    for element in model.elements.values():
        for bus, kv in zip(element.buses, element.rating.kv, strict=True):
            if kv:
                found[model.zone_of[bus]].append(Rated(kv.value, bus, element, kv))
    for bus, nominal in model.nominal_kv.items():
        if _has_nominal(model, bus):
            found[model.zone_of[bus]].append(Rated(nominal.value, bus, None, nominal))
    return found


def _has_nominal(model: PerUnitModel, bus: str) -> bool:
    """Whether the Buses sheet gives this bus a nominal voltage."""
    zone = model.zone_of[bus]
    return model.nominal_kv[bus] is not (zone.supply_kv or zone.kv)


def check_zone_voltages(model: PerUnitModel, findings: Findings) -> None:
    rated = rated_voltages(model)
    mixed = [
        zone
        for zone, items in rated.items()
        if items and apart(min(items, key=_kv).kv, max(items, key=_kv).kv) > MISMATCH * (1 + 1e-9)
    ]
    suspects: set[Element | None] = set()
    for element in model.elements.values():
        if isinstance(element.component, Transformer):
            doubtful = element.component.bank or any(zone in mixed or len(rated[zone]) == 1 for zone in element.zones)
            if doubtful and _check_transformer(model, element, rated, findings):
                suspects.add(element)
    for zone in mixed:
        items = sorted(rated[zone], key=_kv)
        typical = items[len(items) // 2]
        odd = max(items, key=lambda item: (item.owner in suspects, apart(item.kv, typical.kv)))
        other = max(items, key=lambda item: apart(item.kv, odd.kv))
        slip = 300 < apart(odd.kv, other.kv) < 3000
        cause = "One is probably in V where kV is meant." if slip else "Check both, and the buses that they are on."
        text = f"{odd} and {other} are in one zone, but their voltages differ by more than 20 %. {cause}"
        findings.warn("rating-mismatch", odd.where, text)
        if not slip and not any(item.owner in suspects for item in items):
            _check_lines(model, zone, items, findings)


def _kv(item: Rated) -> float:
    return item.kv


def _check_transformer(
    model: PerUnitModel, element: Element, rated: dict[Zone, list[Rated]], findings: Findings
) -> bool:
    """Look for a transformer that was entered back to front, or as a bank but with line voltages."""
    own = [kv.value for kv in element.rating.kv if kv]
    around: list[float | None] = []
    for zone in element.zones:
        others = sorted(item.kv for item in rated[zone] if item.owner is not element)
        stated_base = zone.kv.value if isinstance(zone.kv, Given) else None
        around.append(others[len(others) // 2] if others else stated_base)

    def fits(voltages: list[float]) -> bool:
        return all(near is None or apart(kv, near) <= MISMATCH for kv, near in zip(voltages, around, strict=True))

    component = element.component
    if not fits(own) and fits(own[::-1]):
        text = (
            f"{element.name} looks entered back to front: it has {own[0]:.6g} kV at '{element.buses[0]}' and "
            f"{own[1]:.6g} kV at '{element.buses[1]}', and the voltages there fit the other way round. "
            "Swap From (kV) and To (kV)."
        )
        findings.warn("transformer-reversed", component.where("from_kv"), text)
        return True
    for side, (kv, near) in enumerate(zip(element.rating.kv, around, strict=True)):
        if not (kv and kv.equation):
            continue
        typed_kv = kv.value / ROOT_3
        standard = [min(apart(value, usual) for usual in LINE_VOLTAGES_KV) < 1.02 for value in (typed_kv, kv.value)]
        if apart(typed_kv, near) < 1.15 if near else standard == [True, False]:
            text = (
                f"{element.name} is a bank, so its star winding of {typed_kv:.6g} kV gives {kv.value:.6g} kV between "
                f"lines. {typed_kv:.6g} looks line-to-line already: give one unit's voltage, or set Bank to no."
            )
            findings.warn("bank-line-voltage", component.where(("from_kv", "to_kv")[side]), text)
            return True
    return False


def _check_lines(model: PerUnitModel, zone: Zone, items: list[Rated], findings: Findings) -> None:
    """Give each bus the voltage of the nearest rating, and look for a line whose ends then differ."""
    lines = [
        e for e in model.elements.values() if e.zones[0] is zone and len(e.buses) == 2 and not e.component.transforms
    ]
    onward: dict[str, list[str]] = {}
    for line in lines:
        first, second = line.buses
        onward.setdefault(first, []).append(second)
        onward.setdefault(second, []).append(first)
    level = {item.bus: item.kv for item in items}
    queue = list(level)
    for bus in queue:
        for other in onward.get(bus, ()):
            if other not in level:
                level[other] = level[bus]
                queue.append(other)
    for line in lines:
        first_kv, second_kv = (level.get(bus, math.nan) for bus in line.buses)
        if apart(first_kv, second_kv) > 1.4:
            text = (
                f"{line.name} joins plant rated {first_kv:.6g} kV to plant rated {second_kv:.6g} kV. A transformer "
                "is probably missing between them, or a bus name is wrong."
            )
            findings.warn("line-joins-levels", line.component.where("to_bus"), text)


def check_base_as_nominal(model: PerUnitModel, findings: Findings) -> None:
    """Warn where the voltage that stands in for a missing nominal one is unlike the zone's ratings.

    Fault currents scale with it.
    """
    bare_in = {zone: [bus for bus in zone.buses if not _has_nominal(model, bus)] for zone in model.zones}
    for zone, items in rated_voltages(model).items() if any(bare_in.values()) else ():
        if not ((bare := bare_in[zone]) and items):
            continue
        # A nominal voltage elsewhere in the zone says more than a nameplate does.
        nominal = [item for item in items if not item.owner]
        if zone.supply_kv and not nominal:
            continue
        taken_kv = (zone.supply_kv or zone.kv).value
        near = min(nominal or items, key=lambda item: apart(item.kv, taken_kv))
        off = apart(near.kv, taken_kv)
        if off > 1.01:
            taken = "The supply's voltage, here" if zone.supply_kv else "The base of"
            text = (
                f"{taken} {taken_kv:.6g} kV{',' * bool(zone.supply_kv)} stands in for the nominal voltage of "
                f"{listing(bare)}, and is {off - 1:.0%} from {near}. Per-unit impedances hold, but fault currents and "
                "whatever is taken at nominal voltage follow it. Give each bus its Nominal (kV) on the Buses sheet."
            )
            is_far = nominal or off > BASE_OFF_RATING * (1 + 1e-9)
            (findings.warn if is_far else findings.note)("base-as-nominal", near.where, text)
