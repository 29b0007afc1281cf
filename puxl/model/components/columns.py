"""Columns that several kinds of component have."""

from typing import Any

from puxl.model.fields import column
from puxl.model.units import Dimension as D
from puxl.model.units import Quantity

Ohmic = float | Quantity | None
"""An impedance or susceptance: a bare number in the row's `unit`, or a number with its own."""

# A trailing bar lets a unit alone be the header: `kVA`.
RATING_ALIASES = "Sn|Sr|S|S rated|Rated power|Rated|Size|Capacity|Power|Apparent power|Nominal rating|Rated capacity|"
VOLTAGE_ALIASES = "V|Vn|Un|Ur|U|V rated|Rated voltage|Nominal voltage|Nominal|Rated|Volts|"
R_ALIASES, X_ALIASES = "Resistance|R1|Rac", "Reactance|X1"
PF_ALIASES = "Power factor|cos phi|cos φ"
CONNECTION_ALIASES = "Connections|Conn|Vector group|Winding connection|Windings"

RATING_UNITS = ("%", "pu", "ohm", "% on 100 MVA", "pu on 100 MVA")
LINE_UNITS = ("ohm", "ohm/km", "ohm/mi", "ohm/kft", "% on 100 MVA", "pu on 100 MVA", "%", "pu")


def bus(label: str, help: str, aliases: str) -> Any:
    return column(label, D.BUS, help, default="", main=True, aliases=aliases)


def own_bus() -> Any:
    return bus(
        "Bus",
        "The bus it is connected to. A bus exists by being named.",
        "Node|Busbar|Bus name|Bus no|Bus number|Bus ID|At bus|Connected to",
    )


def from_bus() -> Any:
    return bus(
        "From bus",
        "The bus at one end. Currents and flows are reported here.",
        "From|From node|Node 1|Bus 1|Bus A|Bus from|Sending bus|Start bus|HV bus|HV node|Primary bus|HV|Primary",
    )


def to_bus() -> Any:
    return bus(
        "To bus",
        "The bus at the other end.",
        "To|To node|Node 2|Bus 2|Bus B|Bus to|Receiving bus|End bus|LV bus|LV node|Secondary bus|LV|Secondary",
    )


def mva(label: str, help: str, **options: Any) -> Any:
    return column(label, D.APPARENT_POWER, help, unit="MVA", **{"sign": "positive", "symbol": "Sn", **options})


def kv(label: str, help: str, **options: Any) -> Any:
    return column(label, D.VOLTAGE, help, unit="kV", sign="positive", **{"symbol": "Vn", **options})


def impedance(label: str, help: str, **options: Any) -> Any:
    return column(label, D.IMPEDANCE, help, **options)


def neutral(label: str, help: str, aliases: str, **options: Any) -> Any:
    return impedance(label, help, unit="ohm", sign="non-negative", aliases=aliases, **options)


def unit(choices: tuple[str, ...], main: bool = True, has_rating: bool = True, **options: Any) -> Any:
    base = "the row's own rating" if has_rating else "the system base"
    help = f"The unit of this row's impedances, where no cell or header states one. Plain % and pu are on {base}."
    return column(
        "Unit", D.UNIT, help, main=main, choices=choices, aliases="Units|Impedance unit|X unit|Z unit", **options
    )


def active_power(help: str, **options: Any) -> Any:
    return column(
        "P",
        D.ACTIVE_POWER,
        help,
        unit="MW",
        aliases="Active power|Real power|Power|Load|Demand|Pg|Pd|PL|P set|",
        **options,
    )


def reactive_power(help: str, aliases: str = "Load|Demand|Qg|Qd|QL|Q set", **options: Any) -> Any:
    return column("Q", D.REACTIVE_POWER, help, unit="Mvar", aliases=f"Reactive power|{aliases}|", **options)


def power_factor(label: str, help: str, **options: Any) -> Any:
    return column(label, D.POWER_FACTOR, help, **options)


def lead_lag(**options: Any) -> Any:
    return column(
        "Lead/lag",
        D.CHOICE,
        "Blank is lagging.",
        choices=("lag", "lead"),
        aliases="Lag/lead|Leading/lagging|Lagging/leading|PF type",
        **options,
    )


def x_over_r(help: str, usual: tuple[float, float] = (0.3, 200), **options: Any) -> Any:
    return ratio("X/R", help, symbol="(X/R)", aliases="X/R ratio|X to R|X over R", usual=usual, **options)


def ratio(label: str, help: str, **options: Any) -> Any:
    return column(label, D.NUMBER, help, **{"sign": "positive", **options})


def quantity() -> Any:
    help = "Like units in parallel, each as typed. Blank is 1."
    return ratio("Quantity", help, symbol="n", aliases="Qty", usual=(1, 500), since=2)


def load_loss(label: str, help: str, aliases: str) -> Any:
    return column(label, D.ACTIVE_POWER, help, unit="kW", sign="non-negative", symbol="Pk", aliases=aliases, since=2)


def tap(help: str, **options: Any) -> Any:
    return column("Tap", D.FRACTION, help, unit="%", aliases="Tap setting", usual=(-30, 30), **options)


def grounding(help: str, **options: Any) -> Any:
    """`impedance` says that an Rn or Xn belongs with it, so that a blank one is never taken as solid."""
    aliases = "Earthing|Neutral|Grounded|Earthed|Neutral earthing|Neutral grounding"
    return column("Grounding", D.CHOICE, help, choices=("solid", "none", "impedance"), aliases=aliases, **options)


def rn(
    help: str = "Resistance from star point to earth. You may type its rated current, as 300 A.", **options: Any
) -> Any:
    return neutral("Rn", help, "Neutral resistance|Earthing resistance|Grounding resistance|NER|NGR", **options)


def xn(help: str = "Reactance from star point to earth.", **options: Any) -> Any:
    return neutral("Xn", help, "Neutral reactance|Earthing reactance|Grounding reactance", **options)


def r0(help: str, **options: Any) -> Any:
    return impedance("R0", help, aliases="Ro|Zero sequence resistance|Zero sequence R", **options)


def x0(help: str, **options: Any) -> Any:
    return impedance("X0", help, aliases="Xo|Zero sequence reactance|Zero sequence X", **options)


def x0_over_x1(help: str = "Instead of X0.") -> Any:
    return ratio("X0/X1", help, symbol="(X0/X1)", aliases="X0/X", since=2)


def r0_over_r1() -> Any:
    return ratio("R0/R1", "Instead of R0.", symbol="(R0/R1)", aliases="R0/R", since=2)


def z0(help: str, **options: Any) -> Any:
    return impedance("Z0", help, sign="non-negative", aliases="Zo|Zero sequence impedance", since=2, **options)
