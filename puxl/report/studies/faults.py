"""How the classical fault levels are reported, and the highest fault level by whichever method is chosen."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from puxl.engine.studies.classical import BusFaults
from puxl.engine.study import Study
from puxl.report.findings import Finding
from puxl.report.json_values import Data, fault_figures, parts_of
from puxl.report.studies.declaration import StudyReport, TerminalTable
from puxl.report.working import Passage
from puxl.workbook.sheet_names import FAULTS

if TYPE_CHECKING:
    from puxl.report.sheets.report import Report

FAULT_LEVEL = "Highest fault level"


class FaultsReport(StudyReport):
    sheet = FAULTS
    contents = "Fault levels at every bus, and one fault in detail"

    def write_sheet(self, report: "Report") -> None:
        from puxl.report.sheets import faults as sheet

        sheet.write_faults(report)
        if report.study.iec or report.study.ansi:
            return  # the summaries then show that standard's currents
        report.link_finding(FAULT_LEVEL, sheet.THREE_PHASE_TABLE, sheet.THREE_PHASE, "MAX")
        for column in (sheet.THREE_PHASE, sheet.POWER, sheet.PEAK):
            report.show_by_bus(10, sheet.THREE_PHASE_TABLE, column, bold=column is sheet.THREE_PHASE)
        for column in (sheet.LINE_GROUND, sheet.LINE_LINE):
            report.show_by_bus(10, sheet.UNBALANCED_TABLE, column)

    def findings(self, study: Study) -> Iterator[Finding]:
        buses = study.model.system.real_buses(study.model.zone_of)
        levels = {bus: ka for bus in buses if (ka := study.fault_level_ka(bus))}
        services = study.faults.below_centre_taps.keys() & buses
        about_services = ", not counting faults below centre taps" if services else ""
        if not levels:
            yield Finding(10, FAULT_LEVEL, "none can be calculated" + about_services)
            return
        bus, remark = max(levels, key=levels.__getitem__), study.fault_level_name
        if blank := len(buses) - len(levels) - len(services):
            remark += f"; none at {blank} of the buses"
        if dummies := frozenset(study.model.zone_of).difference(buses):
            remark += "; dummy buses left out"
        yield Finding(10, FAULT_LEVEL, remark + about_services, levels[bus], "kA", bus, passed_over=dummies)

    def terminal_tables(self, study: Study) -> Iterator[TerminalTable]:
        if any(found.three_phase_ka for found in study.faults.buses.values()):
            levels = (
                (bus, f.three_phase_ka, f.three_phase_mva, f.peak_ka, f.line_ground_ka, f.line_line_ka)
                for bus, f in study.faults.buses.items()
            )
            headers = ("Bus", "3-phase kA", "MVA", "Peak kA", "Line-ground kA", "Line-line kA")
            yield TerminalTable("Faults", headers, levels, len(study.model.zone_of))

    def empty_json(self) -> Data:
        return {"faults": {}}

    def json(self, study: Study) -> Data:
        return {"faults": {bus: _data(found) for bus, found in study.faults.buses.items()}}

    def bus_passages(self, study: Study, bus: str) -> Iterator[Passage]:
        from puxl.report.classical_working import classical_passages  # loads the reduction, which `check` does not need

        return classical_passages(study, bus)


def _data(found: BusFaults) -> Data:
    impedances = parts_of(found.z1_pu, "r1_pu", "x1_pu") | parts_of(found.z0_pu, "r0_pu", "x0_pu")
    return impedances | fault_figures(found._asdict())
