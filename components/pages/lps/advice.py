"""What the limit should be, in words."""

from waitfront.models.lps.design import NEAR, Search, gain_over_peak, search
from waitfront.models.lps.speed import has_curve, in_words, peak
from waitfront.words import duration, percent

from ...frame.page import Content
from ...frame.wording import strong
from .sweep import Sweep


def advice(swept: Sweep) -> list[Content]:
    found = swept.trusted
    if not found:
        return [f"The stable limits are {in_words(swept.stable)}."]
    source = "" if swept.exact else " (by the formula)"
    if has_curve(swept.question):
        return _with_speed_curve(swept, found, source)
    opening = [strong(f"More concurrency {found.trend}", "ink"), source]
    if found.trend == "makes no difference":
        return [*opening, " to that total."]
    if found.trend == "helps":
        return [*opening, *_how_far_it_helps(swept, found)]
    return [*opening, ": the best limit is ", *_best(swept, found), f"{_near(found)}."]


def _with_speed_curve(swept: Sweep, found: Search, source: str) -> list[Content]:
    stable = f"stable limits: {in_words(swept.stable)}."
    if found.trend == "makes no difference" and len(found.limits) > 1:
        return [f"The limit makes no difference to that total{source}; {stable}"]
    if found.trend == "helps" and found.limits[-1] < swept.stable[-1]:
        enough, last = found.within(NEAR)[0], found.limits[-1]
        return [
            strong("More concurrency helps", "ink"),
            f"{source} as far as was tried, {last:,}, but ",
            strong(f"{enough:,}", "exact"),
            f" is already within {NEAR:.0%} of that; {stable}",
        ]
    words = [f"The best limit{source} is ", *_best(swept, found), f"{_near(found)}; {stable}"]
    if (gain := gain_over_peak(swept.question, found)) and gain >= 0.001:
        faster = percent(gain, 0 if gain >= 0.1 else 1)
        words.append(
            f" Throughput peaks at {peak(swept.question):,}, but {found.best:,} answers {faster} faster."
        )
    return words


def _how_far_it_helps(swept: Sweep, found: Search) -> list[Content]:
    times = found.responses * swept.question.mean_service
    opening = f": from {duration(times[0])} at a limit of 1 to "
    if not (swept.unlimited and swept.unlimited_is_exact):
        return [opening, strong(duration(times[-1]), "exact"), f" at {found.limits[-1]:,}."]
    enough = [k for k, time in zip(found.limits, times, strict=True) if time <= (1 + NEAR) * swept.unlimited]
    first = (
        enough[0] if enough else search(swept.question.replace(limit=None, using="formula")).within(NEAR)[0]
    )
    return [
        f"{opening}{duration(swept.unlimited)} with none. A limit of {'' if enough else 'about '}",
        strong(f"{max(first, 1 if enough else found.limits[-1] + 1):,}", "exact"),
        f" comes within {NEAR:.0%} of that.",
    ]


def _best(swept: Sweep, found: Search) -> list[Content]:
    time = duration(found.responses.min() * swept.question.mean_service)
    return [strong(f"{found.best:,}", "exact"), f", where it takes {time}"]


def _near(found: Search) -> str:
    near = found.within(NEAR)
    return f"; {near[0]:,} to {near[-1]:,} are within {NEAR:.0%}" if len(near) > 1 else ""
