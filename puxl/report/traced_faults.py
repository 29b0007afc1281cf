"""A study's fault currents as traced figures over its reduced networks."""

from dataclasses import dataclass, field
from typing import NamedTuple

from puxl.engine.per_unit.parts import MAIN, PartLabel
from puxl.engine.reduction.reduced_networks import Reduced, Reducer, Why
from puxl.engine.studies.duties import Duty
from puxl.engine.studies.fault_equations import Fault, Pair, prefault_pu
from puxl.engine.studies.iec.correction import IecCase
from puxl.engine.studies.iec.networks import Network
from puxl.engine.study import Study
from puxl.engine.tracing.figures import Figure
from puxl.report.traced_verdicts import EARTH, REFERENCE, trace_duties

MOST_STEPS_BESIDE_A_METHOD = 30_000
"""In a dense mesh, the classical networks are reduced only while the sheet stays within this: no duty uses them."""


class Sequences(NamedTuple):
    """One method's reduced networks."""

    positive: Reduced | None = None
    negative: Reduced | None = None
    zero: Reduced | None = None


def pair(reduced: Reduced | None, bus: str) -> Pair | None:
    step = reduced.z_pu.get(bus) if reduced else None
    return (step.real, step.imaginary) if step else None


class Traced(NamedTuple):
    """A bus's traced figures by one method. A figure is None where the solver's value has to be pasted instead."""

    z1: Pair | None = None
    z2: Pair | None = None
    z0: Pair | None = None
    three_phase_ka: Figure | None = None
    three_phase_mva: Figure | None = None
    peak_ka: Figure | None = None
    line_ground_ka: Figure | None = None
    line_line_ka: Figure | None = None
    double_line_ground_ka: Figure | None = None


UNTRACED = Traced()


def traced(fault: Fault, z2: Pair | None, z0: Pair | None, inverters_unbalance: bool = False) -> Traced:
    emf = fault.driving if inverters_unbalance else fault.emf
    try:
        ka = fault.three_phase()
        return Traced(
            z1=fault.z1,
            z2=z2,
            z0=z0,
            three_phase_ka=ka,
            three_phase_mva=fault.power(ka),
            peak_ka=fault.peak(ka),
            line_ground_ka=z2 and z0 and fault.line_ground(emf, z2, z0),
            line_line_ka=z2 and fault.line_line(emf, z2),
            double_line_ground_ka=z2 and z0 and fault.two_lines(emf, z2, z0),
        )
    except ArithmeticError:  # some current is unlimited, which the solver has already reported
        return UNTRACED


@dataclass(eq=False, repr=False)
class LiveFaults:
    networks: list[Reduced] = field(default_factory=list)
    classical: dict[str, Traced] = field(default_factory=dict)
    by_method: dict[str, Traced] = field(default_factory=dict)
    """IEC 60909's maximum currents, or ANSI's first cycle."""
    duties: dict[str, Duty] = field(default_factory=dict)
    """The rated buses whose checks are traced all the way to the input cells."""

    @property
    def is_too_long(self) -> bool:
        return any(Why.TOO_LONG in network.left for network in self.networks)


def live_faults(study: Study) -> LiveFaults:
    """Reduce the networks one short step a row, or else compactly, with those that the verdicts need first."""
    live = _Tracer(study, compact=False).trace()
    return _Tracer(study, compact=True).trace() if live.is_too_long else live


class _Tracer:
    def __init__(self, study: Study, compact: bool) -> None:
        self.study, self.model, self.compact = study, study.model, compact
        self.reducer, self.elements, self.live = Reducer(study.model, compact), study.model.in_service(), LiveFaults()
        self.prefault = {bus: prefault_pu(self.model, bus) for bus in self.model.zone_of}

    def trace(self) -> LiveFaults:
        if not (self.study.iec or self.study.ansi):
            stages = [self._classical, self._verdicts]
        elif self.compact:
            stages = [self._by_method, self._verdicts, self._classical_if_room]
        else:
            stages = [self._classical, self._by_method, self._verdicts]
        for stage in stages:
            stage()
            if self.live.is_too_long and not self.compact:
                break
        return self.live

    def _fill(
        self, networks: Sequences, emf: dict[str, Figure], bolted: bool, is_iec: bool = False
    ) -> dict[str, Traced]:
        self.live.networks += filter(None, networks)
        positive, found = networks.positive, {}
        for bus, source in emf.items():
            if positive and (z1 := pair(positive, bus)):
                fault = Fault(self.model, bus, source, z1, positive.inverter_pu.get(bus), bolted)
                found[bus] = traced(fault, pair(networks.negative, bus), pair(networks.zero, bus), is_iec)
        return found

    def _classical(self) -> None:
        faults = self.study.faults
        networks = [
            self.reducer.reduce(title, faults.networks[label], faults.solutions[label], earth, feeding)
            for label, title, earth, feeding in (
                (MAIN, "Positive sequence", REFERENCE, self.elements),
                (PartLabel.NEGATIVE, "Negative sequence", REFERENCE, []),
                (PartLabel.ZERO, "Zero sequence", EARTH, []),
            )
            if label in faults.solutions
        ]
        self.live.classical = self._fill(Sequences(*networks), self.prefault, bolted=False)

    def _classical_if_room(self) -> None:
        self.reducer.steps.most = MOST_STEPS_BESIDE_A_METHOD
        self._classical()

    def _by_method(self) -> None:
        study, reduce = self.study, self.reducer.reduce
        if study.iec:
            case, own_network = study.iec.cases[IecCase.MAX], study.iec.inside_units
            corrected = [
                reduce(f"IEC 60909 maximum, {title}", case.networks[which], case.solutions[which], earth, feeding)
                for which, title, earth, feeding in (
                    (Network.POSITIVE, "positive sequence", REFERENCE, self.elements),
                    (Network.NEGATIVE, "negative sequence", REFERENCE, []),
                    (Network.ZERO, "zero sequence", EARTH, []),
                )
                if which in case.solutions
            ]
            emf = {bus: figure for bus, figure in case.emf_pu.items() if bus not in own_network}
            self.live.by_method = self._fill(Sequences(*corrected), emf, bolted=True, is_iec=True)
        if study.ansi:
            solution = study.ansi.first_cycle
            first = reduce("ANSI first cycle", solution.network, solution, REFERENCE, self.elements)
            self.live.by_method = self._fill(Sequences(first), self.prefault, bolted=True)

    def _verdicts(self) -> None:
        own_network = self.study.iec.inside_units if self.study.iec else set()
        duties = {
            bus: duty
            for bus, duty in self.study.duties.items()
            if duty.three_phase and duty.basis.seen_at not in own_network
        }
        networks, self.live.duties = trace_duties(duties, self.reducer)
        self.live.networks += networks
