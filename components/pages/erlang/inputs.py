"""The Erlang page's URL keys, in the user's units, and their translation to and from the model's."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import Field

from waitfront import catalog, erlang
from waitfront.core import Help, Labels, RunParams, Slider, rounded, specs
from waitfront.decide.decision import Priced
from waitfront.erlang import DesignParams, LawParams, SimulationParams, TransientParams
from waitfront.studies.plan import ShiftParams

from ...features.over_time.inputs import Height, SurgeInputs

MODEL = catalog.MODELS["erlang"]

Interval = Literal["second", "minute", "quarter_hour", "half_hour", "hour", "day"]
SECONDS_IN = {"second": 1, "minute": 60, "quarter_hour": 900, "half_hour": 1800, "hour": 3600, "day": 86_400}
_CALLS = Slider(0, 1500, 5)

# The model's shares, and the page's keys for them in percent.
IN_PERCENT = {
    "min_service_level": "service_level_percent",
    "max_abandon": "lost_percent",
    "max_occupancy": "occupancy_percent",
    "shrinkage": "shrinkage_percent",
}
_SHIFTS = specs(ShiftParams)["shift_hours"]
_MODEL_KEYS = ("arrival_rate", "mean_patience", *IN_PERCENT)


class ModelParams(DesignParams, SimulationParams):
    """The page's setting as the model takes it, in seconds. It suits every method."""

    shift_hours: str = ""


def _rescaled(name: str, slider: Slider) -> Any:
    """An input of the model in the page's unit: percent for a share, and seconds for a time."""
    spec, scale = specs(DesignParams)[name], 100 if name in IN_PERCENT else 1
    low, high = (None if bound is None else scale * bound for bound in (spec.low, spec.high))
    declared = DesignParams.model_fields[name]
    field = Field(ge=low, le=high, title=declared.title, description=declared.description)
    field.metadata += [
        slider,
        Help("%" if name in IN_PERCENT else "seconds", spec.help.how if spec.help else ""),
    ]
    return field


class ErlangInputs(SurgeInputs, Priced, RunParams, LawParams):
    transient = TransientParams
    surge_height: Height = 1.5

    when_busy: Annotated[
        Literal["lost", "waits", "gives_up"],
        Field(
            title="When all are busy, {a_job}",
            description="What becomes of {a_job} that finds no free {server} (Erlang B, C or A).",
        ),
        Labels(lost="Is lost", waits="Waits", gives_up="May give up"),
        Help(
            "a choice", "A busy signal is a loss. If over 1% leave your queue unanswered, let them give up."
        ),
    ] = "waits"
    calls: Annotated[
        float,
        Field(ge=0, le=1e9, title="{Jobs}", description="How many {jobs} arrive in one interval."),
        _CALLS,
        Help(
            "{jobs} per interval",
            "Count all that arrive in the busiest interval, answered or not, but not redials.",
        ),
    ] = 360
    interval: Annotated[
        Interval,
        Field(title="Counted per", description="The interval over which the {jobs} are counted."),
        Labels(**{name: name.replace("_", " ") for name in SECONDS_IN}),
        Help("a choice", "Take the one that your reports use. Changing it does not convert the count."),
    ] = "half_hour"
    mean_service: Annotated[float, _rescaled("mean_service", Slider(5, 900, 5))] = 240
    patience: Annotated[
        float,
        Field(
            ge=0, le=1e9, title="Average patience", description="How long {a_job} waits before it gives up."
        ),
        Slider(5, 600, 5),
        Help("seconds", "Add up everyone’s time in the queue, and divide by the number who gave up."),
    ] = 120
    servers: Annotated[int, erlang.Params.model_fields["servers"]] = 55
    service_level_percent: Annotated[float | None, _rescaled("min_service_level", Slider(50, 99))] = 80
    answer_within: Annotated[float, _rescaled("answer_within", Slider(0, 120))] = 20
    lost_percent: Annotated[float | None, _rescaled("max_abandon", Slider(0.1, 20, 0.1))] = 2
    max_mean_wait: Annotated[float | None, _rescaled("max_mean_wait", Slider(1, 120))] = None
    occupancy_percent: Annotated[float | None, _rescaled("max_occupancy", Slider(50, 100))] = None
    shrinkage_percent: Annotated[float, _rescaled("shrinkage", Slider(0, 60))] = 0
    queue_limit: Annotated[int | None, SimulationParams.model_fields["queue_limit"]] = None
    redial_probability: Annotated[float, SimulationParams.model_fields["redial_probability"]] = 0
    redial_delay: Annotated[float | None, SimulationParams.model_fields["redial_delay"]] = None
    shift_hours: Annotated[
        str,
        Field(max_length=60, title=_SHIFTS.title_template, description=_SHIFTS.description_template),
        _SHIFTS.help,
    ] = ""

    @classmethod
    def upgrade(cls, given: dict[str, Any]) -> dict[str, Any]:
        """Convert a link that uses the model's own keys, such as `arrival_rate`, to the page's.

        One that names no target for lost calls means 2%. Where none can be lost that says nothing, so it is
        cleared, or it would come into force unasked once callers may give up.
        """
        for name in _MODEL_KEYS:
            if name in given:
                rest = {key: value for key, value in given.items() if key != name}
                given = rest | _in_page_units(name, given[name], given)
        loses_none = given.get("when_busy", "waits") == "waits" and given.get("queue_limit") is None
        return {**given, "lost_percent": given.get("lost_percent")} if loses_none else given

    @property
    def seconds(self) -> int:
        """The length of the interval."""
        return SECONDS_IN[self.interval]


def to_model(inputs: ErlangInputs) -> ModelParams:
    """The model's params, with exponential times: only the panel on laws varies those."""
    percents = {name: getattr(inputs, key) for name, key in IN_PERCENT.items()}
    shares = {name: None if value is None else value / 100 for name, value in percents.items()}
    # What cannot apply must neither decide anything nor be quoted.
    unused: dict[str, None] = {}
    if inputs.when_busy == "lost":
        unused |= {"min_service_level": None, "queue_limit": None}
    if loses_none := inputs.when_busy == "waits" and inputs.queue_limit is None:
        unused |= {"max_abandon": None}
    if loses_none or not inputs.redial_probability:
        unused |= {"redial_delay": None}
    return inputs.to(
        ModelParams,
        arrival_rate=inputs.calls / inputs.seconds,
        mean_patience={"lost": 0, "waits": None, "gives_up": inputs.patience}[inputs.when_busy],
        **(shares | unused | LawParams().model_dump()),
    )


def _in_page_units(name: str, value: Any, given: Mapping[str, Any]) -> dict[str, Any]:
    """One input of the model, as the inputs of the page that say the same."""
    value = specs(DesignParams)[name].from_text(value)
    value = getattr(DesignParams.model_validate({name: value}), name)
    if name in IN_PERCENT:
        return {IN_PERCENT[name]: None if value is None else rounded(100 * value, 14)}
    if name == "mean_patience":
        if value:
            return {"when_busy": "gives_up", "patience": value}
        return {"when_busy": "waits" if value is None else "lost"}
    interval = str(given.get("interval"))
    if interval not in SECONDS_IN or value * SECONDS_IN[interval] > 1e9:
        fitting = (each for each in ("half_hour", "minute") if value * SECONDS_IN[each] <= _CALLS.high)
        interval = next(fitting, "second")
    return {"calls": rounded(value * SECONDS_IN[interval], 14), "interval": interval}
