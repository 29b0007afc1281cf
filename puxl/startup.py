"""Settings for a process that is puxl's own: a command or a batch worker. The Python API leaves these alone."""

import atexit
import gc
import importlib
import sys


def tune_process() -> None:
    # A study is a great many small objects that live to the end, which the collector would walk again and again.
    gc.set_threshold(3_000_000, 100, 100)
    atexit.register(gc.freeze)


def import_openpyxl_alone() -> None:
    """It loads NumPy and Pillow if it finds them, for writing only. That is a fifth of a small run."""
    hidden = [name for name in ("numpy", "PIL") if name not in sys.modules]
    sys.modules.update(dict.fromkeys(hidden))  # type: ignore[arg-type]
    try:
        importlib.import_module("openpyxl")
    finally:
        for name in hidden:
            del sys.modules[name]
