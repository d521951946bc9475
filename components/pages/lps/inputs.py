"""The page's URL keys, and their translation. The page takes an arrival rate, and the model a load."""

from functools import lru_cache
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from waitfront import Invalid, catalog, lps
from waitfront.core import Help, Labels, Other, Params, Slider, Symbol, input_name, rounded, specs
from waitfront.decide.decision import Priced
from waitfront.lps import Targets, TransientParams

from ...features.over_time.inputs import SurgeInputs

MODEL = catalog.MODELS["lps"]
METRICS = MODEL.metrics
MEASURED = catalog.find("lps", "fit_speed").params.model_fields["measured"]
_DESIGN = lps.DesignParams.model_fields
_MOST_LOAD = specs(lps.Params)["load"].high or 0


class ModelParams(Priced, Targets, lps.SimulationParams):
    """The page's setting as the model takes it."""


class _Rate(Params):
    # No number can be its default: a link that leaves it out means the model's default load at any size.
    arrival_rate: Annotated[
        float | None,
        Field(ge=0, le=1e15, title="{Jobs} {per_time}", description="How many {jobs} arrive, on average."),
        Help("{jobs} {per_time}", "Count the arrivals in your busiest hour, and divide by its length."),
        Symbol("λ"),
        Slider(0, 1.2, 0.01),
    ] = None


class LpsInputs(SurgeInputs, lps.PaperParams, lps.RegimeParams, ModelParams, _Rate):
    transient = TransientParams

    max_replicas: Annotated[int | None, _DESIGN["max_replicas"]] = None
    # Apart from the check's `jobs`, since a search runs many settings.
    search_jobs: Annotated[
        int | None, _DESIGN["jobs"], Field(ge=10_000, le=10**8, title="Arrivals to simulate for each setting")
    ] = None
    # Empty at first, and short enough for a link.
    measured: Annotated[str, MEASURED, Field(max_length=2000)] = ""

    speed_from: Annotated[
        Literal["cores", "load_test", "law"],
        Field(
            title="How does your server handle several {jobs} at once?",
            description="By its number of cores, as a load test measured, or by the two coefficients of the "
            "Universal Scalability Law.",
        ),
        Labels(cores="Cores", load_test="Load test", law="Coefficients"),
        Help("a choice", "A load test is the best guide. Cores suit work that is all computing."),
    ] = "law"
    cores: Annotated[
        int,
        Field(
            ge=1, le=10_000, title="Cores", description="So many {jobs} run at full speed; more share them."
        ),
        Help("cores", "Count those of one replica."),
        Slider(1, 64),
    ] = 4

    if not TYPE_CHECKING:  # the load is still to be read here, but is no longer a field
        load: ClassVar = property(lambda self: rounded(self.rate * self.mean_service, 13))

    @property
    def rate(self) -> float:
        return self.arrival_rate or 0.0

    @classmethod
    def upgrade(cls, given: dict[str, Any]) -> dict[str, Any]:
        """A link with a load, or with neither load nor rate, means the rate that gives the model's load."""
        if given.get("speed_from", "law") != "law":  # the curve then follows from that
            given = {key: value for key, value in given.items() if key != "speeds"}
        if "load" not in given and given.get("arrival_rate") is not None:
            return given
        queue = lps.Params.model_validate(
            {key: given[key] for key in ("load", "mean_service") if key in given}
        )
        others = {key: value for key, value in given.items() if key != "load"}
        return others | {"arrival_rate": rounded(queue.load / queue.mean_service, 15)}

    @model_validator(mode="after")
    def _fill_in_the_curve(self) -> Self:
        """The cores or the load test take the place of the model's own inputs for the speed."""
        if self.speed_from != "law":
            by_cores = {"speeds": tuple((each, each) for each in sorted({1.0, float(self.cores)}))}
            curve = by_cores if self.speed_from == "cores" else _measured_curve(self.measured)
            vars(self).update({"usl_contention": 1, "usl_coherency": 0, "speeds": None} | curve)
        return self

    @model_validator(mode="after")
    def _require_possible_load(self) -> Self:
        if self.load > _MOST_LOAD:
            raise Invalid(
                f"{input_name('arrival_rate')} times {input_name('mean_service')} must be at most "
                f"{_MOST_LOAD:,.0f}. Lower either.",
                ["arrival_rate"],
            )
        return self

    def to(self, other: type[Other], /, **changes: Any) -> Other:
        return super().to(other, **({"load": self.load} if "load" in other.model_fields else {}) | changes)


@lru_cache(maxsize=16)
def _measured_curve(measured: str) -> dict[str, Any]:
    """Nothing, if the load test cannot be read. Its panel says why."""
    try:
        setting = lps.fit_speed(measured).diagnostics["setting"]
    except Invalid:
        return {}
    queue = lps.Params(**{name: rounded(value, 4) for name, value in setting.items()})
    return {name: getattr(queue, name) for name in setting.keys() - {"mean_service"}}


def to_model(inputs: LpsInputs) -> ModelParams:
    return inputs.to(ModelParams)


def to_comparison_params(inputs: LpsInputs) -> ModelParams:
    """The inputs for the methods that compare settings, whose simulations choose their own length."""
    return inputs.to(ModelParams, percentiles=False, jobs=inputs.search_jobs, precision=None)


def to_design(inputs: LpsInputs) -> lps.DesignParams:
    """The inputs of `design`, without those that it chooses, so that taking its advice keeps the answer."""
    changes: dict[str, Any] = {"limit": None}
    if inputs.max_replicas:
        changes |= {"max_replicas": inputs.max_replicas, "replicas": 1}
    if not inputs.can_fail:
        changes["min_success"] = None
    return to_comparison_params(inputs).to(lps.DesignParams, **changes)


def keys_read(*names: str) -> tuple[str, ...]:
    """The keys for `Panel.reads`: these inputs of the model, and the keys that its load comes from."""
    return (*names, "speed_from", "cores", "measured", "load", "arrival_rate", "mean_service")
