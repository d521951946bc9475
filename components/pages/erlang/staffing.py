"""The two planning panels: servers around the answer, and the traffic that the current servers can take."""

from typing import Any

from waitfront import erlang
from waitfront.errors import WaitfrontError
from waitfront.models.erlang.params import CapacityParams
from waitfront.models.erlang.targets import METRIC_OF
from waitfront.numerics.rounding import just_below
from waitfront.results import Result
from waitfront.words import number, off_by, percent

from ...frame.page import Chart, Content, Panel, Setting, View
from ...frame.wording import aside, notice, sentence, strong, table
from . import words
from .figures import against_calls, against_servers, headline, server_counts
from .inputs import ErlangInputs, ModelParams, to_model

_CHART_TITLES = {
    "abandon_probability": "Callers who give up",
    "all_busy_probability": "Callers who have to wait",
    "mean_wait": "The wait, averaged over all calls",
    "occupancy": "The share of time that a server is busy",
}


def draw_nearby(setting: Setting[ErlangInputs]) -> View:
    params = to_model(setting.inputs)
    try:
        design = erlang.design(params)
    except WaitfrontError as refusal:
        return View(notice(words.refused(refusal)))
    needed = int(design["servers"])
    if not needed:
        return View(sentence("With no calls, 0 servers meet every target."))
    lead = [
        sentence(
            words.deciding(design.diagnostics["decided_by"]),
            " The requirement is ",
            strong(f"{design['fractional_servers']:,.2f}", "ink"),
            f", which rounds up to {words.servers(needed)}. ",
            *_square_root(design),
        ),
        aside(
            "When you add up many queues or intervals, add the fractions: rounding each one up overstaffs."
        ),
        _table(params, design),
    ]
    metrics = ["occupancy"]
    if params.mean_patience != 0:
        metrics = ["mean_wait", "occupancy", "all_busy_probability"]
    if params.mean_patience:
        metrics.append("abandon_probability")
    figures = against_servers(params, server_counts(params, needed), metrics, needed)
    return View(
        lead, [Chart(name, _CHART_TITLES[name], each) for name, each in zip(metrics, figures, strict=True)]
    )


def _square_root(design: Result) -> list[Content]:
    load, rule = design.diagnostics["load"], design["square_root_servers"]
    verdict = off_by(rule - design["servers"])
    margin = f"the load {'plus' if rule >= load else 'minus'} {number(abs(rule - load) / load**0.5)} × √load"
    return ["Square-root staffing gives ", strong(f"{rule:,}", "formula"), f" ({margin}): {verdict}."]


def _table(params: ModelParams, design: Result) -> Content:
    columns = (
        {"service_level": f"Answered in {params.answer_within:g} s"} if params.mean_patience != 0 else {}
    )
    columns |= {"abandon_probability": "Lost"} if params.mean_patience is not None else {}
    columns |= {"mean_wait": "Mean wait"} if params.mean_patience != 0 else {}
    columns |= {"occupancy": "Occupancy"}

    def cells(row: dict[str, Any]) -> list[Content]:
        gap = row["servers"] - design["servers"]
        name = f"{row['servers']:,} ({gap:+})" if gap else strong(f"{row['servers']:,} (needed)", "ink")
        missed = ", ".join(words.TARGET_NAMES[each] for each in row["misses"])
        values = [
            "–" if row[metric] is None else (words.seconds if metric == "mean_wait" else percent)(row[metric])
            for metric in columns
        ]
        verdict = (missed or "none") if row["stable"] else "overloaded"
        return [name, *[f"{row['scheduled']:,}"] * bool(params.shrinkage), *values, verdict]

    head = ["Servers", *["Scheduled"] * bool(params.shrinkage), *columns.values(), "Targets missed"]
    return table(head, map(cells, design.diagnostics["nearby"]))


def draw_capacity(setting: Setting[ErlangInputs]) -> View:
    inputs, params = setting.inputs, to_model(setting.inputs)
    try:
        capacity = erlang.capacity(params.to(CapacityParams))
    except WaitfrontError as refusal:
        return View(notice(words.refused(refusal)))
    if capacity.metrics["max_arrival_rate"] is None:
        return View(sentence(*capacity.warnings))
    most, decided_by = capacity["max_arrival_rate"] * inputs.seconds, capacity.diagnostics["decided_by"]
    change = ""
    if inputs.calls > 1e-9:
        ratio = most / inputs.calls
        change = f", {percent(abs(ratio - 1))} {'more' if ratio >= 1 else 'fewer'} than now"
    lead = sentence(
        f"{words.servers(params.servers)} can take ",
        # Rounded down, so that the number quoted does meet the targets.
        strong(f"{just_below(most * (1 + 2e-7), 4):,.12g} calls {words.per_interval(inputs)}", "ink"),
        f" ({number(capacity['max_load'])} erlangs{change}) and still {words.targets(params)}. ",
        words.deciding(decided_by),
    )
    metric = METRIC_OF.get(decided_by, headline(params))
    figure = against_calls(params, metric, inputs.seconds, f"Calls {words.per_interval(inputs)}", most)
    return View(lead, [Chart("capacity", "The deciding measure as the traffic grows", figure, wide=True)])


NEARBY = Panel(
    "nearby",
    "Which target decides, and what would one or two servers more or fewer do?",
    draw_nearby,
    folded=True,
    tab="decide",
    report="recommended",
)
CAPACITY = Panel(
    "capacity",
    "How much traffic can these servers take?",
    draw_capacity,
    folded=True,
    tab="decide",
    report="recommended",
)
