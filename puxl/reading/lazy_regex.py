"""Regular expressions that are compiled when they are first used.

The reader has many, of which a tidy workbook needs few. Compiling them all would add a twentieth to a small run.
"""

import re
from typing import cast


class _Uncompiled:
    def __init__(self, text: str, flags: int) -> None:
        self._arguments = text, flags

    def __getattr__(self, name: str) -> object:
        found = self.__dict__[name] = getattr(re.compile(*self._arguments), name)
        return found


def lazy_regex(text: str, flags: int = 0) -> re.Pattern[str]:
    """Call its own methods, as the functions of `re` do not take it."""
    return cast(re.Pattern[str], _Uncompiled(text, flags))
