"""The decision where there are targets, replicas or clients: the question to `design`, and its answer."""

from dataclasses import dataclass

from waitfront import catalog, lps
from waitfront.figures.lps.design import tried_figure
from waitfront.metrics import Metric, Outcome
from waitfront.results import Result
from waitfront.words import counted, percent, say

from ...frame.controls import set_button
from ...frame.page import Chart, Content
from ...frame.wording import strong
from .advice import limit_in_words, order
from .inputs import METRICS, MODEL, LpsInputs, to_judge

_NEAR = 0.05
_AS_SUCCESSFUL = 1e-3
_RANKS = {"response_p95": "95", "response_p99": "99"}


@dataclass(frozen=True)
class Sized:
    found: Result  # of `design`
    advised: LpsInputs
    outcome: Result  # at the advised setting


def is_simple(inputs: LpsInputs) -> bool:
    """One server and no target, so that the mean response at every limit says all."""
    return not (inputs.is_service or inputs.max_replicas or MODEL.targets_in(inputs))


def judged(inputs: LpsInputs) -> Outcome:
    return catalog.attempt("lps", "auto", to_judge(inputs))


def shown(inputs: LpsInputs) -> list[str]:
    """The metrics that decide. Times stand beside the success rate wherever a job can fail."""
    aimed = [target.metric.name for target in MODEL.targets_in(inputs) if not target.at_least]
    beside = "success_probability" if inputs.can_fail else "delay_probability"
    return list(
        dict.fromkeys(
            [*(aimed[-1:] or ["mean_response"]), beside, *aimed, "mean_response" if aimed else "mean_wait"]
        )
    )


def size(inputs: LpsInputs) -> Sized:
    """Search by the method that judges the sliders, and keep their setting if it is nearly the best."""
    now, targets = judged(inputs), MODEL.targets_in(inputs)
    by_formula = isinstance(now, Result) and now.kind == "approximation" and not inputs.max_replicas
    found = catalog.answer(
        "lps",
        "design",
        to_judge(inputs),
        limit=lps.DesignParams().limit,
        search_on=True,
        max_replicas=inputs.max_replicas,
        using="formula" if by_formula else "exact",
    )
    advised = inputs.replace(limit=found.get("best_limit"), replicas=found.get("replicas", inputs.replicas))
    if isinstance(now, Result) and advised.replicas == inputs.replicas and "mean_response" in now:
        metric = deciding(found).name
        is_near = (
            now.get(metric, 0) <= (1 + _NEAR) * found[metric]
            and _success(now) >= _success(found) - _AS_SUCCESSFUL
        )
        if is_near and all(target.excess(now) <= 0 for target in targets):
            return Sized(found, inputs, now)
    return Sized(found, advised, found)


def deciding(found: Result) -> Metric:
    binds = found.diagnostics["binds"]
    return METRICS[binds if binds not in (None, "success_probability") else "mean_response"]


def setting_in_words(inputs: LpsInputs) -> str:
    return limit_in_words(inputs.limit) + f" on {inputs.replicas:,} replicas" * (inputs.replicas > 1)


def what_to_do(inputs: LpsInputs, advised: LpsInputs) -> str:
    if advised.replicas == inputs.replicas and not inputs.max_replicas:
        return order(advised.limit, inputs.limit)
    return f"Run {counted(advised.replicas, 'replica')} with {limit_in_words(advised.limit)}"


def decision(inputs: LpsInputs, sized: Sized) -> list[Content]:
    targets = MODEL.targets_in(inputs)
    words = [strong(f"{what_to_do(inputs, sized.advised)}.", "ink"), " ", *times(inputs, sized.outcome)]
    return [*words, f", which meets the target{'s' * (len(targets) > 1)}." if targets else "."]


def times(inputs: LpsInputs, outcome: Result) -> list[Content]:
    """How long jobs take, in the targets' own measure, and how many succeed."""
    if "mean_response" not in outcome:
        return [say("No {job} succeeds")]
    name, concept = shown(inputs)[0], {"estimate": "simulated", "exact": "exact"}.get(outcome.kind, "formula")
    time = strong(METRICS[name].cell(outcome), concept)
    words = [say("{A_job} takes "), time, " on average"]
    if name in _RANKS:
        words = [say(f"{_RANKS[name]} {{jobs}} in 100 take under "), time]
    if inputs.can_fail:
        words += [", and ", strong(percent(_success(outcome)), concept), " succeed"]
    return words


def adopt(label: str, inputs: LpsInputs, other: LpsInputs, primary: bool = False) -> Content:
    changes = {"limit": other.limit} | (
        {"replicas": other.replicas} if other.replicas != inputs.replicas else {}
    )
    return set_button(label, changes, primary=primary)


def chart(name: str, inputs: LpsInputs, found: Result, metric: Metric, wide: bool = True) -> Chart:
    bounds = {target.metric.name: target.bound for target in MODEL.targets_in(inputs)}
    own = judged(inputs)
    figure = tried_figure(found, metric, bounds.get(metric.name), own if isinstance(own, Result) else None)
    return Chart(name, f"{metric.label}, at each setting tried; click a point to load it.", figure, wide)


def _success(outcome: Result) -> float:
    return outcome.get("success_probability", 1.0)
