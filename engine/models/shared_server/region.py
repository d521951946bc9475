"""Everything that policies can achieve in the limit: the frontier, the outline and a cloud inside it."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...numerics.arrays import Floats
from .formula import gate_effects, two_level
from .params import SharedServerParams, SystemParams
from .policy import eager_load, tolerant_load
from .stability import STABLE_LOG_RATIO, require_stable

_CLOUD_SIZE = 3000
_GATES = np.linspace(0, 1, 101)  # whole percents, so that a clicked policy is one a person would type
_DRAWS = np.random.default_rng(0).random((3, _CLOUD_SIZE))  # fixed, so that the cloud glides
# Every threshold to 200, then ever fewer: by then the corners are too slight to see.
THRESHOLDS: Floats = np.append(np.arange(1.0, 200), np.geomspace(200, 1e6, 120).round())


@dataclass(frozen=True)
class Policies:
    """Two-level policies and what they achieve, one per index. A threshold of ∞ is a static policy."""

    threshold: Floats
    p_below: Floats
    p_above: Floats
    blocking: Floats
    mean_number: Floats


@dataclass(frozen=True)
class Region:
    """The region is convex. Unless `bounded`, it is open toward long queues and has no far side."""

    bounded: bool
    least_blocking: float  # reached by admitting everyone if bounded, and only approached if not
    frontier: Policies  # the threshold policies L = 1, 2, ...
    far_side: Policies  # the reversed thresholds: refuse below L, admit from L on
    static: Policies
    cloud: Policies


def region(system: SystemParams) -> Region:
    """Theorem 3 and Figure 2 of Chaudhary, Kavitha and Nair. Raises `Unstable` if no policy is stable."""
    return _region(system.to(SystemParams))


@lru_cache(maxsize=64)
def _region(system: SystemParams) -> Region:
    require_stable(system.to(SharedServerParams, threshold=0))
    blocking, log_ratio = gate_effects(system, _GATES)
    stable_gates = int((log_ratio < STABLE_LOG_RATIO).sum())  # r rises with the gate
    bounded = stable_gates == len(_GATES)

    def policies(threshold: Floats, below: Floats | int, above: Floats | int) -> Policies:
        threshold, *indices = np.broadcast_arrays(threshold, below, above)
        low, high = (index.astype(int) for index in indices)
        achieved = two_level((blocking[low], log_ratio[low]), (blocking[high], log_ratio[high]), threshold)
        return Policies(threshold, _GATES[low], _GATES[high], *achieved)

    # Draws lean toward open gates below, shut gates above and low thresholds, where good policies lie.
    reach = max(10.0, 4 / max(abs(log_ratio[-1]), 0.1))
    cloud = policies(
        np.floor(reach ** _DRAWS[0] + 0.5),
        np.round(100 * (1 - _DRAWS[1] ** 1.6)),
        np.round((stable_gates - 1) * _DRAWS[2]),
    )
    return Region(
        bounded=bounded,
        least_blocking=float(blocking[-1])
        if bounded
        else 1 - (1 - tolerant_load(system)) / eager_load(system),
        frontier=policies(THRESHOLDS, 100, 0),
        far_side=policies(THRESHOLDS if bounded else THRESHOLDS[:0], 0, 100),
        static=_static(system, stable_gates),
        cloud=cloud,
    )


def _static(system: SystemParams, stable_gates: int) -> Policies:
    """One gate throughout: E[N] = r/(1 − r), equation 2 of Kavitha and Sinha."""
    gates = _GATES[:stable_gates]
    if stable_gates < len(_GATES):  # follow the curve up its asymptote
        gates = np.concatenate([gates[:-1], np.round(gates[-1] + np.linspace(0, 0.01, 51), 4)])
    blocking, log_ratio = gate_effects(system, gates)
    stable = log_ratio < STABLE_LOG_RATIO
    gates = gates[stable]
    return Policies(
        np.full(len(gates), math.inf), gates, 0 * gates, blocking[stable], 1 / np.expm1(-log_ratio[stable])
    )
