"""The one search for a setting: the cheapest capacity at which some setting is verified to meet the targets.

It assumes that more capacity never hurts. It first runs on the quick method alone, and then goes on from that
answer with the verifying one, so a right first answer costs only a few verifications.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from typing import Any

from ..core import rounded_down
from ..numerics.search import first_passing, passing_root
from .decision import Capacities, Decision
from .trials import ROUNDING, Methods, Trial

_FINE, _COARSE = 1e-12, 0.005  # how closely a capacity that is not a whole number is found, as a share of it
_MARGIN = 0.03  # beside one unit, the share of capacity that may be spent on a simulation’s margin of error
_FIRST_STRIDE = 0.05  # in the logarithm of such a capacity


def search(decision: Decision, params: Any, methods: Methods) -> Trial:
    """The verified trial to recommend. If no setting meets the targets, it is the nearest, which misses."""
    capacities = decision.capacities(params, methods)
    if capacities.low == capacities.high:
        return best_at(decision, params, methods, capacities.low)
    if methods.first_pass is not methods.verify:
        quickly = replace(methods, verify=methods.first_pass, spot_check=methods.first_pass, is_rough=True)
        guess = _cheapest(decision, params, quickly, capacities)
        capacities = replace(capacities, guess=guess or capacities.guess)
    probing = replace(methods, is_rough=capacities.is_whole and methods.first_pass is methods.verify)
    capacity = _cheapest(decision, params, probing, capacities)
    # Capacity that is added only so that a simulation can tell is no advice, so then the question is refused.
    if capacities.is_whole and capacity and capacity > 1 + (1 + _MARGIN) * capacities.guess:
        cheaper = math.floor((capacity - 1) / (1 + _MARGIN))
        if cheaper >= capacities.low and (trial := best_at(decision, params, probing, cheaper)).is_in_doubt:
            return trial
    return best_at(decision, params, methods, capacity or capacities.high)


def best_at(decision: Decision, params: Any, methods: Methods, capacity: float) -> Trial:
    """The first candidate at this capacity that passes its verification, or else the nearest."""
    failed = []
    for setting in decision.candidates(params, methods, capacity):
        screened = methods.first_pass.cached(setting)
        trial = screened if screened and screened.is_hopeless else methods.verify.at(setting)
        if trial.meets:
            return trial
        failed.append(trial)
    return min(failed, key=lambda trial: trial.miss)


def _cheapest(decision: Decision, params: Any, methods: Methods, capacities: Capacities) -> float | None:
    if not capacities.is_whole:
        return _least_real(decision, params, methods, capacities)
    low, high, guess = int(capacities.low), int(capacities.high), int(capacities.guess)
    return first_passing(lambda count: best_at(decision, params, methods, count).meets, low, high, guess)


def _least_real(decision: Decision, params: Any, methods: Methods, capacities: Capacities) -> float | None:
    """Steps out from the guess, in logarithms, and then finds the root."""
    low, high = math.log(capacities.low), math.log(capacities.high)

    def capacity_at(place: float) -> float:
        return {low: capacities.low, high: capacities.high}.get(place, math.exp(place))

    @cache
    def trial_at(place: float) -> Trial:
        return best_at(decision, params, methods, capacity_at(place))

    def excess(place: float, forgiven: float = ROUNDING) -> float:
        """The miss, or else the most room under any target, since tuning uses up the tightest one's."""
        trial = trial_at(place)
        if trial.miss > forgiven:
            return min(trial.miss, 1.0)
        return min(*(trial.miss_of([target]) for target in trial.targets), -ROUNDING)

    near = far = min(max(math.log(capacities.guess), low), high)
    is_enough, stride = excess(near) <= 0, _FIRST_STRIDE
    while (excess(far) <= 0) == is_enough:
        if far == (low if is_enough else high):
            return capacities.low if is_enough else None
        near, far = far, max(far - stride, low) if is_enough else min(far + stride, high)
        stride *= 3
    enough, too_little = (near, far) if is_enough else (far, near)
    result = trial_at(enough).result
    is_noisy = methods.is_rough or result is None or result.kind == "estimate"
    strictly = partial(excess, forgiven=0)  # or the answer could print 0.05000000000000001 for at most 0.05
    return capacity_at(passing_root(strictly, enough, too_little, _COARSE if is_noisy else _FINE))


MOST_GROWTH = 100.0

Miss = Callable[[float], float]  # `Trial.miss` at a growth

_LADDER = (1.05, 1.2, 1.5, 2.0, 4.0, 10.0, MOST_GROWTH)
_SMALLEST_STEP, _LARGEST_STEP = 0.002, 0.15  # as shares of the growth
_STEP_PER_ROOM = 0.125  # a step's size, over the share of the tightest target's allowance that is unused
_PATIENT_STEPS = 40  # after this many, the smallest step starts to widen


def steady_headroom(miss: Miss, resolution: float, is_tight: bool = False) -> float:
    """Find the headroom, for a miss that only rises with traffic. `is_tight`: expect almost none."""
    good = 1.0
    for growth in (1 + resolution, *_LADDER) if is_tight else _LADDER:
        if miss(growth) > 0:
            if growth - good > 1.5 * resolution:
                good = passing_root(lambda each: min(miss(each), 1.0), good, growth, resolution * good)
            break
        good = growth
    return rounded_down(good)


def growths_that_hold(miss: Miss, start: float, most: float) -> list[float]:
    """Try growths on a log from `start` until one misses or `most` is reached. Return those that passed.

    A replay need not worsen steadily, so a bisection could step over a miss. This walks upward instead, in
    steps that shrink as the room under the tightest target does.
    """
    held, growth, missed_at, steps = list[float](), start, math.inf, 0
    while True:
        if (gap := miss(growth)) > 0:
            missed_at = growth
        else:
            held.append(growth)
            room = -gap
        steps += 1
        smallest = _SMALLEST_STEP * max(1.1 ** (steps - _PATIENT_STEPS), 1)
        if not held or held[-1] >= most or missed_at <= held[-1] * (1 + 2 * min(smallest, 0.01)):
            return held
        step = min(max(_STEP_PER_ROOM * room, smallest), _LARGEST_STEP)
        growth = min(rounded_down(min(held[-1] * (1 + step), (held[-1] + missed_at) / 2)), most)
