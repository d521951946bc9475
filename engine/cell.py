"""A mobile cell, where call setups and handovers compete for channels."""

from .models.cell.params import CellParams as Params
from .models.cell.params import DesignParams, SimulationParams
from .models.cell.transient import TransientParams
from .shortcuts import public_functions, shortcut

formula = shortcut("cell", "formula")
exact = shortcut("cell", "exact")
simulate = shortcut("cell", "simulate")
design = shortcut("cell", "design", "The fewest channels that meet each class's drop target.")
quick_design = shortcut("cell", "quick_design")
by_servers = shortcut("cell", "by_servers")
by_load = shortcut("cell", "by_load")
by_priority = shortcut("cell", "by_priority")
collapse = shortcut("cell", "collapse")
distribution = shortcut("cell", "distribution")
stress = shortcut("cell", "stress")
transient = shortcut("cell", "transient")
events = shortcut("cell", "events")


__all__ = ["DesignParams", "Params", "SimulationParams", "TransientParams"]
__all__ += public_functions(globals())
