"""The server's speed against concurrency, and the curve that fits the user's own measurements."""

from dash import html

from waitfront import catalog, lps
from waitfront.errors import Invalid
from waitfront.figures.lps.speed import speed_figure, speed_fit_figure
from waitfront.results import Result
from waitfront.words import duration, number, say

from ...frame.controls import set_button
from ...frame.page import Chart, Content, Panel, Setting, View
from ...frame.wording import aside, notice, sentence, strong
from .inputs import MEASURED, METRICS, LpsInputs


def draw(setting: Setting[LpsInputs]) -> View:
    inputs = setting.inputs
    curve = lps.speed(inputs)
    lead = [sentence(*_shape(curve))]
    drawn = [Chart("speed", "The speed curve in use", speed_figure(curve))]
    if not inputs.measured.strip():
        sample = set_button("Fill in made-up measurements", {"measured": MEASURED.default})
        return View(lead, drawn, html.Div(sample, className="buttons"), asked=[curve])
    try:
        fit = lps.fit_speed(inputs.measured)
    except Invalid as refusal:
        return View([notice(refusal.message), *lead], drawn, asked=[curve])
    drawn.append(Chart("fit", "Your measurements, and the curve that fits them", speed_fit_figure(fit)))
    return View(lead, drawn, _about_fit(inputs, fit), asked=[curve, fit])


def _shape(curve: Result) -> list[Content]:
    if not curve.diagnostics["has_curve"]:
        return ["For now the server’s total speed is the same however many jobs share it."]
    stable = curve.diagnostics["stable_limits"]
    carried = f"Stable limits at your load: {stable}." if stable else "No limit carries your load."
    most = f"{METRICS['top_speed'].cell(curve)} times a lone job’s"
    if "throughput_peak" in curve:
        fastest = strong(METRICS["throughput_peak"].cell(curve), "rival")
        return ["Throughput peaks at a concurrency of ", fastest, f", at {most}. {carried}"]
    ceiling = f"towards {most}" if "top_speed" in curve else "without end"
    return [f"Throughput grows with concurrency {ceiling}. {carried}"]


def _about_fit(inputs: LpsInputs, fit: Result) -> list[Content]:
    values = {name: float(f"{value:.4g}") for name, value in fit.items() if name in LpsInputs.model_fields}
    in_use = all(getattr(inputs, name) == value for name, value in values.items())
    return [
        aside(
            f"The fit has contention {values['usl_contention']:g} and coherency cost "
            f"{values['usl_coherency']:g}; a lone job takes {duration(values['mean_service'])}. It misses no "
            f"measurement by more than {METRICS['worst_miss'].show(round(fit['worst_miss'], 4))}. On this "
            f"server your load of {inputs.load:g} means {number(inputs.load / fit['mean_service'])} ",
            say("arrivals {per_time}."),
        ),
        notice(" ".join(fit.warnings)) if fit.warnings else None,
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
    reads=(*catalog.find("lps", "speed").params.model_fields, "mean_service"),
    folded=True,
    tab="data",
    report="recommended",
)
