"""The cell's heavy-traffic approximation. Equation numbers are those of Fleming, Stolyar and Simon."""

import math

from ...core import Result, make_result
from ...numerics import diffusion
from .metrics import counted_setup_drop, metrics
from .params import CellParams, TrafficParams


def formula(params: CellParams) -> Result:
    """An Erlang A diffusion with the classes' weighted rate of giving up (4.1), split by class by (5.4)."""
    setups, handovers = waiting_shares(params)
    leaving = setups / params.setup_patience
    leaving += (1 - params.redial_probability) * handovers / params.handover_patience
    spare = diffusion.spare_capacity(params.servers, params.load)
    spread = 1 / math.sqrt(max(leaving * params.mean_service, 1e-100))
    waiting = math.sqrt(params.load) * float(diffusion.scaled_queue(spare, spread))
    all_busy = float(diffusion.all_busy(spare, spread))
    values, warnings = metrics(params, all_busy, setups * waiting, handovers * waiting)
    if not leaving and spare <= 0:
        values = dict.fromkeys(values)
        warnings = [
            "The approximation has no answer here: the cell is overloaded, and nobody leaves for good."
        ]
    elif params.setup_rate and params.handover_rate and params.handover_retry_rate != params.setup_retry_rate:
        warnings.append(
            "The approximation understates the drops of the calls with priority. Calculate those exactly."
        )
    diagnostics = {
        "load": params.load,
        "handover_share_of_waiting": handovers,
        "counted_setup_drop": counted_setup_drop(params, values),
    }
    return make_result("cell", "formula", "limit", params, values, diagnostics, warnings)


def waiting_shares(params: TrafficParams) -> tuple[float, float]:
    """The shares of new calls and handovers among waiting calls, fixed in heavy traffic (α₁, α₂ of 4.2)."""
    setups = params.setup_rate * params.handover_retry_rate
    handovers = params.handover_rate * params.setup_retry_rate
    total = setups + handovers
    return (setups / total, handovers / total) if total else (1.0, 0.0)
