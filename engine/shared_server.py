"""One server shared by eager jobs, served at once or lost, and tolerant jobs, which queue."""

from typing import Any

from .catalog import answer
from .models.shared_server.costs import PriceParams
from .models.shared_server.params import SharedServerParams as Params
from .models.shared_server.params import SimulationParams
from .models.shared_server.targets import DesignParams, TargetParams
from .results import Result

__all__ = [
    "DesignParams",
    "Params",
    "PriceParams",
    "SimulationParams",
    "TargetParams",
    "design",
    "events",
    "exact",
    "formula",
    "optimum",
    "simulate",
]


def formula(params: Params | None = None, **inputs: Any) -> Result:
    """The limit of short, frequent eager jobs."""
    return answer("shared_server", "formula", params, **inputs)


def exact(params: Params | None = None, **inputs: Any) -> Result:
    """The Markov chain at the given eager service rate."""
    return answer("shared_server", "exact", params, **inputs)


def simulate(params: SimulationParams | None = None, **inputs: Any) -> Result:
    """An event-by-event run, with 95% intervals."""
    return answer("shared_server", "simulate", params, **inputs)


def design(params: DesignParams | None = None, **inputs: Any) -> Result:
    """The best threshold policy for a target; for a delay and a blocking target, also the least speed."""
    return answer("shared_server", "design", params, **inputs)


def optimum(params: TargetParams | None = None, **inputs: Any) -> Result:
    """The best that any admission rule can do at the given eager service rate, seeing both counts."""
    return answer("shared_server", "optimum", params, **inputs)


def events(params: Params | None = None, **inputs: Any) -> Result:
    """A short simulated run, event by event, in `tables["events"]`."""
    return answer("shared_server", "events", params, **inputs)
