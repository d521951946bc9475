"""The tails, on a log axis: how long the unlucky jobs take, and how large the crowd gets."""

from waitfront import lps
from waitfront.figures.lps.tails import crowd_tail_figure, time_tail_figure
from waitfront.results import Result
from waitfront.words import capital, duration

from ...features import check
from ...frame.page import Chart, Content, Panel, Setting, View
from ...frame.wording import aside, sentence, strong, table
from .caveats import CHECK_LINK
from .inputs import METRICS, LpsInputs

_RANKS = ("p50", "p95", "p99")


def draw(setting: Setting[LpsInputs]) -> View:
    tails = lps.tails(setting.inputs)
    if tails.diagnostics["idle"]:
        return View(
            sentence("With no load nobody waits, and every job takes just its own size."), asked=[tails]
        )
    estimate = check.simulated(setting, "lps", setting.inputs)
    drawn = []
    if (times := time_tail_figure(tails, estimate))["data"]:
        drawn.append(Chart("time-tail", "How often a job takes longer than t", times))
    if "counts" in tails.tables:
        drawn.append(Chart("crowd-tail", "How often at least n jobs are present", crowd_tail_figure(tails)))
    notes = [
        _table(tails, estimate),
        aside(
            "The formula’s tails come from two moments, and can be far off where the means are close. The "
            "exact chain gives no percentiles. ",
            *(() if estimate else (CHECK_LINK, " to add measured ones.")),
        ),
        *map(aside, tails.warnings),
    ]
    return View(
        sentence(*_lead(tails, estimate)), drawn, notes, asked=[tails, estimate] if estimate else [tails]
    )


def _lead(guess: Result, estimate: Result | None) -> list[Content]:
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


def _table(guess: Result, estimate: Result | None) -> Content:
    """A percentile's label names the time and, after a comma, the rank."""
    rows = []
    for pattern in ("wait_{}", "response_{}_at_mean_size", "response_{}"):
        metrics = [METRICS[pattern.format(rank)] for rank in _RANKS]
        rows += [
            [f"{metrics[0].label.partition(', ')[0]}, {source}", *(each.cell(result) for each in metrics)]
            for source, result in (("formula", guess), ("simulated", estimate))
            if metrics[0].of(result) is not None
        ]
    return (
        table(["Time", *(capital(each.label.partition(", ")[2]) for each in metrics)], rows) if rows else None
    )


PANEL = Panel(
    "tail",
    "How long do the unlucky jobs take?",
    draw,
    keeps=(check.RUN,),
    folded=True,
    tab="decide",
    report="recommended",
)
