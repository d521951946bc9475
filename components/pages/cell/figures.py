"""Each class's drop probability along a sweep of settings: the exact chain beside the limit."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from waitfront import cell
from waitfront.figures import charts
from waitfront.figures.charts import Figure
from waitfront.models.cell.params import CellParams
from waitfront.results import Result

from .solving import sweep

SETUPS, HANDOVERS = "setup_drop_probability", "handover_drop_probability"
_CLASSES = {HANDOVERS: ("Handovers", "triangle-up", charts.EXACT), SETUPS: ("Setups", "circle", charts.INK)}
_FLOOR = 1e-7  # a log axis goes no lower
LIMIT_ONLY = " The exact chain is too slow to sweep here, so the curves are the limit’s."


def drops_figure(
    x: dict[str, Any],
    along: Sequence[float],
    settings: Sequence[CellParams],
    here: tuple[float, Result | None],
    loads: Mapping[str, Sequence[float]],
) -> tuple[Figure, bool]:
    """The figure, and whether it has exact curves. A click sets the inputs in `loads` to that point's."""
    exact, limits = sweep(settings), [cell.formula(each) for each in settings]
    clicks = {name: [values[place] for place in exact] for name, values in loads.items()}
    traces, seen = [], []
    for metric, (name, shape, colour) in _CLASSES.items():
        values = column(exact.values(), metric)
        if any(values):
            marker = {"symbol": shape, "size": 9}
            traces.append(
                charts.line(f"{name}, exact", [along[place] for place in exact], values, colour)
                | {"mode": "lines+markers", "marker": marker}
                | charts.loads_on_click(clicks)
            )
        limit = column(limits, metric)
        if any(limit):
            traces.append(charts.line(f"{name}, limit", along, limit, colour, "dash"))
        seen += values if any(values) else limit
    position, now = here
    if now:
        values = [*column([now], HANDOVERS), *column([now], SETUPS)]
        traces.append(charts.points("Your cell", [position] * 2, values, charts.CURRENT, "diamond", 13))
        seen += values
    return charts.figure(traces, x, _drop_axis(seen)), bool(exact)


def column(results: Iterable[Result], metric: str) -> list[Any]:
    """A metric of each result, or None where it has none."""
    return [estimate.value if (estimate := each.metrics[metric]) else None for each in results]


def _drop_axis(values: Iterable[float | None]) -> dict[str, Any]:
    """A log axis of half decades around the values."""
    shown = [math.log10(max(value, _FLOOR)) for value in values if value] or [-2]
    high = min(math.ceil(2 * max(shown) + 0.1) / 2, 0.05)
    low = min(math.floor(2 * min(shown) - 0.1) / 2, high - 1.5)
    ticks = {"dtick": "D2" if high - low <= 3 else 1, "tickformat": "~%", "minorloglabels": "complete"}
    return charts.axis("Calls dropped", (10**low, 10**high), log=True, hoverformat=".3p", **ticks)
