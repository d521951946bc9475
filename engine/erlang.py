"""Many servers and one queue: Erlang B, C and A."""

from typing import Any

from .catalog import answer
from .models.erlang.params import CapacityParams, DesignParams, LawParams, SimulationParams
from .models.erlang.params import ErlangParams as Params
from .models.erlang.transient_params import TransientParams
from .results import Result

__all__ = [
    "CapacityParams",
    "DesignParams",
    "LawParams",
    "Params",
    "SimulationParams",
    "TransientParams",
    "accuracy",
    "by_arrival_rate",
    "by_servers",
    "capacity",
    "design",
    "distribution",
    "events",
    "exact",
    "formula",
    "heavy_traffic",
    "simulate",
    "transient",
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


def by_servers(params: Params | None = None, **inputs: Any) -> Result:
    """Every metric over the numbers of servers around the load, these servers and the fewest needed.

    `tables["exact"]` and `tables["limit"]`: `servers` and the metrics, without overloaded rows; the first
    also has `scheduled`. It takes the inputs of `design` too; given a target, the metric `servers` is its
    answer. Under Erlang C, `diagnostics["overloaded_at"]` has each input's value at which stability ends.
    """
    return answer("erlang", "by_servers", params, **inputs)


def by_arrival_rate(params: Params | None = None, **inputs: Any) -> Result:
    """Every metric over the arrival rates around this one and the highest that meets the targets.

    `tables["exact"]`: `arrival_rate` and the metrics, without overloaded rows. It takes the targets of
    `capacity` and has its metrics; `diagnostics["spare_share"]` is by what share the rate may still grow.
    """
    return answer("erlang", "by_arrival_rate", params, **inputs)


def accuracy(params: Params | None = None, **inputs: Any) -> Result:
    """The heavy-traffic limit beside the exact answer, whose metrics it has.

    `tables["convergence"]`: `all_busy_probability`, and `scaled_probability` (that times √load), against
    `spare_capacity`, for a few numbers of `servers` and, where that is None, in the limit.
    `tables["density"]`: the `exact` probability and the `limit` density of the `number` of calls present,
    at a sample of the likely numbers (the paper's Figure 2); `exact` is None between whole numbers.
    """
    return answer("erlang", "accuracy", params, **inputs)


def distribution(params: Params | None = None, **inputs: Any) -> Result:
    """`tables["states"]`: each `number` of calls present and its `probability`, where that is over 10⁻¹⁶."""
    return answer("erlang", "distribution", params, **inputs)


def heavy_traffic(params: Params | None = None, **inputs: Any) -> Result:
    """Erlang B and C against the load per server; the metrics `erlang_b` and `erlang_c` are at this load.

    `tables["waiting"]`: `load_per_server` from 0 to 1, `erlang_c`, and its limit `halfin_whitt`.
    `tables["loss"]`: `load_per_server` from 0 to the whole number above this one, and `erlang_b`.
    """
    return answer("erlang", "heavy_traffic", params, **inputs)


def transient(params: Params | None = None, **inputs: Any) -> Result:
    """A load that changes, by the steps of `profile`, `using` the exact chain, the formula or simulation.

    `tables["steps"]` has a row per step, with a steady calculator's say in the columns `steady_*`, and
    `tables["timeline"]` has finer rows. The metrics cover the whole profile.
    """
    return answer("erlang", "transient", params, **inputs)


def events(params: Params | None = None, **inputs: Any) -> Result:
    """A short simulated run, event by event, in `tables["events"]`."""
    return answer("erlang", "events", params, **inputs)
