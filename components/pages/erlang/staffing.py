"""The two planning panels: servers around the answer, and the traffic that the current servers can take."""

from dataclasses import replace
from typing import Any

from waitfront import Result, WaitfrontError, erlang
from waitfront.core import number, off_by, percent, say
from waitfront.figures.erlang.curves import against_arrival_rate, against_servers

from ...features.review.choices import COST_HEADING, cost_cell
from ...features.review.profile import assurance
from ...features.review.server_count import NONE_NEEDED, why_no_advice
from ...frame.page import Chart, Content, Setting, View, decide_panel
from ...frame.wording import aside, mark, notice, sentence, strong, table
from . import words
from .inputs import MODEL, ErlangInputs, to_model
from .review import REVIEW
from .words import ADVICE

_CHART_TITLES = {
    "abandon_probability": "The share of {jobs} that are lost",
    "all_busy_probability": "The share of {jobs} that find all {servers} busy",
    "mean_wait": "The wait, averaged over all {jobs}",
    "occupancy": "The share of time that {a_server} is busy",
}


@decide_panel(
    "nearby",
    "What would one or two {servers} more or fewer do?",
    controls=("max_mean_wait", "occupancy_percent", "shrinkage_percent"),
)
def draw_nearby(setting: Setting[ErlangInputs]) -> View:
    inputs, params = setting.inputs, to_model(setting.inputs)
    if not isinstance(design := ADVICE.design(inputs), Result):
        return View(notice(why_no_advice(design), " ", ADVICE.cure(inputs, design)))
    if not (needed := int(design["servers"])):
        return View(sentence(say(NONE_NEEDED)), asked=[design])
    on_duty = words.on_duty(needed, int(design["scheduled"]))
    takes = [strong(on_duty, "ink"), "."]
    if fraction := design.get("fractional_servers"):
        takes = [strong(f"{fraction:,.2f}", "ink"), f", which rounds up to {on_duty}."]
    lead = [
        sentence(words.deciding(design.diagnostics["decided_by"]), " It takes ", *takes),
        assurance("erlang", params),
        mark(
            "Why show a fraction?",
            "To total many queues or intervals, add up the fractions, since rounding each up overstaffs. ",
            *_square_root(design),
        ),
        _table(inputs, design),
    ]
    metrics = ["occupancy"] if params.never_waits else ["mean_wait", "occupancy", "all_busy_probability"]
    if params.loses_calls and not params.never_waits:
        metrics.append("abandon_probability")
    curves = erlang.by_servers(params)
    drawn = [
        Chart(name, say(_CHART_TITLES[name]), against_servers(curves, name, None, needed)) for name in metrics
    ]
    drawn[-1] = replace(drawn[-1], wide=len(drawn) % 2 == 1)
    return View(lead, drawn, asked=[design, curves])


def _square_root(design: Result) -> list[Content]:
    spare, rule = design.diagnostics["square_root_margin"], design["square_root_servers"]
    verdict = off_by(rule - design["servers"])
    margin = f"the load {'plus' if spare >= 0 else 'minus'} {number(abs(spare))} times its square root"
    return [
        "A rule of thumb, square-root staffing, gives ",
        strong(f"{rule:,}", "formula"),
        f" ({margin}): {verdict}.",
    ]


def _table(inputs: ErlangInputs, design: Result) -> Content:
    columns = [MODEL.metrics[name] for name in words.main_metrics(inputs)]
    is_priced = inputs.price_per_server is not None
    counts = {"scheduled": "Scheduled"} if inputs.shrinkage_percent else {}

    def cells(row: dict[str, Any]) -> list[Content]:
        gap = row["servers"] - design["servers"]
        name = f"{row['servers']:,} ({gap:+})" if gap else strong(f"{row['servers']:,} (needed)", "ink")
        missed = ", ".join(map(words.target_name, row["misses"]))
        values = [each.cell(row) for each in columns]
        cost = cost_cell(REVIEW.cost_per_hour(inputs, row["servers"]))
        verdict = (missed or "none") if row["stable"] else "overloaded"
        return [name, *(f"{row[count]:,}" for count in counts), *values, verdict, *[cost] * is_priced]

    head = [say("{Servers}"), *counts.values(), *(each.label for each in columns), "Targets missed"]
    return table(head + [COST_HEADING] * is_priced, map(cells, design.diagnostics["nearby"]))


@decide_panel("capacity", "How much traffic can these {servers} take?")
def draw_capacity(setting: Setting[ErlangInputs]) -> View:
    inputs, params = setting.inputs, to_model(setting.inputs)
    try:
        capacity = erlang.by_arrival_rate(params)
    except WaitfrontError as refusal:
        return View(notice(why_no_advice(refusal), " ", ADVICE.cure(inputs, refusal)))
    if capacity.metrics["max_arrival_rate"] is None:
        return View(sentence(*capacity.warnings), asked=[capacity])
    most, spare = words.most_calls(capacity["max_arrival_rate"], inputs), capacity.diagnostics["spare_share"]
    change = ""
    if spare is not None and -0.999 < spare < 100:
        change = f" That is {percent(abs(spare))} {'more' if spare >= 0 else 'fewer'} than today."
    lead = [
        sentence(
            f"{words.on_duty(params.servers, int(capacity.get('scheduled', params.servers)))} can take ",
            strong(words.traffic(most, inputs), "ink"),
            f" and still {words.targets(inputs)}.{change}",
        ),
        aside(
            words.deciding(capacity.diagnostics["decided_by"]),
            say(f" That traffic would keep {number(capacity['max_load'])} {{servers}} busy."),
        ),
    ]
    figure = against_arrival_rate(capacity, inputs.seconds, f"{{Jobs}} {words.per_interval(inputs)}")
    chart = Chart("capacity", "How the hardest target is reached as the traffic grows", figure, wide=True)
    return View(lead, [chart], asked=[capacity])
