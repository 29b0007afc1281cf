"""What every row of an input table has."""

from dataclasses import KW_ONLY, dataclass, field
from typing import ClassVar

from puxl.model.components import columns as c
from puxl.model.fields import column
from puxl.model.record import Record
from puxl.model.units import Dimension as D


@dataclass(frozen=True, eq=False, repr=False)
class Row(Record):
    """One row of an input table."""

    kind: ClassVar[str]
    bus_fields: ClassVar[tuple[str, ...]]
    since: ClassVar[int] = 1
    """The first template format whose every release read this sheet."""
    essential: ClassVar[tuple[str, ...]] = ()
    """The ways to give the figures that a fault study needs, each as its fields. `a|b` is either of two."""
    typical_fills: ClassVar[tuple[str, ...]] = ()
    """The essential fields that a row can do without under the Typical data setting."""
    alternatives: ClassVar[tuple[str, ...]] = ()
    """Each lists fields that give one figure, so that one of them leaves no blank for the others to fill."""
    name: str = column(
        "Name",
        D.TEXT,
        "A name used once in the workbook. Blank: puxl makes one.",
        default="",
        main=True,
        aliases="Tag|ID|Label|Ref|Designation|Equipment|Component|Item|Tag no|Equipment ID",
    )
    _: KW_ONLY
    notes: str | None = column(
        "Notes", D.TEXT, "Yours. A remark that is at odds with its row is asked about.", aliases="Note"
    )

    @property
    def buses(self) -> tuple[str, ...]:
        return tuple([getattr(self, name) for name in self.bus_fields])


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Component(Row):
    """A piece of plant."""

    transforms: ClassVar[bool] = False
    """Its buses are in different zones, with bases in the ratio of its rated voltages."""
    sets_base: ClassVar[bool] = False
    """Its rating counts when the base goes by the largest unit."""
    in_service: bool = column(
        "In service",
        D.FLAG,
        "no: converted, but left out of the operating point and faults.",
        default=True,
        aliases="Status|Online|Enabled",
    )

    typical: tuple[str, ...] = field(default=(), init=False, repr=False, compare=False)
    """The fields that were blank, and that the Typical data setting has filled."""


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Branch(Component):
    """Something between two buses."""

    bus_fields = ("from_bus", "to_bus")
    from_bus: str = c.from_bus()
    to_bus: str = c.to_bus()

    @property
    def buses(self) -> tuple[str, ...]:
        return self.from_bus, self.to_bus
