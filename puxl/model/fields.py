"""How a field is declared. The template, the reader, the checks and the reference page all work from it."""

import dataclasses
from dataclasses import dataclass
from functools import cache
from typing import Any, ClassVar, Literal, cast

from puxl.model.units import Dimension

Sign = Literal["any", "positive", "non-negative"]


@dataclass(frozen=True)
class Field:
    name: str
    """The attribute, and the Python argument."""
    label: str
    dimension: Dimension
    help: str
    unit: str = ""
    """The unit the attribute is held in, and that a bare number is taken in. Blank on an impedance: see `Unit`."""
    aliases: str = ""
    """Other headers that are as old as the field, between bars. A new one goes in `reading/vocabulary/words`."""
    main: bool = False
    """Most rows need it, so the template shows it; the rest are grouped away."""
    sign: Sign = "any"
    choices: tuple[str, ...] = ()
    """The words it takes: all of them for a choice, and beside numbers otherwise."""
    usual: tuple[float, float] | None = None
    """The plausible range, in `unit`; for an impedance, in pu on the row's own rating."""
    symbol: str = ""
    """Its name in the working, where that is not the label."""
    since: int = 1
    """The first template format whose every release read it. In an older workbook, a bad cell here is a question."""

    @property
    def header(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit and not self.label.endswith(self.unit) else self.label


def column(label: str, dimension: Dimension, help: str, *, default: Any = None, **options: Any) -> Any:
    """Declare a dataclass attribute as an input field; `options` are those of Field."""
    return dataclasses.field(default=default, metadata={"column": (label, dimension, help, options)})


class Declared:
    """A dataclass whose attributes are the fields of a sheet."""

    sheet: ClassVar[str]

    @classmethod
    @cache
    def fields(cls) -> dict[str, Field]:
        """By attribute, the main ones first."""
        found = []
        for attribute in dataclasses.fields(cast(Any, cls)):
            if "column" in attribute.metadata:
                label, dimension, help_text, options = attribute.metadata["column"]
                found.append(Field(attribute.name, label, dimension, help_text, **options))
        return {f.name: f for f in sorted(found, key=lambda f: (not f.main, f.name == "notes", f.name == "in_service"))}
