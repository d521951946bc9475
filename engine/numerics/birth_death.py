"""Birth-death chains, in logarithms so that no power overflows and no tiny probability is lost."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Floats


def log(values: ArrayLike) -> Floats:
    """The natural logarithm, with log 0 = −∞ and no warning."""
    with np.errstate(divide="ignore"):
        return np.log(np.asarray(values, dtype=float))


def log_sum(log_terms: Floats) -> Floats:
    """log Σ exp along the last axis. SciPy's logsumexp costs ten times as much on small arrays."""
    largest = np.maximum(log_terms.max(axis=-1, keepdims=True), -1e300)
    return log(np.exp(log_terms - largest).sum(axis=-1)) + largest[..., 0]


def log_stationary(births: Floats, deaths: Floats) -> Floats:
    """log π of a finite chain on 0..n, along the last axis: π(k+1)/π(k) = births[k]/deaths[k].

    `births[k]` is the rate k → k+1 and `deaths[k]` > 0 the rate k+1 → k, in any one unit.
    """
    steps = log(births) - log(deaths)
    weights = np.concatenate([np.zeros((*steps.shape[:-1], 1)), np.cumsum(steps, axis=-1)], axis=-1)
    return weights - log_sum(weights)[..., None]


@dataclass(frozen=True)
class RepeatedLevels:
    """`length` consecutive levels, each entered with π(i)/π(i−1) = exp(log_ratio), each paying `reward`."""

    log_ratio: Floats
    reward: Floats
    length: ArrayLike


def averages_over_runs(first_reward: Floats, runs: Sequence[RepeatedLevels]) -> tuple[Floats, Floats]:
    """The mean reward and mean level of a chain made of level 0 and then `runs`; arguments broadcast.

    The last run may have infinite length if its ratio is below 1. Geometric sums are taken in closed
    form, so the cost does not depend on the lengths, and nothing is truncated.
    """
    reward, mean_level = first_reward, np.zeros(())
    top = np.zeros(())
    log_top_share = np.zeros(())  # of the highest level so far, among the levels so far
    for taken, run in enumerate(runs, 1):
        empty = np.asarray(run.length) == 0
        length = np.where(empty, 1.0, run.length)
        log_sum_from_peak, mean_offset = _geometric(run.log_ratio, length)
        finite_length = np.where(np.isinf(length), 1.0, length)
        climb = np.maximum(run.log_ratio, 0) * (finite_length - 1)
        descent = np.minimum(run.log_ratio, 0) * (finite_length - 1)
        log_peak = log_top_share + run.log_ratio + climb
        log_mass = np.where(empty, -np.inf, log_peak + log_sum_from_peak)
        with np.errstate(over="ignore"):
            old, new = 1 / (1 + np.exp(log_mass)), 1 / (1 + np.exp(-log_mass))
        reward = old * reward + new * run.reward
        mean_level = old * mean_level + new * (top + 1 + mean_offset)
        if taken == len(runs):
            break
        log_top_share = np.where(empty, log_top_share, descent - np.logaddexp(log_sum_from_peak, -log_peak))
        top = top + np.where(empty, 0, finite_length)
    return reward, mean_level


def _geometric(log_ratio: Floats, length: Floats) -> tuple[Floats, Floats]:
    """For weights r^j, j < length: the log of their sum over the largest of them, and the mean j."""
    decay = np.maximum(np.abs(log_ratio), 1e-100)  # r = 1 is then no special case
    span = decay * length
    whole, step = -np.expm1(-span), -np.expm1(-decay)
    log_total = np.log(whole / step)
    count = np.where(np.isinf(length), 0.0, length)
    closed = np.exp(-decay) / step - count * np.exp(-span) / whole
    series = (count - 1) / 2 - decay * (count**2 - 1) / 12  # where the closed form cancels
    from_peak = np.where(span < 1e-3, series, closed)
    return log_total, np.where(log_ratio > 0, count - 1 - from_peak, from_peak)
