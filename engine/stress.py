"""The stress table: whether a setting meets its targets when things go wrong, and what capacity would.

It needs only a model's record, so the catalog gives every model the methods `stress` and `stress_case`.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Annotated, Any, Literal

from pydantic import Field, create_model

from .core import Help, Invalid, Params, Result, Target, Unstable, columns, make_result, rows
from .decide.decision import COST, Decision
from .decide.steady import verifier
from .decide.trials import Trial
from .decide.verify import Ask
from .model import Composed, Method, Model
from .numerics.search import first_passing

Row = dict[str, Any]
Judge = Callable[[Any], Trial]  # of a capacity, with the rest of the setting as it is
CASES = ("expected", "traffic_plus_10", "traffic_doubled", "jobs_slower_20", "one_lost", "surge")
GROWTHS = {"traffic_plus_5": 1.05, "traffic_plus_10": 1.1, "traffic_doubled": 2.0}
SLOWER = 1.2
_MOST_TIMES = 8  # today's capacity, beyond which more of it is not the answer
_SPEED_STEP, _SPEED_STEPS = 1.001, 2080  # which is 8 times
_Case = Annotated[
    Literal[CASES],  # type: ignore[valid-type]
    Field(title="Case", description="Which row of the stress table to work out."),
    Help("a choice", "The method stress gives them all, for the setting that it recommends."),
]


def with_stress(model: Model) -> Model:
    """`stress` takes the inputs of `design`. `stress_case` takes those of `auto`, and a `case`."""
    design, auto = model.methods["design"], model.methods["auto"]
    params = create_model("StressCaseParams", __base__=auto.params, case=(_Case, "expected"))
    methods = {
        "stress": replace(design, answer=Composed(partial(_stress, model.decision, params))),
        "stress_case": Method(params, Composed(partial(_stress_case, model))),
    }
    return replace(model, methods={**model.methods, **methods}, metrics={**model.metrics, COST.name: COST})


def cases_of(decision: Decision) -> list[str]:
    """A lone server whose speed is chosen has none to lose."""
    return [case for case in CASES if case != "one_lost" or decision.capacity != "speed"]


def stress_row(case: str, judge: Judge, capacity: Any, targets: Sequence[Target]) -> Row:
    """Judge one case of the stress table. `needs` in the row is the least capacity that passes, or None.

    A stable queue works off any backlog, unless retries keep it up, and the verifying method plays a surge
    to see whether they do. So the surge is judged as the expected traffic is, and has no metrics.
    """

    @cache
    def trial_at(amount: Any) -> Trial:
        try:
            return judge(amount)
        except Invalid as refusal:  # none is left, or this is past what the model takes
            return Trial({}, None, targets, refusal)

    if isinstance(capacity, int):
        needs: Any = first_passing(lambda n: trial_at(n).meets, 1, _MOST_TIMES * (capacity + 1), capacity)
    else:
        steps = first_passing(
            lambda step: trial_at(capacity * _SPEED_STEP**step).meets, -_SPEED_STEPS, _SPEED_STEPS, 0
        )
        needs = None if steps is None else capacity * _SPEED_STEP**steps
    now = trial_at(capacity)
    result, is_overloaded = None if case == "surge" else now.result, isinstance(now.objection, Unstable)
    values = {target.metric.name: target.metric.of(result) for target in targets}
    return {"case": case, "meets": now.meets, **values, "needs": needs, "overloaded": is_overloaded}


def with_table(design: Result, decision: Decision, params: Any, found: Sequence[Mapping[str, Any]]) -> Result:
    """The design as the result of `stress`, given its inputs and the rows."""
    if COST.name in design:
        found = [{**row, COST.name: decision.cost_per_hour(params, row["needs"])} for row in found]
    return replace(design, method="stress", tables={**design.tables, "stress": columns(found)})


def _stress(decision: Decision, one_case: type[Params], params: Any, ask: Ask) -> Result:
    design = ask("design", params)
    questions = (
        params.to(one_case, **design.diagnostics["setting"], case=case) for case in cases_of(decision)
    )
    found = [rows(ask("stress_case", question).tables["stress"])[0] for question in questions]
    return with_table(design, decision, params, found)


def _stress_case(model: Model, params: Any, ask: Ask) -> Result:
    """Judge the given setting in one bad case, as the only row of `tables["stress"]`."""
    decision, case = model.decision, params.case
    # A model turns percentiles on again where a target needs them.
    brief = {"percentiles": False} if hasattr(params, "percentiles") else {}

    def judge(capacity: Any) -> Trial:
        changes = {**brief, decision.capacity: capacity - (case == "one_lost")}
        changes |= decision.slower(params, SLOWER) if case == "jobs_slower_20" else {}
        queue = decision.with_more_traffic(params.replace(**changes), GROWTHS.get(case, 1))
        return verifier(decision, queue, ask).at({})

    row = stress_row(case, judge, getattr(params, decision.capacity), decision.targets_in(params))
    return make_result(model.name, "stress_case", "estimate", params, {}, tables={"stress": columns([row])})
