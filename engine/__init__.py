"""What a queue can achieve, three ways: the paper's formula, the exact Markov chain, a simulation.

The names in `__all__` are the public interface. Everything else may change between releases.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .version import VERSION as __version__

if TYPE_CHECKING:
    from . import cell, erlang, lps, shared_server
    from .catalog import solve
    from .core.errors import Busy, Infeasible, Invalid, NotFound, TooLarge, Unstable, WaitfrontError
    from .core.results import Estimate, Result
    from .figures.plot import plot
    from .studies.compare import Comparison, compare
    from .studies.files import plan, read_log
    from .studies.sweep import sweep

# Each name is imported when first used, so that a command loads only the libraries that it needs.
_NAMES_IN = {
    ".catalog": ("solve",),
    ".core.errors": ("Busy", "Infeasible", "Invalid", "NotFound", "TooLarge", "Unstable", "WaitfrontError"),
    ".core.results": ("Estimate", "Result"),
    ".figures.plot": ("plot",),
    ".studies.compare": ("Comparison", "compare"),
    ".studies.files": ("plan", "read_log"),
    ".studies.sweep": ("sweep",),
}
_MODULE_OF = {name: module for module, names in _NAMES_IN.items() for name in names}

__all__ = [
    "Busy",
    "Comparison",
    "Estimate",
    "Infeasible",
    "Invalid",
    "NotFound",
    "Result",
    "TooLarge",
    "Unstable",
    "WaitfrontError",
    "__version__",
    "cell",
    "compare",
    "erlang",
    "lps",
    "plan",
    "plot",
    "read_log",
    "shared_server",
    "solve",
    "sweep",
]

if not TYPE_CHECKING:  # or a type checker would accept any misspelt name

    def __getattr__(name: str) -> Any:
        if name not in __all__:
            raise AttributeError(f"module 'waitfront' has no attribute {name!r}")
        module = import_module(_MODULE_OF.get(name, f".{name}"), __name__)
        return getattr(module, name) if name in _MODULE_OF else module

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
