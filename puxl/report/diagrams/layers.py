"""Putting the nodes in columns from the sources to the loads, and each column in the order that crosses least."""

from bisect import bisect_right, insort
from dataclasses import dataclass

from puxl.report.diagrams.signs import Sign
from puxl.report.diagrams.sketch import Node, Sketch, Wire

SWEEPS = 6


@dataclass(eq=False, repr=False)
class Layers:
    columns: list[list[Node]]
    """The nodes of each column, from the top down. A wire that passes a column has a `through` node in it."""
    gaps: list[list[Wire]]
    """Gap i is left of column i. Every wire runs from left to right, and one of its ends may be None."""


def arrange(sketch: Sketch) -> Layers:
    wires = _left_to_right(sketch)
    fed = {wire.second for wire in wires}
    feeding = {wire.first for wire in wires}
    left, right = Node("reference"), Node("reference")
    for wire, supplies, returns in sketch.devices:
        # In a circuit, only a source at the head of a path can reach the left rail without crossing it.
        if supplies and (wire.first not in fed or (not returns and wire.first in feeding)):
            wires.append(wire.reversed())
            wires[-1].first = left if returns else None
        else:
            wires.append(Wire(wire.first, right if returns else None, wire.symbols, wire.above, wire.off))
    rails = [rail for rail in (left, right) if any(rail in (wire.first, wire.second) for wire in wires)]
    column = _columns([*sketch.nodes, *rails], wires)
    if left in rails and list(column.values()).count(0) > 1:
        column = {node: number + (node is not left) for node, number in column.items()}
    if right in rails:
        column[right] = 1 + max(number for node, number in column.items() if node is not right)
    layers = _with_through_nodes(column, wires, right)
    _uncross(layers)
    return layers


def _left_to_right(sketch: Sketch) -> list[Wire]:
    """Direct each wire away from the main source, except that a spur with only sources on it points towards it."""
    around: dict[Node, list[Node]] = {node: [] for node in sketch.nodes}
    for wire in sketch.wires:
        assert wire.first and wire.second
        around[wire.first].append(wire.second)
        around[wire.second].append(wire.first)
    order: dict[Node, int] = {}
    islands: dict[Node, list[Node]] = {}
    for root in sketch.nodes:
        if root in order:
            continue
        order[root] = len(order)
        queue = islands[root] = [root]
        for node in queue:
            for other in around[node]:
                if other not in order:
                    order[other] = len(order)
                    queue.append(other)
    # A three-winding unit comes straight after the first of its buses, so that it has one wire in and two out.
    for node in sketch.nodes:
        if node.shape == "windings":
            order[node] = min(order[other] for other in around[node])
    rank = {node: (place, node.shape == "windings") for node, place in order.items()}

    sources = {device.wire.first for device in sketch.devices if device.supplies}
    sinks = {
        device.wire.first
        for device in sketch.devices
        if not device.supplies and device.wire.symbols[-1].sign is not Sign.EARTH
    }
    inward: dict[Node, Node] = {}
    for node in sorted(rank, key=rank.__getitem__, reverse=True):
        rest = {other for other in around[node] if inward.get(other) is not node}
        fed = node in sources or len(rest) < len(set(around[node]))
        if node not in islands and len(rest) == 1 and fed and node not in sinks:
            inward[node] = rest.pop()
    for root, members in islands.items():
        # Otherwise generating stations and ties with no load would all point at the main source, and put it on the
        # right.
        if root not in sinks and all(other in inward for other in around[root]):
            inward = {node: onto for node, onto in inward.items() if node not in members}
    wires = []
    for wire in sketch.wires:
        assert wire.first and wire.second
        forward = rank[wire.first] < rank[wire.second]
        if inward.get(wire.first) is wire.second or inward.get(wire.second) is wire.first:
            forward = inward.get(wire.first) is wire.second
        wires.append(wire if forward else wire.reversed())
    return wires


def _columns(nodes: list[Node], wires: list[Wire]) -> dict[Node, int]:
    """Put each node as far left as its feeders allow, then move spurs of sources next to what they feed."""
    before: dict[Node, list[Node]] = {node: [] for node in nodes}
    after: dict[Node, list[Node]] = {node: [] for node in nodes}
    for wire in wires:
        if wire.first and wire.second:
            before[wire.second].append(wire.first)
            after[wire.first].append(wire.second)
    waiting = {node: len(before[node]) for node in nodes}
    ready = [node for node in nodes if not waiting[node]]
    column: dict[Node, int] = {}
    for node in ready:
        column[node] = 1 + max([column[other] for other in before[node]], default=-1)
        for other in after[node]:
            waiting[other] -= 1
            if not waiting[other]:
                ready.append(other)
    heads: set[Node] = set()
    for node in ready:
        if node.shape == "reference" or (heads.issuperset(before[node]) and len(set(after[node])) == 1):
            heads.add(node)
    for node in reversed(ready):
        onward = [column[other] for other in after[node] if other.shape != "reference"]
        if node in heads and onward and node.shape != "reference":
            column[node] = min(onward) - 1
    return column


def _with_through_nodes(column: dict[Node, int], wires: list[Wire], right: Node) -> Layers:
    layers = Layers([[] for _ in range(max(column.values()) + 1)], [[] for _ in range(max(column.values()) + 2)])
    for node, number in column.items():
        layers.columns[number].append(node)
    for wire in wires:
        if not (wire.first and wire.second):
            layers.gaps[column[wire.first] + 1 if wire.first else column[wire.second or right]].append(wire)
            continue
        start, end = column[wire.first], column[wire.second]
        # The symbols stand next to the bus or transformer that they belong to, and else in the first gap.
        drawn_in = end if wire.first.shape == "reference" or wire.second.shape == "windings" else start + 1
        node = wire.first
        for gap in range(start + 1, end + 1):
            following = wire.second if gap == end else Node("through", zone=wire.second.zone)
            if gap < end:
                layers.columns[gap].append(following)
            drawn = gap == drawn_in
            layers.gaps[gap].append(Wire(node, following, wire.symbols * drawn, wire.above * drawn, wire.off))
            node = following
    return layers


def _uncross(layers: Layers) -> None:
    """Barycentre sweeps from two depth-first orders, keeping the best."""
    links = [[(w.first, w.second) for w in gap if w.first and w.second] for gap in layers.gaps]
    left: dict[Node, list[Node]] = {node: [] for column in layers.columns for node in column}
    right: dict[Node, list[Node]] = {node: [] for node in left}
    for first, second in (link for gap in links for link in gap):
        right[first].append(second)
        left[second].append(first)
    best, least = layers.columns, -1
    for backwards in (False, True):
        seen = _depth_first(layers, left, right, backwards)
        columns = [sorted(column, key=seen.__getitem__) for column in layers.columns]
        place = {node: index for column in columns for index, node in enumerate(column)}
        for sweep in range(2 * SWEEPS + 1):
            crossings = sum(_crossings([(place[a], place[b]) for a, b in gap]) for gap in links)
            if least < 0 or crossings < least:
                best, least = [list(column) for column in columns], crossings
            if not least:
                layers.columns = best
                return
            near = right if sweep % 2 else left
            for column in reversed(columns) if sweep % 2 else columns:
                movable = [node for node in column if near[node]]
                # Reversing now and then breaks ties the other way.
                ordered = iter(
                    sorted(
                        movable[:: -1 if sweep % 3 == 2 else 1],
                        key=lambda n: sum(place[o] for o in near[n]) / len(near[n]),
                    )
                )
                column[:] = [next(ordered) if near[node] else node for node in column]
                place.update({node: index for index, node in enumerate(column)})
    layers.columns = best


def _depth_first(
    layers: Layers, left: dict[Node, list[Node]], right: dict[Node, list[Node]], backwards: bool
) -> dict[Node, int]:
    """A tree drawn in this order has no crossings. Long paths come first, so that the main one runs along the top."""
    length: dict[Node, int] = {}
    for column in reversed(layers.columns):
        for node in column:
            length[node] = (node.shape != "through") + max([length[other] for other in right[node]], default=0)
    seen: dict[Node, int] = {}
    stack = [node for column in reversed(layers.columns) for node in reversed(column)]
    while stack:
        node = stack.pop()
        if node not in seen:
            seen[node] = len(seen)
            if node.shape != "reference" or not left[node]:
                onward = sorted(right[node], key=lambda other: -length[other])
                stack += [*reversed(left[node]), *(onward if backwards else reversed(onward))]
    return seen


def _crossings(links: list[tuple[int, int]]) -> int:
    ends: list[int] = []
    total = 0
    for _, end in sorted(links):
        total += len(ends) - bisect_right(ends, end)
        insort(ends, end)
    return total
