"""Lines and series reactors."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from puxl.model.cables import Construction, Insulation, Laying, Metal
from puxl.model.components import columns as c
from puxl.model.components.columns import Ohmic
from puxl.model.components.rows import Branch, Row
from puxl.model.fields import column
from puxl.model.units import Dimension as D

_Z = "Impedance|Z1|R+jX|Series impedance"


def _temperature(label: str, help: str, symbol: str) -> Any:
    return column(label, D.TEMPERATURE, help, unit="°C", symbol=symbol, usual=(0, 400), since=2)


def _in_words(label: str, help: str, choices: Iterable[str] = ()) -> Any:
    """Free text, so that a column of this name beside typed ohms can hold anything. The choices are only offered."""
    return column(label, D.TEXT, help, choices=tuple(map(str, choices)), since=2)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Line(Branch):
    """An overhead line, a cable or a bus coupler."""

    sheet, kind = "Lines", "line"
    essential = ("r|x|z", "cable|size length_km")
    alternatives = ("r z x_over_r", "x z", "r0 r0_over_r1", "x0 x0_over_x1")
    r: Ohmic = c.impedance(
        "R",
        "Series resistance of one circuit. Blank is 0. Phases = 1: of the loop. Below a centre tap: of one wire.",
        main=True,
        aliases=c.R_ALIASES + "|R'",
    )
    x: Ohmic = c.impedance(
        "X", "Series reactance of one circuit. 0 for a coupler.", main=True, aliases=c.X_ALIASES + "|X'|L|Inductance"
    )
    unit: str | None = c.unit(c.LINE_UNITS, has_rating=False)
    length_km: float | None = column(
        "Length",
        D.LENGTH,
        "Needed where Unit is per length, and for a cable by size or type.",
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
    r0: Ohmic = c.r0("Zero-sequence resistance of one circuit.")
    x0: Ohmic = c.x0("Zero-sequence reactance of one circuit, for earth faults.")
    z: Ohmic = c.impedance("Z", "Series impedance of one circuit, instead of X. It is split by X/R or R.", aliases=_Z)
    x_over_r: float | None = c.x_over_r("Gives R from Z or X.", usual=(0.005, 200), since=2)
    r_temperature_c: float | None = _temperature(
        "R temperature", "The temperature that R and R0 are stated at, for IEC 60909. Blank is 20.", symbol="θR"
    )
    end_temperature_c: float | None = _temperature(
        "End temperature", "The conductor's at the end of a fault, for IEC 60909's minimum currents.", symbol="θe"
    )
    x0_over_x1: float | None = c.x0_over_x1()
    r0_over_r1: float | None = c.r0_over_r1()
    cable: str | None = _in_words(
        "Cable", "Instead of R and X: 4C 185 mm² Cu XLPE, 4#500 kcmil Cu in EMT, or a name on Cable types."
    )
    size: str | float | None = _in_words("Size", "Of one conductor, with its unit: 185 mm², 4/0 AWG or 500 kcmil.")
    material: str | None = _in_words("Material", "The conductor's metal. It is never guessed.", Metal)
    insulation: str | None = _in_words(
        "Insulation", "Blank is XLPE; THHN for an American size at low voltage.", Insulation
    )
    cores: str | float | None = _in_words("Cores", "1 for single cores. 4 gives R0 and X0 at low voltage.")
    laying: str | None = _in_words(
        "Laying", "Blank is multicore; trefoil for single cores; conduit, not steel, for an American size.", Laying
    )

    construction: Construction | None = field(default=None, init=False, repr=False, compare=False)
    """What the reader made of the six fields above."""


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class CableType(Row):
    """A cable, busway or overhead line in the firm's own catalogue. A line names it under Cable."""

    sheet, kind = "Cable types", "cable type"
    since = 2
    bus_fields = ()

    r: Ohmic = c.impedance("R", "Resistance of one circuit, per length, as it would be typed on Lines.", main=True)
    x: Ohmic = c.impedance("X", "Reactance of one circuit, per length.", main=True)
    r0: Ohmic = c.r0("Zero-sequence resistance, per length.", main=True)
    x0: Ohmic = c.x0("Zero-sequence reactance, per length, for earth faults.", main=True)
    unit: str | None = column(
        "Unit", D.UNIT, "The unit of this row's figures.", main=True, choices=("ohm/km", "ohm/kft", "ohm/mi", "mohm/m")
    )
    r_temperature_c: float | None = _temperature(
        "R temperature", "The temperature that R and R0 are stated at, for IEC 60909. Blank is 20.", symbol="θR"
    )
    end_temperature_c: float | None = _temperature(
        "End temperature", "The conductor's at the end of a fault, for IEC 60909's minimum currents.", symbol="θe"
    )


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Reactor(Branch):
    """A series reactor, or with a negative X a series capacitor."""

    sheet, kind = "Reactors", "reactor"
    essential = ("x|z",)
    alternatives = ("x z", "r x_over_r")
    r: Ohmic = c.impedance("R", "Resistance. Blank is 0.", main=True, aliases=c.R_ALIASES)
    x: Ohmic = c.impedance(
        "X",
        "Reactance; negative for a series capacitor.",
        main=True,
        aliases=c.X_ALIASES + "|L|Inductance",
        usual=(0.005, 1),
    )
    unit: str | None = c.unit(c.RATING_UNITS)
    rating_mva: float | None = c.mva(
        "Rating", "Throughput rating, needed for % and pu.", main=True, aliases=c.RATING_ALIASES
    )
    voltage_kv: float | None = c.kv(
        "Voltage", "Rated voltage of its circuit. Blank: the bus's nominal.", main=True, aliases=c.VOLTAGE_ALIASES
    )
    z: Ohmic = c.impedance("Z", "Impedance, instead of X. It is split by X/R or R.", aliases=_Z, usual=(0.005, 1))
    x_over_r: float | None = c.x_over_r("Gives R from Z or X.", since=2)
