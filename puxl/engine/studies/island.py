"""The operating point of one island, from one known voltage."""

import cmath
from dataclasses import dataclass, replace
from typing import NamedTuple

from puxl.engine.circuit.network import (
    EARTH,
    OUT,
    Circuit,
    Link,
    Nodes,
    charging_links,
    reach,
    spread,
    terminal_currents,
)
from puxl.engine.circuit.newton import Overloaded, PowerFlow
from puxl.engine.per_unit.element import Element, Injection
from puxl.engine.per_unit.model import PerUnitModel
from puxl.engine.studies.dispatch import Balance, share_out
from puxl.model.messages import Findings

MOST_ROUNDS = 40
SHARED_WITHIN = 1e-11


class Flow(NamedTuple):
    """The flow at each of an element's buses. It is positive into the element, but out of a generator or grid."""

    i_pu: tuple[complex | None, ...]
    s_pu: tuple[complex | None, ...]


class Supply(NamedTuple):
    source_bus: str
    known_bus: str
    known_kv: float | None
    """The known voltage; None means that bus's nominal voltage."""
    where: str | None


@dataclass(eq=False, repr=False)
class Island:
    supply: Supply
    v_pu: dict[str, complex]
    """The voltage of each bus, those nearest the source first."""
    no_load_pu: dict[str, float]
    """The voltages with no load or generation, while the source and the regulating machines hold their own."""
    flows: dict[str, Flow]
    loss_pu: complex
    source_pu: complex
    """What the source bus supplies."""


class Unsolvable(Exception):
    """The island has no solution. The arguments are the cell at fault and the message for the user."""


class IslandSolver:
    def __init__(
        self,
        model: PerUnitModel,
        nodes: Nodes,
        elements: list[Element],
        series: list[Link],
        supply: Supply,
        findings: Findings,
    ) -> None:
        self.model, self.findings, self.system, self.supply = model, findings, model.system, supply
        self.node = nodes.of_bus
        members = reach(nodes.count, series, self.node[supply.source_bus])
        self.circuit = Circuit(nodes.count, series + charging_links(elements, nodes), members)
        self.live = [nodes.buses[node - 1] for node in members if node <= len(nodes.buses)]
        base_mva = model.base.mva.value
        self.injections = [item for element in elements if (item := element.injection(base_mva, findings))]
        self.source = self.unknown(supply.source_bus)
        self.suppliers = [item for item in self.injections if item.can_balance and self.at(item) == self.source]
        self.regulators: dict[int, list[Injection]] = {}
        self.held: dict[int, complex] = {}

    def unknown(self, bus: str) -> int:
        return self.circuit.unknown[self.node[bus]]

    def at(self, item: Injection) -> int:
        return self.unknown(item.element.buses[0])

    def size_ratio(self, bus: str) -> float:
        return abs(self.circuit.ratio[self.node[bus]])

    def solve(self) -> Island:
        self._check_layout()
        self._hold_voltages()
        balance = Balance(self.injections, self.suppliers)
        balance.report(self.model, self.supply.source_bus, self.findings)
        for item in balance.p_free:
            item.s_pu = 1j * item.s_pu.imag
        for item in (*balance.q_free, *[item for group in self.regulators.values() for item in group]):
            item.s_pu = complex(item.s_pu.real)
        size = self.circuit.size
        injected, loads = [0j] * size, [0j] * size
        for item in self.injections:
            injected[self.at(item)] += item.s_pu
            loads[self.at(item)] += item.at_1_pu * self.size_ratio(item.element.buses[0]) ** 2
        flow = PowerFlow(self.circuit.admittances(), injected, loads, self.source, set(self.regulators), set(self.held))
        no_load, sign = flow.unloaded(self._start())
        solved = (
            self._share_by_droop(flow, balance.by_droop, no_load, sign)
            if balance.by_droop
            else flow.loaded(no_load, sign)
        )
        if self.source not in self.held:
            no_load = self._with_source_held(flow, solved, no_load)

        sent = flow.flows(solved)[1]
        extra = [sent[i] + loads[i] * abs(solved[i]) ** 2 - injected[i] for i in range(size)]
        share_out(extra[self.source].real, balance.p_free)
        share_out(1j * extra[self.source].imag, balance.q_free)
        for unknown, group in self.regulators.items():
            share_out(1j * extra[unknown].imag, group)
        v_pu, known = self.circuit.voltages(solved), self.node[self.supply.known_bus]
        turn = cmath.rect(1, -cmath.phase(v_pu[known]))
        v_pu = [v * turn for v in v_pu]
        v_pu[known] = complex(abs(v_pu[known]))
        unowned = 0j if self.suppliers else extra[self.source]
        no_load = self.circuit.voltages(no_load)
        return Island(
            supply=self.supply,
            v_pu={bus: v_pu[self.node[bus]] for bus in self.live},
            no_load_pu={bus: abs(no_load[self.node[bus]]) for bus in self.live},
            flows=self._flows(v_pu, unowned),
            loss_pu=sum(sent),
            source_pu=unowned + sum(item.s_pu for item in self.suppliers),
        )

    def _share_by_droop(
        self, flow: PowerFlow, sharers: list[Injection], no_load: list[complex], sign: bool
    ) -> list[complex]:
        """Move the slack power from the source bus to the generators with droop, repeating until none is left."""
        whole = sum(item.droop_share or 0 for item in sharers)
        step = sum(flow.loads_pu).real - sum(flow.injected_pu).real
        scale, before = abs(step) or 1.0, 0.0
        for _ in range(MOST_ROUNDS):
            for item in sharers:
                item.s_pu += (more := step * (item.droop_share or 0) / whole)
                flow.injected_pu[self.at(item)] += more
            solved, at = flow.loaded(no_load, sign), self.source
            left = (flow.flows(solved)[1][at] + flow.loads_pu[at] * abs(solved[at]) ** 2 - flow.injected_pu[at]).real
            if abs(left) <= SHARED_WITHIN * max(scale, 1):
                return solved
            # Losses change with the flows, so the steps after the first use the secant method.
            step, before = left * step / (before - left) if before and before != left else left, left
        raise Overloaded(1.0)

    def _with_source_held(self, flow: PowerFlow, solved: list[complex], no_load: list[complex]) -> list[complex]:
        """The no-load voltages while the source keeps the voltage that was found for it."""
        rise = abs(solved[self.source] / no_load[self.source])
        start = [v if i in flow.regulating else v * rise for i, v in enumerate(no_load)]
        idle = replace(flow, held={self.source, *flow.regulating})
        no_load, sign = idle.unloaded(start)
        if not idle.has_sign(solved, sign):
            text = (
                "The known voltage is on the unstable, lower side of the voltage curve: held at the voltage found "
                "for it, the source would give a higher one. Check the known voltage, the loads and the impedances."
            )
            self.findings.warn("low-voltage-root", self.system.where("known_voltage_kv"), text)
        return no_load

    def _check_layout(self) -> None:
        if self.unknown(self.supply.known_bus) == OUT:
            text = f"Nothing in service joins bus '{self.supply.known_bus}' to the source bus, so there is no"
            raise Unsolvable(
                self.system.where("known_voltage_bus"),
                f"{text} operating point. Give the voltage of a bus that is fed.",
            )
        if self.circuit.shorted:
            component = self.circuit.shorted[0].element.component
            text = f"{component.name} closes a loop with unequal ratios and no impedance, so its current has no limit."
            raise Unsolvable(component.where(), f"{text} Give the transformers their reactances.")

    def _hold_voltages(self) -> None:
        known_bus = self.supply.known_bus
        known_kv = self.supply.known_kv or self.model.nominal_kv[known_bus].value
        known = self.unknown(known_bus)
        self.held[known] = known_kv / self.model.zone_of[known_bus].kv.value / self.size_ratio(known_bus)
        for item in self.injections:
            if item.v_set_pu is None:
                continue
            machine, unknown, bus = item.element.component, self.at(item), item.element.buses[0]
            wanted = item.v_set_pu * self.model.nominal_pu(bus) / self.size_ratio(bus)
            where = machine.where("v_set_pu")
            if unknown == known != self.source:
                text = f"{machine.name} is at the known-voltage bus, so its V set is not used and its Q is as given."
                self.findings.warn("v-set-unused", where, f"{text} Clear V set, or choose another known bus.")
            elif unknown == self.source != known:
                text = f"{machine.name}'s V set is not used: the source's voltage follows from the known voltage."
                self.findings.note("v-set-unused", where, text)
            else:
                if not cmath.isclose(self.held.setdefault(unknown, wanted), wanted, rel_tol=1e-6):
                    cause = "Known voltage kV (blank: nominal)" if unknown == known else "an earlier V set"
                    text = f"{machine.name}'s V set is not used: {cause} holds that bus at another voltage."
                    self.findings.warn("v-set-unused", where, f"{text} Make the two agree.")
                if unknown != self.source:
                    self.regulators.setdefault(unknown, []).append(item)

    def _start(self) -> list[complex]:
        """Starting voltages for Newton's method, from the ratios alone, with every impedance taken as a resistance."""
        circuit, known = self.circuit, self.unknown(self.supply.known_bus)
        series = [Link(*link[:3], abs(link.z_pu), link.tap) for link in circuit.links if link.second != EARTH]
        conductances = circuit.admittances(series)
        start = spread(conductances, {known: self.held[known]})
        if self.regulators:
            held = {i: cmath.rect(abs(v), cmath.phase(start[i])) for i, v in self.held.items()}
            start = spread(conductances, held)
        return start

    def _flows(self, v_pu: list[complex], unowned_pu: complex) -> dict[str, Flow]:
        injected, flows = [0j] * len(v_pu), {}
        source = self.node[self.supply.source_bus]
        injected[source] = (unowned_pu / v_pu[source]).conjugate()
        for item in self.injections:
            node = self.node[item.element.buses[0]]
            s_pu = item.s_pu - item.at_1_pu * abs(v_pu[node]) ** 2
            i_pu = (s_pu / v_pu[node]).conjugate()
            injected[node] += i_pu
            flows[item.element.name] = Flow((i_pu,), (s_pu,)) if item.element.supplies else Flow((-i_pu,), (-s_pu,))
        for element, currents in terminal_currents(self.circuit.currents(v_pu, injected)).items():
            powers = [
                None if i_pu is None else v_pu[self.node[bus]] * i_pu.conjugate()
                for bus, i_pu in zip(element.buses, currents, strict=True)
            ]
            flows[element.name] = Flow(tuple(currents), tuple(powers))
            if None in currents:
                text = "This is in a loop with no impedance, so its share of the current is not determined."
                self.findings.gather("undetermined-current", element.component.where(), text)
        return flows
