"""What the server can carry, in the page's unit: the sliders' ranges, and the way back from an overload."""

import math

from waitfront import Busy, Infeasible, Result, Unstable, WaitfrontError, lps
from waitfront.core import Slider, in_full, number, rounded, say, specs
from waitfront.figures.charts import round_span

from ...features.review.profile import recommendation
from ...frame.controls import set_button, tab_button
from ...frame.page import Content
from ...frame.ranges import undo_a_wild_value
from ...frame.wording import button_row, sentence, strong
from .advice import limit_instruction
from .inputs import MODEL, LpsInputs

_FAR_END = 1e18
_COMFORTABLE = 0.8  # of what the server can carry
_USUAL_LIMITS = 50
_TIMES = ("timeout", "retry_delay", "max_wait", *(name for name in MODEL.targets if name.startswith("max_")))
_MOST_REPLICAS = int(specs(LpsInputs)["replicas"].high or 1)


def rate_in_words(rate: float) -> str:
    count = in_full(rate, 3 if rate < 1000 else 6)
    return count + say(" {job} {per_time}" if count == "1" else " {jobs} {per_time}")


def top_rate(inputs: LpsInputs) -> float:
    """The most that arrives without piling up: at the throughput peak, or at the far end of the slider."""
    idle = inputs.to(lps.Params, load=0, limit=max(inputs.limit or 1, _USUAL_LIMITS))
    if "throughput_peak" in (curve := lps.speed(idle)):
        curve = lps.speed(idle, limit=min(int(curve["throughput_peak"]), 1_000_000))
    return curve["capacity"] / inputs.mean_service


def ranges(inputs: LpsInputs, curve: Result) -> dict[str, Slider]:
    """The sliders' ranges. None depends on its own value while that fits, or it would move during a drag."""
    high = float(f"{round_span(0, 1.15 * top_rate(inputs))[1]:.3g}")
    step = float(f"1e{math.floor(math.log10(high / 60))}")
    limits = max(_USUAL_LIMITS, 2 * curve.get("throughput_peak", 0), curve.diagnostics.get("searched_to", 0))
    limits = max(limits, 2 * curve.get("stable_from", 0))
    found = {
        "arrival_rate": Slider(0, high, step),
        "limit": Slider(1, min(round_span(0, limits)[1], specs(LpsInputs)["limit"].high or limits)),
    }
    decade = 10.0 ** round(math.log10(inputs.mean_service))
    if not 0.001 <= inputs.mean_service <= 100:
        found["mean_service"] = Slider(max(decade / 100, 1e-9), min(decade * 100, 1e9), log=True)
    return found | dict.fromkeys(_TIMES, Slider(max(decade / 10, 1e-9), decade * 1000, log=True))


def unstable_ranges(inputs: LpsInputs, curve: Result, last_limit: float) -> dict[str, tuple[float, float]]:
    """A slider shades one interval: for the limit the upper one, unless the limit is too small."""
    if inputs.queue_limit is not None or inputs.max_wait is not None or (inputs.cancel and inputs.timeout):
        return {}  # what it cannot carry is shed
    most = curve.get("capacity", _FAR_END)
    intervals = {"arrival_rate": (min(most / inputs.mean_service, _FAR_END), _FAR_END)}
    if inputs.rate:
        intervals["mean_service"] = (min(max(most / inputs.rate, 1e-9), _FAR_END), _FAR_END)
    if first := curve.get("stable_from"):
        last = curve.get("stable_to", _FAR_END)
        lower = (inputs.limit or first) < first or last >= last_limit
        intervals["limit"] = (0, first - 0.5) if lower else (last + 0.5, _FAR_END)
    return intervals


def is_shedding(inputs: LpsInputs) -> bool:
    """Whether more arrives than any limit could finish, so that the service keeps up only by failing jobs."""
    return inputs.can_fail and "stable_from" not in lps.speed(inputs)


def overload_in_words(inputs: LpsInputs) -> list[Content]:
    """Why it cannot finish what arrives, in the page's own terms."""
    curve = lps.speed(inputs)
    if "stable_from" not in curve:
        most = inputs.replicas * curve["top_speed"] if "top_speed" in curve else curve.get("capacity", 0)
        why = f"and at any limit it can finish at most {number(most / inputs.mean_service)}."
    elif inputs.limit:
        why = f"but with a limit of {inputs.limit:,} it finishes only "
        why += f"{number(curve['capacity'] / inputs.mean_service)}."
    else:
        why = "and with no limit, too many at once slow it until it cannot recover."
    what = "server" if inputs.replicas == 1 else "service"
    return [strong(f"The {what} is overloaded:"), f" {rate_in_words(inputs.rate)} arrive, ", why]


def overload_buttons(inputs: LpsInputs) -> Content:
    """Buttons to settings that are good, not merely stable."""
    if undo := undo_a_wild_value(inputs, "mean_service"):
        return undo
    if "stable_from" in lps.speed(inputs):
        limit = _good_limit(inputs)
        cures = [set_button(limit_instruction(limit, inputs.limit), {"limit": limit}, primary=True)]
    else:
        most = top_rate(inputs)
        rate = rounded(_COMFORTABLE * most, 2)
        replicas = math.ceil(inputs.replicas * inputs.rate / most / _COMFORTABLE)
        cures = []
        if replicas <= _MOST_REPLICAS:
            cures.append(_button_with_good_limit(f"Run {replicas:,} replicas", inputs, replicas=replicas))
        cures.append(
            _button_with_good_limit(f"Cut the traffic to {rate_in_words(rate)}", inputs, arrival_rate=rate)
        )
    return button_row(*cures, tab_button("If it is only a surge, see Over time", "time"))


def cure(inputs: LpsInputs, refusal: WaitfrontError) -> Content:
    """Buttons that would remove the cause of any panel's refusal, if there are any."""
    if isinstance(refusal, Infeasible) and {"replicas", "max_replicas"} & set(refusal.fields):
        most = min(max(4 * (inputs.max_replicas or inputs.replicas), 8), _MOST_REPLICAS)
        if most != inputs.max_replicas:
            return set_button(f"Try up to {most:,} replicas", {"max_replicas": most}, primary=True)
    if isinstance(refusal, Unstable) and not MODEL.is_stable(inputs):
        return overload_buttons(inputs)
    return None


def _button_with_good_limit(label: str, inputs: LpsInputs, **changes: float) -> Content:
    limit = _good_limit(inputs.replace(**changes))
    if limit == inputs.limit:
        return set_button(label, changes)
    return set_button(
        f"{label}, with {MODEL.decision.in_words({'limit': limit})}", {**changes, "limit": limit}
    )


def _good_limit(inputs: LpsInputs) -> int | None:
    """The best limit for one replica with its share of the traffic and no timeouts, which is quick."""
    plain = {"timeout": None, "queue_limit": None, "max_wait": None, "order": "fifo", "urgent_share": 0}
    alone = inputs.to(lps.Params, load=inputs.load / inputs.replicas, replicas=1, **plain)
    try:
        record = recommendation("lps", alone.to(lps.DesignParams, limit=None))
    except Busy:
        return int(lps.speed(alone).get("throughput_peak", 0)) or None
    limit: int | None = record.setting["limit"]
    # With no limit a queue limit would reject nobody.
    return limit if limit or inputs.queue_limit is None else record.result.diagnostics["searched_to"]


def ask_for_rate(inputs: LpsInputs) -> list[Content]:
    """A request for an arrival rate, since with no traffic there is nothing to advise."""
    most = top_rate(inputs)
    rates = [rounded(share * most, 2) for share in (0.5, _COMFORTABLE)]
    question = strong(say("How many {jobs} arrive {per_time}?"), "ink")
    tries = [set_button(f"Try {rate_in_words(rate)}", {"arrival_rate": rate}) for rate in rates]
    return [
        sentence(question, f" The best limit depends on that. The most it can finish is {number(most)}."),
        button_row(say("Type yours in “{Jobs} {per_time}”, or:"), *tries),
    ]
