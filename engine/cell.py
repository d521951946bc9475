"""A mobile cell, where call setups and handovers compete for channels."""

from typing import Any

from .catalog import answer
from .models.cell.params import CellParams as Params
from .models.cell.params import DesignParams, SimulationParams
from .models.cell.transient_params import TransientParams
from .results import Result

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
    "transient",
]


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


def quick_design(params: DesignParams | None = None, **inputs: Any) -> Result:
    """As `design` if its search takes under a second; otherwise the limit's `servers`, of kind "limit"."""
    return answer("cell", "quick_design", params, **inputs)


def by_servers(params: Params | None = None, **inputs: Any) -> Result:
    """Every metric over the numbers of channels around the load.

    `tables["limit"]`: `servers` and the metrics. `tables["exact"]`: the same, for as many of those rows as
    take under a second together. If that is none, the result's kind is "limit".
    """
    return answer("cell", "by_servers", params, **inputs)


def by_load(params: Params | None = None, **inputs: Any) -> Result:
    """As `by_servers`, along `load`, with the `setup_rate` and `handover_rate` that keep the mix of calls.

    `tables["growth"]`: the metrics with the traffic multiplied by each `factor`, 1 and 1.1, and their `kind`.
    """
    return answer("cell", "by_load", params, **inputs)


def by_priority(params: Params | None = None, **inputs: Any) -> Result:
    """As `by_servers`, along `priority`: the handovers' retry rate over the setups'."""
    return answer("cell", "by_priority", params, **inputs)


def collapse(params: Params | None = None, **inputs: Any) -> Result:
    """How the two waiting counts narrow onto the limit's line, in three ever larger cells like this one.

    `tables["cells"]`: each one's `load`, `servers`, and typical `distance` from the line, in units of √load.
    `tables["waiting"]`: for each `load`, the `probability` of `setups_waiting` and `handovers_waiting`, given
    that all channels are busy. `diagnostics` has the line's slope, as `setups_per_handover`.
    """
    return answer("cell", "collapse", params, **inputs)


def distribution(params: Params | None = None, **inputs: Any) -> Result:
    """`tables["states"]`: `busy`, `setups_waiting`, `handovers_waiting` and `probability`, if over 10⁻¹⁶."""
    return answer("cell", "distribution", params, **inputs)


def transient(params: Params | None = None, **inputs: Any) -> Result:
    """A load that changes, by the steps of `profile`, `using` the exact chain, the formula or simulation.

    `tables["steps"]` has a row per step, with a steady calculator's say in the columns `steady_*`, and
    `tables["timeline"]` has finer rows. The metrics cover the whole profile.
    """
    return answer("cell", "transient", params, **inputs)


def events(params: Params | None = None, **inputs: Any) -> Result:
    """A short simulated run, event by event, in `tables["events"]`."""
    return answer("cell", "events", params, **inputs)
