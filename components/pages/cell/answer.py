"""The first screen: each class's drops, exactly and in the limit, over the drops against channels."""

import math

import numpy as np

from waitfront import cell
from waitfront.figures import charts
from waitfront.models.cell.params import MOST_CHANNELS, CellParams
from waitfront.results import Result
from waitfront.words import counted, number, percent

from ...features import check
from ...frame import background
from ...frame.page import Chart, Content, Panel, Setting, View
from ...frame.wording import aside, notice, sentence, strong
from . import solving
from .figures import HANDOVERS, LIMIT_ONLY, SETUPS, drops_figure
from .inputs import CellInputs


def draw(setting: Setting[CellInputs]) -> View:
    inputs = setting.inputs
    limit, solved = cell.formula(inputs), solving.exact_of(setting)
    job = background.Followed([])
    if solving.needs_job(inputs):
        job = background.follow(setting, solving.RUN, "cell", "exact", inputs, "Solve the exact chain")
        solved = job.result or solved
    if isinstance(solved, Result):
        exact, lead = solved, [sentence(*_drops(solved), _cell(inputs)), _comparison(limit, solved)]
    else:
        why = "The exact chain is large here, so it runs in the background." if job.bar else solved.message
        estimate = (
            sentence("By the paper’s limit, ", *_drops(limit), ".") if limit.metrics["mean_busy"] else None
        )
        exact, lead = None, [estimate, notice(why, " ", " ".join(limit.warnings)), *job.bar]

    counts = channel_counts(inputs)
    settings = [inputs.to(CellParams, servers=count) for count in counts]
    x = charts.count_axis("Channels", counts[-1], hoverformat=",d")
    figure, swept = drops_figure(x, counts, settings, (inputs.servers, exact), {"servers": counts})
    simulated = check.simulated(setting, "cell", inputs)
    for metric in (HANDOVERS, SETUPS):
        if simulated and (seen := simulated.metrics[metric]):
            point = charts.points("Simulated", [inputs.servers], [seen.value], charts.SIMULATED)
            figure["data"].append(
                point | {"error_y": charts.error_bars(seen), "showlegend": metric == SETUPS}
            )
    title = "Drops against the number of channels." + (" Click a point to try it." if swept else LIMIT_ONLY)
    return View(lead, [Chart("channels", title, figure, wide=True)], kept=job.kept, poll=job.active)


def _drops(result: Result) -> list[Content]:
    handovers, setups = result.metrics[HANDOVERS], result.metrics[SETUPS]
    parts: list[Content] = (
        [strong(percent(handovers.value, 2), "exact"), " of handovers"] if handovers else []
    )
    if setups:
        parts += [" and " if parts else "", strong(percent(setups.value, 2), "ink"), " of call setups"]
    return [*parts, " are dropped"] if parts else ["No call arrives, so none is dropped"]


def _cell(inputs: CellInputs) -> str:
    channels = counted(inputs.servers, "channel")
    return f", with {channels} for a load of {number(inputs.load)} erlangs."


def _comparison(limit: Result, exact: Result) -> Content:
    busy = f"All channels are busy {percent(exact['all_busy_probability'])} of the time. "
    parts: list[Content] = []
    for metric, name in ((HANDOVERS, "handovers"), (SETUPS, "setups")):
        guess, truth = limit.metrics[metric], exact.metrics[metric]
        if guess and truth and truth.value > 1e-12:
            error = guess.value / truth.value - 1
            verdict = f"{abs(error):,.0%} too {'high' if error > 0 else 'low'}"
            parts += [" and " if parts else "These values are exact; the paper’s limit gives "]
            parts += [strong(percent(guess.value, 2), "formula"), f" for {name} ({verdict})"]
    return aside(busy, *parts, "." if parts else "")


def channel_counts(inputs: CellInputs) -> list[int]:
    """Round numbers around the load. They stay put as the channels change, so their answers are cached."""
    root = math.sqrt(inputs.load)
    step = max(round(root / 2), 1)
    counts = step * (round((inputs.load + root / 2) / step) + np.arange(-4.0, 5))
    counts += max(1 - counts[0], 0)
    if not counts[0] <= inputs.servers <= counts[-1]:
        counts = np.rint(np.linspace(min(counts[0], inputs.servers), max(counts[-1], inputs.servers), 9))
    return sorted({int(count) for count in np.minimum(counts, MOST_CHANNELS)})


PANEL = Panel("answer", "The answer", draw, keeps=(check.RUN, solving.RUN))
