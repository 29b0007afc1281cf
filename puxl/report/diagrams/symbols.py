"""The circuit symbols, each drawn once by schemdraw and then placed as often as needed."""

import math
import re
from functools import cache
from typing import Any

SCALE = 32
"""Pixels to one of schemdraw's units."""
HALF_HEIGHT = 15
RADIUS = 0.42

# Each symbol's length along its wire, in schemdraw's units. It starts at x = 0.
_LENGTHS = {
    "inductor": 1.0,
    "resistor": 1.0,
    "capacitor": 0.18,
    "line": 1.0,
    "emf": 2 * RADIUS,
    "generator": 2 * RADIUS,
    "motor": 2 * RADIUS,
    "transformer": 3.4 * RADIUS,
    "winding": 2 * RADIUS,
    "ratio": 0.9,
    "grid": 0.8,
    "load": 0.5,
    "earth": 0.3,
    "onward": 0.4,
    "short": 0.5,
}


def length(kind: str) -> float:
    return _LENGTHS[kind] * SCALE


def half_height(kind: str) -> float:
    """How far it reaches from its wire, in pixels."""
    if kind in ("line", "short"):
        return 2
    return HALF_HEIGHT if kind in ("emf", "generator", "motor", "transformer", "winding", "grid") else 10


def _winding(kind: str, x: float) -> list[Any]:
    """The sign of a delta, star or zigzag winding; a bar under the star point if it is earthed."""
    from schemdraw import Segment

    if kind == "D":
        paths = [[(-0.15, -0.11), (0.15, -0.11), (0, 0.16), (-0.15, -0.11)]]
    elif kind.startswith("Z"):
        paths = [[(-0.11, 0.14), (0.11, 0.14), (-0.11, -0.1), (0.11, -0.1)]]
    else:
        paths = [[(-0.14, 0.17), (0, 0.03), (0.14, 0.17)], [(0, 0.03), (0, -0.15)]] if kind else []
    if kind.endswith("N"):
        paths += [[(-0.11, -0.17), (0.11, -0.17)], [(-0.05, -0.24), (0.05, -0.24)]]
    return [Segment([(x + dx, y) for dx, y in path], lw=1.1) for path in paths]


def _segments(kind: str, windings: tuple[str, ...]) -> list[Any]:
    from schemdraw import Segment, SegmentCircle, SegmentPoly, elements

    end = _LENGTHS[kind]
    standard: dict[str, Any] = {
        "inductor": elements.Inductor,
        "resistor": elements.ResistorIEEE,
        "capacitor": elements.Capacitor,
    }
    if kind in standard:
        return list(standard[kind]().segments)
    if kind in ("transformer", "ratio", "winding"):
        radius = 0.28 if kind == "ratio" else RADIUS
        centres = [radius, end - radius][: 1 if kind == "winding" else 2]
        shift = (0,) if kind == "winding" else (-0.06, 0.06)
        signs = [s for w, x, dx in zip(windings, centres, shift, strict=False) for s in _winding(w, x + dx)]
        return [*[SegmentCircle((x, 0), radius) for x in centres], *signs]
    if kind in ("emf", "generator"):
        wave = [(RADIUS + step / 48, -0.13 * math.sin(step * math.pi / 12)) for step in range(-12, 13)]
        return [SegmentCircle((RADIUS, 0), RADIUS), Segment(wave, lw=1.2)]
    if kind == "motor":
        letter = [(-0.16, -0.17), (-0.16, 0.17), (0, -0.06), (0.16, 0.17), (0.16, -0.17)]
        return [SegmentCircle((RADIUS, 0), RADIUS), Segment([(RADIUS + x, y) for x, y in letter], lw=1.2)]
    if kind == "grid":
        diamond = [(0, 0), (0.4, 0.4), (0.8, 0), (0.4, -0.4), (0, 0)]
        diagonals = [Segment([(0, y), (0.8, -y)], lw=0.9) for y in (0.4, -0.4)]
        return [SegmentPoly([(0, -0.4), (0.8, -0.4), (0.8, 0.4), (0, 0.4)]), Segment(diamond, lw=0.9), *diagonals]
    if kind == "load":
        return [SegmentPoly([(0, -0.22), (end, 0), (0, 0.22)], fill=True)]
    paths: dict[str, list[list[tuple[float, float]]]] = {
        "line": [[(0, 0), (end, 0)]],
        "short": [[(0, 0), (end, 0)]],
        "earth": [[(x, -half), (x, half)] for x, half in ((0, 0.28), (0.13, 0.18), (0.26, 0.07))],
        "onward": [[(0, 0), (end, 0)], [(0.15, 0.18), (end, 0), (0.15, -0.18)]],
    }
    return [Segment(path) for path in paths[kind]]


@cache
def symbol_svg(kind: str, windings: tuple[str, ...], colour: str) -> str:
    """SVG shapes that start at the origin and run to the right."""
    import schemdraw

    element = schemdraw.elements.Element()
    element.segments = _segments(kind, windings)
    drawing = schemdraw.Drawing(canvas="svg", show=False, inches_per_unit=SCALE / 72, lw=1.5, color=colour)
    drawing.add(element.at((0, 0)).theta(0))
    return re.sub(r"</?svg[^>]*>|<\?xml[^>]*>", "", drawing.get_imagedata("svg").decode())
