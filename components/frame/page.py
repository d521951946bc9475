"""What a page is made of: inputs, and panels that are plain functions from a setting to a view."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any, Generic, Literal, TypeVar

from waitfront import WaitfrontError, catalog
from waitfront.core import Params, Question, Result, Slider, Spec, Vocabulary, specs
from waitfront.figures.charts import Figure
from waitfront.jobs.queue import JobQueue

from .inputs import PageInputs
from .options import Options

Inputs = TypeVar("Inputs", bound=Params)
Content = Any  # Dash children: text, a component, or a list of them
Tab = Literal["explore", "decide", "time", "data", "review", "theory"]
TABS: dict[Tab, str] = {
    "explore": "Explore",
    "decide": "Decide",
    "time": "Over time",
    "data": "Your data",
    "review": "Review",
    "theory": "Theory",
}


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
    queue: JobQueue
    # What panels asked this browser tab to keep, such as a job's id. It is not in the URL, nor trusted.
    kept: dict[str, str] = field(default_factory=dict)
    action: str | None = None  # the `action_button` just pressed in this panel
    held_axes: dict[str, dict[str, list[float]]] = field(default_factory=dict)  # per chart, during a drag
    options: Options = field(default_factory=Options)
    pins: tuple[Scenario, ...] = ()
    brief: bool = False  # the answer panel beside another tab: only its lead shows, so it may skip its charts
    main_controls: tuple[str, ...] = ()  # those that the page always shows


@dataclass(frozen=True)
class Chart:
    name: str  # unique on its page
    title: str
    figure: Figure
    wide: bool = False  # take a whole row


@dataclass(frozen=True)
class View:
    """What a panel shows: `lead` above its charts and `notes` below them."""

    lead: Content = None
    charts: Sequence[Chart] = ()
    notes: Content = None
    kept: dict[str, str] = field(default_factory=dict)
    poll: bool = False  # draw again shortly, as while a job runs
    unstable: dict[str, tuple[float, float]] = field(default_factory=dict)  # intervals to shade on sliders
    # For the answer panel: sliders whose range follows the setting, in place of their declared one.
    ranges: dict[str, Slider] = field(default_factory=dict)
    asked: Sequence[Result | Question] = ()  # what it shows of the engine’s answers, for the code behind it
    is_overloaded: bool = False  # the page then adds its buttons that end the overload


@dataclass(frozen=True)
class Panel:
    """A section of a page. It is drawn only while showing, and again only when something it reads changes.

    If `draw` raises a `WaitfrontError`, its message takes the place of the view.
    """

    name: str
    title: str
    draw: Callable[[Setting[Any]], View]
    intro: Content = None
    controls: tuple[str, ...] = ()  # inputs whose widgets stand in this panel
    reads: Collection[str] | None = None  # None: every input
    keeps: tuple[str, ...] = ()  # the keys of `kept` that it reads
    folded: bool = False  # only Theory has folds, and its first is open
    tools: Content = None  # stands under the intro, and is never redrawn
    tab: Tab = "explore"
    # Whether a report may take it in, and then for which setting: the recommended one, or the sliders' own.
    report: Literal["recommended", "sliders"] | None = None
    # While a log is in use: its view from the page’s `Review` with replays in the place of the model.
    on_a_log: Callable[[Any, Setting[Any]], View] | None = None
    # The command behind a view that `View.asked` cannot tell, as when it rests on an upload.
    command: Callable[["Page", Setting[Any]], dict[str, str]] | None = None


def panel(name: str, title: str, **options: Any) -> Callable[[Callable[[Setting[Any]], View]], Panel]:
    """Make a function from a setting to a view into a `Panel`."""
    return lambda draw: Panel(name, title, draw, **options)


# In a report, the panels of these two tabs describe the recommended setting.
decide_panel = partial(panel, tab="decide", report="recommended")
theory_panel = partial(panel, tab="theory", report="recommended", folded=True)


@dataclass(frozen=True)
class Example:
    """A worked example: a whole setting, in its own nouns and units."""

    name: str
    title: str
    story: str  # a sentence or two on the system, and on what is worth seeing
    values: Mapping[str, Any]  # by URL key: the page's inputs and `Options`; the others are at their defaults
    tab: Tab = "explore"
    ranges: Mapping[str, Slider] = field(default_factory=dict)  # by input, where the declared one fits badly


@dataclass(frozen=True)
class Page:
    path: str
    name: str  # in the navigation bar
    heading: str
    intro: Content
    model: str
    inputs: type[PageInputs]  # the model's inputs and the page's own options: the URL's keys
    controls: tuple[str, ...]
    more_controls: tuple[str, ...]  # folded away under the others
    # The first is the answer: its opening paragraph stays on every tab. One named "queue" goes under it.
    panels: tuple[Panel, ...]
    folds: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # more folds of controls, by title
    headings: Mapping[str, str] = field(default_factory=dict)  # by the control that each stands above
    # What to offer under a refusal that a panel raises, such as a `set_button` to a sensible setting.
    cure: Callable[[Any, WaitfrontError], Content] = lambda inputs, refusal: None
    wording: tuple[str, ...] = ()  # the `Options` for names and the time unit that apply here
    time_unit: str | None = None  # where the page fixes it
    job_name: str = "jobs"  # unless the user or an example names them
    server_name: str = "servers"
    examples: tuple[Example, ...] = ()  # a bare address opens the first
    to_model: Callable[[Any], Params] = lambda inputs: inputs  # where the page speaks in other units

    def vocabulary(self, options: Options) -> Vocabulary:
        return Vocabulary(
            options.eager_name,
            options.tolerant_name,
            self.time_unit or options.time_unit,
            options.job_name or self.job_name,
            options.server_name or self.server_name,
            options.currency,
            *self._labels_and_percentages,
        )

    @cached_property
    def known(self) -> dict[str, Spec]:
        """Every input and option that its link may hold."""
        return specs(Options) | specs(self.inputs)

    def example_named(self, name: str | None) -> Example | None:
        return next((each for each in self.examples if each.name == name), None)

    def key_for(self, name: str) -> str:
        """The page's name for an input of its model. It differs where the page uses another unit."""
        changes = self.inputs.respell({name: "1"})
        if changes.get(name, "kept") is not None:
            return name
        return next((key for key, text in changes.items() if text is not None), name)

    @cached_property
    def main_sliders(self) -> list[str]:
        """Those of the main decision and of the traffic."""
        model = catalog.MODELS[self.model]
        decision = model.replay.varies if model.replay else model.decision.capacity
        keys = map(self.key_for, (decision, model.decision.arrivals[0]))
        return [key for key in keys if specs(self.inputs)[key].slider]

    @cached_property
    def _labels_and_percentages(self) -> tuple[dict[str, str], list[str]]:
        """The inputs' labels, and which inputs are shown as percentages. The page's declarations win."""
        methods = catalog.MODELS[self.model].methods.values()
        classes = [*(method.params for method in methods), Options, self.inputs]
        known = {name: spec for each in classes for name, spec in specs(each).items()}
        labels = {name: spec.title_template for name, spec in known.items()}
        return labels, [name for name, spec in known.items() if spec.hundred_percent == 1]
