"""The tails, on a log axis: how long the unlucky jobs take, and how large the crowd gets."""

from waitfront import lps
from waitfront.figures.lps.tails import crowd_tail_figure, time_tail_figure
from waitfront.results import Result
from waitfront.words import capital, duration, say

from ...features import check
from ...frame import background
from ...frame.page import Chart, Content, Panel, Setting, View
from ...frame.wording import aside, sentence, strong, table
from .inputs import METRICS, LpsInputs, to_model

_RANKS = ("p50", "p95", "p99")


def draw(setting: Setting[LpsInputs]) -> View:
    params = to_model(setting.inputs).replace(percentiles=True)
    tails = lps.tails(params)
    if tails.diagnostics["idle"]:
        said = say("With no traffic nobody waits, and every {job} takes just its own time.")
        return View(sentence(said), asked=[tails])
    job = background.follow(setting, check.RUN, "lps", "simulate", params, "Simulate the unlucky ones")
    drawn = []
    if (times := time_tail_figure(tails, job.result))["data"]:
        drawn.append(Chart("time-tail", say("How often {a_job} takes longer than t"), times))
    if "counts" in tails.tables:
        title = say("How often at least n {jobs} are present")
        drawn.append(Chart("crowd-tail", title, crowd_tail_figure(tails)))
    notes = [
        _table(tails, job.result),
        aside(
            say(
                "The formula knows only the wait, and the response of {a_job} of the mean size. Large {jobs} "
                "take longer, so the percentiles of all {jobs} come from the simulation."
            )
        ),
        *map(aside, tails.warnings),
    ]
    lead = [sentence(*_lead(tails, job.result)), None if job.done else job.bar]
    return View(lead, drawn, notes, job.kept, job.active, asked=[tails, *filter(None, [job.result])])


def _lead(guess: Result, estimate: Result | None) -> list[Content]:
    """Always of all jobs: those of the mean size are far luckier where sizes vary."""
    if estimate and "response_p99" in estimate:
        slowest, half = (duration(estimate[name]) for name in ("response_p99", "response_p50"))
        return [
            say("1 {job} in 100 takes longer than "),
            strong(slowest, "simulated"),
            f"; half take under {half}.",
        ]
    ask = say("The time that 1 {job} in 100 exceeds takes a simulation to find.")
    if not guess.get("wait_p99"):
        return [ask]
    wait = strong(duration(guess["wait_p99"]), "formula")
    return [ask, " By the formula, 1 in 100 waits longer than ", wait, " before it even starts."]


def _table(guess: Result, estimate: Result | None) -> Content:
    """A percentile's label names the time and, after a comma, the rank."""
    rows = []
    for pattern in ("response_{}", "response_{}_at_mean_size", "wait_{}"):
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
    "How long do the unlucky {jobs} take?",
    draw,
    keeps=(check.RUN,),
    tab="decide",
    report="recommended",
)
