"""What every fault method shares: solving sequence networks, inverters' currents, and naming what is missing."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from puxl.engine.circuit.network import Nodes
from puxl.engine.circuit.sequences import SequenceNetwork
from puxl.engine.circuit.thevenin import Lacking, Solution, Thevenin, solve_network
from puxl.engine.graph import groups
from puxl.engine.per_unit.element import Element
from puxl.engine.tracing.expression import ROOT_3
from puxl.model.messages import Findings, listing
from puxl.model.record import Record

MOST_NAMED = 12


class Reason(StrEnum):
    """Why a fault figure is missing or zero."""

    NO_SOURCE = "not fed by any generator, motor or grid"
    NO_DATA = Lacking.DATA.value
    NO_SOLUTION = Lacking.SOLUTION.value
    UNLIMITED = "nothing limits the current"
    UNEARTHED = "unearthed, so no current flows to earth"
    NO_OFFSET = "capacitive, so the peak formula does not hold"
    NO_LASTING_SOURCE = "fed only by induction motors, whose current dies away"
    CENTRE_TAP = "below a centre tap"


def reason_for(lacking: Lacking, no_path: Reason = Reason.NO_SOURCE) -> Reason:
    return {Lacking.PATH: no_path, Lacking.DATA: Reason.NO_DATA, Lacking.SOLUTION: Reason.NO_SOLUTION}[lacking]


def known(z_pu: Thevenin) -> complex | None:
    return None if isinstance(z_pu, Lacking) else z_pu


def over(top: complex, bottom: complex) -> float | None:
    """The magnitude of a quotient; None where the divisor is zero, so that nothing limits the current."""
    return abs(top / bottom) if bottom else None


def decay_rate(z_pu: complex) -> float:
    """R/X: the DC offset falls by this exponent for each radian of the wave."""
    return max(z_pu.real, 0) / z_pu.imag if z_pu.imag > 0 else math.inf


class Unbalanced(NamedTuple):
    """Currents in pu for an EMF of 1 pu."""

    line_ground: float | None = None
    line_line: float | None = None
    double_line_ground: float | None = None
    """The current into earth in a fault from two lines to ground."""
    reasons: tuple[Reason, ...] = ()


def unbalanced(z1: complex, z2: Thevenin, z0: Thevenin, zf: complex = 0j) -> Unbalanced:
    if isinstance(z2, Lacking):
        return Unbalanced()
    line_line = over(ROOT_3, z1 + z2 + zf)
    unlimited = (Reason.UNLIMITED,)
    if isinstance(z0, Lacking):
        earth_pu = 0.0 if z0 is Lacking.PATH else None
        reasons = (*unlimited * (line_line is None), reason_for(z0, Reason.UNEARTHED))
        return Unbalanced(earth_pu, line_line, earth_pu, reasons)
    earth = z0 + 3 * zf
    line_ground = over(3, z1 + z2 + earth)
    double = over(3 * z2, z1 * z2 + (z1 + z2) * earth) if z1 or z2 else over(1.5, earth)
    return Unbalanced(line_ground, line_line, double, unlimited * (None in (line_ground, line_line, double)))


class BlankCell(NamedTuple):
    """A field that is not filled in. As a text it gives the header, the row's name and the cell."""

    record: Record
    name: str

    @property
    def where(self) -> str | None:
        return self.record.where(self.name)

    def __str__(self) -> str:
        record, name = self
        origin = record.origin
        is_present = origin and name in origin.table.columns
        owner = f" of {who}" if (who := getattr(record, "name", "")) else ""
        sheet = origin.table.grid.name if origin else record.sheet
        place = self.where if is_present else f"a {'column' if owner else 'setting'} to add to {sheet}"
        return f"{record.fields()[name].header}{owner} ({place})"


@dataclass(eq=False, repr=False)
class Blanks:
    """The blank cells that keep figures from being calculated, grouped by what they are needed for."""

    needs: dict[str, dict[tuple[int, str], Record]] = field(default_factory=dict)

    def add(self, purpose: str, record: Record, *fields: str) -> None:
        self.needs.setdefault(purpose, {}).update({(id(record), name): record for name in fields})

    def report(self, code: str, opening: str, findings: Findings) -> None:
        """One note for all that is missing. It does not repeat a list of cells that the classical note has."""
        classical = "".join(message.text for message in findings.by_cell if message.code == "missing-fault-data")
        named: set[tuple[int, str]] = set()
        first, sentences = None, []
        for purpose, blanks in self.needs.items():
            fresh = [(record, key[1]) for key, record in blanks.items() if key not in named]
            named.update(blanks)
            if fresh:
                first = first or fresh[0][0].where(fresh[0][1])
                cells = [str(BlankCell(*blank)) for blank in fresh[:MOST_NAMED]] + [""] * (len(fresh) - MOST_NAMED)
                sentence = f"For {purpose}, fill in {listing(cells, MOST_NAMED)}."
                as_before = f"For {purpose}, fill in the same cells as for the classical figures."
                sentences.append(as_before if sentence in classical else sentence)
        if sentences:
            findings.note(code, first, " ".join([opening, *sentences]))


class Solver:
    """Solves a method's networks, each distinct one once, and records the blank cells that leave results missing."""

    def __init__(self, nodes: Nodes, blanks: Blanks) -> None:
        self.nodes, self.blanks = nodes, blanks
        self._solved: list[Solution] = []

    def solve(self, network: SequenceNetwork, purpose: str) -> Solution:
        solution = next((other for other in self._solved if other.network.solves_as(network)), None)
        if not solution:
            self._solved.append(solution := solve_network(self.nodes.count, network))
        for index in solution.gaps:
            self.blanks.add(purpose, network.links[index].element.component, *network.gaps[index])
        return solution

    def inverter_volts(self, solution: Solution, elements: Iterable[Element]) -> Sequence[float | None]:
        """Σ|Zkj|·Ij at each node k.

        Divided by the node's |Z|, it is the current that inverters add. None if an inverter lacks data.
        """
        total = [0.0] * self.nodes.count
        at_node: dict[int, float] = {}
        unknown = set()
        for element in elements:
            if source := element.current_source():
                node = self.nodes.of_bus[element.buses[0]]
                if source.i_pu:
                    at_node[node] = at_node.get(node, 0) + source.i_pu.value
                elif solution.z_pu[node] is not Lacking.PATH:
                    unknown.add(node)
                    self.blanks.add("any fault", element.component, *source.blank)
        if at_node:
            total = solution.weighted_transfers(at_node)
        if not unknown:
            return total
        ends = [(link.first, link.second) for link in solution.network.links if link.second]
        spoilt = {
            node for group in groups(range(self.nodes.count), ends) if unknown.intersection(group) for node in group
        }
        return [None if node in spoilt else volts for node, volts in enumerate(total)]
