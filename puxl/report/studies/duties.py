"""How the IEC 60909 and ANSI duties, and the verdicts on the switchgear, are reported."""

import math
from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING

from puxl.engine.per_unit.element import Element
from puxl.engine.per_unit.parts import LEGS, MAIN
from puxl.engine.studies.ansi import Duties
from puxl.engine.studies.duties import WORST_FIRST, CheckKind, Duty, Verdict
from puxl.engine.studies.iec import Iec
from puxl.engine.studies.iec.correction import IecCase
from puxl.engine.study import Study
from puxl.engine.tracing.figures import Figure
from puxl.report.findings import Finding
from puxl.report.json_values import Data, fault_figures
from puxl.report.studies.declaration import StudyReport, TerminalTable
from puxl.report.studies.faults import FAULT_LEVEL
from puxl.report.wording import after_tally, in_other_cases
from puxl.report.working import Passage
from puxl.workbook.sheet_names import DUTIES

if TYPE_CHECKING:
    from puxl.report.sheets.report import Report

_MARGIN, SWITCHGEAR = "Least margin", "Switchgear"


class DutiesReport(StudyReport):
    sheet = DUTIES
    contents = "Fault duties, and each bus's switchgear against them"

    def has_sheet(self, study: Study) -> bool:
        return bool(study.iec or study.ansi or study.duties)

    def write_sheet(self, report: "Report") -> None:
        from puxl.report.sheets import duty_columns as sheet
        from puxl.report.sheets.duties import write_duties
        from puxl.report.sheets.verdicts import own_tally_formula

        write_duties(report)
        report.link_finding(FAULT_LEVEL, sheet.MAXIMUM_TABLE, sheet.THREE_PHASE, "MAX")
        report.link_finding(FAULT_LEVEL, sheet.ANSI_TABLE, sheet.FIRST_CYCLE, "MAX")
        report.link_finding(_MARGIN, sheet.VERDICTS_TABLE, sheet.GOVERNING_MARGIN, "MIN")
        for column in (sheet.THREE_PHASE, sheet.LINE_GROUND, sheet.PEAK, sheet.BREAKING):
            report.show_by_bus(10, sheet.MAXIMUM_TABLE, column, bold=column is sheet.THREE_PHASE)
        report.show_by_bus(10, sheet.MINIMUM_TABLE, sheet.THREE_PHASE, "Minimum 3-phase kA")
        for column in (sheet.FIRST_CYCLE, sheet.MOMENTARY, sheet.CREST, sheet.THIRTY_CYCLES):
            report.show_by_bus(10, sheet.ANSI_TABLE, column, bold=column is sheet.FIRST_CYCLE)
        if report.study.goes_by_worst and report.study.worst_duties:
            return  # the report takes its verdicts from the sheet of scenarios
        if report.study.duties:
            report.remark_formulas[SWITCHGEAR] = own_tally_formula(report)
            for column in (sheet.DUTY, sheet.RATING, sheet.MARGIN, sheet.VERDICT):
                report.show_by_bus(40, sheet.VERDICTS_TABLE, column, bold=column in (sheet.DUTY, sheet.VERDICT))
            if report.study.cases:
                report.show_by_bus(40, sheet.VERDICTS_TABLE, sheet.OTHER_CASES)
        else:
            report.show_by_bus(10, sheet.ANSI_TABLE, sheet.INTERRUPTING_DUTY, "Duty kA")

    def findings(self, study: Study) -> Iterator[Finding]:
        margins = {bus: 100 - duty.percent for bus, duty in study.duties.items() if duty.percent is not None}
        if margins:
            bus = min(margins, key=margins.__getitem__)
            yield Finding(20, _MARGIN, "of its rating, in the check that governs", margins[bus], "%", bus)
        if tally := Counter(duty.verdict for _, duty in study.reported_duties.values()):
            remark = ", ".join(f"{tally[verdict]} {verdict}" for verdict in Verdict) + after_tally(study)
        else:
            remark = "not checked, as no bus has a Short-circuit rating"
        yield Finding(30, SWITCHGEAR, remark, is_live=True, covers_every_case=True)

    def terminal_tables(self, study: Study) -> Iterator[TerminalTable]:
        count = len(study.model.zone_of)
        headers: tuple[str, ...]
        for case, result in study.iec.cases.items() if study.iec else ():
            if all(i.three_phase_ka is None for i in result.buses.values()):
                continue
            rows = (
                (
                    bus,
                    i.three_phase_ka,
                    i.line_line_ka,
                    i.line_ground_ka,
                    i.peak_ka,
                    i.breaking_ka,
                    i.dc_ka,
                    i.thermal_ka,
                )
                for bus, i in result.buses.items()
            )
            headers = ("Bus", "3-phase", "Line-line", "Line-ground", "Peak", "Breaking", "DC", "Thermal")
            yield TerminalTable(f"IEC 60909 {case}imum currents in kA", headers, rows, count)
        if study.ansi:
            duties = (
                (
                    bus,
                    d.first_cycle_ka,
                    d.first_cycle_x_over_r,
                    d.momentary_ka,
                    d.peak_ka,
                    d.interrupting_ka,
                    d.interrupting_duty_ka,
                    d.thirty_cycle_ka,
                )
                for bus, d in study.ansi.buses.items()
            )
            headers = ("Bus", "First cycle", "X/R", "Momentary", "Peak", "Interrupting", "Duty", "30 cycles")
            yield TerminalTable("ANSI three-phase duties in kA", headers, duties, count)
            ground = [
                (bus, *d.line_ground[:2], d.line_ground_peak_ka, d.line_ground_interrupting_ka, d.line_ground_duty_ka)
                for bus, d in study.ansi.buses.items()
                if d.line_ground_first_cycle_ka
            ]
            headers = ("Bus", "First cycle", "X/R", "Peak", "Interrupting", "Duty")
            yield TerminalTable("ANSI line-to-ground duties in kA", headers, ground, len(ground))
        yield _verdict_table(study)

    def empty_json(self) -> Data:
        return {"iec60909": None, "ansi": None, "duties": {}}

    def json(self, study: Study) -> Data:
        return {
            "iec60909": _iec(study.iec) if study.iec else None,
            "ansi": {bus: _ansi(found) for bus, found in study.ansi.buses.items()} if study.ansi else None,
            "duties": {bus: _duty(duty) | _worst_verdict(study, bus) for bus, duty in study.duties.items()},
        }

    def element_json(self, study: Study) -> dict[str, Data]:
        return (
            {name: {"iec_factor": _iec_factor(study.iec, name)} for name in study.model.elements} if study.iec else {}
        )

    def element_figures(self, study: Study, element: Element) -> list[Figure | None]:
        """The fault method's factors for a component, and its impedances once they are corrected."""
        if study.ansi and (multipliers := study.ansi.motors.get(element.name)):
            return [multipliers.first_cycle]
        if not study.iec:
            return []
        maximum = study.iec.cases[IecCase.MAX]
        corrected = maximum.correction.elements.get(element.name)
        parts = [] if not corrected else [corrected.parts[label] for label in (MAIN, *LEGS) if label in corrected.parts]
        factors = [*study.iec.factors.get(element.name, ()), maximum.terminal_factors.get(element.name)]
        return [*factors, *[figure for part in parts for figure in (part.r, part.x)]]

    def bus_passages(self, study: Study, bus: str) -> Iterator[Passage]:
        from puxl.report.duty_working import ansi_passages, iec_passages, verdict_passage  # loads the reduction

        if study.iec:
            yield from iec_passages(study, study.iec, bus)
        if study.ansi:
            yield from ansi_passages(study, study.ansi, bus)
        if duty := study.duties.get(bus):
            yield verdict_passage(study, bus, duty)


def _iec_factor(iec: Iec, name: str) -> list[float] | float | None:
    values = [factor.value for factor in iec.factors.get(name, ())]
    return values if len(values) > 1 else next(iter(values), None)


def _iec(iec: Iec) -> Data:
    return {
        bus: {case.value: fault_figures(result.buses[bus]._asdict()) for case, result in iec.cases.items()}
        for bus in iec.cases[IecCase.MAX].buses
    }


def _ansi(found: Duties) -> Data:
    return {name: None if value == math.inf else value for name, value in fault_figures(found._asdict()).items()}


def _worst_verdict(study: Study, bus: str) -> Data:
    """Where there are scenarios, so that a script that reads one case's pass has the worst beside it."""
    worst = study.worst[bus].duty if study.cases else None
    return {"worst_verdict": worst.result.verdict.value, "worst_scenario": worst.scenario} if worst else {}


def _verdict_table(study: Study) -> TerminalTable:
    """The worst first."""
    checks = [(bus, scenario, duty.governing) for bus, (scenario, duty) in study.reported_duties.items()]
    checks.sort(key=lambda item: (WORST_FIRST.index(item[2].verdict), -(item[2].percent or 100)))
    headers = ["Bus", "Duty kA", "Rating kA", "Duty %", "Verdict", "Governing check"]
    rows = [[bus, c.duty_ka, c.rating_ka, c.percent, c.verdict.value, c.name] for bus, _, c in checks]
    if study.cases:
        headers.append("Scenario" if study.goes_by_worst else "Other scenarios")
        for row, (bus, scenario, _) in zip(rows, checks, strict=True):
            row.append(scenario if study.goes_by_worst else in_other_cases(study, bus))
    return TerminalTable("Switchgear" + " in its worst case" * study.goes_by_worst, headers, rows, len(rows), 4)


def _duty(duty: Duty) -> Data:
    breaking = duty.breaking
    data: Data = {
        "duty_ka": breaking.duty_ka,
        "rating_ka": breaking.rating_ka,
        "percent": breaking.percent,
        "verdict": duty.verdict.value,
    }
    for prefix, kind in (("peak", CheckKind.MAKING), ("thermal", CheckKind.SHORT_TIME)):
        check = duty.check(kind)
        figures = (check.duty_ka, check.rating_ka, check.percent) if check else (None, None, None)
        data |= zip((f"{prefix}_ka", f"{prefix}_rating_ka", f"{prefix}_percent"), figures, strict=True)
    return data | {
        "line_ground_bound_ka": duty.line_ground_bound_ka,
        "governing_check": duty.governing.kind.value,
        "governing_percent": duty.percent,
    }
