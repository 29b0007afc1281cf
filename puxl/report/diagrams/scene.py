"""A diagram as shapes with places, and those shapes as SVG and PNG. Coordinates are pixels, with y downwards."""

import html
import math
from dataclasses import dataclass, field
from typing import NamedTuple

from puxl.report.diagrams.symbols import length, symbol_svg
from puxl.report.diagrams.text import LINE, SIZE, text_width
from puxl.workbook.styles import INK

OFF = "#9AA3AE"
SHARPNESS = 1.5
MOST_PIXELS = 16e6
# The font that comes with puxl has Latin, Greek, Cyrillic and the signs used here.
_BEYOND_THE_FONT = 0x0530
_SIGNS = "–−…√"


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float


class Stroke(NamedTuple):
    x1: float
    y1: float
    x2: float
    y2: float
    weight: float = 1.5
    off: bool = False


class Placed(NamedTuple):
    """A symbol that starts at x and runs to the right; `mirrored` turns it end for end in the same place."""

    kind: str
    windings: tuple[str, ...]
    x: float
    y: float
    mirrored: bool = False
    off: bool = False


class Label(NamedTuple):
    """One line of text, centred on x unless `from_left`, with its top at y."""

    text: str
    x: float
    y: float
    bold: bool = False
    colour: str = INK
    from_left: bool = False
    size: float = SIZE

    @property
    def box(self) -> Box:
        width = text_width(self.text, self.size)
        left = self.x if self.from_left else self.x - width / 2
        return Box(left, self.y, left + width, self.y + self.size * LINE / SIZE)


@dataclass
class Scene:
    title: str
    width: float = 0
    height: float = 0
    tints: list[tuple[Box, str]] = field(default_factory=list)
    strokes: list[Stroke] = field(default_factory=list)
    dots: list[tuple[float, float]] = field(default_factory=list)
    symbols: list[Placed] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)

    def svg(self) -> str:
        size = f'width="{self.width:g}" height="{self.height:g}"'
        parts = [
            f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {self.width:g} {self.height:g}" '
            f'font-family="Roboto, Arial, Helvetica, sans-serif" font-size="{SIZE}">',
            f'<title>{html.escape(self.title)}</title><rect {size} fill="#FFFFFF"/>',
        ]
        for colour in dict.fromkeys(colour for _, colour in self.tints):
            boxes = [
                f"M{b.left:g} {b.top:g}H{b.right:g}V{b.bottom:g}H{b.left:g}Z" for b, own in self.tints if own == colour
            ]
            parts.append(f'<path d="{"".join(boxes)}" fill="{colour}" shape-rendering="crispEdges"/>')
        for weight, off in dict.fromkeys(stroke[4:] for stroke in self.strokes):
            lines = "".join([f"M{s.x1:g} {s.y1:g}L{s.x2:g} {s.y2:g}" for s in self.strokes if s[4:] == (weight, off)])
            look = f'stroke="{OFF}" stroke-dasharray="5 4"' if off else f'stroke="{INK}" stroke-linecap="square"'
            parts.append(f'<path d="{lines}" fill="none" stroke-width="{weight:g}" {look}/>')
        parts += [f'<circle cx="{x:g}" cy="{y:g}" r="3" fill="{INK}"/>' for x, y in self.dots]
        for kind, windings, x, y, mirrored, off in self.symbols:
            move = f"translate({x + length(kind):g} {y:g}) scale(-1 1)" if mirrored else f"translate({x:g} {y:g})"
            parts.append(f'<g transform="{move}">{symbol_svg(kind, windings, OFF if off else INK)}</g>')
        # Written here and not by schemdraw, which would read $, ^ and < in a name as markup.
        for label in self.labels:
            words = html.escape(label.text, quote=False)
            look = ' font-weight="bold"' * label.bold + ' text-anchor="middle"' * (not label.from_left)
            look += f' font-size="{label.size:g}"' * (label.size != SIZE) + f' fill="{label.colour}"'
            parts.append(f'<text x="{label.x:g}" y="{label.y + 0.9 * label.size:g}"{look}>{words}</text>')
        return "\n".join([*parts, "</svg>\n"])

    @property
    def zoom(self) -> float:
        return min(SHARPNESS, math.sqrt(MOST_PIXELS / (self.width * self.height)))

    def png(self) -> bytes:
        import font_roboto
        import resvg_py

        letters = {letter for label in self.labels for letter in label.text}
        covered = all(ord(letter) < _BEYOND_THE_FONT or letter in _SIGNS for letter in letters)
        fonts = [font_roboto.font_files[name] for name in ("Roboto", "RobotoBold")]
        return bytes(resvg_py.svg_to_bytes(self.svg(), zoom=self.zoom, font_files=fonts, skip_system_fonts=covered))
