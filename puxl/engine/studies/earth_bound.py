"""The zero sequence with each unknown at its least, which gives an upper bound on the earth fault."""

from typing import NamedTuple

from puxl.engine.circuit.network import Link, Nodes
from puxl.engine.circuit.sequences import SequenceNetwork
from puxl.engine.circuit.thevenin import Lacking, solve_network
from puxl.engine.per_unit.element import Element
from puxl.engine.per_unit.elements.grids import GridElement
from puxl.engine.per_unit.elements.lines import LineElement
from puxl.engine.per_unit.elements.two_winding import TwoWindingElement
from puxl.engine.per_unit.model import PerUnitModel
from puxl.engine.per_unit.parts import MAIN, NO_PART, PartLabel, Path
from puxl.engine.studies.duty_networks import SolvedNetwork
from puxl.engine.tracing.figures import Equation
from puxl.model.components import Bus


@Equation
def least_grid_z0(z1: float) -> float:
    """A grid's least Z0, which makes its earth fault 125 % of its three-phase fault."""
    return 0.4 * z1


class ZeroSequence(NamedTuple):
    stated: SolvedNetwork
    """The network as it is typed, in which some nodes may lack data."""
    used: SolvedNetwork
    """The same where no rated bus lacks data; else with each unknown at its least. That changes no other node."""

    def lacks_data(self, node: int) -> bool:
        return self.stated.solution.z_pu[node] is Lacking.DATA

    def is_unearthed(self, node: int) -> bool:
        return self.used.solution.z_pu[node] is Lacking.PATH


def rated_buses(model: PerUnitModel) -> list[Bus]:
    return [row for row in model.system.of(Bus) if row.short_circuit_rating_ka]


def zero_sequence(model: PerUnitModel, nodes: Nodes, stated: SolvedNetwork) -> ZeroSequence:
    stated = _without_estimates(nodes.count, stated)
    zero = ZeroSequence(stated, stated)
    if not any(zero.lacks_data(nodes.of_bus[row.name]) for row in rated_buses(model)):
        return zero
    return zero._replace(used=at_its_least(nodes.count, stated.network))


def _is_estimated(element: Element) -> bool:
    return isinstance(element, LineElement) and bool(element.by_size and element.by_size.estimates_zero_sequence)


def _without_estimates(count: int, stated: SolvedNetwork) -> SolvedNetwork:
    """A Z0 that is estimated from a cable's size runs high, so no duty may rest on it."""
    if not any(_is_estimated(link.element) for link in stated.network.links):
        return stated
    network = SequenceNetwork(gaps=dict(stated.network.gaps))
    for link in stated.network.links:
        is_blank = link.path and _is_estimated(link.element)
        network.add(link._replace(path=link.path._replace(blank=("x0",))) if link.path and is_blank else link)
    return SolvedNetwork(network, solve_network(count, network))


def at_its_least(count: int, stated: SequenceNetwork) -> SolvedNetwork:
    least = SequenceNetwork()
    for link in stated.links:
        if not (link.path and link.path.blank):
            least.add(link)
        else:
            path = _least_path(link.element, link.path)
            least.add(Link(link.element, link.first, link.second, path.z_pu, link.tap, link.side, path))
    return SolvedNetwork(least, solve_network(count, least))


def _least_path(element: Element, path: Path) -> Path:
    """A path whose impedance is not given, at the least that it could be."""
    main, zero = (element.parts.get(label, NO_PART) for label in (MAIN, PartLabel.ZERO))
    blank, path = path.blank, path._replace(blank=())
    match element:
        case LineElement():
            return path._replace(r=main.r if _is_estimated(element) else zero.r or main.r, x=None)
        case GridElement():
            r, x = (part and least_grid_z0.of(f"{part.symbol}0", "pu", part) for part in (main.r, main.x))
            return path._replace(r=r, x=x)
        case TwoWindingElement() if "connection" in blank:  # it has every path that some connection would give it
            return path._replace(r=zero.r or main.r, x=zero.x or main.x)
    if "x0" in blank or "connection" in blank:
        return path._replace(r=None, x=None).earthed_through(element.parts.get(PartLabel.NEUTRAL))
    return path  # only its earthing is unknown, which is taken as solid
