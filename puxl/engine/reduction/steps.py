"""One step of a reduction: a complex result as two traced figures, from earlier steps."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum, StrEnum, auto
from typing import NamedTuple

from puxl.engine.tracing.expression import sqrt
from puxl.engine.tracing.figures import Equation, Figure


class StepKind(StrEnum):
    """The kinds of step. Each value is the letter that such a step's name starts with."""

    IMPEDANCE = "Z"
    ADMITTANCE = "Y"
    SHARE = "k"
    VOLTAGE = "V"


class Alone(Enum):
    """The one part that a network of resistances alone, or of reactances alone, has. Its steps are real numbers."""

    R = auto()
    X = auto()


class Operation(NamedTuple):
    """A complex operation. Its equations take each operand's real and imaginary part, then any real numbers."""

    text: str
    real: Equation
    imaginary: Equation | None
    alone: Equation | None = None
    """The same for real operands."""


@dataclass(eq=False, slots=True, repr=False)
class ReductionStep:
    symbol: str
    """Such as Z12."""
    name: str
    """What later steps call it: a component's name, `G + T1`, or its symbol."""
    words: str
    kind: StepKind
    real: Figure
    imaginary: Figure
    operation: Operation | None = None
    operands: tuple["ReductionStep", ...] = ()
    numbers: tuple[Figure, ...] = ()
    alone: Alone | None = None

    @property
    def value(self) -> complex:
        return complex(self.real.value, self.imaginary.value)


Term = tuple[ReductionStep | None, ReductionStep]
"""A share and the step that it multiplies. No share means all of it."""
_Function = Callable[..., float]


def _operation(text: str, real: _Function, imaginary: _Function | None, alone: _Function | None = None) -> Operation:
    return Operation(text, Equation(real), *[Equation(each) if each else None for each in (imaginary, alone)])


def _parallel(r1: float, x1: float, r2: float, x2: float) -> float:
    """The real part; with R and X exchanged, the imaginary."""
    return (r1 * (r2**2 + x2**2) + r2 * (r1**2 + x1**2)) / ((r1 + r2) ** 2 + (x1 + x2) ** 2)


def _across(r: float, x: float, g: float, b: float) -> float:
    """|1 + ZY|²."""
    return (1 + r * g - x * b) ** 2 + (r * b + x * g) ** 2


SUM = _operation("{0} + {1}", lambda r1, x1, r2, x2: r1 + r2, lambda r1, x1, r2, x2: x1 + x2, lambda a, b: a + b)
PARALLEL = _operation(
    "{0} × {1}/({0} + {1})", _parallel, lambda r1, x1, r2, x2: _parallel(x1, r1, x2, r2), lambda a, b: a * b / (a + b)
)
PRODUCT = _operation(
    "{0} × {1}", lambda a, b, c, d: a * c - b * d, lambda a, b, c, d: a * d + b * c, lambda a, b: a * b
)
QUOTIENT = _operation(
    "{0}/{1}",
    lambda a, b, c, d: (a * c + b * d) / (c**2 + d**2),
    lambda a, b, c, d: (b * c - a * d) / (c**2 + d**2),
    lambda a, b: a / b,
)
INVERSE = _operation("1/{0}", lambda a, b: a / (a**2 + b**2), lambda a, b: -b / (a**2 + b**2), lambda a: 1 / a)
PRODUCT_OVER = _operation(
    "{0} × {1}/{2}",
    lambda a, b, c, d, e, f: ((a * c - b * d) * e + (a * d + b * c) * f) / (e**2 + f**2),
    lambda a, b, c, d, e, f: ((a * d + b * c) * e - (a * c - b * d) * f) / (e**2 + f**2),
    lambda a, b, c: a * b / c,
)
PLUS_PRODUCT = _operation(
    "{0} + {1} × {2}",
    lambda r, x, a, b, c, d: r + a * c - b * d,
    lambda r, x, a, b, c, d: x + a * d + b * c,
    lambda z, a, b: z + a * b,
)
PLUS_SQUARE_TIMES = _operation(
    "{0} + {1}² × {2}",
    lambda r, x, a, b, c, d: r + (a**2 - b**2) * c - 2 * a * b * d,
    lambda r, x, a, b, c, d: x + (a**2 - b**2) * d + 2 * a * b * c,
    lambda z, a, b: z + a**2 * b,
)
WITH_ADMITTANCE = _operation(
    "{0}/(1 + {0} × {1})",
    lambda r, x, g, b: (r + g * (r**2 + x**2)) / _across(r, x, g, b),
    lambda r, x, g, b: (x - b * (r**2 + x**2)) / _across(r, x, g, b),
    lambda z, y: z / (1 + z * y),
)
TIMES_RATIO = _operation("{0} × {1}", lambda r, x, t: r * t, lambda r, x, t: x * t, lambda z, t: z * t)
TIMES_SQUARE = _operation("{0} × {1}²", lambda r, x, t: r * t**2, lambda r, x, t: x * t**2, lambda z, t: z * t**2)
OVER_SQUARE = _operation("{0}/{1}²", lambda r, x, t: r / t**2, lambda r, x, t: x / t**2, lambda z, t: z / t**2)
# The legs of the π that stands for an off-nominal ratio. They are admittances, since they vanish at a ratio of 1.
NEAR_LEG = _operation(
    "(1 − {1})/({1}² × {0})",
    lambda r, x, t: r * (1 - t) / (t**2 * (r**2 + x**2)),
    lambda r, x, t: x * (t - 1) / (t**2 * (r**2 + x**2)),
    lambda z, t: (1 - t) / (t**2 * z),
)
FAR_LEG = _operation(
    "({1} − 1)/({1} × {0})",
    lambda r, x, t: r * (t - 1) / (t * (r**2 + x**2)),
    lambda r, x, t: x * (1 - t) / (t * (r**2 + x**2)),
    lambda z, t: (t - 1) / (t * z),
)
SIZE_TIMES = _operation("|{0}| × {1}", lambda r, x, i: sqrt(r**2 + x**2) * i, None)
PLUS_SIZE_TIMES = _operation("{0} + |{1}| × {2}", lambda v, _, r, x, i: v + sqrt(r**2 + x**2) * i, None)


@Equation
def times(first: float, second: float) -> float:
    """Two ratios in turn."""
    return first * second


@Equation
def over(first: float, second: float) -> float:
    """One ratio against another."""
    return first / second


class TooLong(ArithmeticError):
    """The reduction would take more steps than anybody, or any spreadsheet, should be given."""


class Steps:
    """The steps so far, in an order in which they can be calculated."""

    def __init__(self, most: int) -> None:
        self.all: list[ReductionStep] = []
        self.most, self._last_number = most, 0
        self.alone: Alone | None = None
        """Set while a network with one part is reduced."""

    def given(self, name: str, words: str, r: Figure | None, x: Figure | None) -> ReductionStep:
        real, imaginary = (figure or Figure(0.0) for figure in (r, x))
        return self._add(ReductionStep("", name, words, StepKind.IMPEDANCE, real, imaginary, alone=self.alone))

    def make(
        self,
        operation: Operation,
        words: str,
        *operands: ReductionStep,
        numbers: tuple[Figure, ...] = (),
        kind: StepKind = StepKind.IMPEDANCE,
        name: str = "",
    ) -> ReductionStep:
        parts = self._apply(operation, [(step.real, step.imaginary) for step in operands], numbers)
        return self._add(ReductionStep("", name, words, kind, *parts, operation, operands, numbers, self.alone))

    def sum_of(self, words: str, terms: Sequence[Term], kind: StepKind) -> ReductionStep:
        """One step that adds up some terms."""
        total: tuple[Figure, Figure] | None = None
        operands: list[ReductionStep] = []
        texts = []
        for share, step in terms:
            factors = [share, step] if share else [step]
            parts = [(each.real, each.imaginary) for each in factors]
            if total:
                total = self._apply(PLUS_PRODUCT if share else SUM, [total, *parts])
            else:
                total = self._apply(PRODUCT, parts) if share else parts[0]
            texts.append(" × ".join(f"{{{len(operands) + n}}}" for n in range(len(factors))))
            operands += factors
        assert total
        operation = SUM._replace(text=" + ".join(texts))
        return self._add(ReductionStep("", "", words, kind, *total, operation, tuple(operands), alone=self.alone))

    def _apply(
        self, operation: Operation, operands: list[tuple[Figure, Figure]], numbers: tuple[Figure, ...] = ()
    ) -> tuple[Figure, Figure]:
        if self.alone:
            assert operation.alone
            is_x = self.alone is Alone.X
            figure = operation.alone.of("", "", *[parts[is_x] for parts in operands], *numbers)
            return (Figure(0.0), figure) if is_x else (figure, Figure(0.0))
        args = (*[part for parts in operands for part in parts], *numbers)
        imaginary = operation.imaginary.of("", "", *args) if operation.imaginary else Figure(0.0)
        return operation.real.of("", "", *args), imaginary

    def _add(self, step: ReductionStep) -> ReductionStep:
        if len(self.all) >= self.most:
            raise TooLong
        self.all.append(step)
        self._last_number += 1
        step.symbol = f"{step.kind}{self._last_number}"
        step.name = step.name or step.symbol
        return step
