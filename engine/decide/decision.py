"""What a model tells the shared search about the choice that it offers."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any

from pydantic import Field

from ..core import Estimate, Help, Metric, Params, Result, Target, WaitfrontError, counted
from ..sampling.replicate import Simulator
from .trials import Methods, Setting, Trial

HOURS_A_MONTH, PRICE = 730, "price_per_server"
COST = Metric("cost_per_hour", "Cost an hour", "number", "lower")


class Priced(Params):
    price_per_server: Annotated[
        float | None,
        Field(ge=0, le=1e12, title="Price of {a_server} for an hour", description="In any currency."),
        Help("money", "Take it from your cloud bill, or an hour’s pay with its overheads."),
    ] = None


@dataclass(frozen=True)
class Capacities:
    """The values to try of the input that costs money, such as the number of servers."""

    low: float
    high: float
    guess: float
    is_whole: bool = True


@dataclass(frozen=True)
class Findings:
    """What a model adds to a recommendation."""

    metrics: Mapping[str, float | Estimate | None]  # those that name the choice, such as `servers`
    diagnostics: Mapping[str, Any] = field(default_factory=dict)
    remarks: Sequence[str] = ()
    tables: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    alternatives: Mapping[str, Setting] = field(default_factory=dict)  # settings worth showing beside it
    warnings: Sequence[str] = ()  # for a program and not for a page, such as why a metric has no value


@dataclass(frozen=True)
class Decision:
    """A function's first argument is the inputs of the model's `design`, unless it is called `queue`."""

    model: str
    targets: Mapping[str, Metric]  # the metric that each `min_` or `max_` input bounds
    arrivals: tuple[str, ...]  # the inputs that grow with the traffic

    # The model's three methods. `queue` gives the inputs that all three take, for one setting.
    queue: Callable[[Any, Setting], Any]
    formula: Callable[[Any], Result]
    exact: Callable[[Any], Result]
    simulator: Simulator

    # The search. `capacities` may refuse a question that has no answer.
    capacities: Callable[[Any, Methods], Capacities]
    # At one capacity, the most promising first.
    candidates: Callable[[Any, Methods, Any], Iterable[Setting]] = lambda _, __, count: [{"servers": count}]
    in_words: Callable[[Setting], str] = lambda setting: counted(setting["servers"], "{server}")
    findings: Callable[[Any, Methods, Trial], Findings] = lambda params, methods, trial: Findings(
        trial.setting
    )
    # Whether the exact method is worth trying on this queue and these targets, and is really exact there.
    has_chain: Callable[[Any, Sequence[Target]], bool] = lambda queue, targets: True
    # Why even the nearest trial misses its targets: a sentence, and the inputs that would help.
    obstacle: Callable[[Any, Methods, Trial], tuple[str, Sequence[str]]] = lambda *_: ("", ())
    # A quicker way than the verifying one to answer a queue, given the design's inputs and that queue.
    quick_answer: Callable[[Any, Any], Result] | None = None

    capacity: str = "servers"  # the input that costs money
    paid_for: Callable[[Any, Any], float] = lambda params, capacity: capacity  # it may add shrinkage
    # The inputs that change if every job is so many times as long.
    slower: Callable[[Any, float], Setting] = lambda queue, times: {
        "mean_service": times * queue.mean_service
    }
    implied_targets: Callable[[Any], Mapping[str, float]] = lambda params: {}  # where the user set none
    # Each raises `Unstable`. The first two are quick, and the last simulates.
    require_stable: Callable[[Any], object] = lambda queue: None
    require_no_storm: Callable[[Any], object] = lambda queue: None
    require_recovery: Callable[[Any, Sequence[Target]], object] = lambda queue, targets: None

    def targets_in(self, params: Params) -> list[Target]:
        """Those that the user set, and those that apply because the user set none of their kind."""
        return self.targets_from({**vars(params), **self.implied_targets(params)})

    def with_implied_targets(self, params: Any) -> Any:
        return params.replace(**self.implied_targets(params))

    def targets_from(self, inputs: Mapping[str, Any]) -> list[Target]:
        return [
            Target(metric, bound, at_least=name.startswith("min_"))
            for name, metric in self.targets.items()
            if (bound := inputs.get(name)) is not None
        ]

    def with_more_traffic(self, params: Any, growth: float) -> Any:
        return params.replace(**{name: growth * getattr(params, name) for name in self.arrivals})

    def cost_per_hour(self, params: Any, capacity: float | None) -> float | None:
        price = getattr(params, PRICE, None)
        return None if price is None or capacity is None else price * self.paid_for(params, capacity)

    def storm_risk(self, queue: Any, targets: Sequence[Target]) -> WaitfrontError | None:
        """Why this queue cannot be trusted to come back after a surge, if it cannot."""
        by_formula = objection_to(lambda: self.require_no_storm(queue))
        return by_formula or objection_to(lambda: self.require_recovery(queue, targets))

    def name_of(self, target: Target) -> str:
        """The input that sets this target."""
        return next(name for name, metric in self.targets.items() if metric.name == target.metric.name)


def objection_to(check: Callable[[], object]) -> WaitfrontError | None:
    """The refusal that a check raises, if it raises one."""
    try:
        check()
    except WaitfrontError as refusal:
        return refusal
    return None
