"""What a panel shows when the server is overloaded, or when no eager jobs arrive."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from waitfront.core import Result, Unstable, WaitfrontError, in_full, percent, say

from ...frame.controls import set_button, tab_button
from ...frame.page import Content, Setting, View
from ...frame.wording import aside, button_row, notice, strong
from .inputs import HomeInputs, ask, policy_inputs

Draw = Callable[[Setting[HomeInputs]], View]

_ROOM_FOR_A_POLICY = 0.8  # the tolerant load up to which a threshold alone is a good cure


def needs_eager_jobs(draw: Draw) -> Draw:
    """Wrap a panel, so that it offers to bring the eager jobs back when none arrive."""

    @wraps(draw)
    def guarded(setting: Setting[HomeInputs]) -> View:
        if setting.inputs.eager_load:
            return draw(setting)
        back = set_button(say("Bring {eager_jobs} back"), {"eager_load": HomeInputs().eager_load})
        return View(aside(say("No {eager_jobs} arrive, so none is lost and all policies are alike. "), back))

    return guarded


def overload(inputs: HomeInputs) -> list[Content]:
    stability = ask("stability", inputs)
    load = stability["tolerant_load"]
    cause = f"they alone need {load:,.0%} of the server."
    if load < 1:
        left = load * stability["unstable_arrival_rate"] / inputs.tolerant_arrival_rate
        cause = f"they need {percent(load)} of the server, and this policy leaves them {percent(left)}."
    surge = tab_button("Only for a while? See it over time", "time")
    return [
        notice(strong("Overloaded. "), say("{Tolerant_jobs} pile up without end: "), cause),
        button_row(*_overload_buttons(inputs, stability), surge),
    ]


def cure(inputs: HomeInputs, refusal: WaitfrontError) -> Content:
    """The buttons that end an overload, to stand under any panel's refusal."""
    stability = ask("stability", inputs)
    if not isinstance(refusal, Unstable) or stability.diagnostics["stable"]:
        return None
    return button_row(*_overload_buttons(inputs, stability))


def _overload_buttons(inputs: HomeInputs, stability: Result) -> list[Content]:
    """Buttons that each lead to a setting with room to spare, not to the edge of stability."""
    threshold = HomeInputs().threshold
    plain = policy_inputs({"threshold": threshold})
    offers: list[tuple[str, dict[str, Any]]] = []
    if stability["tolerant_load"] <= _ROOM_FOR_A_POLICY:
        offers.append((f"Turn {{eager_jobs}} away while {threshold} {{tolerant_jobs}} are present", plain))
    rate, speed = (float(f"{stability[f'comfortable_{name}']:.2g}") for name in ("arrival_rate", "speed"))
    if 1e-9 <= rate < inputs.tolerant_arrival_rate:
        lowered: dict[str, Any] = {"tolerant_arrival_rate": rate}
        label = f"Lower the {{tolerant}} arrival rate to {in_full(rate)}"
        if stability["eager_load_at_speed"] <= 0.4 or _shuts_early(inputs):
            offers.append((label, lowered))
        else:
            offers.append((f"{label}, with a threshold of {threshold}", lowered | plain))
    if speed <= 1e6:
        offers.append((f"Raise the server’s speed to {in_full(speed)}", {"speed": speed}))
    return [set_button(say(label), values, primary=not place) for place, (label, values) in enumerate(offers)]


def _shuts_early(inputs: HomeInputs) -> bool:
    return (
        not inputs.levels and not inputs.p_above and inputs.threshold is not None and inputs.threshold <= 40
    )
