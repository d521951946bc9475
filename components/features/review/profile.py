"""What a page tells the design review about itself. Each page's `review.py` fills in a `Review`."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from waitfront import Busy, Unstable, WaitfrontError, catalog
from waitfront.core import Metric, Outcome, Params, Result, RunParams, Target, are_met
from waitfront.decide.decision import PRICE, Decision
from waitfront.decide.recommendation import Recommendation
from waitfront.figures.charts import Axis
from waitfront.figures.scenarios import Curve

from ...frame.page import Chart, Content, Panel
from ...frame.wording import aside, sentence
from ..animation.scenes import Scene


@dataclass(frozen=True)
class ScenarioChart:
    """The chart on which scenarios are drawn together."""

    title: str
    x: Axis
    y: Axis
    curve: Callable[[Any], Curve]
    measures: tuple[str, str]  # the names of what x and y show
    for_a_decision: str  # the caption on a report’s first page
    reach: float | None = None  # show the curves only up to this many times the farthest scenario’s x


@dataclass(frozen=True)
class Advice:
    """The engine's recommendation in a page's words. `inputs` are the page's, with the advice applied."""

    words: Content
    inputs: Any
    alternatives: Sequence[tuple[str, Any]] = ()  # each a name and the page's inputs
    label: str = "Recommended"
    record: Recommendation | None = None  # None where the setting is only described, for want of a target
    chart: ScenarioChart | Chart | None = None  # where the scenarios’ own would not show what decides


@dataclass(frozen=True)
class Assumption:
    """Something that a file does not tell, in a sentence, with a button that leads to its control."""

    words: str
    offer: str
    control: str


@dataclass(frozen=True)
class Review:
    """Every function here takes the page's inputs, and may raise a `WaitfrontError`."""

    model: str
    check: Panel  # the report runs it for the recommended setting
    shown: Callable[[Any], Sequence[str]]  # the metrics that decide; the first two are charted
    chart: Callable[[Any], ScenarioChart]
    recommend: Callable[[Any], Advice]
    assumptions: Callable[[Any], Sequence[str]]  # with slots for the reader’s words
    question: str  # the report’s title
    situation: Callable[[Any], str]  # the traffic, in a sentence
    policy: Callable[[Any], str]  # what is decided, in a phrase
    # The moving queue's picture, given the inputs of `events` and the page's own.
    scene: Callable[[Any, Any], Scene] | None = None
    to_model: Callable[[Any], Params] = lambda inputs: inputs
    to_design: Callable[[Any], Params] = lambda inputs: inputs  # the question that `recommend` asks
    from_design: Callable[[dict[str, Any]], dict[str, Any]] = dict  # its inputs, under the page's names
    page_names: Mapping[str, str] = field(default_factory=dict)  # of inputs that the page has in other units
    aims: tuple[str, ...] = ()  # the page’s inputs that say what is wanted, beside the model’s targets
    # What an answer for a file takes from the page, given that answer's inputs.
    beyond_a_file: Callable[[Mapping[str, Any]], Sequence[Assumption]] = lambda inputs: ()
    on_file: Callable[[Any], Result] | None = None  # answers in the model’s place while a file is in use

    def solve(self, inputs: Any) -> Result:
        if self.on_file:
            return self.on_file(inputs)
        return catalog.answer(self.model, "auto", self.to_model(inputs))

    def outcome(self, inputs: Any, **changes: Any) -> Outcome:
        try:
            return self.solve(inputs.replace(**changes) if changes else inputs)
        except WaitfrontError as refusal:
            return refusal

    def advice(self, inputs: Any) -> Advice:
        """As `recommend`; but where nothing can be recommended, the reason, and the setting as it stands."""
        try:
            return self.recommend(inputs)
        except Busy:
            raise
        except WaitfrontError as refusal:
            words = [sentence("Nothing can be recommended. ", refusal.message)]
            return Advice(words, inputs, label="As it stands")

    @property
    def decision(self) -> Decision:
        return catalog.MODELS[self.model].decision

    def cost_per_hour(self, inputs: Any, capacity: float | None = None) -> float | None:
        """The hourly cost of the setting's capacity, or of the one given. None if no price is set."""
        if getattr(inputs, PRICE, None) is None:
            return None
        return self.decision.cost_per_hour(
            self.to_model(inputs), capacity or getattr(inputs, self.decision.capacity)
        )

    def metrics(self, inputs: Any) -> list[Metric]:
        return [catalog.MODELS[self.model].metrics[name] for name in self.shown(inputs)]

    def targets(self, inputs: Any) -> list[Target]:
        return catalog.MODELS[self.model].targets_in(self.to_model(inputs))

    @property
    def target_keys(self) -> tuple[str, ...]:
        """These belong to the review, and not to any one scenario."""
        return (*catalog.MODELS[self.model].targets, *self.aims, PRICE)

    def aimed_as(self, inputs: Any, current: Any) -> Any:
        """`inputs` with the targets of `current`."""
        keys = type(inputs).model_fields.keys() & set(self.target_keys)
        return inputs.replace(**{key: getattr(current, key) for key in keys})

    def is_same(self, one: Any, other: Any) -> bool:
        """Whether two settings are one system under one policy, whatever is asked of it."""
        auto = catalog.find(self.model, "auto").params
        names = auto.model_fields.keys() - {*self.target_keys, *RunParams.model_fields}
        first, second = (self.to_model(each).to(auto).model_dump(include=names) for each in (one, other))
        return first == second


def meets(targets: Sequence[Target], outcome: Outcome) -> str:
    if not isinstance(outcome, Result):
        return "no" if isinstance(outcome, Unstable) else "–"
    return {True: "yes", False: "no", None: "cannot be verified"}[are_met(targets, outcome)]


def source(result: Result) -> str:
    if result.method == "replay":
        return "replays of your log"
    return {"exact": "an exact calculation", "estimate": "a simulation"}.get(
        result.kind, "the paper’s approximation"
    )


# The headroom takes a search of its own, so it is worked out only where it is shown.
DESIGN = "design_without_headroom"


def recommendation(model: str, question: Params, method: str = DESIGN) -> Recommendation:
    """Run the model's design, whose inputs are in `question`, and return its recommendation."""
    # A price changes no setting, so typing one must not restart the search.
    if getattr(question, PRICE, None):
        question = question.replace(**{PRICE: None})
    return catalog.recommendation(catalog.answer(model, method, question))


def assurance(model: str, question: Params) -> Content:
    """How the recommendation was verified, and how much more traffic it can take."""
    try:
        room = recommendation(model, question, "design").headroom_in_words()
    except Busy:
        room = "Working out how much more traffic it can take…"
    except WaitfrontError as refusal:
        room = refusal.message
    return aside(recommendation(model, question).verification_in_words(), " ", room)
