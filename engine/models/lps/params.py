"""The inputs of limited processor sharing."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from ...fields import Labels, Slider, Symbol
from ...params import Params, RunParams
from ...sampling.laws import LAW_LABELS, Law, fill_fixed_scv, require_scv

LARGEST_LIMIT = 1_000_000
SLIDER_REACH = 50
MADE_UP_MEASUREMENTS = "1 102, 2 172, 4 263, 8 279, 12 256, 16 217, 24 169, 32 133"
PERCENTILES = {"p50": 0.5, "p95": 0.95, "p99": 0.99}


# The inputs come in groups, so that a curve can leave out those that it runs along.
class _Load(Params):
    load: Annotated[
        float,
        Field(
            ge=0,
            le=1e6,
            title="Load",
            description="Arrival rate times mean job size. It may pass 1 if concurrency adds speed.",
        ),
        Symbol("ρ"),
        Slider(0, 3, 0.01),
    ] = 0.9


class _Limit(Params):
    limit: Annotated[
        int | None,
        Field(
            ge=1,
            le=LARGEST_LIMIT,
            title="Concurrency limit",
            description="The most jobs in service at once. With none, every job starts on arrival.",
        ),
        Symbol("K"),
        Slider(1, SLIDER_REACH),
    ] = 10


class _Size(Params):
    mean_service: Annotated[
        float,
        Field(
            ge=1e-9,
            le=1e9,
            title="Mean job size",
            description="The mean time that a job takes with the server to itself.",
        ),
        Symbol("β"),
        Slider(0.01, 100, log=True),
    ] = 1


class _Laws(Params):
    arrival_scv: Annotated[
        float,
        Field(
            ge=0,
            le=1e6,
            title="Variability of arrivals",
            description="The squared coefficient of variation (SCV) of the gaps between arrivals: "
            "0 if evenly spaced, 1 if Poisson, more if in bursts.",
        ),
        Slider(0, 20, 0.1),
    ] = 1
    service_scv: Annotated[
        float,
        Field(
            ge=0,
            le=1e6,
            title="Variability of job sizes",
            description="The squared coefficient of variation (SCV) of job sizes: 0 if all are equal, "
            "1 if exponential, more if a few jobs are far larger than the rest.",
        ),
        Slider(0, 20, 0.1),
    ] = 1
    arrival_law: Annotated[
        Law | None,
        Field(
            title="Law of the gaps", description="The shape of the gaps' law. With none it follows the SCV."
        ),
        LAW_LABELS,
    ] = None
    service_law: Annotated[
        Law | None,
        Field(
            title="Law of job sizes", description="The shape of the sizes' law. With none it follows the SCV."
        ),
        LAW_LABELS,
    ] = None

    @model_validator(mode="before")
    @classmethod
    def _fill_fixed_scvs(cls, given: Any) -> Any:
        given = fill_fixed_scv(given, "arrival_law", "arrival_scv")
        return fill_fixed_scv(given, "service_law", "service_scv")

    @model_validator(mode="after")
    def _require_possible_scvs(self) -> Self:
        require_scv(self.arrival_law, self.arrival_scv, "arrival_law", "arrival_scv")
        require_scv(self.service_law, self.service_scv, "service_law", "service_scv")
        return self


class SpeedCurve(Params):
    usl_contention: Annotated[
        float,
        Field(
            ge=0,
            le=1,
            title="Contention",
            description="The share of the work that cannot run in parallel. At 1 the jobs in service split "
            "a fixed speed; at 0 each adds a full speed.",
        ),
        Symbol("σ"),
        Slider(0, 1, 0.01),
    ] = 1
    usl_coherency: Annotated[
        float,
        Field(
            ge=0,
            le=1,
            title="Coherency cost",
            description="What each pair of jobs in service costs, as in locks or cache misses. "
            "Above 0, too much concurrency slows the server down.",
        ),
        Symbol("κ"),
        Slider(0, 0.05, 0.0005),
    ] = 0


class _Percentiles(Params):
    percentiles: Annotated[
        bool,
        Field(title="Percentiles", description="Whether to give percentiles, where the method has them."),
    ] = True


class LpsParams(_Percentiles, SpeedCurve, _Laws, _Size, _Limit, _Load):
    """One server that at most `limit` jobs share; the others queue in order of arrival."""


class SimulationParams(RunParams, LpsParams):
    """A queue, and how long to simulate it."""


class DesignParams(LpsParams):
    """A queue whose best limit is wanted."""

    limit: Annotated[
        int | None,
        Field(
            ge=1,
            le=LARGEST_LIMIT,
            title="Largest limit to try",
            description="With none, the search goes as far as its method can.",
        ),
    ] = 50
    using: Annotated[
        Literal["exact", "formula"],
        Field(title="Search with", description="The method that judges each limit."),
        Labels(exact="Exact chain", formula="Formula"),
    ] = "exact"


class AnyLoadParams(SpeedCurve, _Laws, _Size, _Limit):
    """A queue, at every load that it can carry."""


class SpeedParams(SpeedCurve, _Limit, _Load):
    """A server's speed curve, and the load and limit to hold against it."""


class SpeedFitParams(Params):
    """The results of a load test."""

    measured: Annotated[
        str,
        Field(
            max_length=100_000,
            title="Measured pairs of concurrency and throughput",
            description="Paste two columns from a load test, or type pairs: 1 100, 4 290, 16 220.",
        ),
    ] = MADE_UP_MEASUREMENTS


class RegimeParams(_Laws):
    """The laws of a queue whose limit grows as its load closes in on 1."""

    slack: Annotated[
        float,
        Field(
            ge=0.01,
            le=20,
            title="Slack held fixed",
            description="The limit times the unused share of the server, K(1 − ρ).",
        ),
        Symbol("θ"),
        Slider(0.1, 5, 0.1),
    ] = 1


class PaperParams(Params):
    """One of Zhang and Zwart's comparisons."""

    exhibit: Annotated[
        Literal["table1", "table2", "table3", "figure2"],
        Field(title="From the paper", description="Which of Zhang and Zwart's comparisons to recompute."),
        Labels(
            table1="Table 1: nine pairs of laws",
            table2="Table 2: very variable sizes",
            table3="Table 3: Erlang laws, with misprints",
            figure2="Figure 2: response against load",
        ),
    ] = "table3"
