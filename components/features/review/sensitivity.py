"""The fuller table under the stress table: each estimate, wrong by a share, and how wrong it may be."""

from collections.abc import Mapping
from typing import Any

from waitfront import catalog
from waitfront.core.fields import Spec, specs
from waitfront.core.results import rows
from waitfront.core.words import rounded
from waitfront.sensitivity import FARTHEST

from ...frame.page import Content
from ...frame.wording import aside, table
from .profile import Review, source

Row = Mapping[str, Any]
_NO_ROOM = 5e-4  # headroom that would print as 0.0%


def sensitivity_table(review: Review, inputs: Any, wrong_by: float) -> list[Content]:
    found = catalog.answer(review.model, "sensitivity", review.to_model(inputs), wrong_by=wrong_by)
    swings, targets = rows(found.tables["swings"]), review.targets(inputs)
    metric = next((each for each in review.metrics(inputs) if each.name in found), None)
    if not (swings and metric):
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
    place = f"{spec.in_words(rounded(value * edge['factor'], 4))} ({edge['factor'] - 1:+,.1%})".replace(
        "-", "−"
    )
    return place if edge["found"] else f"holds to {place}; no answer beyond"
