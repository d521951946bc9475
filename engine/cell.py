"""A mobile cell, where call setups and handovers compete for channels."""

from functools import partial

from .models.cell.params import CellParams as Params
from .models.cell.params import DesignParams, SimulationParams
from .models.cell.transient import TransientParams
from .shortcuts import shortcut, shortcuts_among

_method = partial(shortcut, "cell")

formula = _method("formula")
exact = _method("exact")
simulate = _method("simulate")
design = _method("design", "The fewest channels that meet each class's drop target.")
by_servers = _method("by_servers")
by_load = _method("by_load")
by_priority = _method("by_priority")
collapse = _method("collapse")
distribution = _method("distribution")
stress = _method("stress")
transient = _method("transient")
events = _method("events")


__all__ = ["DesignParams", "Params", "SimulationParams", "TransientParams"]
__all__ += shortcuts_among(globals())
