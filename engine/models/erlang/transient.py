"""The many-server queue under a load that changes: the forward equations, and each steady state."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...numerics import uniformisation
from ...numerics.arrays import Floats
from ...over_time import forward
from ...over_time.profile import Rows, UsingParams
from ...over_time.solver import Solution, Solver, StepCost, refuse_if_too_large
from ...over_time.transient import TransientModel
from . import transient_chain as chain
from .exact import exact
from .params import PlayedParams, SimulationParams
from .redials import OVER_TIME_CAVEAT, USUAL_ROUNDS
from .stability import require_stable
from .transient_fluid import FLUID
from .transient_pieces import intervals_of, pieces_of, with_peak_redials


class TransientParams(UsingParams, SimulationParams):
    """A queue, and the steps that it goes through."""

    varying = ("arrival_rate", "mean_service", "mean_patience", "servers")


def _exact(params: TransientParams, steps: list[PlayedParams], rows: Rows) -> Solution:
    pieces, within, passages = pieces_of(steps, rows), params.answer_within, []
    intervals, calls = pieces.intervals, chain.EMPTY
    if params.start == "steady":
        attempts = exact(steps[0])["attempts_per_job"] if steps[0].redials else 1
        opening = replace(intervals[0], arrival_rate=attempts * steps[0].arrival_rate)  # redials included
        with refuse_if_too_large(0):
            away = (opening.arrival_rate - steps[0].arrival_rate) * steps[0].mean_redial_delay
            calls = replace(chain.steady(opening), away=away)
    for index, interval in enumerate(intervals):
        with refuse_if_too_large(pieces.steps[index]):
            changes = chain.changes_after(intervals, index, within)
            passages.append(chain.advance(calls, interval, within, pieces.ends[index], changes))
        calls = passages[-1].after
    with refuse_if_too_large(pieces.steps[forward.largest(passages)]):
        seen = chain.fates(passages, within)

    def number_within_row(row: int, times: Floats) -> Floats:
        piece, place = pieces.locate(row)
        return passages[piece].number_within_row(passages[piece].counts)(place, times)

    has_redials = any(step.redials for step in steps)
    return Solution(
        ratios={name: (seen[name], seen["arrivals"]) for name in chain.RATIOS},
        ends={"queue_at_end": seen["queue"], "number_at_end": seen["number"]},
        number_within_row=number_within_row,
        totals={"overtime": pieces.by_step([passage.overtime for passage in passages])},
        diagnostics=forward.diagnostics(passages),
        warnings=[OVER_TIME_CAVEAT] if has_redials else [],
        is_approximate=has_redials,
    )


def _costs(params: TransientParams, steps: list[PlayedParams], rows: Rows) -> Iterator[StepCost]:
    intervals = list(map(with_peak_redials, intervals_of(steps, rows)))
    least, most = chain.steady_range(intervals[0]) if params.start == "steady" else (0, 0)
    for index, interval in enumerate(intervals):
        least = interval.floor(min(least, interval.servers))
        most = int(min(most, interval.max_present))
        found = interval.reach(least + 4, most)
        states, most = found.during - least + 1, found.after
        rate = interval.arrival_rate + float(interval.deaths(np.array(float(found.during))))
        times = len(rows.ends_in(index))
        solving = uniformisation.seconds(states, 2, rate * interval.duration, times, rate * found.settles)
        if interval.redials:
            row = uniformisation.seconds(states, 2, rate * interval.duration / times, 1, rate * found.settles)
            solving = times * USUAL_ROUNDS * (4e-4 + row)
        # Each change within the answer time is one more interval to sum, and one more line to pass.
        changes = len(chain.changes_after(intervals, index, params.answer_within))
        places = max(found.during - interval.servers, 0)
        jumps = rate * min(params.answer_within, interval.line.clears_in(places))
        nodes = min(5 * (changes + times * min(params.answer_within / interval.duration, 1)), 1e6) + 8
        crossing = bool(changes) * (jumps + 20 * changes) * (1e-5 + 4e-9 * nodes * places)
        yield StepCost(states, 8e-4 + solving * (1 + 0.5 * (len(steps) > 1 and times > 1)) + crossing)


def _steady(params: TransientParams, step: PlayedParams) -> dict[str, float]:
    seen = exact(step)
    return {**seen, "queue": seen["mean_queue"], "number": seen["mean_queue"] + seen["mean_busy"]}


TRANSIENT_MODEL = TransientModel(
    "erlang",
    TransientParams,
    PlayedParams,
    supports=("answer_within", "queue_limit", "redial_probability", "redial_delay"),
    exact=Solver(_exact, _costs),
    formula=FLUID,
    steady=_steady,
    load_and_capacity=lambda step: (step.load, step.servers),
    require_stable=lambda params, step: require_stable(step),
)
