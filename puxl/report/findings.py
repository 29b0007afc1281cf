"""A finding is a headline result, such as the lowest voltage. Each study declares its own."""

from typing import NamedTuple

from puxl.engine.per_unit.model import PerUnitModel
from puxl.engine.worst import highest
from puxl.report.wording import digits

MOST_CASES = 3


class Finding(NamedTuple):
    place: int
    """Findings are listed from the lowest place to the highest. Users point at their cells, so a new one goes last."""
    subject: str
    remark: str
    value: float | None = None
    unit: str = ""
    bus: str = ""
    is_live: bool = False
    """For a finding with no value: its text is not shown in italics, as a pasted one is."""
    is_all_clear: bool = False
    """For a finding with no value: it says that there is nothing to report."""
    covers_every_case: bool = False
    passed_over: frozenset[str] = frozenset()
    """The buses whose figures do not count."""

    def __str__(self) -> str:
        if self.value is None:
            return f"{self.subject}: {self.remark}"
        return f"{self.subject}: {digits(self.value)} {self.unit} at {self.bus} ({self.remark})"


def worst_findings(shown: list[Finding], by_case: dict[str, list[Finding]]) -> list[Finding]:
    """Each finding in the case that is worst for it, with that case's name. A current is worst at its highest."""
    by_subject: dict[str, dict[str, Finding]] = {}
    for name, findings in by_case.items():
        for finding in findings:
            by_subject.setdefault(finding.subject, {})[name] = finding
    worst = {}
    for subject, cases in by_subject.items():
        figures = [(name, each) for name, each in cases.items() if each.value is not None]
        remarks = {name: each.remark for name, each in cases.items() if each.value is None and not each.is_all_clear}
        said = [f"{name}: {remark}" for name, remark in remarks.items()]
        said = [*said[:MOST_CASES], f"and {len(said) - MOST_CASES} more"] if said[MOST_CASES:] else said
        first = next(iter(cases.values()))
        if top := highest(figures, lambda each: (each[1].value or 0) * (1 if each[1].unit == "kA" else -1)):
            worst[subject] = top[1]._replace(remark="; ".join([f"{top[1].remark}; scenario: {top[0]}", *said]))
        else:
            is_the_same = len({each.remark for each in cases.values()}) == 1
            worst[subject] = first if is_the_same else first._replace(remark="; ".join(said))
    return list((worst | {f.subject: f for f in shown if f.covers_every_case or f.subject not in worst}).values())


def lowest_voltage(place: int, subject: str, model: PerUnitModel, v_pu: dict[str, complex], remark: str) -> Finding:
    shares = {bus: abs(v) / model.nominal_pu(bus) for bus, v in v_pu.items()}
    bus = min(shares, key=shares.__getitem__)
    return Finding(place, subject, remark, shares[bus], "pu", bus)
