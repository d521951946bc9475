"""One server shared by eager jobs, served at once or lost, and tolerant jobs, which queue."""

from .catalog import answer
from .models.shared_server.params import SharedServerParams as Params
from .models.shared_server.params import SimulationParams
from .models.shared_server.targets import DesignParams, TargetParams
from .results import Result

__all__ = [
    "DesignParams",
    "Params",
    "SimulationParams",
    "TargetParams",
    "design",
    "exact",
    "formula",
    "optimum",
    "simulate",
]


def formula(params: Params) -> Result:
    """The limit of short, frequent eager jobs."""
    return answer("shared_server", "formula", params)


def exact(params: Params) -> Result:
    """The Markov chain at the given eager service rate."""
    return answer("shared_server", "exact", params)


def simulate(params: SimulationParams) -> Result:
    """An event-by-event run, with 95% intervals."""
    return answer("shared_server", "simulate", params)


def design(params: DesignParams) -> Result:
    """The best threshold policy for a target; for a delay and a blocking target, also the least speed."""
    return answer("shared_server", "design", params)


def optimum(params: TargetParams) -> Result:
    """The best that any admission rule can do at the given eager service rate, seeing both counts."""
    return answer("shared_server", "optimum", params)
