"""The cell page's inputs and URL keys: the model's own, with default targets for dropped calls."""

from typing import Annotated

from waitfront import catalog
from waitfront.cell import DesignParams, SimulationParams, TransientParams

from ...features.over_time.inputs import Height, SurgeInputs

MODEL = catalog.MODELS["cell"]
METRICS = MODEL.metrics
HANDOVERS, SETUPS = METRICS["handover_drop_probability"], METRICS["setup_drop_probability"]


class CellInputs(SurgeInputs, SimulationParams, DesignParams):
    transient = TransientParams  # the inputs of the method that simulates or solves a surge
    surge_height: Height = 1.5

    # As in `DesignParams`, but with defaults, so that the page opens with a recommendation.
    max_setup_drop: Annotated[float | None, DesignParams.model_fields["max_setup_drop"]] = 0.02
    max_handover_drop: Annotated[float | None, DesignParams.model_fields["max_handover_drop"]] = 0.01
