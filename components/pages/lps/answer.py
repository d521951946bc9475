"""The first screen: the decision in a sentence, over the response at every limit."""

from contextlib import suppress

from waitfront import catalog, lps
from waitfront.errors import Busy, Infeasible, Unstable, WaitfrontError
from waitfront.figures.lps.limits import add_what_if, limits_figure
from waitfront.figures.lps.speed import speed_figure
from waitfront.results import Result
from waitfront.words import say

from ...features import check
from ...features.review.profile import source
from ...frame.controls import set_button
from ...frame.page import Chart, Content, Panel, Setting, View
from ...frame.wording import aside, mark, sentence, strong
from . import capacity, sizing
from .advice import advised_limit, cliffs, decision, is_flat, limit_in_words, order, reasons
from .caveats import caution, caveats, collapse_notice
from .inputs import METRICS, LpsInputs

_OTHER_SIZES = {"If sizes varied more": 4, "If sizes were more alike": 0.5}


def draw(setting: Setting[LpsInputs]) -> View:
    inputs = setting.inputs
    curve = lps.speed(inputs)
    if inputs.rate and "stable_from" in curve and not inputs.is_service:
        with suppress(Busy):
            curve = lps.over_limits(inputs)
    accuracy, is_overloaded = catalog.attempt("lps", "accuracy", inputs), capacity.is_overloaded(inputs)
    current = accuracy if isinstance(accuracy, Result) else None

    asked, found = [current, curve] if current else [curve], None
    if not inputs.rate:
        lead = capacity.ask_for_rate(inputs)
    elif is_overloaded and not inputs.max_replicas:
        lead = [sentence(*capacity.overload(inputs)), capacity.ways_back(inputs)]
    elif not sizing.is_simple(inputs):
        lead, found = _sized(inputs)
        asked += [found] if found else []
    elif current:
        lead = [*_advice(curve, current, asked), *caveats(current)]
    else:
        lead = [sentence("Working out the answer…")]
    lead.insert(1, None if is_overloaded else collapse_notice(inputs))
    sliders = capacity.ranges(inputs, curve)
    shaded = capacity.unstable(inputs, curve, sliders["limit"].high)
    drawn = [] if setting.brief else [_chart(setting, curve, current, found, asked)]
    return View(lead, drawn, unstable=shaded, ranges=sliders, asked=asked)


def _advice(curve: Result, current: Result, asked: list[Result]) -> list[Content]:
    own = curve.inputs["limit"]
    if "best_limit" in curve:
        limit = advised_limit(curve)
        advised = current if limit == own else lps.accuracy(None, **curve.inputs | {"limit": limit})
        if "mean_response" in advised and "mean_response" in current:
            asked += [advised] * (limit != own)
            adopt = [" ", set_button(order(limit, own), {"limit": limit}, primary=True)] * (limit != own)
            return [sentence(*decision(curve, advised, current), *adopt), aside(reasons(curve))]
    if "mean_response" not in current:
        return [sentence("Only a simulation can answer at this setting."), aside(*cliffs(curve))]
    time = strong(METRICS["mean_response"].cell(current))
    words = [say(f"With {limit_in_words(own)}, {{a_job}} takes "), time, " on average."]
    return [sentence(*words), aside(*([reasons(curve)] if "best_limit" in curve else cliffs(curve)))]


def _sized(inputs: LpsInputs) -> tuple[list[Content], Result | None]:
    """The lead, and the search that it rests on once that has ended."""
    now = sizing.judged(inputs)
    as_it_is = (
        [f"With {sizing.setting_in_words(inputs)}: ", *sizing.times(inputs, now), "."]
        if isinstance(now, Result)
        else [f"With {sizing.setting_in_words(inputs)}, it cannot keep up."] * isinstance(now, Unstable)
    )
    try:
        sized = sizing.size(inputs)
    except Busy:
        return [
            sentence("Trying limits on simulated arrivals… ", *as_it_is),
            *caution(inputs.arrival_scv),
        ], None
    except WaitfrontError as refusal:
        opening = (
            "No limit meets the targets. " if isinstance(refusal, Infeasible) else "Nothing can be advised. "
        )
        lead = [
            sentence(strong(opening, "ink"), *as_it_is),
            aside(refusal.message),
            capacity.cure(inputs, refusal),
        ]
        return lead, None
    words, is_kept = sizing.decision(inputs, sized), sized.advised == inputs
    if not is_kept:
        words += [" ", sizing.adopt(sizing.what_to_do(inputs, sized.advised), inputs, sized.advised, True)]
    doubts = [each for each in sized.found.warnings if each not in lps.collapse(sized.advised).warnings]
    basis = mark(f"By {source(sized.found)}", " ".join(doubts) or "The tab Decide has the alternatives.")
    return [
        sentence(*words),
        None if is_kept else aside(*as_it_is),
        *caution(inputs.arrival_scv),
        basis,
    ], sized.found


def _chart(
    setting: Setting[LpsInputs],
    curve: Result,
    current: Result | None,
    found: Result | None,
    asked: list[Result],
) -> Chart:
    inputs = setting.inputs
    if found:
        return sizing.chart("limits", inputs, found, sizing.deciding(found))
    if "best_limit" not in curve:
        asked.append(speeds := lps.speed(inputs))
        title = "What the server can finish at each limit. It keeps up only where that is above what arrives."
        return Chart("limits", title, speed_figure(speeds, inputs.mean_service), wide=True)
    figure = limits_figure(curve, current, check.simulated(setting, "lps", inputs))
    if is_flat(curve) and not curve.diagnostics["has_curve"]:
        for name, scv in _OTHER_SIZES.items():
            with suppress(WaitfrontError):
                asked.append(other := lps.over_limits(inputs, service_scv=scv, service_law=None))
                add_what_if(figure, name, other)
    title = say("How long {a_job} takes at each limit. Lower is better; click a point to load its limit.")
    return Chart("limits", title, figure, wide=True)


PANEL = Panel("answer", "The answer", draw, keeps=(check.RUN,))
