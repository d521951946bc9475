"""A mobile cell, where call setups and handovers compete for channels."""

from .catalog import answer
from .models.cell.params import CellParams as Params
from .models.cell.params import DesignParams, SimulationParams
from .results import Result

__all__ = ["DesignParams", "Params", "SimulationParams", "design", "exact", "formula", "simulate"]


def formula(params: Params) -> Result:
    """The heavy-traffic limit, which flatters the class that retries faster."""
    return answer("cell", "formula", params)


def exact(params: Params) -> Result:
    """The two-class Markov chain."""
    return answer("cell", "exact", params)


def simulate(params: SimulationParams) -> Result:
    """An event-by-event run, with 95% intervals."""
    return answer("cell", "simulate", params)


def design(params: DesignParams) -> Result:
    """The fewest channels that meet each class's drop target."""
    return answer("cell", "design", params)
