"""The Erlang page's own part of the advice on a number of servers."""

from collections.abc import Collection
from typing import Any

from waitfront import Result, catalog
from waitfront.core.fields import specs

from ...features.review.server_count import ServerCount, servers
from ...frame.controls import set_button
from ...frame.page import Content
from . import words
from .inputs import IN_PERCENT, MODEL, ErlangInputs, to_model

_USUAL = {"min_service_level": 80, "max_abandon": 1, "max_mean_wait": 20, "max_occupancy": 85}  # % or seconds


def _usual_targets(inputs: ErlangInputs, impossible: Collection[str]) -> dict[str, Any]:
    main = "max_abandon" if to_model(inputs).never_waits else "min_service_level"
    bounds = {name: _USUAL[name] for name in impossible} or dict.fromkeys(_USUAL) | {main: _USUAL[main]}
    return {IN_PERCENT.get(name, name): bound for name, bound in bounds.items()}


def _less_traffic(inputs: ErlangInputs) -> Content:
    capacity = catalog.attempt("erlang", "capacity", to_model(inputs))
    if not isinstance(capacity, Result) or not (rate := capacity.get("max_arrival_rate")):
        return None
    calls = min(words.rounded_down(rate * inputs.seconds), specs(ErlangInputs)["calls"].high or 0)
    return set_button(f"Go back to {words.traffic(calls, inputs)}", {"calls": calls}, primary=True)


def _explain(inputs: ErlangInputs, design: Result) -> tuple[str, str, str]:
    decided_by = design.diagnostics["decided_by"]
    roster = (
        f", which is {design['scheduled']:,} scheduled after shrinkage" if inputs.shrinkage_percent else ""
    )
    return (
        f"Have {servers(design['servers'])} on duty{roster}.",
        f"That is the fewest that {words.targets(inputs)}. {words.deciding(decided_by)}",
        MODEL.targets.get(decided_by, words.main_metrics(inputs)[0]),
    )


ADVICE = ServerCount("erlang", words.targets, _usual_targets, _less_traffic, _explain, 2, to_model)
