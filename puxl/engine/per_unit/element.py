"""A component in per-unit, and how it connects in a circuit. Each kind of component defines that in a subclass."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import ClassVar, NamedTuple, Self

from puxl.engine.per_unit.bases import Rating, Zone
from puxl.engine.per_unit.parts import MAIN, NEUTRALS, Part, PartLabel, Path
from puxl.engine.tracing.figures import Figure
from puxl.model.components import Component
from puxl.model.messages import Findings


@dataclass(slots=True)
class Injection:
    """A one-bus element at the operating point. Its power into the bus is `s_pu` less `at_1_pu` times V²."""

    element: "Element"
    s_pu: complex = 0j
    at_1_pu: complex = 0j
    v_set_pu: float | None = None
    """The voltage that it regulates to, in pu of its bus's nominal voltage."""
    can_balance: bool = False
    """Whether it can act as a slack source, and supply the power that the others do not."""
    is_stiff: bool = False
    """Whether it holds the frequency, as a grid does, and so is the first choice of slack source."""
    p_is_free: bool = False
    q_is_free: bool = False
    """Whether the input leaves P, or Q, blank for the power flow to find."""
    droop_share: float | None = None
    """Its weight among the generators that share the slack power by their droop."""


class CurrentSource(NamedTuple):
    """A fault current that the network does not limit, such as an inverter's.

    `i_pu` is None if it needs the `blank` fields.
    """

    i_pu: Figure | None
    blank: tuple[str, ...] = ()


@dataclass(slots=True, eq=False, repr=False)
class Element:
    supplies: ClassVar[bool] = False
    """Whether it is a source, whose flows are reported as leaving it rather than entering it."""
    joins_sequence_networks: ClassVar[bool] = True
    """Whether its series paths are links of the networks that are solved."""

    component: Component
    rating: Rating
    buses: tuple[str, ...]
    zones: tuple[Zone, ...]
    parts: dict[PartLabel, Part]
    """Its impedances. MAIN is missing if the input does not give it."""
    taps: tuple[Figure | None, ...] = (None, None, None)
    """The ideal ratio at each of its buses."""
    b_pu: Figure | None = None
    """A line's charging, or a shunt's susceptance."""

    @property
    def name(self) -> str:
        return self.component.name

    def z_pu(self, label: PartLabel = MAIN) -> complex | None:
        part = self.parts.get(label)
        return part.z_pu if part else None

    def tap(self, side: int = 0) -> float:
        return figure.value if (figure := self.taps[side]) else 1.0

    @property
    def susceptance_pu(self) -> float:
        return self.b_pu.value if self.b_pu else 0.0

    def other_figures(self) -> list[Figure]:
        """The figures, other than its parts and taps, that the working shows for it."""
        return [self.b_pu] if self.b_pu else []

    def series_paths(self) -> Sequence[Path]:
        """The paths between its buses, in the positive and negative sequences."""
        return ()

    def source_path(self, period: PartLabel) -> Path | None:
        """The path from its bus to its EMF during a fault, in the MAIN, TRANSIENT or SYNCHRONOUS period or the NEGATIVE
        sequence.
        """
        return None

    def zero_paths(self, findings: Findings) -> Sequence[Path]:
        return ()

    def current_source(self) -> CurrentSource | None:
        return None

    def injection(self, base_mva: float, findings: Findings) -> Injection | None:
        return None

    def in_operation(self) -> "Element":
        """The component as the operating point and a motor's start see it. Its own parts are for maximum faults."""
        return self

    @property
    def caveat(self) -> str:
        """A few words that mark its figures on the sheets, if they are not simply those that were typed."""
        return "typical data" if self.component.typical else ""

    def with_parts(self, parts: dict[PartLabel, Part]) -> Self:
        """The same component as a fault method sees it, with some impedances changed."""
        return replace(self, parts=self.parts | parts)

    def times(self, factor: Figure) -> Self:
        """A copy with its impedances multiplied by a correction factor.

        Neutral earthing impedances are not corrected.
        """
        return self.with_parts(
            {label: part.times(factor) for label, part in self.parts.items() if label not in NEUTRALS}
        )
