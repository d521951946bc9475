"""The first screen: each class's drops, exactly and in the limit, over the drops against channels."""

from waitfront import catalog, cell
from waitfront.figures.cell.curves import against_servers
from waitfront.results import Result
from waitfront.words import counted, number

from ...features import check
from ...frame import background
from ...frame.page import Chart, Content, Panel, Setting, View
from ...frame.wording import aside, notice, sentence, strong
from .inputs import HANDOVERS, METRICS, SETUPS, CellInputs


def draw(setting: Setting[CellInputs]) -> View:
    inputs, job = setting.inputs, background.Followed([])
    limit, curves = cell.formula(inputs), cell.by_servers(inputs)
    exact, why = None, "The exact chain is large here, so it runs in the background."
    if background.is_slow("cell", "exact", inputs):
        # One job serves the answer and the check.
        job = background.follow(setting, check.EXACT_RUN, "cell", "exact", inputs, "Solve the exact chain")
        exact = job.result
    elif isinstance(solved := catalog.attempt("cell", "exact", inputs), Result):
        exact = solved
    else:
        why = solved.message
    if exact:
        lead = [sentence(*_drops(exact), _cell(inputs)), _comparison(limit, exact)]
    else:
        estimate = sentence("By the paper’s limit, ", *_drops(limit), ".") if "mean_busy" in limit else None
        lead = [estimate, notice(why, " ", " ".join(limit.warnings)), *job.bar]
    figure = against_servers(curves, exact, check.simulated(setting, "cell", inputs))
    title = " ".join(
        ["Drops against the number of channels.", *(curves.warnings or ["Click a point to try it."])]
    )
    asked = exact or background.question("cell", "exact", inputs), limit, curves
    return View(
        lead, [Chart("channels", title, figure, wide=True)], kept=job.kept, poll=job.active, asked=asked
    )


def _drops(result: Result) -> list[Content]:
    parts: list[Content] = []
    for metric, name, concept in ((HANDOVERS, "handovers", "exact"), (SETUPS, "call setups", "ink")):
        if (share := metric.of(result)) is not None:
            parts += [" and " if parts else "", strong(metric.show(share, fine=True), concept), f" of {name}"]
    return [*parts, " are dropped"] if parts else ["No call arrives, so none is dropped"]


def _cell(inputs: CellInputs) -> str:
    channels = counted(inputs.servers, "channel")
    return f", with {channels} for a load of {number(inputs.load)} erlangs."


def _comparison(limit: Result, exact: Result) -> Content:
    busy = f"All channels are busy {METRICS['all_busy_probability'].cell(exact)} of the time. "
    parts: list[Content] = []
    for metric, name in ((HANDOVERS, "handovers"), (SETUPS, "setups")):
        guess, truth = metric.of(limit), metric.of(exact)
        if guess is not None and truth and truth > 1e-12:
            verdict = f"{abs(guess / truth - 1):,.0%} too {'high' if guess > truth else 'low'}"
            parts += [" and " if parts else "These values are exact; the paper’s limit gives "]
            parts += [strong(metric.show(guess, fine=True), "formula"), f" for {name} ({verdict})"]
    return aside(busy, *parts, "." if parts else "")


PANEL = Panel("answer", "The answer", draw, keeps=(check.RUN, check.EXACT_RUN))
