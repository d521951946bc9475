"""A log replayed over a range of settings, beside what the model predicts for each."""

from collections.abc import Sequence
from typing import Any

from ..catalog import MODELS, find
from ..core.fields import specs
from ..core.results import Result
from . import charts

# The name, the colour and the dash of each source's line. A prediction's source is its key in `diagnostics`.
_LINES = {
    "replay": ("Replay of your log", charts.SIMULATED, "solid"),
    "model": ("Model", charts.FORMULA, "dash"),
    "model_if_poisson": ("Model, if arrivals had no bursts", charts.RIVAL, "dot"),
}
_WIDE = 60  # values that span more than this ratio get a logarithmic axis


def replay_figure(replays: Sequence[Result], own: Result, varies: str, x: str, y: str) -> charts.Figure:
    """`y` names a metric, and `x` another or else the input that `varies`. `own` is today's setting."""
    metrics, traces = MODELS[own.model].metrics, []
    for source, (name, colour, dash) in _LINES.items():
        settings, xs, ys = _columns(replays, source, varies, x, y)
        clickable = charts.loads_on_click({varies: settings})
        traces += [charts.line(name, xs, ys, colour, dash, mode="lines+markers", **clickable)] if xs else []
    xs, ys = _columns([own], "replay", x, y)
    traces.append(charts.points("Today", xs, ys, charts.CURRENT, size=14, hoverinfo="skip"))

    def is_wide(axis: str) -> bool:
        values = [value for trace in traces for value in trace[axis]]
        return bool(values) and 0 < _WIDE * min(values) < max(values)

    title = charts.escaped(specs(find(own.model, "exact").params)[varies].title)
    across = charts.axis(title, log=is_wide("x")) if x == varies else charts.metric_axis(metrics[x])
    is_logarithmic = metrics[y].unit != "share" and is_wide("y")
    return charts.figure(
        traces, across, charts.metric_axis(metrics[y], log=is_logarithmic, rangemode="tozero")
    )


def _columns(replays: Sequence[Result], source: str, *names: str) -> list[list[Any]]:
    """Metrics or inputs, over the replays that have them all."""
    rows = []
    for each in replays:
        values = each.inputs | dict(each if source == "replay" else each.diagnostics.get(source) or {})
        rows.append([values.get(name) for name in names])
    return [[row[place] for row in rows if None not in row] for place in range(len(names))]
