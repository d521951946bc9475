"""Bisections: for a whole number, for many whole numbers at once, and for a real number.

For a real number, `passing_root` takes fewer steps than `last_passing`, but needs more than a yes or a no.
"""

from collections.abc import Callable

import numpy as np

from .arrays import Floats, Indices, Mask

# Takes the indices of the unfinished searches and a row of candidates for each; returns which ones pass.
Test = Callable[[Indices, Floats], Mask]


def first_passing_each(passes: Test, guess: Floats, highest: float, probes: int = 1) -> Floats:
    """Run many searches at once. Each finds the least of 1..highest that passes, or else highest + 1.

    Every number above a passing one must pass. A search widens from `guess` and then narrows, so a right
    guess costs two tests. More `probes` per round mean fewer rounds, which pays if a call is mostly overhead.
    """
    failing, passing = np.zeros(len(guess)), np.full(len(guess), highest + 1.0)
    reach = (probes + 1) / 2
    spacing = np.arange(1, probes + 1) / (probes + 1)
    while len(rows := np.flatnonzero(passing - failing > 1)):
        low, high = failing[rows, None], passing[rows, None]
        centre = np.minimum(np.maximum(guess[rows, None], low), high)
        left, right = np.maximum(low, centre - reach), np.minimum(high, centre + reach)
        tried = np.minimum(np.maximum(np.rint(left + (right - left) * spacing), low + 1), high - 1)
        passed = passes(rows, tried)
        passing[rows] = np.where(passed, tried, high).min(axis=1)
        failing[rows] = np.where(passed, low, tried).max(axis=1)
        reach *= probes + 1
    return passing


def first_passing(passes: Callable[[int], bool], low: int, high: int, guess: int | None = None) -> int | None:
    """The least of low..high that passes, or None. Every number above a passing one must pass.

    It steps out from `guess` in strides that double, and then bisects, so a right guess costs two tests.
    """
    failing, passing = low - 1, high + 1
    probe, stride = min(max(low if guess is None else guess, low), high), 1
    while passing - failing > 1:
        failing, passing = (failing, probe) if passes(probe) else (probe, passing)
        if passing > high:
            probe = min(failing + stride, high)
        elif failing < low:
            probe = max(passing - stride, low)
        else:
            probe = (failing + passing) // 2
        stride *= 2
    return passing if passing <= high else None


def last_passing(passes: Callable[[float], bool], good: float, bad: float, tolerance: float) -> float:
    """Bisect for the passing point nearest `bad`, given that `good` passes and `bad` does not."""
    while abs(bad - good) > tolerance:
        middle = (good + bad) / 2
        good, bad = (middle, bad) if passes(middle) else (good, middle)
    return good


def passing_root(
    excess: Callable[[float], float], good: float, bad: float, tolerance: float = 1e-13
) -> float:
    """Find the point nearest `bad` at which a monotone `excess` is at most 0. `good` is assumed to pass."""
    from scipy.optimize import brentq  # slow to import

    excesses: dict[float, float] = {}

    def cached_excess(point: float) -> float:
        if point not in excesses:
            excesses[point] = min(excess(point), 0) if point == good else excess(point)
        return excesses[point]

    if cached_excess(bad) <= 0:
        return bad
    brentq(cached_excess, good, bad, xtol=tolerance, rtol=1e-13, disp=False)
    return min((point for point, value in excesses.items() if value <= 0), key=lambda point: abs(point - bad))
