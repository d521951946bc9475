"""Many servers and one queue: Erlang B, C and A."""

from typing import Any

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
    "events",
    "exact",
    "formula",
    "simulate",
]


def formula(params: Params | None = None, **inputs: Any) -> Result:
    """The heavy-traffic limit."""
    return answer("erlang", "formula", params, **inputs)


def exact(params: Params | None = None, **inputs: Any) -> Result:
    """Erlang's formulas."""
    return answer("erlang", "exact", params, **inputs)


def simulate(params: SimulationParams | None = None, **inputs: Any) -> Result:
    """A call-by-call run, with 95% intervals."""
    return answer("erlang", "simulate", params, **inputs)


def design(params: DesignParams | None = None, **inputs: Any) -> Result:
    """The fewest servers that meet every target."""
    return answer("erlang", "design", params, **inputs)


def capacity(params: CapacityParams | None = None, **inputs: Any) -> Result:
    """The most traffic at which the servers meet every target."""
    return answer("erlang", "capacity", params, **inputs)


def events(params: Params | None = None, **inputs: Any) -> Result:
    """A short simulated run, event by event, in `tables["events"]`."""
    return answer("erlang", "events", params, **inputs)
