"""Short-circuit currents by IEC 60909-0:2016: the equivalent voltage source at the fault."""

from dataclasses import dataclass

from puxl.engine.per_unit.model import PerUnitModel
from puxl.engine.studies.fault_networks import Blanks
from puxl.engine.studies.iec.case import CaseResult, CaseSolver
from puxl.engine.studies.iec.correction import Correction, IecCase
from puxl.engine.studies.iec.currents import Timing
from puxl.engine.studies.iec.station_units import StationUnit, find_units
from puxl.engine.tracing.figures import Figure
from puxl.model.messages import Findings

BREAKING_TIME_S, FAULT_DURATION_S = 0.1, 1.0


@dataclass(eq=False, repr=False)
class Iec:
    timing: Timing
    units: list[StationUnit]
    cases: dict[IecCase, CaseResult]

    @property
    def factors(self) -> dict[str, tuple[Figure, ...]]:
        return self.cases[IecCase.MAX].correction.factors

    @property
    def inside_units(self) -> set[str]:
        """The buses inside power station units, whose faults are solved on a separate network."""
        return {bus for unit in self.units for bus in (*unit.terminals, *unit.auxiliaries)}


def solve_iec(model: PerUnitModel, findings: Findings, cases: tuple[IecCase, ...] = tuple(IecCase)) -> Iec:
    system, blanks, units = model.system, Blanks(), find_units(model, findings)
    timing = Timing(
        system.frequency_hz, system.breaking_time_s or BREAKING_TIME_S, system.fault_duration_s or FAULT_DURATION_S
    )
    results = {case: CaseSolver(Correction(model, case, units, findings), timing, blanks).solve() for case in cases}
    if not system.frequency_hz:
        blanks.add("the DC and thermal currents", system, "frequency_hz")
    blanks.report("missing-duty-data", "Some IEC 60909 figures are left blank.", findings)
    return Iec(timing, units, results)
