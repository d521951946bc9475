"""What a queue can achieve, three ways: the paper's formula, the exact Markov chain, a simulation.

The names in `__all__` are the public interface. Everything else may change between releases.
"""

from . import cell, erlang, lps, shared_server
from .catalog import solve
from .errors import Busy, Infeasible, Invalid, NotFound, TooLarge, Unstable, WaitfrontError
from .results import Estimate, Result
from .studies.compare import Comparison, compare
from .version import VERSION as __version__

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
    "shared_server",
    "solve",
]
