"""Every network that the live fault figures rest on, reduced for all its buses and checked against its solver."""

import cmath
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from enum import StrEnum

from puxl.engine.circuit.network import EARTH, Link, Nodes, reach
from puxl.engine.circuit.sequences import SequenceNetwork
from puxl.engine.circuit.thevenin import Solution
from puxl.engine.per_unit.element import Element
from puxl.engine.per_unit.model import PerUnitModel
from puxl.engine.reduction.network import Reduction, shifted_nodes
from puxl.engine.reduction.steps import Alone, ReductionStep, Steps, TooLong
from puxl.engine.studies.fault_networks import known
from puxl.engine.tracing.figures import Figure

MOST_BUSES, MOST_STEPS = 300, 60_000
AGREED_WITHIN = 1e-9


class Why(StrEnum):
    """Why some buses of a network are not reduced."""

    PHASE_SHIFTER = "a phase shifter in a loop has no equivalent in series and parallel impedances"
    TOO_LONG = "the reduction would take too many steps"
    DISAGREED = "the reduction does not agree with puxl's solver"


@dataclass(eq=False, repr=False)
class Reduced:
    title: str
    steps: list[ReductionStep] = field(default_factory=list)
    z_pu: dict[str, ReductionStep] = field(default_factory=dict)
    inverter_pu: dict[str, Figure] = field(default_factory=dict)
    shorts: list[Link] = field(default_factory=list)
    loop_ratios: list[Figure] = field(default_factory=list)
    left: dict[Why, list[str]] = field(default_factory=dict)
    twin: "Reduced | None" = None
    """An earlier network that is identical to this one, whose reduction is reused."""


def _same_figure(first: Figure | None, second: Figure | None) -> bool:
    if first is second or not (first and second):
        return first is second
    if first.equation is not second.equation or len(first.args) != len(second.args):
        return False
    if not first.equation:
        cells = [(id(getattr(f, "record", None)), getattr(f, "field", ""), f.value) for f in (first, second)]
        return cells[0] == cells[1]
    return all(map(_same_figure, first.args, second.args))


def is_same(first: SequenceNetwork, second: SequenceNetwork) -> bool:
    """Whether two networks are identical for any input values, and not only for the present ones."""
    return first.solves_as(second) and all(
        _same_figure(*figures)
        for a, b in zip(first.links, second.links, strict=True)
        if a.path and b.path
        for figures in ((a.path.r, b.path.r), (a.path.x, b.path.x), (a.path.tap, b.path.tap))
    )


class Reducer:
    """Reduces networks in turn, within one limit on the number of steps."""

    def __init__(self, model: PerUnitModel, compact: bool = False) -> None:
        self.nodes, self.steps, self.compact = Nodes(model), Steps(MOST_STEPS), compact
        self.done: list[tuple[SequenceNetwork, Reduced]] = []

    def reduce(
        self, title: str, network: SequenceNetwork, solution: Solution, earth: str, inverters: Sequence[Element] = ()
    ) -> Reduced:
        """Reduce a network for all its buses."""
        buses = self.nodes.buses
        if twin := self._twin(title, network, solution, buses):
            return twin
        reduction = Reduction(self.nodes, self.steps, earth, live=True, compact=self.compact)
        return self._reduce(Reduced(title), reduction, network, solution, buses, inverters)

    def reduce_at(
        self,
        buses: Collection[str],
        title: str,
        network: SequenceNetwork,
        solution: Solution,
        earth: str,
        alone: Alone | None,
    ) -> Reduced:
        """Reduce a network compactly, and keep only the steps that some buses need."""
        if twin := self._twin(title, network, solution, buses):
            return twin
        start, self.steps.alone = len(self.steps.all), alone
        reduction = Reduction(self.nodes, self.steps, earth, live=True, compact=True)
        reduced = self._reduce(Reduced(title), reduction, network, solution, buses, ())
        self.steps.all[start:] = reduced.steps = _needed_for(reduced.z_pu.values(), reduced.steps)
        self.steps.alone = None
        return reduced

    def _solved(self, solution: Solution, buses: Collection[str]) -> dict[str, complex]:
        """The solver's impedance at those of the buses that have one above zero."""
        nodes = self.nodes.of_bus.items()
        return {bus: z_pu for bus, node in nodes if bus in buses and (z_pu := known(solution.z_pu[node]))}

    def _twin(self, title: str, network: SequenceNetwork, solution: Solution, buses: Collection[str]) -> Reduced | None:
        """An identical network's reduction, if one has been tried for all these buses."""
        for other, twin in self.done:
            tried = set(twin.z_pu).union(*twin.left.values())
            if is_same(network, other) and tried.issuperset(self._solved(solution, buses)):
                return Reduced(title, z_pu=twin.z_pu, inverter_pu=twin.inverter_pu, twin=twin)
        return None

    def _reduce(
        self,
        reduced: Reduced,
        reduction: Reduction,
        network: SequenceNetwork,
        solution: Solution,
        buses: Collection[str],
        inverters: Sequence[Element],
    ) -> Reduced:
        nodes, steps, start = self.nodes, self.steps, len(self.steps.all)
        self.done.append((network, reduced))
        members = {node for node, each in enumerate(solution.z_pu) if known(each) is not None}
        shifted, solved = shifted_nodes(nodes.count, network), self._solved(solution, buses)
        if left := [bus for bus in solved if nodes.of_bus[bus] in shifted]:
            reduced.left[Why.PHASE_SHIFTER] = left
        wanted = [bus for bus in solved if nodes.of_bus[bus] not in shifted]
        try:
            reduction.load(network, members - shifted)
            found = reduction.at_every_bus()
            if not all(bus in found and agree(found[bus].value, solved[bus]) for bus in wanted):
                raise ArithmeticError
            reduced.inverter_pu = reduction.inverter_volts(inverters)
        except (ArithmeticError, KeyError) as problem:
            reduced.left[Why.TOO_LONG if isinstance(problem, TooLong) else Why.DISAGREED] = wanted
            del steps.all[start:]
            return reduced
        reduced.steps, reduced.z_pu = steps.all[start:], {bus: found[bus] for bus in wanted}
        reduced.shorts, reduced.loop_ratios = reduction.shorts, reduction.loop_ratios
        return reduced


def _needed_for(results: Iterable[ReductionStep], steps: list[ReductionStep]) -> list[ReductionStep]:
    needed = set(results)
    for step in reversed(steps):
        if step in needed:
            needed.update(step.operands)
    return [step for step in steps if step in needed]


def agree(first: complex, second: complex) -> bool:
    return cmath.isclose(first, second, rel_tol=AGREED_WITHIN)


def for_one_bus(
    model: PerUnitModel, network: SequenceNetwork, solution: Solution, bus: str, earth: str
) -> list[ReductionStep] | Why:
    """The steps down to the one impedance that a fault at a bus sees, as a person would take them."""
    nodes = Nodes(model)
    node = nodes.of_bus[bus]
    if len(nodes.buses) > MOST_BUSES:
        return Why.TOO_LONG
    shifted = shifted_nodes(nodes.count, network)
    if node in shifted:
        return Why.PHASE_SHIFTER
    reduction = Reduction(nodes, Steps(MOST_STEPS), earth, live=False)
    try:
        reduction.load(network, _carrying(network, solution, node), root=node)
        last = reduction.at_one_bus(bus)
    except (ArithmeticError, KeyError) as problem:
        return Why.TOO_LONG if isinstance(problem, TooLong) else Why.DISAGREED
    if not agree(last.value, known(solution.z_pu[node]) or 0):
        return Why.DISAGREED
    return reduction.steps.all[: reduction.steps.all.index(last) + 1]


def _carrying(network: SequenceNetwork, solution: Solution, node: int) -> set[int]:
    """The nodes of a fault's island, without the dead ends, which carry no current."""
    solved = {n for n, z_pu in enumerate(solution.z_pu) if known(z_pu) is not None}
    links = [link for link in network.links if link.first in solved and (link.second == EARTH or link.second in solved)]
    island = set(reach(len(solution.z_pu), [link for link in links if link.second != EARTH], node))
    # Current circulates round a loop of unequal ratios even on a dead end, so each ratio counts as a separate path.
    ways: dict[int, set[tuple[int, complex]]] = {n: set() for n in (*island, EARTH)}
    for link in links:
        if link.first in island:
            ways[link.first].add((link.second, link.tap))
            ways[link.second].add((link.first, link.tap))
    leaves = list(island)
    for leaf in leaves:
        if leaf != node and leaf in island and len(ways[leaf]) == 1:
            island.remove(leaf)
            ((other, tap),) = ways[leaf]
            ways[other].discard((leaf, tap))
            leaves.append(other)
    return island
