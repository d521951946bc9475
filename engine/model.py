"""All that shared code may know of a model."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from .core import DECLARED, Metric, Params, Result, RunParams, Surges, Table, Target, Unstable
from .decide import steady
from .decide.decision import Decision, objection_to
from .decide.verify import Ask as Ask
from .numerics.arrays import Floats
from .sampling.replicate import Simulator, Totals
from .sampling.workload import TrafficSummary, Workload


@dataclass(frozen=True)
class Composed:
    """An answer that is put together from the model's other methods."""

    answer: Callable[[Any, Ask], Result]


Answerer = Callable[[Any], Result] | Composed | Simulator


@dataclass(frozen=True)
class Method:
    """The inputs that a method takes, and the function or simulator that computes its result."""

    params: type[Params]
    answer: Answerer | Mapping[str, Answerer]  # in a mapping, the input `using` picks one
    # Inputs of the system that it searches over or draws a curve along, and so does not take.
    varies: tuple[str, ...] = ()
    # Inputs of the system that it answers without, as an approximation. Any other that it lacks is refused.
    ignores: tuple[str, ...] = ()
    # Inputs that it honours in some settings and refuses in others, so that no refusal sends anyone to it.
    in_part: tuple[str, ...] = ()
    # The estimated seconds, where a page must know them beforehand. Other methods `spend` as they go.
    cost: Callable[[Any], float] = lambda params: 0.0

    def answerer(self, params: Any) -> Answerer:
        """The function or simulator to use for these inputs."""
        return self.answer[params.using] if isinstance(self.answer, Mapping) else self.answer


@dataclass(frozen=True)
class Replay:
    """How a log of jobs sets a model's inputs, and is played through its simulator."""

    inputs: Callable[[Workload], dict[str, float]]  # measures the model's traffic inputs from the jobs
    play: Callable[[Any, Workload], Totals]  # simulates until every job has left
    # Inputs that a replay does not take: the log replaces them, or they only choose what a method reports.
    unused: tuple[str, ...]
    varies: str  # the input whose values a series of replays compares, such as "limit"
    default_values: Callable[[TrafficSummary], Sequence[int | None]]  # for `varies`, if the user gives none
    headline: tuple[str, ...]  # the main metrics, the most important first
    prediction_methods: tuple[str, ...]  # tried in order; the first answer is shown beside the replay
    over_time: tuple[str, ...]  # the columns of a timeline that are worth a chart
    interval_metrics: Callable[[Any, Workload, Floats], Table]  # a row per time interval, given their edges
    search_inputs: tuple[str, ...] = ()  # inputs of `design` that bound its search, or price its answer
    also_chosen: tuple[str, ...] = ()  # inputs other than `varies` that a design chooses, so does not take
    design_metrics: tuple[str, ...] = ()  # metrics to show beside a design's targets; by default `headline`
    overriding_inputs: tuple[str, ...] = ()  # these would override `varies`, so a series leaves them out
    # More predictions, by name, each with some of the measured inputs changed.
    also_predicts: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    # Further inputs, such as patience, from what `giving_up` measured in the log. The user's own values win.
    inputs_from_log: Callable[[Mapping[str, float]], Mapping[str, float]] = lambda giving_up: {}
    # If replicas can crash: the totals of the jobs that arrive in the second of three intervals, the outage.
    during_outage: Callable[[Any, Workload, Floats], Totals] | None = None
    needs_target: bool = True  # if false, a design can choose a best setting without any target
    has_classes: bool = False  # whether the log must have both eager and tolerant jobs


@dataclass(frozen=True)
class Model:
    name: str
    metrics: Mapping[str, Metric]
    methods: Mapping[str, Method]
    decision: Decision
    # The inputs that are estimates, as opposed to decisions.
    estimates: Callable[[Any], Sequence[str]] = lambda params: ()
    replay: Replay | None = None
    surges: Surges | None = None  # for a model with the method `transient`
    trade_off: tuple[str, str] | None = None  # a delay and a loss that every policy trades, as x and y

    def __post_init__(self) -> None:
        DECLARED[self.name] = self.metrics

    @property
    def system(self) -> list[str]:
        """The inputs that describe the queue: all that its simulation plays."""
        played = self.methods["simulate"].params.model_fields
        return [name for name in played if name not in RunParams.model_fields]

    @property
    def targets(self) -> dict[str, str]:
        """The name of the metric that each `min_` or `max_` input bounds."""
        return {name: metric.name for name, metric in self.decision.targets.items()}

    def targets_in(self, params: Params) -> list[Target]:
        return self.decision.targets_in(params)

    def is_stable(self, params: Params) -> bool:
        """Whether the queue keeps up with its traffic. This is quicker than solving the model."""
        return not isinstance(objection_to(lambda: self.decision.require_stable(params)), Unstable)


def decision_methods(
    decision: Decision, design: type[Params], auto: type[Params], varies: tuple[str, ...] = ()
) -> dict[str, Method]:
    """`design`, `design_without_headroom` and `auto`, given the inputs of the first and of the last."""
    return {
        answer.__name__: Method(design, Composed(partial(answer, decision)), varies)
        for answer in (steady.design, steady.design_without_headroom)
    } | {"auto": Method(auto, Composed(partial(steady.auto, decision)))}
