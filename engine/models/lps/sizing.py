"""The search for the limit, and the fewest replicas, that meet targets. It takes any way to judge a setting.

It assumes that a measure has one dip along the limit, and that another replica never hurts.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from ...metrics import Target
from .search import NEAR
from .trials import Trial

_GRID = 7
_TIE = 1e-9
_AS_SUCCESSFUL = 1e-3  # with no target on time, shares of success this close count as equal


def strain(target: Target, value: float | None) -> float:
    """The part of a target's allowance that a value uses: of its time, or of the failures that it permits."""
    if value is None:
        return math.inf
    return (1 - value) / max(1 - target.bound, 1e-12) if target.at_least else value / target.bound


@dataclass
class Limits:
    """The limits tried at one number of replicas. `judge` is given a limit, or None for no limit."""

    judge: Callable[[int | None], Trial]
    targets: Sequence[Target]
    tried: dict[int, Trial] = field(default_factory=dict)
    unlimited: Trial | None = None  # if it was tried, and no limit that was tried is better

    def add(self, limits: Iterable[int]) -> bool:
        """Try those that are new, and say whether any was."""
        new = [limit for limit in dict.fromkeys(limits) if limit not in self.tried]
        self.tried = dict(sorted((self.tried | {limit: self.judge(limit) for limit in new}).items()))
        return bool(new)

    def binding(self, trial: Trial) -> Target | None:
        """The target with the least room."""
        return max(
            self.targets, key=lambda each: strain(each, trial.values.get(each.metric.name)), default=None
        )

    def strain(self, trial: Trial) -> float:
        target = self.binding(trial)
        if "mean_response" not in trial.values:
            return math.inf
        return strain(target, trial.values.get(target.metric.name)) if target else 0.0

    def meets(self, trial: Trial) -> bool:
        return self.strain(trial) <= 1 + _TIE

    def deciding(self, trial: Trial) -> str:
        """The metric by which this trial is ranked."""
        target = self.binding(trial)
        return target.metric.name if target and self._by_strain(trial) else "mean_response"

    def best_of(self, trials: Iterable[Trial]) -> Trial:
        """The one with most room under its tightest target; of ties, the first.

        With no target on time it is the quickest of the most successful, since shedding flatters the time.
        """
        pool = list(trials)
        pool = [each for each in pool if self.meets(each)] or pool
        if self._by_strain(pool[0]):
            scores = [self.strain(each) for each in pool]
        else:
            most = max(each.values.get("success_probability", 0) for each in pool)
            pool = [
                each for each in pool if each.values.get("success_probability", 0) >= most - _AS_SUCCESSFUL
            ]
            scores = [each.values.get("mean_response", math.inf) for each in pool]
        least = min(scores)
        return next(each for each, score in zip(pool, scores, strict=True) if score <= least * (1 + _TIE))

    @property
    def best(self) -> Trial:
        """Of the limits; see also `unlimited`."""
        return self.best_of(self.tried.values())

    @property
    def least(self) -> Trial | None:
        return next(filter(self.meets, self.tried.values()), None)

    def alike(self, trial: Trial) -> list[int]:
        """The limits that cannot be told from this trial."""
        metric = self.deciding(trial)
        return [
            limit
            for limit, other in self.tried.items()
            if other.values and not trial.differs(other, metric) and not self._fails_more(other, trial)
        ]

    def near(self, best: Trial) -> list[int]:
        """The limits that meet the targets, and are within `NEAR` of this trial in the deciding metric."""
        metric = self.deciding(best)
        return [
            limit
            for limit, trial in self.tried.items()
            if self.meets(trial)
            and abs(trial.values[metric] - best.values[metric]) <= NEAR * best.values[metric]
            and not self._fails_more(trial, best)
        ]

    def scan(self, limits: range, first: int, to_the_end: bool) -> None:
        """Try a coarse grid, from the likeliest limit on, and close in on the best.

        Unless `to_the_end`, stop as soon as some limit meets the targets.
        """
        grid = np.geomspace(limits[0], limits[-1], _GRID).round().astype(int).tolist()
        for limit in [first, *reversed(grid)]:
            self.add([limit])
            if self.least and not to_the_end:
                return
        while (to_the_end or not self.least) and self.add(self._around_best()):
            pass
        while to_the_end and self.add(self._at_edges()):
            pass

    def _by_strain(self, trial: Trial) -> bool:
        has_time = any(not each.at_least for each in self.targets)
        return has_time or (bool(self.targets) and not self.meets(trial))

    def _fails_more(self, trial: Trial, other: Trial) -> bool:
        return trial.values["success_probability"] < other.values["success_probability"] - _AS_SUCCESSFUL

    def _around_best(self) -> list[int]:
        """Halfway to each neighbour; for a simulation, only while it can tell the two apart."""
        best, limits = self.best, list(self.tried)
        place = limits.index(best.queue.limit or 0)
        settled = self.alike(best) if best.measured else []
        beside = limits[max(place - 1, 0) : place + 2]
        return [(limits[place] + other) // 2 for other in beside if other not in settled]

    def _at_edges(self) -> list[int]:
        """Halfway across the gap in which the targets are first met; without noise, also those of `near`."""
        if not (least := self.least):
            return []
        near = [] if least.measured else self.near(self.unlimited or self.best)
        return [
            (low + high) // 2
            for low, high in pairwise(self.tried)
            if high == least.queue.limit or (low in near) != (high in near)
        ]


def fewest(counts: range, is_enough: Callable[[int], bool]) -> int | None:
    """The first count that is enough: by growing strides, as it is usually near the start, then halving."""
    failed, stride = counts[0] - 1, 1
    while not is_enough(enough := min(failed + stride, counts[-1])):
        if enough == counts[-1]:
            return None
        failed, stride = enough, 2 * stride if enough > counts[0] else 1
    while enough - failed > 1:
        middle = (failed + enough) // 2
        failed, enough = (failed, middle) if is_enough(middle) else (middle, enough)
    return enough
