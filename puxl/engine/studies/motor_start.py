"""The voltages before and while one motor starts.

The motor is a locked rotor, and the sources keep the EMFs that they had before.
"""

import cmath
import math
from dataclasses import dataclass, field, replace

from puxl.engine.circuit.network import OUT, Circuit, Link, Nodes, charging_links, reach, series_links
from puxl.engine.circuit.newton import PowerFlow
from puxl.engine.per_unit.element import Element, Injection
from puxl.engine.per_unit.elements.grids import GridElement
from puxl.engine.per_unit.elements.motors import MotorElement
from puxl.engine.per_unit.model import PerUnitModel
from puxl.engine.per_unit.parts import MAIN, PartLabel
from puxl.engine.studies.island import Island
from puxl.engine.studies.operating_point import NO_SOLUTION, solve_operating_point
from puxl.model.messages import Findings
from puxl.model.names import name_key

NO_START = "no-motor-start"


@dataclass(eq=False, repr=False)
class MotorStart:
    motor: MotorElement
    tap: float
    """The share of the bus's voltage that the starter gives the motor."""
    z_pu: complex | None = None
    """One motor's locked rotor, as the supply sees it through the starter."""
    before_pu: dict[str, complex] = field(default_factory=dict)
    during_pu: dict[str, complex] = field(default_factory=dict)
    """The voltage of each bus during the start; empty if there is no solution."""

    @property
    def i_a(self) -> float | None:
        """The line current on the starter's supply side."""
        v_pu = self.during_pu.get(self.motor.buses[0])
        return abs(v_pu / self.z_pu) * self.motor.zones[0].a.value if v_pu is not None and self.z_pu else None


@dataclass(slots=True, eq=False, repr=False)
class _OneStopped(MotorElement):
    """A row of identical motors, one of which is at rest."""

    def injection(self, base_mva: float, findings: Findings) -> Injection:
        count = self.component.quantity or 1
        if count == 1:
            return Injection(self)
        item, running = MotorElement.injection(self, base_mva, findings), 1 - 1 / count
        return replace(item, s_pu=item.s_pu * running, at_1_pu=item.at_1_pu * running)


def starting_motor(model: PerUnitModel) -> MotorElement | None:
    key = name_key(model.system.start_motor or "")
    return next((e for e in model.elements.values() if isinstance(e, MotorElement) and name_key(e.name) == key), None)


def solve_motor_start(model: PerUnitModel, findings: Findings) -> MotorStart | None:
    motor = starting_motor(model) if model.system.start_motor else None
    if not motor:
        return None
    start = MotorStart(motor, (motor.component.starting_voltage_percent or 100) / 100)
    where = model.system.where("start_motor")
    try:
        start.z_pu = _locked_rotor_pu(motor, findings) / start.tap**2
        stopped = _OneStopped(motor.component, motor.rating, motor.buses, motor.zones, motor.parts)
        at_rest = replace(model, elements=model.elements | {motor.name: stopped}).in_operation()
        island = _island_before(at_rest, motor)
        start.before_pu = island.v_pu
        start.during_pu = _during(at_rest, island, start, findings)
    except _NoStart as problem:
        findings.warn(NO_START, problem.args[0] or where, f"The start of {motor.name} is not solved: {problem.args[1]}")
    except NO_SOLUTION:
        text = (
            f"The start of {motor.name} has no solution: the voltage collapses while the other loads hold their "
            "power. Lower its Starting voltage, or strengthen the supply."
        )
        findings.warn(NO_START, where, text)
    return start


class _NoStart(Exception):
    """The start cannot be solved. The arguments are the cell at fault, if any, and the cause with its remedy."""


def _locked_rotor_pu(motor: MotorElement, findings: Findings) -> complex:
    row, own = motor.component, motor.z_pu()
    if row.drive:
        raise _NoStart(row.where("drive"), "it is on a drive, which sets its starting current. Start another motor.")
    if row.small_motors:
        raise _NoStart(row.where("small_motors"), "it is a group of small motors. Give the one to start its own row.")
    if not own:
        raise _NoStart(row.where("starting_current_ratio"), "it has no starting current. Fill in that, or its X''.")
    size = (motor.locked_rotor_pu.value if motor.locked_rotor_pu else abs(own)) * (row.quantity or 1)
    if row.starting_pf is not None:
        return cmath.rect(size, math.acos(row.starting_pf))
    if not own.real:
        text = "With no Starting PF, R or X/R, the locked rotor is taken as pure reactance."
        findings.note("starting-pf", row.where("starting_pf"), text)
    return cmath.rect(size, cmath.phase(own))


def _island_before(model: PerUnitModel, motor: MotorElement) -> Island:
    system = model.system
    if not system.source_bus:
        raise _NoStart(system.where("source_bus"), "there is no operating point to start from. Name the Source bus.")
    point = solve_operating_point(model, Findings())
    island = next((each for each in point.islands if motor.buses[0] in each.v_pu), None) if point else None
    if not island:
        raise _NoStart(None, "its bus has no voltage before the start. See what is said of the operating point.")
    return island


def _behind(source: Element, findings: Findings) -> complex | None:
    """The impedance between a source's terminals and the EMF that stays constant during the start."""
    path = source.source_path(PartLabel.TRANSIENT)
    if path and path.blank and (path := source.source_path(MAIN)) and not path.blank:
        text = "A generator with no X' stands behind X'' during the start, which makes the dip too shallow."
        findings.gather("start-behind-subtransient", source.component.where("x_transient"), text)
    return path.z_pu if path and not path.blank else None


def _lacks_impedance(source: Element) -> _NoStart:
    return _NoStart(source.component.where(), f"{source.name} has no impedance. Fill in its reactance or fault level.")


def _during(model: PerUnitModel, island: Island, start: MotorStart, findings: Findings) -> dict[str, complex]:
    """Solve the network during the start.

    All EMFs share one node at 1 pu, each through an ideal ratio that gives its value.
    """
    nodes, source_bus = Nodes(model), island.supply.source_bus
    elements = [element for element in model.in_service() if element.buses[0] in island.v_pu]
    emf, count = nodes.count, nodes.count + 1
    links = series_links(elements, nodes)
    injected, drawn = [0j] * count, [0j] * count
    drawn[nodes.of_bus[start.motor.buses[0]]] = 1 / (start.z_pu or 1).conjugate()
    is_held = is_stiff = False
    unknown_machines = []
    for element in elements:
        if not (item := element.injection(model.base.mva.value, Findings())):
            continue
        bus, flow = element.buses[0], island.flows[element.name]
        node, s_pu = nodes.of_bus[bus], flow.s_pu[0] or 0
        if not item.can_balance:
            drawn[node] += item.at_1_pu
            injected[node] += 0 if item.at_1_pu else s_pu if element.supplies else -s_pu
        elif (z_pu := _behind(element, findings)) is not None:
            links.append(Link(element, emf, node, z_pu, 1 / (island.v_pu[bus] + z_pu * (flow.i_pu[0] or 0))))
            is_held = is_held or bus == source_bus
        elif bus != source_bus:
            raise _lacks_impedance(element)
        elif isinstance(element, GridElement):
            is_stiff = True
        else:
            unknown_machines.append(element)
    if is_held and not is_stiff and unknown_machines:
        raise _lacks_impedance(unknown_machines[0])
    if is_stiff or not is_held:
        links.append(Link(start.motor, emf, nodes.of_bus[source_bus], 0j, 1 / island.v_pu[source_bus]))
        text = f"The supply's impedance at bus '{source_bus}' is not given, so it holds its voltage during the start."
        findings.note("stiff-source", model.system.where("source_bus"), f"{text} The real dip is deeper.")

    circuit = Circuit(count, links + charging_links(elements, nodes), reach(count, links, emf))
    powers, loads = [0j] * circuit.size, [0j] * circuit.size
    for node, unknown in enumerate(circuit.unknown):
        if unknown != OUT:
            powers[unknown] += injected[node]
            loads[unknown] += drawn[node] * abs(circuit.ratio[node]) ** 2
    source = circuit.unknown[emf]
    first_guess = circuit.no_load_voltages(emf, 1)
    flow_problem = PowerFlow(circuit.admittances(), powers, loads, source, set(), {source})
    v_pu = circuit.voltages(flow_problem.loaded(*flow_problem.unloaded(first_guess)))
    return {bus: v_pu[nodes.of_bus[bus]] for bus in island.v_pu}
