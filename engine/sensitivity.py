"""How the answer moves when one estimate is wrong, and how wrong it may be before something gives way.

It needs only a model's record, so the catalog gives it to every model as the method `sensitivity`.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Annotated, Any, NamedTuple

from pydantic import Field, create_model

from .core import Help, Params, Slider, Target, Unstable, WaitfrontError, are_met
from .core.results import Outcome, Result, columns, make_result
from .decide.decision import objection_to
from .model import Ask, Composed, Method, Model
from .numerics.search import last_passing, passing_root

FARTHEST = 10.0  # an input is followed up to this many times its value, and down to as small a part
_TARGET_LADDER = (1.2, 1.5, 2.0, 4.0, FARTHEST)

WrongBy = Annotated[
    float,
    Field(ge=1, le=90, title="Wrong by (%)", description="How far each estimate may be from the truth."),
    Slider(5, 50, 5),
    Help("%", "Compare past forecasts with what happened; 20 is a fair guess without them."),
]
Scaled = Callable[[float], Outcome]  # the answer with one input multiplied by a factor


class Edge(NamedTuple):
    """Something gives way once an input is multiplied by `factor`; or, if not `found`, holds that far."""

    factor: float
    rises: bool  # with no headroom the factor is 1, and cannot tell
    found: bool = True


def with_sensitivity(model: Model) -> Model:
    """Add the method `sensitivity`, which takes the inputs of `auto`, and `wrong_by`."""
    auto = model.methods["auto"]
    params = create_model("SensitivityParams", __base__=auto.params, wrong_by=(WrongBy, 20))
    method = Method(params, Composed(partial(sensitivity, model)))
    return replace(model, methods={**model.methods, "sensitivity": method})


def sensitivity(model: Model, params: Any, ask: Ask) -> Result:
    """How the metrics of `auto` change if each estimated input is wrong. Inputs at 0 or none are skipped.

    `tables["swings"]` has two rows per estimate: the metrics with that `input` multiplied by `factor`, or
    the code of the `refusal`. `tables["headroom"]` has a row for each `limit` ("stability" or "target") that
    an input reaches within `FARTHEST`, with the columns of `Edge`. Where `auto` simulates, a target is
    followed only as far as `wrong_by`.
    """
    now, targets = ask("auto", params), model.targets_in(params)
    holding = targets if are_met(targets, now) else ()
    # A far search would simulate for minutes.
    reach = params.wrong_by / 100 if now.kind == "estimate" else None
    swings: list[dict[str, Any]] = []
    edges: list[dict[str, Any]] = []
    for name in (name for name in model.estimates(params) if getattr(params, name)):
        scaled, harmful = partial(_scaled, model, ask, now, params, name), []
        for side in (-1, 1):
            moved = scaled(factor := 1 + side * params.wrong_by / 100)
            refusal = None if isinstance(moved, Result) else moved.code
            values = {metric: moved.get(metric) if isinstance(moved, Result) else None for metric in now}
            swings.append({"input": name, "factor": factor, "refusal": refusal, **values})
            if any(_excess(target, moved) > target.excess(now) + 1e-9 for target in holding):
                harmful.append(side)
        reached = {
            "stability": [_stability_edge(model, params, name, side) for side in (-1, 1)],
            "target": [_target_edge(scaled, side, holding, reach) for side in harmful],
        }
        for limit, sides in reached.items():
            if nearest := min(filter(None, sides), key=lambda edge: abs(edge.factor - 1), default=None):
                edges.append({"input": name, "limit": limit, **nearest._asdict()})
    tables = {
        "swings": columns(swings, "input", "factor", "refusal", *now),
        "headroom": columns(edges, "input", "limit", *Edge._fields),
    }
    return make_result(model.name, "sensitivity", now.kind, params, now.metrics, {}, now.warnings, tables)


def _scaled(model: Model, ask: Ask, now: Result, params: Params, name: str, factor: float) -> Outcome:
    """Solve with one input times `factor`, by the method and seed of `now`, so nothing else differs."""
    try:
        queue = model.methods[now.method].params(**now.inputs | {name: getattr(params, name) * factor})
        moved = ask(now.method, queue)
    except WaitfrontError as refusal:
        return refusal
    can_storm = objection_to(lambda: model.decision.require_no_storm(queue))
    return replace(moved, diagnostics={**moved.diagnostics, "meets": False}) if can_storm else moved


def _excess(target: Target, outcome: Outcome) -> float:
    is_ruled_out = isinstance(outcome, Result) and outcome.diagnostics.get("meets") is False
    return 1.0 if is_ruled_out else target.excess(outcome)


def _stability_edge(model: Model, params: Params, name: str, side: int) -> Edge | None:
    def is_stable(log_factor: float) -> bool:
        value = getattr(params, name) * math.exp(log_factor)
        refusal = objection_to(lambda: model.decision.require_stable(params.replace(**{name: value})))
        return not isinstance(refusal, Unstable)  # past the input's own limits nothing is claimed

    if is_stable(farthest := side * math.log(FARTHEST)):
        return None
    return Edge(math.exp(last_passing(is_stable, 0.0, farthest, 1e-7)), side > 0)


def _target_edge(scaled: Scaled, side: int, targets: Sequence[Target], reach: float | None) -> Edge | None:
    """The factor on an input at which a target is first missed. `reach` bounds and coarsens the search."""

    @cache
    def excess(log_factor: float) -> float:
        outcome = scaled(math.exp(log_factor))
        if not isinstance(outcome, Result | Unstable):
            raise outcome
        return max(_excess(target, outcome) for target in targets)

    good = 0.0
    for step in [math.log(1 + side * reach)] if reach else [side * math.log(each) for each in _TARGET_LADDER]:
        try:
            if excess(step) > 0:
                return Edge(math.exp(passing_root(excess, good, step, 5e-4 if reach else 1e-5)), side > 0)
        except WaitfrontError:
            return Edge(math.exp(good), side > 0, found=False)
        good = step
    return Edge(math.exp(good), side > 0, found=False) if reach else None
