"""A policy beside what could be done instead, and the capacity that two targets need."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from ...core import Invalid, Result, TooLarge, Unstable, columns, make_result
from ...decide.decision import Capacities
from ...decide.search import search
from ...decide.steady import verifier
from ...decide.trials import Methods
from ...model import Ask
from . import exact, formula
from .accuracy import require_quick
from .design import DECISION
from .params import FASTEST, SharedServerParams
from .policy import gates
from .reach import delay_targets, given_targets, static_with_delay, threshold_policy
from .region import OUTCOMES
from .targets import AutoParams

_FASTER = 1.2  # the usual alternative to refusing jobs: a server this many times as fast
_COUNT_SHARES = {"formula": formula.count_shares, "exact": exact.count_shares}


def alternatives(params: AutoParams, ask: Ask) -> Result:
    """The policy beside its plain rivals. The metrics are its own, with the spells in which its gate is shut.

    `tables["choices"]` has the rows of `plain_choices`, and "static": the one gate that gives the same delay.
    Its columns are those of `choice_row`, and `mean_eager_sojourn`, which is always the exact chain's.
    """
    if params.using == "exact":
        require_quick(params)
    plain = plain_choices(params)
    given = ask(params.using, plain["given"])
    faster = plain.pop("faster")
    choices = plain | {"static": static_with_delay(params, given["mean_number"]), "faster": faster}
    rows = [
        choice_row(name, policy, params.using, ask) | {"mean_eager_sojourn": _eager_stay(policy, ask)}
        for name, policy in choices.items()
    ]
    values = {name: given[name] for name in OUTCOMES} | _shut_spells(params)
    warnings = ["mean_shut_spell and lost_per_spell have no value: admissions never stop, or never start."]
    warnings *= values["mean_shut_spell"] is None
    tables = {"choices": columns(rows)}
    return make_result("shared_server", "alternatives", given.kind, params, values, {}, warnings, tables)


def capacity(params: AutoParams, ask: Ask) -> Result:
    """`design` for a delay and a blocking target, and the speed that they need with everyone admitted.

    With no delay target the policy's own stay is kept. With no blocking target it is that of admitting
    everyone, or half the policy's own if that is unstable. `diagnostics` has the targets that were used.
    """
    if params.using == "exact":
        exact.require_solvable(params)
    given = ask(params.using, plain_choices(params)["given"])
    aimed = params.replace(levels=None)
    if not delay_targets(params):
        aimed = aimed.replace(max_mean_sojourn=given["mean_sojourn"])
    if params.max_blocking is None:
        lost = given["blocking_probability"] / 2
        with suppress(Unstable):
            lost = ask(params.using, threshold_policy(params, None))["blocking_probability"]
        aimed = aimed.replace(max_blocking=lost)
    best = ask("design_without_headroom", aimed)
    unmanaged = _speed_admitting_everyone(aimed, best["speed"], ask)
    warnings = [f"speed_admitting_everyone has no value: it is above {FASTEST:,.0f}."] * (unmanaged is None)
    targets = {name: getattr(aimed, name) for name in given_targets(aimed)}
    values = best.metrics | {"speed_admitting_everyone": unmanaged}
    return make_result(
        "shared_server", "capacity", best.kind, params, values, targets, best.warnings + warnings
    )


def plain_choices(params: SharedServerParams) -> dict[str, SharedServerParams]:
    """The policy as "given", admitting "everyone", and admitting everyone on a "faster" server."""
    return {
        "given": params.to(SharedServerParams, percentiles=False, counts=0),
        "everyone": threshold_policy(params, None),
        "faster": threshold_policy(params, None, speed=min(params.speed * _FASTER, FASTEST)),
    }


def choice_row(name: str, policy: SharedServerParams, using: str, ask: Ask) -> dict[str, Any]:
    """`choice`, `threshold`, `p_below`, `speed` and `OUTCOMES`, which are None if the policy is unstable."""
    row = {"choice": name, "threshold": policy.threshold, "p_below": policy.p_below, "speed": policy.speed}
    try:
        found = ask(using, policy)
    except Unstable:
        return row | dict.fromkeys(OUTCOMES)
    return row | {metric: found[metric] for metric in OUTCOMES}


def _eager_stay(policy: SharedServerParams, ask: Ask) -> float | None:
    with suppress(Invalid, TooLarge, Unstable):
        require_quick(policy)
        return ask("exact", policy).get("mean_eager_sojourn")
    return None


def _shut_spells(params: AutoParams) -> dict[str, float | None]:
    """A spell starts whenever the tolerant count crosses from an open gate to a shut one.

    The cut between counts i and i+1 is crossed λ_τ·π(i) times per unit of time in each direction.
    """
    shut = gates(params) == 0
    shares = _COUNT_SHARES[params.using](params, len(shut) - 1)
    share = min(float(shares @ shut), 1.0)
    starts = params.tolerant_arrival_rate * float(shares[:-1] @ np.diff(shut))
    length = share / starts if starts > 1e-290 else math.inf
    lost = length * params.eager_load * params.eager_service_rate
    spell = {"mean_shut_spell": length, "lost_per_spell": lost}
    return {"shut_probability": share, **(spell if math.isfinite(lost) else dict.fromkeys(spell))}


def _speed_admitting_everyone(params: AutoParams, least: float, ask: Ask) -> float | None:
    """The least speed, from `least` up, that meets the targets with the gate open; None if none does."""
    gate_open = replace(
        DECISION,
        capacities=lambda *_: Capacities(least, FASTEST, least, is_whole=False),
        candidates=lambda params, methods, speed: [{"threshold": None, "speed": speed}],
    )
    trials = verifier(gate_open, params, ask)
    best = search(gate_open, params, Methods(trials, trials, trials))
    return best.setting["speed"] if best.meets else None
