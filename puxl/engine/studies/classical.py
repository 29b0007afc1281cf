"""Fault currents at every bus by the classical method."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from puxl.engine.circuit.network import Nodes, series_links
from puxl.engine.circuit.sequences import SequenceNetwork, source_network, zero_network
from puxl.engine.circuit.thevenin import Lacking, Solution, Thevenin
from puxl.engine.per_unit.model import PerUnitModel
from puxl.engine.per_unit.parts import MAIN, PartLabel
from puxl.engine.studies.centre_taps import Service, ServiceFaults, find_services, service_faults
from puxl.engine.studies.duty_networks import DutyNetwork, as_figures
from puxl.engine.studies.fault_equations import inverter_figure
from puxl.engine.studies.fault_flows import FaultFlows, fault_flows
from puxl.engine.studies.fault_networks import Blanks, Reason, Solver, decay_rate, known, over, reason_for, unbalanced
from puxl.engine.tracing.expression import ROOT_3
from puxl.model.messages import Findings, listing

NEEDED_FOR = {
    MAIN: "any fault",
    PartLabel.TRANSIENT: "the transient current",
    PartLabel.SYNCHRONOUS: "the steady current",
    PartLabel.NEGATIVE: "unbalanced faults",
    PartLabel.ZERO: "earth faults",
}
_CODES = {
    Reason.NO_SOURCE: "no-source",
    Reason.UNLIMITED: "unlimited-fault",
    Reason.UNEARTHED: "unearthed",
    Reason.NO_OFFSET: "capacitive-fault",
    Reason.NO_LASTING_SOURCE: "no-source",
    Reason.NO_SOLUTION: "no-fault-solution",
}


class BusFaults(NamedTuple):
    z1_pu: complex | None = None
    z2_pu: complex | None = None
    z0_pu: complex | None = None
    three_phase_ka: float | None = None
    three_phase_mva: float | None = None
    peak_ka: float | None = None
    transient_ka: float | None = None
    transient_mva: float | None = None
    steady_ka: float | None = None
    steady_mva: float | None = None
    line_ground_ka: float | None = None
    line_line_ka: float | None = None
    double_line_ground_ka: float | None = None
    line_neutral_ka: float | None = None
    """Only below a centre tap."""
    inverter_pu: float = 0.0
    """Σ|Zkj|·Ij. Divided by this bus's impedance, it is the current that inverters add to a three-phase fault."""
    reasons: tuple[Reason, ...] = ()
    unbalanced_reasons: tuple[Reason, ...] = ()


_BLANK = {each: BusFaults(reasons=(reason_for(each),), unbalanced_reasons=(reason_for(each),)) for each in Lacking}


class ClassicalImpedances(NamedTuple):
    """A bus's Thevenin impedance in each network of NEEDED_FOR."""

    first: Thevenin
    transient: Thevenin
    steady: Thevenin
    negative: Thevenin
    zero: Thevenin


@dataclass(eq=False, repr=False)
class Faults:
    prefault_pu: float
    fault_ohm: complex
    buses: dict[str, BusFaults]
    networks: dict[PartLabel, SequenceNetwork]
    solutions: dict[PartLabel, Solution]
    flows: FaultFlows | None = None
    services: dict[str, Service] = field(default_factory=dict)
    """What feeds each bus that is below a centre tap."""
    below_centre_taps: dict[str, ServiceFaults] = field(default_factory=dict)
    """The faults at those of them that have any."""


def solve_faults(model: PerUnitModel, findings: Findings) -> Faults:
    system, nodes, elements = model.system, Nodes(model), model.in_service()
    series, sources = series_links(elements, nodes), [element for element in elements if element.source_path(MAIN)]
    periods = [
        MAIN,
        PartLabel.TRANSIENT,
        PartLabel.SYNCHRONOUS,
        *([PartLabel.NEGATIVE] if model.base.phases == 3 else []),
    ]
    networks = {period: source_network(series, sources, nodes, period) for period in periods}
    if model.base.phases == 3 and (given := [element for element in sources if MAIN in element.parts]):
        networks[PartLabel.ZERO] = zero_network(elements, nodes, findings)
        for element in given:
            if PartLabel.NEGATIVE not in element.parts and "x2" in element.component.fields():
                findings.gather("x2-assumed", element.component.where("x2"), "A machine's blank X2 is taken as X''.")

    solver = Solver(nodes, Blanks())
    first = solver.solve(networks[MAIN], NEEDED_FOR[MAIN])
    inverter_pu = solver.inverter_volts(first, elements)
    solutions: dict[PartLabel, Solution] = {MAIN: first}
    if any(known(z) is not None for z in first.z_pu):  # every figure needs the positive sequence
        solutions = {label: solver.solve(network, NEEDED_FOR[label]) for label, network in networks.items()}
    solver.blanks.report("missing-fault-data", "Some fault figures are left blank.", findings)
    by_network = [solutions[label].z_pu if label in solutions else [Lacking.DATA] * nodes.count for label in NEEDED_FOR]
    seen = list(map(ClassicalImpedances, *by_network))

    fault_ohm = complex(system.fault_r_ohm or 0, system.fault_x_ohm or 0)
    faults = Faults(system.prefault_voltage_pu or 1.0, fault_ohm, {}, networks, solutions)
    faults.buses = {bus: _at_bus(model, faults, bus, seen[n], inverter_pu[n]) for bus, n in nodes.of_bus.items()}
    _add_services(model, faults)
    _explain_blanks(faults, findings)
    bus = system.fault_bus or max(
        system.real_buses(faults.buses), key=lambda name: faults.buses[name].three_phase_ka or 0
    )
    if faults.buses[bus].three_phase_ka:
        faults.flows = fault_flows(model, nodes, first, bus, faults.prefault_pu, fault_ohm)
    return faults


def _at_bus(
    model: PerUnitModel, faults: Faults, bus: str, seen: ClassicalImpedances, inverter_pu: float | None
) -> BusFaults:
    z1 = seen.first
    if isinstance(z1, Lacking):
        return _BLANK[z1]
    zone, nominal_kv = model.zone_of[bus], model.nominal_kv[bus].value
    zf, base_ka = faults.fault_ohm / zone.ohm.value, zone.a.value / 1000
    emf_pu = faults.prefault_pu * nominal_kv / zone.kv.value
    mva_per_ka = nominal_kv * (ROOT_3 if model.base.phases == 3 else 1)
    reasons: dict[Reason, None] = {}

    def current_ka(z: Thevenin) -> float | None:
        if isinstance(z, Lacking):
            reasons[reason_for(z, Reason.NO_LASTING_SOURCE)] = None
            return None
        if not z + zf:
            reasons[Reason.UNLIMITED] = None
        return over(emf_pu * base_ka, z + zf)

    total_ka = peak_ka = None
    if inverter_pu is None:
        reasons[Reason.NO_DATA] = None
    elif machines_ka := current_ka(z1):
        inverters_ka = machines_ka * inverter_pu / emf_pu
        total_ka = machines_ka + inverters_ka
        if (z1 + zf).imag < -1e-12 * abs(z1 + zf):
            reasons[Reason.NO_OFFSET] = None
        else:
            peak_ka = math.sqrt(2) * (machines_ka * (1 + math.exp(-math.pi * decay_rate(z1 + zf))) + inverters_ka)
    transient_ka, steady_ka = current_ka(seen.transient), current_ka(seen.steady)
    others, ka_per_pu = unbalanced(z1, seen.negative, seen.zero, zf), emf_pu * base_ka
    return BusFaults(
        z1_pu=z1,
        z2_pu=known(seen.negative),
        z0_pu=known(seen.zero),
        three_phase_ka=total_ka,
        three_phase_mva=total_ka and total_ka * mva_per_ka,
        peak_ka=peak_ka,
        transient_ka=transient_ka,
        transient_mva=transient_ka and transient_ka * mva_per_ka,
        steady_ka=steady_ka,
        steady_mva=steady_ka and steady_ka * mva_per_ka,
        line_ground_ka=others.line_ground and others.line_ground * ka_per_pu,
        line_line_ka=others.line_line and others.line_line * ka_per_pu,
        double_line_ground_ka=others.double_line_ground and others.double_line_ground * ka_per_pu,
        inverter_pu=inverter_pu or 0.0,
        reasons=tuple(reasons),
        unbalanced_reasons=others.reasons,
    )


def _add_services(model: PerUnitModel, faults: Faults) -> None:
    faults.services = find_services(model, Findings())
    networks = (DutyNetwork.POSITIVE, DutyNetwork.NEGATIVE, DutyNetwork.ZERO)
    for bus, service in faults.services.items():
        supply, at = faults.buses[service.primary], BusFaults(reasons=(Reason.CENTRE_TAP,))
        seen = (supply.z1_pu, supply.z2_pu, supply.z0_pu)
        sequences = [None if z is None else as_figures(which, z) for which, z in zip(networks, seen, strict=True)]
        is_known = supply.three_phase_ka is not None or supply.z1_pu == 0  # an inverter may lack its data
        found = service_faults(model, bus, service, sequences, inverter_figure(supply.inverter_pu))
        if found and is_known:
            faults.below_centre_taps[bus] = found
            at = at._replace(line_line_ka=found.line_line_ka.value, line_neutral_ka=found.line_neutral_ka.value)
        why = at.reasons if at.line_line_ka else supply.unbalanced_reasons or supply.reasons
        if None in seen[: service.sequences_needed(model.base.phases)]:  # the winding limits even an infinite supply
            why = tuple(reason for reason in why if reason is not Reason.UNLIMITED) or (Reason.NO_DATA,)
        faults.buses[bus] = at._replace(unbalanced_reasons=why)


def bolted_ka(model: PerUnitModel, faults: Faults, bus: str) -> tuple[float | None, float | None]:
    """The three-phase and line-to-ground currents with no impedance in the fault."""
    at = faults.buses[bus]
    if not faults.fault_ohm or at.z1_pu is None or at.three_phase_ka is None:
        return at.three_phase_ka, at.line_ground_ka
    base_ka, emf_pu = model.zone_of[bus].a.value / 1000, faults.prefault_pu * model.nominal_pu(bus)
    earth_ka = at.line_ground_ka
    if at.z2_pu is not None and at.z0_pu is not None:
        earth_ka = over(3 * emf_pu * base_ka, at.z1_pu + at.z2_pu + at.z0_pu)
    return over((emf_pu + at.inverter_pu) * base_ka, at.z1_pu), earth_ka


def _explain_blanks(faults: Faults, findings: Findings) -> None:
    buses: dict[Reason, list[str]] = {}
    for bus, figures in faults.buses.items():
        for reason in {*figures.reasons, *figures.unbalanced_reasons}:
            buses.setdefault(reason, []).append(bus)
    for reason, code in _CODES.items():
        if reason in buses:
            findings.note(code, None, f"Faults at {listing(buses[reason])}: {reason}.")
