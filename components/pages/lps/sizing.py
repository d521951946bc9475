"""The page's recommendation: the question that it asks, and the metrics that decide it."""

from waitfront import catalog
from waitfront.core import Metric, Outcome, Result
from waitfront.decide.recommendation import Recommendation
from waitfront.figures.lps.limits import tried_figure

from ...features.review.profile import recommendation
from ...frame.controls import set_button
from ...frame.page import Chart, Content
from .inputs import METRICS, MODEL, LpsInputs, to_comparison_params, to_design

_DECIDED = ("limit", "replicas", "queue_limit")


def is_simple(inputs: LpsInputs) -> bool:
    """One server and no target, so that the best limit is the one with the shortest average time."""
    return not (inputs.is_service or inputs.max_replicas or MODEL.targets_in(to_design(inputs)))


def evaluate(inputs: LpsInputs) -> Outcome:
    return catalog.attempt("lps", "auto", to_comparison_params(inputs))


def shown(inputs: LpsInputs) -> list[str]:
    """The metrics that decide. Times stand beside the success rate wherever a job can fail."""
    aimed = [target.metric.name for target in MODEL.targets_in(inputs) if not target.at_least]
    beside = "success_probability" if inputs.can_fail else "delay_probability"
    return list(
        dict.fromkeys(
            [*(aimed[-1:] or ["mean_response"]), beside, *aimed, "mean_response" if aimed else "mean_wait"]
        )
    )


def is_flat(curve: Result) -> bool:
    """Whether every limit gives the same average time, by a result of `over_limits` or `design`."""
    facts = curve.diagnostics
    is_tied = facts.get("more_concurrency") == "makes no difference"
    return is_tied and facts["searched_to"] > curve["stable_from"]


def recommended(inputs: LpsInputs) -> tuple[Recommendation, LpsInputs]:
    """The record, and the inputs that follow it. Where every limit is as good, the present one stays."""
    record = recommendation("lps", to_design(inputs))
    return record, inputs if is_flat(record.result) else inputs.replace(**record.setting)


def deciding_metric(found: Result) -> Metric:
    binds = found.diagnostics.get("binds")
    return METRICS[binds if binds not in (None, "success_probability") else "mean_response"]


def adopt_button(label: str, inputs: LpsInputs, other: LpsInputs, primary: bool = False) -> Content:
    changed = [name for name in _DECIDED if name == "limit" or getattr(other, name) != getattr(inputs, name)]
    return set_button(label, {name: getattr(other, name) for name in changed}, primary=primary)


def chart(name: str, inputs: LpsInputs, found: Result, metric: Metric, wide: bool = True) -> Chart:
    bounds = {target.metric.name: target.bound for target in MODEL.targets_in(inputs)}
    own = evaluate(inputs)
    figure = tried_figure(found, metric, bounds.get(metric.name), own if isinstance(own, Result) else None)
    return Chart(name, f"{metric.label}, at each setting tried.", figure, wide)
