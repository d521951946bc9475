"""Replays of one log at many settings, judged against targets: what a model's design on a log works with."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from .errors import Unstable
from .metrics import Target

Values = dict[str, float | None]
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Trial:
    """One replay. It has no values if the service collapsed."""

    setting: dict[str, Any]
    values: Values
    miss: float  # of the target that is missed most, as a share of its bound; at most 0 if all are met

    @property
    def meets(self) -> bool:
        return self.miss <= 0


@dataclass(frozen=True)
class Choice:
    """What a search found. If `trial` misses the targets, it is the nearest."""

    trial: Trial
    metrics: dict[str, float | None]  # those that name the choice, such as `servers`
    rivals: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)  # settings to show beside it
    remarks: Sequence[str] = ()


class Trials:
    """Each setting is played once. All meet the same jobs and the same luck, so no difference is noise."""

    def __init__(self, play: Callable[..., Values], targets: Sequence[Target]) -> None:
        self.targets, self._play = targets, play
        self.made: dict[tuple[tuple[str, Any], ...], Trial] = {}

    def at(self, **setting: Any) -> Trial:
        if (key := tuple(sorted(setting.items()))) not in self.made:
            try:
                values = self._play(**setting)
                worst = max((miss(target, values) for target in self.targets), default=0.0)
            except Unstable:
                values, worst = {}, math.inf
            self.made[key] = Trial(setting, values, worst)
        return self.made[key]

    def nearest(self) -> Trial:
        return min(self.made.values(), key=lambda trial: trial.miss)


def miss(target: Target, values: Values) -> float:
    """As `Target.excess`, but with no ceiling, so that far misses can be ranked. No value is a miss."""
    if (value := values.get(target.metric.name)) is None:
        return math.inf
    gap = target.bound - value if target.at_least else value - target.bound
    return gap / (target.bound or 1e-9) - _ROUNDING


def least(holds: Callable[[int], bool], low: int, high: int) -> int | None:
    """The least of low..high at which it holds, if it holds from there on. It looks near `low` first."""
    fails, reach = low - 1, 1
    while not holds(found := min(fails + reach, high)):
        if found == high:
            return None
        fails, reach = found, 2 * reach
    while found - fails > 1:
        middle = (fails + found) // 2
        fails, found = (fails, middle) if holds(middle) else (middle, found)
    return found
