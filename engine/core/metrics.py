"""What a model measures. A metric's unit decides how it is written, everywhere."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from .errors import WaitfrontError
from .words import chance, duration, lower, number, percent, say

Unit = Literal["share", "time", "rate", "number", "count"]  # a count is a whole number
# Given a result's inputs: which jobs a metric counts, as a template. Empty if the label says enough.
Population = Callable[[Mapping[str, Any]], str]


@dataclass(frozen=True)
class Metric:
    """A number that a model reports. `template` is its label, with slots for `words.say` to fill."""

    name: str
    template: str
    unit: Unit = "number"
    better: Literal["lower", "higher"] | None = None
    population: Population | None = None

    @property
    def label(self) -> str:
        return say(self.template)

    @property
    def lower_label(self) -> str:
        return say(lower(self.template))

    def who_is_counted(self, inputs: Mapping[str, Any]) -> str:
        """Where jobs can fail, metrics count different ones. Show this with any that stands beside others."""
        return say(self.population(inputs)) if self.population else ""

    def full_label(self, inputs: Mapping[str, Any]) -> str:
        """The label and who is counted, for plain text."""
        counted = self.who_is_counted(inputs)
        return f"{self.label} ({counted})" if counted else self.label

    def of(self, outcome: Mapping[str, float] | WaitfrontError | None) -> float | None:
        return outcome.get(self.name) if isinstance(outcome, Mapping) else None

    def show(self, value: float, fine: bool = False) -> str:
        """Format a value. `fine` adds a digit and shows a tiny share as odds, to tell two methods apart."""
        if self.unit == "share":
            return chance(value, 2) if fine else percent(value, 2 if value < 0.02 else 1)
        if self.unit == "count":
            return f"{value:,.0f}"
        return (duration if self.unit == "time" else number)(value, 2 + fine)

    def cell(self, outcome: Mapping[str, float] | WaitfrontError | None) -> str:
        """The value, or a word for why there is none."""
        if (value := self.of(outcome)) is not None:
            return self.show(value)
        if isinstance(outcome, WaitfrontError):
            return "overloaded" if outcome.code == "unstable" else "no answer"
        return "–"


# The metrics of each model that has been declared, so that a result can label itself in a notebook.
DECLARED: dict[str, Mapping[str, Metric]] = {}


def by_name(*metrics: Metric) -> dict[str, Metric]:
    return {metric.name: metric for metric in metrics}
