"""Units of measure, and the units and bases that an impedance may be stated in."""

import re
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple


class Dimension(Enum):
    """What a field holds."""

    TEXT = auto()
    BUS = auto()
    CHOICE = auto()
    FLAG = auto()
    CONNECTION = auto()
    UNIT = auto()
    NUMBER = auto()
    FRACTION = auto()
    POWER_FACTOR = auto()
    APPARENT_POWER = auto()
    ACTIVE_POWER = auto()
    REACTIVE_POWER = auto()
    VOLTAGE = auto()
    CURRENT = auto()
    LENGTH = auto()
    FREQUENCY = auto()
    ANGLE = auto()
    TIME = auto()
    TEMPERATURE = auto()
    SPEED = auto()
    IMPEDANCE = auto()
    SUSCEPTANCE = auto()


WORDY = (Dimension.TEXT, Dimension.BUS, Dimension.CHOICE, Dimension.FLAG, Dimension.CONNECTION, Dimension.UNIT)
OHMIC = (Dimension.IMPEDANCE, Dimension.SUSCEPTANCE)


# Each unit's size in the first unit of its dimension.
SIZES: dict[Dimension, dict[str, float]] = {
    Dimension.APPARENT_POWER: {"MVA": 1, "kVA": 1e-3, "VA": 1e-6, "GVA": 1e3},
    Dimension.ACTIVE_POWER: {"MW": 1, "kW": 1e-3, "W": 1e-6, "GW": 1e3, "hp": 746e-6},
    Dimension.REACTIVE_POWER: {"Mvar": 1, "kvar": 1e-3, "var": 1e-6, "Gvar": 1e3},
    Dimension.VOLTAGE: {"kV": 1, "V": 1e-3},
    Dimension.CURRENT: {"kA": 1, "A": 1e-3},
    Dimension.LENGTH: {
        "km": 1,
        "m": 1e-3,
        "mi": 1.609344,
        "kft": 0.3048,
        "ft": 0.0003048,
        "100m": 0.1,
        "100ft": 0.03048,
    },
    Dimension.FREQUENCY: {"Hz": 1},
    Dimension.ANGLE: {"deg": 1},
    Dimension.TIME: {"s": 1, "ms": 1e-3},
    Dimension.TEMPERATURE: {"°C": 1},
    Dimension.SPEED: {"rpm": 1},
    Dimension.FRACTION: {"pu": 1, "%": 0.01},
}

# Symbol: the unit it is a multiple of, and its size in that unit.
IMPEDANCE_SYMBOLS: dict[str, tuple[str, float]] = {
    "pu": ("pu", 1),
    "%": ("pu", 0.01),
    "ohm": ("ohm", 1),
    "mohm": ("ohm", 1e-3),
    "µohm": ("ohm", 1e-6),
    "kohm": ("ohm", 1e3),
    "H": ("H", 1),
    "mH": ("H", 1e-3),
    "µH": ("H", 1e-6),
    "S": ("S", 1),
    "mS": ("S", 1e-3),
    "µS": ("S", 1e-6),
    "F": ("F", 1),
    "µF": ("F", 1e-6),
    "nF": ("F", 1e-9),
    "pF": ("F", 1e-12),
    # A neutral resistor is known by the current that it lets through.
    "A": ("A", 1),
    "kA": ("A", 1e3),
}


class ImpedanceUnit(NamedTuple):
    """`ohm/km` is ("ohm", per="km"); `% on 100 MVA, 132 kV` is ("%", mva=100, kv=132)."""

    symbol: str
    per: str = ""
    mva: float | None = None
    kv: float | None = None

    @property
    def measure(self) -> str:
        """pu, ohm, H, S, F or A."""
        return IMPEDANCE_SYMBOLS[self.symbol][0]

    @property
    def size(self) -> float:
        """One of this unit in its measure: 0.01 for %."""
        return IMPEDANCE_SYMBOLS[self.symbol][1]

    @property
    def for_charging(self) -> "ImpedanceUnit":
        """The unit of a line's B where this is the unit of its X."""
        return self._replace(symbol="µS") if self.measure in ("ohm", "H") else self

    @lru_cache(maxsize=256)  # noqa: B019  (a study has few units, and names them for every figure)
    def __str__(self) -> str:
        base = ", ".join(f"{value:.15g} {unit}" for value, unit in ((self.mva, "MVA"), (self.kv, "kV")) if value)
        return self.symbol + (f"/{self.per}" if self.per else "") + (f" on {base}" if base else "")


class Quantity(NamedTuple):
    """An impedance or susceptance that carries its own unit, which wins over the row's `Unit`."""

    value: float
    unit: ImpedanceUnit

    def __str__(self) -> str:
        return f"{self.value:.15g} {self.unit}"


_UNIT = re.compile(r"([^/ ]+)(?:/(\w+))?(?: on (?:(\S+) MVA)?(?:, )?(?:(\S+) kV)?)?")


@lru_cache(maxsize=256)
def impedance_unit(text: str) -> ImpedanceUnit:
    """The unit behind its standard spelling, which is `str(unit)`."""
    found = _UNIT.fullmatch(text)
    if not found or found[1] not in IMPEDANCE_SYMBOLS:
        raise ValueError(f"not an impedance unit: {text!r}")
    symbol, per, mva, kv = found.groups()
    return ImpedanceUnit(symbol, per or "", float(mva) if mva else None, float(kv) if kv else None)
