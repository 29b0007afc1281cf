"""Transformers."""

from dataclasses import dataclass
from typing import Any

from puxl.model.components import columns as c
from puxl.model.components.columns import Ohmic
from puxl.model.components.rows import Branch, Component
from puxl.model.fields import column
from puxl.model.units import Dimension as D


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Transformer(Branch):
    """A two-winding transformer, or a bank of three single-phase units."""

    sheet, kind = "Transformers", "transformer"
    essential = ("from_kv to_kv x|z|x_to rating_mva|z_base_mva",)
    alternatives = (
        "z x x_to",
        "r r_to x_over_r load_loss_kw",
        "rn xn rn_from xn_from rn_to xn_to",
        "x0 z0 x0_over_x1",
        "r0 r0_over_r1",
    )
    typical_fills = ("z",)
    transforms = sets_base = True
    rating_mva: float | None = c.mva(
        "Rating", "Rated apparent power; of one unit if Bank is yes.", main=True, aliases=c.RATING_ALIASES
    )
    from_kv: float | None = c.kv(
        "From",
        "Rated voltage of the winding at From bus.",
        main=True,
        symbol="Vn from",
        aliases="From voltage|Voltage from|V1|U1|Voltage 1|kV1|HV|HV voltage|Vn HV|Primary|Primary voltage",
    )
    to_kv: float | None = c.kv(
        "To",
        "Rated voltage of the winding at To bus.",
        main=True,
        symbol="Vn to",
        aliases="To voltage|Voltage to|V2|U2|Voltage 2|kV2|LV|LV voltage|Vn LV|Secondary|Secondary voltage",
    )
    x: Ohmic = c.impedance(
        "X",
        "Leakage reactance; ohms are referred to the from side. Or give Z.",
        main=True,
        aliases=c.X_ALIASES + "|Leakage reactance|X from|Xt|ux",
        usual=(0.01, 0.4),
    )
    unit: str | None = c.unit(c.RATING_UNITS)
    r: Ohmic = c.impedance(
        "R",
        "Winding resistance; ohms are referred to the from side. Blank is 0.",
        aliases=c.R_ALIASES + "|R from|ur|vkr",
        usual=(0, 0.06),
    )
    z: Ohmic = c.impedance(
        "Z",
        "Nameplate impedance, instead of X. It is split by X/R or R.",
        sign="non-negative",
        aliases="Impedance|uk|vk|usc|ucc|Zk|Zsc|IZ|Z1|Impedance voltage|Short circuit voltage|Short circuit impedance",
        usual=(0.01, 0.4),
    )
    x_over_r: float | None = c.x_over_r("Gives R from Z or X.")
    connection: str | None = column(
        "Connection",
        D.CONNECTION,
        "From side first (D/YN), or a vector group (Dyn11). YN is earthed, Y is not.",
        choices=("D/YN", "YN/D", "D/Y", "Y/D", "YN/YN", "Y/Y", "D/D", "Dyn11", "Dyn1", "YNd1", "YNd11", "YNyn0"),
        aliases=c.CONNECTION_ALIASES,
    )
    bank: bool = column(
        "Bank",
        D.FLAG,
        "yes: rating, voltages and ohms are those of one of three single-phase units.",
        default=False,
        aliases="Single phase bank|Is bank",
    )
    r_to: Ohmic = c.impedance("R to", "Resistance referred to the to side. It adds to R.", usual=(0, 0.06))
    x_to: Ohmic = c.impedance("X to", "Reactance referred to the to side. It adds to X.", usual=(0.005, 0.4))
    x0: Ohmic = c.x0("Zero-sequence reactance. Blank is X.", usual=(0.002, 3))
    rn_from: Ohmic = c.neutral("Rn from", "Resistance from the from side's star point to earth.", "Rn HV|Rn 1")
    xn_from: Ohmic = c.neutral("Xn from", "Reactance from the from side's star point to earth.", "Xn HV|Xn 1")
    rn_to: Ohmic = c.neutral("Rn to", "Resistance from the to side's star point to earth.", "Rn LV|Rn 2")
    xn_to: Ohmic = c.neutral("Xn to", "Reactance from the to side's star point to earth.", "Xn LV|Xn 2")
    tap_percent: float | None = c.tap("Turns added to the winding on Tap side: 2.5 or -5.")
    shift_deg: float | None = column(
        "Shift",
        D.ANGLE,
        "A phase shifter's angle, by which the to side lags. Not the vector group's.",
        unit="deg",
        aliases="Phase shift",
        usual=(-360, 360),
    )
    quantity: float | None = c.quantity()
    z_base_mva: float | None = c.mva(
        "Z base", "The power that % and pu are on. Blank: Rating.", symbol="Sz", aliases="Impedance base", since=2
    )
    load_loss_kw: float | None = c.load_loss("Load loss", "At Rating. It gives R.", "Pk|Copper loss")
    r0: Ohmic = c.r0("Zero-sequence resistance. Blank is R.", usual=(0, 1), since=2)
    z0: Ohmic = c.z0("Zero-sequence impedance, instead of X0.", usual=(0.002, 3))
    grounding: str | None = c.grounding(
        "The star point, where there is only one. It overrides Connection's N.", since=2
    )
    rn: Ohmic = c.rn("Resistance from the only star point to earth. You may type its rated current, as 300 A.", since=2)
    xn: Ohmic = c.xn("Reactance from the only star point to earth.", since=2)
    tap_side: str | None = column(
        "Tap side", D.CHOICE, "The tapped winding. Blank is from.", choices=("from", "to", "HV", "LV"), since=2
    )
    on_load_taps: bool = column(
        "On-load taps",
        D.FLAG,
        "IEC 60909: yes if a unit transformer has an on-load tap changer.",
        default=False,
        aliases="OLTC",
        since=2,
    )
    x0_over_x1: float | None = c.x0_over_x1()
    r0_over_r1: float | None = c.r0_over_r1()
    z_tolerance_percent: float | None = column(
        "Z tolerance",
        D.FRACTION,
        "For an impedance that is not yet measured: it is lowered by this for maximum faults, and raised for minimum.",
        unit="%",
        sign="non-negative",
        symbol="tol",
        usual=(0, 20),
        since=2,
    )
    centre_tap: bool = column(
        "Centre tap",
        D.FLAG,
        "yes: it is single-phase, and To is across both halves of its secondary. 120/240 V under To says so too.",
        default=False,
        aliases="Center tap|Centre tapped|Center tapped",
        since=2,
    )


def _pair(label: str, what: str, remark: str, **options: Any) -> Any:
    return c.impedance(label, f"{what} between windings {label[-2]} and {label[-1]}. {remark}", since=2, **options)


def _shift(winding: int) -> Any:
    help = f"The angle by which winding {winding} lags winding 1, as a Shift on Transformers."
    return column(f"Shift {winding}", D.ANGLE, help, unit="deg", usual=(-360, 360), since=2)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Transformer3W(Component):
    """A three-winding transformer, from its three short-circuit tests."""

    sheet, kind = "Transformers 3W", "three-winding"
    essential = ("voltage_1_kv voltage_2_kv voltage_3_kv x12|z12 x13|z13 x23|z23 rating_mva|base_12_mva",)
    alternatives = ("rating_mva base_12_mva", "z12 x12", "z13 x13", "z23 x23")
    transforms = sets_base = True
    bus_fields = ("bus_1", "bus_2", "bus_3")
    bus_1: str = c.bus("Bus 1", "The bus of winding 1.", "Node 1|HV bus|Primary bus")
    bus_2: str = c.bus("Bus 2", "The bus of winding 2.", "Node 2|MV bus|Secondary bus")
    bus_3: str = c.bus("Bus 3", "The bus of winding 3.", "Node 3|LV bus|TV bus|Tertiary bus")
    voltage_1_kv: float | None = c.kv(
        "Voltage 1",
        "Rated voltage of winding 1.",
        main=True,
        symbol="Vn1",
        aliases="V1|U1|kV1|HV|HV voltage|Primary voltage",
    )
    voltage_2_kv: float | None = c.kv(
        "Voltage 2",
        "Rated voltage of winding 2.",
        main=True,
        symbol="Vn2",
        aliases="V2|U2|kV2|MV|MV voltage|Secondary voltage",
    )
    voltage_3_kv: float | None = c.kv(
        "Voltage 3",
        "Rated voltage of winding 3.",
        main=True,
        symbol="Vn3",
        aliases="V3|U3|kV3|LV|LV voltage|TV|Tertiary voltage",
    )
    x12: Ohmic = c.impedance(
        "X12",
        "Reactance between windings 1 and 2; ohms are referred to winding 1.",
        main=True,
        aliases="Xps|Xhm",
        usual=(0.01, 0.6),
    )
    x13: Ohmic = c.impedance(
        "X13",
        "Reactance between windings 1 and 3; ohms are referred to winding 1.",
        main=True,
        aliases="Xpt|Xhl",
        usual=(0.01, 1.5),
    )
    x23: Ohmic = c.impedance(
        "X23",
        "Reactance between windings 2 and 3; ohms are referred to winding 2.",
        main=True,
        aliases="Xst|Xml",
        usual=(0.005, 1.5),
    )
    base_12_mva: float | None = c.mva(
        "Base 12", "The power that X12 and R12 are stated on.", main=True, symbol="S12", aliases="S12|MVA 12|Rating 12"
    )
    base_13_mva: float | None = c.mva(
        "Base 13", "The power that X13 and R13 are stated on.", main=True, symbol="S13", aliases="S13|MVA 13|Rating 13"
    )
    base_23_mva: float | None = c.mva(
        "Base 23", "The power that X23 and R23 are stated on.", main=True, symbol="S23", aliases="S23|MVA 23|Rating 23"
    )
    unit: str | None = c.unit(c.RATING_UNITS)
    r12: Ohmic = c.impedance("R12", "Resistance between windings 1 and 2. Blank is 0.")
    r13: Ohmic = c.impedance("R13", "Resistance between windings 1 and 3. Blank is 0.")
    r23: Ohmic = c.impedance("R23", "Resistance between windings 2 and 3. Blank is 0.")
    connection: str | None = column(
        "Connection",
        D.CONNECTION,
        "Windings 1, 2 and 3 (YN/YN/D), or a vector group (YNyn0d1). YN is earthed, Y is not.",
        choices=("YN/YN/D", "YN/Y/D", "YN/D/D", "D/YN/YN", "YNyn0d1", "YNa0d1"),
        aliases=c.CONNECTION_ALIASES,
    )
    rn_1: Ohmic = c.neutral("Rn 1", "Resistance from the star point of winding 1 to earth.", "Rn HV")
    xn_1: Ohmic = c.neutral("Xn 1", "Reactance from the star point of winding 1 to earth.", "Xn HV")
    rn_2: Ohmic = c.neutral("Rn 2", "Resistance from the star point of winding 2 to earth.", "Rn MV")
    xn_2: Ohmic = c.neutral("Xn 2", "Reactance from the star point of winding 2 to earth.", "Xn MV")
    rn_3: Ohmic = c.neutral("Rn 3", "Resistance from the star point of winding 3 to earth.", "Rn LV")
    xn_3: Ohmic = c.neutral("Xn 3", "Reactance from the star point of winding 3 to earth.", "Xn LV")
    rating_mva: float | None = c.mva(
        "Rating", "Rated power, which stands for any blank base.", aliases=c.RATING_ALIASES, since=2
    )
    z12: Ohmic = _pair("Z12", "Nameplate impedance", "Instead of X12.", usual=(0.005, 1.5))
    z13: Ohmic = _pair("Z13", "Nameplate impedance", "Instead of X13.", usual=(0.005, 1.5))
    z23: Ohmic = _pair("Z23", "Nameplate impedance", "Instead of X23.", usual=(0.005, 1.5))
    load_loss_12_kw: float | None = c.load_loss("Load loss 12", "At Base 12. It gives R12.", "Pk12")
    load_loss_13_kw: float | None = c.load_loss("Load loss 13", "At Base 13. It gives R13.", "Pk13")
    load_loss_23_kw: float | None = c.load_loss("Load loss 23", "At Base 23. It gives R23.", "Pk23")
    x_over_r: float | None = c.x_over_r("Gives R from Z or X, for every pair that has none.", since=2)
    x0_12: Ohmic = _pair("X0 12", "Zero-sequence reactance", "Blank is X12.", usual=(0.005, 1.5))
    x0_13: Ohmic = _pair("X0 13", "Zero-sequence reactance", "Blank is X13.", usual=(0.005, 1.5))
    x0_23: Ohmic = _pair("X0 23", "Zero-sequence reactance", "Blank is X23.", usual=(0.005, 1.5))
    r0_12: Ohmic = _pair("R0 12", "Zero-sequence resistance", "Blank is R12.")
    r0_13: Ohmic = _pair("R0 13", "Zero-sequence resistance", "Blank is R13.")
    r0_23: Ohmic = _pair("R0 23", "Zero-sequence resistance", "Blank is R23.")
    tap_percent: float | None = c.tap("Turns added to the winding on Tap side: 2.5 or -5.", since=2)
    tap_side: str | None = column(
        "Tap side", D.CHOICE, "The tapped winding. Blank is 1.", choices=("1", "2", "3", "HV", "MV", "LV"), since=2
    )
    quantity: float | None = c.quantity()
    shift_2_deg: float | None = _shift(2)
    shift_3_deg: float | None = _shift(3)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class EarthingTransformer(Component):
    """A zigzag or star-delta unit that gives a bus a star point. It carries only zero-sequence current."""

    sheet, kind = "Earthing transformers", "earthing transformer"
    since = 2
    essential = ("x0|z0",)
    alternatives = ("x0 z0", "rn xn")
    bus_fields = ("bus",)
    bus: str = c.own_bus()
    voltage_kv: float | None = c.kv(
        "Voltage", "Rated voltage, line to line. Blank: the bus's nominal.", main=True, aliases=c.VOLTAGE_ALIASES
    )
    r0: Ohmic = c.r0("Zero-sequence resistance per phase. Blank is 0.", main=True, sign="non-negative")
    x0: Ohmic = c.x0("Zero-sequence reactance per phase.", main=True, sign="non-negative")
    unit: str | None = c.unit(c.RATING_UNITS)
    rating_mva: float | None = c.mva("Rating", "The power that % and pu are on.", main=True, aliases=c.RATING_ALIASES)
    rn: Ohmic = c.rn()
    xn: Ohmic = c.xn()
    z0: Ohmic = c.z0("Zero-sequence impedance per phase, instead of X0.")
    x_over_r: float | None = c.x_over_r("Gives R0 from Z0 or X0.")
