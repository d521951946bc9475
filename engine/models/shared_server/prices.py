"""The cheapest threshold and speed at given prices, by the approximation. Costs are money per time unit."""

from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from ...core import Help, Invalid, Labels, Result, columns, input_name, make_result
from ...model import Ask
from ...numerics.arrays import Floats
from ...numerics.birth_death import log
from .alternatives import choice_row, plain_choices
from .formula import two_level
from .levels import sub_policy
from .params import FASTEST, SLOWEST, SharedServerParams
from .policy import standalone
from .reach import threshold_policy
from .region import THRESHOLDS
from .stability import STABLE_LOG_RATIO, require_stable

_SPEEDS_PER_ROUND, _ROUNDS = 25, 4
_NO_PRICE = Labels(none="no price")


class PriceParams(SharedServerParams):
    """A system, the policy to compare with, and what loss, waiting and capacity cost."""

    price_per_loss: Annotated[
        float | None,
        Field(ge=0, le=1e15, title="Price of a lost {eager_job}", description="What losing one costs."),
        _NO_PRICE,
        Help("any currency", "Take the income that one brings, and add the goodwill that a refusal costs."),
    ] = None
    price_per_wait: Annotated[
        float | None,
        Field(
            ge=0,
            le=1e15,
            title="Price of waiting",
            description="What one {tolerant_job} costs {per_time} until it finishes.",
        ),
        _NO_PRICE,
        Help(
            "the same currency, {per_time}",
            "Ask what you would pay to have one finish one {time_unit} sooner.",
        ),
    ] = None
    price_per_speed: Annotated[
        float | None,
        Field(
            ge=1e-12,
            le=1e15,
            title="Price of capacity",
            description="What a server of speed 1 costs {per_time}. With none the speed is kept.",
        ),
        _NO_PRICE,
        Help(
            "the same currency, {per_time}",
            "Take the rent of today’s server; one twice as fast is taken to cost double.",
        ),
    ] = None


@dataclass(frozen=True)
class CostsBySpeed:
    """At each speed, the cheapest threshold (∞: admit everyone) and its cost, which is ∞ if unstable."""

    speed: Floats
    threshold: Floats
    cost: Floats
    cost_admitting_everyone: Floats


def cheapest(params: PriceParams, ask: Ask) -> Result:
    """The threshold, and with a price on capacity also the speed, that is cheapest by the approximation.

    `tables["choices"]` has a row with a `cost` for "cheapest", "given", "everyone" (admitted) and "faster".
    `tables["speeds"]` has, around the best `speed`, the least `cost` and the `cost_admitting_everyone`.
    An unstable choice has no cost.
    """
    if params.price_per_loss is None or not params.price_per_wait:
        raise Invalid(
            f"Set {input_name('price_per_loss')} and, above zero, {input_name('price_per_wait')}. Set "
            f"{input_name('price_per_speed')} to choose a speed.",
            ["price_per_loss", "price_per_wait"],
        )
    if not params.price_per_speed:
        require_stable(threshold_policy(params, 0))
    threshold, speed = _search(params)
    best = threshold_policy(params, threshold, speed=speed)
    found = ask("formula", best)
    policies = {"cheapest": best} | plain_choices(params)
    choices = {name: choice_row(name, policy, "formula", ask) for name, policy in policies.items()}
    running = {
        name: float(_running_cost(params, row["blocking_probability"], row["mean_number"]))
        for name, row in choices.items()
        if row["mean_number"] is not None
    }
    for name, row in choices.items():
        row["cost"] = (
            running[name] + (params.price_per_speed or 0) * row["speed"] if name in running else None
        )
    values = {
        "threshold": threshold,
        "speed": speed,
        "cost": choices["cheapest"]["cost"],
        **found.metrics,
        "eager_arrival_rate": params.eager_arrival_rate,
        **_break_even(params, choices, running),
    }
    near = _costs_by_speed(params, np.clip(speed * np.linspace(0.6, 1.8, 49), SLOWEST, FASTEST))
    tables = {
        "choices": columns(list(choices.values())),
        "speeds": {name: column for name, column in vars(near).items() if name != "threshold"},
    }
    warnings = ["threshold has no value: always admitting is cheapest."] if threshold is None else []
    return make_result("shared_server", "cheapest", "limit", params, values, {}, warnings, tables)


def _break_even(
    params: PriceParams, choices: dict[str, dict[str, Any]], running: dict[str, float]
) -> dict[str, float]:
    """The prices, if any, at which the given policy ties with admitting everyone, or with a faster server."""
    given, everyone, prices = choices["given"], choices["everyone"], {}
    if {"given", "everyone"} <= running.keys():
        more_lost = given["blocking_probability"] - everyone["blocking_probability"]
        lost_rate = more_lost * params.eager_load * params.eager_service_rate
        saved = (params.price_per_wait or 0) * (everyone["mean_number"] - given["mean_number"])
        if more_lost > 1e-9 and lost_rate > 1e-100 and saved > 0:
            prices["break_even_price_per_loss"] = saved / lost_rate
    if {"given", "faster"} <= running.keys() and (added := choices["faster"]["speed"] - params.speed):
        prices["break_even_price_per_speed"] = (running["given"] - running["faster"]) / added
    return prices


def _running_cost(params: PriceParams, blocking: Floats | float, number: Floats | float) -> Floats | float:
    """The cost of losses and of waiting, without that of capacity."""
    losses = params.eager_arrival_rate * blocking
    return (params.price_per_loss or 0) * losses + (params.price_per_wait or 0) * number


def _costs_by_speed(params: PriceParams, speeds: Floats) -> CostsBySpeed:
    """The least cost at each speed. Cost is linear in loss and jobs present, so whole thresholds suffice."""
    log_load = log(params.tolerant_arrival_rate / (params.tolerant_service_rate * speeds))
    blocking, log_speed = standalone(sub_policy(params), params.eager_load / speeds, 1.0)
    log_ratio = log_load - log_speed
    shut = np.ones((len(speeds), 1)), np.minimum(log_load, STABLE_LOG_RATIO)[:, None]
    by_threshold = _running_cost(
        params, *two_level((blocking[:, None], log_ratio[:, None]), shut, THRESHOLDS)
    )
    everyone = _running_cost(params, blocking, 1 / np.expm1(-np.minimum(log_ratio, STABLE_LOG_RATIO)))
    everyone = np.where(log_ratio < STABLE_LOG_RATIO, everyone, np.inf)
    least = np.where(log_load < STABLE_LOG_RATIO, np.min(by_threshold, axis=1), np.inf)
    threshold = np.where(everyone <= least * (1 + 1e-9), np.inf, THRESHOLDS[np.argmin(by_threshold, axis=1)])
    rent = (params.price_per_speed or 0) * speeds
    return CostsBySpeed(speeds, threshold, np.minimum(least, everyone) + rent, everyone + rent)


def _search(params: PriceParams) -> tuple[int | None, float]:
    """(threshold, speed), by ever finer grids of speeds. A threshold of None admits everyone."""
    found, best = _costs_by_speed(params, np.array([params.speed], dtype=float)), 0
    if params.price_per_speed:
        needed = params.tolerant_arrival_rate / params.tolerant_service_rate
        low = min(max(needed * (1 + 1e-3), SLOWEST), FASTEST)
        # No speed above `high` can win: its capacity alone costs more than the total cost at speed 2 * low.
        high = min(_costs_by_speed(params, np.array([2 * low])).cost[0] / params.price_per_speed, FASTEST)
        for _ in range(_ROUNDS):
            found = _costs_by_speed(params, np.geomspace(low, high, _SPEEDS_PER_ROUND))
            best = int(np.argmin(found.cost))
            low, high = found.speed[max(best - 1, 0)], found.speed[min(best + 1, _SPEEDS_PER_ROUND - 1)]
    threshold = found.threshold[best]
    return None if np.isinf(threshold) else int(threshold), float(found.speed[best])
