"""A catalogue function over what Excel hands to Python: whole ranges, blanks, text and error values."""

import cmath
import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from puxl.excel.catalogue import DELTA_WORDS, STAR_WORDS, Argument, Function

Cells = list[list[Any]]
PROBLEM = "#PU: "

_WANTED = {
    "positive": "a number above zero",
    "non-negative": "a number, zero or more",
    "impedance": "a number, or complex text such as 0.1+0.2j",
    "range": "numbers, or complex text such as 0.1+0.2j",
    "size": "a number above zero, or complex text such as 0.1+0.2j",
    "pf": "a number from 0 to 1",
    "phases": "3 or 1",
    "connection": "Y or D",
    "leading": "TRUE or FALSE",
}
_COMPLEX = re.compile(r"[-+0-9.eE]*j?")


class BadArgument(ValueError):
    def __init__(self, argument: Argument, cell: object) -> None:
        found = "blank" if cell is None else f"{cell:g}" if isinstance(cell, float) else str(cell)[:20]
        super().__init__(f"{argument.name} must be {_WANTED[argument.kind]}, not {found}")


def _complex(text: str) -> complex | None:
    text = text.replace(" ", "").replace("i", "j")
    text = text.replace(",", ".") if "j" in text else text  # as COMPLEX writes it in a decimal-comma locale
    try:
        return complex(text) if _COMPLEX.fullmatch(text) else None
    except ValueError:
        return None


def _value(argument: Argument, cell: object) -> Any:
    cell = argument.default if cell is None else cell
    kind, word = argument.kind, cell.strip().lower() if isinstance(cell, str) else None
    # Excel hands over a cell formatted as currency as a Decimal.
    number = float(cell) if isinstance(cell, int | float | Decimal) and not isinstance(cell, bool) else None
    value: Any = None
    if kind == "connection":
        value = word in STAR_WORDS if word in (*STAR_WORDS, *DELTA_WORDS) else None
    elif kind == "leading":
        value = bool(cell) if cell in (0, 1) else {"lead": True, "lag": False}.get(word or "")
    elif kind == "phases":
        value = number == 3 if number in (1, 3) else None
    elif isinstance(cell, str) and kind in ("impedance", "range", "size"):
        value = _complex(cell)
        if value is not None and kind == "size":
            value = abs(value) if value.imag or value.real > 0 else None
    elif number is not None:
        allowed = {"positive": number > 0, "size": number > 0, "non-negative": number >= 0, "pf": 0 <= number <= 1}
        value = number if allowed.get(kind, True) else None
    if value is None or not cmath.isfinite(value):
        raise BadArgument(argument, cell)
    return value


def _shown(value: complex, cells: Sequence[object]) -> float | str:
    if not cmath.isfinite(value):
        raise OverflowError
    if not isinstance(value, complex):
        return value + 0.0
    text = f"{value.real + 0.0:.15G}{value.imag + 0.0:+.15G}j"
    return text.replace(".", ",") if any(isinstance(cell, str) and "," in cell for cell in cells) else text


def _parallel(argument: Argument, cells: list[object]) -> list[complex]:
    impedances = [_value(argument, cell) for cell in [cell for cell in cells if cell is not None] or [None]]
    if not all(impedances):
        return [sum(impedances) * 0]
    admittance = sum(1 / z for z in impedances)
    if abs(admittance) < 1e-13 * sum(abs(1 / z) for z in impedances):
        raise ValueError(f"{argument.name} cancel one another, which is an open circuit")
    return [1 / admittance]


def _one(function: Function, cells: list[object]) -> list[float | str]:
    try:
        if function.results:
            values = [_value(argument, cell) for argument, cell in zip(function.arguments, cells, strict=True)]
            results: Sequence[complex] = [result(*values) for result in function.results]
        else:
            results = _parallel(function.arguments[0], cells)
        return [_shown(result, cells) for result in results]
    except ValueError as problem:
        text = str(problem)
    except ArithmeticError:
        text = "the arguments are too large or too small"
    return [PROBLEM + text] * max(len(function.results), 1)


def evaluate(function: Function, arguments: Sequence[Any]) -> Cells:
    """One cell goes with every cell of a range. Results of several cells spread across a column of inputs, and
    down from a row of them."""
    padded = [*arguments, *[None] * (len(function.arguments) - len(arguments))]
    ranges: list[Cells] = [cells if isinstance(cells, list) else [[cells]] for cells in padded]
    if not function.results:
        return [_one(function, [cell for row in ranges[0] for cell in row])]
    shapes = {(len(cells), len(cells[0])): a.name for a, cells in zip(function.arguments, ranges, strict=True)}
    shapes.pop((1, 1), None)
    if len(shapes) > 1:
        return [[f"{PROBLEM}{' and '.join(shapes.values())} must be the same shape, or one cell"]]
    height, width = next(iter(shapes), (1, 1))
    if len(function.results) > 1 and min(height, width) > 1:
        return [[f"{PROBLEM}{shapes[height, width]} must be one row or one column"]]

    def at(row: int, column: int) -> list[float | str]:
        return _one(function, [cells[row % len(cells)][column % len(cells[0])] for cells in ranges])

    if width == 1:
        return [at(row, 0) for row in range(height)]
    if height == 1:
        return [list(row) for row in zip(*[at(0, column) for column in range(width)], strict=True)]
    return [[at(row, column)[0] for column in range(width)] for row in range(height)]
