"""The concurrency limit in a design review."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from waitfront import Infeasible, Invalid, Unstable, lps
from waitfront.core import duration, in_full, input_name, rounded, rows, say, specs
from waitfront.figures.charts import axis, metric_axis
from waitfront.figures.lps.limits import searched
from waitfront.figures.scenarios import Curve

from ...features.check import check_panel
from ...features.review.profile import Advice, Assumption, Review, ScenarioChart
from ...frame.wording import notice, sentence
from . import sizing
from .advice import decision, reasons, setting_in_words
from .caveats import burst_warning
from .inputs import METRICS, LpsInputs, to_comparison_params, to_design, to_model
from .scene import scene

_RESPONSE = METRICS["mean_response"]


def _against_limit(inputs: LpsInputs) -> Curve:
    at = None
    with suppress(Unstable):
        response = REVIEW.solve(inputs).get("mean_response")
        at = (inputs.limit, response) if inputs.limit and response else None
    if inputs.is_service:
        tried = []
        with suppress(Infeasible, Unstable):
            tried = rows(sizing.recommended(inputs.replace(max_replicas=None))[0].result.tables["limits"])
        known = [row for row in tried if row["limit"] and row["mean_response"] and not row.get("queue_limit")]
        return Curve([row["limit"] for row in known], [row["mean_response"] for row in known], at)
    with suppress(Unstable):
        if (curve := lps.over_limits(inputs)).tables:
            table = searched(curve)
            # Rounded, or the axis of a flat curve would zoom in on the solver's rounding errors.
            return Curve(table["limit"], [rounded(each, 9) for each in table["mean_response"]], at)
    return Curve([], [], at)


def _comparison(_: LpsInputs) -> ScenarioChart:
    limits = axis("Concurrency limit", hoverformat="d")
    title = "Each line is a scenario’s average time to finish, and each point is its limit. Lower is better."
    caption = "How long {a_job} takes for each limit on how many run at once. Lower is better."
    response = metric_axis(_RESPONSE, log=True, tickformat=",~g")
    return ScenarioChart(title, limits, response, _against_limit, ("limit", _RESPONSE.name), caption)


def _situation(inputs: LpsInputs) -> str:
    return say(
        f"We expect {in_full(inputs.rate)} {{jobs}} {{per_time}}, and each would take "
        f"{duration(inputs.mean_service)} on average if it ran alone. With too low a limit they wait; with "
        "too high a one they slow each other down."
    )


def _recommend(inputs: LpsInputs) -> Advice:
    if not inputs.rate:
        raise Invalid(
            f"The best limit depends on how many {say('{jobs}')} arrive. Set {input_name('arrival_rate')}.",
            ["arrival_rate"],
        )
    record, best = sizing.recommended(inputs)
    words, chart, remarks = [sentence(*decision(inputs, best, record))], None, []
    if not sizing.is_simple(inputs):
        remarks = [*record.remarks, record.result.diagnostics.get("tie")]
        chart = sizing.chart("choice", best, record.result, sizing.deciding_metric(record.result))
    elif "best_limit" in (curve := lps.over_limits(inputs)):
        words.append(sentence(reasons(curve)))
    words += map(notice, filter(None, [*remarks, burst_warning(inputs)]))
    rivals = {inputs: "Today’s setting"}
    for name, setting in record.alternatives.items():
        rivals.setdefault(inputs.replace(**setting), name)
    others = [(f"{name}: {setting_in_words(each)}", each) for each, name in rivals.items() if each != best]
    return Advice(words, best, others, f"Recommended: {setting_in_words(best)}", record, chart=chart)


def _assumptions(inputs: LpsInputs) -> list[str]:
    speed = (
        "The server’s speed follows the given cores, load test or coefficients."
        if lps.speed(inputs).diagnostics["has_curve"]
        else "The server’s total speed does not depend on how many {jobs} share it."
    )
    order = specs(LpsInputs)["order"].in_words(inputs.order)
    clients = (
        "A retry has the size of its first attempt. The time to finish runs from the first attempt, and "
        "counts only what succeeds."
        if inputs.can_fail
        else "The queue has no limit, and nobody gives up."
    )
    return [
        "The traffic is steady, and each {job}’s size and arrival are independent of the others’.",
        f"{{Jobs}} in service share the server equally. The queue’s order is “{order}”.",
        *["The replicas are equal, and routing takes no time."] * (inputs.replicas > 1),
        clients,
        speed,
        "Where no distribution is chosen, one with the given average and variability is assumed. Another "
        "could give other numbers, above all for the slowest cases.",
    ]


def _beyond_a_file(inputs: Mapping[str, Any]) -> list[Assumption]:
    speed = "It assumes that the server’s total speed is the same however many {jobs} share it."
    if inputs["usl_contention"] != 1 or inputs["usl_coherency"] or inputs["speeds"]:
        speed = "It uses the speed curve that is set on this page."
    timeout = inputs["timeout"]
    clients = f"Clients give up after {duration(timeout)}." if timeout else "Clients never time out."
    return [
        Assumption(say(speed), "Bring a load test", "measured"),
        Assumption(clients, "Set the timeout", "timeout"),
    ]


REVIEW: Review = Review(
    "lps",
    check_panel(
        "lps",
        shown=(
            "mean_response",
            "success_probability",
            "mean_wait",
            "mean_time_in_service",
            "delay_probability",
            "mean_number",
            "response_p99",
            "response_p99_at_mean_size",
            "wait_p99",
        ),
        intro="The simulation plays the model {job} by {job}. It should match the exact answer, where there "
        "is one. That checks the arithmetic; only a log can check that the model fits your system.",
        to_model=to_model,
    ),
    shown=sizing.shown,
    chart=_comparison,
    recommend=_recommend,
    scene=scene,
    assumptions=_assumptions,
    beyond_a_file=_beyond_a_file,
    question="How many {jobs} should run at once?",
    situation=_situation,
    policy=setting_in_words,
    to_model=to_comparison_params,
    to_design=to_design,
    from_design=lambda inputs: {"search_jobs": inputs.pop("jobs", None)} | inputs,
    page_names={"load": "arrival_rate"},
    aims=("max_replicas",),
)
