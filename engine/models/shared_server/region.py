"""Everything that policies can achieve: the region in the limit, and its frontier."""

from typing import Annotated, Any, Literal

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from ...core import Kind, Labels, Result, input_name, make_result, say
from ...model import Ask
from ...numerics.arrays import Floats
from .accuracy import require_quick
from .exact import along_thresholds
from .formula import gate_effects, two_level
from .params import MOST_THRESHOLD, SharedServerParams, SystemParams
from .reach import threshold_policy
from .stability import STABLE_LOG_RATIO, require_stable
from .targets import AutoParams

OUTCOMES = ("blocking_probability", "mean_number", "mean_sojourn")
# Every threshold to 200, then ever fewer: by then the corners are too slight to see.
THRESHOLDS: Floats = np.append(np.arange(1.0, 200), np.geomspace(200, MOST_THRESHOLD, 120).round())
MOST_CORNERS = 20

_USUAL_EXACT_CORNERS = 12
# Past these ratios of the eager service rate to the tolerant one, each threshold's chain is solved by itself.
_LEAST_RATIO, _MOST_RATIO = 1e-3, 1e5
_CLOUD_SIZE = 3000
_GATES = np.linspace(0, 1, 101)  # whole percents, so that a clicked policy is one a person would type
_DRAWS = np.random.default_rng(0).random((3, _CLOUD_SIZE))  # fixed, so that the cloud glides


class CurveParams(SystemParams):
    """A system, and the method with which to evaluate each policy on a curve."""

    eager_service_rate: Annotated[float, AutoParams.model_fields["eager_service_rate"]] = 100
    flush: Annotated[bool, AutoParams.model_fields["flush"]] = False
    using: Annotated[Literal["formula", "exact"], AutoParams.model_fields["using"]] = "formula"


class FrontierParams(CurveParams):
    """A system, and how far to follow its frontier."""

    up_to: Annotated[
        int | None,
        Field(
            ge=1,
            le=MOST_THRESHOLD,
            title="Highest threshold",
            description=f"Past {MOST_CORNERS}, thresholds are taken ever more thinly. With none, the whole "
            f"curve by the approximation, or the exact one up to {_USUAL_EXACT_CORNERS}.",
        ),
        Labels(none="automatic"),
    ] = None


def region(system: SystemParams) -> Result:
    """Theorem 3 and Figure 2 of Chaudhary, Kavitha and Nair. Raises `Unstable` if no policy is stable.

    `tables["region"]` has a row per two-level policy: `family`, `threshold`, `p_below`, `p_above` and
    `OUTCOMES`. The families are "frontier" (admit all below L, then none), "far_side" (the reverse), "static"
    (one gate) and "cloud" (a fixed sample of the rest). The region is convex. Where admitting everyone is
    unstable it is open toward long queues, and has no far side.
    """
    return _in_the_limit("region", system, region_columns(system))


def region_columns(system: SystemParams) -> dict[str, Any]:
    """The same table as arrays."""
    require_stable(system.to(SharedServerParams, threshold=0))
    blocking, log_ratio = gate_effects(system, _GATES)
    stable_gates = int((log_ratio < STABLE_LOG_RATIO).sum())  # r rises with the gate
    reversed_thresholds = THRESHOLDS if stable_gates == len(_GATES) else THRESHOLDS[:0]
    # Draws lean toward open gates below, shut gates above and low thresholds, where good policies lie.
    reach = max(10.0, 4 / max(abs(log_ratio[-1]), 0.1))
    families: dict[str, tuple[Floats, ArrayLike, ArrayLike]] = {  # thresholds, and gates in percent
        "frontier": (THRESHOLDS, 100, 0),
        "far_side": (reversed_thresholds, 0, 100),
        "cloud": (
            np.floor(reach ** _DRAWS[0] + 0.5),
            np.round(100 * (1 - _DRAWS[1] ** 1.6)),
            np.round((stable_gates - 1) * _DRAWS[2]),
        ),
    }
    threshold, low, high = np.hstack([np.broadcast_arrays(*each) for each in families.values()]).astype(int)
    achieved = two_level((blocking[low], log_ratio[low]), (blocking[high], log_ratio[high]), 1.0 * threshold)
    gates, *static = _static_policies_from(system, blocking, log_ratio)
    sizes = [*(len(each[0]) for each in families.values()), len(gates)]
    return {
        "family": np.repeat([*families, "static"], sizes),
        "threshold": np.append(threshold, np.zeros(len(gates), dtype=int)),
        "p_below": np.append(_GATES[low], gates),
        "p_above": np.append(_GATES[high], gates),
        **_outcomes(system, *np.hstack([achieved, static])),
    }


def frontier(params: FrontierParams, ask: Ask) -> Result:
    """The threshold policies, which lose least for their delay: Theorem 3 of Chaudhary, Kavitha and Nair.

    `tables["frontier"]` has `threshold` and `OUTCOMES`. The exact chain's starts at L = 0. The limit's starts
    at L = 1, since admitting while no tolerant job is present costs nothing there.
    """
    system = params.to(SharedServerParams, threshold=0)
    if params.using == "formula":
        require_stable(system)
        thresholds = _corners(params.up_to) if params.up_to else THRESHOLDS
        achieved = two_level(gate_effects(params, [1]), gate_effects(params, [0]), thresholds)
        columns = {"threshold": thresholds.astype(int), **_outcomes(params, *achieved)}
        return _in_the_limit("frontier", params, columns)
    corners = [0, *map(int, _corners(params.up_to or _USUAL_EXACT_CORNERS))]
    require_quick(threshold_policy(system, corners[-1]))
    require_stable(system, in_the_limit=False)
    ratio = params.eager_service_rate / params.tolerant_service_rate
    if params.flush or params.eager_load < 1e-6 or not _LEAST_RATIO < ratio < _MOST_RATIO:
        found = [ask("exact", threshold_policy(system, corner)) for corner in corners]
        lost, number = (np.array([each[name] for each in found]) for name in OUTCOMES[:2])
    else:
        lost, number = along_thresholds(system, corners)
    table = {"threshold": corners, **_outcomes(params, lost, number)}
    return make_result("shared_server", "frontier", "exact", params, {}, tables={"frontier": table})


def _corners(highest: int) -> Floats:
    if highest <= MOST_CORNERS:
        return np.arange(1.0, highest + 1)
    return np.unique(np.geomspace(1, highest, MOST_CORNERS).round())


def static_policies(system: SystemParams) -> tuple[Floats, ...]:
    """(gate, P_B, E[N]) with one gate throughout: E[N] = r/(1 − r), equation 2 of Kavitha and Sinha."""
    return _static_policies_from(system, *gate_effects(system, _GATES))


def _static_policies_from(system: SystemParams, blocking: Floats, log_ratio: Floats) -> tuple[Floats, ...]:
    gates = _GATES
    if log_ratio[-1] >= STABLE_LOG_RATIO:  # follow the curve up its asymptote
        gates = gates[log_ratio < STABLE_LOG_RATIO]
        gates = np.concatenate([gates[:-1], np.round(gates[-1] + np.linspace(0, 0.01, 51), 4)])
        blocking, log_ratio = gate_effects(system, gates)
    stable = log_ratio < STABLE_LOG_RATIO
    return gates[stable], blocking[stable], 1 / np.expm1(-log_ratio[stable])


def _outcomes(system: SystemParams, blocking: Floats, number: Floats) -> dict[str, Floats]:
    values = np.minimum(blocking, 1), number, number / system.tolerant_arrival_rate
    return dict(zip(OUTCOMES, values, strict=True))


def _in_the_limit(method: str, system: SystemParams, columns: dict[str, Floats]) -> Result:
    kind: Kind = "limit"
    warnings = []
    if system.room and not system.is_exponential:
        kind = "approximation"
        warnings = [
            f"This answer ignores {input_name('eager_law')} and {input_name('eager_scv')}, though with a "
            f"waiting room the loss depends on the distribution of {say('{eager}')} sizes. A simulation "
            "takes them into account."
        ]
    return make_result("shared_server", method, kind, system, {}, {}, warnings, {method: columns})
