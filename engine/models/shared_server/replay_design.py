"""The threshold for a log, and the least speed for two kinds of target, found by replays."""

import math

from ...errors import Invalid
from ...trials import Choice, Trial, Trials, least, miss
from ...words import say
from ...workload import Workload
from .params import FASTEST, MOST_THRESHOLD, SLOWEST
from .targets import TARGETS, DesignParams

_LOSS = "blocking_probability"
_SPEED_STEP = 1.005


def design(params: DesignParams, trials: Trials, jobs: Workload) -> Choice:
    """The least loss within the delay targets, or the least delay within a loss target.

    Delay rises with the threshold and loss falls. A log is too short to tune a share at the threshold, so
    thresholds are whole. With both kinds of target the speed is the least, to half a percent, that meets all.
    """
    if not trials.targets:
        raise Invalid(f"There is no target. Set one of {', '.join(TARGETS)}.", TARGETS)
    delays = [target for target in trials.targets if target.metric.name != _LOSS]
    seeks_speed = 0 < len(delays) < len(trials.targets)

    def best_at(speed: float) -> Trial:
        def at(threshold: int | None) -> Trial:
            return trials.at(threshold=threshold, **({"speed": speed} if seeks_speed else {}))

        def is_slow(threshold: int | None) -> bool:
            return any(miss(target, at(threshold).values) > 0 for target in delays)

        most = min(len(jobs.sizes) + 1, MOST_THRESHOLD)
        if not delays:
            return at(least(lambda threshold: at(threshold).meets, 0, most) if at(None).meets else None)
        if not is_slow(None):
            return at(None)
        first_slow = least(is_slow, 0, most)
        return at(most if first_slow is None else max(first_slow - 1, 0))

    speed = params.speed
    if seeks_speed:
        slow, speed = SLOWEST, FASTEST
        while speed > slow * _SPEED_STEP:
            middle = float(f"{math.sqrt(slow * speed):.4g}")
            slow, speed = (slow, middle) if best_at(middle).meets else (middle, speed)
    if not (best := best_at(speed)).meets:
        cure = "Even admitting no {eager_job} is too slow." if delays else "The {eager} places bind."
        return Choice(best, {}, remarks=[say(cure)] * (not seeks_speed))
    rivals = {"Admit everyone": None, "Admit no one": 0}
    if (threshold := best.setting["threshold"]) is not None:
        rivals = {"The next threshold up": min(threshold + 1, MOST_THRESHOLD)} | rivals
    settings = {name: best.setting | {"threshold": each} for name, each in rivals.items()}
    remarks = ["threshold has no value: always admitting is best."] * (threshold is None)
    return Choice(best, dict(best.setting), settings, remarks)
