"""Numbers that remember where they came from: a cell, or an equation of other such numbers."""

from collections.abc import Callable, Container, Iterable, Iterator
from functools import cached_property

from puxl.engine.tracing.expression import EXCEL, TEXT, FormulaTemplate, trace
from puxl.model.record import Record


class Figure:
    """A value with its name in the working. With no equation it is a plain constant."""

    __slots__ = ("args", "equation", "symbol", "unit", "value")

    def __init__(
        self,
        value: float,
        symbol: str = "",
        unit: str = "",
        equation: "Equation | None" = None,
        args: "tuple[Figure, ...]" = (),
    ) -> None:
        self.value = value
        self.symbol = symbol
        self.unit = unit
        self.equation = equation
        self.args = args


class Given(Figure):
    """A value from an input field. `stated` is in the unit it was given in, and `size` brings that to `value`."""

    __slots__ = ("field", "record", "size", "stated")

    def __init__(self, record: Record, field: str, stated: float, symbol: str, unit: str, size: float = 1) -> None:
        self.value = stated * size
        self.symbol = symbol
        self.unit = unit
        self.equation = None
        self.args = ()
        self.record = record
        self.field = field
        self.stated = stated
        self.size = size


class Equation:
    """One equation, written once. Called with numbers it gives a number; `of` gives a traceable Figure."""

    def __init__(self, function: Callable[..., float]) -> None:
        self.function = function
        self.title = (function.__doc__ or "").split("\n")[0].rstrip(".")

    def __call__(self, *values: float) -> float:
        return self.function(*values)

    def of(self, symbol: str, unit: str, *args: Figure) -> Figure:
        return Figure(self.function(*[arg.value for arg in args]), symbol, unit, self, args)

    @cached_property
    def excel(self) -> FormulaTemplate:
        return trace(self.function, EXCEL)

    @cached_property
    def text(self) -> FormulaTemplate:
        return trace(self.function, TEXT)


def steps(results: Iterable[Figure | None], known: Container[Figure]) -> list[Figure]:
    """The calculated figures behind some results, each after those it needs, down to the `known` ones."""
    found: dict[Figure, None] = {}

    def visit(figure: Figure) -> None:
        for arg in figure.args:
            if arg.equation and arg not in found and arg not in known:
                visit(arg)
        found[figure] = None

    for result in results:
        if result and result.equation and result not in found:
            visit(result)
    return list(found)


def inputs(figure: Figure, known: Container[Figure]) -> Iterator[Given]:
    """The input fields that a figure is calculated from, down to the `known` figures."""
    if isinstance(figure, Given):
        yield figure
    for arg in figure.args:
        if arg not in known:
            yield from inputs(arg, known)
