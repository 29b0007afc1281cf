"""Giving every wire a row of its own, so that nothing can overlap.

A bus is a vertical bar, as long as it needs to be, so wires run straight. Only a wire that has to cross others
changes rows, on a vertical track beside the symbols.
"""

from dataclasses import dataclass
from itertools import pairwise

from puxl.engine.graph import groups
from puxl.report.diagrams.layers import Layers
from puxl.report.diagrams.simplex import Spacing, cheapest_rows
from puxl.report.diagrams.sketch import Node, Wire

LEFT, RIGHT = 0, 1
End = tuple[Wire, int]


@dataclass(eq=False, repr=False)
class Rows:
    of_end: dict[End, int]
    """The row in which a wire leaves its left node, and that in which it meets its right one."""
    left_of: dict[Node, list[Wire]]
    right_of: dict[Node, list[Wire]]
    of_lone: dict[Node, int]
    """The row of each node that has no wire."""

    def ports(self, node: Node) -> list[int]:
        return [self.of_end[w, RIGHT] for w in self.left_of[node]] + [self.of_end[w, LEFT] for w in self.right_of[node]]


def assign_rows(layers: Layers) -> Rows:
    place = {node: index for column in layers.columns for index, node in enumerate(column)}
    rows = Rows({}, {node: [] for node in place}, {node: [] for node in place}, {})
    level: list[tuple[End, End]] = []
    lanes = [_lanes(gap, place, rows, level) for gap in layers.gaps]
    for node in place:
        arriving, leaving = rows.left_of[node], rows.right_of[node]
        if arriving and leaving:
            level.append(((_main(arriving, node), RIGHT), (_main(leaving, node), LEFT)))
    ends = [(wire, side) for gap in layers.gaps for wire in gap for side in (LEFT, RIGHT)]
    variable = {end: number for number, group in enumerate(groups(ends, level), 2) for end in group}
    top_edge, bottom_edge, size = 0, 1, 1 + max(variable.values(), default=1)

    spacings = [Spacing(top_edge, bottom_edge, 0, 1)]
    for lane in lanes:
        spacings += [Spacing(variable[above], variable[below], 1, 0) for above, below in pairwise(lane)]
        first_seen: dict[Wire, End] = {}
        for end in lane:
            if first_seen.setdefault(end[0], end) is not end:
                spacings.append(Spacing(variable[first_seen[end[0]]], variable[end], 1, 2))
    for column in layers.columns:
        above, least = top_edge, 0
        for node in column:
            ports = [variable[w, RIGHT] for w in rows.left_of[node]] + [variable[w, LEFT] for w in rows.right_of[node]]
            top, bottom, size = size, size + 1, size + 2
            if node.shape == "through":
                top, bottom, size = ports[0], ports[0], size - 2
            else:
                spacings += [Spacing(*pair, 0, 0) for port in ports for pair in ((top, port), (port, bottom))]
                spacings.append(Spacing(top, bottom, 0, 1 if node.shape == "reference" else 4))
            if not ports:
                rows.of_lone[node] = top
            spacings.append(Spacing(above, top, least, 0))
            above, least = bottom, 1
        spacings.append(Spacing(above, bottom_edge, 0, 0))
    solved = cheapest_rows(size, spacings)
    rows.of_end = {end: solved[number] for end, number in variable.items()}
    rows.of_lone = {node: solved[number] for node, number in rows.of_lone.items()}
    return rows


def _main(wires: list[Wire], node: Node) -> Wire:
    """The wire that carries straight on through a node: the middle one of those that go on to another."""
    through = [
        wire
        for wire in wires
        if wire.first and wire.second and "reference" not in (wire.first.shape, wire.second.shape)
    ]
    candidates = wires if node.shape == "windings" else through or wires
    return candidates[(len(candidates) - 1) // 2]


def _lanes(gap: list[Wire], place: dict[Node, int], rows: Rows, level: list[tuple[End, End]]) -> list[End]:
    """The ends of a gap's wires, from the top down. A straight wire is listed once, since its two ends are level."""

    def position(node: Node | None) -> int:
        return place[node] if node else len(place)

    leaving = sorted([w for w in gap if w.first], key=lambda w: (position(w.first), position(w.second)))
    arriving = sorted([w for w in gap if w.second], key=lambda w: (position(w.second), position(w.first)))
    for wire in leaving:
        assert wire.first
        rows.right_of[wire.first].append(wire)
    for wire in arriving:
        assert wire.second
        rows.left_of[wire.second].append(wire)
    straight = _longest_common(leaving, arriving)
    level += [((wire, LEFT), (wire, RIGHT)) for wire in gap if wire in straight or not (wire.first and wire.second)]
    lanes: list[End] = []
    from_right = iter(arriving)
    for wire in leaving:
        if wire in straight:
            for other in from_right:
                if other is wire:
                    break
                lanes.append((other, RIGHT))
        lanes.append((wire, LEFT))
    return lanes + [(other, RIGHT) for other in from_right]


def _longest_common(leaving: list[Wire], arriving: list[Wire]) -> set[Wire]:
    """The largest set of wires that keep their order across the gap, preferring those with symbols."""
    place = {wire: index for index, wire in enumerate(arriving)}
    runs: list[tuple[int, tuple[Wire, ...]]] = []
    for wire in leaving:
        if wire in place:
            earlier = [run for run in runs if place[run[1][-1]] < place[wire]]
            score, wires = max(earlier, key=lambda run: run[0], default=(0, ()))
            runs.append((score + 2 + bool(wire.symbols), (*wires, wire)))
    return set(max(runs, key=lambda run: run[0], default=(0, ()))[1])
