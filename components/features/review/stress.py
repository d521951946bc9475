"""The stress table: how the recommended setting fares when things go wrong, and what would pass."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from dash import html

from waitfront import Busy, WaitfrontError, catalog
from waitfront.core import Metric, Result, Spec, counted, rounded, rows, say, specs
from waitfront.decide.decision import PRICE
from waitfront.numerics.rounding import just_above
from waitfront.sensitivity import FARTHEST
from waitfront.stress import Row, cases_of

from ...frame.controls import controls, data, reveal_button, set_button
from ...frame.options import Options
from ...frame.page import Content, Setting, View
from ...frame.wording import aside, fold, sentence, strong, table
from .choices import COST_HEADING, cost_cell
from .profile import Review, source

Rows = Mapping[str, Row | WaitfrontError]  # by case; a refusal stands for a row that is not there yet
_CASES = {
    "expected": "As expected",
    "traffic_plus_5": "5% more traffic",
    "traffic_plus_10": "10% more traffic",
    "traffic_doubled": "Twice the traffic",
    "jobs_slower_20": "All work takes 20% longer",
    "one_lost": "One {server} is lost",
    "surge": "A short surge: does it recover?",
    "part_1": "The first third of the log alone",
    "part_2": "The middle third alone",
    "part_3": "The last third alone",
}


def draw(review: Review, setting: Setting[Any]) -> View:
    advised = review.advice(setting.inputs)
    # The design's own values, since the page rounds them.
    chosen = advised.record.setting if advised.record else {}
    queue = review.to_model(advised.inputs).replace(**chosen)
    outcomes = {
        case: catalog.attempt(review.model, "stress_case", queue, case=case)
        for case in cases_of(review.decision)
    }
    found = {
        case: rows(each.tables["stress"])[0] if isinstance(each, Result) else each
        for case, each in outcomes.items()
    }
    try:
        fuller = sensitivity_table(review, advised.inputs, setting.options.wrong_by)
    except WaitfrontError as refusal:
        fuller = [aside("Working it out…" if isinstance(refusal, Busy) else refusal.message)]
    notes = fold("What if one estimate is wrong?", controls(Options, ["wrong_by"]), *fuller)
    lead = of_a_setting(review, advised.inputs, chosen, found, "The recommended" if chosen else "Today’s")
    return View(lead, notes=notes, asked=[each for each in outcomes.values() if isinstance(each, Result)])


def of_a_setting(
    review: Review, inputs: Any, chosen: Mapping[str, Any], found: Rows, role: str
) -> list[Content]:
    """The stress table of a setting. `inputs` are the page's, with the recommendation `chosen` applied."""
    capacity, is_priced = review.decision.capacity, review.cost_per_hour(inputs) is not None

    def remedy(row: Row) -> list[Content]:
        if (needs := row["needs"]) is None:
            return [say("More {servers} would not help"), *["–"] * is_priced]
        amount = needs if isinstance(needs, int) else just_above(needs * (1 - 1e-6), 4)
        words = counted(amount, "{server}") if isinstance(needs, int) else f"{amount:g} times the usual speed"
        adopt = set_button("Use", {**chosen, capacity: amount})
        adopt.title = f"Put {words} on the sliders"  # type: ignore[attr-defined]
        cell = [words, " ", None if row["meets"] else adopt]
        return [cell, *[cost_cell(review.cost_per_hour(inputs, amount))] * is_priced]

    metrics = [target.metric for target in review.targets(inputs)]
    subject = f"{role} setting ({review.policy(inputs)})"
    lead = in_a_table(
        subject, found, metrics, ["Least capacity to pass", *[COST_HEADING] * is_priced], remedy
    )
    lead.append(None if metrics else aside("No target is set, so a case passes if the queue keeps up."))
    offer = html.Div(reveal_button("Set a price, to see what each would cost", PRICE), **data(live=""))
    return [*lead, offer if hasattr(inputs, PRICE) and not is_priced else None]


def in_a_table(
    subject: str,
    found: Rows,
    metrics: Sequence[Metric],
    head: Sequence[str],
    more: Callable[[Row], list[Content]],
) -> list[Content]:
    """A sentence and the table. `more` gives a row's last cells, whose headings are `head`."""
    lines, verdicts = [], [row["meets"] for row in found.values() if isinstance(row, dict)]
    for case, row in found.items():
        if isinstance(row, dict):
            verdict = strong("passes", "exact") if row["meets"] else strong("fails")
            values = ["overloaded" if row.get("overloaded") else metric.cell(row) for metric in metrics]
            cells = [verdict, *values, *more(row)]
        else:
            cells = ["…" if isinstance(row, Busy) else row.message, *[""] * (len(metrics) + len(head))]
        lines.append([say(_CASES[case]), *cells])
    count = f"{sum(verdicts)} of {len(verdicts)} cases" + (" so far" if len(verdicts) < len(found) else "")
    headline = sentence(f"{subject} passes ", strong(count, "ink"), ".")
    return [headline, table(["What if", "Result", *(metric.label for metric in metrics), *head], lines)]


_NO_ROOM = 5e-4  # headroom that would print as 0.0%


def sensitivity_table(review: Review, inputs: Any, wrong_by: float) -> list[Content]:
    found = catalog.answer(review.model, "sensitivity", review.to_model(inputs), wrong_by=wrong_by)
    swings, targets = rows(found.tables["swings"]), review.targets(inputs)
    shown = [*(target.metric for target in targets), *review.metrics(inputs)]
    moving = (each for each in shown if len({each.cell(row) for row in swings}) > 1)
    if not (metric := next(moving, None)):
        return []
    edges = {(row["input"], row["limit"]): row for row in rows(found.tables["headroom"])}
    is_missed, lines = any(target.excess(found) > 0 for target in targets), []
    for pair in zip(swings[::2], swings[1::2], strict=True):
        spec = specs(inputs.__class__)[review.page_names.get(name := pair[0]["input"], name)]
        value = getattr(inputs, spec.name)
        moved = ["overloaded" if row["refusal"] == "unstable" else metric.cell(row) for row in pair]
        missed = "missed already" if is_missed else _place(spec, value, edges.get((name, "target")))
        overloaded = _place(spec, value, edges.get((name, "stability")))
        lines.append([spec.title, spec.in_words(value), *moved, *[missed] * bool(targets), overloaded])
    head = ["Estimate", "Estimated", f"If {wrong_by:g}% lower", f"If {wrong_by:g}% higher"]
    about = (
        f"{metric.label}: {metric.cell(found)} as estimated, by {source(found)}. The table shows that figure "
        f"when one estimate is wrong. Each was tried up to {FARTHEST:g} times higher and lower."
    )
    return [aside(about), table([*head, *["A target is missed at"] * bool(targets), "Overloaded at"], lines)]


def _place(spec: Spec, value: float, edge: Row | None) -> str:
    if edge is None:
        return "never, in that range"
    if edge["found"] and abs(edge["factor"] - 1) < _NO_ROOM:
        return "any rise" if edge["rises"] else "any fall"
    change = f"{edge['factor'] - 1:+,.1%}".replace("-", "−")
    place = f"{spec.in_words(rounded(value * edge['factor'], 4))} ({change})"
    return place if edge["found"] else f"holds to {place}; no answer beyond"
