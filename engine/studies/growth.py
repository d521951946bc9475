"""Tomorrow's traffic, made from today's log: two kinds of growth, a spike, and an outage."""

from dataclasses import replace
from functools import lru_cache
from typing import Annotated, Any, Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from ..core import Help, Invalid, Labels, Params, Slider, TooLarge, input_name, input_names, significant
from ..numerics.arrays import Floats
from ..sampling.workload import Outage, Workload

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
        Labels(compressing="Shorter gaps", repeating="Bigger bursts"),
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
    outage: Annotated[
        int,
        Field(
            ge=0,
            le=1000,
            title="Replicas that crash",
            description="They fail all that they hold, take no traffic for a while, and come back empty.",
        ),
        Help("replicas", "Count those that fail together, such as one machine or one zone."),
    ] = 0
    outage_at: Annotated[
        float | None,
        Field(ge=0, le=1e12, title="They crash at (s)", description="Seconds after the log’s first arrival."),
        Help("seconds", "Leave it out to put the outage where the log is busiest."),
        Labels(none="busiest"),
    ] = None
    outage_seconds: Annotated[
        float,
        Field(ge=1e-6, le=1e12, title="They are down for (s)", description="By the log's own clock."),
        Help("seconds", "How long it takes you to notice, and to start a replica again."),
    ] = 300
    ignore_log_patience: Annotated[
        bool,
        Field(
            title="Assume that nobody gives up",
            description="A log in which callers give up is played with their patience, unless this is on.",
        ),
        Help("yes or no", "Turn it on to see what it would take to answer callers who never hang up."),
    ] = False


def grown(jobs: Workload, how: GrowthParams) -> Workload:
    """More traffic always contains less, and the jobs to repeat are not chosen at random."""
    repeats, more = how.growth if how.growth_by == "repeating" else 1.0, jobs
    if repeats != 1 or how.spike != 1:
        copies = np.full(len(jobs.sizes), repeats)
        if how.spike != 1:
            copies[slice(*np.searchsorted(jobs.arrivals, window(jobs, how, "spike")))] *= how.spike
        more = _repeated(jobs, copies)
    if how.growth != repeats:
        more = replace(more, arrivals=on_the_new_clock(more.arrivals, jobs, how))
    if how.outage:
        start, end = on_the_new_clock(window(jobs, how, "outage"), jobs, how)
        more = replace(more, outage=Outage(how.outage, start, end))
    return more


def on_the_new_clock(times: Floats, jobs: Workload, how: GrowthParams) -> Floats:
    """Where these moments of the log fall once it has grown."""
    is_compressed = how.growth_by == "compressing" and how.growth != 1
    return (times - jobs.arrivals[0]) / how.growth if is_compressed else times


def window(jobs: Workload, how: GrowthParams, event: Literal["spike", "outage"]) -> Floats:
    """When that event starts and ends, on the clock of the log's own arrivals."""
    times, start, seconds = jobs.arrivals, getattr(how, f"{event}_at"), getattr(how, f"{event}_seconds")
    if start is None:
        ends = np.searchsorted(times, times + seconds)
        return times[(ends - np.arange(len(times))).argmax()] + np.array([0, seconds])
    if not np.diff(np.searchsorted(times, span := times[0] + np.array([start, start + seconds]))).any():
        fields = [f"{event}_at", f"{event}_seconds"]
        raise Invalid(
            f"No job arrives in the {seconds:g} s from {significant(start)} s, so the {event} would change "
            f"nothing there. The log runs from 0 to {significant(times[-1] - times[0])} s; change "
            f"{input_names(fields, ' or ')}.",
            fields,
        )
    return span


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
    each_job: Any = {
        name: np.repeat(cells, counts) for name, cells in vars(jobs).items() if cells is not None
    }
    more = replace(Workload(**each_job), identity=_identities(counts, turn))
    if len(more.sizes) < 2 or more.arrivals[0] == more.arrivals[-1] or not more.sizes.any():
        raise Invalid("At this growth too few of the log's jobs are left to play. Raise it.", ["growth"])
    return more


@lru_cache(maxsize=4)
def _turns(count: int) -> Floats:
    """For each job, the fractional part of the growth above which it is repeated once more.

    Multiples of the golden ratio spread evenly at every fraction, and fall in step with no rhythm of the log.
    """
    turns = np.empty(count)
    turns[np.argsort(np.arange(count) * _GOLDEN_RATIO % 1)] = (np.arange(count) + 0.5) / count
    return turns


def _identities(counts: NDArray[np.int64], turn: Floats) -> NDArray[np.int64]:
    """Number the jobs: an original by its place in the log, then copies in the order growth adds them."""
    identity = np.repeat(np.arange(len(counts)), counts)
    added_at = np.arange(len(identity)) - (np.cumsum(counts) - counts)[identity] + turn[identity]
    copies = np.flatnonzero(added_at > 1)
    identity[copies[np.argsort(added_at[copies], kind="stable")]] = len(counts) + np.arange(len(copies))
    return identity
