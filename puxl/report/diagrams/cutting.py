"""Cutting a sketch at its buses into pieces that each fit a page.

Every component is in one piece. A bus appears in each piece that has something connected to it, and its "home" is the
piece that feeds it.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from puxl.report.diagrams.feeders import Feeder, feeder_trees
from puxl.report.diagrams.grid import DrawingGrid
from puxl.report.diagrams.signs import Sign
from puxl.report.diagrams.sketch import Node, Sketch, SketchDevice, Symbol, Wire
from puxl.report.diagrams.text import LONGEST_LINE, wrapped

FEW = 4
"""Up to this many devices on a bus are kept in the same piece as the bus."""
SPUR_BUSES, BOARD_FEEDERS = 2, 3
MOST_ON_A_PAGE = 100
"""A piece with more components than this is assumed not to fit, without laying it out."""
MOST_MISFITS = 6
"""A piece counts as full after this many additions have failed to fit, since each attempt needs a layout."""
_ANY_PLACE = "sheets 88, 88"
"""A stand-in that reserves room for a reference to another sheet, until the sheets are numbered."""

Reference = Callable[[Node, list[Feeder]], str | None]
"""Gives the text that names the sheets with some feeders of a bus, or its home sheet if no feeders are given.

None means the current sheet.
"""


class Size(NamedTuple):
    width: float
    height: float

    def holds(self, thing: Feeder | DrawingGrid) -> bool:
        return thing.width <= self.width and thing.height <= self.height


@dataclass(eq=False, repr=False)
class Piece:
    root: Node
    is_first: bool
    """Whether this piece is the home of its root bus."""
    feeders: list[Feeder] = field(default_factory=list)
    """The feeders whose own wires are in this piece. What lies beyond them may be in another."""
    width: float = 0
    height: float = 0
    misfits: int = 0

    @property
    def homes(self) -> list[Node]:
        return [self.root] * self.is_first + [bus for feeder in self.feeders for bus in feeder.onward]


class Cutter:
    def __init__(self, sketch: Sketch, room: Size) -> None:
        self.room, self.trees = room, feeder_trees(sketch)
        self.at: dict[Node, list[Feeder]] = {node: [] for node in sketch.nodes}
        self.too_large: set[Feeder] = set()
        """The feeders that do not fit on any one page."""
        for feeder in _whole([top for feeders in self.trees.values() for top in feeders]):
            for bus in feeder.buses:
                self.at[bus].append(feeder)
            if feeder.onward and not room.holds(feeder):
                self.too_large.add(feeder)
        # The two incomers of a board belong on one sheet, even if all that is beyond one of them would fit another.
        for feeders in self.at.values():
            if sum(feeder.height > 0.8 * room.height for feeder in feeders if feeder.onward) > 1:
                self.too_large.update(each for each in feeders if each.onward and each.height > 0.8 * room.height)

    def pieces(self) -> list[Piece]:
        """All the pieces. Each is followed by those that it feeds, the smaller branches first."""
        found = []
        waiting = [(Piece(root, True), feeders) for root, feeders in reversed(self.trees.items())]
        while waiting:
            piece, feeders = waiting.pop()
            self._fill(piece, feeders)
            found.append(piece)
            drawn = set(piece.feeders)
            reached = [(piece.root, feeders), *[each for feeder in piece.feeders for each in feeder.onward.items()]]
            left = [(Piece(bus, False), [each for each in own if each not in drawn]) for bus, own in reached]
            left.sort(key=lambda each: not self.too_large.isdisjoint(each[1]))
            waiting += [each for each in reversed(left) if each[1]]
        return found

    def _fill(self, piece: Piece, feeders: list[Feeder]) -> None:
        """Fill a piece from its root outwards: first with spurs and the heads of feeders that must be cut anyway, then
        with whole feeders.
        """
        near = _staying(feeders)
        self._add(piece, near, regardless=True)
        reached, later = [(0.0, [each for each in feeders if each not in near])], []
        for x, own in reached:
            for feeder in own:
                if feeder in self.too_large and (head := self._add_head(piece, feeder, x)):
                    reached.append((x + feeder.head_width, [each for each in feeder.beyond() if each not in head]))
            whole = [each for each in own if each not in self.too_large and x + each.width <= self.room.width]
            later.append([each for each in whole if each.size > SPUR_BUSES])
            self._add_each(piece, [each for each in whole if each.size <= SPUR_BUSES])
        for depth, whole in enumerate(later):
            # The feeders of a board further out stay together, here or on a later sheet.
            if depth and len(whole) >= BOARD_FEEDERS:
                self._add(piece, _whole(whole))
            else:
                self._add_each(piece, whole)
        # No whole feeder fitted, or only the supply did, so a feeder has to be cut.
        ways = [each for each in feeders if each.onward and each not in self.too_large]
        if ways and (not piece.feeders or (piece.is_first and len(piece.homes) == 1)):
            self.too_large.update(ways if piece.is_first else ways[:1])
            piece.feeders, piece.misfits = [], 0
            self._fill(piece, feeders)
        elif not piece.feeders:
            self._add(piece, feeders[:1], regardless=True)

    def _add_head(self, piece: Piece, feeder: Feeder, x: float) -> list[Feeder]:
        head = [feeder, *[each for own in feeder.onward.values() for each in _staying(own)]]
        if piece.feeders:
            return head if x + feeder.head_width < self.room.width and self._add(piece, head) else []
        if not self._add(piece, head):
            self._add(piece, head := [feeder], regardless=True)
        return head

    def _add_each(self, piece: Piece, feeders: list[Feeder]) -> None:
        if len(feeders) < 2 or not self._add(piece, _whole(feeders)):
            for feeder in feeders:
                self._add(piece, _whole([feeder]))

    def _add(self, piece: Piece, feeders: list[Feeder], regardless: bool = False) -> bool:
        """Add some feeders to the piece, if they fit."""
        is_full = piece.feeders and piece.misfits >= MOST_MISFITS
        if not regardless and (is_full or len(feeders) > MOST_ON_A_PAGE):
            return False
        grid = DrawingGrid(self.sketch(replace(piece, feeders=piece.feeders + feeders), lambda *_: _ANY_PLACE))
        if regardless or self.room.holds(grid):
            piece.feeders += feeders
            piece.width, piece.height = grid.width, grid.height
            return True
        piece.misfits += 1
        return False

    def sketch(self, piece: Piece, reference: Reference) -> Sketch:
        drawn, homes = set(piece.feeders), piece.homes
        ends = [node for feeder in piece.feeders for node in (*feeder.buses, feeder.star) if node]
        twin = {node: replace(node) for node in dict.fromkeys((piece.root, *ends))}
        sketch = Sketch("", nodes=list(twin.values()))

        def moved(wire: Wire) -> Wire:
            first, second = (end and twin[end] for end in (wire.first, wire.second))
            return Wire(first, second, wire.symbols, wire.above, wire.off)

        for feeder in piece.feeders:
            sketch.wires += map(moved, feeder.wires)
            sketch.devices += [device._replace(wire=moved(device.wire)) for device in feeder.devices]
        for node, copy in twin.items():
            copy.windings = {twin[bus]: winding for bus, winding in node.windings.items()}
            if node.bus and node not in homes:
                home, way = reference(node, []), "from" if node is piece.root else "see"
                copy.below, copy.elsewhere = (), (f"{way} {home}" if home else "continued",)
            elif rest := [feeder for feeder in self.at[node] if feeder not in drawn]:
                arrow = Symbol(Sign.ONWARD, wrapped(f"on {reference(node, rest) or 'this sheet'}"))
                wire = Wire(copy, None, (arrow,), (_named(rest),), all(each.is_off for each in rest))
                sketch.devices.append(SketchDevice(wire))
        return sketch


def _whole(feeders: list[Feeder]) -> list[Feeder]:
    """Some feeders, together with all the feeders beyond them."""
    found = list(feeders)
    for feeder in found:
        found += feeder.beyond()
    return found


def _staying(feeders: list[Feeder]) -> list[Feeder]:
    """The feeders to keep with their bus: those that lead to no other bus if they are few, or else the first few
    sources.
    """
    ends = [feeder for feeder in feeders if not feeder.onward]
    return ends if len(ends) <= FEW else [end for end in ends if any(each.supplies for each in end.devices)][:FEW]


def _named(feeders: list[Feeder]) -> str:
    names = [name for feeder in feeders for name in feeder.names]
    return ", ".join(names) if len(", ".join(names)) <= LONGEST_LINE else f"{len(names)} more"
