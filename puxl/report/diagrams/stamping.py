"""Draws a scene as PNG with Pillow.

Rendering the whole SVG would take longer than all the rest of a small study. A scene is only rectangles and
stamps, so each symbol and letter is rendered once and then pasted. A pixel is one byte, which is the sum of its
paper and its ink: that is a third as much to compress as red, green and blue.
"""

import io
import math
from functools import cache, lru_cache

import font_roboto
import resvg_py
from PIL import Image, ImageChops, ImageColor, ImageDraw, ImageFont
from PIL.PngImagePlugin import PngImageFile

from puxl.report.diagrams.scene import ALARM, DASH, DOT, GAP, OFF, WHITE, Placed, Scene, SceneBox, SceneText, Stroke
from puxl.report.diagrams.signs import HALF_HEIGHT
from puxl.report.diagrams.svg import document, label_markup, symbol_markup
from puxl.report.diagrams.text import is_in_own_font
from puxl.workbook.styles import GREY, INK, LINK, ZONE_COLOURS

_FONTS = (font_roboto.font_files["Roboto"], font_roboto.font_files["RobotoBold"])
_PAD = 2
# Letters are placed to a third of a pixel, or their spacing would look uneven.
_PHASES = 3
# Ink runs from blue through none to black, so that blending at the edge of a letter gives the shades between.
_NO_INK, _SHADES = 12, 25
_INKS = {LINK: 0, OFF: 17, GREY: 21, INK: 24, WHITE: 24}
_PAPERS = {colour: _SHADES * number for number, colour in enumerate((WHITE, ALARM, *ZONE_COLOURS))}


def _render(width: float, height: float, markup: str, zoom: float) -> Image.Image:
    """Render SVG. Fonts are loaded only for text, as finding them is slow."""
    svg = document(math.ceil(width * zoom), math.ceil(height * zoom), [f'<g transform="scale({zoom})">{markup}</g>'])
    fonts = list(_FONTS) if "<text" in markup else []
    png = resvg_py.svg_to_bytes(svg, font_files=fonts, skip_system_fonts=not fonts)
    return PngImageFile(io.BytesIO(bytes(png)))


@lru_cache(maxsize=256)
def _stamp(width: float, height: float, markup: str, zoom: float) -> Image.Image:
    return _render(width, height, markup, zoom).getchannel("A")


@cache
def _font(bold: bool, pixels: float) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(_FONTS[bold], pixels, layout_engine=ImageFont.Layout.BASIC)


@lru_cache(maxsize=4096)
def _glyph(letter: str, bold: bool, pixels: float) -> tuple[list[Image.Image], int, int, float]:
    """A character's image at each sub-pixel position, its offset from the pen, and how far the pen then advances."""
    font = _font(bold, pixels * _PHASES)
    left, top, right, bottom = (edge / _PHASES for edge in font.getbbox(letter, anchor="ls"))
    x, y = math.floor(left), math.floor(top)
    width, height = (math.ceil(right) - x + 1) * _PHASES, max(math.ceil(bottom) - y, 1) * _PHASES
    large = Image.new("L", (width, height))
    ImageDraw.Draw(large).text((-x * _PHASES, -y * _PHASES), letter, 255, font, anchor="ls")
    shapes = [large.crop((-phase, 0, width - phase, height)).reduce(_PHASES) for phase in range(_PHASES)]
    return shapes, x, y, font.getlength(letter) / _PHASES


@cache
def _palette() -> bytes:
    palette: list[int] = []
    for paper in _PAPERS:
        under, blue, black = map(ImageColor.getrgb, (paper, LINK, WHITE if paper == ALARM else INK))
        for shade in range(-_NO_INK, _NO_INK + 1):
            over = blue if shade < 0 else black
            palette += [a + (b - a) * abs(shade) // _NO_INK for a, b in zip(under, over, strict=True)]
    return bytes(palette)


class _Canvas:
    def __init__(self, scene: Scene, zoom: float) -> None:
        self.zoom = zoom
        size = (round(scene.width * self.zoom), round(scene.height * self.zoom))
        self.paper, self.ink = Image.new("L", size), Image.new("L", size, _NO_INK)
        self.draw = ImageDraw.Draw(self.ink)

    def pixel(self, place: float) -> int:
        return math.floor(place * self.zoom + 0.5)

    def pixels(self, box: SceneBox) -> tuple[int, int, int, int]:
        return self.pixel(box.left), self.pixel(box.top), self.pixel(box.right), self.pixel(box.bottom)

    def panel(self, box: SceneBox, alarm: bool) -> None:
        self.paper.paste(_PAPERS[ALARM if alarm else WHITE], self.pixels(box))
        if not alarm:
            self.draw.rectangle(self.pixels(box), outline=_INKS[GREY])

    def stroke(self, stroke: Stroke) -> None:
        left, right = sorted(map(self.pixel, (stroke.x1, stroke.x2)))
        top, bottom = sorted(map(self.pixel, (stroke.y1, stroke.y2)))
        thick = max(self.pixel(stroke.weight), 1)
        before, after = thick // 2, thick - thick // 2
        if not stroke.off:
            self.ink.paste(_INKS[INK], (left - before, top - before, right + after, bottom + after))
            return
        for start in range(0, right - left + bottom - top, max(self.pixel(DASH + GAP), 2)):
            x, y = (left + start, top) if right > left else (left, top + start)
            box = (
                x - before,
                y - before,
                min(x + self.pixel(DASH), right + after),
                min(y + self.pixel(DASH), bottom + after),
            )
            self.ink.paste(_INKS[OFF], box)

    def stamp(self, markup: str, size: tuple[float, float], x: float, y: float, colour: str) -> None:
        self.draw.bitmap((self.pixel(x), self.pixel(y)), _stamp(*size, markup, self.zoom), _INKS[colour])

    def symbol(self, symbol: Placed) -> None:
        # Whole pixels above the wire, so that the symbol meets it exactly.
        above = self.pixel(HALF_HEIGHT + _PAD) / self.zoom
        markup = symbol_markup(symbol._replace(x=_PAD, y=above, off=False))
        size = (symbol.sign.length + 2 * _PAD, 2 * above)
        self.stamp(markup, size, symbol.x - _PAD, symbol.y - above, OFF if symbol.off else INK)

    def label(self, label: SceneText) -> None:
        glyphs = [_glyph(letter, label.bold, label.size * self.zoom) for letter in label.text]
        pen = label.x * self.zoom - (0 if label.from_left else sum([glyph[3] for glyph in glyphs]) / 2)
        baseline, ink = self.pixel(label.baseline), _INKS[label.colour]
        for shapes, x, y, advance in glyphs:
            whole, phase = divmod(round(pen * _PHASES), _PHASES)
            self.draw.bitmap((whole + x, baseline + y), shapes[phase], ink)
            pen += advance

    def other_scripts(self, scene: Scene, labels: list[SceneText]) -> None:
        layer = _render(scene.width, scene.height, "".join(map(label_markup, labels)), self.zoom).getchannel("A")
        for label in labels:
            box = self.pixels(label.box._replace(top=label.y - _PAD))
            self.ink.paste(_INKS[label.colour], box, layer.crop(box))


def stamped_png(scene: Scene, zoom: float) -> bytes:
    canvas = _Canvas(scene, zoom)
    for box, colour in scene.tints:
        canvas.paper.paste(_PAPERS[colour], canvas.pixels(box))
    for box, alarm in scene.panels:
        canvas.panel(box, alarm)
    for stroke in scene.strokes:
        canvas.stroke(stroke)
    for x, y in scene.dots:
        canvas.stamp(f'<circle cx="4" cy="4" r="{DOT}"/>', (8, 8), x - 4, y - 4, INK)
    for symbol in scene.symbols:
        if symbol.sign.markup:
            canvas.symbol(symbol)
    other_scripts = []
    for label in scene.labels:
        if is_in_own_font(label.text):
            canvas.label(label)
        else:
            other_scripts.append(label)
    if other_scripts:
        canvas.other_scripts(scene, other_scripts)
    image, file = ImageChops.add_modulo(canvas.paper, canvas.ink), io.BytesIO()
    image.putpalette(_palette())
    file.name = "picture.png"  # told the format instead, Pillow would load four other formats too
    image.save(file, compress_level=1)
    return file.getvalue()
