"""Bisections: for a whole number, for many whole numbers at once, and for a real number.

For a real number, `last_within` takes fewer steps than `last_holding`, but needs to know the size of a miss.
"""

from collections.abc import Callable

import numpy as np

from .arrays import Floats, Indices, Mask

# Given which questions are still open and a row of candidates for each, which candidates pass?
Test = Callable[[Indices, Floats], Mask]


def least_passing(passes: Test, guess: Floats, most: float, probes: int = 1) -> Floats:
    """Per question, the least of 1..most that passes, or most + 1. Whatever is above a pass must pass.

    The search widens from `guess` and then narrows, so a right guess costs two tests. More `probes` per
    round mean fewer rounds, which pays where a test's cost is mostly overhead.
    """
    fails, holds = np.zeros(len(guess)), np.full(len(guess), most + 1.0)
    reach = (probes + 1) / 2
    spacing = np.arange(1, probes + 1) / (probes + 1)
    while len(rows := np.flatnonzero(holds - fails > 1)):
        low, high = fails[rows, None], holds[rows, None]
        centre = np.minimum(np.maximum(guess[rows, None], low), high)
        left, right = np.maximum(low, centre - reach), np.minimum(high, centre + reach)
        tried = np.minimum(np.maximum(np.rint(left + (right - left) * spacing), low + 1), high - 1)
        passed = passes(rows, tried)
        holds[rows] = np.where(passed, tried, high).min(axis=1)
        fails[rows] = np.where(passed, low, tried).max(axis=1)
        reach *= probes + 1
    return holds


def least(holds: Callable[[int], bool], low: int, high: int, guess: int | None = None) -> int | None:
    """The least of low..high at which a test holds, if it holds from there on; None if it never does.

    It steps out from `guess` in strides that double, and then bisects, so a right guess costs two tests.
    """
    fails, passes = low - 1, high + 1
    probe, stride = min(max(low if guess is None else guess, low), high), 1
    while passes - fails > 1:
        fails, passes = (fails, probe) if holds(probe) else (probe, passes)
        if passes > high:
            probe = min(fails + stride, high)
        elif fails < low:
            probe = max(passes - stride, low)
        else:
            probe = (fails + passes) // 2
        stride *= 2
    return passes if passes <= high else None


def last_holding(holds: Callable[[float], bool], good: float, bad: float, gap: float) -> float:
    """Within `gap`, the point nearest `bad` at which a test holds, as it does at `good` and not at `bad`."""
    while abs(bad - good) > gap:
        middle = (good + bad) / 2
        good, bad = (middle, bad) if holds(middle) else (good, middle)
    return good


def last_within(excess: Callable[[float], float], good: float, bad: float, gap: float = 1e-13) -> float:
    """The point nearest `bad` at which a monotone `excess` is at most 0, as it is taken to be at `good`."""
    from scipy.optimize import brentq  # slow to import

    known: dict[float, float] = {}

    def watched(point: float) -> float:
        if point not in known:
            known[point] = min(excess(point), 0) if point == good else excess(point)
        return known[point]

    if watched(bad) <= 0:
        return bad
    brentq(watched, good, bad, xtol=gap, rtol=1e-13, disp=False)
    return min((point for point, value in known.items() if value <= 0), key=lambda point: abs(point - bad))
