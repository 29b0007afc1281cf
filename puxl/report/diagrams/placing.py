"""From columns and rows to pixels.

The page is a grid. Each node has a column of its own, and each wire's symbols and text have a cell of their own
in the gap between two columns, so no label can touch another or a wire.
"""

import math
import textwrap
from itertools import pairwise

from puxl.report.diagrams import text
from puxl.report.diagrams.layers import arrange
from puxl.report.diagrams.rows import LEFT, RIGHT, assign_rows
from puxl.report.diagrams.scene import Box, Label, Placed, Scene, Stroke
from puxl.report.diagrams.sketch import Node, Sketch, Symbol, Wire
from puxl.report.diagrams.symbols import HALF_HEIGHT, half_height, length
from puxl.report.wording import printable
from puxl.workbook.styles import GREY, INK, LINK, zone_colour

MARGIN, TRACK, LEAD, CROSSING = 14, 12, 8, 4
CLEAR = HALF_HEIGHT + 3
"""From a wire to the text above and below it."""
LEAST_WIDTH = 520
_POINTING = ("load", "earth", "onward")


def _widest(*lines: str) -> float:
    return max(map(text.text_width, lines), default=0)


def _slot(symbol: Symbol) -> float:
    return max(length(symbol.kind), _widest(*symbol.below)) + 2 * LEAD


def place(sketch: Sketch) -> Scene:
    return _Placing(sketch).draw()


class _Placing:
    def __init__(self, sketch: Sketch) -> None:
        self.sketch, self.scene = sketch, Scene(printable(sketch.title))
        self.layers = arrange(sketch)
        self.rows = assign_rows(self.layers)
        nodes = [node for column in self.layers.columns for node in column]
        wires = [wire for gap in self.layers.gaps for wire in gap]
        below = [len(symbol.below) for wire in wires for symbol in wire.symbols] + [len(node.below) for node in nodes]
        self.above = CLEAR + text.LINE * max([len(n.above) for n in nodes] + [len(w.above) for w in wires]) + 4
        self.pitch = self.above + CLEAR + text.LINE * max(below) + 8
        self.top = MARGIN + 28
        self.x_of: dict[Node, float] = {}
        self.edges: dict[tuple[Node, int], float] = {}
        """Where a wire in a row meets a node that is not a plain bar."""

    def y(self, row: int) -> float:
        return self.top + self.above + row * self.pitch

    def extent(self, node: Node) -> tuple[int, int]:
        ports = self.rows.ports(node) or [self.rows.of_lone[node]]
        return min(ports), max(ports)

    def draw(self) -> Scene:
        x, spans = float(MARGIN), []
        for gap, column in zip(self.layers.gaps, [*self.layers.columns, []], strict=True):
            cell = math.ceil(max([max(sum(map(_slot, w.symbols)), _widest(*w.above) + LEAD) for w in gap], default=0))
            bends = sum(self.rows.of_end[wire, LEFT] != self.rows.of_end[wire, RIGHT] for wire in gap)
            end = x + cell + (bends and (bends + 1) * TRACK)
            spans.append((x, x + cell, end))
            widths = [max(_widest(*node.above, *node.below), 64 if node.shape == "windings" else 16) for node in column]
            x = end + 2 * math.ceil(max(widths, default=0) / 2 + 4 * bool(column))
            self.x_of.update(dict.fromkeys(column, (end + x) / 2))
            self._column(column, end, x)
        for gap, span in zip(self.layers.gaps, spans, strict=True):
            self._gap(gap, *span)
        bottom = self.top + (1 + max([*self.rows.of_end.values(), *self.rows.of_lone.values()])) * self.pitch
        return self._finish(x + MARGIN, self._reference_bus(bottom))

    def _tint(self, left: float, right: float, first_row: int, last_row: int, zone: int) -> None:
        if zone and right > left:
            box = Box(left, self.top + first_row * self.pitch, right, self.top + (last_row + 1) * self.pitch)
            self.scene.tints.append((box, zone_colour(zone)))

    def _tint_runs(self, left: float, right: float, items: list[tuple[int, int, int]]) -> None:
        """Each item's rows in its zone's colour, and the rows between two of one zone."""
        items = sorted(items)
        for first, last, zone in items:
            self._tint(left, right, first, last, zone)
        for (_, last, zone), (first, _, next_zone) in pairwise(items):
            if zone == next_zone and first > last + 1:
                self._tint(left, right, last + 1, first - 1, zone)

    def _write(self, lines: tuple[str, ...], x: float, y: float, bold: bool = False, colour: str = INK) -> None:
        self.scene.labels += [Label(line, x, y + i * text.LINE, bold, colour) for i, line in enumerate(lines) if line]

    def _column(self, column: list[Node], left: float, right: float) -> None:
        self._tint_runs(left, right, [(*self.extent(node), node.zone) for node in column])
        for node in column:
            x, (first, last) = self.x_of[node], self.extent(node)
            top, bottom = self.y(first), self.y(last)
            self._write(
                node.above,
                x,
                top - CLEAR - text.LINE * len(node.above),
                True,
                INK if node.shape == "windings" else LINK,
            )
            self._write(node.below, x, bottom + CLEAR, colour=GREY)
            if node.shape == "bus":
                self.scene.strokes.append(Stroke(x, top - 12, x, bottom + 12, 4))
            elif node.shape == "windings":
                self._three_windings(node, x)
            elif node.shape != "through":
                self.scene.strokes.append(Stroke(x, top, x, bottom, 2.5 if node.shape == "reference" else 1.5))
                ports = self.rows.ports(node)
                joints = {row for row in ports if first < row < last or ports.count(row) > 1}
                if node.shape == "node":
                    self.scene.dots += [(x, self.y(row)) for row in sorted(joints or {first})]

    def _three_windings(self, node: Node, x: float) -> None:
        """Two circles on the straight path, and a third beneath them whose wire drops to its own row."""
        size, top = length("winding"), self.extent(node)[0]
        ends = [(wire, RIGHT, -1) for wire in self.rows.left_of[node]]
        ends += [(wire, LEFT, 1) for wire in self.rows.right_of[node]]
        for wire, side, way in ends:
            row = self.rows.of_end[wire, side]
            centre, y = (x + way * 0.38 * size, self.y(top)) if row == top else (x, self.y(top) + 0.66 * size)
            self.scene.symbols.append(
                Placed("winding", (self._winding(node, wire, way),), centre - size / 2, y, off=wire.off)
            )
            if row == top:
                self.edges[node, way] = centre + way * size / 2
            else:
                self.scene.strokes.append(Stroke(x, y + size / 2, x, self.y(row), off=wire.off))

    def _winding(self, node: Node, wire: Wire, way: int) -> str:
        far = wire.second if way > 0 else wire.first
        while far and far.shape == "through":
            far = self.rows.right_of[far][0].second if way > 0 else self.rows.left_of[far][0].first
        return node.windings.get(far, "") if far else ""

    def _meeting(self, node: Node, row: int, way: int) -> float:
        return self.edges.get((node, way), self.x_of[node]) if row == self.extent(node)[0] else self.x_of[node]

    def _gap(self, gap: list[Wire], left: float, right: float, end: float) -> None:
        row_of, horizontals = self.rows.of_end, []
        bent = [wire for wire in gap if row_of[wire, LEFT] != row_of[wire, RIGHT]]
        # Of wires that bend the same way, the one that starts furthest that way turns first, so they do not cross.
        bent.sort(key=lambda w: row_of[w, LEFT] * (1 if row_of[w, RIGHT] < row_of[w, LEFT] else -1))
        track = {wire: right + TRACK * number for number, wire in enumerate(bent, 1)}
        near: list[tuple[int, int, int]] = []
        far: list[tuple[int, int, int]] = []
        for wire in gap:
            row, other_row = row_of[wire, LEFT], row_of[wire, RIGHT]
            start = self._meeting(wire.first, row, 1) if wire.first else None
            stop = self._meeting(wire.second, other_row, -1) if wire.second else None
            pieces = self._symbols(wire, (left + right) / 2, self.y(row), start, track.get(wire, stop))
            if wire in track and stop:
                pieces.append(Stroke(track[wire], self.y(other_row), stop, self.y(other_row), off=wire.off))
            horizontals += pieces
            zones = [node.zone for node in (wire.first, wire.second) if node]
            near.append((row, row, zones[0] or zones[-1]))
            far += [(place, place, zones[-1] or zones[0]) for place in {row, other_row}]
        self._tint_runs(left, (left + right) // 2, near)
        self._tint_runs((left + right) // 2, end, far)
        self.scene.strokes += horizontals
        for wire, x in track.items():
            # A break in the vertical shows that a crossing is no joint.
            top, bottom = sorted(self.y(row_of[wire, side]) for side in (LEFT, RIGHT))
            crossed = sorted({s.y1 for s in horizontals if s.x1 < x < s.x2 and top < s.y1 < bottom})
            stops = [top, *[y + way * CROSSING for y in crossed for way in (-1, 1)], bottom]
            self.scene.strokes += [
                Stroke(x, a, x, b, off=wire.off) for a, b in zip(stops[::2], stops[1::2], strict=True)
            ]

    def _symbols(self, wire: Wire, centre: float, y: float, start: float | None, stop: float | None) -> list[Stroke]:
        """Place a wire's symbols and text, and give the stretches of wire between them."""
        clear, colour = 3 + max([half_height(s.kind) for s in wire.symbols], default=0), GREY if wire.off else INK
        self._write(wire.above, centre, y - clear - text.LINE * len(wire.above), True, colour)
        x, stops = centre - sum(map(_slot, wire.symbols)) / 2, [start]
        for symbol in wire.symbols:
            middle, half = x + _slot(symbol) / 2, length(symbol.kind) / 2
            mirrored = symbol.kind in _POINTING and not wire.first
            self.scene.symbols.append(Placed(symbol.kind, symbol.windings, middle - half, y, mirrored, wire.off))
            self._write(symbol.below, middle, y + clear, colour=colour)
            stops += [middle - half, middle + half]
            x += _slot(symbol)
        stops.append(stop)
        return [Stroke(a, y, b, y, off=wire.off) for a, b in zip(stops[::2], stops[1::2], strict=True) if a and b]

    def _reference_bus(self, y: float) -> float:
        """Join the rails beneath everything else, and give the y below that."""
        rails = [node for node in self.x_of if node.shape == "reference"]
        if not rails:
            return y
        y += 6
        xs = [self.x_of[rail] for rail in rails]
        self.scene.strokes += [
            Stroke(x, self.y(self.extent(rail)[1]), x, y, 2.5) for rail, x in zip(rails, xs, strict=True)
        ]
        left, right = min(self.x_of.values()), max(self.x_of.values())
        self.scene.strokes.append(Stroke(left, y, right, y, 2.5))
        self.scene.labels.append(Label("Reference bus", max((left + right) / 2, 60), y + 5, colour=GREY))
        return y + 5 + text.LINE

    def _finish(self, width: float, y: float) -> Scene:
        scene = self.scene
        scene.width = math.ceil(max(width, LEAST_WIDTH, text.text_width(scene.title, 15) + 2 * MARGIN))
        scene.labels.append(Label(scene.title, MARGIN, MARGIN, bold=True, from_left=True, size=15))
        for line in textwrap.wrap(printable(self.sketch.caption), int((min(scene.width, 900) - 2 * MARGIN) / 6.6)):
            y += text.LINE
            scene.labels.append(Label(line, MARGIN, y - 6, colour=GREY, from_left=True))
            scene.width = max(scene.width, math.ceil(scene.labels[-1].box.right))
        scene.height = math.ceil(y + MARGIN + 6)
        return scene
