"""The heavy-traffic limit beside the exact answer: the curves as the system grows, and the distribution."""

import math
from functools import lru_cache
from typing import Any

import numpy as np

from ...core import Result, make_result
from ...model import Ask
from ...numerics.arrays import Floats
from ...numerics.erlang_b import erlang_b
from .exact import MOST_CALLS, erlang_c, exact_measures, likeliest, probabilities, with_redials
from .formula import density, halfin_whitt, limit_measures
from .params import ErlangParams, LoadParams
from .redials import caveats

_SERVER_COUNTS = (2, 10, 100, None)  # None stands for the heavy-traffic limit
_LARGE = 10_000  # the limit's curve is the same at any size at which no share is cut off at 1
_VISIBLE = 2e-3  # of the likeliest number's probability


def accuracy(params: ErlangParams, ask: Ask) -> Result:
    """The heavy-traffic limit beside the exact answer, whose metrics it has.

    `tables["convergence"]`: `all_busy_probability`, and `scaled_probability` (that times √load), against
    `spare_capacity`, for a few numbers of `servers` and, where that is None, in the limit.
    `tables["density"]`: the `exact` probability and the `limit` density of the `number` of calls present,
    at a sample of the likely numbers (Figure 2 of Fleming et al.); `exact` is None between whole numbers.
    """
    exact, limit = ask("exact", params), ask("formula", params)
    diagnostics = limit.diagnostics | {
        "scaled_probability": exact["all_busy_probability"] * math.sqrt(params.load)
    }
    tables, warnings = {"convergence": _convergence(params)}, caveats(params)
    attempts = with_redials(params, exact)
    if params.load >= 1e-9 and (counts := _likely_counts(attempts))[-1] <= MOST_CALLS:
        tables["density"] = _density(attempts, counts)
    else:
        warnings.append("The distribution is left out: it needs some traffic, and under a billion present.")
    return make_result("erlang", "accuracy", exact.kind, params, exact.metrics, diagnostics, warnings, tables)


def _convergence(params: ErlangParams) -> dict[str, Any]:
    """The table of exact curves and their limit. Erlang B's loss shrinks like 1/√load, so is scaled up.

    Waiting places grow with √servers, as the queue does. The load counts every attempt.
    """
    spares = np.linspace(0.01 if not params.loses_calls else -2, 3, 50)
    all_busy, roots = [], []
    for size in _SERVER_COUNTS:
        servers, measure = (size, exact_measures) if size else (_LARGE, limit_measures)
        roots.append(root := (np.sqrt(spares**2 + 4 * servers) - spares) / 2)  # √ρ, from N = ρ + n√ρ
        places = params.queue_limit and math.ceil(params.queue_limit * math.sqrt(servers / params.servers))
        callers = params.replace(queue_limit=places and min(places, 10**6), redial_probability=0)
        found = measure(servers, root**2 / params.mean_service, params.mean_service, callers)
        all_busy.append(found["all_busy_probability"])
    return {
        "servers": [size for size in _SERVER_COUNTS for _ in spares],
        "spare_capacity": np.tile(spares, len(_SERVER_COUNTS)),
        "all_busy_probability": np.ravel(all_busy),
        "scaled_probability": np.ravel(all_busy) * np.ravel(roots),
    }


def _density(params: ErlangParams, counts: Floats) -> dict[str, Any]:
    chances = probabilities(params, counts)
    seen = np.flatnonzero(chances >= _VISIBLE * chances.max())
    window = slice(max(seen[0] - 1, 0), seen[-1] + 2)
    counts, chances = counts[window], chances[window]
    smooth = np.union1d(counts, np.linspace(counts[0], counts[-1], 150))
    exact = np.full(len(smooth), np.nan)
    exact[np.searchsorted(smooth, counts)] = chances
    return {"number": smooth, "exact": exact, "limit": density(params, smooth)}


def _likely_counts(params: ErlangParams) -> Floats:
    """Whole numbers of calls that cover the bulk with a server free, and the bulk with all busy."""
    servers, load = params.servers, params.load
    width = 5 * math.sqrt(load) + 3
    free = np.linspace(min(load, servers) - width, min(load + width, servers), 150)
    tail = 8 * servers / (servers - load) if load < servers else math.inf
    if params.mean_patience is not None:
        tail = min(tail, 5 * math.sqrt(load * params.mean_patience / params.mean_service) + 3)
    if params.queue_limit is not None:
        rising = 8 * load / (load - servers) if load > servers and params.mean_patience is None else math.inf
        tail = min(tail, rising, params.queue_limit + 1)
    peak = max(likeliest(params), servers)
    busy = np.linspace(max(peak - tail, servers), peak + tail, 150)
    return np.unique(np.rint(np.maximum(np.concatenate([free, busy]), 0)))


_BELOW_FULL = np.concatenate([np.linspace(0, 0.9, 46), np.linspace(0.905, 0.995, 19)])


def heavy_traffic(params: LoadParams) -> Result:
    """Erlang B and C against the load per server; the metrics `erlang_b` and `erlang_c` are at this load.

    `tables["waiting"]`: `load_per_server` from 0 to 1, `erlang_c`, and its limit `halfin_whitt`.
    `tables["loss"]`: `load_per_server` from 0 to the whole number above this one, and `erlang_b`.
    """
    servers, load = params.servers, params.arrival_rate * params.mean_service
    values = {"erlang_b": float(erlang_b(servers, load)), "erlang_c": float(erlang_c(servers, load))}
    tables = _curves(servers, math.floor(load / servers) + 1.0)
    return make_result("erlang", "heavy_traffic", "exact", params, values, tables=tables)


@lru_cache(maxsize=64)
def _curves(servers: int, highest_load: float) -> dict[str, dict[str, Floats]]:
    """Kept, since a change of load seldom changes them."""
    stable = np.append(_BELOW_FULL, 1)
    any_load = np.append(_BELOW_FULL, np.geomspace(1, highest_load, 30))
    return {
        "waiting": {
            "load_per_server": stable,
            "erlang_c": erlang_c(servers, servers * stable),
            "halfin_whitt": halfin_whitt(servers, servers * stable),
        },
        "loss": {"load_per_server": any_load, "erlang_b": erlang_b(servers, servers * any_load)},
    }
