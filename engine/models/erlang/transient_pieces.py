"""A profile as pieces with constant rates, which the chain and the fluid limit both follow."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...numerics.arrays import Floats
from ...over_time.profile import Rows
from . import transient_chain as chain
from .params import PlayedParams
from .redials import Redials


@dataclass(frozen=True)
class Pieces:
    """The pieces are the steps. With redials, whose rate drifts during a step, they are the rows."""

    intervals: list[chain.Interval]
    ends: list[Floats]  # of each piece's rows
    steps: list[int]  # the step that each piece belongs to

    def by_step(self, totals: Sequence[float]) -> Floats:
        return np.bincount(self.steps, totals).astype(float)

    def locate(self, row: int) -> tuple[int, int]:
        """The piece that has this row of the last step, and the row's place in it."""
        first = self.steps.index(self.steps[-1])
        return (first, row) if first == len(self.steps) - 1 else (first + row, 0)


def intervals_of(steps: list[PlayedParams], rows: Rows) -> list[chain.Interval]:
    return [
        chain.Interval(
            time, step.arrival_rate, step.mean_service, step.servers, step.mean_patience, step.queue_limit,
            Redials(step.redial_probability, step.mean_redial_delay) if step.redials else None,
        )
        for step, time in zip(steps, rows.durations.tolist(), strict=True)
    ]  # fmt: skip


def pieces_of(steps: list[PlayedParams], rows: Rows) -> Pieces:
    intervals = intervals_of(steps, rows)
    if not any(interval.redials for interval in intervals):
        return Pieces(intervals, [*map(rows.ends_in, range(len(steps)))], [*range(len(steps))])
    owners, lengths = rows.step.tolist(), rows.lengths.tolist()
    cut = [replace(intervals[step], duration=length) for step, length in zip(owners, lengths, strict=True)]
    return Pieces(cut, [np.array([length]) for length in lengths], owners)


def with_peak_redials(interval: chain.Interval) -> chain.Interval:
    """The interval, with its arrival rate raised by about the most redials that an overload brings."""
    if not (redials := interval.redials):
        return interval
    excess = max(interval.arrival_rate - interval.line.serving, 0)
    rounds = min(redials.share / max(1 - redials.share, 1e-12), interval.duration / redials.delay)
    return replace(interval, arrival_rate=interval.arrival_rate + excess * rounds)
