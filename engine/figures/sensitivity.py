"""Bars from today's answer to the answers with one estimate wrong."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

from ..core.metrics import Metric
from ..core.results import Result, rows
from ..core.targets import Target
from . import charts


def swing_words(metric: Metric, swing: Mapping[str, Any]) -> str:
    """A row of the table `swings`: its value, or why it has none."""
    if swing[metric.name] is not None:
        return metric.show(swing[metric.name])
    return {None: "–", "unstable": "unstable"}.get(swing["refusal"], "no answer")


def sensitivity_figure(
    result: Result, metrics: Sequence[Metric], titles: Mapping[str, str], targets: Sequence[Target] = ()
) -> charts.Figure:
    """One block of bars for each of one or two metrics. `titles` names the inputs, in the order to draw."""
    labels = ["<br>".join(map(charts.escaped, textwrap.wrap(title, 20))) for title in titles.values()]
    swings = {(row["input"], row["factor"] > 1): row for row in rows(result.tables["swings"])}
    figure = charts.figure([], {}, {}, barmode="group", bargap=0.2)
    domains = [(0.6, 0.98), (0, 0.38)] if len(metrics) == 2 else [(0, 0.98)]
    for metric, domain, suffix in zip(metrics, domains, ("", "2"), strict=False):
        x, y, base = f"x{suffix}", f"y{suffix}", result[metric.name]
        bounds = [target.bound for target in targets if target.metric == metric]
        values = result.tables["swings"][metric.name]
        known = [base, *bounds, *(value for value in values if value is not None)]
        margin = 0.4 * (max(known) - min(known) or base or 1)  # room for the bars' labels
        span, ticks = (min(known) - margin, max(known) + margin), ".3~%" if metric.unit == "share" else "~g"
        axis = charts.metric_axis(metric, span=span, anchor=y, tickformat=ticks)
        # On a phone the bars' names leave too little width for the unit on the same line.
        axis["title"]["text"] = axis["title"]["text"].replace(" (", "<br>(")
        names = {
            "type": "category",
            "autorange": "reversed",
            "ticksuffix": " ",
            "dtick": 1,
            "showgrid": False,
        }
        figure["layout"][f"xaxis{suffix}"] = axis
        figure["layout"][f"yaxis{suffix}"] = charts.axis("", domain=domain, anchor=x) | names
        for higher, colour in ((False, charts.FORMULA), (True, charts.RIVAL)):
            name = f"{result.inputs['wrong_by']:g}% {'higher' if higher else 'lower'}"
            placed = {"name": name, "y": labels, "xaxis": x, "yaxis": y, "showlegend": not suffix}
            figure["data"].append(
                _bars(metric, base, [swings[key, higher] for key in titles], colour) | placed
            )
        charts.rule(figure, x, base, "As estimated", charts.CURRENT, "solid")
        for bound in bounds:
            charts.rule(figure, x, bound, "Target", charts.INK, "dash")
    return figure


def _bars(metric: Metric, base: float, swings: Sequence[Mapping[str, Any]], colour: str) -> charts.Trace:
    """Where there is no value there is no bar, only the reason."""
    values = [swing[metric.name] for swing in swings]
    return {
        "type": "bar",
        "orientation": "h",
        "base": base,
        "x": [0.0 if value is None else value - base for value in values],
        "text": [swing_words(metric, swing) for swing in swings],
        "meta": {"missing": [value is None for value in values]},
        "textposition": "outside",
        "constraintext": "none",
        "cliponaxis": False,
        "textfont": {"size": 12, "color": [charts.INK if v is not None else charts.CURRENT for v in values]},
        "marker": {"color": colour},
        "hoverinfo": "skip",
    }
