"""What solving a system gives: its per-unit model, and the result of each study of that model."""

from dataclasses import dataclass, field
from functools import cached_property

from puxl.engine.per_unit.model import PerUnitModel
from puxl.engine.studies.ansi import Ansi
from puxl.engine.studies.classical import Faults
from puxl.engine.studies.duties import WORST_FIRST, CheckKind, Duty, SwitchgearCheck, Verdict
from puxl.engine.studies.iec import Iec
from puxl.engine.studies.iec.correction import IecCase
from puxl.engine.studies.motor_start import MotorStart
from puxl.engine.studies.operating_point import OperatingPoint
from puxl.engine.supply import supplied_buses
from puxl.engine.worst import InCase, WorstAtBus, extreme, worst_judged
from puxl.model.messages import Message
from puxl.model.scenarios import BASE_CASE


@dataclass(eq=False, repr=False)
class Study:
    model: PerUnitModel
    messages: list[Message]
    operating_point: OperatingPoint | None
    faults: Faults
    iec: Iec | None
    ansi: Ansi | None
    duties: dict[str, Duty]
    """The duty and verdict of each bus that has a short-circuit rating."""
    motor_start: MotorStart | None
    case: str = BASE_CASE
    """The scenario that the results above are of."""
    cases: dict[str, "Study"] = field(default_factory=dict)
    """The study of the base case and of each scenario. Empty if there are no scenarios."""
    goes_by_worst: bool = False
    """There are scenarios, and none was asked for, so the findings and the report's verdicts are the worst of all."""

    @property
    def heading(self) -> str:
        return self.model.system.heading + (f", scenario {self.case}" if self.case != BASE_CASE else "")

    @property
    def every_case(self) -> dict[str, "Study"]:
        return self.cases or {self.case: self}

    @cached_property
    def supplied(self) -> set[str]:
        return supplied_buses(self.model.system)

    def live_cases(self, bus: str) -> dict[str, "Study"]:
        """The cases in which a bus has a supply; the base case if it has none in any."""
        cases = self.every_case
        return {name: case for name, case in cases.items() if bus in case.supplied} or {BASE_CASE: cases[BASE_CASE]}

    @cached_property
    def worst(self) -> dict[str, WorstAtBus]:
        """By bus, over every case."""
        found = {}
        for bus in self.model.zone_of:
            cases = self.live_cases(bus).items()
            found[bus] = WorstAtBus(
                extreme(((name, case.fault_level_ka(bus)) for name, case in cases), 1),
                extreme(((name, case.least_fault_ka(bus)) for name, case in cases), -1),
                extreme(((name, case.voltage_pu(bus)) for name, case in cases), -1),
                worst_judged([InCase(name, case.duties[bus]) for name, case in cases if bus in case.duties]),
            )
        return found

    @property
    def worst_duties(self) -> dict[str, InCase[Duty]]:
        """For each bus that has a rating, its duty in the case that governs."""
        return {bus: at.duty for bus, at in self.worst.items() if at.duty} if self.cases else self.reported_duties

    @property
    def reported_duties(self) -> dict[str, InCase[Duty]]:
        """Those that the findings and the report go by."""
        return self.worst_duties if self.goes_by_worst else {b: InCase(self.case, d) for b, d in self.duties.items()}

    def worst_check(self, bus: str, kind: CheckKind) -> InCase[SwitchgearCheck] | None:
        """One check of a bus, in the case that governs that check."""
        duties = [(name, case.duties[bus]) for name, case in self.live_cases(bus).items() if bus in case.duties]
        return worst_judged([InCase(name, check) for name, duty in duties if (check := duty.check(kind))])

    def worse_elsewhere(self, bus: str) -> InCase[Verdict] | None:
        """A bus's worst verdict, if that is worse than the one that it has in this case."""
        worst, own = self.worst[bus].duty if self.cases else None, self.duties.get(bus)
        verdict = own.verdict if own and bus in self.supplied else Verdict.PASS
        is_worse = worst and WORST_FIRST.index(worst.result.verdict) < WORST_FIRST.index(verdict)
        if worst and is_worse and worst.scenario != self.case:
            return InCase(worst.scenario, worst.result.verdict)
        return None

    def voltage_pu(self, bus: str) -> float | None:
        """At the operating point, in pu of the bus's nominal voltage."""
        v_pu = self.operating_point.v_pu.get(bus) if self.operating_point else None
        return None if v_pu is None else abs(v_pu) / self.model.nominal_pu(bus)

    def least_fault_ka(self, bus: str) -> float | None:
        """IEC 60909's minimum three-phase current. The other methods have only the one."""
        return self.iec.cases[IecCase.MIN].buses[bus].three_phase_ka if self.iec else self.fault_level_ka(bus)

    def fault_level_ka(self, bus: str) -> float | None:
        """The three-phase current by the method that was chosen."""
        if self.iec:
            return self.iec.cases[IecCase.MAX].buses[bus].three_phase_ka
        return self.ansi.buses[bus].first_cycle_ka if self.ansi else self.faults.buses[bus].three_phase_ka

    @property
    def fault_level_name(self) -> str:
        if self.iec or self.ansi:
            return "IEC 60909 maximum Ik''" if self.iec else "ANSI first-cycle current"
        return "classical three-phase current" if self.model.base.phases == 3 else "classical fault current"
