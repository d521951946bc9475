"""What a page's setting asks of its log. A log is in seconds, so the page's times are converted."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from waitfront import Estimate, Result, catalog
from waitfront.core import SECONDS_IN, Params, current_vocabulary, rounded, specs
from waitfront.decide.decision import PRICE
from waitfront.jobs.files import Traffic
from waitfront.jobs.queue import Status
from waitfront.readers.options import FitOptions
from waitfront.studies import uploaded
from waitfront.studies.fit import overview
from waitfront.studies.growth import GrowthParams
from waitfront.studies.log_design import design_names
from waitfront.studies.replay import REPLAYS, policy_names, require_classes

from ...frame.page import Setting
from .opened import Opened
from .source import answer_of, read_file

ToModel = Callable[[Any], Params]
_MOST_ROWS_UNASKED = 50_000  # a design on a longer log may take minutes, so it waits for its button
_MOST_GROWTH_AT_ONCE = 4  # beyond this, even a small log is replayed by a worker


@dataclass(frozen=True)
class LogCase:
    """A measured log, and the page's setting that is to be played on it."""

    opened: Opened
    traffic: Traffic
    log: dict[str, Any]  # as `measure` gives it
    model: str
    to_model: ToModel
    setting: Setting[Any]

    def at(self, inputs: Any) -> "LogCase":
        """The same log under another setting of the page."""
        return replace(self, setting=replace(self.setting, inputs=inputs))

    @property
    def params(self) -> Params:
        """A patience that the visitor has not set gives way to the one that the log shows."""
        inputs, shown = self.setting.inputs, self.log.get("mean_patience")
        spec = specs(inputs.__class__).get("patience")
        if (
            spec
            and shown
            and inputs.patience == spec.default
            and not self.setting.options.ignore_log_patience
        ):
            inputs = inputs.replace(patience=shown)
        return self.to_model(inputs)

    @property
    def lacks_target(self) -> bool:
        return REPLAYS[self.model].needs_target and not catalog.MODELS[self.model].targets_in(self.params)

    @property
    def _may_start(self) -> bool:
        return bool(self.log["rows"] <= _MOST_ROWS_UNASKED) or self.setting.action == "run"

    def design(self) -> Status:
        return self._study(uploaded.designed, self._may_start, inputs=self.design_inputs())

    def examine(self) -> Status:
        """The setting on the sliders, over time and with its headroom."""
        return self._study(uploaded.judged, self._may_start, inputs=self._own_inputs())

    def totals(self) -> Status:
        """The setting on the sliders, in brief. With retries that takes a simulated surge, which is slow."""
        inputs, options = self._own_inputs(), self.setting.options
        is_light = not inputs.get("retries") and options.growth * options.spike <= _MOST_GROWTH_AT_ONCE
        return self._study(uploaded.totalled, True, is_light, inputs=inputs)

    def stress(self, cases: Sequence[str]) -> Status:
        """Those rows of the stress table, for the setting on the sliders."""
        return self._study(uploaded.stressed, True, inputs=self._own_inputs(), cases=list(cases))

    def policy_inputs(self) -> dict[str, Any]:
        """The inputs that stay fixed over a range of replays."""
        return self._chosen(policy_names(self.model))

    def design_inputs(self) -> dict[str, Any]:
        """The design's inputs. They omit what it chooses, so adopting its answer does not change them."""
        replaying = REPLAYS[self.model]
        # A page may keep the bounds of a search out of its model's inputs.
        bounds = self.setting.inputs.model_dump(
            mode="json", include={*replaying.search_inputs} - {replaying.varies, PRICE}
        )
        settled = {replaying.varies, PRICE, *["replicas"] * bool(bounds.get("max_replicas"))}
        return bounds | self._chosen({*design_names(self.model)} - settled)

    def _own_inputs(self) -> dict[str, Any]:
        """The whole setting on the sliders, and its targets."""
        targets = catalog.MODELS[self.model].targets
        return self._chosen([REPLAYS[self.model].varies, *policy_names(self.model), *targets])

    def _chosen(self, names: Iterable[str]) -> dict[str, Any]:
        """These inputs in seconds, and the growth."""
        params, growth = self.params, self.setting.options.to(GrowthParams)
        values = in_seconds(params.model_dump(mode="json", include=set(names)), type(params))
        return values | growth.model_dump(mode="json", exclude_defaults=True)

    def _study(self, study: Callable[..., Any], start: bool, is_light: bool = False, **how: Any) -> Status:
        window = self.opened.options.to(FitOptions).model_dump()
        return self.traffic.study(study, {"window": window, "model": self.model, **how}, start, is_light)


def measure(opened: Opened) -> Status:
    """Measure the part of the log that the visitor chose. The answer is its `overview`."""
    assert opened.traffic
    return opened.traffic.study(overview, opened.options.to(FitOptions).model_dump(), light=True)


def open_log_case(model: str, to_model: ToModel, setting: Setting[Any]) -> LogCase:
    """Raises `NotReady` until the log is measured, and a refusal if this model cannot replay it."""
    opened = read_file("log", setting)
    log = answer_of(measure(opened), "Measuring")
    sizes = {name: each["mean_service"] for name, each in log["classes"].items()}
    require_classes(model, sizes, log["eager_class"])
    assert opened.traffic
    return LogCase(opened, opened.traffic, log, model, to_model, setting)


def adopted(found: Result) -> dict[str, Any]:
    """The inputs that put a design's answer on the sliders."""
    known = specs(catalog.find(found.model, "exact").params)
    also_chosen = REPLAYS[found.model].also_chosen if found.method == "design" else ()
    cleared = {name: known[name].default for name in also_chosen}
    return cleared | dict(found.diagnostics["setting"])


def in_page_unit(values: Mapping[str, Any], inputs: type[Params]) -> dict[str, Any]:
    return _rescaled(values, inputs, 1 / SECONDS_IN[current_vocabulary().time_unit or "s"])


def result_in_page_unit(result: Result) -> Result:
    """A replay's inputs and metrics."""
    known, seconds = catalog.MODELS[result.model].metrics, SECONDS_IN[current_vocabulary().time_unit or "s"]
    times = {name: Estimate(result[name] / seconds) for name in result if known[name].unit == "time"}
    inputs = in_page_unit(result.inputs, catalog.find(result.model, "auto").params)
    return replace(result, inputs=inputs, metrics={**result.metrics, **times})


def in_seconds(values: Mapping[str, Any], inputs: type[Params]) -> dict[str, Any]:
    return _rescaled(values, inputs, SECONDS_IN[current_vocabulary().time_unit or "s"])


def _rescaled(values: Mapping[str, Any], inputs: type[Params], factor: float) -> dict[str, Any]:
    """Convert times and rates to another unit of time. An input's `Help` says which of them it is."""
    rescaled = dict(values)
    for name, spec in specs(inputs).items():
        if factor != 1 and spec.help and values.get(name):
            power = (spec.help.unit == "{time_units}") - spec.help.unit.endswith("{per_time}")
            rescaled[name] = rounded(values[name] * factor**power, 12) if power else values[name]
    return rescaled
