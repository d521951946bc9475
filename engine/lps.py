"""Limited processor sharing: up to `limit` jobs share one server and the rest queue."""

from typing import Any

from .catalog import answer
from .models.lps.params import DesignParams, SimulationParams
from .models.lps.params import LpsParams as Params
from .results import Result

__all__ = [
    "DesignParams",
    "Params",
    "SimulationParams",
    "design",
    "events",
    "exact",
    "formula",
    "heavy_traffic",
    "simulate",
]


def formula(params: Params | None = None, **inputs: Any) -> Result:
    """Zhang and Zwart's heavy-traffic approximations."""
    return answer("lps", "formula", params, **inputs)


def exact(params: Params | None = None, **inputs: Any) -> Result:
    """The Markov chain, for gaps and sizes of one or two exponential phases."""
    return answer("lps", "exact", params, **inputs)


def simulate(params: SimulationParams | None = None, **inputs: Any) -> Result:
    """An event-by-event run, with 95% intervals."""
    return answer("lps", "simulate", params, **inputs)


def design(params: DesignParams | None = None, **inputs: Any) -> Result:
    """The best limit up to `limit`, the limits within 5% of it, and the stable ones."""
    return answer("lps", "design", params, **inputs)


def events(params: Params | None = None, **inputs: Any) -> Result:
    """A short simulated run, event by event, in `tables["events"]`."""
    return answer("lps", "events", params, **inputs)


def heavy_traffic(params: Params | None = None, **inputs: Any) -> Result:
    """The formula at every load up to saturation. `tables["formula"]` has `load` and each mean metric."""
    return answer("lps", "heavy_traffic", params, **inputs)
