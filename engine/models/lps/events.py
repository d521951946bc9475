"""A short run of limited processor sharing, event by event."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...model import Method
from ...numerics.arrays import Floats
from ...sampling.events import Draws, EventsParams, Player
from ...sampling.recorder import Recorder
from ...sampling.timeline import Ratio, Timeline
from .kernel import Server
from .params import PERCENTILES, LpsParams
from .simulation import LEAST_LOAD, SIMULATOR, draw_arrivals
from .speed import speed


class Params(EventsParams, LpsParams):
    """A queue, and the run to show."""


def _play(
    params: Params, draws: Draws, rng: np.random.Generator, recorder: Recorder
) -> tuple[NDArray[Any], Floats]:
    gaps, sizes = draws
    curve = params.usl_contention, params.usl_coherency
    Server(params.limit, *curve, percentiles=False, recorder=recorder).feed(gaps, sizes)
    return np.zeros(len(gaps)), sizes


def _ratios(params: Params, rows: Timeline) -> dict[str, Ratio]:
    return {
        "mean_response": rows.mean_elapsed(rows.event == "finishes"),
        "mean_wait": rows.mean_elapsed(rows.enters_service),
        "delay_probability": (rows.arrives & (rows.state == "waiting"), rows.arrives),
        "time_full_probability": rows.time_average(rows.count("in_service") == (params.limit or np.inf)),
        "mean_number": rows.time_average(rows.present()),
    }


def _percentiles(params: Params, rows: Timeline) -> dict[str, float | None]:
    return {
        f"{measure}_{name}": rows.percentile(ends, share)
        for measure, ends in (("wait", rows.enters_service), ("response", rows.event == "finishes"))
        for name, share in PERCENTILES.items()
        if params.percentiles
    }


def _columns(params: Params, rows: Timeline) -> dict[str, Floats]:
    sharing = np.maximum(rows.count("in_service"), 1.0)
    return {"job_speed": speed(params, sharing) / sharing}


PLAYER = Player(
    SIMULATOR,
    classes=("job",),
    load=lambda params: params.load * (params.load >= LEAST_LOAD),
    draw=draw_arrivals,
    play=_play,
    ratios=_ratios,
    counters=("mean_response", "delay_probability"),
    percentiles=_percentiles,
    columns=_columns,
)
METHOD = Method(Params, PLAYER.answer, cost=PLAYER.cost)
