"""The page's URL keys: the model's inputs and the page's own options."""

from typing import Annotated, Literal

from pydantic import Field

from waitfront.fields import Labels, Slider, Symbol
from waitfront.models.lps.params import SimulationParams

LAWS = ("arrival_scv", "service_scv", "arrival_law", "service_law")
QUEUE = ("load", "limit", "mean_service", *LAWS, "usl_contention", "usl_coherency")


class LpsInputs(SimulationParams):
    measured: Annotated[
        str,
        Field(
            max_length=2000,
            title="Measured pairs of concurrency and throughput",
            description="Paste two columns from a load test, or type pairs: 1 100, 4 290, 16 220.",
        ),
    ] = ""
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
