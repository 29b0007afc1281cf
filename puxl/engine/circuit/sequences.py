"""The sequence networks for faults: sources behind their impedance, no loads and no charging."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field

from puxl.engine.circuit.network import Link, Nodes
from puxl.engine.per_unit.element import Element
from puxl.engine.per_unit.parts import PartLabel
from puxl.model.messages import Findings

# Stands in for an impedance that is not given. No figure that it affects is reported.
PLACEHOLDER_PU = 1 + 1j


@dataclass(eq=False, repr=False)
class SequenceNetwork:
    links: list[Link] = field(default_factory=list)
    gaps: dict[int, tuple[str, ...]] = field(default_factory=dict)
    """The links that are placeholders, by index, each with the fields that would fill it."""

    def add(self, link: Link) -> None:
        if link.path and link.path.blank:
            self.gaps[len(self.links)] = link.path.blank
            link = link._replace(z_pu=PLACEHOLDER_PU)
        self.links.append(link)

    def without(self, blanks: Mapping[str, tuple[str, ...]]) -> "SequenceNetwork":
        """A copy in which the named elements' links are placeholders, each noting the fields that it lacks."""
        for index, link in enumerate(self.links) if blanks else ():
            if fields := blanks.get(link.element.name):
                self.gaps[index] = (*self.gaps.get(index, ()), *fields)
                self.links[index] = link._replace(z_pu=PLACEHOLDER_PU)
        return self

    def with_impedances(self, impedance: Callable[[Link], complex]) -> "SequenceNetwork":
        links = [
            Link(link.element, link.first, link.second, impedance(link), link.tap, link.side) for link in self.links
        ]
        return SequenceNetwork(links, self.gaps)

    def solves_as(self, other: "SequenceNetwork") -> bool:
        """Whether the two have the same impedances between the same nodes."""
        if len(self.links) != len(other.links) or self.gaps != other.gaps:
            return False
        return all(a is b or a._replace(path=b.path) == b for a, b in zip(self.links, other.links, strict=True))


def source_network(series: list[Link], elements: Iterable[Element], nodes: Nodes, period: PartLabel) -> SequenceNetwork:
    """The positive sequence in a period (MAIN, TRANSIENT or SYNCHRONOUS), or the NEGATIVE sequence.

    A phase shifter turns the other way in the negative sequence. That transposes the matrix, and leaves the
    Thevenin impedances as they are, so the same series links serve.
    """
    network = SequenceNetwork(list(series))
    for element in elements:
        if path := element.source_path(period):
            network.add(nodes.link(element, path))
    return network


def zero_network(elements: Iterable[Element], nodes: Nodes, findings: Findings) -> SequenceNetwork:
    network = SequenceNetwork()
    for element in sorted(elements, key=lambda element: len(element.buses) == 1):
        for path in element.zero_paths(findings):
            network.add(nodes.link(element, path))
    return network
