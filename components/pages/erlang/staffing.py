"""The two planning panels: servers around the answer, and the traffic that the current servers can take."""

from typing import Any

from waitfront import erlang
from waitfront.errors import WaitfrontError
from waitfront.figures.erlang.curves import against_arrival_rate, against_servers
from waitfront.results import Result
from waitfront.words import number, off_by, percent

from ...frame.page import Chart, Content, Panel, Setting, View
from ...frame.wording import aside, notice, sentence, strong, table
from . import words
from .inputs import MODEL, ErlangInputs, ModelParams, to_model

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
        return View(sentence("With no calls, 0 servers meet every target."), asked=[design])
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
    curves = erlang.by_servers(params)
    drawn = [Chart(name, _CHART_TITLES[name], against_servers(curves, name)) for name in metrics]
    return View(lead, drawn, asked=[design, curves])


def _square_root(design: Result) -> list[Content]:
    spare, rule = design.diagnostics["square_root_margin"], design["square_root_servers"]
    verdict = off_by(rule - design["servers"])
    margin = f"the load {'plus' if spare >= 0 else 'minus'} {number(abs(spare))} × √load"
    return ["Square-root staffing gives ", strong(f"{rule:,}", "formula"), f" ({margin}): {verdict}."]


def _table(params: ModelParams, design: Result) -> Content:
    hidden = {None: ["abandon_probability"], 0.0: ["service_level", "mean_wait"]}.get(
        params.mean_patience, []
    )
    columns = [MODEL.metrics[name] for name in MODEL.targets.values() if name not in hidden]

    def cells(row: dict[str, Any]) -> list[Content]:
        gap = row["servers"] - design["servers"]
        name = f"{row['servers']:,} ({gap:+})" if gap else strong(f"{row['servers']:,} (needed)", "ink")
        missed = ", ".join(map(words.target_name, row["misses"]))
        values = ["–" if row[each.name] is None else each.show(row[each.name]) for each in columns]
        verdict = (missed or "none") if row["stable"] else "overloaded"
        return [name, *[f"{row['scheduled']:,}"] * bool(params.shrinkage), *values, verdict]

    head = [
        "Servers",
        *["Scheduled"] * bool(params.shrinkage),
        *(each.label for each in columns),
        "Targets missed",
    ]
    return table(head, map(cells, design.diagnostics["nearby"]))


def draw_capacity(setting: Setting[ErlangInputs]) -> View:
    inputs, params = setting.inputs, to_model(setting.inputs)
    try:
        capacity = erlang.by_arrival_rate(params)
    except WaitfrontError as refusal:
        return View(notice(words.refused(refusal)))
    if capacity.metrics["max_arrival_rate"] is None:
        return View(sentence(*capacity.warnings), asked=[capacity])
    most, spare = capacity["max_arrival_rate"] * inputs.seconds, capacity.diagnostics["spare_share"]
    change = "" if spare is None else f", {percent(abs(spare))} {'more' if spare >= 0 else 'fewer'} than now"
    lead = sentence(
        f"{words.servers(params.servers)} can take ",
        strong(f"{words.rounded_down(most)} calls {words.per_interval(inputs)}", "ink"),
        f" ({number(capacity['max_load'])} erlangs{change}) and still {words.targets(params)}. ",
        words.deciding(capacity.diagnostics["decided_by"]),
    )
    figure = against_arrival_rate(capacity, inputs.seconds, f"Calls {words.per_interval(inputs)}")
    chart = Chart("capacity", "The deciding measure as the traffic grows", figure, wide=True)
    return View(lead, [chart], asked=[capacity])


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
