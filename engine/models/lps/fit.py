"""Fit the Universal Scalability Law to measured pairs of concurrency and throughput."""

import re
import reprlib
from dataclasses import dataclass

import numpy as np

from ...errors import Invalid
from ...numerics.arrays import Floats
from .params import LARGEST_LIMIT

_THROUGHPUTS = (1e-9, 1e9)


@dataclass(frozen=True)
class Fit:
    """Throughput at concurrency n is lone_rate·n/(1 + contention·(n − 1) + coherency·n·(n − 1))."""

    lone_rate: float
    contention: float
    coherency: float
    worst_miss: float  # relative, over the measurements


def read_pairs(text: str) -> tuple[Floats, Floats]:
    """Concurrencies and throughputs from pasted text. Headings before the first number are skipped."""
    words = re.findall(r"[^\s,;:|()\[\]\"']+", text)
    numbers: list[float] = []
    for word in words:
        try:
            numbers.append(float(word))
        except ValueError:
            if numbers:
                raise _refusal(f"{reprlib.repr(word)} is not a number") from None
    if len(numbers) % 2:
        raise _refusal(f"there is an odd count of numbers, {len(numbers)}")
    jobs, rates = np.array(numbers).reshape(-1, 2).T
    for name, values, (low, high) in (
        ("concurrency", jobs, (1, LARGEST_LIMIT)),
        ("throughput", rates, _THROUGHPUTS),
    ):
        if len(wrong := values[~((values >= low) & (values <= high))]):
            raise _refusal(f"a {name} must be from {low:g} to {high:,.0f}, not {wrong[0]:g}")
    if (levels := len(set(jobs))) < 3:
        raise _refusal(f"the fit needs at least 3 different concurrencies, not {levels}")
    return jobs, rates


def fit(jobs: Floats, rates: Floats) -> Fit:
    """Least squares in the relative error of the time per job, n/throughput, in which the law is linear.

    That time is a + b·n + c·n(n − 1), with a, b, c ≥ 0. A lone job takes a + b; σ and κ are b and c over it.
    """
    from scipy.optimize import nnls  # slow to import, and rarely needed

    terms = np.column_stack([np.ones_like(jobs), jobs, jobs * (jobs - 1)]) * (rates / jobs)[:, None]
    scale = np.linalg.norm(terms, axis=0)
    weights = nnls(terms / scale, np.ones_like(jobs))[0] / scale
    parallel, serial, pairwise = weights.tolist()
    lone_time = parallel + serial
    if not (pairwise <= lone_time and _THROUGHPUTS[0] <= lone_time <= _THROUGHPUTS[1]):
        raise Invalid(
            "The Universal Scalability Law cannot follow these measurements (measured): they do not show "
            "how fast a job runs alone. Add some at low concurrency.",
            ["measured"],
        )
    miss = float(np.abs(1 / (terms @ weights) - 1).max())
    return Fit(1 / lone_time, round(serial / lone_time, 12), round(pairwise / lone_time, 15), miss)


def _refusal(reason: str) -> Invalid:
    return Invalid(
        f"The measurements (measured) cannot be read: {reason}. Give pairs of concurrency and throughput "
        "with no thousands separators, as in: 1 100, 4 290, 16 220.",
        ["measured"],
    )
