"""What a queue can achieve, three ways: the paper's formula, the exact Markov chain, a simulation.

The names in `__all__` are the public interface. Everything else may change between releases.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from . import cell, erlang, lps, shared_server
from .catalog import solve
from .errors import Busy, Infeasible, Invalid, NotFound, TooLarge, Unstable, WaitfrontError
from .results import Estimate, Result
from .studies.compare import Comparison, compare
from .studies.sweep import sweep
from .version import VERSION as __version__

if TYPE_CHECKING:
    from .figures.plot import plot
    from .studies.files import plan, read_log

# These load Polars or Plotly, so each is imported when first used.
_MODULE_OF = {"plan": ".studies.files", "plot": ".figures.plot", "read_log": ".studies.files"}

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
        if name not in _MODULE_OF:
            raise AttributeError(f"module 'waitfront' has no attribute {name!r}")
        return getattr(import_module(_MODULE_OF[name], __name__), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *_MODULE_OF})
