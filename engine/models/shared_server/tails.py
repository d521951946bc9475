"""The metrics beyond the means: their names, and the size up to which percentiles are computed."""

from collections.abc import Callable, Iterable
from typing import TypeVar

from ...core import say, spend
from ...numerics import qbd, tagged_job
from .params import SharedServerParams

PERCENTILES = {"sojourn_p50": 0.5, "sojourn_p95": 0.95, "sojourn_p99": 0.99}
Value = TypeVar("Value")

_MOST_PHASES = 64
_MOST_WORK = 2200  # levels × (phases + 3), whose square the time follows


def count_metrics(values: Iterable[Value]) -> dict[str, Value]:
    return {f"number_is_{count}": value for count, value in enumerate(values)}


def percentile_metrics(
    params: SharedServerParams,
    top: int,
    phases: int,
    solved: Callable[[], tuple[list[qbd.Blocks], qbd.Stationary]],
) -> tuple[dict[str, float | None], list[str]]:
    """The percentiles asked for, and warnings. `solved` gives the blocks of levels 0..top and their π."""
    if not params.percentiles:
        return {}, []
    most = _MOST_WORK // (phases + 3)
    if phases > _MOST_PHASES:
        reason = say(f"they are computed for at most {_MOST_PHASES - 1} {{eager_jobs}} present")
    elif top > most:
        reason = f"here they are computed up to a threshold of {most:,}"
    else:
        spend(0.01 + 5e-4 * (phases + top) + top * phases * (1.2e-4 + 3.5e-6 * top))
        if times := tagged_job.sojourn_percentiles(*solved(), list(PERCENTILES.values())):
            return dict(zip(PERCENTILES, times, strict=True)), []
        reason = "their calculation does not converge at this setting"
    return dict.fromkeys(PERCENTILES), [f"The percentiles have no value: {reason}. Simulate for them."]
