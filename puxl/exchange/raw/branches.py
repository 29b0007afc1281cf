"""The lines, switches and transformers of a RAW file."""

import math
from typing import NamedTuple

import numpy as np

from puxl.exchange.case import COUPLER_PU
from puxl.exchange.importing import (
    PLACEHOLDER_KV,
    PLACEHOLDER_NOTE,
    Import,
    Record,
    blank_if_zero,
    legs_of,
    pairs_of,
    tap_percent,
    tidy,
)
from puxl.exchange.raw.dummy_buses import dummy_voltages_kv
from puxl.exchange.raw.file import RawFile
from puxl.exchange.raw.layout import RawSection
from puxl.exchange.raw.lines import RawLine
from puxl.exchange.raw.tables import read_tables
from puxl.model.components import Line, Transformer, Transformer3W

NO_RATING_MVA = 9000
"""By custom, a rating this high or higher means that the branch has no rating."""


class Winding(NamedTuple):
    bus: str
    rated_kv: float
    turns: float
    """The turns in use divided by the rated turns: 1.05 for a tap of +5 %."""


class RawNetwork(Import):
    """Imports the buses and branches of a RAW file."""

    def __init__(self, file: RawFile) -> None:
        super().__init__()
        self.file = file
        self.tables, doubts = read_tables(file)
        for doubt in doubts[:10]:
            self.warn(doubt.rstrip(".") + ".")
        self.buses: dict[int, Record] = {row["id"]: row for row in self.tables["buses"]}
        self.bus: dict[int, str] = {}
        dummy_kv, placeholders = {} if file.is_ours else dummy_voltages_kv(file), []
        for (number, row), (line,) in zip(self.buses.items(), file.records[RawSection.BUS], strict=True):
            name = self.bus[number] = self.bus_names.unique(line.comment if file.is_ours else "", str(number))
            kv, remark = row["base_kv"], ""
            if dummy_kv.get(number, 0) > kv:
                kv, remark = dummy_kv[number], f"A dummy bus, at {kv:g} kV in the file."
                text = (
                    "A star point or other dummy bus is put at the highest voltage beside it, so that its fault "
                    "current is not inflated. Per-unit values and fault MVA are unchanged."
                )
                self.note(text, f"bus {name}")
            elif not kv:
                kv, remark = PLACEHOLDER_KV, PLACEHOLDER_NOTE
                placeholders.append(name)
            self.add_bus(name, kv, f"{'' if file.is_ours else line.text('NAME')} {remark}".strip())
        self.warn_of_placeholders(placeholders)
        self.dummy_buses = [self.bus[number] for number in sorted(dummy_kv)]
        for name in self.dummy_buses:
            self.note("Dummy buses are listed on System, and cannot be the highest fault level.", f"bus {name}")
        self.unit = f"pu on {file.base_mva:.15g} MVA"

    def is_live(self, *numbers: int) -> bool:
        """False if any of the buses is isolated (type 4), except in puxl's files, where that only means unsupplied."""
        return self.file.is_ours or all(self.buses[number]["kind"] != "ISOLATED" for number in numbers)

    def named(self, line: RawLine, letter: str, *parts: object) -> str:
        """A unique name made from the record's bus numbers and identifier, such as `L 101-102 (1)`."""
        *numbers, identifier = parts
        return self.names.unique(
            line.comment * self.file.is_ours, f"{letter} {'-'.join(map(str, numbers))} ({identifier or 1})"
        )

    def add_branches(self) -> None:
        records = self.file.records
        two = [record for record in records[RawSection.TRANSFORMER] if len(record) == 4]
        three = [record for record in records[RawSection.TRANSFORMER] if len(record) == 5]
        for row, record in zip(self.tables["branches"], records[RawSection.BRANCH] + two, strict=True):
            (self._add_line if len(record) == 1 else self._add_transformer)(row, record)
        for row, record in zip(self.tables["transformers_3w"], three, strict=True):
            self._add_three_winding(row.get("value", row), record)
        for row, (line,) in zip(self.tables["switches"], records[RawSection.SWITCH], strict=True):
            name = self.named(line, "SW", row["from"], row["to"], line.text("CKT"))
            series = row | {"r": 0.0, "x": line.value("X"), "in_service": row["closed"]}
            self._add_series(name, series, line)

    def _ends(self, row: Record) -> Record:
        on = row["in_service"] and self.is_live(row["from"], row["to"])
        return {"from_bus": self.bus[row["from"]], "to_bus": self.bus[row["to"]], "in_service": on}

    def _impedance(self, row: Record) -> complex:
        z_pu = complex(row["r"], row["x"])
        return 0j if self.file.is_ours and z_pu == 1j * COUPLER_PU else z_pu

    def _add_series(self, name: str, row: Record, line: RawLine, b_pu: float = 0.0) -> float:
        """Add a line, or a transformer if the base voltages differ. Returns the charging in pu that the row took."""
        z_pu, fields = self._impedance(row), self._ends(row)
        from_kv, to_kv = self.kv[fields["from_bus"]], self.kv[fields["to_bus"]]
        fields |= {"r": z_pu.real, "x": z_pu.imag, "unit": self.unit, "notes": line.text("NAME") or None}
        if from_kv == to_kv:
            self.rows.append(Line(name, b=blank_if_zero(b_pu), **fields))
            return b_pu
        self.note("A line between two base voltages becomes a transformer of their ratio.", name)
        self.rows.append(Transformer(name, from_kv=from_kv, to_kv=to_kv, **fields))
        return 0.0

    def _add_end_shunts(self, name: str, row: Record, b_pu: float = 0.0) -> None:
        """Add a shunt for the admittance at each end, less the charging `b_pu` that the line's row already has."""
        shunts, ends, drawn = row.get("charging") or {}, self._ends(row), []
        # powerio puts the from end's admittance behind the tap, so it is referred back to the bus.
        for end, key, ratio in (("from", "fr", row["tap"] or 1), ("to", "to", 1)):
            s_pu = complex(shunts.get(f"g_{key}", 0), round(b_pu / 2 - shunts.get(f"b_{key}", 0), 15)) / ratio**2
            drawn.append((end, ends[f"{end}_bus"], s_pu * self.file.base_mva))
        self.add_shunts(name, ends["in_service"], drawn)

    def _add_line(self, row: Record, record: list[RawLine]) -> None:
        name = self.named(record[0], "L", row["from"], row["to"], record[0].text("CKT"))
        self._add_end_shunts(name, row, self._add_series(name, row, record[0], record[0].value("B")))

    def _winding(self, number: int, line: RawLine, ratio: float) -> Winding:
        """`ratio` is in pu of its bus's base voltage."""
        bus, file_kv = self.bus[number], self.buses[number]["base_kv"]
        # A dummy bus has been given another voltage, and its windings go with it.
        rated_kv = line.value("NOMV") * (self.kv[bus] / file_kv) if line.value("NOMV") > 0 and file_kv else self.kv[bus]
        return Winding(bus, rated_kv, ratio * self.kv[bus] / rated_kv)

    def _notes(self, first: RawLine) -> str | None:
        """The name and vector group. Only the sequence file says how a star is earthed, so Connection stays blank."""
        words = [first.text("NAME"), first.text("VECGRP")]
        return None if self.file.is_ours else " ".join(filter(None, words)) or None

    def _rating_mva(self, first: RawLine, base_mva: float, rated_mva: float) -> float | None:
        """The stated rating; else the impedance's MVA base, unless that is only the system base."""
        if 0 < rated_mva < NO_RATING_MVA:
            return rated_mva
        return base_mva if base_mva != self.file.base_mva or first.value("CZ") > 1 else None

    def _correction(self, name: str, table: Record | None, ratio: float, shift_deg: float) -> complex:
        if not table or not table["points"]:
            return 1
        self.note("An impedance correction table is applied at the present tap or angle.", name)
        points = sorted(table["points"], key=lambda point: point["value"])
        factors = [complex(point["factor_re"], point["factor_im"]) for point in points]
        at = ratio if table["variable"] == "ratio" else shift_deg
        return complex(np.interp(at, [point["value"] for point in points], factors))

    def _add_transformer(self, row: Record, record: list[RawLine]) -> None:
        first, impedances, near_line, far_line = record
        name = self.named(first, "T", row["from"], row["to"], first.text("CKT"))
        ratio, base_mva = row["tap"] or 1, impedances.value("SBASE1-2")
        base_mva = base_mva if base_mva > 0 else self.file.base_mva
        near, far = self._winding(row["from"], near_line, ratio), self._winding(row["to"], far_line, 1)
        # powerio gives one ratio and the impedance at the to bus. The tap is at winding 2 if only that is off rated.
        turns = near.turns / far.turns
        rated_pu, file_kv = near.rated_kv / self.kv[near.bus], self.buses[row["from"]]["base_kv"]
        on_rated = {2: rated_pu * file_kv, 3: 1.0}.get(int(first.value("CW")), rated_pu)
        is_far = math.isclose(near_line.value("WINDV"), on_rated) and tap_percent(turns) is not None
        z_pu = self._impedance(row) * base_mva / self.file.base_mva * (far.turns * (turns if is_far else 1)) ** 2
        z_pu *= self._correction(name, row["extras"].get("impedance_correction"), ratio, row["shift"])
        rating_mva = self._rating_mva(first, base_mva, row["rate_a"])
        self.rows.append(
            Transformer(
                name,
                rating_mva=rating_mva,
                from_kv=near.rated_kv,
                to_kv=far.rated_kv,
                r=tidy(z_pu.real),
                x=tidy(z_pu.imag),
                unit="pu" if rating_mva == base_mva else f"pu on {base_mva:.15g} MVA",
                tap_percent=tap_percent(1 / turns if is_far else turns),
                tap_side="to" if is_far else None,
                shift_deg=blank_if_zero(row["shift"]),
                notes=self._notes(first),
                **self._ends(row),
            )
        )
        self._add_end_shunts(name, row)

    def _add_three_winding(self, row: Record, record: list[RawLine]) -> None:
        sides = row["windings"]
        name = self.named(record[0], "T", *[side["bus"] for side in sides], record[0].text("CKT"))
        windings = [self._winding(side["bus"], line, side["tap"]) for side, line in zip(sides, record[2:], strict=True)]
        closed = row["extras"].get("winding_in_service", [True] * 3)
        closed = [is_closed and self.is_live(side["bus"]) for is_closed, side in zip(closed, sides, strict=True)]
        on = row["in_service"] and sum(closed) > 1
        fields: Record = {"unit": "pu", "in_service": on, "notes": self._notes(record[0])}
        tapped = [side for side, winding in enumerate(windings) if tap_percent(winding.turns)]
        for side, (bus, rated_kv, turns) in enumerate(windings):
            if on and not closed[side]:
                bus = self.add_open_end(name, bus)
            if tapped[:1] == [side]:
                fields |= {"tap_percent": tap_percent(turns), "tap_side": str(side + 1)}
            elif side in tapped:
                self.note("A three-winding unit has one Tap, so any other is in that winding's Voltage.", name)
                rated_kv = tidy(rated_kv * turns)
            fields |= {f"bus_{side + 1}": bus, f"voltage_{side + 1}_kv": rated_kv}
        for side in (1, 2):
            fields[f"shift_{side + 1}_deg"] = blank_if_zero(sides[0]["shift"] - sides[side]["shift"])
        tests = [row["z"][pair] for pair in (0, 2, 1)]
        tables = row["extras"].get("impedance_correction") or [None] * 3
        legs = [
            leg * self._correction(name, table, side["tap"], side["shift"])
            for leg, table, side in zip(legs_of(*[complex(z["r"], z["x"]) for z in tests]), tables, sides, strict=True)
        ]
        for pair, test, z_pu in zip(("12", "13", "23"), tests, pairs_of(legs), strict=True):
            base_mva = test["base_mva"] if test["base_mva"] > 0 else self.file.base_mva
            z_pu *= base_mva / self.file.base_mva
            fields |= {f"r{pair}": tidy(z_pu.real), f"x{pair}": tidy(z_pu.imag), f"base_{pair}_mva": base_mva}
        self.rows.append(Transformer3W(name, **fields))
        self.add_shunts(name, on, [("1", fields["bus_1"], complex(row["mag_g"], -row["mag_b"]) * self.file.base_mva)])
