"""Many servers and one queue: Erlang B, C and A."""

from functools import partial

from .models.erlang.params import CapacityParams, DesignParams, LawParams, SimulationParams
from .models.erlang.params import ErlangParams as Params
from .models.erlang.transient import TransientParams
from .shortcuts import shortcut, shortcuts_among

_method = partial(shortcut, "erlang")

formula = _method("formula")
exact = _method("exact")
simulate = _method("simulate")
design = _method("design", "The fewest servers that meet every target.")
capacity = _method("capacity")
by_servers = _method("by_servers")
by_arrival_rate = _method("by_arrival_rate")
accuracy = _method("accuracy")
distribution = _method("distribution")
heavy_traffic = _method("heavy_traffic")
stress = _method("stress")
transient = _method("transient")
events = _method("events")


__all__ = ["CapacityParams", "DesignParams", "LawParams", "Params", "SimulationParams", "TransientParams"]
__all__ += shortcuts_among(globals())
