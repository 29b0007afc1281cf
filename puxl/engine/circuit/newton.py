"""Newton-Raphson power flow that stays on the high-voltage solution.

It starts from the unloaded network and takes the whole load in one step if it can, else in smaller ones. A step
counts only if the Jacobian's determinant keeps its sign, which it changes at the nose of the voltage curve.
"""

import cmath
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress, count
from typing import Any

from puxl.engine.circuit.linear import factorize, uses_arrays
from puxl.engine.circuit.matrix import Matrix, Singular

MOST_ITERATIONS = 30
CONVERGED = 1e-8
"""The relative correction at which iteration stops.

Convergence is quadratic, so the remaining error is only rounding.
"""
NOISE = 1e-6
MOST_ANGLE_RAD, MOST_LOG_VOLTAGE = 1.5, 0.4


class Overloaded(ArithmeticError):
    """There is no solution at full load.

    `share` is the largest fraction of the load that was solved, or None if even the unloaded network was not.
    """

    def __init__(self, share: float | None) -> None:
        self.share = share


@dataclass(eq=False, repr=False)
class PowerFlow:
    """Power must balance at every unknown but the source; reactive power too, unless a machine there regulates."""

    admittances: Matrix
    injected_pu: list[complex]
    """Constant power, generation positive."""
    loads_pu: list[complex]
    """Constant-impedance loads, as the power they draw at 1 pu."""
    source: int
    regulating: set[int]
    held: set[int]
    """The unknowns whose voltage magnitude stays at its starting value.

    There is one for the source and one for each of `regulating`.
    """

    def __post_init__(self) -> None:
        everywhere = range(self.admittances.size)
        self._active = [i for i in everywhere if i != self.source]
        self._reactive = [i for i in self._active if i not in self.regulating]
        # An unknown takes the place of its own bus's equation where it can, which keeps the pattern symmetric.
        self._sizes = [self.source if i in self.held else i for i in self._reactive]
        p_row = {i: place for place, i in enumerate(self._active)}
        q_row = {i: place for place, i in enumerate(self._reactive, len(p_row))}
        v_column = {i: place for place, i in enumerate(self._sizes, len(p_row))}
        _, rows, columns, _ = self.admittances
        self._picks: list[list[int]] = []
        self._rows: list[int] = []
        self._columns: list[int] = []
        for row, column in ((p_row, p_row), (q_row, p_row), (p_row, v_column), (q_row, v_column)):
            is_picked = [i in row and j in column for i, j in zip(rows, columns, strict=True)]
            self._picks.append(list(compress(count(), is_picked)))
            self._rows += map(row.__getitem__, compress(rows, is_picked))
            self._columns += map(column.__getitem__, compress(columns, is_picked))

    def unloaded(self, start: list[complex]) -> tuple[list[complex], bool]:
        """The solution with no load or generation, and the sign of its determinant."""
        solved = self._newton(start, 0.0)
        if not solved:
            raise Overloaded(None)
        return solved

    def loaded(self, v_pu: list[complex], sign: bool) -> list[complex]:
        """Follow the solution from no load to full load."""
        share, step = 0.0, 1.0
        least_step = 1 / 64 if len(v_pu) > 500 else 1 / 4096
        may_collapse = any(self.injected_pu)
        while share < 1:
            step = min(step, 1 - share)
            solved = self._newton(v_pu, share + step)
            # If two buses fell to their low-voltage solutions together, the determinant's sign would not show it.
            fell = (
                solved and may_collapse and any(abs(new / old) < 0.7 for new, old in zip(solved[0], v_pu, strict=True))
            )
            if solved and solved[1] == sign and not fell:
                v_pu, share, step = solved[0], share + step, 2 * step
            elif (step := step / 2) < least_step:
                raise Overloaded(share)
        return v_pu

    def has_sign(self, v_pu: list[complex], sign: bool) -> bool:
        """Whether the Jacobian's determinant at a full-load solution has this sign, and so is on the same side of the
        nose.
        """
        solved = self._newton(v_pu, 1.0)
        return solved is not None and solved[1] == sign

    def flows(self, v_pu: list[complex]) -> tuple[list[complex], list[complex]]:
        """Each entry's share of the power that its bus sends into the network, and each bus's total."""
        _, rows, columns, values = self.admittances
        terms = [v_pu[i] * (y * v_pu[j]).conjugate() for i, j, y in zip(rows, columns, values, strict=True)]
        totals = [0j] * len(v_pu)
        for i, term in zip(rows, terms, strict=True):
            totals[i] += term
        return terms, totals

    def _linearised(self, v_pu: list[complex], share: float) -> tuple[Sequence[float], Sequence[float]]:
        """The Jacobian's entries and the mismatches.

        Each equation is divided by its voltage, so that V = 0 does not satisfy it: hence the excess in `by_size`.
        """
        if uses_arrays(len(v_pu)):
            return self._linearised_in_arrays(v_pu, share)
        by_size, totals = self.flows(v_pu)
        by_angle = [-1j * term for term in by_size]
        excess = []
        for i, (v, total) in enumerate(zip(v_pu, totals, strict=True)):
            drawn = share * self.loads_pu[i] * abs(v) ** 2
            excess.append(total + drawn - share * self.injected_pu[i])
            by_angle[i] += 1j * total
            by_size[i] += total + 2 * drawn - excess[i]
        p_angle, q_angle, p_size, q_size = self._picks
        values = [by_angle[k].real for k in p_angle] + [by_angle[k].imag for k in q_angle]
        values += [by_size[k].real for k in p_size] + [by_size[k].imag for k in q_size]
        return values, [-excess[i].real for i in self._active] + [-excess[i].imag for i in self._reactive]

    def _linearised_in_arrays(self, v_pu: list[complex], share: float) -> tuple[Any, Any]:
        """As `_linearised`, but with NumPy, for networks large enough to have loaded it."""
        import numpy as np

        rows, columns, admittances, *picks = self._arrays
        v = np.array(v_pu)
        by_size = v[rows] * (admittances * v[columns]).conj()
        totals = np.bincount(rows, by_size.real, len(v)) + 1j * np.bincount(rows, by_size.imag, len(v))
        drawn = share * np.array(self.loads_pu) * abs(v) ** 2
        excess, by_angle = totals + drawn - share * np.array(self.injected_pu), -1j * by_size
        by_angle[: len(v)] += 1j * totals
        by_size[: len(v)] += totals + 2 * drawn - excess
        parts = by_angle.real, by_angle.imag, by_size.real, by_size.imag
        values = np.concatenate([part[picked] for part, picked in zip(parts, picks, strict=True)])
        return values, -np.concatenate([excess.real[self._active], excess.imag[self._reactive]])

    @cached_property
    def _arrays(self) -> list[Any]:
        import numpy as np

        _, rows, columns, values = self.admittances
        self._rows, self._columns = np.array(self._rows), np.array(self._columns)  # type: ignore[assignment]
        return [np.array(rows), np.array(columns), np.array(values), *[np.array(k, dtype=int) for k in self._picks]]

    def _newton(self, start: list[complex], share: float) -> tuple[list[complex], bool] | None:
        v_pu, last = list(start), float("inf")
        for iteration in range(MOST_ITERATIONS):
            values, right = self._linearised(v_pu, share)
            try:
                factors = factorize(Matrix(len(right), self._rows, self._columns, values))
            except Singular:
                return None
            step = factors.solve(right)
            angles, sizes = step[: len(self._active)], step[len(self._active) :]
            most_angle, most_size = max(map(abs, angles), default=0), max(map(abs, sizes), default=0)
            largest = max(most_angle, most_size)
            if not cmath.isfinite(sum(step)) or (iteration > 3 and largest > max(2 * last, NOISE)):
                return None
            damping = 1 / max(1, most_angle / MOST_ANGLE_RAD, most_size / MOST_LOG_VOLTAGE)
            for i, angle in zip(self._active, angles, strict=True):
                v_pu[i] *= cmath.exp(1j * damping * angle)
            for i, size in zip(self._sizes, sizes, strict=True):
                v_pu[i] *= cmath.exp(damping * size)
            if largest < CONVERGED or last <= largest < NOISE:
                return v_pu, factors.determinant_is_positive()
            last = largest
        return None
