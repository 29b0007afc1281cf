"""A MATPOWER case as a system."""

import math
from collections.abc import Iterator
from typing import Any

from puxl.exchange.case import ISOLATED, PQ, SLACK
from puxl.exchange.importing import Names, blank_if_zero
from puxl.exchange.matlab import column, read_script
from puxl.exchange.matpower_export import SIGNATURE
from puxl.model.components import Bus, Generator, Line, Load, Row, Shunt, Transformer
from puxl.model.messages import Findings, listing, refusal
from puxl.model.system import System

PLACEHOLDER_KV = 100.0
_COLUMNS = {
    "bus": ("BUS_I", "BUS_TYPE", "PD", "QD", "GS", "BS", "VM", "VA", "BASE_KV"),
    "gen": ("GEN_BUS", "PG", "QG", "VG", "GEN_STATUS"),
    "branch": ("F_BUS", "T_BUS", "BR_R", "BR_X", "BR_B", "TAP", "SHIFT", "BR_STATUS"),
}
_READ = {"version", "baseMVA", *_COLUMNS, *(f"{table}_name" for table in _COLUMNS)}


def _table(case: dict[str, Any], name: str, file_name: str) -> list[list[float]]:
    table, columns = case.get(name), [column(label) for label in _COLUMNS[name]]
    if getattr(table, "size", None) == 0:
        return []
    if table is None or getattr(table, "ndim", 0) != 2 or table.shape[1] <= max(columns):
        raise refusal("unreadable-file", f"{file_name} has no full mpc.{name} table. puxl reads MATPOWER's version 2.")
    rows: list[list[float]] = table[:, columns].tolist()
    for number, row in enumerate(rows, 1):
        if not math.isfinite(sum(row)):
            raise refusal("bad-value", f"{file_name}: row {number} of mpc.{name} holds Inf or NaN. Give it a number.")
    return rows


def read_matpower(text: str, file_name: str, findings: Findings) -> System:
    case = read_script(text, file_name)
    return _Import(case, file_name, SIGNATURE in text, findings).system()


class _Import:
    def __init__(self, case: dict[str, Any], file_name: str, is_ours: bool, findings: Findings) -> None:
        self.case, self.file_name, self.findings = case, file_name, findings
        self.buses, self.generators, self.branches = (_table(case, name, file_name) for name in _COLUMNS)
        if getattr(case.get("baseMVA"), "size", 0) != 1 or not case["baseMVA"].item() > 0 or not self.buses:
            raise refusal("unreadable-file", f"{file_name} has no mpc.baseMVA above zero, or no buses.")
        self.base_mva = float(case["baseMVA"].item())
        self.names = Names()
        # Others' bus names are labels, often repeated, and people know those buses by number.
        self.labels = self._names("bus", len(self.buses))
        bus_names = Names()
        self.bus = {
            row[0]: bus_names.unique(label * is_ours, f"{row[0]:.0f}")
            for row, label in zip(self.buses, self.labels, strict=True)
        }
        self.kind = {row[0]: row[1] for row in self.buses}
        self.kv = {row[0]: row[-1] or PLACEHOLDER_KV for row in self.buses}
        used = {row[0] for row in self.generators} | {end for row in self.branches for end in row[:2]}
        if unknown := sorted(used - self.bus.keys()):
            raise refusal(
                "unknown-bus", f"{file_name} uses bus {listing([f'{n:g}' for n in unknown])}, not in mpc.bus."
            )
        if len(self.bus) < len(self.buses):
            raise refusal("duplicate-name", f"{file_name} has a bus number twice in mpc.bus. Number each bus once.")

    def _names(self, table: str, size: int) -> list[str]:
        names = self.case.get(f"{table}_name")
        return names if isinstance(names, list) and len(names) == size else [""] * size

    def system(self) -> System:
        # MATPOWER takes the last generator's setting where a bus has several.
        held = {row[0]: row[3] for row in self.generators if row[4] > 0 and self.kind[row[0]] not in (PQ, ISOLATED)}
        slacks = [row for row in self.buses if row[1] == SLACK]
        slack = slacks[0] if slacks else None
        rows: list[Row] = [*self._generators(held, slack[0] if slack else None), *self._branches(), *self._bus_rows()]
        self._report(slacks)
        base = (slack or self.buses[0])[0]
        return System(
            rows,
            title=self.file_name.rpartition(".")[0],
            base_mva=self.base_mva,
            base_bus=self.bus[base],
            source_bus=self.bus[base] if slack else None,
            known_voltage_kv=held.get(base, slack[6]) * self.kv[base] if slack else None,
        )

    def _generators(self, held: dict[float, float], slack: float | None) -> Iterator[Row]:
        balancing = next((row for row in self.generators if row[0] == slack and row[4] > 0), None)
        for number, (row, label) in enumerate(
            zip(self.generators, self._names("gen", len(self.generators)), strict=True), 1
        ):
            bus, p_mw, q_mvar, v_pu, status = row
            regulates = self.kind[bus] != PQ
            yield Generator(
                self.names.unique(label, f"G{number}"),
                bus=self.bus[bus],
                p_mw=None if row is balancing else p_mw,
                q_mvar=None if regulates else q_mvar,
                v_set_pu=blank_if_zero(held.get(bus, v_pu)) if regulates else None,
                in_service=status > 0 and self.kind[bus] != ISOLATED,
            )

    def _branches(self) -> Iterator[Row]:
        unit = f"pu on {self.base_mva:.15g} MVA"
        for number, (row, label) in enumerate(
            zip(self.branches, self._names("branch", len(self.branches)), strict=True), 1
        ):
            first, second, r, x, b, tap, shift_deg, status = row
            on = bool(status) and ISOLATED not in (self.kind[first], self.kind[second])
            common: dict[str, Any] = {"from_bus": self.bus[first], "to_bus": self.bus[second], "in_service": on}
            common |= {"r": r, "x": x, "unit": unit}
            if not (tap or shift_deg) and self.kv[first] == self.kv[second]:
                yield Line(self.names.unique(label, f"L{number}"), b=blank_if_zero(b), **common)
                continue
            tap = tap or 1  # 0 is the format's word for no tap
            name = self.names.unique(label, f"T{number}")
            percent = blank_if_zero(round(100 * (tap - 1), 12))
            yield Transformer(
                name,
                from_kv=self.kv[first],
                to_kv=self.kv[second],
                tap_percent=percent,
                shift_deg=blank_if_zero(shift_deg),
                **common,
            )
            for end, bus, q_pu in (("from", first, b / 2 / tap**2), ("to", second, b / 2)) if b else ():
                self.findings.gather("imported-as", None, "A transformer's charging becomes a shunt at each end.")
                yield Shunt(
                    self.names.unique(f"{name} B {end}"), bus=self.bus[bus], q_mvar=q_pu * self.base_mva, in_service=on
                )

    def _bus_rows(self) -> Iterator[Row]:
        for (number, kind, p_mw, q_mvar, g_mw, b_mvar, _, _, base_kv), label in zip(
            self.buses, self.labels, strict=True
        ):
            bus, kv, on = self.bus[number], self.kv[number], kind != ISOLATED
            if p_mw or q_mvar:
                yield Load(self.names.unique(f"Load {bus}"), bus=bus, p_mw=p_mw, q_mvar=q_mvar, in_service=on)
            if g_mw or b_mvar:
                yield Shunt(
                    self.names.unique(f"Shunt {bus}"), bus=bus, p_mw=blank_if_zero(g_mw), q_mvar=b_mvar, in_service=on
                )
            notes = [label * (label != bus), "" if base_kv else "The case gives no voltage: this is a placeholder."]
            yield Bus(bus, nominal_kv=kv, base_kv=kv, notes=" ".join(filter(None, notes)) or None)

    def _report(self, slacks: list[list[float]]) -> None:
        findings = self.findings
        if unrated := [self.bus[row[0]] for row in self.buses if not row[-1]]:
            text = (
                f"The case has a base of 0 kV at bus {listing(unrated, 4)}, so {PLACEHOLDER_KV:g} kV stands in. "
                "Per-unit values and MW hold; kV, amperes and ohms mean nothing until you type the real voltages."
            )
            findings.warn("placeholder-voltage", None, text)
        if len(slacks) != 1:
            text = "puxl has one source bus, so the first is used, and the others keep their P and voltage."
            findings.warn("not-imported", None, f"The case has {len(slacks)} slack buses. " + text * bool(slacks))
        elif slacks[0][7]:
            findings.note(
                "imported-as", None, f"The slack bus is at {slacks[0][7]:g}°, and puxl's angles start from 0 there."
            )
        if getattr(self.case.get("dcline"), "size", 0):
            findings.warn("not-imported", None, "The DC lines are left out, as MATPOWER does by default.")
        others = [f"mpc.{name}" for name in self.case if name not in _READ]
        findings.note("not-imported", None, f"Left out: {listing(['limits', 'branch ratings', 'areas', *others])}.")
        findings.note("not-imported", None, "The format has no machine reactances. Fill in X'' to get fault levels.")
