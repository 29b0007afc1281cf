"""A case as a PSS/E RAW file of version 33."""

import re
import string
import unicodedata
from collections import Counter
from collections.abc import Hashable

from puxl.exchange.case import DEFAULT_HZ, PQ, PV, Case, CaseBranch, CaseDevice, degrees, lose
from puxl.model.messages import Findings, refusal

NO_LIMIT = 99999.0
_DIGITS = string.digits + string.ascii_uppercase
_SECTIONS = (
    *("BUS", "LOAD", "FIXED SHUNT", "GENERATOR", "BRANCH", "TRANSFORMER", "AREA", "TWO-TERMINAL DC", "VSC DC LINE"),
    *("IMPEDANCE CORRECTION", "MULTI-TERMINAL DC", "MULTI-SECTION LINE", "ZONE", "INTER-AREA TRANSFER", "OWNER"),
    *("FACTS DEVICE", "SWITCHED SHUNT", "GNE", "INDUCTION MACHINE"),
)


def _ascii(name: str, most: int) -> str:
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return re.sub(r"[^\w .+()-]", "_", letters)[:most]


def _record(*fields: float | str, name: str = "") -> str:
    """The full name follows as a comment, with \\u escapes for what a RAW reader could trip over."""
    line = ",".join(
        f"'{f}'" if isinstance(f, str) else f"{f:d}" if isinstance(f, int) else repr(f + 0.0).upper() for f in fields
    )
    escaped = re.sub(
        r"[^A-Za-z0-9 ._+()-]", lambda c: f"\\u{ord(c[0]):04x}" if c[0] <= "\uffff" else f"\\U{ord(c[0]):08x}", name
    )
    return f"{line} / {escaped}" if name else line


class _Identifiers:
    """Two characters that tell apart what shares a bus, or a pair of buses."""

    def __init__(self) -> None:
        self._used: Counter[Hashable] = Counter()

    def next(self, *place: Hashable) -> str:
        self._used[place] += 1
        high, low = divmod(self._used[place], len(_DIGITS))
        if high >= len(_DIGITS):
            raise refusal(
                "not-exported", "RAW cannot tell apart more than 1,295 like components at one bus. Merge some."
            )
        return _DIGITS[high].strip("0") + _DIGITS[low]


def _generator(case: Case, device: CaseDevice, identifier: str) -> str:
    p_mw, q_mvar, mva = device.s_mva.real, device.s_mva.imag, device.rating_mva or case.base_mva
    limits = (NO_LIMIT, -NO_LIMIT) if device.regulates else (q_mvar, q_mvar)
    source = device.z_pu * mva / case.base_mva if device.z_pu else 1j
    fields = (p_mw, q_mvar, *limits, float(abs(device.bus.v_pu)), 0, mva, source.real, source.imag, 0.0, 0.0, 1.0)
    rest = (device.in_service, 100.0, NO_LIMIT, -NO_LIMIT, 1, 1.0)
    return _record(device.bus.number, identifier, *fields, *rest, name=device.name)


def _transformer(case: Case, branch: CaseBranch, identifier: str) -> list[str]:
    ends = (branch.first.number, branch.second.number, 0, identifier)
    ratings = (branch.rating_mva, 0.0, 0.0)
    return [
        _record(*ends, 1, 1, 1, 0.0, 0.0, 2, _ascii(branch.name, 12), branch.in_service, 1, 1.0, name=branch.name),
        _record(branch.z_pu.real, branch.z_pu.imag, case.base_mva),
        _record(branch.tap or 1.0, 0.0, branch.shift_deg, *ratings, 0, 0, 1.1, 0.9, 1.1, 0.9, 33, 0, 0.0, 0.0, 0.0),
        _record(1.0, 0.0),
    ]


def raw_text(case: Case, findings: Findings) -> str:
    ids = _Identifiers()
    sections: dict[str, list[str]] = {name: [] for name in _SECTIONS}
    # A generator at a load bus counts as off, so one of fixed output gets a generator bus and equal Q limits.
    generating = {device.bus.number for device in case.generators if device.in_service}
    fields: tuple[float, ...]
    for bus in case.buses:
        kind = PV if bus.kind == PQ and bus.number in generating else bus.kind
        fields = (bus.base_kv, kind, 1, 1, 1, float(abs(bus.v_pu)), degrees(bus.v_pu))
        sections["BUS"].append(_record(bus.number, _ascii(bus.name, 12), *fields, name=bus.name))
    for load in case.loads:
        fields = (load.in_service, 1, 1, load.s_mva.real, load.s_mva.imag, 0.0, 0.0, 0.0, 0.0, 1, 1)
        sections["LOAD"].append(_record(load.bus.number, ids.next("load", load.bus.number), *fields, name=load.name))
    for shunt in case.shunts:
        fields = (shunt.in_service, shunt.s_mva.real, -shunt.s_mva.imag)
        sections["FIXED SHUNT"].append(
            _record(shunt.bus.number, ids.next("shunt", shunt.bus.number), *fields, name=shunt.name)
        )
    sections["GENERATOR"] = [_generator(case, g, ids.next("generator", g.bus.number)) for g in case.generators]
    for branch in case.branches:
        ends = (branch.first.number, branch.second.number)
        identifier = ids.next(*sorted(ends))
        if branch.tap is None:
            line = (branch.z_pu.real, branch.z_pu.imag, branch.b_pu, branch.rating_mva, *[0.0] * 6, branch.in_service)
            sections["BRANCH"].append(_record(*ends, identifier, *line, 1, 0.0, 1, 1.0, name=branch.name))
        else:
            sections["TRANSFORMER"] += _transformer(case, branch, identifier)

    lose(findings, None, "Names are cut to 12 plain characters. The full name follows each record as a comment.")
    if any(not device.z_pu for device in case.generators):
        lose(findings, None, "A source with no reactance has the format's default of 1 pu. Do not use it for faults.")
    if not case.frequency_hz:
        lose(
            findings, None, "No frequency is given, and the format needs one, so it has 50 Hz. No value depends on it."
        )
    lines = [
        _record(0, case.base_mva, 33, 0, 1, case.frequency_hz or DEFAULT_HZ, name="Written by puxl"),
        _ascii(case.title, 60),
        "",
    ]
    for (name, records), following in zip(sections.items(), (*_SECTIONS[1:], ""), strict=True):
        lines += [*records, f"0 / END OF {name} DATA" + (f", BEGIN {following} DATA" if following else "")]
    return "\r\n".join([*lines, "Q", ""])
