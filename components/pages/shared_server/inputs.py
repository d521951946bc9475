"""The home page's URL keys: the model's inputs and the page's own options."""

from typing import Annotated, Literal

from pydantic import Field

from waitfront.fields import Labels
from waitfront.models.shared_server.params import SimulationParams
from waitfront.models.shared_server.targets import DesignParams


class HomeInputs(SimulationParams, DesignParams):
    # Off, so that no panel waits for them unless it asks.
    percentiles: Annotated[bool, SimulationParams.model_fields["percentiles"]] = False
    delay_axis: Annotated[
        Literal["mean_number", "mean_sojourn"],
        Field(title="Measure delay by"),
        Labels(mean_number="Jobs present", mean_sojourn="Time in the system"),
    ] = "mean_number"
