"""Which method the numbers come from, and a warning where the formula cannot be trusted."""

from typing import Any

from dash import html

from waitfront.results import Result, rows
from waitfront.words import lower

from ...frame.page import Content
from ...frame.wording import strong
from .inputs import METRICS

CHECK_LINK = html.A("Run the simulation", href="#check")


def caveats(accuracy: Result) -> list[Content]:
    facts = accuracy.diagnostics
    impossible = [strong(f"{warning} ") for warning in facts["impossible"]]
    if accuracy.kind != "exact":
        source = "These are the formula’s values. " if accuracy.metrics else ""
        return [source, *impossible, " ".join(facts["refusals"]), " ", CHECK_LINK, "."]
    if "errors" not in accuracy.tables:
        return ["These are exact values. ", *facts["refusals"]]
    errors = {row["metric"]: row for row in rows(accuracy.tables["errors"])}
    if misses := "; ".join(_miss(row) for row in errors.values() if row["misleading"]):
        return ["These are exact values. ", strong("The formula is off here: "), misses, ". ", *impossible]
    close = f"The formula is within {facts['tolerance']:.0%}: it gives "
    response = METRICS["mean_response"].show(errors["mean_response"]["formula"])
    return ["These are exact values. ", *impossible, close, strong(response, "formula"), "."]


def _miss(row: dict[str, Any]) -> str:
    metric, error = METRICS[row["metric"]], row["error"]
    size = "far" if error is None or error >= 9 else f"{abs(error):.0%}"
    side = "high" if row["formula"] > row["exact"] else "low"
    return f"its {metric.show(row['formula'])} for {lower(metric.label)} is {size} too {side}"
