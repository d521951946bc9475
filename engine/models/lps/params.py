"""The inputs of limited processor sharing."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ...core import Help, Invalid, Labels, Params, Positive, RunParams, Share, Slider, Symbol
from ...core.words import input_name, input_names
from ...sampling.laws import LawChoice, WithLaws, is_exponential
from .service_params import Replicas, ServiceInputs

LARGEST_LIMIT = 1_000_000
MOST_MEASURED = 10_000  # jobs in service, in `speeds`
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
            description="How much work arrives. A load of 1 would keep the server always busy if it ran one "
            "{job} at a time. It can carry more only if running several at once adds speed.",
        ),
        Help("a pure number", "Multiply the {jobs} that arrive {per_time} by the time that one takes alone."),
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
            description="The most {jobs} that the server works on at once. The others wait their turn. "
            "With none, every {job} starts on arrival.",
        ),
        Help("{jobs}", "It is your pool size, worker count, largest batch or admission limit."),
        Symbol("K"),
        Slider(1, SLIDER_REACH),
    ] = 10


class _Size(Params):
    mean_service: Annotated[
        Positive,
        Field(
            title="Time for one {job}",
            description="The average size of {a_job}: the time that it takes with the server to itself.",
        ),
        Help("{time_units}", "Send typical {jobs} one at a time to an idle server, and average their times."),
        Symbol("β"),
        Slider(0.001, 100, log=True),
    ] = 1


class _Laws(WithLaws):
    arrival_scv: Annotated[
        float,
        Field(
            ge=0,
            le=1e6,
            title="Variability of arrivals",
            description="How unevenly {jobs} arrive: 0 if evenly spaced, 1 if at random (Poisson), "
            "and more if they come in bursts.",
        ),
        Help(
            "a pure number",
            "Divide the variance of the times between arrivals by the square of their average. "
            "Many independent users give 1.",
        ),
        Slider(0, 20, 0.1),
    ] = 1
    service_scv: Annotated[
        float,
        Field(
            ge=0,
            le=1e6,
            title="Variability of {job} sizes",
            description="How much {jobs} differ in size: 0 if all are alike, 1 for a typical mix "
            "(exponential), and 10 or more if most are small and a few are huge.",
        ),
        Help(
            "a pure number",
            "Divide the variance of the times that {jobs} take alone by the square of their average.",
        ),
        Slider(0, 20, 0.1),
    ] = 1
    arrival_law: Annotated[
        LawChoice,
        Field(
            title="Distribution of times between arrivals",
            description="If you choose none, one that has the given variability is used.",
        ),
        Help("a choice", "Leave it unless a log shows a shape."),
    ] = None
    service_law: Annotated[
        LawChoice,
        Field(
            title="Distribution of {job} sizes",
            description="If you choose none, one that has the given variability is used.",
        ),
        Help("a choice", "Leave it unless a log shows a shape. It matters most for the slowest {jobs}."),
    ] = None


class SpeedCurve(Params):
    usl_contention: Annotated[
        Share,
        Field(
            title="Contention",
            description="The fraction of the work that cannot run in parallel. At 1 the {jobs} in service "
            "split a fixed speed. At 0 each runs at full speed, however many there are.",
        ),
        Help(
            "a fraction, from 0 to 1",
            "Fit it to a load test: throughput at several concurrencies. A server that levels off at "
            "8 times its speed with one {job} has about 1/8, or 0.125.",
        ),
        Symbol("σ"),
        Slider(0, 1, 0.01),
    ] = 1
    usl_coherency: Annotated[
        Share,
        Field(
            title="Coherency cost",
            description="How much {jobs} in service get in each other’s way, as through cache misses. "
            "Above 0, the server finishes fewer {jobs} in all once too many run at once.",
        ),
        Help(
            "a fraction, from 0 to 1",
            "Fit it to a load test. If throughput peaks at 20 at once, it is about 1/20², or 0.0025.",
        ),
        Symbol("κ"),
        Slider(0, 0.05, 0.0005),
    ] = 0
    speeds: Annotated[
        tuple[tuple[Positive, Positive], ...] | None,
        Field(
            min_length=1,
            max_length=1000,
            title="Measured speeds",
            description="Pairs of a number of {jobs} in service and their total speed, where one alone has "
            "speed 1. The speed is linear between pairs, and constant after the last. Four cores are "
            "[[1, 1], [4, 4]]. It takes the place of contention and coherency cost.",
        ),
        Help("a JSON list", "Divide each throughput in a load test by the throughput with one client."),
    ] = None

    @model_validator(mode="after")
    def _require_one_curve(self) -> Self:
        if self.speeds is None:
            return self
        counts, name = [count for count, _ in self.speeds], input_name("speeds")
        if self.usl_contention != 1 or self.usl_coherency:
            law = ["usl_contention", "usl_coherency"]
            raise Invalid(f"Give either {name}, or {input_names(law, ' and ')}; not both.", ["speeds", *law])
        if counts != sorted(set(counts)) or not 1 <= counts[0] <= counts[-1] <= MOST_MEASURED:
            raise Invalid(
                f"In {name}, the numbers of jobs must rise, from 1 to {MOST_MEASURED:,}.", ["speeds"]
            )
        if counts[0] == 1 and self.speeds[0][1] != 1:
            raise Invalid(
                f"In {name}, one job alone has speed 1. Divide every speed by the first.", ["speeds"]
            )
        return self


class LpsParams(ServiceInputs, SpeedCurve, _Laws, _Size, _Limit, _Load):
    """One server, or several equal ones, that at most `limit` jobs share; the others queue."""

    percentiles: Annotated[
        bool,
        Field(title="Percentiles", description="Whether to give percentiles, where the method has them."),
        Help("yes or no", "Turn them off where only averages are wanted and speed matters."),
    ] = True

    @property
    def can_fail(self) -> bool:
        return (self.timeout, self.queue_limit, self.max_wait) != (None, None, None)

    @property
    def is_service(self) -> bool:
        """Whether there are replicas, failures, urgent jobs, or an order other than oldest first."""
        return self.replicas > 1 or self.can_fail or self.order != "fifo" or self.urgent_share > 0

    @property
    def is_poisson(self) -> bool:
        return is_exponential(self.arrival_law, self.arrival_scv)


class SimulationParams(RunParams, LpsParams):
    """A queue, and how long to simulate it."""


class AnyLoadParams(SpeedCurve, _Laws, _Size, _Limit):
    """A queue, at every load that it can carry."""


class SpeedParams(Replicas, SpeedCurve, _Limit, _Load):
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
        Help(
            "{jobs} at once, and {jobs} {per_time} at each",
            "Hold the number of clients at 1, 2, 4, 8 and so on, and note the throughput at each.",
        ),
    ] = MADE_UP_MEASUREMENTS


class RegimeParams(_Laws):
    """The laws of a queue whose limit grows as its load closes in on 1."""

    slack: Annotated[
        float,
        Field(
            ge=0.01,
            le=20,
            title="Spare capacity times the limit",
            description="The limit K times the unused share of the server, 1 − ρ. The paper holds it fixed.",
        ),
        Help("a pure number", "Below 1 most {jobs} queue; above 3 hardly any do."),
        Symbol("θ"),
        Slider(0.1, 5, 0.1),
    ] = 1


class PaperParams(Params):
    """One of Zhang and Zwart's comparisons."""

    exhibit: Annotated[
        Literal["table1", "table2", "table3", "figure2"],
        Field(title="From the paper", description="Which of Zhang and Zwart's comparisons to recompute."),
        Help("a choice", "Each sets the paper's printed numbers beside those computed here."),
        Labels(
            table1="Table 1: nine pairs of distributions",
            table2="Table 2: very variable sizes",
            table3="Table 3: Erlang distributions, with misprints",
            figure2="Figure 2: time to finish against load",
        ),
    ] = "table3"
