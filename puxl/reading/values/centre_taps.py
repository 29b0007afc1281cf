"""A centre-tapped winding as it is written: `120/240 V`, `7200-120/240`, `120/240 V, 1-phase, 3-wire`."""

from typing import NamedTuple

from puxl.reading.lazy_regex import lazy_regex

_SERVICE = lazy_regex(
    r"(?i)(?:(?P<primary>\d[\d.]* ?(?:k?v)?) ?(?:[-/:–]|to) ?)?"
    r"(?P<first>\d{3}) ?v? ?/ ?(?P<second>\d{3}) ?(?:v(?:olts?|ac)?)?"
    r"(?:[ ,/(-]*(?:(?:1|single) ?-?(?:ph(?:ase)?\.?|[øφ]|p)|3 ?-?w(?:ire)?|[56]0 ?hz)\)?)*"
)
_HALF_VOLTS = range(100, 128)
"""Other pairs, such as 240/480, are more often a winding that can be reconnected."""


class CentreTap(NamedTuple):
    volts: float
    """Across the whole winding."""
    primary: str
    """The other winding's voltage with its unit, if that is in the text too."""


def read_centre_tap(text: str) -> CentreTap | None:
    if not (found := _SERVICE.fullmatch(text)):
        return None
    half, whole = sorted((int(found["first"]), int(found["second"])))
    primary = found["primary"] or ""
    is_bare = primary.strip()[-1:].isdigit()
    if (
        half not in _HALF_VOLTS
        or whole != 2 * half
        or (is_bare and not (primary.strip().isdigit() and int(primary) >= whole))
    ):
        return None
    return CentreTap(whole, f"{primary} V" if is_bare else primary)
