"""The ways in which the shared server answers."""

from ...method import Method
from .exact import exact
from .formula import formula
from .params import SharedServerParams, SimulationParams
from .simulation import SIMULATOR

METHODS = {
    "formula": Method(SharedServerParams, formula),
    "exact": Method(SharedServerParams, exact),
    "simulate": Method(SimulationParams, SIMULATOR),
}
