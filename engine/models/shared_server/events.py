"""A short run, event by event."""

from ...model import Method
from .params import SimulationParams
from .simulation import SIMULATOR

METHOD = Method(SimulationParams, SIMULATOR)
