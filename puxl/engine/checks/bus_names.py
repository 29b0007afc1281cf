"""Warns of a bus whose name is used only once and is close to another's, which is probably a typing mistake."""

import re
from collections import Counter

from puxl.engine.per_unit.model import PerUnitModel
from puxl.model.components import Bus, Component
from puxl.model.messages import Findings

_LOOKALIKES = str.maketrans("oli", "011")
SHORTEST_WORD = 4


def check_lone_buses(model: PerUnitModel, findings: Findings) -> None:
    mentions = Counter(bus for row in model.system.components for bus in row.buses)
    lone = {bus for bus, times in mentions.items() if times == 1 and not bus.isdigit()}
    if not lone:
        return
    sharing: dict[str, list[str]] = {}
    for bus in mentions:
        for key in _keys(bus):
            sharing.setdefault(key, []).append(bus)
    for row in model.system.components:
        for bus, field in zip(row.buses, row.bus_fields, strict=True):
            if bus not in lone:
                continue
            candidates = (other for key in _keys(bus) for other in sharing[key][:20] if other != bus)
            if near := next((other for other in candidates if _is_slip(bus, other)), None):
                lone.discard(near)
                text = f"Bus '{bus}' is named only here, and is nearly '{near}'. If they are one bus, spell them alike."
                findings.warn("similar-bus-name", row.where(field), text)


def check_unused_buses(model: PerUnitModel, findings: Findings) -> None:
    """A misspelt name on Buses would leave the bus that was meant without its voltage."""
    based = [row for row in model.system.of(Bus) if row.base_kv]
    used = {bus for component in model.system.of(Component) for bus in component.buses} if based else set()
    for row in based:
        if used and row.name not in used:
            text = "No component is at this bus, so its row has no effect. Check its name."
            findings.gather("unused-bus", row.where(), text, "warning")


def _plain(name: str) -> str:
    """A name without case, spaces or punctuation. Punctuation between digits stays, since `1.1` is not `11`."""
    return re.sub(r"(?<!\d)[\W_]+|[\W_]+(?!\d)", "", name.casefold())


def _keys(name: str) -> list[str]:
    """Keys that two names share if they differ by one typing mistake, so that not every pair has to be compared."""
    plain = _plain(name)
    dropped = [plain[:i] + plain[i + 1 :] for i, letter in enumerate(plain) if letter.isalpha()]
    return list(dict.fromkeys([plain, plain.translate(_LOOKALIKES), *dropped]))


def _is_slip(name: str, other: str) -> bool:
    first, second = sorted((_plain(name), _plain(other)), key=len)
    if not first or first == second:
        return bool(first) and "'" not in name + other
    if first.translate(_LOOKALIKES) == second.translate(_LOOKALIKES):
        return len(first) > 2
    # Numbers and short tags tell buses apart on purpose (`MCC A`, `PanelB`, `T1 HV`): only a long word can be misspelt.
    words = [re.findall(r"[A-Z]?[a-zß-ÿ]+|[A-Z]+(?![a-z])|\d+|[^\W\d_]+", text) for text in (name, other)]
    if len(words[0]) != len(words[1]):
        return False
    differing = [(a, b) for a, b in zip(*words, strict=True) if a.casefold() != b.casefold()]
    if len(differing) != 1 or not all(word.isalpha() for word in differing[0]):
        return False
    a, b = differing[0]
    if max(len(a), len(b)) < SHORTEST_WORD or (
        max(len(a), len(b)) == SHORTEST_WORD and a[0].casefold() != b[0].casefold()
    ):
        return False
    if sorted(a.casefold()) == sorted(b.casefold()):
        return True
    if a.isupper() and b.isupper():  # site codes often differ by one letter
        return len(a) != len(b) and a[-1] == b[-1]
    return len(a) != len(b) or sum(x != y for x, y in zip(a.casefold(), b.casefold(), strict=True)) == 1
