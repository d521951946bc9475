"""What the Ciw and SimPy models share. They use none of Waitfront's code, only its names."""

import math
import random
import statistics
from collections.abc import Callable, Sequence
from typing import Any

Inputs = dict[str, Any]
Metrics = dict[str, float]
WARM_UP = 0.1  # the share of a run that is discarded


def lognormal(mean: float, scv: float) -> tuple[float, float]:
    """μ and σ of the law's logarithm."""
    variance = math.log1p(scv)
    return math.log(mean) - variance / 2, math.sqrt(variance)


def sampler(mean: float, scv: float = 1) -> Callable[[], float]:
    """Exponential at SCV 1, and otherwise lognormal."""
    if scv == 1:
        return lambda: random.expovariate(1 / mean)
    centre, width = lognormal(mean, scv)
    return lambda: random.lognormvariate(centre, width)


def p95(values: Sequence[float]) -> float:
    return statistics.quantiles(values, n=20)[-1]
