"""The first screen: the decision in a sentence, over the time to finish at every limit."""

from contextlib import suppress

from waitfront import Busy, Infeasible, Result, WaitfrontError, catalog, lps
from waitfront.core import say
from waitfront.figures.lps.limits import add_what_if, limits_figure
from waitfront.figures.lps.speed import speed_figure

from ...features import check
from ...features.review.profile import source
from ...frame.page import Chart, Content, Setting, View, panel
from ...frame.wording import aside, mark, sentence, strong
from . import capacity, sizing
from .advice import decision, reasons, today, unstable_limits, what_to_do
from .caveats import burst_warning, collapse_notice, load_test_note, method_mark
from .inputs import MODEL, LpsInputs

_OTHER_SIZES = {"If sizes varied more": 4, "If sizes were more alike": 0.5}


@panel("answer", "The answer", keeps=(check.RUN,))
def draw(setting: Setting[LpsInputs]) -> View:
    inputs = setting.inputs
    curve = lps.speed(inputs)
    if inputs.rate and "stable_from" in curve and not inputs.is_service:
        with suppress(Busy):
            curve = lps.over_limits(inputs)
    accuracy, is_overloaded = catalog.attempt("lps", "accuracy", inputs), not MODEL.is_stable(inputs)
    current = accuracy if isinstance(accuracy, Result) else None

    asked, found = [current, curve] if current else [curve], None
    if not inputs.rate:
        lead = capacity.ask_for_rate(inputs)
    elif is_overloaded and sizing.is_simple(inputs):
        lead = [sentence(*capacity.overload_in_words(inputs)), capacity.overload_buttons(inputs)]
    else:
        lead, found = _advice(inputs, curve, current)
        asked += [found] if found else []
    lead.append(load_test_note(inputs))
    lead.insert(1, None if is_overloaded else collapse_notice(inputs))
    sliders = capacity.ranges(inputs, curve)
    shaded = capacity.unstable_ranges(inputs, curve, sliders["limit"].high)
    drawn = [] if setting.brief else [_chart(setting, curve, current, found, asked)]
    return View(lead, drawn, unstable=shaded, ranges=sliders, asked=asked)


def _advice(inputs: LpsInputs, curve: Result, current: Result | None) -> tuple[list[Content], Result | None]:
    """The lead, and the search that it rests on once that has ended."""
    is_simple = sizing.is_simple(inputs)
    is_overloaded = not MODEL.is_stable(inputs) or capacity.is_shedding(inputs)
    notes: list[Content] = [aside(strong("Caution. "), said)] if (said := burst_warning(inputs)) else []
    if is_simple:
        why = aside(*([reasons(curve)] if "best_limit" in curve else unstable_limits(curve)))
        notes = [why, *notes, method_mark(current) if current else None]
    try:
        record, best = sizing.recommended(inputs)
    except WaitfrontError as refusal:
        if is_overloaded and not inputs.max_replicas:
            way_back = None if isinstance(refusal, Busy) else capacity.overload_buttons(inputs)
            return [sentence(*capacity.overload_in_words(inputs)), aside(*today(inputs)), way_back], None
        if isinstance(refusal, Busy):
            return [sentence("Looking for the best limit… ", *today(inputs)), *notes], None
        is_infeasible = isinstance(refusal, Infeasible)
        opening = (
            "The targets cannot be met at any limit. " if is_infeasible else "We cannot recommend a limit. "
        )
        lead = [sentence(strong(opening, "ink"), *today(inputs)), aside(refusal.message)]
        return [*lead, capacity.cure(inputs, refusal), *notes], None
    words = decision(inputs, best, record)
    if best != inputs:
        words += [" ", sizing.adopt_button(what_to_do(inputs, best), inputs, best, primary=True)]
    if not is_simple:
        overload = aside(*capacity.overload_in_words(inputs)) if is_overloaded and best != inputs else None
        verified = record.verification_in_words(), " The Decide tab has the alternatives."
        notes = [
            overload,
            *map(aside, record.remarks),
            *notes,
            mark(f"By {source(record.result)}", *verified),
        ]
    return [sentence(*words), *notes], record.result


def _chart(
    setting: Setting[LpsInputs],
    curve: Result,
    current: Result | None,
    found: Result | None,
    asked: list[Result],
) -> Chart:
    inputs = setting.inputs
    if found and not sizing.is_simple(inputs):
        return sizing.chart("limits", inputs, found, sizing.deciding_metric(found))
    if "best_limit" not in curve:
        asked.append(speeds := lps.speed(inputs))
        title = "What the server can finish at each limit. It keeps up only where that is above what arrives."
        return Chart("limits", title, speed_figure(speeds, inputs.mean_service), wide=True)
    figure = limits_figure(curve, current, check.simulated(setting, "lps", inputs))
    if sizing.is_flat(curve) and not curve.diagnostics["has_curve"]:
        for name, scv in _OTHER_SIZES.items():
            with suppress(WaitfrontError):
                asked.append(other := lps.over_limits(inputs, service_scv=scv, service_law=None))
                add_what_if(figure, name, other)
    title = say("How long {a_job} takes at each limit. Lower is better.")
    return Chart("limits", title, figure, wide=True)
