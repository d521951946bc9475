"""Play a log through a model's simulator: at one setting, or over a range beside what the model predicts."""

import reprlib
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from .. import catalog
from ..core import Invalid, NotFound, Params, Result, TooLarge, WaitfrontError, input_name, make_result, say
from ..model import Replay
from ..numerics.arrays import Floats
from ..readers.options import named
from ..sampling.workload import Values, Workload, ratios_of
from .fit import LogFit, giving_up
from .growth import GrowthParams, grown, on_the_new_clock, window

MOST_SETTINGS = 100
REPLAYS = {name: model.replay for name, model in catalog.MODELS.items() if model.replay}


@dataclass(frozen=True, eq=False)
class LogScenario:
    """A scaled log, the model that replays it, and that model's fixed inputs (`policy`): a *case*."""

    model: str
    fitted: LogFit
    recorded: Workload
    growth: GrowthParams
    policy: Mapping[str, Any]

    @cached_property
    def jobs(self) -> Workload:
        return grown(self.recorded, self.growth)

    @cached_property
    def _measured(self) -> dict[str, float]:
        return REPLAYS[self.model].inputs(self.jobs)

    def at(self, **growth: Any) -> "LogScenario":
        return replace(self, growth=self.growth.replace(**growth))

    @property
    def inputs(self) -> dict[str, Any]:
        """The model's inputs, as far as the log and the policy settle them."""
        return {**self.fitted.inputs[self.model], **self.policy, **self._measured}

    def params(self, **setting: Any) -> Params:
        return catalog.validate(self.model, "exact", self.inputs | setting)

    def totals(self, setting: Mapping[str, Any]) -> Result:
        """The metrics of the whole log, and nothing else."""
        values = self.played(self.jobs, **setting)
        return make_result(self.model, "replay", "estimate", self.params(**setting), values)

    def played(self, jobs: Workload, /, **setting: Any) -> Values:
        return ratios_of(REPLAYS[self.model].play(self.params(**setting), jobs))

    def result(self, **setting: Any) -> Result:
        """The metrics of the whole log, and in `tables["timeline"]` the main ones for each interval."""
        params, metrics = self.params(**setting), self.played(self.jobs, **setting)
        warnings = [
            f"{name} has no value: no job of this log counts towards it."
            for name, value in metrics.items()
            if value is None
        ]
        facts: dict[str, Any] = {"rows": len(self.jobs.sizes), "time_unit": "s"}
        for event, is_set in (("spike", self.growth.spike != 1), ("outage", self.growth.outage)):
            if is_set:  # by the timeline's clock
                facts[event] = (self.window(event) - self.jobs.arrivals[0]).tolist()
        if "urgent_share" in vars(params) and len(self.fitted.classes) > 1 and not self.fitted.urgent_class:
            warnings.append(
                f"The log’s classes are played as one. To tell them apart, set {named('urgent_class')}."
            )
        tables = {"timeline": self._timeline(params)}
        result = make_result(self.model, "replay", "estimate", params, metrics, facts, warnings, tables)
        return replace(result, inputs=result.inputs | self.growth.model_dump(mode="json"))

    def window(self, event: Any) -> Floats:
        """When the spike or the outage starts and ends, on the clock of `jobs`."""
        return on_the_new_clock(window(self.recorded, self.growth, event), self.recorded, self.growth)

    def _timeline(self, params: Params) -> dict[str, Any]:
        arrivals = self.jobs.arrivals
        edges = np.linspace(arrivals[0], arrivals[-1], len(self.fitted.log.interval_edges()))
        counts = np.diff([0, *np.searchsorted(arrivals, edges[1:-1]), len(arrivals)])
        times = {"time": edges[:-1] - edges[0], "seconds": np.diff(edges), "arrivals": counts}
        return times | REPLAYS[self.model].interval_metrics(params, self.jobs, edges)


def open_case(
    fitted: LogFit, model: str, inputs: Mapping[str, Any], ignored: Collection[str] = ()
) -> LogScenario:
    """Build the case for a log. `inputs` holds the growth and the policy; those in `ignored` are skipped."""
    find_replay(model)
    sizes = {name: each.mean_service for name, each in fitted.classes.items()}
    require_classes(model, sizes, fitted.eager_class)
    growth = {name: value for name, value in inputs.items() if name in GrowthParams.model_fields}
    policy = {name: value for name, value in inputs.items() if name not in (*growth, *ignored)}
    accepted = choosable(model)
    if refused := [name for name in policy if name in catalog.MODELS[model].system and name not in accepted]:
        raise Invalid(
            f"A replay plays the log as it is, and takes no {' or '.join(refused)}. "
            f"It takes {', '.join([*accepted, *GrowthParams.model_fields])}.",
            refused,
        )
    growth_params = GrowthParams.model_validate(growth)
    if growth_params.outage and not REPLAYS[model].during_outage:
        raise Invalid(f"Only replicas can crash in a replay. Remove {input_name('outage')}.", ["outage"])
    if not growth_params.ignore_log_patience:
        from_log = REPLAYS[model].inputs_from_log(giving_up(fitted.log))
        policy |= {name: value for name, value in from_log.items() if policy.get(name) is None}
    return LogScenario(model, fitted, fitted.jobs, growth_params, policy)


def choosable(model: str) -> list[str]:
    """The inputs that the user chooses, since a log does not determine them."""
    system, taken = catalog.MODELS[model].system, catalog.find(model, "exact").params.model_fields
    return [name for name in taken if name in system and name not in REPLAYS[model].unused]


def policy_names(model: str) -> list[str]:
    """The inputs that a user may choose, and that a range of replays holds fixed."""
    replaying = REPLAYS[model]
    return [name for name in choosable(model) if name not in (replaying.varies, *replaying.overriding_inputs)]


def replay(
    fitted: LogFit,
    model: str,
    policy: Mapping[str, Any],
    settings: Collection[int | None],
    progress: Callable[[float], None] = lambda _: None,
) -> list[Result]:
    """One replay for each value of the input that the model's replay `varies`. `policy` may hold a growth.

    With no `settings`, the model chooses the values that are worth a replay.
    `diagnostics["model"]` has the metrics that the model predicts `by` some method, or else `why_no_model`.
    """
    case, replaying = open_case(fitted, model, policy), REPLAYS[model]
    settings = list(dict.fromkeys(settings or replaying.default_values(fitted.overall)))
    if len(settings) > MOST_SETTINGS:
        raise TooLarge(f"A replay takes at most {MOST_SETTINGS} settings; got {len(settings)}.", ["over"])
    replays: list[Result] = []
    for value in settings:
        params, played = case.params(**{replaying.varies: value}), case.totals({replaying.varies: value})
        facts = _predicted(model, params, played.metrics)
        for name, changes in replaying.also_predicts.items():
            facts[name] = _predicted(model, params.replace(**changes), played.metrics)["model"]
        inputs = played.inputs | case.growth.model_dump(mode="json")
        replays.append(replace(played, inputs=inputs, diagnostics=facts))
        progress(len(replays) / len(settings))
    return replays


def require_classes(model: str, classes: Mapping[str, float], eager_class: str | None) -> None:
    """`classes` gives each one's mean size."""
    kinds = {name == eager_class for name, size in classes.items() if size}
    if REPLAYS[model].has_classes and len(kinds) < 2:
        raise Invalid(
            say(f"A replay of the {model.replace('_', ' ')} needs both {{eager}} and {{tolerant}} jobs. ")
            + f"Set {named('class_column')}, or give one file for each class.",
            ["class_column"],
        )


def find_replay(model: object) -> Replay:
    if not isinstance(model, str) or model not in REPLAYS:
        raise NotFound(
            f"A log cannot be replayed through {reprlib.repr(model)}; choose from {', '.join(REPLAYS)}.",
            ["model"],
        )
    return REPLAYS[model]


def _predicted(model: str, params: Params, wanted: Iterable[str]) -> dict[str, Any]:
    why = []
    if "percentiles" in type(params).model_fields:
        params = params.replace(percentiles=False)
    for method in REPLAYS[model].prediction_methods:
        if isinstance(result := catalog.attempt(model, method, params), WaitfrontError):
            why.append(result.message)
        else:
            return {"model": {name: result[name] for name in wanted if name in result}, "by": method}
    return {"model": None, "by": None, "why_no_model": why[0]}
