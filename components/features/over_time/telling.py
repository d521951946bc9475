"""A course over time, in sentences and a table."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from dash import html

from waitfront import catalog, lps
from waitfront.core import Estimate, Metric, Result, rows
from waitfront.core.words import capital, counted, current_vocabulary, duration, in_full, lower, percent, say
from waitfront.figures.over_time import backlog_of, columns_of
from waitfront.sampling.intervals import judge

from ...frame.page import Content
from ...frame.wording import aside, metric_heading, sentence, strong, table
from ..check import estimate_cell, unjudged, verdict_in_words
from .shapes import Surge

_NOTICED = 5e-4  # a share of jobs lost that is worth a word
_FIVE_MINUTES = {"ms": 300_000, "s": 300, "min": 5}


def headline(surge: Surge, result: Result) -> html.P:
    """Such as “Twice the usual traffic for 20 s builds a backlog of 83 jobs, which takes 41 s to clear.”"""
    if unrecovered := lps.describe_unrecovered(result):  # the average backlog would describe no single run
        finding, evidence = unrecovered
        return sentence(
            f"{_cause(surge, result).removesuffix(',')}: ",
            strong(lower(finding), "ink"),
            f" {evidence} The chart and the table show averages over all runs.",
        )
    steps, surges = rows(result.tables["steps"]), catalog.surges(surge.model)
    if surge.shape in ("spike", "step", "ramp") and surge.height <= 1 and not surge.is_overloaded:
        return sentence(_cause(surge, result), *_lull(surge, result))
    peak = result.get(f"peak_{backlog_of(result)}", 0)
    has_queue = backlog_of(result) == "queue" or "servers" not in result.inputs
    is_calm = surge.shape == "flat" and result.inputs["start"] == "steady"
    parts: list[Content] = [_cause(surge, result)]
    if has_queue and peak >= 0.5:
        parts += [
            " keeps a backlog of " if is_calm else " builds a backlog of ",
            strong(counted(round(peak), surges.queued)),
            *_afterwards(surge, result, steps[-1]),
            ".",
        ]
    else:
        parts.append(" builds no backlog.")
    return sentence(*parts, *_failures(result))


def _failures(result: Result) -> list[Content]:
    """How many jobs time out or are lost at the worst moment."""
    if result.inputs.get("timeout") is not None:
        ending = result.tables["timeline"]["success_probability"][-1]
        if ending is None or (fewest := worst(result, "success_probability")) is None:
            return []
        at_worst = [" At the worst moment, ", strong(percent(fewest)), say(" of {jobs} succeed; ")]
        return [*at_worst, "in the end, ", strong(percent(ending)), " do."]
    lost, noun = catalog.surges(result.model).lost
    if (most := worst(result, lost) or 0) < _NOTICED:
        return []
    return [" At the worst moment, ", strong(percent(most)), say(f" of {noun} are lost.")]


def worst(result: Result, metric: str) -> float | None:
    """The worst point of a metric's curve in the chart. A step's average could hide it."""
    points = [cell for cell in result.tables["timeline"].get(metric, ()) if cell is not None]
    pick = min if catalog.MODELS[result.model].metrics[metric].better == "higher" else max
    return pick(points, default=None)


def _lull(surge: Surge, result: Result) -> list[Content]:
    """What becomes of the backlog when the traffic does not rise."""
    if surge.height == 1:
        return [" is no surge, so nothing changes. Raise the peak traffic to see one."]
    column = f"{backlog_of(result)}_at_end"
    before, *later = result.tables["steps"][column]
    lowest, metric = min(later), catalog.MODELS[result.model].metrics[column]
    if lowest >= before:
        return [" builds no backlog."]
    counts = [strong(metric.show(round(count, 2))) for count in (before, lowest)]
    return [" lets the backlog shrink from ", counts[0], " to ", counts[1], " on average."]


def beside_steady_state(result: Result) -> html.P | None:
    """Where the changing load is furthest from each step's own steady state."""
    steps, count = rows(result.tables["steps"]), backlog_of(result)
    if overloaded := [step for step in steps if step["overloaded"]]:
        when = "Here" if len(steps) == 1 else f"During {_named(overloaded)}"
        return aside(
            f"{when}, more work arrives than can be done. If that lasted, the backlog would never clear."
        )
    metric = catalog.MODELS[result.model].metrics[columns_of(result)[-1]]
    column = f"steady_{count}" if metric.name.endswith("_at_end") else f"steady_{metric.name}"
    known = [step for step in steps if step.get(column) is not None and step[metric.name] is not None]
    furthest = max(known, key=lambda step: abs(step[column] - step[metric.name]), default=None)
    if furthest is None or metric.show(furthest[column]) == metric.show(furthest[metric.name]):
        return None
    when = f" in {_named([furthest])}" if len(steps) > 1 else ""
    return aside(
        f"{metric.full_label(result.inputs)}{when}: {metric.show(furthest[metric.name])}, "
        f"where it would settle at {metric.show(furthest[column])} if that traffic lasted."
    )


def leaving_rule(result: Result) -> html.P | None:
    steps = result.tables["steps"]
    counts = steps.get("servers") or steps.get("replicas") or []
    if not any(later < earlier for earlier, later in pairwise(counts)):
        return None
    overtime = (
        f" The overtime comes to {duration(result['overtime'])} in all." if "overtime" in result else ""
    )
    return aside(say(catalog.surges(result.model).leaving), overtime)


def verdict(simulated: Result, exact: Result | None) -> html.P:
    facts = simulated.diagnostics
    size = f"It played the whole period {facts.get('runs', facts['replications']):,} times."
    if exact is None:
        return unjudged(size)
    # A count at one instant is far noisier than a share of all the arrivals, so the share decides.
    found = judge(simulated, exact, [name for name in columns_of(exact)[1:2] if name in simulated])
    return verdict_in_words(found, simulated, exact, size)


def by_step(result: Result, simulated: Result | None) -> html.Div:
    """A table of the steps. Each cell has the answer, any simulation's, and the step's steady state."""
    metrics = [catalog.MODELS[result.model].metrics[name] for name in columns_of(result)]
    steps = rows(result.tables["steps"])
    runs = rows(simulated.tables["steps"]) if simulated and simulated is not result else [{}] * len(steps)

    def cell(metric: Metric, step: dict[str, Any], run: dict[str, Any]) -> Content:
        steady = step.get(f"steady_{metric.name.removesuffix('_at_end')}")
        said = "overloaded" if step["overloaded"] else "–" if steady is None else metric.show(steady)
        played = [html.Br(), "simulated ", _value(metric, run)] if metric.name in run else []
        return [_value(metric, step), *played, html.Br(), html.Small(f"if it lasted: {said}")]

    body = [
        [
            [str(step["step"]), html.Br(), html.Small(f"for {span(step['end'] - step['start'])}")],
            *(cell(metric, step, run) for metric in metrics),
        ]
        for step, run in zip(steps, runs, strict=True)
    ]
    return table(["Step", *(metric_heading(metric, result.inputs) for metric in metrics)], body)


def compared(named: Sequence[tuple[str, Result]]) -> html.Div:
    """The scenarios against the same surge."""
    first = named[0][1]
    names = [f"peak_{backlog_of(first)}", "recovery_time", *columns_of(first)[1:]]
    metrics = [catalog.MODELS[first.model].metrics[name] for name in names]
    body = [[name, *(metric.cell(result) for metric in metrics)] for name, result in named]
    head = (metric_heading(metric, first.inputs) for metric in metrics)
    return table(["Over the whole period", *head], body)


def span(time: float) -> str:
    """Format a duration that the user chose, with its unit and no trailing zeros."""
    unit = current_vocabulary().time_unit
    return in_full(float(f"{time:.6g}")) + (f"\N{NO-BREAK SPACE}{unit}" if unit else "")


def _value(metric: Metric, row: dict[str, Any]) -> Content:
    value, low, high = (row.get(metric.name + end) for end in ("", "_low", "_high"))
    if value is None or low is None:
        return metric.cell(row)
    return estimate_cell(metric, Estimate(value, low, high))


def _cause(surge: Surge, result: Result) -> str:
    length = span(surge.length) + ("" if current_vocabulary().time_unit else say(" {time_units}"))
    named = {
        2: "twice the usual traffic",
        0.5: "half the usual traffic",
        1: "the usual traffic",
        0: "no traffic",
    }
    traffic = named.get(surge.height, f"{in_full(surge.height)} times the usual traffic")
    is_five_minutes = surge.length == _FIVE_MINUTES.get(current_vocabulary().time_unit or "")
    opening = "Starting with an empty queue, " if result.inputs["start"] == "empty" else ""
    cause = {
        None: "this pattern of traffic",
        "spike": f"{traffic} for {length}",
        "step": f"a rise to {traffic}, in its first {length},",
        "ramp": f"a gradual rise to {traffic} over {length}",
        "lost_server": f"losing {_loss(surge, result)} for {length}",
        "day": f"a day that peaks at {traffic}",
        "flat": f"this load, in {'the next five minutes' if is_five_minutes else length},",
    }[surge.shape]
    return capital(opening + cause)


def _loss(surge: Surge, result: Result) -> str:
    steps = result.tables["steps"]
    counts = steps.get("servers") or steps.get("replicas") or [1]
    if max(counts) > 1:
        return counted(max(counts) - min(counts), "{server}" if "servers" in steps else "replica")
    return f"{'half' if surge.lost is None else percent(surge.lost, 0) + ' of'} the speed"


def _afterwards(surge: Surge, result: Result, last: dict[str, Any]) -> list[Content]:
    if last["overloaded"]:
        return [", which goes on growing"]
    if surge.shape in ("day", "flat", "step") or last["step"] == 1:
        return []
    if "recovery_time" in result:
        time = result["recovery_time"]
        return [", which takes ", strong(duration(time, 1)), " to clear"] if time else [", near the usual"]
    if last.get("steady_number") is None:
        left = counted(round(last[f"{backlog_of(result)}_at_end"]), catalog.surges(surge.model).queued)
        return [f"; {span(last['end'] - last['start'])} later it is {left}"]
    return [f", which has not cleared {span(last['end'] - last['start'])} later"]


def _named(steps: Sequence[dict[str, Any]]) -> str:
    numbers = [step["step"] for step in steps]
    if len(numbers) == 1:
        return f"step {numbers[0]}"
    is_run = numbers[-1] - numbers[0] == len(numbers) - 1
    return f"steps {numbers[0]} to {numbers[-1]}" if is_run else f"{len(numbers)} of the steps"
