"""A report's chart as SVG, for a command that has no browser in which Plotly could draw it.

Matplotlib draws what such charts hold: one plot with lines, points, error bars, bars, rules and bands.
"""

import html
import io
import re
import textwrap
import warnings
from typing import Any

import matplotlib
import numpy as np
from matplotlib import dates, ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas

from ..core import significant
from . import charts

_PIXELS_AN_INCH, _POINTS_A_PIXEL = 96, 0.75
_DASHES = {"dash": "--", "dot": ":", "dashdot": "-."}
_MARKERS = {"square": "s", "diamond": "D", "star": "*", "cross": "P", "x": "X", "triangle-up": "^"}
_STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",  # text stays text, in the reader's fonts
    "text.parse_math": False,  # a dollar sign in a user's name is no formula
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": charts.GRID[:7],
    "grid.alpha": 0.2,
    **{f"axes.spines.{side}": False for side in ("left", "right", "top", "bottom")},
}


def as_svg(figure: charts.Figure, width: int, height: int) -> str:
    """Draw a Plotly figure as SVG with Matplotlib. The size is in pixels."""
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings(action="ignore", category=UserWarning):
        canvas = Canvas((width / _PIXELS_AN_INCH, height / _PIXELS_AN_INCH), layout="constrained")
        plot, layout = canvas.subplots(), figure["layout"]
        parts = [
            (each, _draw_trace(plot, each, layout["xaxis"]["type"] == "date")) for each in figure["data"]
        ]
        parts += [(each, _draw_shape(plot, each)) for each in layout.get("shapes", ())]
        for letter in "xy":
            _style_axis(plot, letter, layout[f"{letter}axis"])
        if listed := [
            (drawn, _plain(each["name"]))
            for each, drawn in parts
            if each.get("name") and each.get("showlegend", True)
        ]:
            canvas.legend(*zip(*listed, strict=True), loc="outside upper left", ncols=3, frameon=False)
        canvas.savefig(text := io.StringIO(), format="svg", metadata={"Date": None, "Creator": None})
    return text.getvalue()


def _plain(text: str) -> str:
    """Strip the HTML tags and entities from Plotly's text."""
    return html.unescape(re.sub("<[^>]*>", " ", text))


def _draw_trace(plot: Axes, trace: charts.Trace, is_dated: bool) -> Any:
    x = charts.unpacked(trace["x"]).astype("datetime64[ms]" if is_dated else float)
    y = charts.unpacked(trace["y"]).astype(float)
    line, marker = trace.get("line", {}), trace.get("marker", {})
    colour = line.get("color") or marker["color"]
    if trace["type"] == "bar":
        return plot.bar(x, y, 0.9 * np.diff(x).min() if len(x) > 1 else 1, color=colour)
    if (errors := trace.get("error_y", {})).get("visible"):
        lengths = np.nan_to_num(np.array([errors["arrayminus"], errors["array"]], float))
        plot.errorbar(x, y, lengths, fmt="none", ecolor=errors["color"])
    symbol = marker.get("symbol", "circle")
    return plot.plot(
        x,
        y,
        color=colour,
        linestyle=_DASHES.get(line["dash"], "-") if "lines" in trace["mode"] else "",
        drawstyle="steps-post" if line.get("shape") == "hv" else "default",
        marker=_MARKERS.get(symbol.removesuffix("-open"), "o") if "markers" in trace["mode"] else "",
        markersize=_POINTS_A_PIXEL * marker.get("size", 6),
        fillstyle="none" if symbol.endswith("-open") else "full",
    )[0]


def _draw_shape(plot: Axes, shape: dict[str, Any]) -> Any:
    if shape["type"] == "rect":
        return plot.axvspan(shape["x0"], shape["x1"], color=shape["fillcolor"], linewidth=0)
    style = {"color": shape["line"]["color"], "linestyle": _DASHES.get(shape["line"]["dash"], "-")}
    return (
        plot.axvline(shape["x0"], **style)
        if shape["x0"] == shape["x1"]
        else plot.axhline(shape["y0"], **style)
    )


def _style_axis(plot: Axes, letter: str, declared: charts.Axis) -> None:
    axis, span, is_log = getattr(plot, f"{letter}axis"), declared.get("range"), declared["type"] == "log"
    axis.set_label_text(textwrap.fill(_plain(declared["title"]["text"]), 32 if letter == "y" else 90))
    if declared["type"] == "date":
        has_days = "tickformat" not in declared
        by_day = dates.ConciseDateFormatter(axis.get_major_locator())
        axis.set_major_formatter(by_day if has_days else dates.DateFormatter(declared["tickformat"]))
        return
    if is_log:
        plot.set(**{f"{letter}scale": "log"})
        span = span and [10**end for end in span]
    elif declared.get("hoverformat", "").endswith("d"):
        axis.set_major_locator(ticker.MaxNLocator(integer=True))
    starts_at_zero = declared.get("rangemode") == "tozero" and not is_log
    plot.set(**{f"{letter}lim": span or (0 if starts_at_zero else None, None)})
    low, high = axis.get_view_interval()
    if is_log:  # a short logarithmic axis may hold no power of ten
        axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)) if high > 5 * low else ticker.AutoLocator())
        axis.set_minor_locator(ticker.NullLocator())
    is_share = declared.get("tickformat", "").endswith("%")
    axis.set_major_formatter(
        lambda value, _: f"{significant(100 * value, 4)}%" if is_share else significant(value, 6)
    )
