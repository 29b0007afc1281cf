"""Duties by ANSI C37, with every source taken as remote: no credit for AC decay."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from puxl.engine.circuit.network import EARTH, Nodes, reach, series_links
from puxl.engine.circuit.sequences import source_network
from puxl.engine.circuit.thevenin import Lacking, Solution, Thevenin
from puxl.engine.per_unit import equations as pu
from puxl.engine.per_unit.elements.motors import KW_PER_HP, MotorElement
from puxl.engine.per_unit.model import PerUnitModel
from puxl.engine.per_unit.parts import MAIN, PartLabel
from puxl.engine.per_unit.ratings import given
from puxl.engine.studies.ansi_equations import (
    LARGE,
    SMALL,
    SPEED_RPM,
    AnsiFault,
    ansi_fault,
    has_no_resistance,
    induction_multiplier,
    interrupting_multiplier,
    whole_hp,
)
from puxl.engine.studies.classical import Faults
from puxl.engine.studies.duty_networks import DutyNetwork, SolvedNetwork, apart, seen_at
from puxl.engine.studies.earth_bound import ZeroSequence, zero_sequence
from puxl.engine.studies.fault_equations import Fault, inverter_figure, prefault_pu
from puxl.engine.studies.fault_networks import Blanks, Reason, Solver, known, reason_for
from puxl.engine.tracing.figures import Figure
from puxl.model.messages import Findings, listing

PARTING_CYCLES = 3.0


class Duties(NamedTuple):
    first_cycle_ka: float | None = None
    first_cycle_x_over_r: float | None = None
    """Like every X/R here, this is infinite where there is no resistance."""
    momentary_ka: float | None = None
    peak_ka: float | None = None
    interrupting_ka: float | None = None
    interrupting_x_over_r: float | None = None
    interrupting_duty_ka: float | None = None
    thirty_cycle_ka: float | None = None
    line_ground_first_cycle_ka: float | None = None
    line_ground_x_over_r: float | None = None
    line_ground_momentary_ka: float | None = None
    line_ground_peak_ka: float | None = None
    line_ground_interrupting_ka: float | None = None
    line_ground_interrupting_x_over_r: float | None = None
    line_ground_duty_ka: float | None = None
    z1_pu: complex | None = None
    inverter_pu: float = 0.0
    reasons: tuple[Reason, ...] = ()

    @property
    def three_phase(self) -> tuple[float | None, ...]:
        """The figures of a three-phase fault, in the order of `AnsiFault`."""
        return self[:7]

    @property
    def line_ground(self) -> tuple[float | None, ...]:
        return self[8:15]


class Multipliers(NamedTuple):
    first_cycle: Figure
    interrupting: Figure | None
    """None for a small motor, which no longer feeds the fault."""


@dataclass(eq=False, repr=False)
class Ansi:
    parting_cycles: float
    first_cycle: Solution
    interrupting: Solution
    motors: dict[str, Multipliers]
    zero: ZeroSequence | None = None
    networks: dict[DutyNetwork, SolvedNetwork] = field(default_factory=dict)
    buses: dict[str, Duties] = field(default_factory=dict)


def solve_ansi(model: PerUnitModel, faults: Faults, findings: Findings) -> Ansi:
    """The ground faults take their zero sequence from the classical `faults`."""
    nodes, elements = Nodes(model), model.in_service()
    motors = {}
    lasting = [e for e in elements if e.source_path(MAIN) and not isinstance(e, MotorElement)]
    first, parting, unclassed = list(lasting), list(lasting), {}
    for motor in (e for e in elements if isinstance(e, MotorElement) and e.source_path(MAIN)):
        if multiplier := _first_cycle_multiplier(motor, findings):
            later = None if multiplier.value == SMALL else interrupting_multiplier.of("K int", "", multiplier)
            motors[motor.name] = Multipliers(multiplier, later)
            first.append(motor.times(multiplier))
            parting += [motor.times(later)] if later else []
        else:
            unclassed[motor.name] = ("output_kw",)
            first.append(motor)
            parting.append(motor)

    series, solver = series_links(elements, nodes), Solver(nodes, Blanks())
    first_cycle = solver.solve(source_network(series, first, nodes, MAIN).without(unclassed), "any duty")
    interrupting = solver.solve(source_network(series, parting, nodes, MAIN).without(unclassed), "any duty")
    study = Ansi(model.system.contact_parting_cycles or PARTING_CYCLES, first_cycle, interrupting, motors)
    thirty_cycles = solver.solve(source_network(series, lasting, nodes, PartLabel.TRANSIENT), "the 30-cycle current")
    inverter_pu = solver.inverter_volts(first_cycle, elements)
    solver.blanks.report("missing-duty-data", "Some ANSI figures are left blank.", findings)
    if zero := faults.solutions.get(PartLabel.ZERO):
        study.zero = zero_sequence(model, nodes, SolvedNetwork(faults.networks[PartLabel.ZERO], zero))
    study.networks = _networks(study, nodes.count)
    study.buses = {
        bus: _at_bus(model, study, bus, node, inverter_pu[node], thirty_cycles.z_pu[node])
        for bus, node in nodes.of_bus.items()
    }
    _name_missing_resistance(study, nodes, findings)
    return study


def _first_cycle_multiplier(motor: MotorElement, findings: Findings) -> Figure | None:
    """A motor's first-cycle reactance multiplier; None for an induction motor of unknown size."""
    if not motor.component.is_induction:
        return Figure(LARGE, "K")
    if motor.component.small_motors:
        return Figure(SMALL, "K")
    hp: Figure | None = given(motor.component, "output_kw", 1 / KW_PER_HP)
    if not hp and motor.rating.unit_mva:
        hp = pu.hp_from_mva.of("hp", "hp", motor.rating.unit_mva)
    speed = given(motor.component, "speed_rpm") or Figure(SPEED_RPM, "Speed", "rpm")
    multiplier = hp and induction_multiplier.of("K", "", whole_hp.of("hp", "hp", hp), speed)
    is_two_pole = motor.component.pole_pairs == 1 and motor.component.speed_rpm is None
    if is_two_pole and multiplier and multiplier.value != induction_multiplier(multiplier.args[0].value, math.inf):
        text = (
            f"ANSI takes a blank speed as {SPEED_RPM:g} rpm, but a two-pole motor is faster and feeds more. Fill it in."
        )
        findings.gather("speed-assumed", motor.component.where("speed_rpm"), text, "warning")
    return multiplier


def _networks(study: Ansi, count: int) -> dict[DutyNetwork, SolvedNetwork]:
    """Each complex network, with those of its resistances and its reactances alone."""
    net, first, parting = DutyNetwork, study.first_cycle, study.interrupting
    found = {net.POSITIVE: SolvedNetwork(first.network, first), net.PARTING: SolvedNetwork(parting.network, parting)}
    separate = apart(count, first.network)
    found[net.POSITIVE_R], found[net.POSITIVE_X] = separate
    found[net.PARTING_R], found[net.PARTING_X] = separate if parting is first else apart(count, parting.network)
    if study.zero and any(known(z_pu) is not None for z_pu in study.zero.used.solution.z_pu):
        found[net.ZERO] = study.zero.used
        found[net.ZERO_R], found[net.ZERO_X] = apart(count, study.zero.used.network)
    return found


def fault_values(fault: AnsiFault) -> list[float | None]:
    """An X/R that stands for none, or for no resistance, becomes 0 or infinity."""
    values = [figure.value if figure else None for figure in fault]
    for index, k in ((1, fault.first_cycle_x_over_r), (5, fault.interrupting_x_over_r)):
        if k:
            values[index] = math.inf if has_no_resistance(k) else k.value if k.equation else 0.0
    return values


def _at_bus(
    model: PerUnitModel, study: Ansi, bus: str, node: int, inverter_pu: float | None, lasting: Thevenin
) -> Duties:
    first = study.first_cycle.z_pu[node]
    if isinstance(first, Lacking):
        return Duties(reasons=(reason_for(first),))
    if not first or inverter_pu is None:
        return Duties(z1_pu=first, reasons=(Reason.NO_DATA if first else Reason.UNLIMITED,))
    seen = seen_at(study.networks, node)
    fault = Fault(model, bus, prefault_pu(model, bus), seen[DutyNetwork.POSITIVE], inverter_figure(inverter_pu))
    three_phase, ground = ansi_fault(fault, seen, study.parting_cycles, to_ground=False), AnsiFault()
    if study.zero and not study.zero.lacks_data(node):
        if study.zero.is_unearthed(node):
            ground = AnsiFault(first_cycle_ka=Figure(0.0), duty_ka=Figure(0.0))
        elif (z0 := known(study.zero.used.solution.z_pu[node])) is not None and 2 * first + z0:
            ground = ansi_fault(fault, seen, study.parting_cycles, to_ground=True)
    lasting_ka = fault.emf.value * model.zone_of[bus].a.value / 1000 / abs(z) if (z := known(lasting)) else None
    reasons = [] if three_phase.first_cycle_x_over_r else [Reason.NO_OFFSET]
    reasons += [reason_for(lasting, Reason.NO_LASTING_SOURCE)] if isinstance(lasting, Lacking) else []
    return Duties._make(
        (*fault_values(three_phase), lasting_ka, *fault_values(ground), first, inverter_pu, tuple(reasons))
    )


def _name_missing_resistance(study: Ansi, nodes: Nodes, findings: Findings) -> None:
    buses = [bus for bus, at in study.buses.items() if math.inf in (at.first_cycle_x_over_r, at.interrupting_x_over_r)]
    if not buses:
        return
    shorts = [link for link in study.first_cycle.network.links if not link.z_pu.real]
    earthed, blanks = set(reach(nodes.count, shorts, EARTH)), Blanks()
    lossless = [link.element for link in shorts if link.z_pu and link.first in earthed]
    for element in lossless:
        blanks.add("a true X/R", element.component, "x_over_r")
    opening = f"No resistance lies between a source and {listing(buses)}, so the DC offset is taken as never decaying."
    blanks.report("no-resistance", opening, findings)
