"""What a cell's number format says about its number."""

import re

from puxl.model.origin import Date, Labelled, Percent

DATE, PERCENT = "\0date", "\0percent"

_LITERALS = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]')


def shown_as(code: str) -> str:
    """PERCENT, DATE, the words that the format puts after the number, or nothing."""
    section = code.split(";")[0]
    bare = _LITERALS.sub("", section)
    if "%" in bare:
        return PERCENT
    if re.search("[dmyhs]", bare, re.IGNORECASE) and not re.search(r"(?<![s.0])[0#?]|general", bare, re.IGNORECASE):
        return DATE
    pieces = re.split(r"[0#?](?=[^0#?]*$)|General", _LITERALS.sub(lambda found: found[1] or found[2] or "", section))
    return pieces[-1].strip() if len(pieces) > 1 else ""


def marked(number: float, shown: str) -> float:
    if shown in (PERCENT, DATE):
        return Percent(number) if shown == PERCENT else Date(number)
    labelled = Labelled(number)
    labelled.label = shown
    return labelled
