"""From nameplate data to the per-unit model."""

from puxl.engine.per_unit import equations as eq
from puxl.engine.per_unit.base_choice import choose_base
from puxl.engine.per_unit.bases import Rating
from puxl.engine.per_unit.element import Element
from puxl.engine.per_unit.elements import CONVERSIONS
from puxl.engine.per_unit.elements.centre_tap import CentreTapConversion, is_centre_tapped, on_its_primary
from puxl.engine.per_unit.model import PerUnitModel
from puxl.engine.per_unit.nominal import nominal_voltages
from puxl.engine.per_unit.typical import with_typical_data
from puxl.engine.per_unit.zones import Mentions, find_buses, find_zones
from puxl.model.components import Component
from puxl.model.messages import Findings, InputError
from puxl.model.system import System

# Far beyond any network, yet small enough that squares and products of such figures cannot overflow.
LARGEST = 1e60


def build_model(system: System, base_mva: float | None, findings: Findings) -> PerUnitModel:
    """A component that cannot be converted is left out, with an error in `findings`."""
    system = with_typical_data(system, findings)
    buses = find_buses(system, findings)
    if not buses:
        if not (findings.failed or (system.reading and system.reading.findings.failed)):
            text = "There are no components. Fill in a row on a sheet such as Generators, Transformers or Lines."
            findings.error("empty-system", None, text)
        raise InputError(findings.messages)
    ratings = [CONVERSIONS[row.kind].rate(row, system.phases, findings) for row in system.of(Component)]
    if any(is_centre_tapped(rating.component) for rating in ratings):
        trial = _with_bases(system, ratings, buses, base_mva, Findings())
        ratings = [on_its_primary(rating, trial) for rating in ratings]
    model = _with_bases(system, ratings, buses, base_mva, findings)
    add_elements(model, ratings, findings)
    return model


def add_elements(model: PerUnitModel, ratings: list[Rating], findings: Findings) -> None:
    system, unsound = model.system, []
    for rating in ratings:
        component = rating.component
        if not all(component.buses):
            continue
        try:
            conversion = CentreTapConversion if is_centre_tapped(component) else CONVERSIONS[component.kind]
            element = conversion(rating, model, findings).convert()
        except (ArithmeticError, ValueError):
            unsound.append(component)
            continue
        if _is_finite(element):
            model.elements[component.name] = element
        else:
            unsound.append(component)
    if not (findings.failed or (system.reading and system.reading.findings.failed)):
        for component in unsound:
            text = f"{component.name}: its figures give no finite per-unit value. Look for a zero or a wrong exponent."
            findings.error("out-of-range", component.where(), text)


def _with_bases(
    system: System, ratings: list[Rating], buses: Mentions, base_mva: float | None, findings: Findings
) -> PerUnitModel:
    """A model with no elements yet."""
    base = choose_base(system, ratings, buses, base_mva)
    try:
        zones = find_zones(system, base, ratings, buses, findings)
    except ArithmeticError:
        findings.error("out-of-range", None, "The transformer ratios multiply up beyond any voltage. Check them.")
        raise InputError(findings.messages) from None
    zone_of = {bus: zone for zone in zones for bus in zone.buses}
    for unit in (rating.component for rating in ratings if is_centre_tapped(rating.component)):
        if zone := zone_of.get(unit.buses[1]):
            zone.is_centre_tapped, zone.a = True, eq.base_a_single_phase.of(zone.a.symbol, "A", base.mva, zone.kv)
    return PerUnitModel(system, base, zones, zone_of, nominal_voltages(system, ratings, zone_of))


def _is_finite(element: Element) -> bool:
    figures = [*element.taps, *element.other_figures()]
    for part in element.parts.values():
        figures += part.r, part.x
    for zone in element.zones:
        if not 1 / LARGEST < zone.ohm.value < LARGEST:
            return False
    return sum([abs(figure.value) for figure in figures if figure]) < LARGEST
