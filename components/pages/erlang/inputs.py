"""The Erlang page's URL keys, in the user's units, and their translation to and from the model's."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Annotated, Any, Literal

from pydantic import Field, model_validator

from waitfront import catalog, erlang
from waitfront.erlang import DesignParams, LawParams, SimulationParams
from waitfront.errors import Invalid
from waitfront.fields import Labels, Slider, specs, to_text
from waitfront.params import RunParams

MODEL = catalog.MODELS["erlang"]
MOST_SERVERS = int(specs(erlang.Params)["servers"].high or 0)

Interval = Literal["second", "minute", "quarter_hour", "half_hour", "hour", "day"]
SECONDS_IN = {"second": 1, "minute": 60, "quarter_hour": 900, "half_hour": 1800, "hour": 3600, "day": 86_400}
_CALLS = Slider(0, 1500, 5)

# The model's shares, and the page's keys for them in percent.
_IN_PERCENT = {
    "min_service_level": "service_level_percent",
    "max_abandon": "lost_percent",
    "max_occupancy": "occupancy_percent",
    "shrinkage": "shrinkage_percent",
}
_MODEL_KEYS = ("arrival_rate", "mean_patience", *_IN_PERCENT)


class ModelParams(DesignParams, SimulationParams):
    """The page's setting as the model takes it, in seconds. It suits every method."""


def _rescaled(name: str, title: str, description: str | None = None) -> Any:
    """An input of the model in the page's unit: percent for a share, and seconds for a time."""
    spec, scale = specs(DesignParams)[name], 100 if name in _IN_PERCENT else 1
    low, high = (None if bound is None else scale * bound for bound in (spec.low, spec.high))
    return Field(ge=low, le=high, title=title, description=description or spec.description_template)


class ErlangInputs(RunParams, LawParams):
    when_busy: Annotated[
        Literal["lost", "waits", "gives_up"],
        Field(title="When all are busy, a caller", description="This picks Erlang B, C or A."),
        Labels(lost="Is lost (B)", waits="Waits (C)", gives_up="May give up (A)"),
    ] = "waits"
    calls: Annotated[
        float, Field(ge=0, le=1e9, title="Calls", description="Calls offered per interval."), _CALLS
    ] = 360
    interval: Annotated[
        Interval,
        Field(title="Counted per", description="The interval over which calls are counted."),
        Labels(**{name: name.replace("_", " ") for name in SECONDS_IN}),
    ] = "half_hour"
    mean_service: Annotated[
        float,
        _rescaled("mean_service", "Handling time (s)", "How long a call holds a server, wrap-up included."),
        Slider(5, 900, 5),
    ] = 240
    patience: Annotated[
        float,
        _rescaled("mean_patience", "Mean patience (s)", "Under Erlang A, how long a caller will wait."),
        Slider(5, 600, 5),
    ] = 120
    servers: Annotated[int, erlang.Params.model_fields["servers"]] = 55
    service_level_percent: Annotated[
        float | None, _rescaled("min_service_level", "Target: in time (%)"), Slider(50, 99)
    ] = 80
    answer_within: Annotated[float, _rescaled("answer_within", "Answer within (s)"), Slider(0, 120)] = 20
    lost_percent: Annotated[
        float | None, _rescaled("max_abandon", "Target: lose at most (%)"), Slider(0.1, 20, 0.1)
    ] = 2
    max_mean_wait: Annotated[
        float | None, _rescaled("max_mean_wait", "Longest mean wait (s)"), Slider(1, 120)
    ] = None
    occupancy_percent: Annotated[
        float | None, _rescaled("max_occupancy", "Highest occupancy (%)"), Slider(50, 100)
    ] = None
    shrinkage_percent: Annotated[float, _rescaled("shrinkage", "Shrinkage (%)"), Slider(0, 60)] = 0

    @model_validator(mode="before")
    @classmethod
    def _accept_model_keys(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        for name in _MODEL_KEYS:
            if name in given:
                rest = {key: value for key, value in given.items() if key != name}
                given = rest | _in_page_units(name, given[name], given)
        return given

    @property
    def seconds(self) -> int:
        """The length of the interval."""
        return SECONDS_IN[self.interval]


def to_model(inputs: ErlangInputs) -> ModelParams:
    """The model's params, with exponential times: only the panel on laws varies those."""
    percents = {name: getattr(inputs, key) for name, key in _IN_PERCENT.items()}
    shares = {name: None if value is None else value / 100 for name, value in percents.items()}
    # A target whose control is hidden must not decide anything.
    unused = {"lost": {"min_service_level": None}, "waits": {"max_abandon": None}}.get(inputs.when_busy, {})
    return inputs.to(
        ModelParams,
        arrival_rate=inputs.calls / inputs.seconds,
        mean_patience={"lost": 0, "waits": None, "gives_up": inputs.patience}[inputs.when_busy],
        **(shares | unused | LawParams().model_dump()),
    )


def respell(query: Mapping[str, str]) -> dict[str, str | None]:
    """The changes that put a link with the model's own keys into the page's. Bad values are left alone."""
    changes: dict[str, str | None] = {}
    for name in query.keys() & _MODEL_KEYS:
        with suppress(Invalid):
            values = _in_page_units(name, query[name], query)
            changes |= {key: to_text(value) for key, value in values.items()} | {name: None}
    return changes


def _in_page_units(name: str, value: Any, given: Mapping[str, Any]) -> dict[str, Any]:
    """One input of the model, as the inputs of the page that say the same."""
    value = specs(DesignParams)[name].from_text(value) if isinstance(value, str) else value
    value = getattr(DesignParams.model_validate({name: value}), name)
    if name in _IN_PERCENT:
        return {_IN_PERCENT[name]: None if value is None else _tidy(100 * value)}
    if name == "mean_patience":
        if value:
            return {"when_busy": "gives_up", "patience": value}
        return {"when_busy": "waits" if value is None else "lost"}
    interval = str(given.get("interval"))
    if interval not in SECONDS_IN or value * SECONDS_IN[interval] > 1e9:
        fitting = (each for each in ("half_hour", "minute") if value * SECONDS_IN[each] <= _CALLS.high)
        interval = next(fitting, "second")
    return {"calls": _tidy(value * SECONDS_IN[interval]), "interval": interval}


def _tidy(value: float) -> float:
    """Without the last digits that a change of units leaves behind."""
    return float(f"{value:.14g}")
