"""Many servers and one queue: Erlang B, C and A."""

from .catalog import answer
from .models.erlang.params import CapacityParams, DesignParams, SimulationParams
from .models.erlang.params import ErlangParams as Params
from .results import Result

__all__ = [
    "CapacityParams",
    "DesignParams",
    "Params",
    "SimulationParams",
    "capacity",
    "design",
    "exact",
    "formula",
    "simulate",
]


def formula(params: Params) -> Result:
    """The heavy-traffic limit."""
    return answer("erlang", "formula", params)


def exact(params: Params) -> Result:
    """Erlang's formulas."""
    return answer("erlang", "exact", params)


def simulate(params: SimulationParams) -> Result:
    """A call-by-call run, with 95% intervals."""
    return answer("erlang", "simulate", params)


def design(params: DesignParams) -> Result:
    """The fewest servers that meet every target."""
    return answer("erlang", "design", params)


def capacity(params: CapacityParams) -> Result:
    """The most traffic at which the servers meet every target."""
    return answer("erlang", "capacity", params)
