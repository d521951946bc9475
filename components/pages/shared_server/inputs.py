"""The home page's URL keys: the model's inputs and the page's own options."""

from typing import Annotated, Literal

from pydantic import Field

from waitfront.fields import Labels, Slider
from waitfront.models.shared_server.params import SimulationParams
from waitfront.models.shared_server.targets import DesignParams

_NO_PRICE = Labels(none="no price")
FigureName = Literal["ckn2", "ckn3", "ckn4", "ks3", "ks4", "ks5", "ks8", "ks9", "ks10"]


class HomeInputs(SimulationParams, DesignParams):
    # Off, so that no panel waits for them unless it asks.
    percentiles: Annotated[bool, SimulationParams.model_fields["percentiles"]] = False
    delay_axis: Annotated[
        Literal["mean_number", "mean_sojourn"],
        Field(title="Measure delay by"),
        Labels(mean_number="Jobs present", mean_sojourn="Time in the system"),
    ] = "mean_number"
    price_per_loss: Annotated[
        float | None,
        Field(ge=0, le=1e15, title="Price of a lost {eager} job", description="In any currency."),
        _NO_PRICE,
    ] = None
    price_per_wait: Annotated[
        float | None,
        Field(
            ge=0,
            le=1e15,
            title="Price of waiting",
            description="What one {tolerant} job costs {per_time} that it stays.",
        ),
        _NO_PRICE,
    ] = None
    price_per_speed: Annotated[
        float | None,
        Field(
            ge=1e-12,
            le=1e15,
            title="Price of capacity",
            description="What a server of speed 1 costs {per_time}. With none the speed is kept.",
        ),
        _NO_PRICE,
    ] = None
    common_blocking: Annotated[
        float,
        Field(
            ge=0,
            le=1,
            title="Share that each should lose",
            description="Each sub-policy’s gate is tuned until it loses this share of the {eager} jobs.",
        ),
        Slider(0, 1, 0.01),
    ] = 0.4
    figure: Annotated[
        FigureName | None, Field(title="Paper figure", description="Which of the papers’ figures to draw.")
    ] = None
