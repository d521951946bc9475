"""The limit of short, frequent eager jobs: μ_ε → ∞ at a fixed eager load."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ...numerics.arrays import Floats
from ...numerics.birth_death import Run, averages_over_runs
from ...results import Result, make_result
from .params import SharedServerParams, SystemParams
from .policy import standalone, steps, tolerant_load
from .stability import require_stable


def formula(params: SharedServerParams) -> Result:
    """Blocking and delay in the limit; times are in the unit of the rates.

    The tolerant count is then a birth-death chain with π(i)/π(i−1) = λ_τ/(μ_τν_i): equations 3 to 5 of
    Chaudhary, Kavitha and Nair.
    """
    require_stable(params)
    policy = steps(params)
    blocking, log_ratio = gate_effects(params, [step.gate for step in policy])
    lengths = [policy[0].length - 1, *(step.length for step in policy[1:])]  # count 0 is not part of a run
    runs = [Run(*run) for run in zip(log_ratio, blocking, lengths, strict=True)]
    lost, number = averages_over_runs(blocking[0], runs)
    values = {
        "blocking_probability": min(float(lost), 1.0),
        "mean_number": float(number),
        "mean_sojourn": float(number) / params.tolerant_arrival_rate,
    }
    return make_result("shared_server", "formula", "limit", params, values)


def gate_effects(system: SystemParams, gate: ArrayLike) -> tuple[Floats, Floats]:
    """For each gate, the blocking d and the log of the ratio r = λ_τ/(μ_τν)."""
    blocking, log_speed = standalone(system, gate)
    return blocking, math.log(tolerant_load(system)) - log_speed


def two_level(
    below: tuple[Floats, Floats], above: tuple[Floats, Floats], threshold: ArrayLike
) -> tuple[Floats, Floats]:
    """(P_B, E[N]) of many stable two-level policies with L ≥ 1 at once, from their `gate_effects`."""
    runs = [Run(below[1], below[0], np.asarray(threshold) - 1), Run(above[1], above[0], math.inf)]
    return averages_over_runs(below[0], runs)
