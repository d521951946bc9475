"""The panel that shows the server's speed against concurrency, and fits a curve to a load test."""

from functools import partial

from waitfront import Invalid, Result, catalog, lps
from waitfront.core import duration, in_full, percent, rounded, say
from waitfront.figures.lps.speed import speed_figure, speed_fit_figure

from ...features.traffic.points import points_zone
from ...frame.controls import set_button
from ...frame.page import Chart, Content, Setting, View, panel
from ...frame.wording import aside, button_row, notice, sentence, strong
from .capacity import rate_in_words
from .inputs import MEASURED, METRICS, LpsInputs, keys_read

_UNBOUNDED = 100  # a confidence bound this many times the peak is shown as "or more"


@panel(
    "speed",
    "What does a load test say about your server?",
    intro="Real servers gain from running a few {jobs} at once, and lose from running too many. Paste the "
    "results of a load test. We fit a curve to them, or else join the points with lines. "
    "For example, “1 100, 4 290, 16 220” means 100 {jobs} {per_time} with 1 at once, 290 with 4, and so on.",
    controls=("measured",),
    reads=keys_read(*catalog.find("lps", "speed").params.model_fields),
    tab="data",
    report="recommended",
)
def draw(setting: Setting[LpsInputs]) -> View:
    inputs = setting.inputs
    curve = lps.speed(inputs)
    lead = [points_zone("measured"), sentence(*_shape(curve))]
    charts = [Chart("speed", "The speed curve in use.", speed_figure(curve, inputs.mean_service))]
    if not inputs.measured.strip():
        sample = set_button("Fill in made-up measurements", {"measured": MEASURED.default})
        return View(lead, charts, button_row(sample), asked=[curve])
    try:
        fit = lps.fit_speed(inputs.measured)
    except Invalid as refusal:
        return View([*lead, notice(refusal.message)], charts, asked=[curve])
    charts.append(Chart("fit", "Your measurements, and the curve that fits them", speed_fit_figure(fit)))
    return View(lead, charts, _about_fit(inputs, fit), asked=[curve, fit])


def _shape(curve: Result) -> list[Content]:
    if not curve.diagnostics["has_curve"]:
        return [say("For now the server’s total speed is the same however many {jobs} share it.")]
    stable = curve.diagnostics["stable_limits"]
    stable_text = (
        f"Limits that keep up with your traffic: {stable}." if stable else "It cannot keep up at any limit."
    )
    stable_text = stable_text if curve.inputs["load"] else ""
    speed_text = say(f"{METRICS['top_speed'].cell(curve)} times that of one {{job}} at a time")
    if "throughput_peak" in curve:
        fastest = strong(METRICS["throughput_peak"].cell(curve), "rival")
        return ["Throughput peaks with a limit of ", fastest, f", at {speed_text}. {stable_text}"]
    ceiling = f"towards {speed_text}" if "top_speed" in curve else "without end"
    return [f"Throughput grows with the limit {ceiling}. {stable_text}"]


def _about_fit(inputs: LpsInputs, fit: Result) -> list[Content]:
    remarks = [notice(" ".join(fit.warnings)) if fit.warnings else None, aside(fit.diagnostics["reading"])]
    size = rounded(fit.diagnostics["setting"]["mean_service"], 4)
    values = {"speed_from": "load_test", "mean_service": size}
    in_use = all(getattr(inputs, name) == value for name, value in values.items())
    # The slider's arrival rate may have been meant for another server, so the first button resets it to 0.
    use = partial(set_button, tab="explore", is_own_data=True)
    offers = [use("Use this curve", values | {"arrival_rate": 0}, primary=True)]
    if inputs.rate:
        offers.append(
            use(f"Use it with {rate_in_words(inputs.rate)}", values | {"arrival_rate": inputs.rate})
        )
    law = (
        f"The fit has contention {in_full(fit['usl_contention'], 4)} and coherency cost "
        f"{in_full(fit['usl_coherency'], 4)}. {_peak(fit)}It typically misses by "
        f"{percent(fit.diagnostics['typical_miss'])} of the highest throughput."
    )
    return [
        aside(say("One {job} alone takes "), duration(size), ". ", law if fit.diagnostics["fits"] else None),
        *remarks,
        button_row("This curve is in use.") if in_use else button_row(*offers),
    ]


def _peak(fit: Result) -> str:
    peak = fit.metrics["throughput_peak"]
    if peak is None or peak.low is None or peak.high is None:
        return ""
    upward = f"to {peak.high:,.0f}" if peak.high < _UNBOUNDED * peak.value else "or more"
    return f"It peaks at {peak.value:,.0f} (with 95% confidence, {peak.low:,.0f} {upward}). "
