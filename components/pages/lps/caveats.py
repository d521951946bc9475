"""Where the numbers come from and how far the formula is off, and what steady numbers hide."""

from typing import Any

from waitfront import lps
from waitfront.core import Result, percent, rows, say

from ...frame.controls import reveal_button, tab_button
from ...frame.page import Content
from ...frame.wording import aside, mark, notice, strong
from .capacity import rate_in_words
from .inputs import METRICS, LpsInputs

_BURSTY = 2  # the variability of arrivals from which bursts are likely


def load_test_note(inputs: LpsInputs) -> Content:
    """The way to a load test; and once there is one, what it cannot tell."""
    if inputs.speed_from == "cores":
        return None
    if not inputs.measured.strip():
        return aside("The server’s speed is assumed. ", reveal_button("Use my load test", "measured"))
    if inputs.service_scv != 1 or inputs.service_law:
        return None
    words = say("A load test does not show how much {job} sizes vary, so this assumes a typical amount. ")
    return aside(words, reveal_button("Set how much they vary", "service_scv"))


def collapse_notice(inputs: LpsInputs) -> Content:
    """Warn if a retry storm is possible, since the steady-state numbers can still look healthy."""
    if not (found := lps.collapse(inputs)).diagnostics["has_collapsed_state"]:
        return None
    edge = rate_in_words(found["collapse_load"] / inputs.mean_service)
    return notice(
        strong("A short surge could start a retry storm that never ends. "),
        f"Above {edge}, clients that time out can send more work than the server can clear. ",
        tab_button("See a surge and its cures", "time"),
    )


def burst_warning(inputs: LpsInputs) -> str:
    return say(
        "Arrivals this uneven usually come in long bursts, which no single number captures, so real "
        "{jobs} can take several times as long. Replay a log under Your data before you rely on this."
    ) * (inputs.arrival_scv >= _BURSTY)


def method_mark(accuracy: Result) -> Content:
    facts = accuracy.diagnostics
    impossible = [f"{warning} " for warning in facts["impossible"]]
    if accuracy.kind != "exact":
        why = "The numbers in the text come from a simulation, and any curve from the paper’s approximation. "
        return mark("By a simulation", why, *impossible, " ".join(facts["refusals"]))
    if "errors" not in accuracy.tables:
        return mark("Exact", "These numbers are calculated exactly. ", *facts["refusals"])
    errors = {row["metric"]: row for row in rows(accuracy.tables["errors"])}
    opening = "These numbers are calculated exactly. The paper’s approximation, dashed in the chart, "
    if misses := "; ".join(_miss(row) for row in errors.values() if row["misleading"]):
        return mark(
            "Exact; do not rely on the dashed curve", opening, "misses them: ", misses, ". ", *impossible
        )
    response = METRICS["mean_response"].show(errors["mean_response"]["formula"])
    summary = f"Exact; the approximation is within {facts['tolerance']:.0%}"
    return mark(summary, opening, "would give ", strong(response, "formula"), ". ", *impossible)


def _miss(row: dict[str, Any]) -> str:
    metric, error = METRICS[row["metric"]], row["error"]
    size = "far" if error is None or error >= 9 else percent(abs(error), 0)
    side = "high" if row["formula"] > row["exact"] else "low"
    return f"its {metric.show(row['formula'])} for {metric.lower_label} is {size} too {side}"
