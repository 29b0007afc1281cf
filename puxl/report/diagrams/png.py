"""A scene as PNG.

Rendering the whole SVG would take longer than all the rest of a small study. A scene is only rectangles and
stamps, so each symbol and letter is rendered once and then pasted.
"""

import io
import math
import struct
import zlib
from functools import cache, lru_cache

import font_roboto
import resvg_py
from PIL import Image, ImageColor, ImageDraw, ImageFont

from puxl.report.diagrams.scene import DASH, DOT, GAP, OFF, Label, Placed, Scene, Stroke
from puxl.report.diagrams.svg import document, label_markup, symbol_markup
from puxl.report.diagrams.symbols import HALF_HEIGHT, length
from puxl.workbook.styles import INK

SHARPNESS = 1.5
MOST_PIXELS = 16e6
_FONTS = (font_roboto.font_files["Roboto"], font_roboto.font_files["RobotoBold"])
_PAD = 2
# Letters are placed to a third of a pixel, or their spacing would look uneven.
_PHASES = 3


def zoom_of(scene: Scene) -> float:
    """Pixels of the PNG to one of the scene."""
    return min(SHARPNESS, math.floor(8 * math.sqrt(MOST_PIXELS / (scene.width * scene.height))) / 8 or 0.125)


def _is_plain(letter: str) -> bool:
    """In the font that comes with puxl, and needing no joining to its neighbours: Latin, Greek, Cyrillic."""
    return letter < "\u0250" or "\u0391" <= letter <= "\u03ce" or "\u0400" <= letter <= "\u0481" or letter in "–−…√"


def _render(width: float, height: float, markup: str, zoom: float) -> Image.Image:
    """Only text can need the system's fonts, and finding them is slow."""
    svg = document(math.ceil(width * zoom), math.ceil(height * zoom), [f'<g transform="scale({zoom})">{markup}</g>'])
    png = resvg_py.svg_to_bytes(svg, font_files=list(_FONTS), skip_system_fonts="<text" not in markup)
    return Image.open(io.BytesIO(bytes(png)), formats=["PNG"])


@lru_cache(maxsize=256)
def _stamp(width: float, height: float, markup: str, zoom: float) -> Image.Image:
    return _render(width, height, markup, zoom).getchannel("A")


@cache
def _font(bold: bool, pixels: float) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(_FONTS[bold], pixels, layout_engine=ImageFont.Layout.BASIC)


@lru_cache(maxsize=4096)
def _glyph(letter: str, bold: bool, pixels: float) -> tuple[list[Image.Image], int, int, float]:
    """Its shape at each phase, where that goes from the pen, and how far the pen then moves."""
    font = _font(bold, pixels * _PHASES)
    left, top, right, bottom = (edge / _PHASES for edge in font.getbbox(letter, anchor="ls"))
    x, y = math.floor(left), math.floor(top)
    width, height = (math.ceil(right) - x + 1) * _PHASES, max(math.ceil(bottom) - y, 1) * _PHASES
    large = Image.new("L", (width, height))
    ImageDraw.Draw(large).text((-x * _PHASES, -y * _PHASES), letter, 255, font, anchor="ls")
    shapes = [large.crop((-phase, 0, width - phase, height)).reduce(_PHASES) for phase in range(_PHASES)]
    return shapes, x, y, font.getlength(letter) / _PHASES


class _Canvas:
    def __init__(self, scene: Scene) -> None:
        self.zoom = zoom_of(scene)
        self.image = Image.new("RGB", (round(scene.width * self.zoom), round(scene.height * self.zoom)), "white")
        self.draw = ImageDraw.Draw(self.image)

    def pixel(self, place: float) -> int:
        return math.floor(place * self.zoom + 0.5)

    def stroke(self, stroke: Stroke) -> None:
        left, right = sorted(map(self.pixel, (stroke.x1, stroke.x2)))
        top, bottom = sorted(map(self.pixel, (stroke.y1, stroke.y2)))
        thick = max(self.pixel(stroke.weight), 1)
        before, after = thick // 2, thick - thick // 2
        if not stroke.off:
            self.image.paste(_rgb(INK), (left - before, top - before, right + after, bottom + after))
            return
        for start in range(0, right - left + bottom - top, max(self.pixel(DASH + GAP), 2)):
            x, y = (left + start, top) if right > left else (left, top + start)
            box = (
                x - before,
                y - before,
                min(x + self.pixel(DASH), right + after),
                min(y + self.pixel(DASH), bottom + after),
            )
            self.image.paste(_rgb(OFF), box)

    def stamp(self, markup: str, size: tuple[float, float], x: float, y: float, colour: str) -> None:
        self.draw.bitmap((self.pixel(x), self.pixel(y)), _stamp(*size, markup, self.zoom), _rgb(colour))

    def symbol(self, symbol: Placed) -> None:
        # Whole pixels above the wire, so that the symbol meets it exactly.
        above = self.pixel(HALF_HEIGHT + _PAD) / self.zoom
        markup = symbol_markup(symbol._replace(x=_PAD, y=above, off=False))
        size = (length(symbol.kind) + 2 * _PAD, 2 * above)
        self.stamp(markup, size, symbol.x - _PAD, symbol.y - above, OFF if symbol.off else INK)

    def label(self, label: Label) -> None:
        glyphs = [_glyph(letter, label.bold, label.size * self.zoom) for letter in label.text]
        pen = label.x * self.zoom - (0 if label.from_left else sum([glyph[3] for glyph in glyphs]) / 2)
        baseline, colour = self.pixel(label.baseline), _rgb(label.colour)
        for shapes, x, y, advance in glyphs:
            whole, phase = divmod(round(pen * _PHASES), _PHASES)
            self.draw.bitmap((whole + x, baseline + y), shapes[phase], colour)
            pen += advance


_rgb = cache(ImageColor.getrgb)


def _encode(image: Image.Image) -> bytes:
    """Without the search for the best row filter that Pillow makes, which flat colours do not repay."""
    # Padding each row with a zero gives the next row its filter byte.
    rows = b"\0" + image.tobytes("raw", "RGB", 3 * image.width + 1)[:-1]
    chunks = (b"IHDR" + struct.pack(">IIBBBBB", *image.size, 8, 2, 0, 0, 0), b"IDAT" + zlib.compress(rows, 1), b"IEND")
    framed = [struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks]
    return b"\x89PNG\r\n\x1a\n" + b"".join(framed)


def to_png(scene: Scene) -> bytes:
    canvas = _Canvas(scene)
    for (left, top, right, bottom), colour in scene.tints:
        canvas.image.paste(
            _rgb(colour), (canvas.pixel(left), canvas.pixel(top), canvas.pixel(right), canvas.pixel(bottom))
        )
    for stroke in scene.strokes:
        canvas.stroke(stroke)
    for x, y in scene.dots:
        canvas.stamp(f'<circle cx="4" cy="4" r="{DOT}"/>', (8, 8), x - 4, y - 4, INK)
    for symbol in scene.symbols:
        canvas.symbol(symbol)
    other_scripts = []
    for label in scene.labels:
        if all(map(_is_plain, label.text)):
            canvas.label(label)
        else:
            other_scripts.append(label_markup(label))
    if other_scripts:
        layer = _render(scene.width, scene.height, "".join(other_scripts), canvas.zoom)
        canvas.image.paste(layer, mask=layer)
    return _encode(canvas.image)
