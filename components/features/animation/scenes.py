"""How a page lays out and words its moving queue. `assets/features/animation/` draws any scene."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal


@dataclass(frozen=True)
class Lane:
    """The row in which one class of job, or one replica's jobs, arrive and queue."""

    label: str
    colour: Literal["current", "formula"] = "formula"  # as engine/figures/events.py colours the classes
    shape: Literal["circle", "square"] = "circle"
    pool: int = 0  # where its jobs are served
    room: int | None = None  # waiting places; None is no limit
    has_gate: bool = False  # draw a gate, opened as far as the share admitted (the column `gate`)
    mark: tuple[int, str] | None = None  # a labelled line behind this many waiting jobs


@dataclass(frozen=True)
class DrawnPool:
    """Places in service. The browser fills its caption: <n> with the jobs in it, <share> with the gauge."""

    places: int | None
    caption: str
    gauge: str | None = None  # a column of the events
    has_bar: bool = False  # draw the gauge too


@dataclass(frozen=True)
class Scene:
    story: str  # a description for screen readers
    lanes: tuple[Lane, ...]
    pools: tuple[DrawnPool, ...]
    nouns: Mapping[str, str]  # one job of each class, with its article, in the order of the lanes
    counters: tuple[str, ...]  # the metrics to show beside the picture
    reasons: Mapping[str, str]  # why a job is lost, in two or three words
    changes: Mapping[str, Any] = field(default_factory=dict)  # to the inputs, if too fast to watch
    notes: tuple[str, ...] = ()
    # Other settings to compare with. Each is a name, and the changes to the page's inputs.
    rivals: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)


def more_and_fewer(servers: int) -> dict[str, dict[str, int]]:
    """Rivals with about a tenth more servers, and a tenth fewer."""
    change = max(round(servers / 10), 1)
    counts = {"More {servers}": servers + change, "Fewer {servers}": servers - change}
    return {name: {"servers": count} for name, count in counts.items() if count}
