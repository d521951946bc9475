"""The tails, on a log axis: how long the unlucky jobs take, and how large the crowd gets."""

from contextlib import suppress

from waitfront import Busy, Result, lps
from waitfront.core import duration, say
from waitfront.figures.lps.tails import crowd_tail_figure, time_tail_figure

from ...features import check
from ...frame.page import Chart, Content, Setting, View, decide_panel
from ...frame.wording import aside, sentence, strong, table
from .inputs import METRICS, MODEL, LpsInputs, to_comparison_params, to_model
from .sizing import evaluate

_RANKS = {"p50": "Half are within", "p95": "95% are within", "p99": "99% are within"}
_TIMES = {
    "response_{}": "Time to finish",
    "response_{}_at_mean_size": "Time to finish for {a_job} of average size",
    "wait_{}": "Wait",
}
_NO_LOAD = 1e-12


@decide_panel("tail", "How long do the slowest {jobs} take?", keeps=(check.RUN,))
def draw(setting: Setting[LpsInputs]) -> View:
    inputs = setting.inputs
    if inputs.load < _NO_LOAD:
        return View(sentence(say("With no traffic nobody waits, and every {job} takes just its own time.")))
    if not MODEL.is_stable(inputs):
        return View(aside(say("While {jobs} pile up without end, each takes longer than the one before.")))
    tails = None if inputs.is_service else lps.tails(inputs, percentiles=True)
    run = check.simulated(setting, "lps", to_model(inputs))
    if not (run and "response_p99" in run and run.diagnostics["stopped_by"]):
        run = None
    # Where the page's answer is itself a simulation, its percentiles must be the ones that are quoted.
    if isinstance(answer := evaluate(inputs), Result) and answer.kind == "estimate":
        run = answer
    elif not run and not isinstance(answer, Busy):
        with suppress(Busy):
            run = lps.estimate(to_comparison_params(inputs), percentiles=True)
    drawn = []
    if (times := time_tail_figure(tails, run))["data"]:
        drawn.append(Chart("time-tail", say("How often {a_job} takes longer than a given time"), times))
    if tails and "counts" in tails.tables:
        title = say("How often at least this many {jobs} are present")
        drawn.append(Chart("crowd-tail", title, crowd_tail_figure(tails)))
    asked = [each for each in (tails, run) if each]
    about = say(
        "The approximation covers only the wait, and {jobs} of average size. Large {jobs} take longer, so "
        "the times for all {jobs} come from a simulation."
    )
    notes = [_table(inputs, tails, run), aside(about) if tails else None]
    notes += [aside(warning) for each in asked for warning in each.warnings]
    return View(sentence(*_lead(inputs, run)), drawn, notes, asked=asked)


def _lead(inputs: LpsInputs, run: Result | None) -> list[Content]:
    """Always of all jobs: those of the mean size are far luckier where sizes vary."""
    if not run:
        return [say("Simulating, to find the time that 1 {job} in 100 exceeds…")]
    if "response_p99" not in run:
        return [say("No {job} succeeds.")]
    slowest, half = (duration(run[name]) for name in ("response_p99", "response_p50"))
    words = [
        say("1 {job} in 100 takes longer than "),
        strong(slowest, "simulated"),
        f"; half finish within {half}.",
    ]
    if inputs.can_fail and "success_probability" in run:
        words.append(f" That counts only the {METRICS['success_probability'].cell(run)} that succeed.")
    return words


def _table(inputs: LpsInputs, approximate: Result | None, estimate: Result | None) -> Content:
    rows = []
    for pattern, time in _TIMES.items():
        metrics = [METRICS[pattern.format(rank)] for rank in _RANKS]
        counted = metrics[0].who_is_counted(vars(inputs))
        for source, result in (("approximation", approximate), ("simulated", estimate)):
            if metrics[0].of(result) is not None:
                name = f"{say(time)}, {source}" + (f" ({counted})" if counted else "")
                rows.append([name, *(each.cell(result) for each in metrics)])
    return table(["Time", *_RANKS.values()], rows) if rows else None
