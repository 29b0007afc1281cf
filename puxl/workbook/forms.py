"""How a template is laid out: the order, headers and units of its columns, and the groups of its settings."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from puxl.model.cables import DESCRIBING_FIELDS
from puxl.model.components import ROW_TYPES, CableType, Row
from puxl.model.fields import Field
from puxl.model.system import System


class ColumnTopic(Enum):
    """What a column is for. Folded columns are ordered and coloured by it."""

    RATINGS = "Ratings and impedances"
    EARTH = "Earth faults"
    DUTIES = "Duties and starting"
    OPERATING = "Operating point"
    ROW = "The row itself"


_TOPIC_FIELDS = {
    ColumnTopic.EARTH: r"x2|grounding|(?:[rxz]0|[rx]n|earth_fault)(?:_\w+)?",
    ColumnTopic.DUTIES: r"(?:starting|locked_rotor|min_fault|voltage_range)_\w+|\w+_temperature_c|"
    r"unit_transformer|on_load_taps|code_letter|pole_pairs|speed_rpm|drive|peak_rating_ka|rated_time_s|device|"
    r"z_tolerance_percent|small_motors",
    ColumnTopic.OPERATING: r"p_mw|q_mvar|v_set_pu|pf|lead_lag|slip|model|b|(?:droop|tap|shift)_\w+",
    ColumnTopic.ROW: r"quantity|in_service|notes",
}


def topic_of(field: Field) -> ColumnTopic:
    return next(
        (topic for topic, names in _TOPIC_FIELDS.items() if re.fullmatch(names, field.name)), ColumnTopic.RATINGS
    )


_ADDED_LAST = (
    "peak_rating_ka",
    "rated_time_s",
    "device",
    *DESCRIBING_FIELDS,
    "z_tolerance_percent",
    "centre_tap",
    "small_motors",
)
"""Columns that are newer than their sheet's layout. They go at its right, so that no other column moves."""


def in_order(fields: Iterable[Field]) -> list[Field]:
    return sorted(fields, key=lambda field: (field.name in _ADDED_LAST, list(ColumnTopic).index(topic_of(field))))


class FormColumn(NamedTuple):
    field: Field
    header: str
    unit: str
    """The unit of a bare number under the header. Blank for an impedance whose unit is in the row's `Unit` column."""
    help: str
    in_view: bool

    @classmethod
    def declared(cls, field: Field) -> "FormColumn":
        return cls(field, field.header, field.unit, field.help, field.main)


class SettingGroup(NamedTuple):
    heading: str
    names: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Form:
    """One layout of the template. Every form has every field, so any study can be typed into any of them."""

    groups: tuple[SettingGroup, ...]
    key_settings: frozenset[str]
    """The settings that most studies fill in."""
    tables: Mapping[type[Row], tuple[FormColumn, ...]]
    """The columns of each table, in the order of the sheets."""
    fault_method: str | None = None
    frequency_hz: float | None = None

    def setting_rows(self) -> Iterator[str | Field]:
        """A heading or a setting for each row beneath the header."""
        for group in self.groups:
            if group.heading:
                yield group.heading
            yield from (System.fields()[name] for name in group.names)


_NEWER = (
    SettingGroup("Estimates", ("typical_data", "cable_temperature_c")),
    SettingGroup("Imported cases", ("dummy_buses",)),
)
"""Newer than the rest, and so beneath them, where no other setting has to move."""


def setting_groups(names_by_heading: Mapping[str, str]) -> tuple[SettingGroup, ...]:
    """Group the settings under headings, with one more for every setting that is not named."""
    groups = [SettingGroup(heading, tuple(names.split())) for heading, names in names_by_heading.items()]
    placed = {name for group in (*groups, *_NEWER) for name in group.names}
    return (
        *groups,
        SettingGroup("Seldom needed", tuple(name for name in System.fields() if name not in placed)),
        *_NEWER,
    )


# People paste rows from older workbooks, and scripts fill the template by position, so these never move.
_MACHINE = "name bus rating_mva voltage_kv x_subtransient unit r x_transient x_synchronous x2 x0 grounding rn xn"
_FIXED_COLUMNS = {
    "Generators": f"{_MACHINE} p_mw q_mvar v_set_pu in_service notes",
    "Motors": f"{_MACHINE} p_mw q_mvar v_set_pu type pf lead_lag output_kw efficiency rated_pf starting_current_ratio "
    "rs xs rr xr xm slip in_service notes",
    "Transformers": "name from_bus to_bus rating_mva from_kv to_kv x unit r z x_over_r connection bank r_to x_to x0 "
    "rn_from xn_from rn_to xn_to tap_percent shift_deg in_service notes",
    "Transformers 3W": "name bus_1 bus_2 bus_3 voltage_1_kv voltage_2_kv voltage_3_kv x12 x13 x23 base_12_mva "
    "base_13_mva base_23_mva unit r12 r13 r23 connection rn_1 xn_1 rn_2 xn_2 rn_3 xn_3 in_service notes",
    "Lines": "name from_bus to_bus r x unit length_km b circuits r0 x0 in_service notes",
    "Reactors": "name from_bus to_bus r x unit rating_mva voltage_kv in_service notes",
    "Loads": "name bus s_mva pf lead_lag p_mw q_mvar voltage_kv r x connection model in_service notes",
    "Shunts": "name bus q_mvar voltage_kv p_mw in_service notes",
    "Grids": "name bus voltage_kv fault_level_mva fault_current_ka x_over_r earth_fault_ka in_service notes",
    "Buses": "name nominal_kv base_kv notes",
}
_FIXED_SETTINGS = (
    "title base_mva base_bus base_kv phases frequency_hz source_bus known_voltage_bus known_voltage_kv fault_bus "
    "prefault_voltage_pu fault_r_ohm fault_x_ohm"
)


def _general_columns(kind: type[Row]) -> tuple[FormColumn, ...]:
    fields = dict(kind.fields())
    first = _FIXED_COLUMNS.get(kind.sheet, "").split() or [name for name, field in fields.items() if field.main]
    leading = [fields.pop(name) for name in first]
    columns = map(FormColumn.declared, (*leading, *in_order(fields.values())))
    return tuple(column._replace(in_view=True) if column.field.name == "cable" else column for column in columns)


GENERAL = Form(
    setting_groups(
        {
            "": _FIXED_SETTINGS,
            "Fault duties": "fault_method breaking_time_s fault_duration_s lv_tolerance_percent contact_parting_cycles",
            "Motor starting": "start_motor",
            "Title block": "project revision prepared_by checked_by",
        }
    ),
    frozenset(name for name, field in System.fields().items() if field.main),
    {kind: _general_columns(kind) for kind in (*ROW_TYPES, CableType)},
)
