"""Retry storms: the two tests that a recommended setting must pass, and the changes that cure one.

A service must come back after a bad minute. The quick test is the formula's, which does not cover
cancelling, so wherever clients retry a surge is played as well.
"""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from ...core import Target, TooLarge, Unstable, say, spend
from ...decide.decision import objection_to
from ...sampling.replicate import LOADING_SECONDS, chunks
from .overload import collapse_warnings, in_force
from .params import LpsParams
from .service import Service
from .simulation import LEAST_LOAD, draw_jobs

_SURGE_HEIGHT = 2
_MOST_RUNS, _ARRIVALS_IN_ALL = 32, 2_000_000  # a large service hardly varies from run to run, so it has few
_LONGEST_SURGE = 20_000_000  # arrivals
_FEWEST_IN_A_WINDOW = 200  # arrivals, so that chance does not decide whether it is healthy
_WINDOWS_TO_RECOVER = 12
_NEAR_THE_TARGET = 0.05  # a window is healthy if its share of successes is this close to the target
_TIGHT_BUDGET = 0.1


class RetryStorm(Unstable):
    """A surge can leave this setting with a backlog that keeps itself going."""


def usual_surge_length(queue: LpsParams) -> float:
    """A surge that is over before any client times out says little about timeouts."""
    return max(20 * queue.mean_service, 5 * (queue.timeout or 0))


def require_no_storm(queue: LpsParams) -> None:
    if collapse_warnings(queue):
        raise _storm("A short surge could start a backlog that never ends, in which every attempt times out.")


def require_recovery(queue: LpsParams, targets: Sequence[Target]) -> None:
    """Double the traffic for a while, many times over, and see every run return to health.

    Arrivals are Poisson here, since a burst that came after the surge would pass for a failure to recover.
    """
    if "retries" not in in_force(queue) or queue.load < LEAST_LOAD:
        return
    queue = queue.replace(arrival_scv=1, arrival_law=None)
    rate = queue.load / queue.mean_service
    surge = math.ceil(_SURGE_HEIGHT * rate * usual_surge_length(queue))
    last_retry = queue.retry_delay * (2**queue.retries - 1)
    window = math.ceil(max(surge / _SURGE_HEIGHT, rate * last_retry, _FEWEST_IN_A_WINDOW))
    if max(surge, window) > _LONGEST_SURGE:
        raise TooLarge(
            "With this much traffic and such long timeouts or retry delays, a surge is too long to simulate, "
            "so we cannot verify that the service recovers. Shorten them, or model a part of the service.",
            ["timeout", "retry_delay"],
        )
    spend(LOADING_SECONDS + 2e-7 * max(_ARRIVALS_IN_ALL, surge + 3 * window))
    healthy = next((target.bound for target in targets if target.at_least), 1.0) - _NEAR_THE_TARGET
    for run in range(min(max(_ARRIVALS_IN_ALL // (surge + 3 * window), 2), _MOST_RUNS)):
        if not _recovers(queue, np.random.default_rng(run), surge, window, healthy):
            raise _storm("In a simulation, a short surge started a retry storm that did not end.")


def _recovers(queue: LpsParams, rng: np.random.Generator, surge: int, window: int, healthy: float) -> bool:
    """Whether a run has two healthy windows in a row after a surge. A storm may be building in the first."""
    service = Service(queue, rng)

    def play(arrivals: int, times_the_usual: float = 1) -> None:
        service.forget()
        for count in chunks(arrivals):
            gaps, sizes, is_urgent = draw_jobs(queue, rng, count)
            service.play(gaps / times_the_usual, sizes, is_urgent)

    try:
        play(window)
        play(surge, _SURGE_HEIGHT)
        in_a_row = 0
        for _ in range(_WINDOWS_TO_RECOVER):
            play(window)
            answered, _time = service.totals(percentiles=False)["goodput"]
            if (in_a_row := in_a_row + 1 if answered >= healthy * window else 0) == 2:
                return True
    except Unstable:  # the backlog outgrew the memory that a run may take
        pass
    return False


def client_cures(queue: LpsParams, targets: Sequence[Target]) -> Iterator[str]:
    """The changes on the clients' side with which this setting passes both tests."""
    cures: dict[str, dict[str, Any]] = {
        "no retries": {"retries": 0},
        f"a retry budget of {_TIGHT_BUDGET:g}": {"retry_budget": _TIGHT_BUDGET},
        "cancelling an attempt when it times out": {"cancel": True},
    }
    for name, changes in cures.items():
        if (cured := queue.replace(**changes)) == queue or collapse_warnings(cured):
            continue
        if not objection_to(partial(require_recovery, cured, targets)):
            yield name


def _storm(finding: str) -> RetryStorm:
    remedy = "Shorten the queue, add replicas, or have the clients retry less."
    return RetryStorm(say(f"{finding} {remedy}"), ["queue_limit", "retries", "timeout"])
