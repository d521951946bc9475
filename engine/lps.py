"""Limited processor sharing: up to `limit` jobs share one server and the rest queue."""

from .catalog import answer
from .models.lps.params import DesignParams, SimulationParams
from .models.lps.params import LpsParams as Params
from .results import Result

__all__ = ["DesignParams", "Params", "SimulationParams", "design", "exact", "formula", "simulate"]


def formula(params: Params) -> Result:
    """Zhang and Zwart's heavy-traffic approximations."""
    return answer("lps", "formula", params)


def exact(params: Params) -> Result:
    """The Markov chain, for gaps and sizes of one or two exponential phases."""
    return answer("lps", "exact", params)


def simulate(params: SimulationParams) -> Result:
    """An event-by-event run, with 95% intervals."""
    return answer("lps", "simulate", params)


def design(params: DesignParams) -> Result:
    """The best limit up to `limit`, the limits within 5% of it, and the stable ones."""
    return answer("lps", "design", params)
