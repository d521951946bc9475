"""The fewest servers that meet the targets, for many loads at once; and the most traffic for given ones."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...core import Infeasible, Result, TooLarge, make_result, say
from ...numerics.arrays import Counts, Floats, Indices, Mask
from ...numerics.search import first_passing_each
from .exact import exact_measures
from .formula import limit_measures
from .measures import Measure, Measures
from .params import MOST_ARRIVAL_RATE, MOST_SERVERS, CallerParams, CapacityParams, StaffingParams
from .redials import caveats, kind_of
from .stability import ROUNDING
from .targets import METRIC_OF, all_hold, chosen, holds, require_reachable

_BLOCK = 256  # settings per call of the quadrature, so that its arrays stay in the processor's cache


@dataclass(frozen=True)
class Staffing:
    """One entry per load. A load of 0 needs 0 servers, and nobody waits."""

    servers: Counts
    fractional: Floats  # the requirement, interpolated between whole servers
    square_root: Counts  # what the heavy-traffic limit would answer
    decided_by: NDArray[np.str_]  # a target's name, "stability", or "" with no calls
    metrics: Measures  # exact, at `servers`


def staff(arrival_rate: ArrayLike, mean_service: ArrayLike, params: StaffingParams) -> Staffing:
    """Staff each pair of a rate ≥ 0 and a service time > 0; they broadcast to one dimension.

    The limit gives a first answer (square-root staffing). The exact formulas confirm it, or search from it.
    """
    rate, service = np.broadcast_arrays(np.atleast_1d(arrival_rate), mean_service)
    bounds, load = chosen(params), rate * service
    calls = load > 0
    if calls.any():
        require_reachable(bounds, params)

    def fewest(measure: Measure, rows: Indices, guess: Floats, probes: int) -> Floats:
        def passes(open_rows: Indices, servers: Floats) -> Mask:
            asked = rows[open_rows, None]
            return all_hold(bounds, measure(servers, rate[asked], service[asked], params))

        return first_passing_each(passes, guess, MOST_SERVERS, max(probes // max(len(rows), 1), 1))

    def tabulate(rows: Indices | slice) -> Measures:
        """The metrics with one server fewer in the first column, and as staffed in the second."""
        counts = np.maximum(servers[rows, None] + np.arange(-1, 1), 1)
        return _exact_batched(counts, rate[rows, None], service[rows, None], params)

    square_root = np.zeros(len(load))
    square_root[calls] = fewest(limit_measures, np.flatnonzero(calls), np.ceil(load[calls]), 255)
    servers = square_root.copy()
    table = tabulate(slice(None))
    passed = all_hold(bounds, table)
    wrong = np.flatnonzero(calls & (~passed[:, 1] | (passed[:, 0] & (servers > 1))))
    if len(wrong):
        guess = servers[wrong] + np.where(passed[wrong, 1], -1, 1)
        servers[wrong] = fewest(_exact_batched, wrong, guess, 7)
        for name, values in tabulate(wrong).items():
            table[name][wrong] = values
    if (servers > MOST_SERVERS).any():
        raise TooLarge(
            f"A load of {load[servers.argmax()]:,.0f} erlangs needs more than {MOST_SERVERS:,} servers, "
            "the most that can be staffed. Lower the traffic or ease the targets.",
            ["arrival_rate", "mean_service"],
        )
    fractional, decided_by = fractional_servers(servers, load, table, params)
    return Staffing(
        servers=servers.astype(np.int64),
        fractional=np.where(calls, fractional, 0),
        square_root=square_root.astype(np.int64),
        decided_by=np.where(calls, decided_by, ""),
        metrics={name: values[:, 1] for name, values in table.items()},
    )


def scheduled(servers: ArrayLike, shrinkage: float) -> Counts:
    """⌈servers/(1 − shrinkage)⌉, where 21/0.7 is 30 though doubles make it a hair more."""
    return np.ceil(np.asarray(servers) / (1 - shrinkage) * (1 - ROUNDING)).astype(np.int64)


def _exact_batched(servers: ArrayLike, rate: ArrayLike, service: ArrayLike, params: CallerParams) -> Measures:
    if np.size(servers) <= _BLOCK:
        return exact_measures(servers, rate, service, params)
    columns = np.stack(np.broadcast_arrays(servers, rate, service))
    blocks = np.array_split(columns, max(min(np.size(servers) // _BLOCK, columns.shape[1]), 1), axis=1)
    parts = [exact_measures(block[0], block[1], block[2], params) for block in blocks]
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def fractional_servers(
    servers: Floats, load: Floats, pair: Measures, params: StaffingParams
) -> tuple[Floats, NDArray[np.str_]]:
    """Where between N − 1 and N servers the last target comes to hold, and which one that is.

    Shares of calls are interpolated linearly. The wait and the occupancy go by their reciprocals, which are
    nearly linear and stay finite in overload. Under Erlang C the line starts no lower than the load.
    """
    start = np.maximum(servers - 1, load) if params.answers_all else servers - 1
    with_no_server = {
        "service_level": 0.0,
        "abandon_probability": float(params.loses_calls),
        "mean_wait": np.inf if params.mean_patience is None else params.mean_patience,
        "occupancy": 1.0,
    }
    needs = {"stability": np.zeros_like(start)}
    for name, bound in chosen(params).items():
        metric = METRIC_OF[name]
        before, after = np.where(servers > 1, pair[metric][:, 0], with_no_server[metric]), pair[metric][:, 1]
        missed = ~holds(name, bound, {metric: before})
        power = -1.0 if metric in ("mean_wait", "occupancy") else 1.0
        with np.errstate(all="ignore"):  # a target that both ends meet may give 0/0, and is not used
            share = (np.float64(bound) ** power - before**power) / (after**power - before**power)
        needs[name] = np.where(missed, np.fmin(np.fmax(share, 1e-9), 1), 0)
    shares = np.array(list(needs.values()))
    return start + (servers - start) * shares.max(axis=0), np.array(list(needs))[shares.argmax(axis=0)]


_RATE_STEP = 1e-11  # capacity is searched on a geometric grid of rates this far apart
_RATE_STEPS = 1e13  # which reaches from the largest legal rate down to 10⁻³⁴


def capacity(params: CapacityParams) -> Result:
    """The largest arrival rate at which every target holds, and the metrics there."""
    params = params.replace(**(bounds := chosen(params)))
    require_reachable(bounds, params)

    def rate_at(steps: Floats) -> Floats:
        return MOST_ARRIVAL_RATE * np.exp((1 - steps) * _RATE_STEP)

    def passes(_rows: Indices, steps: Floats) -> Mask:
        found = exact_measures(params.servers, rate_at(steps), params.mean_service, params)
        return all_hold(bounds, found) & (rate_at(steps) < too_many)

    too_many = _rate_of_too_long_a_wait(params)

    steps = first_passing_each(passes, np.ones(1), _RATE_STEPS, probes=63)[0]
    if steps > _RATE_STEPS:
        raise Infeasible(say("These {servers} meet the targets only with no {jobs}. Ease a target."), bounds)
    rates = rate_at(steps - np.arange(2))  # the answer, and the first rate that fails
    found = exact_measures(params.servers, rates, params.mean_service, params)
    values = {"max_arrival_rate": float(rates[0]), "max_load": float(rates[0] * params.mean_service)}
    values |= {name: float(column[0]) for name, column in found.items()}
    if params.shrinkage:
        values["scheduled"] = int(scheduled(params.servers, params.shrinkage))
    answer = partial(make_result, "erlang", "capacity", kind_of(params), params)
    if steps == 1:
        unbounded = say("The targets hold however many {jobs} arrive. Add a stricter one.")
        return answer(dict.fromkeys(values), {"decided_by": None}, [unbounded])
    missed = next((name for name, bound in bounds.items() if not holds(name, bound, found)[1]), "stability")
    return answer(values, {"decided_by": missed}, caveats(params))


def _rate_of_too_long_a_wait(params: CapacityParams) -> float:
    """The lowest rate on a grid that misses `max_mean_wait`. Higher ones may meet it by rejecting calls."""
    if params.queue_limit is None or params.max_mean_wait is None:
        return np.inf
    beyond = np.geomspace(1e-5, 30, 40)
    rates = params.servers / params.mean_service * np.append(1 / (1 + beyond[::-1]), 1 + beyond)
    found = exact_measures(params.servers, rates, params.mean_service, params)
    return float(rates[~holds("max_mean_wait", params.max_mean_wait, found)].min(initial=np.inf))
