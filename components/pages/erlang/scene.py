"""How the moving queue lays out and words many servers."""

from typing import Any

from waitfront.core import counted, say

from ...features.animation.scenes import DrawnPool, Lane, Scene, more_and_fewer


def scene(params: Any, inputs: Any) -> Scene:
    counters: tuple[str, ...]
    if params.never_waits:
        fate, counters = "is lost", ("abandon_probability",)
    elif params.loses_calls:
        fate = "waits in the queue" + (" if there is room" if params.queue_limit is not None else "")
        fate += ", and may give up" if params.mean_patience else ""
        counters = ("service_level", "abandon_probability")
    else:
        fate, counters = "waits in the queue", ("service_level", "mean_wait")
    return Scene(
        say(f"Each {{job}} takes a free {{server}}. If all are busy, it {fate}."),
        (Lane(say("{Jobs}"), room=0 if params.never_waits else params.queue_limit),),
        (DrawnPool(params.servers, f"<n> of {counted(params.servers, '{server}')} busy"),),
        {"call": say("{A_job}")},
        counters,
        {"full": "all busy" if params.never_waits else "queue is full", "patience": "gave up"},
        notes=("A caller who dials again is drawn as a new arrival.",) * params.redials,
        rivals=more_and_fewer(params.servers),
    )
