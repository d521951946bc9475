"""The least whole number that passes a test, for many questions at once."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from .arrays import Floats

# Given which questions are still open and a row of candidates for each, which candidates pass?
Test = Callable[[NDArray[np.intp], Floats], NDArray[np.bool_]]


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
