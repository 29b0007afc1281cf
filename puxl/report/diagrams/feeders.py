"""A sketch as a tree of feeders from its sources, which shows where it can be cut."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field

from puxl.report.diagrams.grid import node_reach, node_sides, wire_reach, wire_width
from puxl.report.diagrams.sketch import Node, Sketch, SketchDevice, Wire

MOST_IN_PARALLEL = 4


@dataclass(eq=False, repr=False)
class Feeder:
    """A part that is never cut, and all that it feeds.

    The part is a device, a set of parallel branches, or a three-winding transformer.
    """

    buses: list[Node]
    wires: list[Wire] = field(default_factory=list)
    devices: list[SketchDevice] = field(default_factory=list)
    star: Node | None = None
    onward: dict[Node, list["Feeder"]] = field(default_factory=dict)
    """The buses that it feeds, each with its own feeders. A branch that closes a loop has none."""
    size: int = 0
    """How many buses it leads to in all."""
    head_width: float = 0
    width: float = 0
    height: float = 0
    """Estimated sizes. A feeder's head is its own wires and the buses at their far end."""

    @property
    def names(self) -> list[str]:
        if self.star and self.star.above:
            return [" ".join(self.star.above)]
        return [" ".join(wire.above) for wire in self.wires[: 1 if self.star else None] or [self.devices[0].wire]]

    @property
    def is_off(self) -> bool:
        return all(wire.off for wire in self.wires or [self.devices[0].wire])

    def beyond(self) -> Iterator["Feeder"]:
        return (feeder for feeders in self.onward.values() for feeder in feeders)


def _links(sketch: Sketch) -> list[Feeder]:
    links: list[Feeder] = []
    stars = {node: Feeder([], star=node) for node in sketch.nodes if not node.bus}
    for device in sorted(sketch.devices, key=lambda device: not device.supplies):
        assert device.wire.first
        if device.wire.first in stars:
            stars[device.wire.first].devices.append(device)
        else:
            links.append(Feeder([device.wire.first], devices=[device]))
    between: dict[frozenset[Node], Feeder] = {}
    for wire in sketch.wires:
        assert wire.first and wire.second
        ends = frozenset((wire.first, wire.second))
        if link := stars.get(wire.first) or stars.get(wire.second):
            link.buses += [end for end in ends if end.bus and end not in link.buses]
        elif not (link := between.get(ends)) or len(link.wires) == MOST_IN_PARALLEL:
            link = between[ends] = Feeder([wire.first, wire.second])
            links.append(link)
        link.wires.append(wire)
    return [*links, *stars.values()]


def feeder_trees(sketch: Sketch) -> dict[Node, list[Feeder]]:
    """The first bus of each separate part, with its feeders. An open branch leads to a bus only if no other does."""
    at: dict[Node, list[Feeder]] = {node: [] for node in sketch.nodes if node.bus}
    for link in _links(sketch):
        for bus in link.buses:
            at[bus].append(link)
    own: dict[Node, list[Feeder]] = {}
    taken: dict[Feeder, Node] = {}
    trees = {}
    for root in (bus for bus in at if bus not in own):
        trees[root] = own[root] = []
        live, open_ones = deque[tuple[Node, Feeder]](), deque[tuple[Node, Feeder]]()
        arrived = [root]
        while True:
            for bus in arrived:
                for link in at[bus]:
                    (open_ones if link.is_off else live).append((bus, link))
            if not (live or open_ones):
                break
            bus, link = (live or open_ones).popleft()
            arrived = [] if link in taken else [end for end in link.buses if end not in own]
            link.onward |= {end: own.setdefault(end, []) for end in arrived}
            if link not in taken:
                taken[link] = bus
                own[bus].append(link)
    for link, bus in reversed(taken.items()):
        _estimate(link, bus)
    return trees


def _estimate(feeder: Feeder, start: Node) -> None:
    """Estimate a feeder's size. The feeders beyond it must have been estimated already."""
    wires, far = [*feeder.wires, *[device.wire for device in feeder.devices]], set(feeder.buses) - {start}
    across = max(map(wire_width, wires)) * (1.5 if feeder.star else 1) + 70 * bool(feeder.star)
    feeder.head_width = across + max([sum(node_sides(bus)) for bus in far], default=0)
    heights = {bus: sum(node_reach(bus)) for bus in far}
    own_height = sum(sum(wire_reach(wire)) for wire in wires[bool(feeder.star) :])
    for bus, feeders in feeder.onward.items():
        heights[bus] = max(heights[bus], sum(each.height for each in feeders))
    feeder.size = len(feeder.onward) + sum(each.size for each in feeder.beyond())
    feeder.width = feeder.head_width + max([each.width for each in feeder.beyond()], default=0)
    feeder.height = max(own_height, sum(heights.values()))
