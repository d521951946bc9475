"""The cell page's quantities in words, and its own part of the advice on a number of channels."""

import math
from collections.abc import Collection
from dataclasses import replace

from waitfront import Result, catalog
from waitfront.core import Metric, in_full, say

from ...features.review.server_count import ServerCount, servers
from ...frame.controls import set_button
from ...frame.page import Content
from ...frame.wording import strong
from .inputs import HANDOVERS, METRICS, MODEL, SETUPS, CellInputs


def classes(inputs: CellInputs) -> list[tuple[Metric, str, str]]:
    """The drops, the name and the colour of each class that has calls of its own."""
    known = (HANDOVERS, "handovers", "formula"), (SETUPS, say("new {jobs}"), "current")
    return [each for each, rate in zip(known, (inputs.handover_rate, inputs.setup_rate), strict=True) if rate]


def drops(inputs: CellInputs, result: Result) -> list[Content]:
    parts: list[Content] = []
    for metric, name, concept in classes(inputs):
        parts += [" and " if parts else "", strong(metric.cell(result), concept), f" of {name}"]
    return [*parts, " are dropped"]


def targets(inputs: CellInputs) -> str:
    """As in "drop at most 1% of handovers". It is empty if no class that has calls has a target."""
    bounds = {target.metric.name: target.bound for target in MODEL.targets_in(inputs)}
    aimed = [(bounds[metric.name], name) for metric, name, _ in classes(inputs) if metric.name in bounds]
    shares = " and ".join(f"{in_full(100 * bound, 6)}% of {name}" for bound, name in aimed)
    return shares and f"drop at most {shares}"


_MARGINS = (1, 1.5, 2, 3, 5, 10, 30, 300)  # spare channels, in square roots of the load
_ARRIVALS = {"setup_rate": "new {jobs}", "handover_rate": "handovers"}


def _usual_targets(inputs: CellInputs, impossible: Collection[str]) -> dict[str, float]:
    return {name: getattr(inputs, name) or CellInputs.model_fields[name].default for name in MODEL.targets}


def _less_traffic(inputs: CellInputs) -> Content:
    """The first of ever lighter loads at which these channels meet the targets."""
    # The headline will quote every dropped new call, redials too, so the targets must count them all.
    targets = [replace(each, metric=METRICS[each.metric.name]) for each in MODEL.targets_in(inputs)]
    for margin in _MARGINS:
        load = ((math.sqrt(margin**2 + 4 * inputs.servers) - margin) / 2) ** 2
        if load >= inputs.load:
            continue
        rates = _lower_rates(inputs, min(load / inputs.mean_service, 1e9))
        found = catalog.attempt("cell", "auto", inputs, **rates)
        is_exact = isinstance(found, Result) and found.kind == "exact"
        if (is_exact or margin >= 5) and all(each.excess(found) <= 0 for each in targets):
            rates_text = " and ".join(f"{in_full(rate)} {_ARRIVALS[name]}" for name, rate in rates.items())
            return set_button(say(f"Go back to {rates_text} {{per_time}}"), rates, primary=True)
    return None


def _lower_rates(inputs: CellInputs, total: float) -> dict[str, float]:
    """Rates that add up to `total`. Only the larger one is cut, if that will do."""
    rates = {name: getattr(inputs, name) for name in _ARRIVALS}
    smaller, larger = sorted(rates, key=rates.__getitem__)
    if rates[smaller] < total / 2:
        return {larger: float(f"{total - rates[smaller]:.3g}")}
    return {name: float(f"{rate * total / inputs.arrival_rate:.3g}") for name, rate in rates.items()}


def _explain(inputs: CellInputs, design: Result) -> tuple[str, str, str]:
    effects = (f"{metric.label}: {metric.cell(design)}." for metric, _, _ in classes(inputs))
    tightest = max(MODEL.targets_in(inputs), key=lambda target: target.excess(design), default=None)
    return (
        f"Give the cell {servers(design['servers'])}.",
        " ".join(["That is the fewest that meet every target.", *effects]),
        (tightest.metric if tightest else HANDOVERS).name,
    )


ADVICE = ServerCount("cell", targets, _usual_targets, _less_traffic, _explain, 1)
