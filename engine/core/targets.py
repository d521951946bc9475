"""A bound on a metric, and whether an answer keeps to it."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from .metrics import Metric
from .results import Outcome, Result
from .words import in_full

End = Literal["good", "middle", "bad"]  # of a simulation's 95% interval


_ROUNDING = 1e-6  # a page rounds a designed setting, which then meets its target give or take this


@dataclass(frozen=True)
class Target:
    """A bound on a metric."""

    metric: Metric
    bound: float
    at_least: bool = False

    @property
    def allowance(self) -> float:
        """The bound; or for a share that must be reached, what may fall short: 99% allows 1% to fail."""
        return 1 - self.bound if self.at_least else self.bound

    def miss(self, result: Result, end: End = "bad") -> float:
        """How far the target is missed, as a share of what it allows. It is met at 0 and below."""
        if (value := self.metric.of(result)) is None:
            return math.inf
        estimate = result.metrics.get(self.metric.name)
        if end != "middle" and estimate and estimate.value == value:
            edge = estimate.low if (end == "bad") == self.at_least else estimate.high
            value = value if edge is None else edge
        used = 1 - value if self.at_least else value
        return (used - self.allowance) / (self.allowance or 1e-9)

    def excess(self, outcome: Outcome) -> float:
        """As `miss`, but at most 1, for any outcome, and forgiving a setting that a page has rounded."""
        return min(self.miss(outcome) - _ROUNDING, 1.0) if isinstance(outcome, Result) else 1.0

    def words(self) -> str:
        """The target in words, with its bound as it was typed."""
        _, space, unit = self.metric.show(self.bound).partition("\N{NO-BREAK SPACE}")
        is_share = self.metric.unit == "share"
        bound = f"{in_full(100 * self.bound, 6)}%" if is_share else f"{in_full(self.bound, 6)}{space}{unit}"
        if self.metric.label.endswith(" within") and not self.at_least:
            return f"{self.metric.lower_label} {bound}"
        return f"{self.metric.lower_label} at {'least' if self.at_least else 'most'} {bound}"


def are_met(targets: Iterable[Target], result: Result) -> bool | None:
    """Whether all are met; None if undecided. The result's own verdict wins, as it allows for storms."""
    return result.diagnostics.get("meets", all(target.excess(result) <= 0 for target in targets))
