"""How the answer moves when one estimate is wrong, and how wrong it may be before something gives way."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from waitfront import trail
from waitfront.errors import Invalid, Unstable, WaitfrontError
from waitfront.results import Result

from .profile import Outcome, Review, Target

FARTHEST = 10.0  # an input is followed up to this many times its value, and down to as small a part
_TARGET_LADDER = (1.2, 1.5, 2.0, 4.0, FARTHEST)


@dataclass(frozen=True)
class Edge:
    """Something gives way once an input is multiplied by `factor`; or, if not `found`, holds that far."""

    factor: float
    rises: bool  # with no headroom the factor is 1, and cannot tell
    found: bool = True

    @property
    def distance(self) -> float:
        return abs(self.factor - 1)


@dataclass(frozen=True)
class Swing:
    """One input, wrong by the same share either way while the others hold."""

    name: str
    value: float
    lower: Outcome
    higher: Outcome
    unstable_at: Edge | None  # None: within `FARTHEST`, never
    missed_at: Edge | None  # None also if there is no target, or one is missed already


def swings(review: Review, inputs: Any, share: float) -> list[Swing]:
    """For a setting that has an answer. An input at 0 or none has no share to be wrong by."""
    now, targets = review.solve(inputs), review.targets(inputs)
    holding = targets if all(target.excess(now) <= 0 for target in targets) else ()
    found = []
    for name in review.uncertain(inputs):
        if not (value := getattr(inputs, name)):
            continue
        lower, higher = (_scaled(review, inputs, name, 1 + side * share) for side in (-1, 1))
        harmful = [
            side
            for side, moved in ((-1, lower), (1, higher))
            if any(target.excess(moved) > target.excess(now) + 1e-9 for target in holding)
        ]
        with trail.recording():  # a search's steps are not worth showing
            unstable = _nearest([_stability_edge(review, inputs, name, side) for side in (-1, 1)])
            missed = _nearest([_target_edge(review, inputs, name, side, holding) for side in harmful])
        found.append(Swing(name, value, lower, higher, unstable, missed))
    return found


def _scaled(review: Review, inputs: Any, name: str, factor: float) -> Outcome:
    outcome = review.outcome(inputs, **{name: getattr(inputs, name) * factor})
    if isinstance(outcome, Result) and outcome.kind != review.solve(inputs).kind:
        return Invalid("Only another method answers there, and its error would pass for an effect.", [name])
    return outcome


def _nearest(edges: Sequence[Edge | None]) -> Edge | None:
    return min(filter(None, edges), key=lambda edge: edge.distance, default=None)


def _stability_edge(review: Review, inputs: Any, name: str, side: int) -> Edge | None:
    def is_stable(log_factor: float) -> bool:
        try:
            review.require_stable(inputs.replace(**{name: getattr(inputs, name) * math.exp(log_factor)}))
        except WaitfrontError as refusal:
            return not isinstance(refusal, Unstable)  # past the input's own limits nothing is claimed
        return True

    good, bad = 0.0, side * math.log(FARTHEST)
    if is_stable(bad):
        return None
    while abs(bad - good) > max(1e-4 * min(abs(good), 1), 1e-9):
        middle = (good + bad) / 2
        good, bad = (middle, bad) if is_stable(middle) else (good, middle)
    return Edge(math.exp(good), side > 0)


def _target_edge(review: Review, inputs: Any, name: str, side: int, targets: Sequence[Target]) -> Edge | None:
    from scipy.optimize import brentq  # slow to import

    @cache
    def excess(log_factor: float) -> float:
        outcome = _scaled(review, inputs, name, math.exp(log_factor))
        if not isinstance(outcome, Result | Unstable):
            raise outcome
        return max(target.excess(outcome) for target in targets)

    good = 0.0
    for factor in _TARGET_LADDER:
        step = side * math.log(factor)
        try:
            if excess(step) > 0:
                return Edge(math.exp(brentq(excess, good, step, xtol=1e-5)), side > 0)
        except WaitfrontError:
            return Edge(math.exp(good), side > 0, found=False)
        good = step
    return None
