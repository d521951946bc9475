"""The page's URL keys, and their translation to the model's: the page takes a rate where it takes a load."""

from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Self

from pydantic import Field, model_validator

from waitfront import catalog, lps
from waitfront.core.errors import Invalid
from waitfront.core.fields import Help, Labels, Slider, Symbol, specs
from waitfront.core.params import Other, Params
from waitfront.core.words import input_name, rounded
from waitfront.lps import TransientParams

from ...features.over_time.inputs import SurgeInputs

MODEL = catalog.MODELS["lps"]
METRICS = MODEL.metrics
MEASURED = specs(catalog.find("lps", "fit_speed").params)["measured"]
_DESIGN = lps.DesignParams.model_fields
_SEARCH_JOBS = specs(lps.DesignParams)["jobs"]
_MOST_LOAD = specs(lps.Params)["load"].high or 0


class ModelParams(lps.SimulationParams):
    """The page's setting as the model takes it."""

    max_mean_response: Annotated[float | None, _DESIGN["max_mean_response"]] = None
    max_response_p95: Annotated[float | None, _DESIGN["max_response_p95"]] = None
    max_response_p99: Annotated[float | None, _DESIGN["max_response_p99"]] = None
    min_success: Annotated[float | None, _DESIGN["min_success"]] = None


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
        int | None,
        Field(
            ge=10_000,
            le=10**8,
            title="Arrivals to simulate for each setting",
            description=_SEARCH_JOBS.description_template,
        ),
        _SEARCH_JOBS.help,
        Labels(none=_SEARCH_JOBS.none_label),
    ] = None
    # Empty at first, and short enough for a link.
    measured: Annotated[
        str,
        Field(max_length=2000, title=MEASURED.title_template, description=MEASURED.description_template),
        MEASURED.help,
    ] = ""

    if not TYPE_CHECKING:  # the load is still to be read here, but is no longer a field
        load: ClassVar = property(lambda self: rounded(self.rate * self.mean_service, 13))

    @property
    def rate(self) -> float:
        return self.arrival_rate or 0.0

    @property
    def is_service(self) -> bool:
        """Whether it has several replicas, a timeout or a queue limit."""
        return self.replicas > 1 or self.can_fail

    @classmethod
    def upgrade(cls, given: dict[str, Any]) -> dict[str, Any]:
        """A link with a load, or with neither load nor rate, means the rate that gives the model's load."""
        if "load" not in given and given.get("arrival_rate") is not None:
            return given
        queue = lps.Params.model_validate(
            {key: given[key] for key in ("load", "mean_service") if key in given}
        )
        others = {key: value for key, value in given.items() if key != "load"}
        return others | {"arrival_rate": rounded(queue.load / queue.mean_service, 15)}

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


def to_model(inputs: LpsInputs) -> ModelParams:
    return inputs.to(ModelParams)


def to_judge(inputs: LpsInputs) -> ModelParams:
    """For the methods that compare settings, whose simulations choose their own length."""
    return inputs.to(ModelParams, percentiles=False, jobs=inputs.search_jobs, precision=None)


def to_design(inputs: LpsInputs) -> lps.DesignParams:
    """The inputs of `design`, without those that it chooses, so that taking its advice keeps the answer."""
    changes: dict[str, Any] = {"limit": None}
    if inputs.max_replicas:
        changes |= {"max_replicas": inputs.max_replicas, "replicas": 1}
    if not inputs.can_fail:
        changes["min_success"] = None
    return to_judge(inputs).to(lps.DesignParams, **changes)


def keys_read(*names: str) -> tuple[str, ...]:
    """For `Panel.reads`: these inputs of the model, and the keys that its load comes from."""
    return (*names, "load", "arrival_rate", "mean_service")
