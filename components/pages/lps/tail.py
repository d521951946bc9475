"""The tails, on a log axis: how long the unlucky jobs take, and how large the crowd gets."""

import numpy as np

from waitfront import lps
from waitfront.figures import charts
from waitfront.figures.charts import Figure, Trace
from waitfront.models.lps import exact, formula
from waitfront.models.lps.params import PERCENTILES, LpsParams
from waitfront.models.lps.speed import capacity, has_curve
from waitfront.numerics.arrays import Floats
from waitfront.results import Result
from waitfront.words import duration

from ...features import check
from ...frame.page import Chart, Content, Panel, Setting, View
from ...frame.wording import aside, sentence, strong, table
from .inputs import LpsInputs
from .two_ways import CHECK_LINK, TwoWays, two_ways

_FLOOR = 1e-4
_TIMES = (
    ("Wait", "wait_{}", "circle"),
    ("Response of a job of mean size", "response_{}_at_mean_size", "diamond"),
    ("Response of any job", "response_{}", "square"),
)


def draw(setting: Setting[LpsInputs]) -> View:
    inputs = setting.inputs
    both = two_ways(inputs)
    if inputs.load < 1e-12:
        return View(sentence("With no load nobody waits, and every job takes just its own size."))
    guess = lps.formula(inputs.to(LpsParams, percentiles=True)) if both.formula else None
    estimate = check.simulated(setting, "lps", inputs)
    drawn = []
    if times := _time_traces(inputs, guess, both.exact, estimate):
        figure = charts.figure(
            times, charts.axis("Time t (time units)", rangemode="tozero"), _chance("longer than t")
        )
        drawn.append(Chart("time-tail", "How often a job takes longer than t", figure))
    if crowd := _crowd_figure(inputs, both):
        drawn.append(Chart("crowd-tail", "How often at least n jobs are present", crowd))
    notes = [
        _table(guess, estimate),
        aside(
            "The formula’s tails come from two moments, and can be far off where the means are close. The "
            "exact chain gives no percentiles. ",
            *(() if estimate else (CHECK_LINK, " to add measured ones.")),
        ),
        *map(aside, [*both.gaps, *(guess.warnings if guess else ())]),
    ]
    return View(sentence(*_lead(guess, estimate)), drawn, notes)


def _lead(guess: Result | None, estimate: Result | None) -> list[Content]:
    for result, source, concept in (
        (estimate, "In the simulation", "simulated"),
        (guess, "By the formula", "formula"),
    ):
        if result and result.metrics.get("wait_p99"):
            longest = result["wait_p99"]
            wait = ["1 job in 100 waits longer than ", strong(duration(longest), concept)]
            words = [f"{source}, ", *(wait if longest else ["fewer than 1 job in 100 waits at all"])]
            if response := result.metrics["response_p99_at_mean_size"]:
                words += [
                    ", and 1 mean-sized job in 100 takes longer than ",
                    strong(duration(response.value), concept),
                ]
            return [*words, "."]
    return ["Only the simulation gives percentiles at this setting."]


def _chance(what: str) -> dict[str, object]:
    ticks = {"tickvals": [1, 0.1, 0.01, 0.001, _FLOOR], "ticktext": ["100%", "10%", "1%", "0.1%", "0.01%"]}
    return charts.axis(f"Chance of {what}", (_FLOOR, 1.3), log=True, hoverformat=".3~p", **ticks)


def _shown(chances: Floats) -> Floats:
    """A log axis cannot place zero."""
    return np.maximum(chances, _FLOOR / 100)


def _time_traces(
    params: LpsParams, guess: Result | None, truth: Result | None, estimate: Result | None
) -> list[Trace]:
    traces = []
    if guess:
        slowest = guess.metrics["response_p99_at_mean_size"]
        waiting = guess["mean_wait"] / max(guess["delay_probability"], 1e-300)
        times = np.linspace(
            0, max(2 * slowest.value if slowest else 6 * waiting, 2 * params.mean_service), 150
        )
        if guess["delay_probability"] > _FLOOR:
            traces.append(
                charts.line("Wait", times, _shown(formula.wait_tail(params, times)), charts.FORMULA, "dash")
            )
        if slowest:
            for name, tail, dash in (
                ("In service", formula.service_tail, "dot"),
                ("Response", formula.response_tail, "dash"),
            ):
                traces.append(
                    charts.line(
                        f"{name}, mean size", times, _shown(tail(params, times)), charts.SERIES[2], dash
                    )
                )
    if truth and truth["delay_probability"] > _FLOOR and (traces or estimate):
        traces.append(
            charts.points(
                "Any wait: exact", [0], [truth["delay_probability"]], charts.EXACT, size=11, cliponaxis=False
            )
        )
    for (_, pattern, shape), name in zip(_TIMES, ("Wait", "Response"), strict=False):
        seen = {
            1 - share: each.value
            for key, share in PERCENTILES.items()
            if estimate and (each := estimate.metrics.get(pattern.format(key))) and each.value
        }
        if seen:
            traces.append(
                charts.points(f"{name}: simulated", list(seen.values()), list(seen), charts.SIMULATED, shape)
            )
    return traces


def _crowd_figure(params: LpsParams, both: TwoWays) -> Figure | None:
    known = both.exact or both.formula
    if not known:
        return None
    used = params.load / capacity(params)
    in_line = (
        (params.arrival_scv + params.service_scv) / 2 / (1 - used) * (known["delay_probability"] > _FLOOR)
    )
    last = max(min(params.limit or np.inf, 10 * known["mean_number"] + 10) + 7 * in_line, 10)
    counts = np.unique(np.linspace(1, min(last, 1e12), 80).round())
    traces = []
    # The chain leaves out H2*'s jobs of size zero, which do stand in line.
    if both.exact and params.limit and params.service_law != "h2star":
        chances = exact.number_tail(params, counts.astype(int).tolist())
        traces.append(charts.line("Exact", counts, _shown(chances), charts.EXACT))
    if both.formula and not has_curve(params):
        traces.append(
            charts.line(
                "Formula", counts, _shown(formula.number_tail(params, counts)), charts.FORMULA, "dash"
            )
        )
    if not traces:
        return None
    figure = charts.figure(
        traces, charts.axis("Jobs present n", (0, counts[-1])), _chance("n or more"), showlegend=True
    )
    if params.limit and params.limit < counts[-1]:
        charts.mark(figure, params.limit, "your limit", charts.CURRENT)
    return figure


def _table(guess: Result | None, estimate: Result | None) -> Content:
    rows = [
        [f"{label}, {source}", *(duration(result[pattern.format(key)]) for key in PERCENTILES)]
        for label, pattern, _ in _TIMES
        for source, result in (("formula", guess), ("simulated", estimate))
        if result and result.metrics.get(pattern.format("p50"))
    ]
    return table(["Time", "Median", "95th percentile", "99th percentile"], rows) if rows else None


PANEL = Panel(
    "tail",
    "How long do the unlucky jobs take?",
    draw,
    keeps=(check.RUN,),
    folded=True,
    tab="decide",
    report="recommended",
)
