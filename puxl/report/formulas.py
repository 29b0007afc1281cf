"""Figures as live Excel formulas over the input cells."""

from collections.abc import Mapping
from functools import lru_cache

from puxl.engine.tracing.expression import ATOM, PRODUCT, SUM
from puxl.engine.tracing.figures import Figure, Given
from puxl.model.origin import column_letters
from puxl.workbook.sheets import Formula, quoted

Piece = tuple[str, int]
"""Part of a formula, and how tightly it binds."""


@lru_cache(maxsize=256)
def constant(value: float) -> Piece:
    return f"{value:.15g}".upper(), ATOM if value >= 0 else SUM


class Formulas:
    """Writes figures as formulas, expanded down to the input cells or to figures that have their own cell."""

    def __init__(self, placed: Mapping[Figure, str] | None = None) -> None:
        self.placed: dict[Figure, str] = dict(placed or {})
        self._input = lru_cache(maxsize=32)(_input)  # a row's formulas name each of its inputs several times

    def of(self, figure: Figure | None) -> Formula | None:
        return Formula(self.placed.get(figure) or self._spell(figure)[0], figure.value) if figure else None

    def defining(self, figure: Figure) -> Formula:
        """The formula for a figure's own cell."""
        return Formula(self._spell(figure)[0], figure.value)

    def with_cell(self, figure: Figure, part: Figure, place: str) -> Formula | None:
        """A figure's formula, in which one of its parts is the cell `place` of the same sheet."""
        before = self.placed.get(part)
        self.placed[part] = place
        formula = self.of(figure)
        if before:
            self.placed[part] = before
        else:
            del self.placed[part]
        return formula

    def as_given(self, figure: Given | None, times: float = 1) -> Formula | None:
        """A formula for an input in the unit that it was typed in: 15, not 0.15."""
        if figure and figure.equation and times == 1:  # a typical figure that follows from another input
            return self.of(figure)
        return Formula(self._input(figure, times)[0], figure.stated * times) if figure else None

    def piece(self, figure: Figure) -> Piece:
        place = self.placed.get(figure)
        return (place, ATOM) if place else self._spell(figure)

    def _spell(self, figure: Figure) -> Piece:
        if not figure.equation:
            return self._input(figure, figure.size) if type(figure) is Given else constant(figure.value)
        (template, own_binding, slots), placed, texts = figure.equation.excel, self.placed, []
        if template == "{0}":
            return self.piece(figure.args[0])
        for arg in figure.args:
            if arg in placed:
                texts.append(placed[arg])
            else:
                text, binding = self._spell(arg)
                texts.append(text if binding >= slots[len(texts)] else f"({text})")
        return template.format(*texts), own_binding


def _input(figure: Given, size: float) -> Piece:
    origin = figure.record.origin
    source = origin.sources.get(figure.field) if origin else None
    if not (origin and source and (source.live or source.inverse)):
        return constant(figure.stated * size)
    grid, row, column = origin.place(figure.field)
    before, after, binding = _reference(grid.name, column, 1 if source.inverse else source.scale * size)
    return (f"{constant(size)[0]}/{before}{row}", PRODUCT) if source.inverse else (f"{before}{row}{after}", binding)


@lru_cache(maxsize=1024)
def _reference(sheet: str, column: int, scale: float) -> tuple[str, str, int]:
    """The text before and after the row number in a reference to an input cell, and the precedence of the whole."""
    before = f"{quoted(sheet)}!${column_letters(column)}$"
    if abs(scale - 1) < 1e-14:
        return before, "", ATOM
    times, over = constant(scale)[0], constant(1 / scale)[0]
    return before, f"/{over}" if len(over) <= len(times) and scale < 1 else f"*{times}", PRODUCT
