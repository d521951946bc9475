"""The server's speed against concurrency."""

from ...core import Result
from .. import charts
from ..charts import Figure


def speed_figure(curve: Result, mean_service: float | None = None) -> Figure:
    """Chart the result of `speed`. Given the time that a lone job takes, it shows throughput instead."""
    jobs, speeds = curve.tables["speeds"]["concurrency"], curve.tables["speeds"]["speed"]
    size = mean_service or 1
    speeds = [curve.inputs["replicas"] * speed / size for speed in speeds]
    load, limit = curve.inputs["load"] / size, curve.inputs["limit"]
    title = "{Jobs} finished {per_time}" if mean_service else "Total speed (1 = one {job} alone)"
    traces = [
        charts.line(
            "The most it can finish", jobs, speeds, charts.INK, **charts.click_to_set({"limit": jobs})
        ),
        *[charts.line("What arrives", [0, jobs[-1]], [load] * 2, charts.CURRENT, "dot")] * bool(load),
    ]
    if limit:
        traces.append(charts.points("Today", [limit], [curve["capacity"] / size], charts.CURRENT, size=13))
    top = charts.round_span(0, 1.15 * max(*speeds, load))[1]
    return charts.figure(
        traces,
        charts.axis(charts.say("{Jobs} at once"), (0, 1.02 * jobs[-1])),
        charts.axis(charts.say(title), (0, top), hoverformat=".4~r"),
    )


def speed_fit_figure(fit: Result) -> Figure:
    """Chart the result of `fit_speed`: the measurements and the fitted curve."""
    fitted, measured = fit.tables["fitted"], fit.tables["measured"]
    traces = [
        charts.line("Universal Scalability Law", fitted["concurrency"], fitted["throughput"], charts.FORMULA),
        charts.points("Measured", measured["concurrency"], measured["throughput"], charts.INK),
    ]
    if speeds := fit.diagnostics["setting"].get("speeds"):
        rates = [speed / fit.diagnostics["setting"]["mean_service"] for _, speed in speeds]
        traces.append(
            charts.line("The points, joined (in use)", [jobs for jobs, _ in speeds], rates, charts.EXACT)
        )
    return charts.figure(
        traces,
        charts.axis(charts.say("{Jobs} at once"), (0, fitted["concurrency"][-1]), hoverformat=".3~r"),
        charts.axis(charts.say("Throughput ({jobs} {per_time})"), rangemode="tozero", hoverformat=".4~r"),
    )
