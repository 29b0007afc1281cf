"""Voltages, currents and power flows in every island that has a supply."""

from dataclasses import InitVar, dataclass

from puxl.engine.circuit.matrix import Singular
from puxl.engine.circuit.network import Nodes, series_links
from puxl.engine.circuit.newton import Overloaded
from puxl.engine.graph import groups
from puxl.engine.per_unit.element import Element
from puxl.engine.per_unit.model import PerUnitModel
from puxl.engine.per_unit.parts import PartLabel
from puxl.engine.studies.island import Flow, Island, IslandSolver, Supply, Unsolvable
from puxl.model.messages import Findings, listing

NO_OPERATING_POINT = "no-operating-point"
OVERLOADED = 1.05
NO_SOLUTION = (Overloaded, Singular, OverflowError, ZeroDivisionError)


@dataclass(eq=False, repr=False)
class OperatingPoint:
    islands: list[Island]
    """The solved islands, starting with the one that has the Source bus."""
    model: InitVar[PerUnitModel]

    def __post_init__(self, model: PerUnitModel) -> None:
        self.v_pu = {bus: v_pu for island in self.islands for bus, v_pu in island.v_pu.items()}
        self.no_load_pu = {bus: v_pu for island in self.islands for bus, v_pu in island.no_load_pu.items()}
        self.flows: dict[str, Flow] = {name: flow for island in self.islands for name, flow in island.flows.items()}
        self.loss_pu: complex = sum(island.loss_pu for island in self.islands)
        self.loadings = {
            name: share for name, element in model.elements.items() if (share := self._loading(element)) is not None
        }
        """By name, for the rated elements that carry a current."""

    def emf_pu(self, element: Element, label: PartLabel) -> complex | None:
        """A machine's voltage behind its resistance and one of its reactances."""
        part, flow = element.parts.get(label), self.flows.get(element.name)
        if not (part and part.x and flow and flow.i_pu[0] is not None):
            return None
        drop = complex((element.z_pu() or 0).real, part.x.value) * flow.i_pu[0]
        return self.v_pu[element.buses[0]] + (drop if element.supplies else -drop)

    def _loading(self, element: Element) -> float | None:
        """The highest current over rated current. A three-winding unit's winding ratings are not known."""
        mva = element.rating.mva
        if not (mva and (flow := self.flows.get(element.name))) or len(element.buses) == 3:
            return None
        shares = [
            abs(i_pu) * (kv or zone.kv).value * zone.kv.value / zone.ohm.value / mva.value
            for i_pu, kv, zone in zip(flow.i_pu, element.rating.kv, element.zones, strict=True)
            if i_pu is not None
        ]
        return max(shares, default=None)


def solve_operating_point(model: PerUnitModel, findings: Findings) -> OperatingPoint | None:
    """Solve the power flow. Returns None if no source bus is named, or with a warning if its island has no solution."""
    system = model.system
    if not system.source_bus:
        if system.known_voltage_bus or system.known_voltage_kv:
            text = "A known voltage is given but no Source bus, so there is no operating point. Name the source bus."
            findings.warn(NO_OPERATING_POINT, system.where("source_bus"), text)
        return None
    islands: list[Island] = []
    dead: list[str] = []
    for solver, buses in _solvers(model.in_operation(), system.source_bus, findings):
        if solver and (island := _solved(solver, findings)):
            islands.append(island)
        elif not islands:
            return None
        elif not solver:
            dead += buses
    if dead:
        text = f"Nothing in service joins {listing(dead)} to a supply, so no voltage is given there."
        findings.note("not-supplied", system.where("source_bus"), text)
    point = OperatingPoint(islands, model)
    if overloaded := [name for name, share in point.loadings.items() if share > OVERLOADED]:
        findings.note("overloaded", None, f"Over {OVERLOADED:.0%} of rated current: {listing(overloaded)}.")
    return point


def _solvers(model: PerUnitModel, source_bus: str, findings: Findings) -> list[tuple[IslandSolver | None, list[str]]]:
    """Each island's buses, the source bus's first, with a solver where something supplies it."""
    system, nodes, elements = model.system, Nodes(model), model.in_service()
    parts = groups(model.zone_of, [(e.buses[0], bus) for e in elements for bus in e.buses[1:]])
    parts.sort(key=lambda buses: source_bus not in buses)
    part_of = {bus: index for index, buses in enumerate(parts) for bus in buses}
    inside: list[list[Element]] = [[] for _ in parts]
    for element in elements:
        inside[part_of[element.buses[0]]].append(element)
    main = Supply(
        source_bus, system.known_voltage_bus or source_bus, system.known_voltage_kv, system.where("source_bus")
    )
    supplies = [main, *[_own_supply(model, members) for members in inside[1:]]]
    return [
        (supply and IslandSolver(model, nodes, members, series_links(members, nodes), supply, findings), buses)
        for supply, members, buses in zip(supplies, inside, parts, strict=True)
    ]


def _own_supply(model: PerUnitModel, elements: list[Element]) -> Supply | None:
    """Choose the source of an island without the Source bus: a grid, or else a generator with a V set, preferring one
    with no P.
    """
    sources = [item for e in elements if e.supplies and (item := e.injection(model.base.mva.value, Findings()))]
    able = [item for item in sources if item.is_stiff or (item.can_balance and item.v_set_pu)]
    if not able:
        return None
    item = min(able, key=lambda item: (not item.is_stiff, not item.p_is_free))
    bus = item.element.buses[0]
    return Supply(bus, bus, (item.v_set_pu or 1) * model.nominal_kv[bus].value, item.element.component.where())


def _solved(solver: IslandSolver, findings: Findings) -> Island | None:
    try:
        return solver.solve()
    except Unsolvable as problem:
        findings.warn(NO_OPERATING_POINT, *problem.args)
    except NO_SOLUTION as problem:
        findings.warn(NO_OPERATING_POINT, solver.supply.where, _explain(getattr(problem, "share", None)))
    return None


def _explain(share: float | None) -> str:
    if share is None:
        return (
            "The network has no steady voltages even at no load. Look for a V set that contradicts the known "
            "voltage, or for a capacitor in resonance."
        )
    most = f"about {share:.0%}" if 0.01 <= share < 0.995 else "under 1%" if share < 0.01 else "nearly all"
    return (
        f"The load cannot be supplied: the voltage collapses at {most} of the load and generation given, so there is "
        "no operating point. Check the loads' units, or lower the load or the impedances."
    )
