"""A log's rate over time, and its sizes against the fitted law."""

from html import escape
from typing import Any

import numpy as np

from waitfront.figures import charts
from waitfront.figures.charts import Figure
from waitfront.numerics.arrays import Floats
from waitfront.readers.timeline import Timeline
from waitfront.readers.traffic import Log
from waitfront.studies.fit import Fit
from waitfront.studies.misfit import fitted_sizes

_MOST_BINS = 120
_MOST_CLASS_LINES = 4
_CLASS_COLOURS = (charts.SERIES[0], charts.SERIES[2], charts.RIVAL, charts.EXACT)


def time_axis(timeline: Timeline, seconds: Floats) -> tuple[Floats, dict[str, Any]]:
    """Places on an axis that shows the file's own times, and that axis."""
    if timeline.calendar == "elapsed":
        return timeline.origin / 1e9 + seconds, charts.axis("Time (seconds)")
    clock = dict.fromkeys(("tickformat", "hoverformat"), "%H:%M:%S") if timeline.calendar == "clock" else {}
    return timeline.origin / 1e6 + 1000 * seconds, charts.axis(
        "Time", type="date", tickangle=0, nticks=5
    ) | clock


def rate_figure(whole: Log, fitted: Fit) -> Figure:
    """The whole log, so that the window is seen in its place."""
    bins = int(np.clip(len(whole.arrivals) // 50, 4, _MOST_BINS))
    edges = np.linspace(0, whole.arrivals[-1], bins + 1)
    x, axis = time_axis(whole.timeline, edges)

    def steps(name: str, arrivals: Floats, colour: str, width: float) -> charts.Trace:
        rates = np.histogram(arrivals, edges)[0] / edges[1]
        # Plotly reads markup in a name.
        trace = charts.line(
            escape(name, quote=False), x, np.append(rates, rates[-1]), colour, yhoverformat=".3r"
        )
        trace["line"] |= {"shape": "hv", "width": width}
        return trace

    traces = [steps("All jobs", whole.arrivals, charts.SIMULATED, 2)]
    if 1 < len(whole.class_names) <= _MOST_CLASS_LINES:
        for (name, members), colour in zip(whole.members(), _CLASS_COLOURS, strict=False):
            traces.append(steps(name, whole.arrivals[members], colour, 1.2))
    ends, _ = time_axis(whole.timeline, fitted.log.arrivals[[0, -1]])
    traces.append(
        charts.line("Model’s steady rate", ends, [fitted.overall.arrival_rate] * 2, charts.FORMULA, "dash")
    )
    figure = charts.figure(traces, axis, charts.axis("Arrivals a second", rangemode="tozero"))
    if len(fitted.log.arrivals) < len(whole.arrivals):
        charts.shade(figure, float(ends[0]), float(ends[1]))
    return figure


def size_figure(fitted: Fit) -> Figure:
    """Tails on log axes, where the few large jobs that decide the delays can be seen."""
    sizes = fitted.log.sizes
    shares = np.geomspace(0.99, max(1 / len(sizes), 1e-4), 80)
    traces = []
    for name, sample, colour, dash in (
        ("Your log", sizes, charts.SIMULATED, "solid"),
        ("Fitted law", fitted_sizes(sizes, None), charts.FORMULA, "dash"),
        ("Lognormal", fitted_sizes(sizes, "lognormal"), charts.RIVAL, "dot"),
    ):
        quantiles = np.quantile(sample, 1 - shares)
        hover = "%{y:.2%} of jobs are larger than %{x:.3r} s<extra>" + name + "</extra>"
        traces.append(
            charts.line(
                name, quantiles[quantiles > 0], shares[quantiles > 0], colour, dash, hovertemplate=hover
            )
        )
    return charts.figure(
        traces,
        charts.axis("Size (seconds)", log=True, dtick=1, tickformat="~g"),
        charts.axis("Jobs that are larger", log=True, tickformat=".2~%", dtick=1),
    )
