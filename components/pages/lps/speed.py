"""The server's speed against concurrency, and the curve that fits the user's own measurements."""

import numpy as np
from dash import html

from waitfront.errors import Invalid
from waitfront.figures import charts
from waitfront.figures.charts import Figure
from waitfront.models.lps.fit import Fit, fit, read_pairs
from waitfront.models.lps.params import LpsParams
from waitfront.models.lps.speed import has_curve, in_words, peak, speed, stable_limits
from waitfront.numerics.arrays import Floats
from waitfront.words import duration, number, percent

from ...frame.controls import set_button
from ...frame.page import Chart, Content, Panel, Setting, View
from ...frame.wording import aside, notice, sentence, strong
from .inputs import LpsInputs

_SAMPLE = "1 102, 2 172, 4 263, 8 279, 12 256, 16 217, 24 169, 32 133"
_POOR_FIT = 0.15


def draw(setting: Setting[LpsInputs]) -> View:
    inputs = setting.inputs
    lead = [sentence(*_shape(inputs))]
    drawn = [Chart("speed", "The speed curve in use", speed_figure(inputs))]
    if not inputs.measured.strip():
        sample = set_button("Fill in made-up measurements", {"measured": _SAMPLE})
        return View(lead, drawn, html.Div(sample, className="buttons"))
    try:
        jobs, rates = read_pairs(inputs.measured)
        fitted = fit(jobs, rates)
    except Invalid as refusal:
        return View([notice(refusal.message), *lead], drawn)
    curve = LpsParams(usl_contention=fitted.contention, usl_coherency=fitted.coherency)
    drawn.append(
        Chart(
            "fit", "Your measurements, and the curve that fits them", _fit_figure(curve, fitted, jobs, rates)
        )
    )
    return View(lead, drawn, _about_fit(inputs, curve, fitted, jobs))


def speed_figure(params: LpsParams) -> Figure:
    stable = stable_limits(params)
    last = max(50, 2 * (peak(params) or 0), params.limit or 1, 2 * stable[0] if stable else 0)
    jobs = _concurrencies(last)
    speeds = speed(params, jobs)
    traces = [
        charts.line("Speed", jobs, speeds, charts.INK, **charts.loads_on_click({"limit": jobs})),
        charts.line("Your load", [0, last], [params.load] * 2, charts.CURRENT, "dot"),
    ]
    if params.limit:
        at_limit = [speed(params, params.limit)]
        traces.append(charts.points("Your limit", [params.limit], at_limit, charts.CURRENT, size=13))
    top = charts.round_span(0, 1.15 * max(speeds.max(), params.load))[1]
    return charts.figure(
        traces,
        charts.axis("Jobs in service", (0, 1.02 * last)),
        charts.axis("Total speed (1 = a lone job)", (0, top), hoverformat=".4~r"),
    )


def _concurrencies(last: float) -> Floats:
    return np.unique(np.concatenate([np.geomspace(1, last, 60), np.linspace(1, last, 60)]).round())


def _shape(params: LpsParams) -> list[Content]:
    if not has_curve(params):
        return ["For now the server’s total speed is the same however many jobs share it."]
    stable, fastest = stable_limits(params), peak(params)
    carried = f"Stable limits at your load: {in_words(stable)}." if stable else "No limit carries your load."
    if fastest:
        most = f"{number(speed(params, fastest))} times a lone job’s"
        return [
            "Throughput peaks at a concurrency of ",
            strong(f"{fastest:,}", "rival"),
            f", at {most}. {carried}",
        ]
    ceiling = (
        f"towards {number(1 / params.usl_contention)} times a lone job’s"
        if params.usl_contention > 1e-12
        else "without end"
    )
    return [f"Throughput grows with concurrency {ceiling}. {carried}"]


def _fit_figure(curve: LpsParams, fitted: Fit, jobs: Floats, rates: Floats) -> Figure:
    smooth = np.geomspace(1, 1.2 * jobs.max(), 120)
    traces = [
        charts.line("Fitted", smooth, fitted.lone_rate * speed(curve, smooth), charts.FORMULA),
        charts.points("Measured", jobs, rates, charts.INK),
    ]
    throughput = charts.axis("Throughput (jobs per time unit)", rangemode="tozero", hoverformat=".4~r")
    return charts.figure(traces, charts.axis("Concurrency", (0, smooth[-1]), hoverformat=".3~r"), throughput)


def _about_fit(inputs: LpsInputs, curve: LpsParams, fitted: Fit, jobs: Floats) -> list[Content]:
    found = {
        "usl_contention": fitted.contention,
        "usl_coherency": fitted.coherency,
        "mean_service": 1 / fitted.lone_rate,
    }
    values = {name: float(f"{value:.4g}") for name, value in found.items()}
    in_use = all(getattr(inputs, name) == value for name, value in values.items())
    doubts = []
    if fitted.worst_miss > _POOR_FIT:
        doubts.append("The law fits these measurements poorly, so trust its advice less.")
    if (peak(curve) or np.inf) > jobs.max():
        doubts.append("The measurements stop short of a peak, so the curve beyond them is a guess.")
    if len(set(jobs)) == 3:
        doubts.append("Three concurrencies cannot test a curve with three parameters; measure more.")
    return [
        aside(
            f"The fit has contention {values['usl_contention']:g} and coherency cost "
            f"{values['usl_coherency']:g}; a lone job takes {duration(values['mean_service'])}. It misses no "
            f"measurement by more than {percent(round(fitted.worst_miss, 4))}. On this server your load of "
            f"{inputs.load:g} means {number(inputs.load * fitted.lone_rate)} arrivals per time unit."
        ),
        notice(" ".join(doubts)) if doubts else None,
        html.Div(
            "This curve is in use." if in_use else set_button("Use this curve", values), className="buttons"
        ),
    ]


PANEL = Panel(
    "speed",
    "Does your server slow down when it is crowded?",
    draw,
    intro="Real servers gain from some concurrency and lose from too much. The Universal Scalability Law "
    "describes that with two numbers, contention and coherency cost. Set them with the sliders, or paste the "
    "results of a load test: 1 100, 4 290, 16 220.",
    controls=("measured",),
    reads=("load", "limit", "mean_service", "usl_contention", "usl_coherency"),
    folded=True,
    tab="data",
    report="recommended",
)
