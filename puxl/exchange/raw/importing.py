"""A PSS/E RAW file as a system."""

import math
from dataclasses import replace
from functools import cached_property
from statistics import fmean
from typing import NamedTuple

from puxl.engine.studies.operating_point import OperatingPoint
from puxl.exchange.case import COUPLER_PU
from puxl.exchange.importing import Demand, Record, Slack, blank_if_zero, tidy, trial_solution
from puxl.exchange.raw.branches import RawNetwork
from puxl.exchange.raw.file import NO_INFEED_PU, MachineKind, RawFile
from puxl.exchange.raw.layout import RawSection
from puxl.exchange.raw.lines import RawLine
from puxl.model.components import Generator, GridInfeed, Inverter, Motor, Shunt
from puxl.model.messages import Findings, listing, plural
from puxl.model.system import System

AT_LIMIT_MVAR, NO_LIMIT_MVAR = 0.01, 9999
SAME_VOLTAGE_PU = 1e-4
MOST_DUMMY_BUSES = 4000
"""As many six-digit numbers as fit in a cell."""
VOLTAGE_GAP_PU = 0.002
"""A smaller gap from the stored voltages can come from rounding: some files give them to three places."""
_CHANGES_ANSWERS = {
    RawSection.VSC: "VSC DC lines",
    RawSection.MULTI_TERMINAL_DC: "multi-terminal DC lines",
    RawSection.FACTS: "FACTS devices",
    RawSection.GNE: "GNE devices",
    RawSection.INDUCTION: "induction machines",
}
_CHANGES_NONE = {
    RawSection.AREA: "areas",
    RawSection.MULTI_SECTION: "groupings of line sections",
    RawSection.ZONE: "zones",
    RawSection.TRANSFER: "transfers",
    RawSection.OWNER: "owners",
    RawSection.SUBSTATION: "substation layouts",
}


class MachineRecord(NamedTuple):
    """A generator record: powerio's row, the PSS/E fields that it keeps aside, and the line in the file."""

    row: Record
    extras: Record
    line: RawLine
    on: bool

    def extra(self, key: str, default: float = 0.0) -> float:
        return float(self.extras.get(f"psse_{key}", default))


def read_raw(text: str, file_name: str, findings: Findings) -> System:
    file = RawFile(text, file_name)
    try:
        return _best_reading(file).finish(findings)
    except (ArithmeticError, TypeError):  # powerio gives an infinite result as text
        raise file.overflow_refusal() from None


def _best_reading(file: RawFile) -> "_RawImport":
    """Import the case as solved or as unsolved, whichever better reproduces its stored voltages.

    Only a solved case shows which machines are at a Q limit, and the file does not say whether it is solved.
    """
    solved = _RawImport(file, as_solved=True)
    if not solved.uses_solution or (misfit_pu := solved.misfit_pu()) < SAME_VOLTAGE_PU:
        return solved
    unsolved = _RawImport(file, as_solved=False)
    return solved if misfit_pu < unsolved.misfit_pu() / 4 else unsolved


def _grid(name: str, z_pu: complex | None, mva: float, v_set_pu: float | None, fields: Record) -> GridInfeed:
    if z_pu:
        fields["fault_level_mva"] = "infinite" if z_pu == 1j * COUPLER_PU else tidy(mva / abs(z_pu))
        fields["x_over_r"] = tidy(z_pu.imag / z_pu.real) if z_pu.real else None
    return GridInfeed(name, v_set_pu=None if v_set_pu == 1 else v_set_pu, **fields)


class _RawImport(RawNetwork):
    def __init__(self, file: RawFile, as_solved: bool) -> None:
        super().__init__(file)
        live = [row for row in self.buses.values() if row["kind"] != "ISOLATED"]
        # A flat start has one angle, or one for each phase shift of a multiple of 30°.
        self.has_solution = len({round(row["va"], 6) % 30 for row in live}) > 1
        self.as_solved = as_solved and self.has_solution
        self.uses_solution = False
        """True once a machine's voltage or Q is taken from the stored solution in place of its set point VS."""
        self.units = self._units()
        self.motor_loads: dict[str, complex] = {}
        """Each motor's power in MVA, by name. puxl exports a motor as a load and a machine that share that name."""
        self.q_limits: dict[str, tuple[str, float, float]] = {}
        """The bus and the range of each machine that holds a voltage."""
        self.add_branches()
        self._add_loads()
        self._add_shunts()
        self._add_dc_lines()
        settings: Record = {"base_mva": file.base_mva, "frequency_hz": file.frequency_hz or None}
        settings["dummy_buses"] = ", ".join(self.dummy_buses[:MOST_DUMMY_BUSES]) or None
        self.result = self.system(self._add_machines(), title=file.title or file.name.rpartition(".")[0], **settings)

    @cached_property
    def point(self) -> OperatingPoint | None:
        return trial_solution(self.result)

    def _voltages_pu(self) -> dict[str, tuple[float, float]]:
        """Our voltage and the stored one, at each bus that we supply."""
        ours = self.point.v_pu if self.point else {}
        return {bus: (abs(ours[bus]), self.buses[number]["vm"]) for number, bus in self.bus.items() if bus in ours}

    def misfit_pu(self) -> float:
        """The mean distance of our voltages from the stored ones."""
        gaps_pu = [abs(ours - stored) for ours, stored in self._voltages_pu().values()]
        return fmean(gaps_pu) if gaps_pu else math.inf

    def _compare_voltages(self) -> None:
        voltages = self._voltages_pu() if self.has_solution else {}
        gaps_pu = {bus: gap for bus, (ours, stored) in voltages.items() if (gap := abs(ours - stored)) > VOLTAGE_GAP_PU}
        if gaps_pu:
            bus = max(gaps_pu, key=gaps_pu.__getitem__)
            ours, stored = voltages[bus]
            self.warn(
                f"puxl's voltages differ from the file's own solution at {plural(len(gaps_pu), 'bus', 'buses')}. "
                f"The largest gap is {gaps_pu[bus]:.3f} pu, at bus {bus}: {ours:.4f} pu here and {stored:.4f} pu in "
                "the file. Either the case was changed after it was solved, or it needs something that is not imported."
            )

    def finish(self, findings: Findings) -> System:
        self._check_q_limits()
        self._compare_voltages()
        self._say_what_is_left_out()
        self.report(findings)
        return self.result

    def _add_loads(self) -> None:
        motors = {label for kind, label in map(self._kind, self.units) if kind is MachineKind.MOTOR}
        for row, (line,) in zip(self.tables["loads"], self.file.records[RawSection.LOAD], strict=True):
            if line.comment in motors:
                self.motor_loads[line.comment] = complex(row["p"], row["q"])
                continue
            demand = Demand(complex(row["p"], row["q"]))
            if parts := row["voltage_model"]:
                demand = Demand(*[complex(parts[f"p_constant_{k}"], parts[f"q_constant_{k}"]) for k in Demand._fields])
            name = self.named(line, "Load", row["bus"], line.text("ID"))
            if row["extras"].get("psse_flagstatus"):
                self.note("Distributed generation is taken off its load, and feeds no fault.", name)
            self.add_load(name, self.bus[row["bus"]], row["in_service"] and self.is_live(row["bus"]), demand)

    def _add_shunts(self) -> None:
        fixed, switched = (
            self.file.records[section] for section in (RawSection.FIXED_SHUNT, RawSection.SWITCHED_SHUNT)
        )
        for number, (row, (line,)) in enumerate(zip(self.tables["shunts"], fixed + switched, strict=True)):
            if number < len(fixed):
                name = self.named(line, "Shunt", row["bus"], line.text("ID"))
            else:
                name = self.named(line, "Switched shunt", row["bus"], line.text("ID"))
                self.note("A switched shunt stays at its present value.")
            on = row["in_service"] and self.is_live(row["bus"])
            self.rows.append(
                Shunt(name, bus=self.bus[row["bus"]], p_mw=blank_if_zero(row["g"]), q_mvar=row["b"], in_service=on)
            )

    def _add_dc_lines(self) -> None:
        for row in self.tables["hvdc"]:
            on = row["in_service"] and self.is_live(row["from"], row["to"])
            label = f"DC {row['from']}-{row['to']}"
            if on:
                text = "A DC line becomes a load at each end, without its converters' Mvar, so voltages will differ."
                self.warn(f"{text} Fill in their Q.", label)
            for end, p_mw in (("from", row["pf"]), ("to", -row["pt"])):
                self.add_load(self.names.unique(f"{label} {end}"), self.bus[row[end]], on, Demand(p_mw))

    def _units(self) -> list[MachineRecord]:
        described = (self.tables.get("detailed_connectivity") or {}).get("component_metadata", ())
        extras = {
            each["component"]["local_id"]: each["properties"]
            for each in described
            if each["component"]["component_type"] == "generator"
        }
        return [
            MachineRecord(row, extras.get(row["uid"], {}), line, row["in_service"] and self.is_live(row["bus"]))
            for row, (line,) in zip(self.tables["generators"], self.file.records[RawSection.GENERATOR], strict=True)
        ]

    def _add_machines(self) -> list[Slack]:
        units = self.units
        # A plant has one setting, and PSS/E keeps the last that it reads.
        setting = {unit.row["bus"]: unit.row for unit in units if unit.on}
        swing = [number for number, row in self.buses.items() if row["kind"] == "REF"]
        bare = {unit.row["bus"] for unit in units if self._kind(unit)[0] is MachineKind.SOURCE}
        swing.sort(key=lambda number: number not in bare)
        slacks = [Slack(f"bus {self.bus[n]}", self.bus[n], self._swing_pu(n, setting.get(n))) for n in swing]
        held = {slack.bus: slack.v_pu for slack in slacks}
        slacks = self.one_in_each_island(slacks)
        unbalanced = {slack.bus for slack in slacks}
        if slacks and (angle_deg := self.buses[swing[0]]["va"]):
            self.note(f"The swing bus is at {angle_deg:g}°, and puxl's angles start from 0 there.")
        for unit in units:
            bus = self.bus[unit.row["bus"]]
            balances = unit.on and bus in unbalanced
            if balances:
                unbalanced.remove(bus)
            self._add_machine(unit, balances, held.get(bus), setting.get(unit.row["bus"], unit.row))
        return slacks

    def _swing_pu(self, number: int, plant: Record | None) -> float:
        stored_pu = float(self.buses[number]["vm"])
        if not plant:
            self.warn("A swing bus has no machine in service.", f"bus {self.bus[number]}")
            return stored_pu
        if math.isclose(stored_pu, plant["vg"], abs_tol=SAME_VOLTAGE_PU):
            return float(plant["vg"])
        self.uses_solution |= self.as_solved
        text = "A swing bus's voltage differs from its machine's VS."
        self.note(f"{text} That of the bus is held." if self.as_solved else f"{text} VS is held.")
        return stored_pu if self.as_solved else float(plant["vg"])

    def _kind(self, unit: MachineRecord) -> tuple[MachineKind, str]:
        """The kind of machine and its name, both from the comment that puxl writes on the record."""
        word, colon, name = unit.line.comment.partition(": ")
        if self.file.is_ours and colon and word in list(MachineKind):
            return MachineKind(word), name
        return MachineKind.GENERATOR, unit.line.comment

    def _add_machine(self, unit: MachineRecord, balances: bool, swing_pu: float | None, plant: Record) -> None:
        row, (kind, label) = unit.row, self._kind(unit)
        if kind is MachineKind.SOURCE:
            return
        bus, mva = self.bus[row["bus"]], row["mbase"] if row["mbase"] > 0 else self.file.base_mva
        name = self.named(replace(unit.line, comment=label), "G", row["bus"], unit.line.text("ID"))
        z_pu = self._source_impedance(unit, name)
        swings = swing_pu and (balances or row["qmax"] != row["qmin"])
        v_set_pu, q_mvar = (swing_pu, None) if swings else self._duty(unit, name, plant)
        on = unit.on
        if on and self.buses[row["bus"]]["kind"] == "PQ":
            self.warn("A machine at a load bus (type 1) gives nothing in PSS/E, so it is out of service.", name)
            on = False
        fields: Record = {"bus": bus, "in_service": on, "voltage_kv": self.kv[bus]}
        if kind is MachineKind.GRID:
            self.rows.append(_grid(name, z_pu, mva, v_set_pu, fields))
            return
        fields["rating_mva"] = mva if z_pu or mva != self.file.base_mva else None
        if kind is MachineKind.INVERTER:
            ratio = (0.0 if abs(z_pu) >= NO_INFEED_PU else tidy(1 / abs(z_pu))) if z_pu else None
            self.rows.append(Inverter(name, fault_current_ratio=ratio, p_mw=row["pg"], q_mvar=row["qg"], **fields))
            return
        if z_pu:
            fields |= {"x_subtransient": tidy(z_pu.imag), "r": blank_if_zero(tidy(z_pu.real)), "unit": "pu"}
        fields |= {"p_mw": None if balances else row["pg"], "q_mvar": q_mvar, "v_set_pu": v_set_pu}
        if kind is MachineKind.MOTOR:
            s_mva = self.motor_loads.get(label, -complex(row["pg"], row["qg"])) + 0
            fields |= {"p_mw": s_mva.real, "q_mvar": None if v_set_pu else s_mva.imag}
        self.rows.append((Motor if kind is MachineKind.MOTOR else Generator)(name, **fields))

    def _source_impedance(self, unit: MachineRecord, name: str) -> complex | None:
        """ZSORCE plus any step-up transformer, in pu on the machine's own MVA. None if the file gives none."""
        z_pu = complex(unit.extra("zr"), unit.extra("zx", 1))
        if z_pu == 1j or z_pu.imag <= 0:
            text = "A source impedance of 1 pu, PSS/E's default, or of 0 is no data. Fill in X'' to get fault levels."
            self.note(text, name)
            return None
        if step_up := complex(unit.extra("rt"), unit.extra("xt")):
            self.note("A step-up transformer in a machine's record is added to its X'' and R.", name)
            z_pu = (z_pu + step_up) * (unit.extra("gtap", 1) or 1) ** 2
        if unit.extra("wmod") and not self.file.is_ours:
            text = "A renewable machine feeds faults through its source impedance. If it is an inverter, move its row."
            self.note(text, name)
        return z_pu

    def _duty(self, unit: MachineRecord, name: str, plant: Record) -> tuple[float | None, float | None]:
        """The machine's (V set in pu, None) if it holds a voltage, or (None, Q in Mvar) if its Q is fixed."""
        row, mode, pf = unit.row, unit.extra("wmod"), unit.extra("wpf", 1)
        q_mvar, low, high, v_pu = row["qg"], row["qmin"], row["qmax"], self.buses[row["bus"]]["vm"]
        if mode in (2, 3) and 0 < abs(pf) <= 1:
            # Its power factor sets its limits, or in mode 3 its output.
            by_pf = math.copysign(1, pf) * row["pg"] * math.sqrt(1 / pf**2 - 1)
            low, high = (by_pf, by_pf) if mode == 3 else (-abs(by_pf), abs(by_pf))
        if low == high:
            return None, tidy(high)
        remote = plant["regulated_bus"] if plant["regulated_bus"] != row["bus"] else None
        short_pu = plant["vg"] - (self.buses[remote]["vm"] if remote else v_pu)
        at_limit = q_mvar > high - AT_LIMIT_MVAR if short_pu > 0 else q_mvar < low + AT_LIMIT_MVAR
        if self.as_solved and unit.on and at_limit and abs(short_pu) > SAME_VOLTAGE_PU:
            self.uses_solution = True
            self.note("A machine that the case has at a reactive limit keeps that Q, and holds no voltage.", name)
            return None, q_mvar
        if unit.on:
            self.q_limits[name] = (self.bus[row["bus"]], low, high)
        if remote and unit.on:
            text = (
                "A machine that regulates another bus holds its own instead, at the voltage stored in the case. "
                "That is right only while the case is solved and unchanged."
            )
            self.warn(text, name)
        return v_pu if remote else plant["vg"], None

    def _check_q_limits(self) -> None:
        """Warn of machines past their Q limits. Totals by bus are compared, as PSS/E shares Q differently."""
        if all(min(high, -low) >= NO_LIMIT_MVAR for _, low, high in self.q_limits.values()):
            return
        plants: dict[str, list[tuple[float, float, float]]] = {}
        for name, (bus, low, high) in self.q_limits.items():
            if self.point and (flow := self.point.flows.get(name)):
                plants.setdefault(bus, []).append((low, (flow.s_pu[0] or 0j).imag * self.file.base_mva, high))
        for bus, machines in plants.items():
            low, q_mvar, high = map(sum, zip(*machines, strict=True))
            margin = AT_LIMIT_MVAR + 0.01 * (high - low)
            if not low - margin <= q_mvar <= high + margin:
                text = (
                    "puxl has no reactive limits, and some machines pass theirs to hold their voltage. "
                    "To keep one within them, clear its V set and type its Q."
                )
                self.warn(text, f"bus {bus}")

    def _say_what_is_left_out(self) -> None:
        records = self.file.records
        if self.file.is_version_guessed:
            text = f"The file states no version, and is read as version {self.file.version}."
            self.warn(f"{text} If it is of another, type that as the first line's third field and import it again.")
        if self.file.stops_in:
            self.warn(f"The file stops in its {self.file.stops_in.lower()} data, so some of the case may be missing.")
        if lost := [words for section, words in _CHANGES_ANSWERS.items() if records[section]]:
            self.warn(f"Left out, so voltages and fault levels may differ: {listing(lost)}.")
        others = [words for section, words in _CHANGES_NONE.items() if records[section]]
        text = f"Left out: {listing(['limits', 'line ratings', 'tap controls', *others], 12)}. Taps stay as they are."
        self.leave_out(text)
        text = "A RAW file has no sequence data. Fill in Connection, X0 and Grounding to get earth faults."
        self.leave_out(text)
