"""What a page is made of: inputs, and panels that are plain functions from a setting to a view."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from waitfront.figures.charts import Figure
from waitfront.jobs.queue import JobQueue
from waitfront.params import Params

from .options import Options

if TYPE_CHECKING:
    from ..features.review.profile import Review

Inputs = TypeVar("Inputs", bound=Params)
Content = Any  # Dash children: text, a component, or a list of them


@dataclass(frozen=True)
class Scenario:
    """A pinned setting."""

    slot: int  # from 1; it fixes the scenario's URL keys and its colour
    name: str
    inputs: Any


@dataclass(frozen=True)
class Setting(Generic[Inputs]):
    """All that a panel is drawn from."""

    inputs: Inputs  # from the URL, validated
    jobs: JobQueue
    # What panels asked this browser tab to keep, such as a job's id. It is not in the URL, nor trusted.
    memory: dict[str, str] = field(default_factory=dict)
    action: str | None = None  # the `action_button` just pressed in this panel
    held_axes: dict[str, dict[str, list[float]]] = field(default_factory=dict)  # per chart, during a drag
    options: Options = field(default_factory=Options)
    pins: tuple[Scenario, ...] = ()


@dataclass(frozen=True)
class Chart:
    name: str  # unique on its page
    title: Content
    figure: Figure
    wide: bool = False  # take a whole row


@dataclass(frozen=True)
class View:
    """What a panel shows: `lead` above its charts and `notes` below them."""

    lead: Content = None
    charts: Sequence[Chart] = ()
    notes: Content = None
    memory: dict[str, str] = field(default_factory=dict)
    poll: bool = False  # draw again shortly, as while a job runs
    unstable: dict[str, tuple[float, float]] = field(default_factory=dict)  # stretches to shade on sliders


@dataclass(frozen=True)
class Panel:
    """A section of a page. It is drawn only while open, and again only when something it reads changes.

    If `draw` raises a `WaitfrontError`, its message takes the place of the view.
    """

    name: str
    title: str
    draw: Callable[[Setting[Any]], View]
    intro: Content = None
    controls: tuple[str, ...] = ()  # inputs whose widgets stand in this panel
    reads: Collection[str] | None = None  # None: every input
    remembers: tuple[str, ...] = ()  # the keys of `memory` that it reads
    folded: bool = False
    tools: Content = None  # stands under the intro, and is never redrawn


@dataclass(frozen=True)
class Page:
    path: str
    name: str  # in the navigation bar
    heading: str
    intro: Content
    model: str
    inputs: type[Params]  # the model's inputs and the page's own options: the URL's keys
    controls: tuple[str, ...]
    more_controls: tuple[str, ...]  # folded away under the others
    panels: tuple[Panel, ...]  # the first is the answer, on the first screen
    groups: Mapping[str, str] = field(default_factory=dict)  # labels over runs of panels, by each run's first
    wording: tuple[str, ...] = ()  # the `Options` for names and the time unit that apply here
    review: "Review | None" = None  # set by `review.panels.reviewed`
    # For a link that speaks other keys than the page's: the keys to set instead, and with None those to drop.
    respell: Callable[[dict[str, str]], dict[str, str | None]] = lambda query: {}
    to_model: Callable[[Any], Params] = lambda inputs: inputs  # where the page speaks in other units
