"""Estimates of each method's CPU time in seconds, made without solving anything.

The constants are fitted to measured CPU time.
"""

import math
from typing import Any

from ...core import Params
from ...model import Cost
from . import exact
from .params import SharedServerParams, SystemParams
from .policy import last_change, most_eager, steps
from .prices import PriceParams
from .reach import delay_targets, needs_percentiles, per_number_alone, threshold_policy
from .region import MOST_CORNERS, FrontierParams
from .stability import STABLE_LOG_RATIO, log_ratio
from .tails import highest_level, percentile_seconds
from .targets import AutoParams

_POLICIES_PER_SEARCH, _SPEEDS_PER_SEARCH = 14, 7
_USUAL_THRESHOLD = 10
_HIGHEST_EXACT_THRESHOLD = 130


def formula(params: SharedServerParams) -> float:
    policy = steps(params)
    means = 3e-4 + len(policy) * (1e-4 + 1e-7 * most_eager(policy))
    return means + percentile_seconds(last_change(policy), 1) * params.percentiles


def of_means(count: float, **policy: Any) -> Cost:
    """The cost of finding the means of so many policies: the one given, or one of another `threshold`."""

    def cost(params: Params) -> float:
        given = params.to(SharedServerParams, percentiles=False)
        return count * _solve_seconds(params, threshold_policy(given, **policy) if policy else given)

    return cost


def region(system: SystemParams) -> float:
    return 0.004 + 1.2e-5 * (system.eager_places + system.room)


def frontier(params: FrontierParams) -> float:
    top = params.up_to or _USUAL_THRESHOLD
    policy = threshold_policy(params.to(SharedServerParams), top // 2)
    chains = min(top, MOST_CORNERS) if params.flush else 3  # without flushing they are solved in one pass
    return chains * exact.seconds(policy) if params.using == "exact" else formula(policy)


def auto(params: AutoParams) -> float:
    with_percentiles = params.percentiles or needs_percentiles(delay_targets(params))
    return _solve_seconds(params, params.to(SharedServerParams, percentiles=with_percentiles))


def design(params: AutoParams) -> float:
    delays = delay_targets(params)
    if not delays and params.max_blocking is None:
        return 0.0
    on_tails, on_both = needs_percentiles(delays), bool(delays) and params.max_blocking is not None
    number = min((getattr(params, name) / per_number_alone(params, name) for name in delays), default=None)
    opened = log_ratio(params, steps(threshold_policy(params, None))[0])
    if number and not on_both and opened < STABLE_LOG_RATIO and number * math.expm1(-opened) >= 1:
        return 2 * _solve_seconds(
            params, threshold_policy(params, None, percentiles=on_tails or params.percentiles)
        )
    top = _USUAL_THRESHOLD if number is None else number * (3 if on_tails else 1.5) + 1
    if params.using == "exact":
        top = min(top, _HIGHEST_EXACT_THRESHOLD * 224 / (params.eager_places + params.room + 24))
    if on_tails:
        top = min(top, highest_level(params.eager_places + params.room + 1 if params.using == "exact" else 1))
    tried = threshold_policy(params, int(min(top, 1e6)), percentiles=on_tails)
    search = _POLICIES_PER_SEARCH * (_SPEEDS_PER_SEARCH if on_both else 1) * _solve_seconds(params, tried)
    return search + _solve_seconds(params, tried.replace(percentiles=params.percentiles))


def capacity(params: AutoParams) -> float:
    """A missing delay target is the policy's own, whose queue is of about half its threshold."""
    own = {} if delay_targets(params) else {"max_mean_number": (params.threshold or _USUAL_THRESHOLD) / 2}
    return 1.3 * design(params.replace(max_blocking=params.max_blocking or 0, **own))


def alternatives(params: AutoParams) -> float:
    return of_means(1)(params) + of_means(20, threshold=None)(params)


def cheapest(params: PriceParams) -> float:
    return 0.02 + 1.5e-5 * (params.eager_places + params.room)


def _solve_seconds(params: Params, policy: SharedServerParams) -> float:
    return exact.seconds(policy) if getattr(params, "using", None) == "exact" else formula(policy)
