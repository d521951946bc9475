"""Tomorrow's traffic, made from today's log: two kinds of growth, and a spike."""

from dataclasses import replace
from functools import lru_cache
from typing import Annotated, Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from ..core.errors import Invalid, TooLarge
from ..core.fields import Help, Labels, Slider
from ..core.params import Params
from ..core.words import input_name, significant
from ..numerics.arrays import Floats
from ..sampling.workload import Workload

MOST_JOBS = 20_000_000
KINDS = ("compressing", "repeating")
_GOLDEN_RATIO = (1 + 5**0.5) / 2


class GrowthParams(Params):
    """How a log's traffic is changed before it is played."""

    growth: Annotated[
        float,
        Field(ge=0.01, le=1000, title="Growth", description="How many times the log's traffic to play."),
        Help("times today's", "Divide the traffic that you plan for by the traffic in the log."),
        Slider(0.5, 10, 0.1),
    ] = 1
    growth_by: Annotated[
        Literal["compressing", "repeating"],
        Field(
            title="How the traffic grows",
            description="Either the same {jobs} come closer together, so that bursts get shorter; or each "
            "{job} comes several times at the same moment, so that bursts get bigger.",
        ),
        Help("a choice", "Choose the second if more users would act at the same moments. It is harder."),
        Labels(compressing="Closer together", repeating="More at once"),
    ] = "compressing"
    spike: Annotated[
        float,
        Field(
            ge=1,
            le=1000,
            title="Spike",
            description="How many times each {job} comes during the spike, on top of the growth.",
        ),
        Help("times as many", "Take it from your worst launch or failover: losing one site of two gives 2."),
        Slider(1, 10, 0.1),
    ] = 1
    spike_at: Annotated[
        float | None,
        Field(
            ge=0,
            le=1e12,
            title="Spike starts at (s)",
            description="Seconds after the first arrival, by the log's own clock.",
        ),
        Help("seconds", "Leave it out to put the spike where the log is already busiest."),
        Labels(none="busiest"),
    ] = None
    spike_seconds: Annotated[
        float,
        Field(ge=1e-6, le=1e12, title="Spike lasts (s)", description="Its length, by the log's own clock."),
        Help("seconds", "How long it would take you to notice and add capacity."),
    ] = 60
    ignore_log_patience: Annotated[
        bool,
        Field(
            title="Ignore the log’s patience",
            description="A log in which callers give up is played with their patience, unless this is on.",
        ),
        Help("yes or no", "Turn it on to see what it would take to answer callers who never hang up."),
    ] = False


def grown(jobs: Workload, how: GrowthParams) -> Workload:
    """More traffic always contains less, and no luck decides which jobs are repeated."""
    repeats = how.growth if how.growth_by == "repeating" else 1.0
    if repeats != 1 or how.spike != 1:
        copies = np.full(len(jobs.sizes), repeats)
        if window := spike_window(jobs, how):
            copies[slice(*np.searchsorted(jobs.arrivals, jobs.arrivals[0] + np.array(window)))] *= how.spike
        jobs = _repeated(jobs, copies)
    if how.growth == repeats:
        return jobs
    return replace(jobs, arrivals=(jobs.arrivals - jobs.arrivals[0]) / how.growth)


def spike_window(jobs: Workload, how: GrowthParams) -> tuple[float, float] | None:
    """From when until when, in the log's own seconds after its first arrival."""
    if how.spike == 1:
        return None
    times = jobs.arrivals - jobs.arrivals[0]
    if how.spike_at is None:
        ends = np.searchsorted(times, times + how.spike_seconds)
        start = float(times[(ends - np.arange(len(times))).argmax()])
    else:
        start = how.spike_at
        if not np.diff(np.searchsorted(times, [start, start + how.spike_seconds])).any():
            raise Invalid(
                f"No job arrives in the {how.spike_seconds:g} s from {significant(start)} s, so a spike "
                f"there would add nothing. The log runs from 0 to {significant(times[-1])} s; change "
                f"{input_name('spike_at')} or {input_name('spike_seconds')}.",
                ["spike_at", "spike_seconds"],
            )
    return start, start + how.spike_seconds


def _repeated(jobs: Workload, copies: Floats) -> Workload:
    if copies.sum() > max(MOST_JOBS, len(copies)):
        raise TooLarge(
            f"That makes {copies.sum():,.0f} jobs, and a replay takes at most {MOST_JOBS:,}. Lower growth or "
            f"spike, set {input_name('growth_by')} to compressing, or use a shorter part of the log.",
            ["growth", "spike"],
        )
    turn = np.zeros(len(copies))
    for members in (jobs.is_eager, ~jobs.is_eager):  # apart, so that each class grows by the same share
        turn[members] = _turns(int(members.sum()))
    counts = np.ceil(copies - turn).astype(np.int64)
    each_job = {name: np.repeat(cells, counts) for name, cells in vars(jobs).items() if cells is not None}
    more = replace(Workload(**each_job), identity=_identities(counts, turn))
    if len(more.sizes) < 2 or more.arrivals[0] == more.arrivals[-1] or not more.sizes.any():
        raise Invalid("At this growth too few of the log's jobs are left to play. Raise it.", ["growth"])
    return more


@lru_cache(maxsize=4)
def _turns(count: int) -> Floats:
    """For each job, the fraction of a further copy from which on it is among those repeated.

    Multiples of the golden ratio spread evenly at every fraction, and fall in step with no rhythm of the log.
    """
    turns = np.empty(count)
    turns[np.argsort(np.arange(count) * _GOLDEN_RATIO % 1)] = (np.arange(count) + 0.5) / count
    return turns


def _identities(counts: NDArray[np.int64], turn: Floats) -> NDArray[np.int64]:
    """A job keeps its place in the log, and copies are numbered in the order in which growth adds them."""
    identity = np.repeat(np.arange(len(counts)), counts)
    added_at = np.arange(len(identity)) - (np.cumsum(counts) - counts)[identity] + turn[identity]
    copies = np.flatnonzero(added_at > 1)
    identity[copies[np.argsort(added_at[copies], kind="stable")]] = len(counts) + np.arange(len(copies))
    return identity
