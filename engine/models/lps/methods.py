"""The ways in which limited processor sharing answers."""

from ...model import Method
from .design import design
from .exact import exact
from .formula import formula
from .params import DesignParams, LpsParams, SimulationParams
from .simulation import SIMULATOR

METHODS = {
    "formula": Method(LpsParams, formula),
    "exact": Method(LpsParams, exact),
    "simulate": Method(SimulationParams, SIMULATOR),
    "design": Method(DesignParams, design),
}
