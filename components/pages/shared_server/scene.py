"""How the moving queue lays out and words the shared server."""

from typing import Any

from waitfront.core import counted, say

from ...features.animation.scenes import DrawnPool, Lane, Scene
from .advice import admits_everyone
from .inputs import policy_inputs

_MOST_EAGER_PER_TOLERANT = 25


def scene(params: Any, inputs: Any) -> Scene:
    places = params.open_places or params.eager_places
    threshold = None if params.levels else params.threshold
    mark = (threshold - 1, f"threshold {threshold:,}") if threshold else None
    changes, notes = _slowed(params)
    rivals = {} if admits_everyone(params) else {"Admit everyone": policy_inputs({})}
    return Scene(
        say(
            "{Eager_jobs} are admitted and take a place on the server, or are lost. {Tolerant_jobs} wait "
            "in a queue, and the first uses what is left of the server. The length of that queue decides "
            "whether {eager_jobs} are admitted."
        ),
        (
            Lane(say("{Eager_jobs}"), "current", room=params.room, has_gate=True),
            Lane(say("{Tolerant_jobs}"), shape="square", pool=1, mark=mark),
        ),
        (
            DrawnPool(places, f"<n> of {counted(places, 'place')} taken"),
            DrawnPool(1, "<share> of the server left", "spare", has_bar=True),
        ),
        {"eager": say("{An_eager_job}"), "tolerant": say("{A_tolerant_job}")},
        ("blocking_probability",) * bool(params.eager_load)
        + (getattr(inputs, "delay_axis", "mean_sojourn"),),
        {
            "gate": "not admitted",
            "full": "no place free",
            "balked": "would not wait",
            "patience": "gave up",
            "flushed": "removed by the policy",
        },
        changes,
        notes,
        rivals | {"Admit half, at random": policy_inputs({"p_below": 0.5})},
    )


def _slowed(params: Any) -> tuple[dict[str, float], tuple[str, ...]]:
    """Changes that make very frequent eager jobs longer and rarer, at the same load, and a note saying so.

    Without them, a run of a few thousand arrivals would hold hardly any tolerant jobs.
    """
    ratio = params.eager_load * params.eager_service_rate / params.tolerant_arrival_rate
    is_set_by_step = any("eager_service_rate" in dict(step.changes) for step in params.profile or ())
    if ratio <= 2 * _MOST_EAGER_PER_TOLERANT or is_set_by_step:
        return {}, ()
    factor = round(ratio / _MOST_EAGER_PER_TOLERANT)
    note = (
        f"{{Eager_jobs}} arrive {ratio:,.0f} times as often as {{tolerant_jobs}}, which is too fast to "
        f"watch. The animation has {factor:,} times fewer, each {factor:,} times as long, so its numbers may "
        "differ a little from the expected ones."
    )
    return {"eager_service_rate": max(params.eager_service_rate / factor, 1e-9)}, (say(note),)
