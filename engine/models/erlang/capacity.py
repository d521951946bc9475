"""The reverse of staffing: how much traffic these servers can take."""

from functools import partial

import numpy as np
from numpy.typing import NDArray

from ...core.errors import Infeasible
from ...core.results import Result, make_result
from ...core.words import say
from ...numerics.arrays import Floats
from ...numerics.search import least_passing
from .exact import exact_measures
from .params import MOST_ARRIVAL_RATE, CapacityParams
from .redials import caveats, kind_of
from .staffing import scheduled
from .targets import all_hold, chosen, holds, require_reachable

_RATE_STEP = 1e-11  # capacity is searched on a geometric grid of rates this far apart
_RATE_STEPS = 1e13  # which reaches from the largest legal rate down to 10⁻³⁴


def capacity(params: CapacityParams) -> Result:
    """The largest arrival rate at which every target holds, and the metrics there."""
    params = params.replace(**(bounds := chosen(params)))
    require_reachable(bounds, params)

    def rate_at(steps: Floats) -> Floats:
        return MOST_ARRIVAL_RATE * np.exp((1 - steps) * _RATE_STEP)

    def passes(_rows: NDArray[np.intp], steps: Floats) -> NDArray[np.bool_]:
        found = exact_measures(params.servers, rate_at(steps), params.mean_service, params)
        return all_hold(bounds, found) & (rate_at(steps) < too_many)

    too_many = _rate_of_too_long_a_wait(params)

    steps = least_passing(passes, np.ones(1), _RATE_STEPS, probes=63)[0]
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
    """With few places the mean wait falls again in overload, as most are rejected. That is no capacity."""
    if params.queue_limit is None or params.max_mean_wait is None:
        return np.inf
    beyond = np.geomspace(1e-5, 30, 40)
    rates = params.servers / params.mean_service * np.append(1 / (1 + beyond[::-1]), 1 + beyond)
    found = exact_measures(params.servers, rates, params.mean_service, params)
    return float(rates[~holds("max_mean_wait", params.max_mean_wait, found)].min(initial=np.inf))
