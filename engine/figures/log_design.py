"""A design on a log: the settings that were played, and one of them over time."""

from collections.abc import Sequence

from ..core import Metric, Result, Target, counted, rows
from . import charts

_LONGEST_IN_SECONDS = 600


def settings_figure(
    found: Result, varies: str, title: str, metric: Metric, targets: Sequence[Target]
) -> charts.Figure:
    """`metric` against the input that `varies`, with a line for each of the last few numbers of replicas."""
    chosen = found.diagnostics["setting"]
    same = [name for name in chosen if name not in (varies, "replicas")]
    played = [
        row
        for row in rows(found.tables["settings"])
        if None not in (row[varies], row[metric.name]) and all(row[name] == chosen[name] for name in same)
    ]
    counts = sorted(
        {row.get("replicas", 1) for row in played if row.get("replicas", 1) <= chosen.get("replicas", 1)}
    )
    counts, traces = counts[-len(charts.SERIES) :], []
    for count, colour in zip(counts, charts.SERIES[-len(counts) :], strict=False):
        own = sorted((row for row in played if row.get("replicas", 1) == count), key=lambda row: row[varies])
        name = counted(count, "replica") if "replicas" in chosen else "Replay of your log"
        loads = charts.click_to_set({each: [row[each] for row in own] for each in chosen})
        x, y = ([row[column] for row in own] for column in (varies, metric.name))
        colour = charts.SIMULATED if count == counts[-1] else colour
        traces.append(charts.line(name, x, y, colour, mode="lines+markers", marker={"size": 4}, **loads))
    if chosen[varies] is not None and metric.name in found:
        name = "Recommended" if found.diagnostics["meets"] else "The nearest"
        traces.append(charts.points(name, [chosen[varies]], [found[metric.name]], charts.CURRENT, size=14))
    values = [row[metric.name] for row in played]
    is_wide = metric.unit != "share" and bool(values) and 0 < 30 * min(values) < max(values)
    places = [row[varies] for row in played] or [0]
    is_long = 0 < 60 * min(places) < max(places)
    x_axis = charts.axis(title, log=is_long, hoverformat="d")
    drawn = charts.figure(traces, x_axis, charts.metric_axis(metric, log=is_wide, rangemode="tozero"))
    if is_wide:
        drawn["layout"]["yaxis"]["dtick"] = 1 if 500 * min(values) < max(values) else "D2"
    if is_long:
        step = 4 if max(places) > 300 else 2
        x_axis["tickvals"] = [step**power for power in range(21)]
    _rule_target(drawn, metric, targets, min(places), max(places))
    return drawn


def over_time_figure(found: Result, metric: Metric, targets: Sequence[Target]) -> charts.Figure:
    """One column of a replay's timeline, with any spike or outage shaded."""
    timeline = found.tables["timeline"]
    span = timeline["time"][-1] + timeline["seconds"][-1]
    unit, name = (60, "minutes") if span > _LONGEST_IN_SECONDS else (1, "seconds")
    middles = [
        (start + length / 2) / unit
        for start, length in zip(timeline["time"], timeline["seconds"], strict=True)
    ]
    label = charts.say(metric.template)
    bars = charts.bars(middles, timeline[metric.name], charts.SIMULATED, name=label, showlegend=False)
    x_axis = charts.axis(f"Time from the first arrival ({name})", (0, span / unit), hoverformat=".3r")
    drawn = charts.figure([bars], x_axis, charts.metric_axis(metric, rangemode="tozero"), bargap=0.1)
    for start, end in filter(None, map(found.diagnostics.get, ("spike", "outage"))):
        charts.shade(drawn, start / unit, end / unit, charts.CURRENT + "33")
    _rule_target(drawn, metric, targets, 0, span / unit)
    return drawn


def _rule_target(
    drawn: charts.Figure, metric: Metric, targets: Sequence[Target], start: float, end: float
) -> None:
    """As a trace, so that the axis reaches it. It is only a guide, so it stays out of hovers and exports."""
    for bound in (target.bound for target in targets if target.metric.name == metric.name):
        guide = charts.line("Target", [start, end], [bound] * 2, charts.RIVAL, "dot", hoverinfo="skip")
        drawn["data"].append(guide)
