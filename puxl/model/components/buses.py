"""What is said of a bus itself."""

from dataclasses import dataclass

from puxl.model.components import columns as c
from puxl.model.components.rows import Row
from puxl.model.fields import column
from puxl.model.units import Dimension as D

MOULDED_CASE, POWER_BREAKER, FUSE = "moulded case", "power breaker", "fuse"


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Bus(Row):
    """A bus's nominal voltage, fixed base or switchgear rating. Buses need no row otherwise."""

    sheet, kind = "Buses", "bus"
    essential = ("nominal_kv|base_kv|short_circuit_rating_ka",)
    alternatives = ("nominal_kv base_kv",)
    bus_fields = ("name",)
    nominal_kv: float | None = c.kv(
        "Nominal",
        "Its nominal voltage. Blank: that of its zone's other buses; else a grid's, through the ratios; else its base.",
        main=True,
        symbol="Vnom",
        aliases=c.VOLTAGE_ALIASES + "|Voltage|Vnom",
    )
    base_kv: float | None = c.kv(
        "Base", "Fixes the base of its whole zone.", main=True, symbol="Vb", aliases="Base voltage|Vbase|Vb"
    )
    short_circuit_rating_ka: float | None = column(
        "Short-circuit rating",
        D.CURRENT,
        "Its switchgear's rated symmetrical current, which the fault duty is held against.",
        unit="kA",
        main=True,
        sign="positive",
        aliases="Fault rating|Breaking capacity|Interrupting rating",
        usual=(1, 300),
        since=2,
    )
    peak_rating_ka: float | None = column(
        "Peak rating",
        D.CURRENT,
        "Its rated making, or closing and latching, current as a peak. Blank: the least for its short-circuit rating.",
        unit="kA",
        sign="positive",
        usual=(1.5, 700),
        since=2,
    )
    rated_time_s: float | None = column(
        "Rated time",
        D.TIME,
        "IEC 60909: how long it withstands its short-circuit rating. Blank: that is not checked.",
        unit="s",
        sign="positive",
        symbol="tk",
        usual=(0.05, 5),
        since=2,
    )
    device: str | None = column(
        "Device",
        D.CHOICE,
        "ANSI, up to 1 kV: what interrupts the fault. A fused breaker is a fuse. Blank is moulded case.",
        choices=(MOULDED_CASE, POWER_BREAKER, FUSE),
        since=2,
    )
