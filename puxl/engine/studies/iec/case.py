"""The maximum or the minimum currents at every bus."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, partial

from puxl.engine.circuit.network import EARTH, Link, Nodes
from puxl.engine.circuit.pair_sums import Block
from puxl.engine.circuit.sequences import SequenceNetwork
from puxl.engine.circuit.thevenin import Lacking, Solution
from puxl.engine.per_unit.elements.machines import MachineElement
from puxl.engine.per_unit.elements.motors import MotorElement
from puxl.engine.studies.fault_networks import Blanks, Solver, known
from puxl.engine.studies.iec import equations as eq
from puxl.engine.studies.iec.breaking import Decay, DecayingSource
from puxl.engine.studies.iec.correction import Correction, IecCase
from puxl.engine.studies.iec.currents import Currents, IecImpedances, Timing, currents_at
from puxl.engine.studies.iec.networks import Network, build_networks, is_synchronous
from puxl.engine.studies.iec.station_units import StationUnit
from puxl.engine.tracing.figures import Figure

_NEEDED_FOR = {Network.NEGATIVE: "unbalanced faults", Network.ZERO: "earth faults"}


@dataclass(eq=False, repr=False)
class CaseResult:
    correction: Correction
    networks: dict[Network, SequenceNetwork]
    solutions: dict[Network, Solution]
    emf_pu: dict[str, Figure]
    buses: dict[str, Currents] = field(default_factory=dict)
    seen: dict[str, IecImpedances] = field(default_factory=dict)
    """The impedances that each bus's currents were calculated from."""
    terminal_factors: dict[str, Figure] = field(default_factory=dict)
    """The correction factor of each power station unit's generator, for a fault at its own terminals."""


class CaseSolver:
    def __init__(self, correction: Correction, timing: Timing, blanks: Blanks) -> None:
        self.correction, self.timing, self.blanks = correction, timing, blanks
        self.model, self.nodes = correction.model, Nodes(correction.model)
        self.solver = Solver(self.nodes, blanks)
        networks = build_networks(correction.elements.values(), self.nodes, correction.blanks, timing.dc_share)
        self.result = CaseResult(correction, networks, self._solutions(networks), self._emf())
        self.to_earth = [link for link in networks[Network.POSITIVE].links if link.second == EARTH]

    def _solutions(self, networks: dict[Network, SequenceNetwork]) -> dict[Network, Solution]:
        purpose = "any fault" if self.correction.case is IecCase.MAX else "the minimum currents"
        positive = self.solver.solve(networks[Network.POSITIVE], purpose)
        if not any(map(known, positive.z_pu)):  # every figure needs the positive sequence
            return {Network.POSITIVE: positive}
        return {which: self.solver.solve(each, _NEEDED_FOR.get(which, purpose)) for which, each in networks.items()}

    def _emf(self) -> dict[str, Figure]:
        model, units, found = self.model, self.correction.units, dict[Figure, Figure]()
        rated_kv = {bus: kv for unit in units for bus in unit.terminals if (kv := unit.generator.rating.kv[0])}
        voltages = model.nominal_kv | rated_kv
        for bus, kv in voltages.items():
            if kv not in found:
                found[kv] = eq.source_pu.of("E", "pu", self.correction.c(bus), kv, model.zone_of[bus].kv)
        return {bus: found[kv] for bus, kv in voltages.items()}

    def solve(self) -> CaseResult:
        result, solutions = self.result, self.result.solutions
        positive = solutions[Network.POSITIVE]
        inverter_pu = self.solver.inverter_volts(positive, self.correction.elements.values())
        seen = {
            bus: IecImpedances({which: solution.z_pu[node] for which, solution in solutions.items()}, inverter_pu[node])
            for bus, node in self.nodes.of_bus.items()
        }
        result.buses = self._currents(seen, positive.transfer_block)
        for unit in self.correction.units if self.correction.case is IecCase.MAX and len(solutions) > 1 else ():
            result.buses |= self._inside(unit, seen)
        return result

    def _inside(self, unit: StationUnit, outside: dict[str, IecImpedances]) -> dict[str, Currents]:
        """Solve the faults between a unit's generator and its transformer, for which other correction factors apply."""
        correction, node = self.correction, self.nodes.of_bus
        altered, factor = correction.at_terminals(unit)
        if factor:
            self.result.terminal_factors[unit.generator.name] = factor
        before, after = (
            build_networks(pair, self.nodes, correction.blanks, self.timing.dc_share)
            for pair in ([correction.elements[element.name] for element in altered], altered)
        )
        buses = [*unit.terminals, *unit.auxiliaries]
        at = [node[bus] for bus in buses]
        # The positive sequence is wanted at every source too, for the machines' decay and the inverters.
        feeding = [*{link.first for link in self.to_earth}.union(self._inverters)]
        transfers = {
            which: solution.altered(
                list(zip(before[which].links, after[which].links, strict=True)),
                [*at, *feeding * (which is Network.POSITIVE)],
                at,
            )
            for which, solution in self.result.solutions.items()
        }
        row_of = {source: row for row, source in enumerate(feeding, len(at))}
        positive, seen = transfers[Network.POSITIVE], {}
        for index, bus in enumerate(buses):
            z_pu = {
                which: z if isinstance(z, Lacking) else complex(transfers[which][index][index])
                for which, z in outside[bus].z_pu.items()
            }
            added = sum(float(abs(positive[row_of[source]][index])) * i_pu for source, i_pu in self._inverters.items())
            seen[bus] = IecImpedances(z_pu, None if outside[bus].inverter_pu is None else added)

        def between(faults: list[int], sources: list[int]) -> Block:
            return [[positive[row_of[source]][column] for source in sources] for column in map(at.index, faults)]

        return self._currents(seen, between, after[Network.POSITIVE].links[-1])

    @cached_property
    def _inverters(self) -> dict[int, float]:
        """The inverters' limited currents, by node."""
        found: dict[int, float] = {}
        for element in self.correction.elements.values():
            if (source := element.current_source()) and source.i_pu:
                node = self.nodes.of_bus[element.buses[0]]
                found[node] = found.get(node, 0) + source.i_pu.value
        return found

    def _currents(
        self,
        seen: dict[str, IecImpedances],
        transfers: Callable[[list[int], list[int]], Block],
        altered: Link | None = None,
    ) -> dict[str, Currents]:
        """The currents at some buses. `altered` is a source that has a different impedance for these faults."""
        emf = self.result.emf_pu
        self.result.seen |= seen
        fed = {bus: z_pu for bus, at in seen.items() if (z_pu := known(at.z_pu[Network.POSITIVE]))}
        breaking = {bus: emf[bus].value / abs(z_pu) for bus, z_pu in fed.items()}
        if fed and any(isinstance(link.element, MachineElement) for link in self.to_earth):
            sources = dict(self._sources)
            if altered:
                sources[altered.element.name] = sources[altered.element.name]._replace(z_pu=altered.z_pu)
            nodes, emf_pu = [self.nodes.of_bus[bus] for bus in fed], [emf[bus].value for bus in fed]
            decayed = self._decay.currents(
                nodes, emf_pu, [*fed.values()], [*sources.values()], partial(transfers, nodes)
            )
            breaking = dict(zip(fed, decayed, strict=True))
        return {
            bus: currents_at(at, emf[bus].value, self.model.zone_of[bus].a.value / 1000, breaking.get(bus), self.timing)
            for bus, at in seen.items()
        }

    @cached_property
    def _decay(self) -> Decay:
        return Decay(self.nodes.count, self.result.networks[Network.POSITIVE].links, self.timing.breaking_time_s)

    @cached_property
    def _sources(self) -> dict[str, DecayingSource]:
        return {
            link.element.name: DecayingSource(link.first, link.z_pu, *self._machine_data(link))
            for link in self.to_earth
        }

    def _machine_data(self, link: Link) -> tuple[float, float | None]:
        """A source's rated current in pu, and an induction motor's MW per pole pair."""
        element = link.element
        if not isinstance(element, MachineElement):
            return math.inf, None
        mva, kv, power = element.rating.mva, element.rating.kv[0], None
        rated_pu = (
            mva.value / self.model.base.mva.value * element.zones[0].kv.value / kv.value if mva and kv else math.nan
        )
        blank = [name for name, value in (("rating_mva", mva), ("voltage_kv", kv)) if not value]
        if isinstance(element, MotorElement) and not is_synchronous(element):
            figure = self.correction.mw_per_pole_pair(element)
            power, blank = (figure.value, blank) if figure else (math.nan, [*blank, "output_kw"])
        self.blanks.add("the breaking current", element.component, *blank)
        return rated_pu, power
