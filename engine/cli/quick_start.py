"""What a command that answers one question and ends can spare itself."""

import atexit
import gc
import sys
from importlib.util import LazyLoader, find_spec, module_from_spec

# SciPy touches every name in NumPy as it loads, which would import these for nothing.
_UNUSED = ("f2py", "testing")


def prepare() -> None:
    """Only for a process of its own."""
    gc.set_threshold(500_000)  # imports make little garbage, but set off one collection after another
    atexit.register(gc.freeze)  # and the last one frees what is about to end anyway
    import numpy as np

    for name in _UNUSED:
        if f"numpy.{name}" not in sys.modules and (spec := find_spec(f"numpy.{name}")) and spec.loader:
            spec.loader = LazyLoader(spec.loader)
            sys.modules[spec.name] = module = module_from_spec(spec)
            spec.loader.exec_module(module)
            setattr(np, name, module)
