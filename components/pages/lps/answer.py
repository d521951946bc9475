"""The first screen: the decision in a sentence, over the response at every limit."""

from contextlib import suppress

from waitfront import lps
from waitfront.errors import Unstable, WaitfrontError
from waitfront.figures.lps.limits import add_what_if, limits_figure
from waitfront.figures.lps.speed import speed_figure
from waitfront.results import Result
from waitfront.words import say

from ...features import check
from ...frame.controls import set_button
from ...frame.page import Chart, Content, Panel, Setting, View
from ...frame.wording import aside, sentence, strong
from . import capacity
from .advice import advised_limit, cliffs, decision, is_flat, limit_in_words, order, reasons
from .caveats import caveats
from .inputs import METRICS, LpsInputs

_OTHER_SIZES = {"If sizes varied more": 4, "If sizes were more alike": 0.5}


def draw(setting: Setting[LpsInputs]) -> View:
    inputs, current = setting.inputs, None
    curve = lps.speed(inputs)
    if inputs.rate and "stable_from" in curve:
        curve = lps.over_limits(inputs)
    with suppress(Unstable):
        current = lps.accuracy(inputs)

    asked = [current, curve] if current else [curve]
    if not inputs.rate:
        lead = capacity.ask_for_rate(inputs)
    elif current:
        lead = [*_advice(curve, current, asked), *caveats(current)]
    else:
        lead = [sentence(*capacity.overload(inputs)), capacity.ways_back(inputs)]
    sliders = capacity.ranges(inputs, curve)
    shaded = capacity.unstable(inputs, curve, sliders["limit"].high)
    drawn = [] if setting.brief else [_chart(setting, curve, current, asked)]
    return View(lead, drawn, unstable=shaded, ranges=sliders, asked=asked)


def _advice(curve: Result, current: Result, asked: list[Result]) -> list[Content]:
    own, limit = curve.inputs["limit"], advised_limit(curve)
    if curve.tables:
        advised = current if limit == own else lps.accuracy(**curve.inputs | {"limit": limit})
        if "mean_response" in advised and "mean_response" in current:
            asked += [advised] * (limit != own)
            adopt = [" ", set_button(order(limit, own), {"limit": limit}, primary=True)] * (limit != own)
            return [sentence(*decision(curve, advised, current), *adopt), aside(reasons(curve))]
    if "mean_response" not in current:
        return [sentence("Only a simulation can answer at this setting."), aside(*cliffs(curve))]
    time = strong(METRICS["mean_response"].cell(current))
    words = [say(f"With {limit_in_words(own)}, {{a_job}} takes "), time, " on average."]
    return [sentence(*words), aside(*([reasons(curve)] if curve.tables else cliffs(curve)))]


def _chart(setting: Setting[LpsInputs], curve: Result, current: Result | None, asked: list[Result]) -> Chart:
    inputs = setting.inputs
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
