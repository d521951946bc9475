"""The method `events`: one short run of a model's own event loop, interpreted and recorded."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Any

import numpy as np
from pydantic import Field, create_model

from ..core import Params, Result, RunParams, Unstable, make_result
from ..model import Method
from ..numerics.arrays import Floats
from ..sampling.recorder import Recorder
from ..sampling.replicate import stream
from ..sampling.timeline import Ratio, Timeline, arrange
from .profile import ProfileParams, Rows, Steps
from .schedule import Run, Schedule, TransientSimulator

_BLOCK = 500  # arrivals drawn from one stream, so that a longer run begins as a shorter one does
_LEAST_WARM_UP, _MOST_WARM_UP = 1000, 5000
_WARM_UP_SERVICES = 5  # many servers fill to within e⁻⁵ in five service times
_SETTLED_RELAXATIONS = 2
_SHOWN, _WARM_UP, _LOOP = range(3)  # random streams
_PER_SERVER = ("occupancy", "time_full_probability")  # left out of a profile, where servers come and go


class EventsParams(ProfileParams):
    """What a run of events takes beside its model's inputs."""

    seed: Annotated[int, RunParams.model_fields["seed"]] = 0
    arrivals: Annotated[
        int,
        Field(ge=1, le=10_000, title="Arrivals to show", description="The run ends at the last of them."),
    ] = 1000
    profile: Annotated[Steps | None, ProfileParams.model_fields["profile"]] = None  # type: ignore[assignment]


@dataclass(frozen=True)
class EventsModel:
    """What a model supplies for the method `events`. Each function takes the inputs first."""

    transient: TransientSimulator
    classes: Callable[[Any], tuple[str, ...]]  # their names; a job that redials joins the first
    # Arrivals in one service time, or 0 if there is no traffic. It must not depend on the policy.
    load: Callable[[Any], float]
    ratios: Callable[[Any, Timeline], Mapping[str, Ratio]]
    counters: tuple[str, ...]  # the ratios whose value so far is a column, where a setting has them
    percentiles: Callable[[Any, Timeline], Mapping[str, float | None]] = lambda params, rows: {}
    columns: Callable[[Any, Timeline], Mapping[str, Floats]] = lambda params, rows: {}
    seconds_per_arrival: Callable[[Any], float] = lambda params: 3e-5

    def method(self, transient: type[ProfileParams], *system: type[Params]) -> Method:
        """Build the method `events`, with the `system`'s inputs and steps that vary as in `transient`."""
        params: Any = create_model("EventsParams", __base__=(EventsParams, *system))
        params.varying, params.can_crash = transient.varying, transient.can_crash
        return Method(params, self.answer, cost=self.cost)

    def cost(self, params: EventsParams) -> float:
        shown = float(params.arrivals)
        if params.profile:
            shown = min(shown, float(self._rates(params) @ [step.duration for step in params.profile]))
        return (self.warm_up(self._opening(params)) + shown) * self.seconds_per_arrival(params)

    def warm_up(self, params: EventsParams) -> int:
        """The arrivals to discard. It ignores the policy, so two policies share the opening jobs."""
        wanted = min(max(_WARM_UP_SERVICES * self.load(params), _LEAST_WARM_UP), _MOST_WARM_UP)
        return math.ceil(wanted) if params.start == "steady" else 0

    def answer(self, params: EventsParams) -> Result:
        opening = self._opening(params)
        has_traffic = self.load(opening) > 0
        relaxation = self._relaxation(opening) if has_traffic else 0.0
        overloaded = relaxation is None
        warm_up = self.warm_up(opening) if has_traffic and not overloaded else 0
        recorder, names = Recorder(), self.classes(params)
        kinds, sizes, hidden, span = np.zeros(0), np.zeros(0), 0, (0.0, 0.0)
        if params.profile or has_traffic:
            schedule, run = (self._profile_run if params.profile else self._steady_run)(params, warm_up)
            kinds, sizes = self.transient.record(schedule, run, recorder)
            is_complete = len(run.times) == warm_up + params.arrivals
            hidden, span = _shown(recorder, schedule, warm_up, is_complete, not params.profile)
        classes = [names[int(kind)] for kind in kinds.tolist()]
        rows = arrange(recorder, classes, hidden, names[0], span)
        ratios = self.ratios(params, rows).items()
        so_far = {
            name: self._so_far(name, each)
            for name, each in ratios
            if not (params.profile and name in _PER_SERVER)
        }
        counters = [name for name in self.counters if name in so_far]
        values = {
            name: float(column[-1]) if len(column) and np.isfinite(column[-1]) else None
            for name, column in so_far.items()
        } | dict(self.percentiles(params, rows))
        table = {
            "time": rows.time,
            "job": rows.job,
            "class": rows.job_class,
            "event": rows.event,
            "state": rows.state,
            "reason": rows.reason,
            "size": sizes[rows.job + hidden],
            "elapsed": rows.elapsed,
            "waiting": rows.count("waiting"),
            "in_service": rows.count("in_service"),
            **{f"number_{name}": rows.present(name) for name in names if len(names) > 1},
            **self.columns(params, rows),
            **{name: so_far[name] for name in counters},
        }
        diagnostics = {
            "classes": list(names),
            "counters": counters,
            "warm_up": warm_up,
            "overloaded": overloaded,
            "settled": relaxation is not None and warm_up >= _SETTLED_RELAXATIONS * relaxation,
        }
        warnings = [*_warnings(values, diagnostics)] if len(kinds) else ["With no traffic, nothing happens."]
        if params.profile:
            diagnostics |= {"end": span[1] - span[0], "arrival_rates": self._rates(params).tolist()}
            warnings += self.transient.assumptions(self.transient.schedule(params, 0))
        return make_result(
            self.transient.steady.model,
            "events",
            "estimate",
            params,
            values,
            diagnostics,
            warnings,
            {"events": table},
        )

    def _draw(self, params: EventsParams, warm_up: int) -> tuple[Floats, tuple[np.ndarray, ...]]:
        """Gaps of mean 1 and marks: the warm-up's, and then those shown, which no warm-up changes."""
        blocks = [
            [
                each[: count - done]
                for each in self.transient.draw(params, stream(params.seed, part, done), _BLOCK)
            ]
            for part, count in ((_WARM_UP, warm_up), (_SHOWN, params.arrivals))
            for done in range(0, count, _BLOCK)
        ]
        gaps, *marks = (np.concatenate(pieces) for pieces in zip(*blocks, strict=True))
        return gaps, tuple(marks)

    def _rates(self, params: EventsParams) -> Floats:
        """The arrival rate in each step."""
        return self.transient.schedule(params, 0).each(self.transient.arrival_rate)[1:]

    def _opening(self, params: EventsParams) -> EventsParams:
        """The inputs that hold at time 0."""
        return params.replace(**dict(params.profile[0].changes)) if params.profile else params

    def _steady_run(self, params: EventsParams, warm_up: int) -> tuple[Schedule, Run]:
        """A profile of one step, from the warm-up's last arrival until after the last one to show."""
        step = params.to(self.transient.queue)
        mean_gap = 1 / self.transient.arrival_rate(step)
        gaps, marks = self._draw(params, warm_up)
        times = np.cumsum(gaps) * mean_gap
        origin = float(times[warm_up - 1]) if warm_up else 0.0
        rows = Rows.one_per_step(np.array([times[-1] + mean_gap - origin]))
        return Schedule([step, step], rows, origin), Run(times, marks, stream(params.seed, _LOOP), gaps)

    def _profile_run(self, params: EventsParams, warm_up: int) -> tuple[Schedule, Run]:
        """Draw one run's arrivals. The warm-up's are laid out backwards from the start of the profile."""
        schedule = self.transient.schedule(params, warm_up)
        self.transient.assumptions(schedule)  # it may refuse
        gaps, marks = self._draw(params, warm_up)
        rates = schedule.each(self.transient.arrival_rate)
        before = np.cumsum(gaps[:warm_up][::-1])[::-1] / (rates[0] or 1)
        schedule = replace(schedule, origin=float(before[0]) if warm_up else 0.0)
        clock = schedule.clock(rates)
        after = clock.when(clock.at(schedule.edges[:1]) + np.cumsum(gaps[warm_up:]))
        times = np.concatenate([schedule.origin - before, after[after < schedule.edges[-1]]])
        return schedule, Run(times, tuple(each[: len(times)] for each in marks), stream(params.seed, _LOOP))

    def _relaxation(self, params: EventsParams) -> float | None:
        try:
            return self.transient.steady.relaxation(params)
        except Unstable:
            return None

    def _so_far(self, name: str, ratio: Ratio) -> Floats:
        """A metric's running value, at first NaN. Losing jobs present at time 0 could lift a share past 1."""
        total, count = (np.cumsum(each, dtype=float) for each in ratio)
        value = total / np.where(count > 0, count, np.nan)
        return np.minimum(value, 1) if name in self.transient.steady.shares else value


def _shown(
    recorder: Recorder, schedule: Schedule, warm_up: int, is_complete: bool, is_steady: bool
) -> tuple[int, tuple[float, float]]:
    """How many jobs belong to the warm-up, redials included, and the times of the first and last rows.

    A run that holds all the arrivals asked for ends at the last of them, and any other with its profile.
    """
    times = recorder.arrival_times
    drawn = [job for job in range(len(times)) if job not in recorder.repeats]
    end = times[drawn[-1]] if is_complete else float(schedule.edges[-1])
    if is_steady and warm_up:
        return drawn[warm_up - 1] + 1, (times[drawn[warm_up - 1]], end)
    return bisect_left(times, schedule.origin) if recorder.repeats else warm_up, (schedule.origin, end)


def _warnings(values: Mapping[str, float | None], diagnostics: Mapping[str, Any]) -> Iterator[str]:
    if diagnostics["overloaded"]:
        yield "This queue is overloaded, so the run starts empty and its averages depend on its length."
    else:
        yield "These are the averages of one short run. The method simulate gives them with intervals."
    if diagnostics["warm_up"] and not diagnostics["settled"]:
        yield (
            f"This queue takes more than the warm-up of {diagnostics['warm_up']:,} arrivals to settle, "
            "so the run may open with fewer jobs than is usual."
        )
    yield from (f"{name} has no value: the run saw no such job." for name in values if values[name] is None)
