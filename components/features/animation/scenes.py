"""How each model's queue is laid out and worded. `assets/features/animation/` draws any scene."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from waitfront.words import counted, say

_MOST_EAGER_PER_TOLERANT = 25
_MOST_REPLICAS = 4


@dataclass(frozen=True)
class Lane:
    """A way in, and the line that forms on it."""

    label: str
    colour: Literal["current", "formula"] = "formula"  # as engine/figures/events.py colours the classes
    shape: Literal["circle", "square"] = "circle"
    pool: int = 0  # where its jobs are served
    room: int | None = None  # waiting places; None is no limit
    has_gate: bool = False  # as open as the column `gate` says
    mark: tuple[int, str] | None = None  # a labelled line behind this many waiting jobs


@dataclass(frozen=True)
class Pool:
    """Places in service. The browser fills its caption: <n> with the jobs in it, <share> with the gauge."""

    places: int | None
    caption: str
    gauge: str | None = None  # a column of the events
    has_bar: bool = False  # draw the gauge too


@dataclass(frozen=True)
class Scene:
    story: str  # the picture in words
    lanes: tuple[Lane, ...]
    pools: tuple[Pool, ...]
    nouns: Mapping[str, str]  # one job of each class, with its article, in the order of the lanes
    counters: tuple[str, ...]  # the metrics of the page's sentence
    reasons: Mapping[str, str]  # why a job is lost, in two or three words
    changes: Mapping[str, Any] = field(default_factory=dict)  # to the inputs, so that they can be watched
    notes: tuple[str, ...] = ()


def _shared_server(params: Any, inputs: Any) -> Scene:
    places = params.open_places or params.eager_places
    threshold = None if params.levels else params.threshold
    mark = (threshold - 1, f"threshold {threshold:,}") if threshold else None
    changes, notes = _slowed(params)
    return Scene(
        say(
            "{Eager_jobs} pass a gate and take a place on the server, or are lost. {Tolerant_jobs} wait in "
            "line, and the first has what is left of the server. The gate follows their number."
        ),
        (
            Lane(say("{Eager_jobs}"), "current", room=params.room, has_gate=True),
            Lane(say("{Tolerant_jobs}"), shape="square", pool=1, mark=mark),
        ),
        (
            Pool(places, f"<n> of {counted(places, 'place')} taken"),
            Pool(1, "<share> of the server left", "spare", has_bar=True),
        ),
        {"eager": say("{An_eager_job}"), "tolerant": say("{A_tolerant_job}")},
        ("blocking_probability",) * bool(params.eager_load)
        + (getattr(inputs, "delay_axis", "mean_sojourn"),),
        {
            "gate": "gate was shut",
            "full": "no place free",
            "balked": "would not wait",
            "patience": "gave up",
            "flushed": "flushed out",
        },
        changes,
        notes,
    )


def _slowed(params: Any) -> tuple[dict[str, float], tuple[str, ...]]:
    """A run of a few thousand arrivals would hold hardly a tolerant job. The load is what matters most."""
    ratio = params.eager_load * params.eager_service_rate / params.tolerant_arrival_rate
    is_set_by_step = any("eager_service_rate" in dict(step.changes) for step in params.profile or ())
    if ratio <= 2 * _MOST_EAGER_PER_TOLERANT or is_set_by_step:
        return {}, ()
    factor = round(ratio / _MOST_EAGER_PER_TOLERANT)
    note = (
        f"{{Eager_jobs}} come {ratio:,.0f} times as often as {{tolerant_jobs}}, too fast to watch both. Here "
        f"they are {factor:,} times as long and as rare: the same load, though the counts may settle a "
        "little off the answer."
    )
    return {"eager_service_rate": max(params.eager_service_rate / factor, 1e-9)}, (say(note),)


def _lps(params: Any, inputs: Any) -> Scene:
    taken = f"<n> of {params.limit:,}" if params.limit else "<n>"
    room, drawn = params.queue_limit if params.limit else 0, min(params.replicas, _MOST_REPLICAS)
    labels = [f"Replica {each + 1}" for each in range(drawn)] if params.replicas > 1 else [say("{Jobs}")]
    can_fail = params.timeout is not None or (params.limit and params.queue_limit is not None)
    second = ["success_probability"] if can_fail else ["delay_probability"] * bool(params.limit)
    notes = {
        f"Only {drawn} of the {params.replicas:,} replicas are drawn; the counts cover all.": (
            drawn < params.replicas
        ),
        "A hollow {job} has timed out, and is served for nobody.": params.timeout and not params.cancel,
        "Diamonds are retries.": can_fail and params.retries,
    }
    return Scene(
        say("{Jobs} share a server, up to the limit, and slow each other down. The others wait in line."),
        tuple(Lane(label, pool=index, room=room) for index, label in enumerate(labels)),
        (Pool(params.limit, f"{taken} running, at <share> speed", "job_speed"),) * drawn,
        {"job": say("{A_job}")},
        ("mean_response", *second),
        {"rejected": "line is full" if room else "no place free", "timeout": "timed out"},
        notes=tuple(say(note) for note, applies in notes.items() if applies),
    )


def _erlang(params: Any, inputs: Any) -> Scene:
    counters: tuple[str, ...]
    if params.never_waits:
        fate, counters = "is lost", ("abandon_probability",)
    elif params.loses_calls:
        fate = "waits in line" + " if there is room" * (params.queue_limit is not None)
        fate += ", and may give up" * bool(params.mean_patience)
        counters = ("service_level", "abandon_probability")
    else:
        fate, counters = "waits in line", ("service_level", "mean_wait")
    return Scene(
        say(f"Each {{job}} takes a free {{server}}. If all are busy, it {fate}."),
        (Lane(say("{Jobs}"), room=0 if params.never_waits else params.queue_limit),),
        (Pool(params.servers, f"<n> of {counted(params.servers, '{server}')} busy"),),
        {"call": say("{A_job}")},
        counters,
        {"full": "all busy" if params.never_waits else "no room", "patience": "gave up"},
        notes=("A redial shows as a new arrival.",) * params.redials,
    )


def _cell(params: Any, inputs: Any) -> Scene:
    rates = {"handover_drop_probability": params.handover_rate, "setup_drop_probability": params.setup_rate}
    return Scene(
        "Setups and handovers take any free channel. If all are busy, each kind waits until it wins a "
        "channel or is dropped. A dropped handover may redial, as a setup.",
        (Lane("Setups", "current"), Lane("Handovers", shape="square")),
        (Pool(params.servers, f"<n> of {counted(params.servers, '{server}')} busy"),),
        {"setup": "A setup", "handover": "A handover"},
        tuple(name for name, rate in rates.items() if rate),
        {"patience": "dropped"},
    )


# Each takes the inputs of `events`, and the page's own.
SCENES: dict[str, Callable[[Any, Any], Scene]] = {
    "shared_server": _shared_server,
    "lps": _lps,
    "erlang": _erlang,
    "cell": _cell,
}
