"""A sequence network as a mesh of named impedances, with its couplers merged and its ratios referred away.

A ratio that closes a loop cannot be referred away, and becomes a π.
"""

import heapq
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from puxl.engine.circuit.network import EARTH, Circuit, Link, Nodes, reach
from puxl.engine.circuit.sequences import SequenceNetwork
from puxl.engine.graph import blocks, groups
from puxl.engine.per_unit.element import Element
from puxl.engine.per_unit.parts import Path
from puxl.engine.reduction import steps as op
from puxl.engine.reduction.compact import CompactMesh
from puxl.engine.reduction.elimination import Mesh
from puxl.engine.reduction.steps import ReductionStep, StepKind, Steps
from puxl.engine.tracing.figures import Figure


def shifted_nodes(count: int, network: SequenceNetwork) -> set[int]:
    """The nodes of islands that have a phase shifter in a loop.

    Outside a loop, its angle changes no Thevenin impedance.
    """
    series = [link for link in network.links if link.second != EARTH]
    shifters = [link.first for link in series if link.tap.imag]
    ends = [(link.first, link.second) for link in series]
    looped = {
        ends[i][0] for _, block in blocks(count, ends, shifters) if len(block) > 1 for i in block if series[i].tap.imag
    }
    return (
        {node for island in groups(range(count), ends) if looped.intersection(island) for node in island}
        if looped
        else set()
    )


def _is_always_one(element: Element, tap: Figure) -> bool:
    """Whether a ratio stays 1 whatever is typed, because this transformer's own rated voltages set the next zone's
    base.
    """
    carried = {
        zone.kv: zone.kv.args[0]
        for zone in element.zones
        if zone.parent and set(zone.kv.args[1:]) <= set(element.rating.kv)
    }
    if len(tap.args) != 4:
        return False
    kv, base, other_kv, other_base = tap.args
    return {kv, other_kv} <= set(element.rating.kv) and carried.get(base, base) is carried.get(other_base, other_base)


def _ratio(above: Figure | None, below: Figure | None) -> Figure | None:
    return op.over.of("t", "", above or Figure(1.0), below) if below else above


def _product(first: Figure | None, second: Figure | None) -> Figure | None:
    return op.times.of("t", "", first, second) if first and second else first or second


@dataclass(eq=False, repr=False)
class Reduction:
    """The reduction of one network. With `live`, it keeps ratios of 1 that an edit to the input could change."""

    nodes: Nodes
    steps: Steps
    earth: str
    live: bool
    compact: bool = False
    shorts: list[Link] = field(default_factory=list)
    """Links taken as having no impedance."""
    loop_ratios: list[Figure] = field(default_factory=list)
    """The ratio round each loop of such links, which is taken as 1."""

    def __post_init__(self) -> None:
        self.names = [self.earth, *self.nodes.buses, *[f"the star point of {name}" for name in self.nodes.of_star]]
        self.mesh = (CompactMesh if self.compact else Mesh)(self.names, self.steps)
        self.merged: dict[int, int] = {}
        """For each node, the node that it has been merged into."""
        self.scale: dict[int, Figure | None] = {}
        """By node, its voltage over that of the mesh, where ratios lie between the two."""

    def load(self, network: SequenceNetwork, members: Collection[int], root: int = EARTH) -> None:
        """Add the links among some nodes to the mesh, referred to the voltage of `root`.

        No node may depend on a placeholder.
        """
        inside = {EARTH, *members}
        links = [link for link in network.links if link.first in inside and link.second in inside]
        circuit = Circuit(self.nodes.count, links, reach(self.nodes.count, links, EARTH)[1:])
        self.shorts = circuit.ideal
        joined = groups(sorted(inside), [(link.first, link.second) for link in self.shorts])
        self.merged = {node: group[0] for group in joined for node in group}
        absorbed = self._refer([*self.shorts, *circuit.links], [root, *sorted(members)])
        for link in self.shorts:
            if id(link) not in absorbed and self.merged[link.first] != EARTH:
                near, far, tap = self.scale[link.first], self.scale[link.second], self._tap(link)
                self.loop_ratios += filter(None, [tap if near is far else _ratio(_product(tap, far), near)])
        sources_first = sorted(circuit.links, key=lambda link: link.second != EARTH)
        for link, z in [(link, self._given(link, link.path)) for link in sources_first if link.path]:
            self._add(link, z, id(link) in absorbed)

    def _tap(self, link: Link) -> Figure | None:
        tap = link.path.tap if link.path else None
        is_one = tap and (_is_always_one(link.element, tap) if self.live else abs(tap.value - 1) < 1e-12)
        return None if is_one else tap

    def _refer(self, links: list[Link], roots: list[int]) -> set[int]:
        """Take the ratios of a spanning tree into the nodes' scales, and give the ids of that tree's links."""
        around: dict[int, list[tuple[int, int]]] = {}
        for index, link in enumerate(links):
            if EARTH not in (self.merged[link.first], self.merged[link.second]):
                # Shorts first, then what has no ratio, so that only transformers are left to close loops.
                rank = 0 if index < len(self.shorts) else 2 if self._tap(link) else 1
                for node in (link.first, link.second):
                    around.setdefault(node, []).append((rank, index))
        absorbed, self.scale = set(), {EARTH: None}
        for root in roots:
            waiting = [] if root in self.scale else sorted(around.get(root, ()))
            self.scale.setdefault(root, None)
            while waiting:
                link = links[heapq.heappop(waiting)[1]]
                near, far = (link.first, link.second) if link.first in self.scale else (link.second, link.first)
                if far not in self.scale:
                    self.scale[far] = (_ratio if near == link.first else _product)(self.scale[near], self._tap(link))
                    absorbed.add(id(link))
                    for item in around[far]:
                        heapq.heappush(waiting, item)
        return absorbed

    def _given(self, link: Link, path: Path) -> ReductionStep:
        element = link.element
        name = f"{element.name} leg {link.side + 1}" if len(element.buses) == 3 else element.name
        ends = (link.second, link.first) if link.second == EARTH else (link.first, link.second)
        return self.steps.given(name, f"{name}, {self.names[ends[0]]} to {self.names[ends[1]]}", path.r, path.x)

    def _add(self, link: Link, z: ReductionStep, is_absorbed: bool) -> None:
        first, second = self.merged[link.first], self.merged[link.second]
        near, far, tap = self.scale[link.first], self.scale[link.second], self._tap(link)
        if is_absorbed or first == EARTH:
            tap = None
        elif near is not far:
            tap = _ratio(_product(tap, far), near)
        if first == second and not tap:
            return  # it is shorted out
        name, make = z.name, self.steps.make
        if far:
            z = make(op.OVER_SQUARE, f"{name}, referred through an off-nominal ratio", z, numbers=(far,), name=name)
        if second == EARTH and near and not self._tap(link):
            z = make(op.OVER_SQUARE, f"{name}, referred through an off-nominal ratio", z, numbers=(near,), name=name)
        elif tap and second == EARTH:
            z = make(op.TIMES_SQUARE, f"{name}, seen through its ratio", z, numbers=(tap,), name=name)
        elif tap:
            for leg, node in ((op.NEAR_LEG, first), (op.FAR_LEG, second)):
                words = f"{name} as a π for its ratio: the leg at {self.names[node]}"
                self.mesh.add_leg(node, make(leg, words, z, numbers=(tap,), kind=StepKind.ADMITTANCE))
            z = make(op.TIMES_RATIO, f"{name} as a π for its ratio: the series arm", z, numbers=(tap,), name=name)
        if first != second:
            self.mesh.join(first, second, z)

    def _at(self, node: int, z: ReductionStep) -> ReductionStep:
        if scale := self.scale[node]:
            return self.steps.make(
                op.TIMES_SQUARE,
                f"Thevenin impedance at {self.names[node]}, through an off-nominal ratio",
                z,
                numbers=(scale,),
            )
        return z

    def at_every_bus(self) -> dict[str, ReductionStep]:
        """The Thevenin impedance at every bus, except those that an infinite bus holds."""
        self.mesh.eliminate_all()
        found = self.mesh.thevenin()
        standing = {bus: self.merged[node] for bus, node in self.nodes.of_bus.items() if node in self.merged}
        return {bus: self._at(self.nodes.of_bus[bus], found[node]) for bus, node in standing.items() if node != EARTH}

    def at_one_bus(self, bus: str) -> ReductionStep:
        node = self.nodes.of_bus[bus]
        self.mesh.eliminate(keep=self.merged[node])
        return self._at(node, self.mesh.remainder(self.merged[node]))

    def _standing(self, bus: str) -> tuple[int, Figure | None]:
        node = self.nodes.of_bus[bus]
        return self.merged.get(node, EARTH), self.scale.get(node)

    def inverter_volts(self, elements: Iterable[Element]) -> dict[str, Figure]:
        """Σ|Zkj|·Ij at each bus k, after `at_every_bus`."""
        totals: dict[int, ReductionStep] = {}
        columns: dict[int, dict[int, ReductionStep]] = {}
        for element in elements:
            source = element.current_source()
            at, scale = self._standing(element.buses[0])
            if not (source and (i_pu := _product(source.i_pu, scale)) and at != EARTH):
                continue
            if at not in columns:
                columns[at] = self.mesh.transfers(at)
            for node, z in columns[at].items():
                words = f"What inverters add to the EMF at {self.names[node]}, with {element.name}"
                operation, operands = (
                    (op.PLUS_SIZE_TIMES, (totals[node], z)) if node in totals else (op.SIZE_TIMES, (z,))
                )
                totals[node] = self.steps.make(operation, words, *operands, numbers=(i_pu,), kind=StepKind.VOLTAGE)
        found = {}
        for bus in self.nodes.buses:
            at, scale = self._standing(bus)
            if at in totals:
                found[bus] = op.times.of("V", "pu", totals[at].real, scale) if scale else totals[at].real
        return found
