"""Many servers and one queue: Erlang B, C and A."""

from .models.erlang.params import CapacityParams, DesignParams, LawParams, SimulationParams
from .models.erlang.params import ErlangParams as Params
from .models.erlang.transient import TransientParams
from .shortcuts import public_functions, shortcut

formula = shortcut("erlang", "formula")
exact = shortcut("erlang", "exact")
simulate = shortcut("erlang", "simulate")
design = shortcut("erlang", "design", "The fewest servers that meet every target.")
capacity = shortcut("erlang", "capacity")
by_servers = shortcut("erlang", "by_servers")
by_arrival_rate = shortcut("erlang", "by_arrival_rate")
accuracy = shortcut("erlang", "accuracy")
distribution = shortcut("erlang", "distribution")
heavy_traffic = shortcut("erlang", "heavy_traffic")
stress = shortcut("erlang", "stress")
transient = shortcut("erlang", "transient")
events = shortcut("erlang", "events")


__all__ = ["CapacityParams", "DesignParams", "LawParams", "Params", "SimulationParams", "TransientParams"]
__all__ += public_functions(globals())
