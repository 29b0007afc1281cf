"""Supplies that are not machines."""

from dataclasses import dataclass

from puxl.model.components import columns as c
from puxl.model.components.columns import Ohmic
from puxl.model.components.rows import Component
from puxl.model.fields import column
from puxl.model.units import Dimension as D


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class GridInfeed(Component):
    """A supply from a larger network, known by its fault level or its sequence impedances."""

    sheet, kind = "Grids", "grid"
    essential = ("fault_level_mva|fault_current_ka|x|z",)
    alternatives = (
        "fault_level_mva fault_current_ka x z",
        "earth_fault_ka earth_fault_mva x0 z0 x0_over_x1",
        "x_over_r r",
        "min_fault_level_mva min_fault_current_ka",
        "r0 r0_over_x0",
    )
    bus_fields = ("bus",)
    bus: str = c.own_bus()
    voltage_kv: float | None = c.kv(
        "Voltage",
        "The voltage of that fault level. It sets the nominal voltages that are not given.",
        main=True,
        symbol="V",
        aliases=c.VOLTAGE_ALIASES,
    )
    fault_level_mva: float | str | None = c.mva(
        "Fault level",
        "Three-phase fault level, or the word infinite.",
        main=True,
        choices=("infinite",),
        symbol="Sk",
        aliases="Sk|Sk''|Ssc|SCC|Fault|SC|Short circuit level|Short circuit power|Short circuit|",
    )
    fault_current_ka: float | None = column(
        "Fault current",
        D.CURRENT,
        "Instead of the fault level.",
        unit="kA",
        main=True,
        sign="positive",
        symbol="Ik",
        aliases="Ik|Ik''|Ik3|Isc|Fault|Fault level|Short circuit current|Short circuit|",
    )
    x_over_r: float | None = c.x_over_r("Blank: pure reactance, but 10 in IEC 60909.", main=True)
    earth_fault_ka: float | None = column(
        "Earth fault",
        D.CURRENT,
        "Line-to-ground current; 0 if unearthed.",
        unit="kA",
        sign="non-negative",
        symbol="Ik1",
        aliases="Ik1|Earth fault current|Ground fault|Ground fault current|SLG",
    )
    earth_fault_mva: float | None = c.mva(
        "Earth fault level",
        "√3 times the line voltage times the line-to-ground current.",
        sign="non-negative",
        symbol="Sk1",
        aliases="Earth fault|Ground fault|SLG",
        since=2,
    )
    min_fault_level_mva: float | None = c.mva(
        "Min fault level", "For IEC 60909's minimum currents.", symbol="Sk min", since=2
    )
    min_fault_current_ka: float | None = column(
        "Min fault current",
        D.CURRENT,
        "Instead of that level.",
        unit="kA",
        sign="positive",
        symbol="Ik min",
        aliases="Min fault level",
        since=2,
    )
    x0_over_x1: float | None = c.x0_over_x1("Instead of the earth fault.")
    r0_over_x0: float | None = c.ratio("R0/X0", "Blank: as R/X.", sign="non-negative", symbol="(R0/X0)", since=2)
    r: Ohmic = c.impedance(
        "R", "Source resistance, instead of a fault level.", sign="non-negative", aliases=c.R_ALIASES, since=2
    )
    x: Ohmic = c.impedance(
        "X", "Source reactance, instead of a fault level.", sign="non-negative", aliases=c.X_ALIASES, since=2
    )
    z: Ohmic = c.impedance("Z", "Source impedance, instead of X.", sign="non-negative", aliases="Impedance|Z1", since=2)
    r0: Ohmic = c.r0("Zero-sequence resistance, instead of the earth fault.", sign="non-negative", since=2)
    x0: Ohmic = c.x0("Zero-sequence reactance, instead of the earth fault.", sign="non-negative", since=2)
    z0: Ohmic = c.z0("Zero-sequence impedance, instead of X0.")
    unit: str | None = c.unit(("ohm", "% on 100 MVA", "pu on 100 MVA"), main=False, has_rating=False, since=2)
    v_set_pu: float | None = column(
        "V set",
        D.FRACTION,
        "The voltage it holds away from the source bus, in pu of nominal. Blank: 1 in an island of its own.",
        unit="pu",
        sign="positive",
        usual=(0.8, 1.2),
        since=2,
    )


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Inverter(Component):
    """PV, a battery or a wind turbine behind a full converter, which feeds a fault with a limited current."""

    sheet, kind = "Inverters", "inverter"
    since = 2
    essential = ("rating_mva fault_current_ratio",)
    bus_fields = ("bus",)
    bus: str = c.own_bus()
    rating_mva: float | None = c.mva("Rating", "Rated apparent power.", main=True, aliases=c.RATING_ALIASES)
    voltage_kv: float | None = c.kv(
        "Voltage", "Rated voltage, line to line. Blank: the bus's nominal.", main=True, aliases=c.VOLTAGE_ALIASES
    )
    fault_current_ratio: float | None = c.ratio(
        "Fault current ratio",
        "Its fault current over its rated current.",
        main=True,
        sign="non-negative",
        symbol="k",
        usual=(0, 3),
    )
    p_mw: float | None = c.active_power("Active power supplied; negative while a battery charges.", main=True)
    q_mvar: float | None = c.reactive_power("Reactive power supplied. Blank is 0.", main=True)
    quantity: float | None = c.quantity()
