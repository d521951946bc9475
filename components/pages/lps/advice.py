"""What the limit should be, in words. Every function here reads a result of `over_limits`."""

from waitfront.figures.lps.limits import searched
from waitfront.results import Result
from waitfront.words import duration, percent

from ...frame.page import Content
from ...frame.wording import strong
from .inputs import METRICS


def advice(curve: Result) -> list[Content]:
    if not curve.tables:
        return [f"The stable limits are {curve.diagnostics['stable_limits']}."]
    source, trend = (
        "" if curve.kind == "exact" else " (by the formula)",
        curve.diagnostics["more_concurrency"],
    )
    if curve.diagnostics["has_curve"]:
        return _with_speed_curve(curve, trend, source)
    opening = [strong(f"More concurrency {trend}", "ink"), source]
    if trend == "makes no difference":
        return [*opening, " to that total."]
    if trend == "helps":
        return [*opening, *_how_far_it_helps(curve)]
    return [*opening, ": the best limit is ", *_best(curve), "."]


def _with_speed_curve(curve: Result, trend: str, source: str) -> list[Content]:
    facts = curve.diagnostics
    stable = f"stable limits: {facts['stable_limits']}."
    if trend == "makes no difference" and facts["searched_to"] > curve["stable_from"]:
        return [f"The limit makes no difference to that total{source}; {stable}"]
    if trend == "helps" and not facts["has_best"]:
        return [
            strong("More concurrency helps", "ink"),
            f"{source} as far as was tried, {facts['searched_to']:,}, but ",
            strong(_shown(curve, "near_best_from"), "exact"),
            f" is already within {facts['near']:.0%} of that; {stable}",
        ]
    words = [f"The best limit{source} is ", *_best(curve), f"; {stable}"]
    if (gain := curve.get("gain_over_peak", 0)) >= 0.001:
        words.append(
            f" Throughput peaks at {_shown(curve, 'throughput_peak')}, but {_shown(curve, 'best_limit')} "
            f"answers {percent(gain, 0 if gain >= 0.1 else 1)} faster."
        )
    return words


def _how_far_it_helps(curve: Result) -> list[Content]:
    times, last = searched(curve)["mean_response"], curve.diagnostics["searched_to"]
    opening = f": from {duration(times[0])} at a limit of 1 to "
    if "ample_limit" not in curve:
        return [opening, strong(duration(times[-1]), "exact"), f" at {last:,}."]
    about = "about " * (curve["ample_limit"] > last)
    return [
        f"{opening}{_shown(curve, 'unlimited_response')} with none. A limit of {about}",
        strong(_shown(curve, "ample_limit"), "exact"),
        f" comes within {curve.diagnostics['near']:.0%} of that.",
    ]


def _best(curve: Result) -> list[Content]:
    first, last = _shown(curve, "near_best_from"), _shown(curve, "near_best_to")
    near = f"; {first} to {last} are within {curve.diagnostics['near']:.0%}" * (first != last)
    return [
        strong(_shown(curve, "best_limit"), "exact"),
        f", where it takes {_shown(curve, 'least_response')}{near}",
    ]


def _shown(curve: Result, metric: str) -> str:
    return METRICS[metric].cell(curve)
