"""Generators and motors."""

from dataclasses import dataclass

from puxl.model.components import columns as c
from puxl.model.components.columns import Ohmic
from puxl.model.components.rows import Component
from puxl.model.fields import column
from puxl.model.units import Dimension as D


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Machine(Component):
    """What generators and motors share."""

    bus_fields = ("bus",)
    sets_base = True
    bus: str = c.own_bus()
    rating_mva: float | None = c.mva(
        "Rating", "Rated apparent power. 500 kVA may be typed as such.", main=True, aliases=c.RATING_ALIASES
    )
    voltage_kv: float | None = c.kv("Voltage", "Rated voltage, line to line.", main=True, aliases=c.VOLTAGE_ALIASES)
    x_subtransient: Ohmic = c.impedance(
        "X''",
        "Subtransient reactance.",
        main=True,
        sign="non-negative",
        aliases="X''d|Xd''|Xdss|Xdpp|Subtransient reactance|X subtransient|X|X1|Reactance",
        usual=(0.03, 0.7),
    )
    unit: str | None = c.unit(c.RATING_UNITS)
    r: Ohmic = c.impedance(
        "R",
        "Stator resistance. Blank is 0.",
        sign="non-negative",
        aliases=c.R_ALIASES + "|Ra|Armature resistance",
        usual=(0, 0.1),
    )
    x_transient: Ohmic = c.impedance(
        "X'",
        "Transient reactance.",
        sign="non-negative",
        aliases="X'd|Xd'|Xdp|Transient reactance|X transient",
        usual=(0.08, 1),
    )
    x_synchronous: Ohmic = c.impedance(
        "Xd",
        "Synchronous reactance.",
        sign="non-negative",
        aliases="Synchronous reactance|X synchronous",
        usual=(0.2, 4),
    )
    x2: Ohmic = c.impedance(
        "X2",
        "Negative-sequence reactance. Blank is X''.",
        sign="non-negative",
        aliases="Negative sequence reactance|Negative sequence X",
        usual=(0.03, 0.7),
    )
    x0: Ohmic = c.x0("Zero-sequence reactance, for earth faults.", sign="non-negative", usual=(0.005, 0.5))
    grounding: str | None = c.grounding("The star point. Rn or Xn means earthed through it. Blank is none for a motor.")
    rn: Ohmic = c.rn()
    xn: Ohmic = c.xn()
    p_mw: float | None = c.active_power("Active power at the operating point: a generator's output, a motor's input.")
    q_mvar: float | None = c.reactive_power(
        "Reactive power at the operating point: a generator's output, a motor's input."
    )
    v_set_pu: float | None = column(
        "V set",
        D.FRACTION,
        "The voltage it holds, in pu of its bus's nominal voltage.",
        unit="pu",
        sign="positive",
        aliases="Voltage setpoint|V setpoint|Vg|Set voltage",
        usual=(0.8, 1.2),
    )
    quantity: float | None = c.quantity()
    x_over_r: float | None = c.x_over_r("Gives R from X''.", since=2)
    rated_pf: float | None = c.power_factor(
        "Rated PF",
        "Power factor at full load.",
        sign="positive",
        aliases="Rated power factor|Full load PF",
        usual=(0.5, 1),
        since=2,
    )


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Generator(Machine):
    """A synchronous generator."""

    sheet, kind = "Generators", "generator"
    essential = ("x_subtransient voltage_kv rating_mva", "x_subtransient voltage_kv rated_mw rated_pf")
    typical_fills = ("x_subtransient",)
    alternatives = ("rating_mva rated_mw", "r x_over_r", "rn xn")
    rated_mw: float | None = column(
        "Rated output",
        D.ACTIVE_POWER,
        "With Rated PF, instead of Rating.",
        unit="MW",
        sign="positive",
        symbol="Pn",
        since=2,
    )
    droop_percent: float | None = column(
        "Droop",
        D.FRACTION,
        "Generators with a droop and no P share the load as rated MW over droop.",
        unit="%",
        sign="positive",
        aliases="Speed droop|Governor droop",
        usual=(1, 12),
        since=2,
    )
    unit_transformer: str | None = column(
        "Unit transformer", D.TEXT, "IEC 60909: the transformer with which it forms a power station unit.", since=2
    )
    voltage_range_percent: float | None = column(
        "Voltage range",
        D.FRACTION,
        "IEC 60909's pG: how far above its rated voltage it always runs. Blank is 0.",
        unit="%",
        symbol="pG",
        aliases="pG",
        usual=(-10, 15),
        since=2,
    )


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Motor(Machine):
    """A synchronous or induction motor, from its MVA, its nameplate output or its equivalent circuit."""

    sheet, kind = "Motors", "motor"
    essential = (
        "x_subtransient|starting_current_ratio voltage_kv rating_mva|rated_current_a",
        "x_subtransient|starting_current_ratio voltage_kv output_kw efficiency pf|rated_pf",
        "voltage_kv code_letter output_kw|rating_mva",
        "voltage_kv locked_rotor_a|xs",
        "drive",
    )
    typical_fills = ("starting_current_ratio", "voltage_kv", "efficiency", "rated_pf")
    alternatives = (
        "rating_mva output_kw rated_current_a",
        "x_subtransient starting_current_ratio locked_rotor_a code_letter xs",
        "r x_over_r",
        "pf rated_pf",
        "speed_rpm pole_pairs",
        "grounding rn xn",
    )
    type: str | None = column(
        "Type",
        D.CHOICE,
        "Blank is induction if a starting current or an equivalent circuit is given, else synchronous.",
        choices=("synchronous", "induction"),
        aliases="Motor type",
    )
    pf: float | None = c.power_factor(
        "PF", "Power factor at the operating point. A motor with one power factor has it as both.", aliases=c.PF_ALIASES
    )
    lead_lag: str | None = c.lead_lag()
    output_kw: float | None = column(
        "Output",
        D.ACTIVE_POWER,
        "Rated shaft power, instead of Rating. You may type 500 hp.",
        unit="kW",
        sign="positive",
        aliases="Rating|Shaft power|Rated output|Rated power|Output power|Power|Pn|",
    )
    efficiency: float | None = column(
        "Efficiency", D.FRACTION, "At full load: 0.95 or 95%.", sign="positive", aliases="Eff|η|eta", usual=(0.5, 1)
    )
    starting_current_ratio: float | None = column(
        "Starting current ratio",
        D.NUMBER,
        "Locked-rotor over full-load current; X'' is its inverse.",
        sign="positive",
        aliases="Starting current|Is/In|Ia/In|Ist/In|ILR/IFL|LRC|Locked rotor current",
        usual=(2, 12),
    )
    rs: Ohmic = c.impedance("Rs", "Equivalent circuit: stator resistance.", sign="non-negative", usual=(0, 0.15))
    xs: Ohmic = c.impedance(
        "Xs", "Equivalent circuit: stator leakage reactance.", sign="non-negative", usual=(0.02, 0.4)
    )
    rr: Ohmic = c.impedance(
        "Rr", "Equivalent circuit: rotor resistance, referred to the stator.", sign="non-negative", usual=(0, 0.15)
    )
    xr: Ohmic = c.impedance(
        "Xr",
        "Equivalent circuit: rotor leakage reactance, referred to the stator.",
        sign="non-negative",
        usual=(0.02, 0.4),
    )
    xm: Ohmic = c.impedance(
        "Xm",
        "Equivalent circuit: magnetising reactance. Blank leaves the branch out.",
        sign="positive",
        usual=(0.8, 10),
    )
    slip: float | None = column(
        "Slip", D.FRACTION, "At the operating point: 0.02 or 2%.", sign="positive", symbol="s", usual=(0.001, 1)
    )
    rated_current_a: float | None = column(
        "Rated current",
        D.CURRENT,
        "Full-load current, instead of Rating.",
        unit="A",
        sign="positive",
        symbol="In",
        aliases="FLA|FLC|Full load current",
        since=2,
    )
    locked_rotor_a: float | None = column(
        "Locked rotor current",
        D.CURRENT,
        "At rated voltage, instead of the ratio.",
        unit="A",
        sign="positive",
        symbol="ILR",
        aliases="LRA|LRC|Starting current",
        since=2,
    )
    code_letter: str | None = column(
        "Code letter",
        D.CHOICE,
        "NEMA's locked-rotor kVA per hp, instead of the ratio. Its upper limit is taken.",
        choices=tuple("ABCDEFGHJKLMNPRSTUV"),
        aliases="NEMA code|kVA code",
        since=2,
    )
    speed_rpm: float | None = column(
        "Speed",
        D.SPEED,
        "ANSI classes motors by it. Blank is 1800.",
        unit="rpm",
        sign="positive",
        aliases="RPM|",
        since=2,
    )
    pole_pairs: float | None = c.ratio("Pole pairs", "For IEC 60909. Blank is 1.", symbol="p", usual=(1, 40), since=2)
    starting_pf: float | None = c.power_factor(
        "Starting PF",
        "Power factor at standstill. Blank: from R and X''.",
        aliases="Locked rotor PF",
        usual=(0.05, 0.7),
        since=2,
    )
    starting_voltage_percent: float | None = column(
        "Starting voltage",
        D.FRACTION,
        "An autotransformer's tap; 57.7 for star-delta. Blank is 100.",
        unit="%",
        sign="positive",
        usual=(20, 100),
        since=2,
    )
    drive: bool = column(
        "Drive",
        D.FLAG,
        "yes: it is on a variable-speed drive, and feeds no fault.",
        default=False,
        aliases="VFD|VSD",
        since=2,
    )
    small_motors: bool = column(
        "Small motors",
        D.FLAG,
        "yes: the row is the total of a group of induction motors, each under 50 hp (37 kW).",
        default=False,
        since=2,
    )

    @property
    def is_induction(self) -> bool:
        evidence = (self.starting_current_ratio, self.locked_rotor_a, self.code_letter, self.xs, self.xr, self.slip)
        return (
            self.type == "induction" if self.type else self.small_motors or any(each is not None for each in evidence)
        )
