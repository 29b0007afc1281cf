"""What a diagram shows, before anything has a place on the page."""

from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from puxl.report.diagrams.signs import POINTING, Sign
from puxl.report.diagrams.text import wrapped

Shape = Literal["bus", "node", "reference", "windings", "through"]


class Symbol(NamedTuple):
    """A sign with the lines of text beneath it. `windings` are drawn inside a transformer."""

    sign: Sign
    below: tuple[str, ...] = ()
    windings: tuple[str, ...] = ()
    below_reversed: tuple[str, ...] | None = None
    """The text when it is drawn from right to left, if that differs: `110/32 kV` for `32/110 kV`."""
    mirrored: bool = False

    def reversed(self) -> "Symbol":
        below = self.below if self.below_reversed is None else self.below_reversed
        return Symbol(self.sign, below, self.windings[::-1], self.below, self.sign in POINTING and not self.mirrored)


class Panel(NamedTuple):
    """A bus's results, in a frame beside it."""

    lines: tuple[str, ...]
    bold: tuple[str, ...] = ()
    """The lines that are shown in bold."""
    alarm: bool = False


@dataclass(eq=False, repr=False)
class Node:
    """A vertical bar that wires meet: a bus, a star point, or one side of the reference bus."""

    shape: Shape
    above: tuple[str, ...] = ()
    below: tuple[str, ...] = ()
    zone: int = 0
    windings: dict["Node", str] = field(default_factory=dict)
    """A three-winding transformer's windings, by the bus that each is connected to."""
    bus: str = ""
    """The bus that it stands for, if any. A drawing can be cut there."""
    panel: Panel | None = None
    elsewhere: tuple[str, ...] = ()
    """For a bus that is split between sheets: the text that says where the rest of it is."""


@dataclass(eq=False, repr=False)
class Wire:
    """Symbols in series, from the first node on. With no second node it ends in its last symbol."""

    first: Node | None
    second: Node | None
    symbols: tuple[Symbol, ...] = ()
    above: tuple[str, ...] = ()
    off: bool = False

    def reversed(self) -> "Wire":
        symbols = tuple(symbol.reversed() for symbol in reversed(self.symbols))
        return replace(self, first=self.second, second=self.first, symbols=symbols)


class SketchDevice(NamedTuple):
    """A component on one node. Its wire ends in its last symbol, or at the reference bus if `returns` is set."""

    wire: Wire
    supplies: bool = False
    returns: bool = False


@dataclass(eq=False, repr=False)
class Sketch:
    title: str
    caption: str = ""
    nodes: list[Node] = field(default_factory=list)
    """The nodes, starting with the one that power is taken to come from."""
    wires: list[Wire] = field(default_factory=list)
    devices: list[SketchDevice] = field(default_factory=list)

    def add_branch(self, wire: Wire, beyond: tuple[str, ...]) -> None:
        """Add a branch.

        If it leaves the picture, it ends in an arrow with the name that `beyond` gives for that end.
        """
        if wire.first and wire.second:
            self.wires.append(wire)
        else:
            name, wire = (beyond[1], wire) if wire.first else (beyond[0], wire.reversed())
            wire.symbols += (Symbol(Sign.ONWARD, wrapped(f"to {name}")),)
            self.devices.append(SketchDevice(wire))
