"""A different system: eager jobs alone on the server, waiting instead of being lost."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from dash import html

from waitfront.figures import charts
from waitfront.figures.charts import Figure, Trace
from waitfront.models.erlang.exact import erlang_c
from waitfront.models.erlang.formula import halfin_whitt
from waitfront.models.lps.formula import against_load
from waitfront.models.lps.params import LpsParams
from waitfront.models.shared_server.policy import eager_load, tolerant_load
from waitfront.numerics.erlang_b import erlang_b
from waitfront.words import percent

from ...frame.page import Chart, Content, Panel, Setting, View
from ...frame.url import link
from ...frame.wording import aside, strong
from .inputs import HomeInputs

_VARIABILITIES = (0, 1, 4, 19)
_LOADS = np.concatenate([np.linspace(0, 0.9, 46), np.linspace(0.905, 0.995, 19)])


def draw(setting: Setting[HomeInputs]) -> View:
    places, load = setting.inputs.eager_places, eager_load(setting.inputs)
    rate = setting.inputs.eager_service_rate * setting.inputs.speed
    starving = 1 - tolerant_load(setting.inputs)
    lps, erlang = lps_figure(places, load), erlang_figure(places, load)
    for figure in (lps, erlang):
        sides = ("left", "right") if load <= starving else ("right", "left")
        charts.mark(figure, load, f"your eager<br>load, {load:g}", charts.CURRENT, side=sides[0])
        label = "tolerant jobs<br>starve" + (f", {starving:.2g}" if starving > 0 else " at any load")
        charts.mark(figure, max(starving, 0), label, charts.MUTED, row=1, side=sides[1])
    lps_title = [
        strong("Limited processor sharing (LPS): ", "ink"),
        f"up to {places:,} jobs split the server. ",
        html.A("Explore it", href=link("/lps", {"load": load, "limit": places, "mean_service": 1 / rate})),
    ]
    # Each of the equal servers has 1/K of the speed.
    servers = {"arrival_rate": float(f"{load * rate:.12g}"), "mean_service": places / rate, "servers": places}
    erlang_title = [
        strong("Erlang C: ", "ink"),
        f"the server is cut into {places:,} equal servers. ",
        html.A("Explore it", href=link("/erlang", servers)),
    ]
    return View(
        charts=[Chart("lps", lps_title, lps), Chart("erlang", erlang_title, erlang)],
        notes=[
            _at_your_load(places, load),
            aside(
                "Variability is the squared coefficient of variation (SCV) of job sizes: 0 if all are equal, "
                "1 if exponential. With Poisson arrivals Zhang and Zwart’s chance of waiting is the same for "
                "every variability, so it is one curve. Response is in multiples of a mean job."
            ),
        ],
    )


def lps_figure(places: int, marked: float) -> Figure:
    response = charts.axis("Mean response", (0.9, 300), log=True, domain=[0, 0.5], dtick=1, hoverformat=".3r")
    waiting = charts.share_axis("Chance of waiting", domain=[0.57, 1])
    return charts.figure(_lps_curves(places), _load_axis("Load", marked), response, yaxis2=waiting)


def erlang_figure(servers: int, marked: float) -> Figure:
    axis = _load_axis("Load per server", marked)
    curves = _erlang_curves(servers, axis["range"][1])
    return charts.figure(curves, axis, charts.share_axis("Chance of waiting, or of loss"))


# Most sliders move only the marks, so the curves are kept.
@lru_cache(maxsize=64)
def _lps_curves(places: int) -> list[Trace]:
    traces = []
    for scv, colour in zip(_VARIABILITIES, charts.SERIES, strict=True):
        curves = against_load(LpsParams(limit=places, service_scv=scv), _LOADS)
        traces.append(charts.line(f"SCV {scv}", _LOADS, curves.wait + curves.in_service, colour))
    traces.append(
        charts.line("Any SCV", _LOADS, curves.delay_probability, charts.MUTED, yaxis="y2", showlegend=False)
    )
    return traces


@lru_cache(maxsize=64)
def _erlang_curves(servers: int, highest_load: float) -> list[Trace]:
    loads = np.append(_LOADS, 1)
    any_loads = np.concatenate([_LOADS, np.geomspace(1, highest_load, 30)])
    return [
        charts.line("Waits: exact", loads, erlang_c(servers, servers * loads), charts.EXACT),
        charts.line(
            "Waits: Halfin-Whitt", loads, halfin_whitt(servers, servers * loads), charts.FORMULA, "dash"
        ),
        charts.line("Lost: Erlang B", any_loads, erlang_b(servers, servers * any_loads), charts.RIVAL, "dot"),
    ]


def _load_axis(title: str, marked: float) -> dict[str, Any]:
    return charts.axis(title, (0, 1 if marked < 1 else math.floor(marked) + 1), hoverformat=".3~f")


def _at_your_load(places: int, load: float) -> Content:
    lost = percent(float(erlang_b(places, places * load)))
    if load >= 1:
        return aside(
            f"At your eager load of {load:g} both queues would grow without end; they settle only below 1. "
            f"Turning the overflow away (Erlang B) would lose {lost}."
        )
    sharing = percent(float(against_load(LpsParams(limit=places), load).delay_probability))
    divided = percent(float(erlang_c(places, places * load)))
    return aside(
        f"At your eager load of {load:g}, ",
        strong(sharing, "ink"),
        " of jobs would wait under LPS and ",
        strong(divided, "exact"),
        " under Erlang C, where Erlang B would lose ",
        strong(lost, "rival"),
        ".",
    )


PANEL = Panel(
    "heavy-traffic",
    "A different system: what if eager jobs had the server alone, and waited instead of being lost?",
    draw,
    reads=(
        "eager_load",
        "eager_places",
        "eager_service_rate",
        "speed",
        "tolerant_arrival_rate",
        "tolerant_service_rate",
    ),
)
