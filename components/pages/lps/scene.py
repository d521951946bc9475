"""How the moving queue lays out and words a server with a concurrency limit."""

from typing import Any

from waitfront.core import say

from ...features.animation.scenes import DrawnPool, Lane, Scene

_MOST_REPLICAS = 4


def scene(params: Any, inputs: Any) -> Scene:
    taken = f"<n> of {params.limit:,}" if params.limit else "<n>"
    room, drawn = params.queue_limit if params.limit else 0, min(params.replicas, _MOST_REPLICAS)
    labels = [f"Replica {each + 1}" for each in range(drawn)] if params.replicas > 1 else [say("{Jobs}")]
    can_fail = params.timeout is not None or (
        params.limit and (params.queue_limit, params.max_wait) != (None, None)
    )
    second = ["success_probability"] if can_fail else ["delay_probability"] * bool(params.limit)
    nouns, counters = {"job": "{A_job}"}, ("mean_response", *second)
    if params.urgent_share:
        nouns = {"other": "{A_job}", "urgent": "An urgent {job}"}
        counters = ("urgent_mean_response", "other_mean_response")
    notes = {
        f"Only {drawn} of the {params.replicas:,} replicas are drawn; the numbers cover all of them.": (
            drawn < params.replicas
        ),
        "A hollow shape is {a_job} that has timed out, but is still served.": (
            params.timeout and not params.cancel
        ),
        "Urgent {jobs} are the orange squares.": params.urgent_share,
        "The queue is drawn in order of arrival, so you can see who overtakes.": params.order != "fifo",
        "Diamonds are retries.": can_fail and params.retries,
    }
    rivals: dict[str, Any] = {"No retries": {"retries": 0}} if can_fail else {}
    rivals |= {"Oldest first": {"order": "fifo"}} if params.order != "fifo" else {}
    rivals |= {"Urgent first": {"order": "priority"}} if params.urgent_share else {}
    failed = {"timeout": "timed out", "max_wait": "waited too long", "crash": "replica crashed"}
    return Scene(
        say("{Jobs} share a server, up to the limit, and slow each other down. The others wait their turn."),
        tuple(Lane(label, pool=index, room=room) for index, label in enumerate(labels)),
        (DrawnPool(params.limit, f"{taken} running, <share> speed", "job_speed"),) * drawn,
        {name: say(noun) for name, noun in nouns.items()},
        counters,
        {"rejected": "queue is full" if room else "no place free", **failed},
        notes=tuple(say(note) for note, applies in notes.items() if applies),
        rivals=rivals | {"No limit": {"limit": None}, "One at a time": {"limit": 1}},
    )
