"""The IEC and ANSI layouts of the template: the columns of a nameplate or data sheet come first, in its units."""

from collections.abc import Mapping
from typing import NamedTuple

from puxl.model.components import (
    ROW_TYPES,
    Bus,
    CableType,
    EarthingTransformer,
    Generator,
    GridInfeed,
    Inverter,
    Line,
    Load,
    Motor,
    Reactor,
    Row,
    Shunt,
    Transformer,
    Transformer3W,
)
from puxl.model.fields import Field
from puxl.model.system import ANSI, IEC
from puxl.model.units import OHMIC, Dimension
from puxl.workbook.forms import Form, FormColumn, in_order, setting_groups


class _Paper(NamedTuple):
    """How one standard's data sheets present one kind of equipment."""

    in_view: str
    """The fields that are shown after the name and the buses. The rest are folded away."""
    labels: Mapping[str, str] = {}
    impedance_unit: str = ""
    """The unit that the headers give impedances.

    Blank where data sheets differ, so that the table keeps its `Unit` column.
    """
    units: Mapping[str, str] = {}
    also_in_view: str = ""
    """Fields that are shown too, but stay among the folded ones, so that no older column moves."""


_SMALLER_UNITS = {"MVA": "kVA", "MW": "kW", "Mvar": "kvar"}
_HELP = {
    (GridInfeed, "fault_current_ka"): "Three-phase fault current. Give this or the fault level.",
    (GridInfeed, "x_over_r"): "As the utility states it. Blank: pure reactance, but 10 in IEC 60909.",
    (Generator, "rating_mva"): "Rated apparent power. 25 MVA may be typed as such.",
    (Motor, "rating_mva"): "Rated apparent power, instead of Output.",
    (Motor, "output_kw"): "Rated shaft power of one motor.",
    (Motor, "efficiency"): "At full load, in per cent: 95.",
    (Motor, "starting_current_ratio"): "Locked-rotor over full-load current.",
    (Motor, "code_letter"): "NEMA's locked-rotor kVA per hp. Its upper limit is taken.",
    (Motor, "grounding"): "The star point. Blank is none, as for nearly every motor.",
    (Transformer, "from_bus"): "The bus of the first winding. Currents and flows are reported here.",
    (Transformer, "to_bus"): "The bus of the second winding.",
    (Transformer, "from_kv"): "Rated voltage of the first winding, line to line.",
    (Transformer, "to_kv"): "Rated voltage of the second winding, line to line. 415 V may be typed as such.",
    (Transformer, "z"): "Nameplate impedance, on the unit's own rating.",
    (Transformer, "rn"): "From the only star point to earth; 300 A works. Blank: as the connection says, solid if N.",
    (Transformer, "tap_percent"): "Turns added to the first winding, unless Tap side says otherwise: 2.5 or -5.",
    (Line, "length_km"): "Route length. A coupler needs none: give it X = 0.",
    (Line, "b"): "Capacitance of one circuit, phase to neutral. Blank leaves charging out.",
}

_MACHINE_LABELS = {"x_subtransient": "X''d", "x_transient": "X'd"}
_GENERATOR = "rating_mva voltage_kv rated_pf x_subtransient x_transient x_synchronous x2 x0 x_over_r grounding rn"
_WINDINGS = "rating_mva voltage_1_kv voltage_2_kv voltage_3_kv z12 z13 z23 base_12_mva base_13_mva base_23_mva"
_MOTOR = "output_kw voltage_kv efficiency rated_pf"
_LINE = "length_km circuits r x r0 x0"
_LOAD = "p_mw s_mva pf lead_lag"
_EITHER: dict[type[Row], _Paper] = {
    Inverter: _Paper("rating_mva voltage_kv fault_current_ratio quantity p_mw q_mvar"),
    Shunt: _Paper("q_mvar voltage_kv"),
    Reactor: _Paper("x r unit rating_mva voltage_kv"),
    EarthingTransformer: _Paper("voltage_kv z0 x_over_r unit rating_mva rn"),
}

_IEC_WORDS = {"grounding": "Earthing", "rn": "Earthing resistance"}
_IEC: dict[type[Row], _Paper] = {
    GridInfeed: _Paper(
        "voltage_kv fault_level_mva fault_current_ka min_fault_level_mva min_fault_current_ka x_over_r earth_fault_ka"
    ),
    Transformer: _Paper(
        "rating_mva from_kv to_kv z load_loss_kw connection rn tap_percent",
        {"from_bus": "HV bus", "to_bus": "LV bus", "from_kv": "HV", "to_kv": "LV"}
        | {"z": "uk", "r": "uRr", "connection": "Vector group"},
        "%",
        also_in_view="z_tolerance_percent",
    ),
    Line: _Paper(f"{_LINE} end_temperature_c", {"b": "C"}, "ohm/km", {"length_km": "m", "b": "µF/km"}, "cable"),
    Motor: _Paper(
        f"{_MOTOR} starting_current_ratio pole_pairs quantity grounding starting_pf drive",
        _MACHINE_LABELS | {"starting_current_ratio": "Ia/In"},
        "%",
        {"efficiency": "%"},
    ),
    Load: _Paper(_LOAD, {"pf": "cos φ"}),
    Generator: _Paper(f"{_GENERATOR} p_mw q_mvar", _MACHINE_LABELS, "%"),
    Bus: _Paper("nominal_kv short_circuit_rating_ka", also_in_view="peak_rating_ka rated_time_s"),
    Transformer3W: _Paper(
        f"{_WINDINGS} load_loss_12_kw load_loss_13_kw load_loss_23_kw connection", {"connection": "Vector group"}, "%"
    ),
}

_ANSI_WORDS = {"rn": "Grounding resistance"}
_ANSI: dict[type[Row], _Paper] = {
    GridInfeed: _Paper(
        "voltage_kv fault_current_ka fault_level_mva x_over_r earth_fault_ka",
        {"earth_fault_ka": "Ground fault current", "earth_fault_mva": "Ground fault"},
    ),
    Transformer: _Paper(
        "rating_mva from_kv to_kv z x_over_r connection rn tap_percent",
        {"from_bus": "Primary bus", "to_bus": "Secondary bus", "from_kv": "Primary", "to_kv": "Secondary"}
        | {"z": "%Z", "r": "%R", "x": "%X"},
        "%",
        also_in_view="z_tolerance_percent",
    ),
    Line: _Paper(_LINE, {"circuits": "Runs", "b": "C"}, "ohm/kft", {"length_km": "ft", "b": "µF/kft"}, "cable"),
    Motor: _Paper(
        f"{_MOTOR} code_letter speed_rpm x_over_r quantity grounding drive",
        _MACHINE_LABELS | {"rated_current_a": "Full load current"},
        "%",
        {"efficiency": "%", "output_kw": "hp"},
        also_in_view="small_motors",
    ),
    Load: _Paper(_LOAD),
    Generator: _Paper(f"{_GENERATOR} p_mw q_mvar", _MACHINE_LABELS, "%"),
    Bus: _Paper(
        "nominal_kv short_circuit_rating_ka",
        {"short_circuit_rating_ka": "Interrupting rating"},
        also_in_view="peak_rating_ka device",
    ),
    Transformer3W: _Paper(f"{_WINDINGS} x_over_r connection", {}, "%"),
}


def _column(kind: type[Row], field: Field, paper: _Paper, words: Mapping[str, str], in_view: bool) -> FormColumn:
    if field.name in paper.units:
        unit = paper.units[field.name]
    elif field.dimension in OHMIC:
        unit = field.unit or paper.impedance_unit
    else:
        # A utility states its fault level in MVA everywhere.
        unit = field.unit if kind is GridInfeed else _SMALLER_UNITS.get(field.unit, field.unit)
    label = paper.labels.get(field.name) or words.get(field.name, field.label)
    header = f"{label} ({unit.replace('/kft', '/1000 ft')})" if unit and not label.startswith("%") else label
    return FormColumn(field, header, unit, _HELP.get((kind, field.name), field.help), in_view)


def _columns(kind: type[Row], paper: _Paper, words: Mapping[str, str]) -> tuple[FormColumn, ...]:
    # Where the headers state the unit, a Unit column could only contradict them.
    rest = {
        name: field
        for name, field in kind.fields().items()
        if not (field.dimension is Dimension.UNIT and paper.impedance_unit)
    }
    shown = [rest.pop(name) for name in dict.fromkeys(("name", *kind.bus_fields, *paper.in_view.split()))]
    in_view = {field.name for field in shown}.union(paper.also_in_view.split())
    return tuple(_column(kind, f, paper, words, f.name in in_view) for f in (*shown, *in_order(rest.values())))


def _declared(kind: type[Row]) -> _Paper:
    """The layout for a kind that no standard lays out: the fields that it declares as main are in view."""
    return _Paper(" ".join(name for name, field in kind.fields().items() if field.main))


def _form(method: str, hz: float, settings: str, papers: dict[type[Row], _Paper], words: Mapping[str, str]) -> Form:
    papers = papers | _EITHER
    papers |= {kind: _declared(kind) for kind in ROW_TYPES if kind not in papers}
    papers[CableType] = _Paper("r x r0 x0", impedance_unit=papers[Line].impedance_unit)
    groups = {
        "Title block": "title project revision prepared_by checked_by",
        "Fault duties": f"fault_method frequency_hz {settings}",
        "Operating point and motor starting": "source_bus start_motor known_voltage_bus known_voltage_kv",
        "Per-unit base": "base_mva base_bus base_kv",
        "Classical faults": "fault_bus fault_r_ohm fault_x_ohm" + " prefault_voltage_pu" * (method == IEC),
    }
    key_settings = frozenset(("title", "fault_method", "frequency_hz", "source_bus", "base_mva"))
    tables = {kind: _columns(kind, paper, words) for kind, paper in papers.items()}
    return Form(setting_groups(groups), key_settings, tables, method, hz)


IEC_FORM = _form(IEC, 50, "breaking_time_s fault_duration_s lv_tolerance_percent", _IEC, _IEC_WORDS)
ANSI_FORM = _form(ANSI, 60, "contact_parting_cycles prefault_voltage_pu", _ANSI, _ANSI_WORDS)
FORMS = {IEC: IEC_FORM, ANSI: ANSI_FORM}
"""The forms, by fault method."""
