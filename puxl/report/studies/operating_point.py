"""How the operating point is reported."""

import math
from cmath import phase
from collections.abc import Iterator
from typing import TYPE_CHECKING

from puxl.engine.per_unit.model import PerUnitModel
from puxl.engine.per_unit.parts import MAIN
from puxl.engine.studies.operating_point import OVERLOADED, OperatingPoint
from puxl.engine.study import Study
from puxl.model.components import Machine
from puxl.model.messages import listing
from puxl.model.scenarios import BASE_CASE
from puxl.report.findings import Finding, lowest_voltage
from puxl.report.json_values import Data, angle_deg_of, parts_of, size_of
from puxl.report.studies.declaration import StudyReport, TerminalTable
from puxl.report.wording import digits
from puxl.workbook.sheet_names import OPERATING_POINT

if TYPE_CHECKING:
    from puxl.report.sheets.report import Report

_LOWEST = "Lowest voltage"


class OperatingPointReport(StudyReport):
    sheet = OPERATING_POINT
    contents = "Voltages, currents and power flows"

    def write_sheet(self, report: "Report") -> None:
        from puxl.report.sheets.operating_point import OVER_NOMINAL, VOLTAGES_TABLE, write_operating_point

        write_operating_point(report)
        report.link_finding(_LOWEST, VOLTAGES_TABLE, OVER_NOMINAL, "MIN")
        report.show_by_bus(20, VOLTAGES_TABLE, OVER_NOMINAL, "Voltage, pu of nominal")

    def findings(self, study: Study) -> Iterator[Finding]:
        if point := study.operating_point:
            yield lowest_voltage(40, _LOWEST, study.model, point.v_pu, "of its nominal voltage")
            overloads = listing(_overloads(study.model, point), 6)
            yield Finding(60, "Overloads", overloads or "none among the rated equipment", is_all_clear=not overloads)
        elif study.model.system.source_bus and study.case != BASE_CASE:
            yield Finding(40, _LOWEST, "there is no operating point")

    def terminal_tables(self, study: Study) -> Iterator[TerminalTable]:
        point, mva = study.operating_point, study.model.base.mva.value
        if not point:
            return
        voltages = (
            (bus, abs(v_pu), abs(v_pu) * study.model.zone_of[bus].kv.value, round(math.degrees(phase(v_pu)), 3))
            for bus, v_pu in point.v_pu.items()
        )
        yield TerminalTable("Voltages", ("Bus", "V pu", "V kV", "Angle deg"), voltages, len(point.v_pu))
        flows = (
            (
                name,
                abs(i_pu),
                abs(i_pu) * element.zones[0].a.value,
                round(s_pu.real * mva, 9),
                round(s_pu.imag * mva, 9),
            )
            for name, element in study.model.elements.items()
            if (flow := point.flows.get(name))
            and (i_pu := flow.i_pu[0]) is not None
            and (s_pu := flow.s_pu[0]) is not None
        )
        title = f"Flows (losses {digits(round(point.loss_pu.real * mva, 9))} MW)"
        yield TerminalTable(title, ("Name", "I pu", "I A", "P MW", "Q Mvar"), flows, len(point.flows))

    def empty_json(self) -> Data:
        return {"operating_point": None}

    def json(self, study: Study) -> Data:
        return {"operating_point": _data(study, study.operating_point)} if study.operating_point else {}


def _overloads(model: PerUnitModel, point: OperatingPoint) -> list[str]:
    """The overloaded equipment, worst first. Motors get a wider margin, as they draw more at a low voltage."""
    loadings = [
        (share, name)
        for name, share in point.loadings.items()
        if share > (1.005 if model.elements[name].supplies or model.elements[name].buses[1:] else OVERLOADED)
    ]
    return [f"{name} at {100 * share:.0f} %" for share, name in sorted(loadings, reverse=True)]


def _data(study: Study, point: OperatingPoint) -> Data:
    mva = study.model.base.mva.value
    buses, elements = {}, {}
    for bus, zone in study.model.zone_of.items():
        v_pu = point.v_pu.get(bus)
        buses[bus] = {"v_pu": size_of(v_pu), "v_kv": size_of(v_pu, zone.kv.value), "angle_deg": angle_deg_of(v_pu)}
        buses[bus]["regulation_percent"] = 100 * (point.no_load_pu[bus] / abs(v_pu) - 1) if v_pu else None
    for name, element in study.model.elements.items():
        flow, loading = point.flows.get(name), point.loadings.get(name)
        i_pu, s_pu = (flow.i_pu[0], flow.s_pu[0]) if flow else (None, None)
        data: Data = {
            "i_pu": size_of(i_pu),
            "i_a": size_of(i_pu, element.zones[0].a.value),
            "angle_deg": angle_deg_of(i_pu),
        }
        data |= parts_of(None if s_pu is None else s_pu * mva, "p_mw", "q_mvar")
        data["loading_percent"] = None if loading is None else 100 * loading
        if len(element.buses) == 2:
            data["i_to_a"] = size_of(flow.i_pu[1] if flow else None, element.zones[1].a.value)
        if isinstance(element.component, Machine):
            emf_pu = point.emf_pu(element, MAIN)
            data |= {"emf_pu": size_of(emf_pu), "emf_angle_deg": angle_deg_of(emf_pu)}
        elements[name] = data
    return {"buses": buses, "elements": elements, "loss_mw": point.loss_pu.real * mva}
