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
    "heavy_traffic",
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


def heavy_traffic(params: Params | None = None, **inputs: Any) -> Result:
    """Erlang B and C against the load per server; the metrics `erlang_b` and `erlang_c` are at this load.

    `tables["waiting"]`: `load_per_server` from 0 to 1, `erlang_c`, and its limit `halfin_whitt`.
    `tables["loss"]`: `load_per_server` from 0 to the whole number above this one, and `erlang_b`.
    """
    return answer("erlang", "heavy_traffic", params, **inputs)


def events(params: Params | None = None, **inputs: Any) -> Result:
    """A short simulated run, event by event, in `tables["events"]`."""
    return answer("erlang", "events", params, **inputs)
