"""The limit of short, frequent eager jobs: μ_ε → ∞ at a fixed eager load."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ...core import Invalid, Result, input_name, make_result, say, spend
from ...numerics import qbd
from ...numerics.arrays import Floats
from ...numerics.birth_death import RepeatedLevels, averages_over_runs, log_sum
from .bounds import bound_metrics
from .levels import sub_policy
from .params import SharedServerParams, SystemParams
from .policy import last_change, most_eager, per_count, standalone, step_effects, steps
from .stability import log_ratio, require_stable
from .tails import count_metrics, percentile_metrics


def formula(params: SharedServerParams) -> Result:
    """Blocking and delay in the limit; times are in the unit of the rates.

    The tolerant count is then a birth-death chain with π(i)/π(i−1) = λ_τ/(μ_τν_i): equations 3 to 5 of
    Chaudhary, Kavitha and Nair. Static processor sharing also gets Kavitha and Sinha's bounds on the mean
    stay, which are for the real μ_ε.
    """
    policy = steps(params)
    if any(step.sub_policy.room for step in policy) and not params.is_exponential:
        raise Invalid(
            f"With a waiting room the loss depends on the distribution of {say('{eager}')} sizes, and the "
            f"approximation handles only exponential ones. Set {input_name('eager_scv')} to 1 and "
            f"{input_name('eager_law')} to none, or {input_name('room')} to 0, or simulate.",
            ["eager_law", "eager_scv", "room"],
        )
    require_stable(params)
    spend(3e-4 + len(policy) * (1e-4 + 1e-7 * most_eager(policy)))
    blocking, log_speed = np.array([step_effects(params, step) for step in policy]).T
    ratios = math.log(params.tolerant_load) - log_speed
    lengths = [policy[0].length - 1, *(step.length for step in policy[1:])]  # count 0 is not part of a run
    runs = [RepeatedLevels(*run) for run in zip(ratios, blocking, lengths, strict=True)]
    lost, number = averages_over_runs(blocking[0], runs)
    top = last_change(policy)
    percentiles, warnings = percentile_metrics(params, top, 1, lambda: _as_qbd(params))
    bounds, doubts = bound_metrics(params)
    values = {
        "blocking_probability": min(float(lost), 1.0),
        "mean_number": float(number),
        "mean_sojourn": float(number) / params.tolerant_arrival_rate,
        **percentiles,
        **bounds,
        **count_metrics(count_shares(params, params.counts)[:-1] if params.counts else ()),
    }
    return make_result("shared_server", "formula", "limit", params, values, warnings=warnings + doubts)


def log_ratios(params: SharedServerParams) -> Floats:
    """log r at tolerant counts 0, 1, ...; the last entry holds from there on."""
    policy = steps(params)
    return per_count(policy, [log_ratio(params, step) for step in policy])


def count_shares(params: SharedServerParams, counts: int) -> Floats:
    """The share of time with 0, 1, ..., counts − 1 tolerant jobs, and then with more, of a stable policy."""
    ratios = log_ratios(params)
    ratios = np.pad(ratios, (0, max(counts + 1 - len(ratios), 0)), mode="edge")
    weights = np.append(0, np.cumsum(ratios[1:]))
    weights[-1] -= math.log(-math.expm1(ratios[-1]))  # the whole geometric tail
    shares = np.exp(weights - log_sum(weights))
    return np.append(shares[:counts], shares[counts:].sum())


def _as_qbd(params: SharedServerParams) -> tuple[list[qbd.Blocks], qbd.Stationary]:
    """The birth-death chain as a QBD with one phase."""
    ratios = log_ratios(params)
    up = np.full((1, 1), params.tolerant_arrival_rate)
    ratio, rest = math.exp(ratios[-1]), -math.expm1(ratios[-1])
    *below, tail = count_shares(params, len(ratios) - 1)[:, None]
    chain = qbd.Stationary([*below, tail * rest], tail, tail * ratio / rest, np.full((1, 1), ratio))
    return [qbd.Blocks(up, 0 * up, up * math.exp(-each)) for each in ratios], chain


def gate_effects(system: SystemParams, gate: ArrayLike) -> tuple[Floats, Floats]:
    """For each gate, the blocking d and the log of the ratio r = λ_τ/(μ_τν)."""
    blocking, log_speed = standalone(sub_policy(system), system.eager_load_at_speed, gate)
    return blocking, math.log(system.tolerant_load) - log_speed


def two_level(
    below: tuple[Floats, Floats], above: tuple[Floats, Floats], threshold: ArrayLike
) -> tuple[Floats, Floats]:
    """(P_B, E[N]) of many stable two-level policies with L ≥ 1 at once, from their `gate_effects`."""
    runs = [
        RepeatedLevels(below[1], below[0], np.asarray(threshold) - 1),
        RepeatedLevels(above[1], above[0], math.inf),
    ]
    return averages_over_runs(below[0], runs)


def policy(params: SharedServerParams) -> Result:
    """The policy spelt out, whether or not it is stable: equation 1 of Chaudhary, Kavitha and Nair.

    `tables["steps"]` has a row for each `tolerant` count at which something changes; the last holds from
    there on. It gives the `gate`, the `blocking_probability` there and the `speed_left` to tolerant jobs, as
    a share of the server.
    """
    listed = steps(params)
    blocking, log_speed = np.array([step_effects(params, step) for step in listed]).T
    table = {
        "tolerant": np.cumsum([0, *(int(step.length) for step in listed[:-1])]),
        "gate": [step.gate for step in listed],
        "blocking_probability": blocking,
        "speed_left": np.exp(log_speed),
    }
    return make_result("shared_server", "policy", "limit", params, {}, tables={"steps": table})
