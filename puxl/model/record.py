"""Something read from a sheet."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import TypeVar

from puxl.model.fields import Declared
from puxl.model.origin import Origin


@dataclass(frozen=True, eq=False, repr=False)
class Record(Declared):
    """Its subclasses share one comparison and one repr. Compiling their own would slow the start of every run."""

    # Not an argument, so that a changed copy never claims to be what the cells hold.
    origin: Origin | None = field(default=None, init=False, repr=False, compare=False)

    def where(self, name: str = "name") -> str | None:
        """The cell of a field, such as `Motors!B2`."""
        return self.origin.where(name) if self.origin else None

    def _compared(self) -> tuple[object, ...]:
        return tuple(getattr(self, each.name) for each in fields(self) if each.compare)

    def __eq__(self, other: object) -> bool:
        return self._compared() == other._compared() if type(other) is type(self) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._compared())

    def __repr__(self) -> str:
        shown = (f"{each.name}={getattr(self, each.name)!r}" for each in fields(self) if each.repr)
        return f"{type(self).__qualname__}({', '.join(shown)})"


R = TypeVar("R", bound=Record)


def from_cells(kind: type[R], values: Mapping[str, object], origin: Origin | None) -> R:
    """A record that stores only the fields given. The class supplies the blanks, which saves much memory."""
    record = object.__new__(kind)
    record.__dict__.update(values, origin=origin)
    return record


def changed(record: R, without: Collection[str] = (), **values: object) -> R:
    """A copy that keeps its origin, with some fields blank and others replaced."""
    kept = {name: value for name, value in record.__dict__.items() if name not in without}
    origin = record.origin
    if origin and without:
        origin = replace(origin, sources={name: at for name, at in origin.sources.items() if name not in without})
    return from_cells(type(record), kept | values, origin)
