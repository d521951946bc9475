"""The steady-state distribution of the number of calls present."""

from dataclasses import replace

import numpy as np

from ...core.errors import TooLarge
from ...core.results import Result, make_table
from .exact import exact, probabilities
from .params import ErlangParams

MOST_CALLS = 1e9  # present at once; past it the distribution's terms lose their digits
_MOST_STATES = 300_000
_NEGLIGIBLE = 1e-16


def distribution(params: ErlangParams) -> Result:
    """`tables["states"]`: each `number` of calls present and its `probability`, where that is over 10⁻¹⁶."""
    summary = exact(params)
    states = _states(with_redials(params, summary)) if params.load else {"number": [0], "probability": [1.0]}
    return replace(summary, method="distribution", tables={"states": make_table(states)})


def with_redials(params: ErlangParams, answer: Result) -> ErlangParams:
    """The queue whose new calls are all of this one's attempts. Their rate may lie past the legal one."""
    attempts = params.arrival_rate * answer.get("attempts_per_job", 1)
    return params.model_copy(update={"arrival_rate": attempts, "redial_probability": 0})


def likeliest(params: ErlangParams) -> float:
    """The number of calls at which they leave as fast as they arrive, in a stable queue."""
    if params.load <= params.servers:
        return params.load
    patience = np.inf if params.mean_patience is None else params.mean_patience
    queue = (params.load - params.servers) * patience / params.mean_service
    return params.servers + (queue if params.queue_limit is None else min(queue, params.queue_limit))


def _states(params: ErlangParams) -> dict[str, np.ndarray]:
    """The distribution has one peak, so a window around it is widened until both ends are negligible."""
    peak, reach = round(likeliest(params)), 64
    while peak <= MOST_CALLS and reach < 2 * _MOST_STATES:
        counts = np.arange(max(peak - reach, 0), peak + reach + 1)
        chances = probabilities(params, counts.astype(float))
        kept = chances > _NEGLIGIBLE
        if not kept[-1] and not (kept[0] and counts[0]) and 0 < kept.sum() <= _MOST_STATES:
            return {"number": counts[kept], "probability": chances[kept] / chances.sum()}
        reach *= 2
    raise TooLarge(
        f"So many calls can be waiting here that the distribution does not fit its {_MOST_STATES:,} rows. "
        "Add servers or shorten the patience; exact still gives the averages.",
        ["servers", "mean_patience"],
    )
