"""What per-unit figures are measured against: a component's rating, the system base and each zone's bases."""

from dataclasses import dataclass, field
from typing import NamedTuple

from puxl.engine.tracing.figures import Figure
from puxl.model.components import Component


class Rating(NamedTuple):
    """A component's three-phase power and its line voltage at each bus, where the nameplate gives them."""

    component: Component
    mva: Figure | None
    """The rating of all the row's identical units together."""
    kv: tuple[Figure | None, ...]
    windings: tuple[str, ...] = ()
    unit_mva: Figure | None = None
    """The rating of one unit."""


@dataclass(eq=False)
class Zone:
    """Buses joined by lines and reactors, which share one voltage base."""

    number: int
    buses: list[str]
    kv: Figure
    ohm: Figure
    a: Figure
    reason: str
    """Why its base is what it is: `through T1 from zone 1`."""
    parent: "Zone | None" = None
    """The zone that its base is carried over from."""
    supply_kv: Figure | None = None
    """A grid's stated voltage, carried here by the rated ratios."""
    is_centre_tapped: bool = False
    """It is single-phase, below a centre-tapped transformer, whatever the rest of the system is."""


@dataclass(eq=False, repr=False)
class SystemBase:
    mva: Figure
    mva_reason: str
    workbook_mva: Figure
    """The base that the input chose. It differs from `mva` when the caller imposed another."""
    bus: str
    phases: int
    rule: str = ""
    """`largest` or `sum`, where `workbook_mva` is taken from the ratings in `units`."""
    units: list[Rating] = field(default_factory=list)
    chosen: Rating | None = None
    """The unit that sets the voltage base by being the largest of `rivals`."""
    rivals: list[Rating] = field(default_factory=list)
