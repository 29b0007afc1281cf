"""A whole power system: its settings and its rows."""

from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, field
from pathlib import Path
from typing import TypeVar

from puxl.model.accounts import Account
from puxl.model.components import Row
from puxl.model.fields import column
from puxl.model.messages import Findings, Message
from puxl.model.names import name_key
from puxl.model.origin import Grid, Table
from puxl.model.record import Record
from puxl.model.scenarios import Scenario, ScenarioChange
from puxl.model.units import Dimension as D

FORMAT_LABEL, FORMAT_VERSION = "Format version", 2

IEC, ANSI = "IEC 60909", "ANSI"
TITLE_BLOCK = ("title", "project", "revision", "prepared_by", "checked_by")
"""The settings that only name or sign the study."""

R = TypeVar("R", bound=Row)


@dataclass(frozen=True)
class Reading:
    """What the reader found, beside the values."""

    tables: tuple[Table, ...]
    """Every input table, empty ones and the settings too."""
    findings: Findings
    path: Path | None = None
    package: bytes | None = field(default=None, repr=False)
    """The file as it was read, if result sheets can be grafted into it (.xlsx, .xlsm, .xltx, .xltm)."""
    accounts: tuple[Account, ...] = ()
    mapping: Grid | None = None
    """The workbook's Mapping sheet."""
    other_mapping: Grid | None = None
    """Another workbook's, which was applied too."""
    confirmed: frozenset[str] = frozenset()
    """The cells that Mapping says are right as typed, which answers any question about them."""
    cable_types: Grid | None = None
    """The Cable types sheet, if a line has taken figures from it."""
    scenario_sheet: Grid | None = None
    scenarios: tuple[Scenario, ...] = ()

    @property
    def messages(self) -> list[Message]:
        return self.findings.messages


@dataclass(frozen=True, eq=False, repr=False)
class System(Record):
    """Components and buses, with the settings of the `System` sheet."""

    sheet = "System"
    components: Sequence[Row] = ()
    _: KW_ONLY
    scenarios: Sequence[ScenarioChange] = ()
    title: str | None = column(
        "Title", D.TEXT, "Heads the result sheets. Blank: the file's name.", main=True, aliases="Study|Name"
    )
    base_mva: float | str | None = column(
        "Base MVA",
        D.APPARENT_POWER,
        "The one power base, or largest or sum. Blank: the largest machine or transformer, else 100.",
        unit="MVA",
        main=True,
        sign="positive",
        choices=("largest", "sum"),
        symbol="Sb",
        aliases="Base|Base power|Power base|MVA base|Sbase|Sb|System base",
    )
    base_bus: str | None = column(
        "Base bus",
        D.BUS,
        "Where the voltage base is chosen. Blank: the bus of the largest unit.",
        main=True,
        aliases="Base node",
    )
    base_kv: float | None = column(
        "Base kV",
        D.VOLTAGE,
        "The voltage base there. Blank: the rated voltage of the largest unit at that bus.",
        unit="kV",
        main=True,
        sign="positive",
        symbol="Vb",
        aliases="Base|Base voltage|Voltage base|kV base|Vbase|Vb",
    )
    phases: int = column(
        "Phases",
        D.NUMBER,
        "3 (line-to-line kV, three-phase MVA, star ohms) or 1. Blank is 3.",
        default=3,
        main=True,
        aliases="Phase|Number of phases|No of phases",
    )
    frequency_hz: float | None = column(
        "Frequency Hz",
        D.FREQUENCY,
        "Needed for cables given by size, mH, nF, IEC 60909 and the fault wave.",
        unit="Hz",
        sign="positive",
        symbol="f",
        aliases="Frequency|f|System frequency",
        usual=(16, 400),
    )
    source_bus: str | None = column(
        "Source bus",
        D.BUS,
        "Supplies the balance of power. Blank: no operating point.",
        aliases="Slack bus|Swing bus|Source",
    )
    known_voltage_bus: str | None = column(
        "Known voltage bus",
        D.BUS,
        "Where the voltage is known, at angle 0; may be a load. Blank: the source bus.",
        aliases="Known bus",
    )
    known_voltage_kv: float | None = column(
        "Known voltage kV",
        D.VOLTAGE,
        "That voltage. Blank: the bus's nominal voltage.",
        unit="kV",
        sign="positive",
        aliases="Known voltage",
    )
    fault_bus: str | None = column(
        "Fault bus",
        D.BUS,
        "The fault shown in detail. Blank: the highest current.",
        aliases="Faulted bus|Fault location",
    )
    prefault_voltage_pu: float | None = column(
        "Prefault voltage pu",
        D.FRACTION,
        "Multiplies the bus's nominal voltage. Blank is 1.",
        unit="pu",
        sign="positive",
        aliases="Prefault voltage",
        usual=(0.8, 1.2),
    )
    fault_r_ohm: float | None = column(
        "Fault R ohm",
        D.IMPEDANCE,
        "Resistance in the fault. Blank is 0.",
        unit="ohm",
        sign="non-negative",
        aliases="Fault R|Fault resistance|Rf",
    )
    fault_x_ohm: float | None = column(
        "Fault X ohm",
        D.IMPEDANCE,
        "Reactance in the fault. Blank is 0.",
        unit="ohm",
        sign="non-negative",
        aliases="Fault X|Fault reactance|Xf",
    )
    fault_method: str | None = column(
        "Fault method",
        D.CHOICE,
        "Adds that standard's duties beside the classical figures.",
        choices=(IEC, ANSI, "classical"),
        aliases="Standard|Method",
        since=2,
    )
    breaking_time_s: float | None = column(
        "Breaking time s",
        D.TIME,
        "IEC 60909: the minimum time delay of the breakers. Blank is 0.1.",
        unit="s",
        sign="positive",
        symbol="t",
        aliases="Breaking time|tmin",
        usual=(0.01, 5),
        since=2,
    )
    fault_duration_s: float | None = column(
        "Fault duration s",
        D.TIME,
        "IEC 60909: for the thermal current. Blank is 1.",
        unit="s",
        sign="positive",
        symbol="Tk",
        aliases="Fault duration|Tk",
        usual=(0.01, 10),
        since=2,
    )
    lv_tolerance_percent: float | None = column(
        "LV tolerance %",
        D.FRACTION,
        "IEC 60909: 6 or 10, which sets the voltage factor up to 1 kV. Blank is 10.",
        unit="%",
        sign="positive",
        aliases="LV tolerance",
        since=2,
    )
    contact_parting_cycles: float | None = column(
        "Contact parting cycles",
        D.NUMBER,
        "ANSI: 1.5, 2, 3, or 4 upwards. Blank is 3.",
        sign="positive",
        aliases="Contact parting|Contact parting time",
        since=2,
    )
    start_motor: str | None = column(
        "Start motor", D.TEXT, "The name of a motor to start. Blank: no such study.", since=2
    )
    typical_data: bool = column(
        "Typical data",
        D.FLAG,
        "yes fills blank machine and transformer data with typical figures, each marked and listed.",
        default=False,
        aliases="Use typical data",
        since=2,
    )
    cable_temperature_c: float | None = column(
        "Cable temperature °C",
        D.TEMPERATURE,
        "Of cables given by size, for maximum faults. Blank is 20 for metric sizes, and 25 for American ones.",
        unit="°C",
        sign="non-negative",
        symbol="θ",
        aliases="Cable temperature",
        usual=(0, 110),
        since=2,
    )
    leave_out_unreached: bool = column(
        "Leave out unreached",
        D.FLAG,
        "yes leaves out the rows that no grid or generator reaches, as in a utility's published tables.",
        default=False,
        since=2,
    )
    ignore: str | None = column(
        "Ignore", D.TEXT, "Your own sheets and column headers, between commas, that are not to be asked about.", since=2
    )
    import_warnings: str | None = column(
        "Import warnings",
        D.TEXT,
        "What an import warned of, one a line. Each run repeats them until you clear them.",
        since=2,
    )
    project: str | None = column("Project", D.TEXT, "For the report's title block.", since=2)
    revision: str | None = column("Revision", D.TEXT, "For the report's title block.", aliases="Rev", since=2)
    prepared_by: str | None = column("Prepared by", D.TEXT, "For the report's title block.", aliases="Author", since=2)
    checked_by: str | None = column("Checked by", D.TEXT, "For the report's title block.", since=2)
    dummy_buses: str | None = column(
        "Dummy buses",
        D.TEXT,
        "Buses to leave out of the highest fault level, such as star points. Separate their names with commas.",
        since=3,
    )
    open_questions: Sequence[str] = field(default=(), repr=False, compare=False)
    """Those of the workbook that it was loaded from. A changed copy has no `reading`, and would pass without these."""
    reading: Reading | None = field(default=None, init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "components", tuple(self.components))
        object.__setattr__(self, "scenarios", tuple(self.scenarios))

    def of(self, kind: type[R]) -> list[R]:
        """The rows of one kind, in order."""
        return [row for row in self.components if isinstance(row, kind)]

    def real_buses(self, buses: Iterable[str]) -> list[str]:
        """Those that are not listed as dummy buses; all of them if that would leave none."""
        dummies, given = set(map(name_key, (self.dummy_buses or "").split(","))), list(buses)
        return [bus for bus in given if not self.dummy_buses or name_key(bus) not in dummies] or given

    @property
    def heading(self) -> str:
        path = self.reading.path if self.reading else None
        return self.title or self.project or (path.stem.removesuffix(".results") if path else "Per-unit study")
