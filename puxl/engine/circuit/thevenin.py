"""The impedances seen at and between the nodes of a sequence network, or the reason that there is none."""

import cmath
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property
from typing import Any

from puxl.engine.circuit.linear import factorize, uses_arrays
from puxl.engine.circuit.matrix import Factors, Singular
from puxl.engine.circuit.network import EARTH, OUT, Circuit, Link, reach
from puxl.engine.circuit.pair_sums import Block, columns_of
from puxl.engine.circuit.sequences import SequenceNetwork
from puxl.engine.graph import blocks, groups


class Lacking(Enum):
    PATH = "no path to a source or to earth"
    DATA = "some data is not given"
    SOLUTION = "the network is in resonance, or has a loop of unequal ratios with no impedance"


Thevenin = complex | Lacking


@dataclass(eq=False, repr=False)
class Solution:
    network: SequenceNetwork
    z_pu: list[Thevenin]
    """The Thevenin impedance at each node."""
    gaps: list[int] = field(default_factory=list)
    """The placeholder links that kept some node from having an impedance."""
    solved: list[tuple[Circuit, Factors]] = field(default_factory=list)
    """The factorised network: in one piece, or island by island if some island has no solution."""

    @cached_property
    def _arrays(self) -> list[tuple[Any, Any, Factors]]:
        import numpy as np

        return [(np.array(circuit.unknown), np.array(circuit.ratio), factors) for circuit, factors in self.solved]

    def transfer_block(self, rows: list[int], columns: list[int]) -> Block:
        """The impedances between two sets of nodes."""
        if uses_arrays(len(self.z_pu)):
            return self._transfer_array(rows, columns)
        block = [[0j] * len(columns) for _ in rows]
        for circuit, factors in self.solved:
            unknown, ratio = circuit.unknown, circuit.ratio
            if inside := [(place, node) for place, node in enumerate(columns) if unknown[node] != OUT]:
                found = factors.columns([unknown[node] for _, node in inside])
                for entries, at in zip(block, rows, strict=True):
                    if unknown[at] != OUT:
                        for (place, node), z_pu in zip(inside, found[unknown[at]], strict=True):
                            entries[place] = z_pu * ratio[at] * ratio[node].conjugate()
        return block

    def _transfer_array(self, rows: list[int], columns: list[int]) -> Block:
        import numpy as np

        block = np.zeros((len(rows), len(columns)), dtype=complex)
        for unknown, ratio, factors in self._arrays:
            if inside := [place for place, node in enumerate(columns) if unknown[node] != OUT]:
                sources, at = [columns[place] for place in inside], np.array(rows)
                found = np.asarray(factors.columns(unknown[sources].tolist()))[unknown[at]]
                block[:, inside] = found * (ratio[at] * (unknown[at] != OUT))[:, None] * ratio[sources].conj()
        return block

    def altered(self, changes: Sequence[tuple[Link, Link]], rows: list[int], columns: list[int]) -> Block:
        """The solution after a few links change their impedance, updated by the Sherman-Morrison formula."""
        ends = {node for link, _ in changes for node in (link.first, link.second)}
        all_rows, all_columns = ([*nodes, *ends.difference(nodes)] for nodes in (rows, columns))
        z = columns_of(self.transfer_block(all_rows, all_columns))
        for old, new in changes:
            if old.z_pu != new.z_pu:
                first, second = all_rows.index(old.first), all_rows.index(old.second)
                at_ends = zip(z[all_columns.index(old.first)], z[all_columns.index(old.second)], strict=True)
                across = [at_first / old.tap.conjugate() - at_second for at_first, at_second in at_ends]
                loop = 1 / (1 / new.z_pu - 1 / old.z_pu) + across[first] / old.tap - across[second]
                for column in z:
                    share = (column[first] / old.tap - column[second]) / loop if loop else cmath.nan
                    column[:] = [entry - change * share for entry, change in zip(column, across, strict=True)]
        return list(zip(*z[: len(columns)], strict=True))[: len(rows)]

    def weighted_transfers(self, weights: Mapping[int, float]) -> list[float]:
        """Σ|Zkj|·weight of j, at every node k."""
        total = [0.0] * len(self.z_pu)
        for circuit, factors in self.solved:
            merged: dict[int, float] = {}
            for node, weight in weights.items():
                if (unknown := circuit.unknown[node]) != OUT:
                    merged[unknown] = merged.get(unknown, 0) + weight * abs(circuit.ratio[node])
            sums = factors.weighted_sizes(merged)
            for node, unknown in enumerate(circuit.unknown):
                if unknown != OUT:
                    total[node] = sums[unknown] * abs(circuit.ratio[node])
        return total


def solve_network(count: int, network: SequenceNetwork) -> Solution:
    members = reach(count, network.links, EARTH)[1:]
    spoilt, gaps = _depending_on_gaps(count, network, members) if network.gaps else (set(), [])
    solution = Solution(network, [Lacking.PATH] * count, gaps)
    if len(spoilt) < len(members) and not _solve(solution, members):
        # Solve each island alone, so that one in resonance does not leave the others without results.
        inside = set(members)
        ends = [(link.first, link.second) for link in network.links if link.second != EARTH and link.first in inside]
        for island in groups(members, ends):
            _solve(solution, island)
    for node in spoilt:
        solution.z_pu[node] = Lacking.DATA
    return solution


def _solve(solution: Solution, members: list[int]) -> bool:
    found = solution.z_pu
    circuit = Circuit(len(found), solution.network.links, members)
    try:
        if circuit.shorted:
            raise Singular
        factors = factorize(circuit.admittances())
        diagonal = factors.inverse_diagonal()
        if not cmath.isfinite(sum(diagonal)):
            raise Singular
    except Singular:
        for node in members:
            found[node] = Lacking.SOLUTION
        return False
    solution.solved.append((circuit, factors))
    for node in members:
        unknown = circuit.unknown[node]
        # Where impedances cancel, the remainder is rounding error and must not be reported as a huge current.
        if unknown == OUT or abs(diagonal[unknown]) <= circuit.least_pu:
            found[node] = 0j
        else:
            found[node] = diagonal[unknown] * abs(circuit.ratio[node]) ** 2
    return True


def _depending_on_gaps(count: int, network: SequenceNetwork, members: list[int]) -> tuple[set[int], list[int]]:
    """Find the nodes whose impedance depends on a placeholder, as one lies on a path from them to earth."""
    earths = [index for index, link in enumerate(network.links) if link.second == EARTH]
    if earths == sorted(network.gaps):  # as in a power-flow case, which has no fault data
        return set(members), earths
    ends = [(link.first, link.second) for link in network.links]
    found = blocks(count, ends, [EARTH])
    # Round a loop with unequal ratios current circulates even on a dead end, so such a loop is a path to earth.
    leaks = {
        (node, EARTH)
        for head, block in found
        if head != EARTH and len(block) > 1 and any(abs(network.links[i].tap - 1) > 1e-12 for i in block)
        for i in block
        for node in ends[i]
    }
    if leaks:
        ends += leaks
        found = blocks(count, ends, [EARTH])
    gaps = set(network.gaps)
    spoilt: set[int] = set()
    reached: list[int] = []
    for head, block in reversed(found):
        inside = gaps.intersection(block)
        reached += inside
        if inside or head in spoilt:
            spoilt.update(node for i in block for node in ends[i] if node != head)
    return spoilt, sorted(reached)
