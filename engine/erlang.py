"""Many servers and one queue: Erlang B, C and A."""

from functools import partial

from .models.erlang.params import CapacityParams, DesignParams, LawParams, SimulationParams
from .models.erlang.params import ErlangParams as Params
from .models.erlang.transient import TransientParams
from .shortcuts import shortcut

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
    "stress",
    "transient",
]

_method = partial(shortcut, "erlang")

formula = _method("formula", "The heavy-traffic limit.")
exact = _method("exact", "Erlang's formulas.")
simulate = _method("simulate")
design = _method("design", "The fewest servers that meet every target.")
capacity = _method("capacity", "The most traffic at which the servers meet every target.")
by_servers = _method(
    "by_servers",
    """Every metric over the numbers of servers around the load, these servers and the fewest needed.

    `tables["exact"]` and `tables["limit"]`: `servers` and the metrics, without overloaded rows; the first
    also has `scheduled`. It takes the inputs of `design` too; given a target, the metric `servers` is its
    answer. Under Erlang C, `diagnostics["overloaded_at"]` has each input's value at which stability ends.
    """,
)
by_arrival_rate = _method(
    "by_arrival_rate",
    """Every metric over the arrival rates around this one and the highest that meets the targets.

    `tables["exact"]`: `arrival_rate` and the metrics, without overloaded rows. It takes the targets of
    `capacity` and has its metrics; `diagnostics["spare_share"]` is by what share the rate may still grow.
    """,
)
accuracy = _method(
    "accuracy",
    """The heavy-traffic limit beside the exact answer, whose metrics it has.

    `tables["convergence"]`: `all_busy_probability`, and `scaled_probability` (that times √load), against
    `spare_capacity`, for a few numbers of `servers` and, where that is None, in the limit.
    `tables["density"]`: the `exact` probability and the `limit` density of the `number` of calls present,
    at a sample of the likely numbers (the paper's Figure 2); `exact` is None between whole numbers.
    """,
)
distribution = _method(
    "distribution",
    '`tables["states"]`: each `number` of calls present and its `probability`, where that is over 10⁻¹⁶.',
)
heavy_traffic = _method(
    "heavy_traffic",
    """Erlang B and C against the load per server; the metrics `erlang_b` and `erlang_c` are at this load.

    `tables["waiting"]`: `load_per_server` from 0 to 1, `erlang_c`, and its limit `halfin_whitt`.
    `tables["loss"]`: `load_per_server` from 0 to the whole number above this one, and `erlang_b`.
    """,
)
stress = _method("stress")
transient = _method("transient")
events = _method("events")
