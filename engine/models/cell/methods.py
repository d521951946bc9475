"""The ways in which the cell answers."""

from ...model import Method
from .design import design
from .exact import exact
from .formula import formula
from .params import CellParams, DesignParams, SimulationParams
from .simulation import SIMULATOR

METHODS = {
    "formula": Method(CellParams, formula),
    "exact": Method(CellParams, exact),
    "simulate": Method(SimulationParams, SIMULATOR),
    "design": Method(DesignParams, design),
}
