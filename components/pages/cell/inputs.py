"""The cell page's URL keys: the model's inputs, with drop targets to open on."""

from waitfront.models.cell.params import DesignParams, HandoverTarget, SetupTarget, SimulationParams


class CellInputs(SimulationParams, DesignParams):
    max_setup_drop: SetupTarget = 0.02
    max_handover_drop: HandoverTarget = 0.01
