"""What a page tells the design review about itself. Each page's `review.py` fills one in."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from numpy.typing import ArrayLike

from waitfront.errors import Unstable, WaitfrontError
from waitfront.fields import Spec, to_text
from waitfront.figures import charts
from waitfront.results import Result
from waitfront.trail import Question

from ...frame.page import Content
from ...frame.wording import duration, number, percent

Outcome = Result | WaitfrontError
_ROUNDING = 1e-6  # a designed setting meets its target exactly, give or take this


@dataclass(frozen=True)
class Measure:
    """A metric as stakeholders read it."""

    metric: str
    label: str
    kind: Literal["share", "time", "seconds", "number"] = "number"

    def of(self, outcome: Outcome) -> float | None:
        found = outcome.metrics.get(self.metric) if isinstance(outcome, Result) else None
        return found.value if found else None

    def show(self, value: float) -> str:
        if self.kind == "share":
            return percent(value, 2 if value < 0.02 else 1)
        if self.kind == "time":
            return duration(value)
        return number(value) + "\N{NO-BREAK SPACE}s" * (self.kind == "seconds")

    def cell(self, outcome: Outcome) -> str:
        value = self.of(outcome)
        return why_not(outcome) if value is None else self.show(value)

    def axis(self, **more: Any) -> dict[str, Any]:
        unit = {"time": " (time units)", "seconds": " (seconds)"}.get(self.kind, "")
        formats: dict[str, Any] = {"hoverformat": ".3r"}
        if self.kind == "share":
            formats = {"tickformat": ".3~%", "hoverformat": ".3~%"}
        return charts.axis(self.label + unit, **formats | more)


@dataclass(frozen=True)
class Target:
    measure: Measure
    bound: float
    at_least: bool = False

    def excess(self, outcome: Outcome) -> float:
        """By what share of the bound the target is missed, up to 1; it is met at 0 and below."""
        if (value := self.measure.of(outcome)) is None:
            return -1.0 if isinstance(outcome, Result) else 1.0  # a class with no jobs meets any target
        gap = self.bound - value if self.at_least else value - self.bound
        return min(gap / (self.bound or 1e-9) - _ROUNDING, 1.0)

    def words(self) -> str:
        """With the bound as it was typed, not rounded."""
        bound = f"{100 * self.bound:.6g}%"
        if self.measure.kind != "share":
            bound = re.sub(r"^\S+", f"{self.bound:,.6g}", self.measure.show(self.bound))
        return f"{lower(self.measure.label)} at {'least' if self.at_least else 'most'} {bound}"


@dataclass(frozen=True)
class Curve:
    """A scenario's line, and the place on it where the scenario stands, if it has an answer."""

    x: ArrayLike
    y: ArrayLike
    at: tuple[float, float] | None


@dataclass(frozen=True)
class Comparison:
    """The chart on which scenarios are drawn together."""

    title: str
    x: dict[str, Any]
    y: dict[str, Any]
    curve: Callable[[Any], Curve]
    reach: float | None = None  # show the curves only up to this many times the farthest scenario’s x


@dataclass(frozen=True)
class Recommendation:
    """What a report leads with. `inputs` are the page's, with the advice applied."""

    words: Content
    inputs: Any
    alternatives: Sequence[tuple[str, Any]] = ()  # each a name and the page's inputs
    label: str = "Recommended"


@dataclass(frozen=True)
class Review:
    """Every function here takes the page's inputs, and may raise a `WaitfrontError`."""

    solve: Callable[[Any], Result]
    measures: Callable[[Any], Sequence[Measure]]  # the first two are charted
    targets: Callable[[Any], Sequence[Target]]
    uncertain: Callable[[Any], Sequence[str]]  # inputs that are estimates, as opposed to decisions
    comparison: Callable[[Any], Comparison]
    recommend: Callable[[Any], Recommendation]
    assumptions: Callable[[Any], Sequence[str]]
    require_stable: Callable[[Any], object] = lambda inputs: None  # much quicker than `solve`
    # For panels whose curves bypass the catalog: the questions that give points on them.
    questions: Mapping[str, Callable[[Any], Sequence[Question]]] = field(default_factory=dict)

    def outcome(self, inputs: Any, **changes: Any) -> Outcome:
        try:
            return self.solve(inputs.replace(**changes) if changes else inputs)
        except WaitfrontError as refusal:
            return refusal


def why_not(outcome: Outcome) -> str:
    """A word to stand in place of a missing number."""
    if isinstance(outcome, Result):
        return "–"
    return "unstable" if isinstance(outcome, Unstable) else "no answer"


def meets(targets: Sequence[Target], outcome: Outcome) -> str:
    if not isinstance(outcome, Result | Unstable):
        return "–"
    return "yes" if all(target.excess(outcome) <= 0 for target in targets) else "no"


def source(result: Result) -> str:
    return {"limit": "the papers’ limit", "exact": "the exact Markov chain"}.get(
        result.kind, "the paper’s approximation"
    )


def lower(title: str) -> str:
    return title[0].lower() + title[1:]


def input_in_words(spec: Spec, value: Any) -> str:
    """A value from `model_dump(mode="json")`, as its control names it."""
    if value is None:
        return spec.none_label
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return f"{value:,}" if isinstance(value, int) else f"{value:,.7g}"
    return spec.choices.get(value, value) if isinstance(value, str) else to_text(value)
