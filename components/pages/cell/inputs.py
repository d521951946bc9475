"""The cell page's URL keys: the model's inputs, with drop targets to open on."""

from typing import Annotated

from waitfront import catalog
from waitfront.cell import DesignParams, SimulationParams, TransientParams

from ...features.over_time.inputs import Height, SurgeInputs

MODEL = catalog.MODELS["cell"]
METRICS = MODEL.metrics
HANDOVERS, SETUPS = METRICS["handover_drop_probability"], METRICS["setup_drop_probability"]


class CellInputs(SurgeInputs, SimulationParams, DesignParams):
    transient = TransientParams
    surge_height: Height = 1.5

    max_setup_drop: Annotated[float | None, DesignParams.model_fields["max_setup_drop"]] = 0.02
    max_handover_drop: Annotated[float | None, DesignParams.model_fields["max_handover_drop"]] = 0.01
