"""The limit with the least mean response, the limits that are nearly as good, and those that are stable."""

from contextlib import suppress

from ...errors import Invalid, TooLarge
from ...results import Kind, Result, make_result
from . import design_to_targets, exact, formula
from .design_params import DesignParams, targets_of
from .means import metrics
from .overload import is_plain
from .params import LARGEST_LIMIT, LpsParams
from .search import NEAR, Search, ample_limit, gain_over_peak, reach, search, search_cost
from .speed import has_curve, peak, stable_limits


def design(params: DesignParams) -> Result:
    """The metrics at the best limit, with the ranges around it. `best_limit` is None if no limit is best."""
    if not _is_simple(params):
        return design_to_targets.design(params)
    question, found = _searched(params)
    stable, near = stable_limits(params), found.within(NEAR)
    values: dict[str, float | None] = {
        "best_limit": found.best,
        "near_best_from": near[0],
        "near_best_to": near[-1],
        "stable_from": stable[0],
        "stable_to": stable[-1] if stable[-1] < LARGEST_LIMIT else None,
        "throughput_peak": peak(params),
    }
    values |= metrics(params, found.at(found.best))
    remarks, is_exact = _remarks(question, found), question.using == "exact"
    if question.using != params.using:
        remarks.append(
            "The search goes past what the exact chain can try, so these are the formula's values."
        )
    if found.best == (last := found.limits[-1]) < stable[-1]:
        if params.usl_coherency or found.trend != "helps":
            remarks.append(
                f"The best limit is the largest that was tried, {last:,}; a larger one may be better."
            )
        elif params.search_on:
            unlimited = _unlimited(question)
            ample = ample_limit(question, found, unlimited["mean_response"])
            values |= {"best_limit": None, "near_best_from": ample, "near_best_to": None}
            values |= dict(unlimited)
            is_exact = unlimited.kind == "exact"
            remarks.append(
                "No limit is best: every larger limit answers sooner, so best_limit has no value and these "
                f"are the means with none. A limit of {'about ' * (ample > last)}{ample:,} comes within "
                f"{NEAR:.0%} of that."
            )
        else:
            remarks.append(
                f"No limit is best: {last:,} is only the largest that was allowed; larger ones are better."
            )
    if stable[-1] == LARGEST_LIMIT:
        remarks.append("stable_to has no value: no limit is too large to be stable.")
    if peak(params) is None:
        remarks.append("throughput_peak has no value: throughput never falls as concurrency grows.")
    kind: Kind = "exact" if is_exact else "approximation"
    diagnostics = {"searched_to": last, "more_concurrency": found.trend}
    return make_result("lps", "design", kind, params, values, diagnostics, remarks)


def design_cost(params: DesignParams) -> float:
    return search_cost(_first_question(params)) if _is_simple(params) else design_to_targets.cost(params)


def _is_simple(params: DesignParams) -> bool:
    """One plain server and the least mean response: every limit can then be solved in one pass."""
    return is_plain(params) and not (targets_of(params) or params.max_replicas or params.using == "simulate")


def _first_question(params: DesignParams) -> DesignParams:
    return _up_to(params, reach(params, params.limit)) if params.search_on and params.limit else params


def _searched(params: DesignParams) -> tuple[DesignParams, Search]:
    """The search, and the question that it answers. With `search_on` it does not end at a best limit."""
    found = search(question := _first_question(params))
    while (
        params.search_on
        and params.usl_coherency
        and found.best == found.limits[-1] < stable_limits(params)[-1]
    ):
        found = search(question := _up_to(question, min(2 * found.best, LARGEST_LIMIT)))
    return question, found


def _up_to(params: DesignParams, end: int) -> DesignParams:
    """The question up to another limit; by the formula if the chain cannot go so far."""
    too_far = False
    with suppress(Invalid):  # the search itself says why there is no chain
        too_far = end > max(exact.largest_limit(params), params.limit or 0)
    return params.replace(limit=end, using="formula" if too_far else params.using)


def _unlimited(question: DesignParams) -> Result:
    queue = question.to(LpsParams, limit=None, percentiles=False)
    if question.using == "exact":
        with suppress(TooLarge):
            return exact.exact(queue)
    return formula.formula(queue)


def _remarks(params: DesignParams, found: Search) -> list[str]:
    remarks, last = [], found.limits[-1]
    if not has_curve(params) and last > 1:
        remarks.append(f"From a limit of 1 to {last:,}, more concurrency {found.trend}.")
    if gain := gain_over_peak(params, found):
        remarks.append(
            f"The best limit is not the throughput peak: throughput peaks at {peak(params):,}, "
            f"but {found.best:,} answers {100 * gain:.2g}% faster."
        )
    return remarks + (formula.ignored_laws(params) if params.using == "formula" else [])
