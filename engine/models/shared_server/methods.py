"""The ways in which the shared server answers."""

from ...model import Method
from .design import design
from .exact import exact
from .formula import formula
from .optimum import optimum
from .params import SharedServerParams, SimulationParams
from .simulation import SIMULATOR
from .targets import DesignParams, TargetParams

METHODS = {
    "formula": Method(SharedServerParams, formula),
    "exact": Method(SharedServerParams, exact),
    "simulate": Method(SimulationParams, SIMULATOR),
    "design": Method(DesignParams, design),
    "optimum": Method(TargetParams, optimum),
}
