"""`PU Operating point`: voltages, currents and power flows, as values."""

import cmath
import math

from puxl.engine.per_unit.element import Element
from puxl.engine.per_unit.parts import MAIN, PartLabel
from puxl.engine.studies.island import Island
from puxl.engine.studies.operating_point import NO_OPERATING_POINT, OperatingPoint
from puxl.engine.study import Study
from puxl.model.components import Machine
from puxl.report.sheets.page import VALUE_AXIS, HeaderRows, Page, fitting
from puxl.report.sheets.report import Report
from puxl.report.sheets.table import BUS, NAME, ZONE, ResultColumn
from puxl.report.wording import digits, kind_of
from puxl.workbook import styles
from puxl.workbook.sheet_names import OPERATING_POINT
from puxl.workbook.sheets import Cell

VOLTAGES_TABLE = "voltages"
MOST_LARGE_MARKERS, MOST_ISLANDS = 60, 12
MOST_CACHED = 1000
"""Points stored in the chart itself, for previews. A spreadsheet draws them all from the cells."""
_ANGLE = ResultColumn("Angle °", styles.TWO_PLACES)
OVER_NOMINAL = ResultColumn("V / nominal", styles.FOUR_PLACES)
_LOADING = ResultColumn("Loading %", styles.ONE_PLACE)


def polar(value: complex | None) -> list[Cell]:
    """Size and angle in degrees."""
    if value is None:
        return [None, None]
    return [abs(value), round(math.degrees(cmath.phase(value)), 10)] if abs(value) > 1e-11 else [0.0, None]


def write_operating_point(report: Report) -> None:
    study, point = report.study, report.study.operating_point
    buses = fitting(list(study.model.zone_of), 10)
    page = Page(
        report,
        OPERATING_POINT,
        [max(buses, fitting(list(study.model.elements), 12)), max(buses, 17), buses, *[11] * 11],
        headers=HeaderRows.COPIED,
    )
    if not point:
        reasons = [str(message) for message in study.messages if message.code == NO_OPERATING_POINT]
        page.gap()
        page.prose(
            reasons[0] if reasons else "Name a Source bus on the System sheet to get an operating point.", styles.PROSE
        )
        return
    mva = study.model.base.mva.value
    supplied = [_supplied(study, island) for island in point.islands[:MOST_ISLANDS]]
    page.prose(
        f"{' '.join(supplied)} Losses are {_power(point.loss_pu * mva)}, net of charging.",
        styles.PROSE._replace(bold=True),
    )
    page.prose(
        "Solved by Newton-Raphson. Angles leave out the phase shifts of vector groups. Machines hold their V set "
        "with no reactive limit. Regulation is the rise in voltage when all load and output is taken off, while the "
        "source and those machines hold their voltages."
    )
    page.leave_room_for_chart()
    _voltage_chart(page, study, point, _buses(page, study, point) - 1)
    order = {element: number for number, element in enumerate(study.model.elements.values())}
    for number, island in enumerate(point.islands):
        where = f", in the island of bus {island.supply.source_bus}" * bool(number)
        elements = sorted([study.model.elements[name] for name in island.flows], key=order.__getitem__)
        _branches(page, study, point, [element for element in elements if len(element.buses) > 1], where)
        _machines_and_loads(page, study, point, [element for element in elements if len(element.buses) == 1], where)
    page.finish()


def _supplied(study: Study, island: Island) -> str:
    source_bus, known_bus = island.supply.source_bus, island.supply.known_bus
    known_kv = abs(island.v_pu[known_bus]) * study.model.zone_of[known_bus].kv.value
    power = _power(island.source_pu * study.model.base.mva.value)
    return f"Bus {known_bus} is at {digits(known_kv, 6)} kV and angle 0. Bus {source_bus} supplies {power}."


def _power(s_mva: complex) -> str:
    times, prefix = (1, "M") if abs(s_mva) >= 1 else (1000, "k")
    p, q = (digits(round(part * times, 6)) for part in (s_mva.real, s_mva.imag))
    return f"{p} {prefix}W and {q} {prefix}var"


def _for_size(header: str, largest: float) -> ResultColumn:
    """A style with more decimals if even the largest figure is small, as in a 30 kVA circuit."""
    places = min(max(4, 4 - math.floor(math.log10(largest or 1))), 9)
    return ResultColumn(header, styles.AS_TYPED._replace(number="0." + "0" * places))


def _flow_columns(study: Study, point: OperatingPoint) -> list[ResultColumn]:
    s_pu = max([abs(flow.s_pu[0] or 0) for flow in point.flows.values()], default=1)
    powers = [_for_size(header, s_pu * study.model.base.mva.value) for header in ("P MW", "Q Mvar")]
    return [_for_size("I pu", s_pu), _ANGLE, ResultColumn("I A", styles.TWO_PLACES), *powers]


def _voltage_chart(page: Page, study: Study, point: OperatingPoint, first: int) -> None:
    voltages = point.islands[0].v_pu
    last, name = first + len(voltages) - 1, page.sheet.name
    values = [abs(v_pu) / study.model.nominal_pu(bus) for bus, v_pu in voltages.items()]
    few = len(values) <= MOST_LARGE_MARKERS
    chart = page.report.book.workbook.add_chart({"type": "line"})
    marker = {"type": "circle", "size": 8 if few else 2, "fill": {"color": styles.NAVY}, "border": {"none": True}}
    chart.add_series(
        {
            "name": "V / nominal",
            "categories": [name, first, 0, last, 0],
            "categories_data": list(voltages)[:MOST_CACHED],
            "values": [name, first, 5, last, 5],
            "values_data": values[:MOST_CACHED],
            "line": {"none": True},  # neighbours in the table need not be neighbours in the network
            "marker": marker,
        }
    )
    low, high = math.floor(min(*values, 0.96) * 20) / 20, math.ceil(max(*values, 1.04) * 20) / 20
    chart.set_y_axis({"name": "V / nominal", "min": low, "max": high, "num_format": "0.00", **VALUE_AXIS})
    chart.set_x_axis({"name": "Bus", "text_axis": True})
    chart.set_legend({"none": True})
    page.place_chart(chart, "Voltage profile")


def _buses(page: Page, study: Study, point: OperatingPoint) -> int:
    """Write the table of buses, and return the number of its first row."""
    page.section("Buses")
    voltages = [
        ResultColumn("V kV", styles.KV),
        ResultColumn("V pu", styles.FOUR_PLACES._replace(bold=True)),
        _ANGLE,
        OVER_NOMINAL,
    ]
    table = page.report.tables[VOLTAGES_TABLE] = page.table(
        [BUS, ZONE, *voltages, ResultColumn("Regulation %", styles.TWO_PLACES)]
    )
    first_row = table.next_row
    for bus in point.islands[0].v_pu | study.model.zone_of:
        zone, v_pu = study.model.zone_of[bus], point.v_pu.get(bus)
        if v_pu is None:
            table.add([bus, zone.number, "not supplied", None, None, None, None], zone.number)
            continue
        size = abs(v_pu)
        regulation = round(100 * (point.no_load_pu[bus] - size) / size, 9)
        cells = [size * zone.kv.value, *polar(v_pu), size / study.model.nominal_pu(bus), regulation]
        table.add([bus, zone.number, *cells], zone.number)
    return first_row


def _flow(i_pu: complex | None, s_pu: complex | None, base_a: float, mva: float) -> list[Cell]:
    in_pu = ["indeterminate", None] if i_pu is None or s_pu is None else polar(i_pu)
    return [*in_pu, *_current_and_power(i_pu, s_pu, base_a, mva)]


def _current_and_power(i_pu: complex | None, s_pu: complex | None, base_a: float, mva: float) -> list[Cell]:
    if i_pu is None or s_pu is None:
        return [None, None, None]
    return [abs(i_pu) * base_a, round(s_pu.real * mva, 11), round(s_pu.imag * mva, 11)]


def _percent(share: float | None) -> float | None:
    return None if share is None else 100 * share


def _branches(page: Page, study: Study, point: OperatingPoint, branches: list[Element], where: str) -> None:
    if not branches:
        return
    mva = study.model.base.mva.value
    page.section(f"Branches{where}", new_page=True)
    flow = _flow_columns(study, point)
    far_end, losses = flow[2:], [_for_size(header, abs(point.loss_pu) * mva) for header in ("MW", "Mvar")]
    groups = [("", 3), ("In at the from end", 5), ("Out at the to end", 3), ("Losses", 2), ("", 1)]
    table = page.table([NAME, ResultColumn("From"), ResultColumn("To"), *flow, *far_end, *losses, _LOADING], groups)
    for element in branches:
        currents, powers = point.flows[element.name]
        loss = None if None in powers else sum(filter(None, powers)) * mva
        for side in range(1, len(element.buses)):
            i_pu, s_pu = currents[side], powers[side]
            out = _current_and_power(i_pu, s_pu and -s_pu, element.zones[side].a.value, mva)
            into, lost = _flow(currents[0], powers[0], element.zones[0].a.value, mva), [None, None]
            cells: list[Cell] = [
                element.name,
                element.buses[0],
                element.buses[side],
                *(into if side == 1 else [None] * 5),
                *out,
            ]
            cells += lost if loss is None or side > 1 else [round(loss.real, 11), round(loss.imag, 11)]
            table.add([*cells, _percent(point.loadings.get(element.name))])


def _machines_and_loads(page: Page, study: Study, point: OperatingPoint, elements: list[Element], where: str) -> None:
    if not elements:
        return
    page.section(f"Sources, motors and loads{where}")
    groups = [
        ("", 3),
        ("Supplied by a source, drawn by the rest", 6),
        ("EMF behind X''", 3),
        ("Behind Xd", 2),
    ]
    emf = [ResultColumn("E pu", styles.FOUR_PLACES), _ANGLE]
    columns = [
        NAME,
        ResultColumn("What"),
        ResultColumn("Bus"),
        *_flow_columns(study, point),
        _LOADING,
        *emf,
        ResultColumn("E kV", styles.KV),
        *emf,
    ]
    table = page.table(columns, groups)
    for element in elements:
        (i_pu,), (s_pu,) = point.flows[element.name]
        zone, is_source = element.zones[0], element.supplies or isinstance(element.component, Machine)
        behind = point.emf_pu(element, MAIN) if is_source else None
        cells = _flow(i_pu, s_pu, zone.a.value, study.model.base.mva.value)
        cells += [_percent(point.loadings.get(element.name)), *polar(behind)]
        cells.append(None if behind is None else abs(behind) * zone.kv.value)
        cells += polar(point.emf_pu(element, PartLabel.SYNCHRONOUS))
        table.add([element.name, kind_of(element.component), element.buses[0], *cells])
