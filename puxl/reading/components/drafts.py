"""A component while it is being read. It can still be changed, and becomes a frozen row at the end."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from puxl.model.components import Row
from puxl.model.origin import Origin
from puxl.model.record import from_cells
from puxl.model.units import OHMIC, ImpedanceUnit, Quantity, impedance_unit
from puxl.reading.mapping.table_mapping import TableMapping
from puxl.reading.values.field_values import FieldValue


@dataclass(slots=True, eq=False, repr=False)
class Draft:
    kind: type[Row]
    values: dict[str, FieldValue]
    """By field. Names that are no field's hold cells whose place depends on the rest of the row."""
    origin: Origin
    mapping: TableMapping
    derived: dict[str, object] = field(default_factory=dict)
    """The row's attributes that are no field, but are worked out from its cells."""

    def text(self, name: str) -> str:
        value = self.values.get(name)
        return value if isinstance(value, str) else ""

    def number(self, name: str) -> float:
        """0 if it is blank."""
        value = self.values.get(name)
        return value if isinstance(value, float) else 0.0

    def impedance(self, name: str) -> Quantity | None:
        """With its own unit, or else the row's. None if it is blank, or has neither."""
        value, unit = self.values.get(name), self.text("unit")
        if isinstance(value, float) and unit:
            return Quantity(value, impedance_unit(unit))
        return value if isinstance(value, Quantity) else None

    @property
    def name(self) -> str:
        return self.text("name")

    @property
    def buses(self) -> tuple[str, ...]:
        return tuple(map(self.text, self.kind.bus_fields))

    @property
    def in_service(self) -> bool:
        return self.values.get("in_service") is not False

    @property
    def units(self) -> list[ImpedanceUnit]:
        """Those of its impedances."""
        names = (name for name, each in self.kind.fields().items() if each.dimension in OHMIC and name in self.values)
        return [stated.unit for stated in map(self.impedance, names) if stated]

    @property
    def has_plain_per_unit(self) -> bool:
        """Whether an impedance of it is on a base that it does not state."""
        has_base = any(map(self.number, ("z_base_mva", "base_12_mva", "common_base")))
        return not has_base and any(unit.measure == "pu" and not unit.mva for unit in self.units)

    def where(self, name: str = "name") -> str:
        return self.origin.where(name)

    def move(self, names: Mapping[str, str]) -> None:
        """Give values other fields, all at once, each with its cell."""
        self.values.update({new: self.values.pop(old) for old, new in names.items() if old in self.values})
        sources = self.origin.sources = dict(self.origin.sources)  # like rows share theirs
        sources.update({new: sources.pop(old) for old, new in names.items() if old in sources})

    def freeze(self) -> Row:
        fields, origin = self.kind.fields(), self.origin
        if not self.values.keys() <= fields.keys() >= origin.sources.keys():
            self.values = {name: value for name, value in self.values.items() if name in fields}
            origin.sources = {name: source for name, source in origin.sources.items() if name in fields}
        return from_cells(self.kind, {**self.values, **self.derived}, origin)
