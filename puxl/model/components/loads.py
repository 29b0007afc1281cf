"""Static loads and shunts."""

from dataclasses import dataclass

from puxl.model.components import columns as c
from puxl.model.components.columns import Ohmic
from puxl.model.components.rows import Component
from puxl.model.fields import column
from puxl.model.units import Dimension as D


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Load(Component):
    """A static load, given as power or as ohms."""

    sheet, kind = "Loads", "load"
    essential = ("p_mw|q_mvar|r|x", "s_mva pf")
    alternatives = ("s_mva p_mw r", "pf q_mvar x")
    bus_fields = ("bus",)
    bus: str = c.own_bus()
    s_mva: float | None = c.mva(
        "S",
        "Apparent power, with PF. Or give P and Q.",
        main=True,
        sign="non-negative",
        symbol="S",
        aliases=c.RATING_ALIASES + "|Rating|Load|Demand",
    )
    pf: float | None = c.power_factor("PF", "Power factor, with S or P.", main=True, aliases=c.PF_ALIASES)
    lead_lag: str | None = c.lead_lag(main=True)
    p_mw: float | None = c.active_power("Active power drawn.", main=True)
    q_mvar: float | None = c.reactive_power("Reactive power drawn; lagging is positive.", main=True)
    voltage_kv: float | None = c.kv(
        "Voltage",
        "The voltage at which it draws that. Blank: nominal.",
        main=True,
        symbol="V",
        aliases=c.VOLTAGE_ALIASES,
    )
    r: Ohmic = c.impedance("R", "Series resistance per phase, instead of power.", unit="ohm", aliases=c.R_ALIASES)
    x: Ohmic = c.impedance("X", "Series reactance per phase, instead of power.", unit="ohm", aliases=c.X_ALIASES)
    connection: str | None = column(
        "Connection", D.CHOICE, "Delta ohms are divided by 3.", choices=("Y", "D"), aliases=c.CONNECTION_ALIASES
    )
    model: str | None = column(
        "Model",
        D.CHOICE,
        "What stays constant at the operating point. Blank: what it is given as.",
        choices=("power", "impedance"),
        aliases="Load model",
    )
    quantity: float | None = c.quantity()

    @property
    def holds_impedance(self) -> bool:
        return self.model == "impedance" if self.model else self.r is not None or self.x is not None


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Shunt(Component):
    """A capacitor bank or shunt reactor."""

    sheet, kind = "Shunts", "shunt"
    essential = ("q_mvar",)
    bus_fields = ("bus",)
    bus: str = c.own_bus()
    q_mvar: float | None = c.reactive_power(
        "Reactive power supplied: a capacitor is positive, a reactor negative.", "Rating|Size", main=True
    )
    voltage_kv: float | None = c.kv(
        "Voltage", "Rated voltage. Blank: the bus's nominal.", main=True, symbol="V", aliases=c.VOLTAGE_ALIASES
    )
    p_mw: float | None = c.active_power("Losses at rated voltage.")
    quantity: float | None = c.quantity()
