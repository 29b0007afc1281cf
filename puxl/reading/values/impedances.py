"""An impedance with an angle or a j in it."""

import cmath
import math

from puxl.reading.lazy_regex import lazy_regex
from puxl.reading.numerals import NUMERAL, NumberStyle
from puxl.reading.values.field_values import LARGEST

_POLAR = lazy_regex(rf"({NUMERAL}) ?([^∠<]*?) ?[∠<] ?([-+]?) ?({NUMERAL}) ?(?:°|deg(?:rees?)?\b)? ?(.*)")
_RECTANGULAR = lazy_regex(
    rf"\(? ?(?:(?P<sr>[-+]?) ?(?P<r>{NUMERAL}) ?(?=[-+]))?(?P<sx>[-+]?) ?"
    rf"(?:[jJi] ?\*?(?P<sj>-?)(?P<x1>{NUMERAL})|(?P<x2>{NUMERAL}) ?[jJi](?![a-z])) ?\)? ?(?P<unit>.*)"
)
_UNIT_TWICE = lazy_regex(r"(?<=[0-9]) ?([^-+0-9 ]{1,8})( ?[-+] ?[jJ] ?[0-9.,]+ ?)\1$")


def read_complex(text: str, style: NumberStyle) -> tuple[float | None, float, str] | None:
    """The resistance if there is one, the reactance, and the unit as typed. None for any other text."""
    if polar := _POLAR.fullmatch(text):
        size, angle_deg = style.number(polar[1]), style.signed(polar[3], polar[4])
        if (polar[2] and polar[5]) or abs(angle_deg) > 360 or size > LARGEST:
            return None
        z = cmath.rect(size, math.radians(angle_deg))
        return (0.0 if abs(angle_deg) == 90 else z.real), z.imag, polar[2] or polar[5]
    if found := _RECTANGULAR.fullmatch(_UNIT_TWICE.sub(r"\2\1", text)):
        x = style.signed(found["sx"], found["x1"] or found["x2"]) * (-1 if found["sj"] else 1)
        return (style.signed(found["sr"], found["r"]) if found["r"] else None), x, found["unit"]
    return None
