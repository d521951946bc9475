"""The ways in which the many-server queue answers."""

from ...model import Method
from .design import capacity, design
from .exact import exact
from .formula import formula
from .params import CapacityParams, DesignParams, ErlangParams, SimulationParams
from .simulation import SIMULATOR

METHODS = {
    "formula": Method(ErlangParams, formula),
    "exact": Method(ErlangParams, exact),
    "simulate": Method(SimulationParams, SIMULATOR),
    "design": Method(DesignParams, design),
    "capacity": Method(CapacityParams, capacity),
}
