"""Which limits to try at one number of replicas, and which of them is best, by any method.

Under steady traffic it assumes that, as the limit grows, each metric improves up to one best limit and then
worsens. A replay is less regular, so there every limit is replayed, for as long as that is quick.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from ...decide.trials import Methods, Setting, Trial
from . import exact
from .design_params import DesignParams
from .estimate import differ
from .params import LARGEST_LIMIT, SLIDER_REACH, LpsParams
from .search import NEAR, search_end
from .service_params import SERVICE
from .speed import peak, sheds_load, speed, stable_limits
from .storms import RetryStorm

_GRID = 7
_MOST_EXTENSION = 16  # times the first end of a search
_AS_FEW_FAILURES = 1e-3  # shares of failures this close count as equal
_NO_FAILURES = 1e-4  # with fewer, a larger limit has nothing left to save
_JOBS_FOR_EVERY_LIMIT = 6_000_000  # over all the replays of one number of replicas
_FEWEST_IN_A_ROW, _USUAL_IN_A_ROW = 8, 64
_LIMIT_RATIO = 1.25  # between the limits of a replay beyond those in a row
# A queue limit that cures a retry storm, as the share of the timeout that a full queue would take to serve.
_USUAL_QUEUE, _SHORT_QUEUE, _LONG_QUEUE = 0.5, 0.2, 0.8


def candidates(params: DesignParams, methods: Methods, replicas: int) -> Iterator[Setting]:
    """Settings with the user's own queue, and then with a limited one if those risk a retry storm."""
    yield from LimitScan(params, methods, {"replicas": replicas}).worth_verifying()
    storms = (
        trial
        for trial in (*methods.first_pass.history, *methods.verify.history)
        if trial.setting["replicas"] == replicas and isinstance(trial.objection, RetryStorm)
    )
    if params.timeout is None or not any(storms) or not (methods.log_jobs or can_carry(params, replicas)):
        return
    usual = _with_queue_limit(params, methods, replicas, _USUAL_QUEUE)
    yield from usual.worth_verifying()
    tightest = usual.ranked()[0].tightest
    other = _LONG_QUEUE if tightest and tightest.at_least else _SHORT_QUEUE
    yield from _with_queue_limit(params, methods, replicas, other).worth_verifying()


def _with_queue_limit(params: DesignParams, methods: Methods, replicas: int, share: float) -> "LimitScan":
    limit = likeliest_limit(params, replicas)
    finished_in_a_timeout = speed(params, limit) * (params.timeout or 0) / params.mean_service
    places = int(min(share * finished_in_a_timeout, 1_000_000))
    if params.queue_limit is not None and places >= params.queue_limit:
        return LimitScan(params, methods, {"replicas": replicas})
    return LimitScan(params, methods, {"replicas": replicas, "queue_limit": places})


def most_finished(params: DesignParams, replicas: int) -> float:
    """The load that these replicas can finish at their fastest allowed limit."""
    return replicas * speed(params, min(peak(params) or LARGEST_LIMIT, largest_allowed(params)))


def can_carry(params: DesignParams, replicas: int) -> bool:
    """Whether they could finish the jobs that must succeed. Cancelling favours small jobs, so it might."""
    needed = params.load * (1 if params.min_success is None else params.min_success)
    return (params.cancel and params.timeout is not None) or needed < most_finished(params, replicas)


def largest_allowed(params: DesignParams) -> int:
    return params.limit or LARGEST_LIMIT


def first_limits(params: DesignParams, replicas: int) -> range:
    """The limits to try first under steady traffic. If none is stable it is the fastest, to show that."""
    queue = params.to(LpsParams, replicas=replicas)
    stable = range(1, LARGEST_LIMIT + 1) if sheds_load(queue.replace(limit=1)) else stable_limits(queue)
    end = params.limit or SLIDER_REACH
    if not params.limit:
        unshared = {name: LpsParams.model_fields[name].default for name in SERVICE}
        alone = queue.replace(**unshared, load=queue.load / replicas)
        end = max(search_end(alone, end), end, 2 * (peak(queue) or 0))
    fastest = min(peak(queue) or end, end)
    return (stable and range(stable[0], min(end, stable[-1]) + 1)) or range(fastest, fastest + 1)


def likeliest_limit(params: DesignParams, replicas: int) -> int:
    """The throughput peak, or else the largest of the first limits."""
    limits = first_limits(params, replicas)
    return min(max(peak(params) or limits[-1], limits[0]), limits[-1])


def failures(trial: Trial) -> float:
    return 1 - trial.value("success_probability", 1.0)


@dataclass
class LimitScan:
    """A search over limits. `fixed` holds the replicas, and any queue limit that prevents a retry storm."""

    params: DesignParams
    methods: Methods
    fixed: Setting
    tried: dict[int, Trial] = field(default_factory=dict)  # in rising order
    unlimited: Trial | None = None

    def setting(self, limit: int | None) -> Setting:
        return {"limit": limit, **self.fixed}

    def worth_verifying(self) -> list[Setting]:
        """The best, and in case its verification fails, the one with the most room under the targets."""
        ranked = self.scanned().ranked()
        return [ranked[0].setting, min(ranked, key=lambda trial: trial.miss).setting]

    def ranked(self) -> list[Trial]:
        """Best first. Times count only the jobs that succeed, so those with more failures are left out."""
        trials = [*filter(None, [self.unlimited]), *self.tried.values()]
        if not (meeting := [trial for trial in trials if trial.meets]):
            return sorted(trials, key=lambda trial: trial.miss)
        fewest = min(map(failures, meeting))
        kept = [trial for trial in meeting if failures(trial) <= fewest + _AS_FEW_FAILURES]
        return sorted(kept, key=lambda trial: float(f"{self._score(trial):.9g}"))

    def deciding(self, trial: Trial) -> str:
        """The metric by which this trial is ranked."""
        ranks_by_margin = self._ranks_by_margin or not trial.meets
        return trial.tightest.metric.name if ranks_by_margin and trial.tightest else "mean_response"

    def indistinguishable(self, best: Trial) -> list[int]:
        """The limits that a simulation cannot tell from this trial."""
        if best.result is None or "errors" not in best.result.diagnostics:
            return []
        return [
            limit
            for limit, other in self.tried.items()
            if other.result
            and not differ(best.result, other.result, self.deciding(best))
            and abs(failures(other) - failures(best)) <= _AS_FEW_FAILURES
        ]

    def near(self, best: Trial) -> list[int]:
        """The limits that meet the targets, and are within `NEAR` of this trial in the deciding metric."""
        metric = self.deciding(best)
        return [
            limit
            for limit, trial in self.tried.items()
            if trial.meets
            and abs(trial.value(metric) - best.value(metric)) <= NEAR * best.value(metric)
            and failures(trial) <= failures(best) + _AS_FEW_FAILURES
        ]

    def scanned(self) -> "LimitScan":
        """Try a coarse range, close in on the best, and go on past the range while that still gains."""
        if self.methods.log_jobs:
            self._walk_upward(len(self.methods.log_jobs.sizes))
        elif not self._try_a_grid():
            return self
        while not self._is_enough and (self._add(self._midpoints_to_try()) or self._extend_range()):
            pass
        return self

    @property
    def _ranks_by_margin(self) -> bool:
        """Whether to rank limits by their margin under the time targets, not by average time to finish."""
        return not (self.methods.log_jobs or all(each.at_least for each in self.methods.first_pass.targets))

    def _score(self, trial: Trial) -> float:
        return 1 + trial.miss if self._ranks_by_margin else trial.value("mean_response")

    @property
    def _is_enough(self) -> bool:
        return self.methods.is_rough and any(trial.meets for trial in self.tried.values())

    def _add(self, limits: Iterable[int]) -> bool:
        """Try those that are new, and say whether any was."""
        before = len(self.tried)
        for limit in limits:
            if limit not in self.tried and not self._is_enough:
                self.tried[limit] = self.methods.first_pass.at(self.setting(limit))
        self.tried = dict(sorted(self.tried.items()))
        return len(self.tried) > before

    def _walk_upward(self, jobs: int) -> None:
        """Replay rising limits. Once a limit is never reached, every larger one would give the same."""
        most, quick = largest_allowed(self.params), max(_JOBS_FOR_EVERY_LIMIT // jobs, _FEWEST_IN_A_ROW)
        in_a_row, limit = most if most <= quick else min(quick, _USUAL_IN_A_ROW), 1
        while self._add([limit]) and limit < most and not is_never_reached(self.tried[limit]):
            limit = limit + 1 if limit < in_a_row else min(math.ceil(limit * _LIMIT_RATIO), most)

    def _try_a_grid(self) -> bool:
        """Try the likeliest limit, and then a grid. Returns False if no limit can carry the traffic."""
        params, replicas = self.params.replace(**self.fixed), self.fixed["replicas"]
        self._add([likeliest_limit(params, replicas)])
        if not can_carry(params, replicas):
            return False
        limits = first_limits(params, replicas)
        self._add(np.geomspace(limits[-1], limits[0], _GRID).round().astype(int).tolist())
        return True

    def _midpoints_to_try(self) -> list[int]:
        """Halfway across each gap that matters: beside the best, and where a range of good limits ends."""
        best = next(trial for trial in self.ranked() + list(self.tried.values()) if trial.setting["limit"])
        settled, first = (
            self.indistinguishable(best),
            next((k for k, each in self.tried.items() if each.meets), None),
        )
        is_noisy = best.result is not None and best.result.kind == "estimate"
        near = [] if is_noisy else self.near(self.ranked()[0])
        return [
            (low + high) // 2
            for low, high in pairwise(self.tried)
            if (best.setting["limit"] in (low, high) and not {low, high} <= {*settled} and best.result)
            or high == first
            or (low in near) != (high in near)
        ]

    def _extend_range(self) -> bool:
        """Try a larger limit if the last is the best or fails the fewest jobs. Returns whether it did."""
        if self.methods.log_jobs:
            return False
        queue, end = self.params.to(LpsParams, **self.setting(1)), max(self.tried)
        last, finite = self.tried[end], [trial for trial in self.ranked() if trial.setting["limit"]]
        others = [failures(trial) for trial in self.tried.values() if trial is not last and trial.meets]
        fails_fewest = last.meets and _NO_FAILURES < failures(last) < min(others, default=1)
        if last.result is None or not (fails_fewest or finite[:1] == [last]):
            return False
        farthest = min(
            _MOST_EXTENSION * first_limits(self.params, queue.replicas)[-1], largest_allowed(self.params)
        )
        if not sheds_load(queue):
            farthest = min(farthest, stable_limits(queue)[-1])
        if last.result.kind == "exact":
            farthest = min(farthest, exact.largest_limit(queue))
        if end >= farthest:
            return False
        if not peak(queue) and queue.queue_limit is None:
            is_new = self.unlimited is None
            self.unlimited = self.methods.first_pass.at(self.setting(None))
            if self.ranked()[0] is self.unlimited and (last.meets or not self.unlimited.meets):
                return is_new  # what is near the best has changed
        return self._add([min(2 * end, farthest)])


def is_never_reached(trial: Trial) -> bool:
    crowding = ("delay_probability", "rejected_probability", "time_full_probability")
    return all(trial.value(name) == 0 for name in crowding)
