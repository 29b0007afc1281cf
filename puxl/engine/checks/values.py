"""Warns of figures outside the usual range for their kind, and names the mistake that would explain them."""

from itertools import pairwise

from puxl.engine.per_unit import equations as eq
from puxl.engine.per_unit.element import Element
from puxl.engine.per_unit.elements.grids import GridElement
from puxl.engine.per_unit.model import PerUnitModel
from puxl.engine.per_unit.parts import MAIN, Part, PartLabel
from puxl.engine.tracing.figures import Given, inputs
from puxl.model.components import Line, Load, Machine, Shunt, Transformer
from puxl.model.messages import Findings
from puxl.model.record import Record
from puxl.model.units import Dimension

HIGHEST_KV = 1200
LARGEST_UNIT_MVA = 3000
HIGHEST_KA = 60
LEAST_FAULT_KA, LEAST_HIGH_VOLTAGE_MVA = 0.08, 0.005
LINE_OHM_PER_KM = 2.0
LEAST_OHM_PER_KM = 0.002
"""Heavy busway has a few thousandths of an ohm."""
LINE_PU_ON_100_MVA = 5.0


def _where(figure: Given | None, element: Element) -> str | None:
    return element.component.where(figure.field if figure else "name")


def check_magnitudes(model: PerUnitModel, findings: Findings) -> None:
    """Warn of V typed for kV, or kVA for MVA. Either gives a rated current that no real equipment has."""
    for element in model.elements.values():
        component, mva, voltages = element.component, element.rating.unit_mva, element.rating.kv
        rated = [kv for kv in voltages if kv]
        size_mva, size = (mva.value, next(inputs(mva, ()))) if mva else (0.0, None)
        if isinstance(component, Load | Shunt) and (part := element.parts.get(MAIN)) and part.z_pu and part.given[0]:
            nominal_kv = (rated[0] if rated else model.nominal_kv[component.bus]).value
            drawn_mva = nominal_kv**2 / abs(part.z_pu) / element.zones[0].ohm.value
            if drawn_mva / nominal_kv / 3**0.5 > HIGHEST_KA and part.given[0].unit != "ohm":
                text = (
                    f"{element.name} draws {drawn_mva:.6g} MVA at {nominal_kv:.6g} kV, which is over {HIGHEST_KA} kA."
                )
                findings.warn("kva-for-mva", _where(part.given[0], element), f"{text} Is it in kW or kVA?")
        for kv in rated:
            if kv.value > HIGHEST_KV or (kv.value >= 200 and 0 < size_mva < 5):
                text = f"{element.name} is rated {kv.value:.6g} kV" + (f" at {size_mva:.6g} MVA" if mva else "")
                remedy = f"If volts are meant, type {kv.value:.6g} V."
                findings.warn("volts-for-kilovolts", _where(next(inputs(kv, ())), element), f"{text}. {remedy}")
        if not mva:
            continue
        lowest_kv = min([kv.value for kv in rated], default=HIGHEST_KV)
        if size_mva > LARGEST_UNIT_MVA or size_mva / lowest_kv / 3**0.5 > HIGHEST_KA:
            text = (
                f"{element.name} is rated {size_mva:.6g} MVA at {lowest_kv:.6g} kV, more than any plant carries. "
                f"If kVA is meant, type {size_mva:.6g} kVA; else check the voltage's unit."
            )
            findings.warn("kva-for-mva", _where(size, element), text)


def check_too_small(model: PerUnitModel, findings: Findings) -> None:
    """Warn of a high-voltage unit or supply that is implausibly small, as when 1.600 was typed for 1600."""
    for element in model.elements.values() if model.base.phases == 3 else ():
        if not (size := element.level_mva if isinstance(element, GridElement) else element.rating.unit_mva):
            continue
        highest_kv = max([kv.value for kv in element.rating.kv if kv], default=0)
        least_mva = LEAST_FAULT_KA * highest_kv * 3**0.5 if isinstance(element, GridElement) else LEAST_HIGH_VOLTAGE_MVA
        if highest_kv > 3 and size.value < least_mva:
            text = (
                f"{element.name} comes to {size.value:.6g} MVA at {highest_kv:.6g} kV, which is too little for that "
                "voltage. Check its unit, and whether a point stands between thousands."
            )
            findings.warn("unusual-value", _where(next(inputs(size, ()), None), element), text)


def check_impedances(model: PerUnitModel, findings: Findings) -> None:
    for element in model.elements.values():
        if isinstance(element.component, Line):
            _check_line(model, element, findings)
            continue
        fields = element.component.fields()
        for label, part in element.parts.items():
            kv = element.rating.kv[part.side]
            if not (part.own_mva and kv) or label in (PartLabel.FROM_SIDE, PartLabel.TO_SIDE, PartLabel.RUNNING):
                continue
            # Judged on the unit's own rating, so that a figure on the system base mistaken for one on its own shows as
            # unusual.
            rated_mva = element.rating.mva if isinstance(element.component, Transformer) else None
            own_mva = (rated_mva or part.own_mva).value
            to_own = eq.change_base(1, model.base.mva.value, element.zones[part.side].kv.value, own_mva, kv.value)
            for cell in _stating(part, element):
                usual = fields[cell.field].usual
                value = part.z_pu.real if cell.symbol.startswith("R") else part.z_pu.imag
                if usual and value and fields[cell.field].dimension is Dimension.IMPEDANCE:
                    _check_impedance(element, cell, abs(value) * to_own, usual, findings)


def _stating(part: Part, element: Element) -> list[Given]:
    cells = [cell for cell in part.given if cell]
    if not cells and isinstance(element.component, Transformer) and (near := element.parts.get(PartLabel.FROM_SIDE)):
        return [cell for cell in near.given if cell]
    return cells


def _check_impedance(
    element: Element, cell: Given, own_pu: float, usual: tuple[float, float], findings: Findings
) -> None:
    low, high = usual
    if low * (1 - 1e-9) <= own_pu <= high * (1 + 1e-9):
        return
    start = f"{element.name}'s {cell.symbol} of {cell.stated:g} {cell.unit} is {100 * own_pu:.4g} % on its rating"
    text = f"{start}; the usual range is {100 * low:g} to {100 * high:g} %."
    if cell.unit.startswith("%") and low <= own_pu * 100 <= high and cell.stated < 4:
        findings.warn("percent-or-pu", _where(cell, element), f"{text} It is probably {cell.stated:g} pu.")
    elif cell.unit.startswith("pu") and low <= own_pu / 100 <= high and cell.stated >= 1.5 * high:
        findings.warn("percent-or-pu", _where(cell, element), f"{text} It is probably {cell.stated:g} %.")
    else:
        findings.warn("unusual-impedance", _where(cell, element), f"{text} Check the value, its unit and the rating.")


def _check_line(model: PerUnitModel, element: Element, findings: Findings) -> None:
    part = element.parts.get(MAIN)
    stated = [cell for cell in part.given if cell and cell.field in ("x", "z")] if part else []
    cell = stated[0] if stated else None
    if not (part and cell):
        return
    line, x_pu = element.component, part.z_pu.imag
    assert isinstance(line, Line)
    kv = element.zones[0].kv.value
    x_pu *= line.circuits or 1
    x_ohm = x_pu * element.zones[0].ohm.value
    if "/" in cell.unit and line.length_km:
        if not LEAST_OHM_PER_KM <= (per_km := x_ohm / line.length_km) <= LINE_OHM_PER_KM and per_km:
            text = f"{element.name} has {per_km:.4g} ohm/km of reactance; lines and cables have 0.05 to 0.6."
            findings.warn("unusual-impedance", _where(cell, element), f"{text} Check whether X is a total.")
    elif cell.unit.startswith("pu") and cell.stated >= LINE_PU_ON_100_MVA and kv >= 30:
        text = f"{element.name}'s X of {cell.stated:g} {cell.unit} is {x_ohm:.4g} ohm, too much for a line."
        findings.warn("percent-or-pu", _where(cell, element), f"{text} It is probably {cell.stated:g} %.")
    elif x_ohm / kv**2 * 100 > LINE_PU_ON_100_MVA and kv >= 100:
        text = f"{element.name} has {x_ohm:.4g} ohm of reactance, more than a {kv:.4g} kV line could work with."
        findings.warn("unusual-impedance", _where(cell, element), f"{text} Check the value and its unit.")
    if part.z_pu.real < 0:
        text = "A line's resistance is negative, as only that of a network equivalent can be. Check the sign."
        findings.gather("negative-resistance", line.where("r"), text, "warning")


def check_ranges(model: PerUnitModel, findings: Findings) -> None:
    """Warn of plain numbers that are outside the usual range which their field declares."""
    records: list[Record] = [model.system, *model.system.components]
    ranged = {
        kind: [field for field in kind.fields().values() if field.usual and field.dimension is not Dimension.IMPEDANCE]
        for kind in {type(record) for record in records}
    }
    for record in records:
        for field in ranged[type(record)]:
            value = getattr(record, field.name)
            if field.usual and isinstance(value, int | float) and not field.usual[0] <= value <= field.usual[1]:
                text = f"{field.header} is {value:g}; the usual range is {field.usual[0]:g} to {field.usual[1]:g}."
                findings.warn("unusual-value", record.where(field.name), f"{text} Check the value and its unit.")
    if known_kv := model.system.known_voltage_kv:
        bus = model.system.known_voltage_bus or model.system.source_bus
        if bus in model.nominal_kv and not 0.5 < known_kv / (nominal_kv := model.nominal_kv[bus].value) < 1.5:
            text = f"The known voltage is {known_kv:g} kV at a bus of {nominal_kv:.6g} kV. Give it in kV, not pu or V."
            findings.warn("unusual-value", model.system.where("known_voltage_kv"), text)


def check_reactance_order(model: PerUnitModel, findings: Findings) -> None:
    for element in model.elements.values():
        if isinstance(element.component, Machine):
            parts = [
                part
                for label in (MAIN, PartLabel.TRANSIENT, PartLabel.SYNCHRONOUS)
                if (part := element.parts.get(label))
            ]
            for earlier, later in pairwise(parts):
                if earlier.x and later.x and earlier.x.value > later.x.value * (1 + 1e-9):
                    text = (
                        f"{element.name}'s {earlier.x.symbol} is above its {later.x.symbol}, but X'' < X' < Xd in "
                        "every machine. The two are probably swapped."
                    )
                    findings.warn("reactance-order", _where(later.given[1], element), text)
