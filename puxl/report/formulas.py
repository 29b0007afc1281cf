"""Figures as live Excel formulas over the input cells."""

from puxl.engine.expression import ATOM, PRODUCT, SUM
from puxl.engine.figures import Figure, Given
from puxl.model.origin import column_letters
from puxl.workbook.sheets import Formula, quoted

Piece = tuple[str, int]
"""Part of a formula, and how tightly it binds."""


def constant(value: float) -> Piece:
    return f"{value:.15g}".upper(), ATOM if value >= 0 else SUM


class Formulas:
    """Spells figures out, down to the input cells or to those that already have a cell of their own."""

    def __init__(self) -> None:
        self.placed: dict[Figure, str] = {}
        self._sheets: dict[str, str] = {}

    def of(self, figure: Figure | None) -> Formula | None:
        return Formula(self.piece(figure)[0], figure.value) if figure else None

    def defining(self, figure: Figure) -> Formula:
        """The formula for a figure's own cell."""
        return Formula(self._spell(figure)[0], figure.value)

    def as_given(self, figure: Given | None) -> Formula | None:
        """In the unit that it was typed in: 15, not 0.15."""
        return Formula(self._input(figure, 1)[0], figure.stated) if figure else None

    def piece(self, figure: Figure) -> Piece:
        place = self.placed.get(figure)
        return (place, ATOM) if place else self._spell(figure)

    def _spell(self, figure: Figure) -> Piece:
        if figure.equation:
            template = figure.equation.excel
            pieces = [self.piece(arg) for arg in figure.args]
            return pieces[0] if template.text == "{0}" else (template.nest(pieces), template.binding)
        return self._input(figure, figure.size) if isinstance(figure, Given) else constant(figure.value)

    def _input(self, figure: Given, size: float) -> Piece:
        origin = figure.record.origin
        source = origin.sources.get(figure.field) if origin else None
        if not (origin and source and source.live):
            return constant(figure.stated * size)
        name = origin.table.grid.name
        sheet = self._sheets.get(name) or self._sheets.setdefault(name, quoted(name))
        cell, scale = f"{sheet}!${column_letters(source.column)}${source.row or origin.row}", source.scale * size
        if abs(scale - 1) < 1e-14:
            return cell, ATOM
        times, over = constant(scale)[0], constant(1 / scale)[0]
        return f"{cell}/{over}" if len(over) <= len(times) and scale < 1 else f"{cell}*{times}", PRODUCT
