"""Settings that were tried by one method, each judged against the targets."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from ..core import End, Result, Target, TooLarge, Unstable, WaitfrontError
from ..sampling.workload import Workload

Setting = Mapping[str, Any]  # the inputs that a design chooses, such as {"servers": 54}
MethodName = Literal["quick", "formula", "exact", "simulate", "replay"]

ROUNDING = 1e-12  # a target that is missed by less than this share is met


@dataclass(frozen=True)
class Trial:
    """One setting, and what it achieves.

    An `objection` rules the setting out whatever its numbers are: it is overloaded, it can fall into a retry
    storm, or no affordable run can judge it. There may then be no `result`.
    """

    setting: Setting
    result: Result | None
    targets: Sequence[Target]
    objection: WaitfrontError | None = None
    end: End = "bad"  # the end of a simulation's interval by which it is judged

    def miss_of(self, targets: Sequence[Target], end: End | None = None) -> float:
        """The largest `Target.miss` among these targets."""
        if self.objection or self.result is None:
            return math.inf
        return max((target.miss(self.result, end or self.end) for target in targets), default=-1.0)

    @cached_property
    def miss(self) -> float:
        return self.miss_of(self.targets)

    @property
    def meets(self) -> bool:
        return self.miss <= ROUNDING

    @property
    def is_hopeless(self) -> bool:
        """Whether it misses so clearly that a longer simulation could not save it."""
        is_approximate = self.result is not None and self.result.kind in ("limit", "approximation")
        return not is_approximate and self.miss_of(self.targets, "good") > ROUNDING

    @property
    def is_in_doubt(self) -> bool:
        """Whether it is turned down only because no affordable simulation can tell."""
        return isinstance(self.objection, TooLarge) or not (self.meets or self.is_hopeless)

    @property
    def tightest(self) -> Target | None:
        """The target with the least room to spare."""
        return max(self.targets, key=lambda target: self.miss_of([target]), default=None)

    def value(self, metric: str, otherwise: float = math.inf) -> float:
        return self.result.get(metric, otherwise) if self.result else otherwise


class Trials:
    """Evaluates and caches settings. `answer` may raise `Unstable` or `TooLarge` to rule a setting out.

    `confirm` is a further, slower test of a setting that meets the targets, and raises in the same way.
    """

    def __init__(
        self,
        method: MethodName,
        answer: Callable[[Setting], Result],
        targets: Sequence[Target],
        confirm: Callable[[Setting], object] = lambda setting: None,
        end: End = "bad",
    ) -> None:
        self.method, self.targets = method, targets
        self._answer, self._confirm, self._end = answer, confirm, end
        self._by_setting: dict[frozenset[tuple[str, Any]], Trial] = {}

    @property
    def history(self) -> list[Trial]:
        """The trials so far, oldest first."""
        return list(self._by_setting.values())

    def cached(self, setting: Setting) -> Trial | None:
        return self._by_setting.get(frozenset(setting.items()))

    def at(self, setting: Setting) -> Trial:
        if (trial := self.cached(setting)) is None:
            trial = self._by_setting[frozenset(setting.items())] = self._judged(setting)
        return trial

    def _judged(self, setting: Setting) -> Trial:
        result = None
        try:
            result = self._answer(setting)
            if (trial := Trial(setting, result, self.targets, end=self._end)).meets:
                self._confirm(setting)
        except (Unstable, TooLarge) as objection:
            return Trial(setting, result, self.targets, objection)
        return trial


@dataclass(frozen=True)
class Methods:
    """The three ways in which a search can evaluate a setting. Some may be the same object."""

    first_pass: Trials  # quick and perhaps approximate; it narrows down the settings to verify
    verify: Trials  # the best method available, which decides whether a setting is recommended
    spot_check: Trials  # as `verify`, but it gives up if one short simulation is not enough
    log_jobs: Workload | None = None  # the log's jobs, if settings are evaluated by replaying them
    is_rough: bool = False  # the caller only asks if a capacity is enough, so any passing setting will do

    def checked(self, setting: Setting) -> Trial:
        """Evaluate an alternative to the recommendation: reuse its verification, or else spot-check it."""
        return self.verify.cached(setting) or self.spot_check.at(setting)
