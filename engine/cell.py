"""A mobile cell, where call setups and handovers compete for channels."""

from functools import partial

from .models.cell.params import CellParams as Params
from .models.cell.params import DesignParams, SimulationParams
from .models.cell.transient import TransientParams
from .shortcuts import shortcut

__all__ = [
    "DesignParams",
    "Params",
    "SimulationParams",
    "TransientParams",
    "by_load",
    "by_priority",
    "by_servers",
    "collapse",
    "design",
    "distribution",
    "events",
    "exact",
    "formula",
    "quick_design",
    "simulate",
    "stress",
    "transient",
]

_method = partial(shortcut, "cell")

formula = _method("formula", "The heavy-traffic limit, which flatters the class that retries faster.")
exact = _method("exact", "The two-class Markov chain.")
simulate = _method("simulate")
design = _method("design", "The fewest channels that meet each class's drop target.")
quick_design = _method(
    "quick_design",
    'As `design` if its search takes under a second; otherwise the limit\'s `servers`, of kind "limit".',
)
by_servers = _method(
    "by_servers",
    """Every metric over the numbers of channels around the load.

    `tables["limit"]`: `servers` and the metrics. `tables["exact"]`: the same, for as many of those rows as
    take under a second together. If that is none, the result's kind is "limit".
    """,
)
by_load = _method(
    "by_load",
    """As `by_servers`, along `load`, with the `setup_rate` and `handover_rate` that keep the mix of calls.

    `tables["growth"]`: the metrics with the traffic multiplied by each `factor`, 1 and 1.1, and their `kind`.
    """,
)
by_priority = _method(
    "by_priority", "As `by_servers`, along `priority`: the handovers' retry rate over the setups'."
)
collapse = _method(
    "collapse",
    """How the two waiting counts narrow onto the limit's line, in three ever larger cells like this one.

    `tables["cells"]`: each one's `load`, `servers`, and typical `distance` from the line, in units of √load.
    `tables["waiting"]`: for each `load`, the `probability` of `setups_waiting` and `handovers_waiting`, given
    that all channels are busy. `diagnostics` has the line's slope, as `setups_per_handover`.
    """,
)
distribution = _method(
    "distribution",
    '`tables["states"]`: `busy`, `setups_waiting`, `handovers_waiting` and `probability`, if over 10⁻¹⁶.',
)
stress = _method("stress")
transient = _method("transient")
events = _method("events")
