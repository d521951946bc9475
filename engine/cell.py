"""A mobile cell, where call setups and handovers compete for channels."""

from typing import Any

from .catalog import answer
from .models.cell.params import CellParams as Params
from .models.cell.params import DesignParams, SimulationParams
from .results import Result

__all__ = ["DesignParams", "Params", "SimulationParams", "design", "events", "exact", "formula", "simulate"]


def formula(params: Params | None = None, **inputs: Any) -> Result:
    """The heavy-traffic limit, which flatters the class that retries faster."""
    return answer("cell", "formula", params, **inputs)


def exact(params: Params | None = None, **inputs: Any) -> Result:
    """The two-class Markov chain."""
    return answer("cell", "exact", params, **inputs)


def simulate(params: SimulationParams | None = None, **inputs: Any) -> Result:
    """An event-by-event run, with 95% intervals."""
    return answer("cell", "simulate", params, **inputs)


def design(params: DesignParams | None = None, **inputs: Any) -> Result:
    """The fewest channels that meet each class's drop target."""
    return answer("cell", "design", params, **inputs)


def events(params: Params | None = None, **inputs: Any) -> Result:
    """A short simulated run, event by event, in `tables["events"]`."""
    return answer("cell", "events", params, **inputs)
