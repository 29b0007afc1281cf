"""Words and numbers as every report gives them."""

import re
from functools import lru_cache

from puxl.engine.study import Study
from puxl.model.components import Component, Motor, Transformer
from puxl.model.messages import SEVERITIES, Message, count, plural
from puxl.model.questions import questions_in
from puxl.model.scenarios import ScenarioChange

_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def kind_of(component: Component) -> str:
    kind = component.kind
    if isinstance(component, Motor) and component.is_induction:
        kind = "induction motor"
    elif kind == "three-winding":
        kind = "3-winding transformer"
    elif isinstance(component, Transformer) and component.bank:
        kind = "transformer bank"
    return kind if component.in_service else f"{kind} (off)"


@lru_cache(maxsize=512)  # the working puts the same bases into step after step
def digits(value: float, significant: int = 4) -> str:
    """Rounded for reading, with an exponent only where plain digits would be too many."""
    if not value or not 1e-7 <= abs(value) < 1e9:
        return f"{value + 0.0:.{significant}g}"
    exponent = int(f"{value:e}".partition("e")[2])
    text = f"{value:.{max(significant - 1 - exponent, 0)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def reactance(x: float, significant: int = 4) -> str:
    return f"{'−' if x < 0 else ''}j{digits(abs(x), significant)}"


def rectangular(z: complex) -> str:
    if not z.real:
        return reactance(z.imag)
    real = digits(z.real).replace("-", "−", z.real < 0)
    return f"{real} {'−' if z.imag < 0 else '+'} j{digits(abs(z.imag))}" if z.imag else real


def printable(text: str) -> str:
    """The text without characters that could control a terminal or break XML."""
    return _CONTROLS.sub("\ufffd", text)


def verdict(messages: list[Message]) -> str:
    found = [plural(n, severity) for severity in SEVERITIES[:2] if (n := count(messages, severity))]
    notes = count(messages, "note")
    return ", ".join([*(found or ["No warnings"]), *([plural(notes, "note")] if notes else [])])


def changed_value(change: ScenarioChange) -> str:
    value = change.value
    return "blank" if value is None else digits(value, 10) if isinstance(value, float) else str(value)


def change_in_words(change: ScenarioChange) -> str:
    if change.column == ScenarioChange.column:
        return f"{change.name} {'in' if change.value == 'yes' else 'out of'} service"
    return f"{change.name}'s {change.column} is {changed_value(change)}"


def in_other_cases(study: Study, bus: str) -> str:
    """What goes beside a bus's verdict in one case, where there are others."""
    worse = study.worse_elsewhere(bus)
    return f"{worse.result} in {worse.scenario}" if worse else "none is worse"


def after_tally(study: Study) -> str:
    """What follows the count of each verdict, where there are scenarios."""
    if study.goes_by_worst:
        return ", each in its worst case"
    worse = sum(bool(study.worse_elsewhere(bus)) for bus in study.worst) if study.cases else 0
    return f"; worse in another scenario at {plural(worse, 'bus', 'buses')}" if worse else ""


def effect_of_questions(has_verdicts: bool) -> str:
    return "no bus can pass" if has_verdicts else "the figures may be wrong"


def open_questions(messages: list[Message], has_verdicts: bool) -> str:
    """How many questions are open, what follows from that, and the first of them. Empty if none is."""
    if not (questions := questions_in(messages)):
        return ""
    outcome = effect_of_questions(has_verdicts)
    first = " The first:" if questions[1:] else ""
    return f"{plural(len(questions), 'question')} {'are' if first else 'is'} open, so {outcome}.{first} {questions[0]}"
