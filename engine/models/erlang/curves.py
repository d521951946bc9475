"""The queue's metrics along the number of servers or the arrival rate, over the range that matters."""

import math
from typing import Any

import numpy as np

from ...core import Infeasible, Result, TooLarge, make_result
from ...model import Ask
from ...numerics.arrays import Floats
from ...numerics.rounding import round_span
from .exact import exact_measures
from .formula import limit_measures
from .measures import Measures
from .params import MOST_SERVERS, ByArrivalRateParams, ByServersParams, ErlangParams
from .redials import caveats, kind_of
from .stability import fewest_stable
from .staffing import scheduled, staff
from .targets import METRIC_OF

_MOST_POINTS = 80


def by_servers(params: ByServersParams) -> Result:
    """Every metric over the numbers of servers around the load, these servers and the fewest needed.

    `tables["exact"]` and `tables["limit"]`: `servers` and the metrics, without overloaded rows; the first
    also has `scheduled`. It takes the inputs of `design` too; given a target, the metric `servers` is its
    answer. Under Erlang C, `diagnostics["overloaded_at"]` has each input's value at which stability ends.
    """
    needed, warnings = {}, caveats(params)
    if any(getattr(params, name) is not None for name in METRIC_OF):
        try:
            needed["servers"] = int(staff(params.arrival_rate, params.mean_service, params).servers[0])
        except (Infeasible, TooLarge) as refusal:
            warnings.append(refusal.message)
    counts = _server_counts(params, needed.get("servers") or params.servers)
    exact, limit = (
        _stable_rows({"servers": counts} | measure(counts, params.arrival_rate, params.mean_service, params))
        for measure in (exact_measures, limit_measures)
    )
    rosters: dict[str, Any] = {"scheduled": scheduled(exact["servers"], params.shrinkage)}
    tables = {"exact": exact | rosters, "limit": limit}
    diagnostics = {
        "load": params.load,
        "span": [int(counts[0]), int(counts[-1])],
        "scheduled": int(scheduled(params.servers, params.shrinkage)),
        "overloaded_at": _overloaded_at(params),
        "fewest_stable": int(fewest_stable(params.load)) if params.answers_all else 1,
    }
    return make_result("erlang", "by_servers", kind_of(params), params, needed, diagnostics, warnings, tables)


def by_arrival_rate(params: ByArrivalRateParams, ask: Ask) -> Result:
    """Every metric over the arrival rates around this one and the highest that meets the targets.

    `tables["exact"]`: `arrival_rate` and the metrics, without overloaded rows. It takes the targets of
    `capacity` and has its metrics; `diagnostics["spare_share"]` is by what share the rate may still grow.
    """
    capacity, now = ask("capacity", params), params.arrival_rate
    most = capacity.get("max_arrival_rate")
    marked = [now, most or params.servers / params.mean_service]
    span = round_span(0.7 * min(marked), 1.15 * max(marked))
    rates = np.union1d(np.linspace(*span, _MOST_POINTS), marked)
    found = exact_measures(params.servers, rates, params.mean_service, params)
    facts = capacity.diagnostics | {
        "span": list(span),
        "overloaded_at": _overloaded_at(params),
        "spare_share": most / now - 1 if most and now > 1e-14 else None,
    }
    tables = {"exact": _stable_rows({"arrival_rate": rates} | found)}
    return make_result(
        "erlang", "by_arrival_rate", capacity.kind, params, capacity.metrics, facts, capacity.warnings, tables
    )


def _server_counts(params: ErlangParams, needed: int) -> Floats:
    """Where the metrics change, with the current number and the needed one."""
    root, marked = math.sqrt(params.load), [params.servers, needed]
    low = params.load - (0.5 if params.answers_all else 2) * root - 1
    span = round_span(min(low, min(marked) - 1), max(params.load + 3 * root + 3, max(marked) + 1))
    counts = np.append(np.linspace(*span, _MOST_POINTS), marked)
    return np.unique(np.clip(np.rint(counts), 1, MOST_SERVERS)).astype(np.int64)


def _stable_rows(columns: Measures) -> Measures:
    stable = np.isfinite(columns["mean_wait"])
    return {name: values[stable] for name, values in columns.items()}


def _overloaded_at(params: ErlangParams) -> dict[str, float]:
    """The value of each input at which, with the others held, the load equals the servers."""
    if not params.answers_all:
        return {}
    return {
        "servers": params.load,
        "arrival_rate": params.servers / params.mean_service,
        "mean_service": params.servers / max(params.arrival_rate, 1e-20),
    }
