"""Each class's drop probability along a sweep of settings: the exact chain beside the limit."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from waitfront import cell
from waitfront.models.cell.params import CellParams
from waitfront.results import Result

from ... import charts
from ...charts import Figure
from .solving import sweep

SETUPS, HANDOVERS = "setup_drop_probability", "handover_drop_probability"
_CLASSES = {HANDOVERS: ("Handovers", "triangle-up", charts.EXACT), SETUPS: ("Setups", "circle", charts.RIVAL)}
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
    return charts.figure(traces, x, drop_axis("Calls dropped", seen)), bool(exact)


def column(results: Iterable[Result], metric: str) -> list[Any]:
    """A metric of each result, or None where it has none."""
    return [estimate.value if (estimate := each.metrics[metric]) else None for each in results]


def drop_axis(title: str, values: Iterable[float | None]) -> dict[str, Any]:
    """A log axis of whole decades around the values."""
    shown = [max(value, _FLOOR) for value in values if value] or [0.01]
    low, high = min(math.floor(math.log10(min(shown))), -1), math.ceil(math.log10(max(shown)))
    span = (10.0**low, 1.2 * 10.0 ** max(high, low + 1))
    return charts.axis(title, span, log=True, dtick=1, tickformat="~%", hoverformat=".3p")
