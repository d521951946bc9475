"""Threshold policies and static ones, which admit a fixed share; and the targets that they can reach."""

import math
from collections.abc import Sequence
from typing import Any

from ...core import Infeasible, Invalid, Kind, Result, Unstable, input_setting, make_result, specs
from ...core.words import input_names, say, significant
from ...decide.trials import ROUNDING
from ...numerics.rounding import just_above
from ...numerics.search import passing_root
from .exact import exact
from .formula import formula
from .levels import sub_policy
from .params import SharedServerParams, SystemParams
from .policy import standalone
from .stability import require_stable
from .tails import PERCENTILES
from .targets import TARGETS, AutoParams, TargetParams

SOLVERS = {"formula": formula, "exact": exact}
PLAIN_GATES = {"p_at_threshold": None, "p_below": 1, "p_above": 0, "levels": None}


def attainable(params: AutoParams) -> Result:
    """How tight each target may be on its own.

    `tables["targets"]` has the `target`, the `best` that any policy reaches or approaches, the `nearest`
    value of three digits that can be met, and a round `example` that leaves room.
    """
    best = {name: best_possible(params, name) for name in TARGETS}
    example = {name: float(f"{2 * value:.2g}") for name, value in best.items()}
    least = best["max_blocking"]
    example["max_blocking"] = 0.1 if least < 0.1 else min(just_above(least + (1 - least) / 10, 2), 1)
    table = {
        "target": list(TARGETS),
        "best": best.values(),
        "nearest": [nearest_possible(params, name) for name in TARGETS],
        "example": example.values(),
    }
    kind: Kind = "limit" if params.using == "formula" else "exact"
    return make_result("shared_server", "attainable", kind, params, {}, tables={"targets": table})


def given_targets(params: TargetParams) -> list[str]:
    """The names of the targets that are set, blocking last. Refuses a set with no meaning."""
    known = [name for name in TARGETS if hasattr(params, name)]
    names = [name for name in known if getattr(params, name) is not None]
    if not names:
        raise Invalid(f"There is no target. Set one of {input_names(known)}.", known)
    if names[1:2] == ["max_mean_number"]:
        raise Invalid(f"{input_names(names[:2], ' and ')} bound the same thing; set only one.", names[:2])
    if params.levels:
        raise Invalid("The policy is what is sought, so levels has no meaning here; remove it.", ["levels"])
    return names


def delay_targets(params: AutoParams) -> list[str]:
    return [name for name in TARGETS if name != "max_blocking" and getattr(params, name) is not None]


def threshold_policy(params: SharedServerParams, threshold: int | None, **changes: Any) -> SharedServerParams:
    """The same system under a threshold policy (None: admit everyone), asking only for the means."""
    policy = PLAIN_GATES | {"threshold": threshold}
    return params.to(SharedServerParams, **policy | {"percentiles": False, "counts": 0} | changes)


def static_policy(params: SharedServerParams, gate: float) -> SharedServerParams:
    return threshold_policy(params, None, p_below=gate)


def static_with_delay(params: AutoParams, mean_number: float) -> SharedServerParams:
    """The static policy that loses least while keeping the mean number of tolerant jobs within a bound."""

    def excess(gate: float) -> float:  # of −1/E[N], which stays finite up to instability
        try:
            return 1 / mean_number - 1 / SOLVERS[params.using](static_policy(params, gate))["mean_number"]
        except Unstable:
            return 1 / mean_number

    return static_policy(params, passing_root(excess, 0, 1))


def gate_with_blocking(system: SystemParams, blocking: float) -> float | None:
    """The gate at which the eager jobs on their own lose this share; None if they always lose more."""

    def excess(gate: float) -> float:
        return float(standalone(sub_policy(system), system.eager_load_at_speed, gate)[0]) - blocking

    return passing_root(excess, 1, 0) if excess(1) <= 1e-12 * blocking else None


def best_possible(params: AutoParams, name: str) -> float:
    """The bound on what any policy can reach. Blocking only approaches it if not everyone can be admitted."""
    require_stable(threshold_policy(params, 0))
    if name != "max_blocking":
        number = params.tolerant_load / (1 - params.tolerant_load)
        return number * delay_per_job_present(params, name)
    everyone = _admitting_everyone(params)
    return (
        everyone[TARGETS[name]]
        if everyone
        else max(1 - (1 - params.tolerant_load) / params.eager_load_at_speed, 0)
    )


def nearest_possible(params: AutoParams, name: str) -> float:
    """The tightest target of three digits that can be met."""
    bound = best_possible(params, name)
    rounded = float(f"{bound:.3g}")
    if math.isclose(rounded, bound, rel_tol=ROUNDING / 2) and (
        name != "max_blocking" or _admitting_everyone(params)
    ):
        return rounded
    return min(just_above(max(bound, 1e-300)), 1 if name == "max_blocking" else math.inf)


def needs_percentiles(names: Sequence[str]) -> bool:
    return any(TARGETS[name] in PERCENTILES for name in names)


def delay_per_job_present(params: AutoParams, name: str) -> float:
    """A delay metric divided by E[N] when every eager job is refused, which leaves an M/M/1 queue."""
    if name == "max_mean_number":
        return 1.0
    share = PERCENTILES.get(TARGETS[name])
    return (-math.log1p(-share) if share else 1.0) / params.tolerant_arrival_rate


def require_in_reach(params: AutoParams, names: Sequence[str]) -> None:
    """Refuse a target that no policy meets at this speed. `names` are delay targets, or the blocking one."""
    bounds = {name: best_possible(params, name) for name in names}
    name = min(names, key=lambda each: getattr(params, each) / (bounds[each] or 1))  # the furthest from reach
    target, bound = getattr(params, name), bounds[name]
    is_attained = name != "max_blocking" or _admitting_everyone(params) is not None
    if target * (1 + ROUNDING) < bound or (not is_attained and target <= bound):
        raise Infeasible(_out_of_reach(params, name, bound, is_attained), [name])


def _admitting_everyone(params: AutoParams) -> Result | None:
    """The result of admitting everyone, or None if unstable. Without flushing the formula's loss is exact."""
    try:
        return SOLVERS[params.using if params.flush else "formula"](threshold_policy(params, None))
    except Unstable:
        return None


def _out_of_reach(params: AutoParams, name: str, bound: float, attained: bool) -> str:
    if name != "max_blocking":
        why = f"even with every {{eager_job}} turned away, {TARGETS[name]} is {significant(bound)}"
    elif attained:
        why = f"even with everyone admitted, {significant(100 * bound)}% of the {{eager_jobs}} are lost"
    else:
        why = "the server cannot do all the work, so "
        why += f"more than {significant(100 * bound)}% of the {{eager_jobs}} must be lost"
    nearest = specs(AutoParams)[name].in_words(nearest_possible(params, name))
    target = input_setting(name, getattr(params, name))
    return f"No policy reaches {target}: {say(why)}. Raise it to {nearest} or more, or raise speed."
