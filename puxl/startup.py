"""Settings for a process that is puxl's own: a command or a batch worker. The Python API leaves these alone."""

import atexit
import gc
import os
import sys

_is_own = False


def tune_process() -> None:
    global _is_own
    _is_own = True
    # A study is a great many small objects that live to the end, which the collector would walk again and again.
    gc.set_threshold(3_000_000, 100, 100)
    atexit.register(gc.freeze)
    # The solvers are sparse, so OpenBLAS's threads would only spin on the core that other work could have.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def keep_until_exit(study: object) -> None:
    """Spare a command the time of freeing a large study piece by piece, just before it ends."""
    if _is_own:
        cycle = [study]
        cycle.append(cycle)  # only the collector frees a cycle, and at exit it is frozen


def defer_numpy_extras() -> None:
    """SciPy's import touches every part of NumPy. These, a third of its time, then load only if they are used."""
    if not _is_own:
        return
    import importlib.util

    import numpy

    for part in ("f2py", "testing", "ma", "polynomial"):
        if (name := f"numpy.{part}") not in sys.modules and (spec := importlib.util.find_spec(name)) and spec.loader:
            spec.loader = importlib.util.LazyLoader(spec.loader)
            module = sys.modules[name] = importlib.util.module_from_spec(spec)
            spec.loader.exec_module(module)
            setattr(numpy, part, module)
