"""The best answer there is for one setting under steady traffic: the exact one, or else a simulation."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from ..core import MOST_JOBS, Invalid, Params, Result, Target, TooLarge
from .decision import Decision

Ask = Callable[[str, Params], Result]  # another method of the same model, through the cache

USUAL_ARRIVALS = 1_000_000
# The longest runs, as multiples of the usual length.
_TIMES_TO_SETTLE = 16  # of one that leaves a target in doubt
_TIMES_TO_WARM_UP = 64  # of a queue that is slow to forget its empty start
_TIMES_FOR_A_SPOT_CHECK = 8
# A run that sees no failure cannot rule out this many spells of them, each lasting a relaxation time.
_UNSEEN_SPELLS = 5
_SEED_OFFSET = 1_000_003  # so that the verification uses other arrivals than the search did


def best_answer(
    decision: Decision,
    queue: Any,
    targets: Sequence[Target],
    ask: Ask,
    may_solve: bool = True,
    is_spot_check: bool = False,
) -> Result:
    """Raises `Unstable` if the queue grows without end, and `TooLarge` if no affordable run is long enough.

    `queue.jobs` is the usual length of a run, and `queue.seed` is the search's seed. A spot check is held to
    the same standard, but gives up sooner: it makes no long run, and no second one to settle a doubt.
    """
    if may_solve and decision.has_chain(queue, targets):
        with suppress(Invalid, TooLarge):
            result = decision.exact(queue)
            if all(target.metric.of(result) is not None for target in targets):
                return result
    arrivals = arrivals_needed(
        decision, queue, _TIMES_FOR_A_SPOT_CHECK if is_spot_check else _TIMES_TO_WARM_UP
    )
    times = _TIMES_FOR_A_SPOT_CHECK if is_spot_check else _TIMES_TO_SETTLE
    longest = min(times * (queue.jobs or USUAL_ARRIVALS), MOST_JOBS)
    run = queue.replace(seed=(queue.seed + _SEED_OFFSET) % 2**53, precision=None)
    arrivals = max(arrivals, math.ceil(min(_to_see_rare_failures(decision, run, targets), longest)))
    while True:
        result = ask("simulate", run.replace(jobs=arrivals))
        longer = max((_times_longer(target, result) for target in targets), default=1.0)
        clearly_misses = any(target.miss(result, "good") > 0 for target in targets)
        if is_spot_check or longer <= 1 or arrivals >= longest or clearly_misses:
            return result
        arrivals = math.ceil(min(arrivals * longer, longest))


def arrivals_needed(decision: Decision, queue: Any, most_times: int = _TIMES_TO_WARM_UP) -> int:
    """The length of a run that passes the simulator's own test. Raises `TooLarge` if that is too long."""
    usual = queue.jobs or USUAL_ARRIVALS
    needed = decision.simulator.replications(queue.replace(jobs=usual, precision=None)).jobs_needed
    if needed > (affordable := min(most_times * max(usual, USUAL_ARRIVALS), MOST_JOBS)):
        raise TooLarge(
            "Only a simulation can verify this, and no run that we can afford is long enough to trust: it "
            f"would take {needed:,} arrivals, and the most is {affordable:,}. The queue is too close to "
            "overload, or rare long jobs matter too much. Add capacity, or lower the traffic.",
            decision.arrivals,
        )
    return max(needed, usual)


def _to_see_rare_failures(decision: Decision, queue: Any, targets: Sequence[Target]) -> float:
    """The arrivals in which a run with no failure at all would show that a target on a share is met."""
    shares = [target.allowance for target in targets if target.metric.unit == "share"]
    return _UNSEEN_SPELLS * decision.simulator.relaxation(queue) / max(min(shares, default=1), 1e-12)


def _times_longer(target: Target, result: Result) -> float:
    """How many times as long a run should be to settle a target. An interval narrows as 1/√length."""
    middle, bad = target.miss(result, "middle"), target.miss(result, "bad")
    if bad <= 0 or middle == math.inf:
        return 1.0
    too_wide = min((bad - middle) / max(abs(middle), 1e-6), _TIMES_TO_SETTLE)
    return max(2 * too_wide**2, 2)
