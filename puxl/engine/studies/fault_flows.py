"""The voltages and currents all over the network during one three-phase fault."""

from dataclasses import dataclass

from puxl.engine.circuit.linear import factorize
from puxl.engine.circuit.matrix import Singular
from puxl.engine.circuit.network import EARTH, OUT, Circuit, Nodes, reach, terminal_currents
from puxl.engine.circuit.thevenin import Solution
from puxl.engine.per_unit.element import Element
from puxl.engine.per_unit.model import PerUnitModel
from puxl.engine.studies.fault_networks import known


@dataclass(eq=False, repr=False)
class FaultFlows:
    """A three-phase fault in its subtransient period, without inverters."""

    bus: str
    z_pu: complex
    """The Thevenin impedance plus the fault's own impedance."""
    v_pu: dict[str, complex]
    i_pu: dict[Element, list[complex | None]]
    """The current into each element at each of its buses."""


def fault_flows(
    model: PerUnitModel, nodes: Nodes, solution: Solution, bus: str, prefault_pu: float, fault_ohm: complex
) -> FaultFlows | None:
    """The change that the fault makes to the unloaded network."""
    links, node = solution.network.links, nodes.of_bus[bus]
    series = [link for link in links if link.second != EARTH]
    members = reach(nodes.count, series, node)
    before_pu = prefault_pu * model.nominal_pu(bus)
    z_pu = (known(solution.z_pu[node]) or 0) + fault_ohm / model.zone_of[bus].ohm.value
    injected = [0j] * nodes.count
    injected[node] = -before_pu / z_pu
    circuit, unloaded = Circuit(nodes.count, links, members), Circuit(nodes.count, series, members)
    right = [0j] * circuit.size
    if circuit.unknown[node] != OUT:
        right[circuit.unknown[node]] = injected[node] * circuit.ratio[node].conjugate()
    try:
        change = circuit.voltages(factorize(circuit.admittances()).solve(right))
        before = unloaded.voltages(unloaded.no_load_voltages(node, before_pu))
    except Singular:
        return None
    if not all(before[number] for number in members):
        return None
    inside = set(members)
    # Nominal voltages need not match the transformers' ratios, so each bus's voltage is scaled by its own nominal.
    v_pu = {
        name: (1 + change[number] / before[number]) * prefault_pu * model.nominal_pu(name)
        for name, number in nodes.of_bus.items()
        if number in inside
    }
    return FaultFlows(bus, z_pu, v_pu, terminal_currents(circuit.currents(change, injected)))
