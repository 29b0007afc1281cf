"""The components of a power system, as their nameplates give them."""

from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar

from puxl.model.fields import Record, column
from puxl.model.units import Dimension as D
from puxl.model.units import Quantity

Ohmic = float | Quantity | None
"""An impedance or susceptance: a bare number in the row's `unit`, or a number with its own."""

# A trailing bar lets a unit alone be the header: `kVA`.
_RATING = "Sn|Sr|S|S rated|Rated power|Rated|Size|Capacity|Power|Apparent power|Nominal rating|Rated capacity|"
_VOLTAGE = "V|Vn|Un|Ur|U|V rated|Rated voltage|Nominal voltage|Nominal|Rated|Volts|"
_R, _X = "Resistance|R1|Rac", "Reactance|X1"
_PF = "Power factor|cos phi|cos φ"
_CONNECTION = "Connections|Conn|Vector group|Winding connection|Windings"

RATING_UNITS = ("%", "pu", "ohm", "% on 100 MVA", "pu on 100 MVA")
LINE_UNITS = ("ohm", "ohm/km", "ohm/mi", "ohm/kft", "% on 100 MVA", "pu on 100 MVA", "%", "pu")


def _bus(label: str, help: str, aliases: str) -> Any:
    return column(label, D.BUS, help, default="", main=True, aliases=aliases)


def _own_bus() -> Any:
    return _bus(
        "Bus",
        "The bus it is connected to. A bus exists by being named.",
        "Node|Busbar|Bus name|Bus no|Bus number|Bus ID|At bus|Connected to",
    )


def _from_bus() -> Any:
    return _bus(
        "From bus",
        "The bus at one end. Currents and flows are reported here.",
        "From|From node|Node 1|Bus 1|Bus A|Bus from|Sending bus|Start bus|HV bus|HV node|Primary bus|HV|Primary",
    )


def _to_bus() -> Any:
    return _bus(
        "To bus",
        "The bus at the other end.",
        "To|To node|Node 2|Bus 2|Bus B|Bus to|Receiving bus|End bus|LV bus|LV node|Secondary bus|LV|Secondary",
    )


def _mva(label: str, help: str, **options: Any) -> Any:
    return column(label, D.APPARENT_POWER, help, unit="MVA", **{"sign": "positive", "symbol": "Sn", **options})


def _kv(label: str, help: str, **options: Any) -> Any:
    return column(label, D.VOLTAGE, help, unit="kV", sign="positive", **{"symbol": "Vn", **options})


def _z(label: str, help: str, **options: Any) -> Any:
    return column(label, D.IMPEDANCE, help, **options)


def _neutral(label: str, help: str, aliases: str) -> Any:
    return _z(label, help, unit="ohm", sign="non-negative", aliases=aliases)


def _unit(choices: tuple[str, ...]) -> Any:
    help = "The unit of this row's impedances. Plain % and pu are on the row's own rating. It is never guessed."
    return column("Unit", D.UNIT, help, main=True, choices=choices, aliases="Units|Impedance unit|X unit|Z unit")


def _p(help: str, **options: Any) -> Any:
    return column(
        "P",
        D.ACTIVE_POWER,
        help,
        unit="MW",
        aliases="Active power|Real power|Power|Load|Demand|Pg|Pd|PL|P set|",
        **options,
    )


def _q(help: str, aliases: str = "Load|Demand|Qg|Qd|QL|Q set", **options: Any) -> Any:
    return column("Q", D.REACTIVE_POWER, help, unit="Mvar", aliases=f"Reactive power|{aliases}|", **options)


def _pf(label: str, help: str, **options: Any) -> Any:
    return column(label, D.POWER_FACTOR, help, **options)


def _lead_lag(**options: Any) -> Any:
    return column(
        "Lead/lag",
        D.CHOICE,
        "Blank is lagging.",
        choices=("lag", "lead"),
        aliases="Lag/lead|Leading/lagging|Lagging/leading|PF type",
        **options,
    )


def _x_over_r(help: str, **options: Any) -> Any:
    return column(
        "X/R",
        D.NUMBER,
        help,
        sign="positive",
        symbol="(X/R)",
        aliases="X/R ratio|X to R|X over R",
        usual=(0.3, 200),
        **options,
    )


@dataclass(frozen=True)
class Row(Record):
    """One row of an input table."""

    kind: ClassVar[str]
    bus_fields: ClassVar[tuple[str, ...]]
    name: str = column(
        "Name",
        D.TEXT,
        "A name used once in the workbook. Blank: puxl makes one.",
        default="",
        main=True,
        aliases="Tag|ID|Label|Ref|Designation|Equipment|Component|Item|Tag no|Equipment ID",
    )
    _: KW_ONLY
    notes: str | None = column("Notes", D.TEXT, "Yours; puxl does not read it.", aliases="Note")

    @property
    def buses(self) -> tuple[str, ...]:
        return tuple([getattr(self, name) for name in self.bus_fields])


@dataclass(frozen=True, kw_only=True)
class Component(Row):
    """A piece of plant."""

    in_service: bool = column(
        "In service",
        D.FLAG,
        "no: converted, but left out of the operating point and faults.",
        default=True,
        aliases="Status|Online|Enabled",
    )


@dataclass(frozen=True, kw_only=True)
class Machine(Component):
    """What generators and motors share."""

    bus_fields = ("bus",)
    bus: str = _own_bus()
    rating_mva: float | None = _mva(
        "Rating", "Rated apparent power. 500 kVA may be typed as such.", main=True, aliases=_RATING
    )
    voltage_kv: float | None = _kv("Voltage", "Rated voltage, line to line.", main=True, aliases=_VOLTAGE)
    x_subtransient: Ohmic = _z(
        "X''",
        "Subtransient reactance.",
        main=True,
        sign="non-negative",
        aliases="X''d|Xd''|Xdss|Xdpp|Subtransient reactance|X subtransient|X|X1|Reactance",
        usual=(0.03, 0.7),
    )
    unit: str | None = _unit(RATING_UNITS)
    r: Ohmic = _z(
        "R",
        "Stator resistance. Blank is 0.",
        sign="non-negative",
        aliases=_R + "|Ra|Armature resistance",
        usual=(0, 0.1),
    )
    x_transient: Ohmic = _z(
        "X'",
        "Transient reactance.",
        sign="non-negative",
        aliases="X'd|Xd'|Xdp|Transient reactance|X transient",
        usual=(0.08, 1),
    )
    x_synchronous: Ohmic = _z(
        "Xd",
        "Synchronous reactance.",
        sign="non-negative",
        aliases="Synchronous reactance|X synchronous",
        usual=(0.2, 4),
    )
    x2: Ohmic = _z(
        "X2",
        "Negative-sequence reactance. Blank is X''.",
        sign="non-negative",
        aliases="Negative sequence reactance|Negative sequence X",
        usual=(0.03, 0.7),
    )
    x0: Ohmic = _z(
        "X0",
        "Zero-sequence reactance, for earth faults.",
        sign="non-negative",
        aliases="Xo|Zero sequence reactance|Zero sequence X",
        usual=(0.005, 0.5),
    )
    grounding: str | None = column(
        "Grounding",
        D.CHOICE,
        "The star point. Rn or Xn means earthed through it.",
        choices=("solid", "none"),
        aliases="Earthing|Neutral|Grounded|Earthed|Neutral earthing|Neutral grounding",
    )
    rn: Ohmic = _neutral(
        "Rn",
        "Resistance from star point to earth.",
        "Neutral resistance|Earthing resistance|Grounding resistance|NER|NGR",
    )
    xn: Ohmic = _neutral(
        "Xn", "Reactance from star point to earth.", "Neutral reactance|Earthing reactance|Grounding reactance"
    )
    p_mw: float | None = _p("Active power at the operating point: a generator's output, a motor's input.")
    q_mvar: float | None = _q("Reactive power at the operating point: a generator's output, a motor's input.")
    v_set_pu: float | None = column(
        "V set",
        D.FRACTION,
        "The voltage it holds, in pu of its bus's nominal voltage.",
        unit="pu",
        sign="positive",
        aliases="Voltage setpoint|V setpoint|Vg|Set voltage",
        usual=(0.8, 1.2),
    )


@dataclass(frozen=True, kw_only=True)
class Generator(Machine):
    """A synchronous generator."""

    sheet, kind = "Generators", "generator"


@dataclass(frozen=True, kw_only=True)
class Motor(Machine):
    """A synchronous or induction motor, from its MVA, its nameplate output or its equivalent circuit."""

    sheet, kind = "Motors", "motor"
    type: str | None = column(
        "Type",
        D.CHOICE,
        "Blank is induction if a starting current or an equivalent circuit is given, else synchronous.",
        choices=("synchronous", "induction"),
        aliases="Motor type",
    )
    pf: float | None = _pf("PF", "Power factor at the operating point.", aliases=_PF)
    lead_lag: str | None = _lead_lag()
    output_kw: float | None = column(
        "Output",
        D.ACTIVE_POWER,
        "Rated shaft power, instead of Rating. 500 hp works.",
        unit="kW",
        sign="positive",
        aliases="Rating|Shaft power|Rated output|Rated power|Output power|Power|Pn|",
    )
    efficiency: float | None = column(
        "Efficiency", D.FRACTION, "At full load: 0.95 or 95%.", sign="positive", aliases="Eff|η|eta", usual=(0.5, 1)
    )
    rated_pf: float | None = _pf(
        "Rated PF",
        "Power factor at full load.",
        sign="positive",
        aliases="Rated power factor|Full load PF",
        usual=(0.5, 1),
    )
    starting_current_ratio: float | None = column(
        "Starting current ratio",
        D.NUMBER,
        "Locked-rotor over full-load current; X'' is its inverse.",
        sign="positive",
        aliases="Starting current|Is/In|Ia/In|Ist/In|ILR/IFL|LRC|Locked rotor current",
        usual=(2, 12),
    )
    rs: Ohmic = _z("Rs", "Equivalent circuit: stator resistance.", sign="non-negative", usual=(0, 0.15))
    xs: Ohmic = _z("Xs", "Equivalent circuit: stator leakage reactance.", sign="non-negative", usual=(0.02, 0.4))
    rr: Ohmic = _z(
        "Rr", "Equivalent circuit: rotor resistance, referred to the stator.", sign="non-negative", usual=(0, 0.15)
    )
    xr: Ohmic = _z(
        "Xr",
        "Equivalent circuit: rotor leakage reactance, referred to the stator.",
        sign="non-negative",
        usual=(0.02, 0.4),
    )
    xm: Ohmic = _z(
        "Xm",
        "Equivalent circuit: magnetising reactance. Blank leaves the branch out.",
        sign="positive",
        usual=(0.8, 10),
    )
    slip: float | None = column(
        "Slip", D.FRACTION, "At the operating point: 0.02 or 2%.", sign="positive", symbol="s", usual=(0.001, 1)
    )

    @property
    def is_induction(self) -> bool:
        evidence = (self.starting_current_ratio, self.xs, self.xr, self.slip)
        return self.type == "induction" if self.type else any(value is not None for value in evidence)


@dataclass(frozen=True, kw_only=True)
class Branch(Component):
    """Something between two buses."""

    bus_fields = ("from_bus", "to_bus")
    from_bus: str = _from_bus()
    to_bus: str = _to_bus()


@dataclass(frozen=True, kw_only=True)
class Transformer(Branch):
    """A two-winding transformer, or a bank of three single-phase units."""

    sheet, kind = "Transformers", "transformer"
    rating_mva: float | None = _mva(
        "Rating", "Rated apparent power; of one unit if Bank is yes.", main=True, aliases=_RATING
    )
    from_kv: float | None = _kv(
        "From",
        "Rated voltage of the winding at From bus.",
        main=True,
        symbol="Vn from",
        aliases="From voltage|Voltage from|V1|U1|Voltage 1|kV1|HV|HV voltage|Vn HV|Primary|Primary voltage",
    )
    to_kv: float | None = _kv(
        "To",
        "Rated voltage of the winding at To bus.",
        main=True,
        symbol="Vn to",
        aliases="To voltage|Voltage to|V2|U2|Voltage 2|kV2|LV|LV voltage|Vn LV|Secondary|Secondary voltage",
    )
    x: Ohmic = _z(
        "X",
        "Leakage reactance; ohms are referred to the from side. Or give Z.",
        main=True,
        aliases=_X + "|Leakage reactance|X from|Xt|ux",
        usual=(0.01, 0.4),
    )
    unit: str | None = _unit(RATING_UNITS)
    r: Ohmic = _z(
        "R",
        "Winding resistance; ohms are referred to the from side. Blank is 0.",
        aliases=_R + "|R from|ur|ukr|vkr",
        usual=(0, 0.06),
    )
    z: Ohmic = _z(
        "Z",
        "Nameplate impedance, instead of X. It is split by X/R or R.",
        sign="non-negative",
        aliases="Impedance|uk|vk|usc|ucc|Zk|Zsc|IZ|Z1|Impedance voltage|Short circuit voltage|Short circuit impedance",
        usual=(0.01, 0.4),
    )
    x_over_r: float | None = _x_over_r("Gives R from Z or X.")
    connection: str | None = column(
        "Connection",
        D.CONNECTION,
        "From side first (D/YN), or a vector group (Dyn11). YN is earthed, Y is not.",
        choices=("D/YN", "YN/D", "D/Y", "Y/D", "YN/YN", "Y/Y", "D/D", "Dyn11", "Dyn1", "YNd1", "YNd11", "YNyn0"),
        aliases=_CONNECTION,
    )
    bank: bool = column(
        "Bank",
        D.FLAG,
        "yes: rating, voltages and ohms are those of one of three single-phase units.",
        default=False,
        aliases="Single phase bank|Is bank",
    )
    r_to: Ohmic = _z("R to", "Resistance referred to the to side. It adds to R.", usual=(0, 0.06))
    x_to: Ohmic = _z("X to", "Reactance referred to the to side. It adds to X.", usual=(0.005, 0.4))
    x0: Ohmic = _z(
        "X0",
        "Zero-sequence reactance. Blank is X.",
        aliases="Xo|Zero sequence reactance|Zero sequence X",
        usual=(0.005, 2),
    )
    rn_from: Ohmic = _neutral("Rn from", "Resistance from the from side's star point to earth.", "Rn HV|Rn 1")
    xn_from: Ohmic = _neutral("Xn from", "Reactance from the from side's star point to earth.", "Xn HV|Xn 1")
    rn_to: Ohmic = _neutral("Rn to", "Resistance from the to side's star point to earth.", "Rn LV|Rn 2")
    xn_to: Ohmic = _neutral("Xn to", "Reactance from the to side's star point to earth.", "Xn LV|Xn 2")
    tap_percent: float | None = column(
        "Tap",
        D.FRACTION,
        "Turns added to the from winding: 2.5 or -5.",
        unit="%",
        aliases="Tap setting",
        usual=(-30, 30),
    )
    shift_deg: float | None = column(
        "Shift",
        D.ANGLE,
        "A phase shifter's angle, by which the to side lags. Not the vector group's.",
        unit="deg",
        aliases="Phase shift",
        usual=(-360, 360),
    )


@dataclass(frozen=True, kw_only=True)
class Transformer3W(Component):
    """A three-winding transformer, from its three short-circuit tests."""

    sheet, kind = "Transformers 3W", "three-winding"
    bus_fields = ("bus_1", "bus_2", "bus_3")
    bus_1: str = _bus("Bus 1", "The bus of winding 1.", "Node 1|HV bus|Primary bus")
    bus_2: str = _bus("Bus 2", "The bus of winding 2.", "Node 2|MV bus|Secondary bus")
    bus_3: str = _bus("Bus 3", "The bus of winding 3.", "Node 3|LV bus|TV bus|Tertiary bus")
    voltage_1_kv: float | None = _kv(
        "Voltage 1",
        "Rated voltage of winding 1.",
        main=True,
        symbol="Vn1",
        aliases="V1|U1|kV1|HV|HV voltage|Primary voltage",
    )
    voltage_2_kv: float | None = _kv(
        "Voltage 2",
        "Rated voltage of winding 2.",
        main=True,
        symbol="Vn2",
        aliases="V2|U2|kV2|MV|MV voltage|Secondary voltage",
    )
    voltage_3_kv: float | None = _kv(
        "Voltage 3",
        "Rated voltage of winding 3.",
        main=True,
        symbol="Vn3",
        aliases="V3|U3|kV3|LV|LV voltage|TV|Tertiary voltage",
    )
    x12: Ohmic = _z(
        "X12",
        "Reactance between windings 1 and 2; ohms are referred to winding 1.",
        main=True,
        aliases="Xps|Xhm",
        usual=(0.01, 0.6),
    )
    x13: Ohmic = _z(
        "X13",
        "Reactance between windings 1 and 3; ohms are referred to winding 1.",
        main=True,
        aliases="Xpt|Xhl",
        usual=(0.01, 1.5),
    )
    x23: Ohmic = _z(
        "X23",
        "Reactance between windings 2 and 3; ohms are referred to winding 2.",
        main=True,
        aliases="Xst|Xml",
        usual=(0.005, 1.5),
    )
    base_12_mva: float | None = _mva(
        "Base 12", "The power that X12 and R12 are stated on.", main=True, symbol="S12", aliases="S12|MVA 12|Rating 12"
    )
    base_13_mva: float | None = _mva(
        "Base 13", "The power that X13 and R13 are stated on.", main=True, symbol="S13", aliases="S13|MVA 13|Rating 13"
    )
    base_23_mva: float | None = _mva(
        "Base 23", "The power that X23 and R23 are stated on.", main=True, symbol="S23", aliases="S23|MVA 23|Rating 23"
    )
    unit: str | None = _unit(RATING_UNITS)
    r12: Ohmic = _z("R12", "Resistance between windings 1 and 2. Blank is 0.")
    r13: Ohmic = _z("R13", "Resistance between windings 1 and 3. Blank is 0.")
    r23: Ohmic = _z("R23", "Resistance between windings 2 and 3. Blank is 0.")
    connection: str | None = column(
        "Connection",
        D.CONNECTION,
        "Windings 1, 2 and 3 (YN/YN/D), or a vector group (YNyn0d1). YN is earthed, Y is not.",
        choices=("YN/YN/D", "YN/Y/D", "YN/D/D", "D/YN/YN", "YNyn0d1", "YNa0d1"),
        aliases=_CONNECTION,
    )
    rn_1: Ohmic = _neutral("Rn 1", "Resistance from the star point of winding 1 to earth.", "Rn HV")
    xn_1: Ohmic = _neutral("Xn 1", "Reactance from the star point of winding 1 to earth.", "Xn HV")
    rn_2: Ohmic = _neutral("Rn 2", "Resistance from the star point of winding 2 to earth.", "Rn MV")
    xn_2: Ohmic = _neutral("Xn 2", "Reactance from the star point of winding 2 to earth.", "Xn MV")
    rn_3: Ohmic = _neutral("Rn 3", "Resistance from the star point of winding 3 to earth.", "Rn LV")
    xn_3: Ohmic = _neutral("Xn 3", "Reactance from the star point of winding 3 to earth.", "Xn LV")


@dataclass(frozen=True, kw_only=True)
class Line(Branch):
    """An overhead line, a cable or a bus coupler."""

    sheet, kind = "Lines", "line"
    r: Ohmic = _z("R", "Series resistance of one circuit. Blank is 0.", main=True, aliases=_R + "|R'")
    x: Ohmic = _z("X", "Series reactance of one circuit. 0 for a coupler.", main=True, aliases=_X + "|X'|L|Inductance")
    unit: str | None = _unit(LINE_UNITS)
    length_km: float | None = column(
        "Length",
        D.LENGTH,
        "Needed where Unit is per length.",
        unit="km",
        main=True,
        sign="non-negative",
        aliases="Len|L|Distance|Line length|Route length|",
    )
    b: Ohmic = column(
        "B",
        D.SUSCEPTANCE,
        "Charging of one circuit: µS beside ohm, µS/km beside ohm/km, else as X.",
        aliases="B1|Bc|Susceptance|Charging|Line charging|C|Capacitance",
    )
    circuits: float | None = column(
        "Circuits",
        D.NUMBER,
        "Like circuits in parallel. Blank is 1.",
        sign="positive",
        aliases="No of circuits|Number of circuits|Parallel|Parallel circuits|Runs",
        usual=(1, 24),
    )
    r0: Ohmic = _z(
        "R0", "Zero-sequence resistance of one circuit.", aliases="Ro|Zero sequence resistance|Zero sequence R"
    )
    x0: Ohmic = _z(
        "X0",
        "Zero-sequence reactance of one circuit, for earth faults.",
        aliases="Xo|Zero sequence reactance|Zero sequence X",
    )


@dataclass(frozen=True, kw_only=True)
class Reactor(Branch):
    """A series reactor, or with a negative X a series capacitor."""

    sheet, kind = "Reactors", "reactor"
    r: Ohmic = _z("R", "Resistance. Blank is 0.", main=True, aliases=_R)
    x: Ohmic = _z(
        "X", "Reactance; negative for a series capacitor.", main=True, aliases=_X + "|L|Inductance", usual=(0.005, 1)
    )
    unit: str | None = _unit(RATING_UNITS)
    rating_mva: float | None = _mva("Rating", "Throughput rating, needed for % and pu.", main=True, aliases=_RATING)
    voltage_kv: float | None = _kv(
        "Voltage", "Rated voltage of its circuit. Blank: the bus's nominal.", main=True, aliases=_VOLTAGE
    )


@dataclass(frozen=True, kw_only=True)
class Load(Component):
    """A static load, given as power or as ohms."""

    sheet, kind = "Loads", "load"
    bus_fields = ("bus",)
    bus: str = _own_bus()
    s_mva: float | None = _mva(
        "S",
        "Apparent power, with PF. Or give P and Q.",
        main=True,
        sign="non-negative",
        symbol="S",
        aliases=_RATING + "|Rating|Load|Demand",
    )
    pf: float | None = _pf("PF", "Power factor, with S or P.", main=True, aliases=_PF)
    lead_lag: str | None = _lead_lag(main=True)
    p_mw: float | None = _p("Active power drawn.", main=True)
    q_mvar: float | None = _q("Reactive power drawn; lagging is positive.", main=True)
    voltage_kv: float | None = _kv(
        "Voltage", "The voltage at which it draws that. Blank: nominal.", main=True, symbol="V", aliases=_VOLTAGE
    )
    r: Ohmic = _z("R", "Series resistance per phase, instead of power.", unit="ohm", aliases=_R)
    x: Ohmic = _z("X", "Series reactance per phase, instead of power.", unit="ohm", aliases=_X)
    connection: str | None = column(
        "Connection", D.CHOICE, "Delta ohms are divided by 3.", choices=("Y", "D"), aliases=_CONNECTION
    )
    model: str | None = column(
        "Model",
        D.CHOICE,
        "What stays constant at the operating point. Blank: what it is given as.",
        choices=("power", "impedance"),
        aliases="Load model",
    )

    @property
    def holds_impedance(self) -> bool:
        return self.model == "impedance" if self.model else self.r is not None or self.x is not None


@dataclass(frozen=True, kw_only=True)
class Shunt(Component):
    """A capacitor bank or shunt reactor."""

    sheet, kind = "Shunts", "shunt"
    bus_fields = ("bus",)
    bus: str = _own_bus()
    q_mvar: float | None = _q(
        "Reactive power supplied: a capacitor is positive, a reactor negative.", "Rating|Size", main=True
    )
    voltage_kv: float | None = _kv(
        "Voltage", "Rated voltage. Blank: the bus's nominal.", main=True, symbol="V", aliases=_VOLTAGE
    )
    p_mw: float | None = _p("Losses at rated voltage.")


@dataclass(frozen=True, kw_only=True)
class GridInfeed(Component):
    """A supply from a larger network, known by its fault level."""

    sheet, kind = "Grids", "grid"
    bus_fields = ("bus",)
    bus: str = _own_bus()
    voltage_kv: float | None = _kv(
        "Voltage", "The voltage of that fault level. Blank: nominal.", main=True, symbol="V", aliases=_VOLTAGE
    )
    fault_level_mva: float | str | None = _mva(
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
    x_over_r: float | None = _x_over_r("Blank: pure reactance.", main=True)
    earth_fault_ka: float | None = column(
        "Earth fault",
        D.CURRENT,
        "Line-to-ground current; 0 if unearthed.",
        unit="kA",
        sign="non-negative",
        symbol="Ik1",
        aliases="Ik1|Earth fault current|Ground fault|Ground fault current|SLG",
    )


@dataclass(frozen=True, kw_only=True)
class Bus(Row):
    """A bus's nominal voltage or fixed base. Buses need no row otherwise."""

    sheet, kind = "Buses", "bus"
    bus_fields = ("name",)
    nominal_kv: float | None = _kv(
        "Nominal", "Its nominal voltage. Blank: its base.", main=True, symbol="Vnom", aliases=_VOLTAGE + "|Voltage|Vnom"
    )
    base_kv: float | None = _kv(
        "Base", "Fixes the base of its whole zone.", main=True, symbol="Vb", aliases="Base voltage|Vbase|Vb"
    )


ROW_TYPES: tuple[type[Row], ...] = (
    Generator,
    Motor,
    Transformer,
    Transformer3W,
    Line,
    Reactor,
    Load,
    Shunt,
    GridInfeed,
    Bus,
)
