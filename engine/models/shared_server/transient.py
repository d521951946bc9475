"""The shared server under a load that changes: the exact chain and the papers' limit, both run forward."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from ... import transient_levels
from ...errors import Invalid
from ...numerics import line
from ...numerics.arrays import Floats
from ...numerics.growing import Ladder, ladder
from ...numerics.qbd import Blocks
from ...profile import Rows
from ...sampling.laws import is_exponential
from ...transient import (
    Changing,
    Course,
    Effort,
    Solver,
    Steady,
    by_arrival,
    cannot_honour,
    each_distinct,
    in_limits,
    metrics,
)
from ...transient_levels import Climb, Levels
from ...words import say
from . import exact, formula
from .params import SharedServerParams
from .policy import eager_chain, most_eager, require_one_kind, step_effects
from .policy import steps as policy_of
from .stability import require_stable
from .transient_params import VARYING, TransientParams

METRICS = metrics("{Tolerant_jobs} present")

_FLUSHED = (
    "With flush, {an_eager_job} that is dropped counts in the row where that happens, not where it came."
)
_POLICY = ("threshold", "p_below", "p_above", "p_at_threshold", "levels", "flush")
_SUB_POLICY = ("eager_places", "sharing", "open_places", "room", "join", "eager_law", "eager_scv")


def _ladder(step: SharedServerParams, blocks: list[Blocks], top: int) -> Ladder:
    """`blocks` has an entry for each step of the policy."""
    bounds = np.minimum(np.cumsum([0, *(each.length for each in policy_of(step))]), top + 1)
    return ladder(zip(blocks, np.diff(bounds).astype(int).tolist(), strict=True))


def _by_level(step: SharedServerParams, values: object) -> Callable[[np.ndarray], Floats]:
    """One value, or row, for each step of the policy, as a function of the tolerant count."""
    ends, given = np.cumsum([each.length for each in policy_of(step)]), np.asarray(values)
    return lambda levels: given[np.searchsorted(ends, levels, side="right")]


def _limit_levels(step: SharedServerParams) -> Levels:
    """The birth-death chain with service rate μ_τ(1 − ρ_ε(1 − dᵢ))."""
    up, speeds = step.tolerant_arrival_rate, [step_effects(step, each)[1] for each in policy_of(step)]
    rates = step.tolerant_service_rate * step.speed * np.exp(speeds)
    blocks = [Blocks(np.full((1, 1), up), np.zeros((1, 1)), np.full((1, 1), rate)) for rate in rates]
    return Levels(
        partial(_ladder, step, blocks),
        up,
        _by_level(step, rates),
        phases=lambda level: 1,
        fastest=lambda level: up + rates.max(),
        distinct=len(blocks),
    )


def _exact_levels(step: SharedServerParams) -> Levels:
    policy, limit = policy_of(step), _limit_levels(step)
    size = most_eager(policy) + 1

    def cut_at(top: int) -> Ladder:
        blocks = [exact.level_blocks(step, each.gate, eager_chain(each.sub_policy, size)) for each in policy]
        return _ladder(step, blocks, top)

    leaving = max(eager_chain(each.sub_policy).leaves.max() for each in policy)
    fastest = limit.fastest(0) + step.eager_service_rate * (step.eager_load + step.speed * leaving)
    return replace(limit, ladder=cut_at, phases=lambda level: size, fastest=lambda level: fastest)


def _limit(params: TransientParams, steps: list[SharedServerParams], rows: Rows) -> Course:
    climbs = transient_levels.follow(params, [_limit_levels(step) for step in steps], rows, np.ones(1))
    lost = []
    for step, climb in zip(steps, climbs, strict=True):
        blocking = _by_level(step, [step_effects(step, each)[0] for each in policy_of(step)])
        lost.append(_eager_arrivals(step) * climb.spent @ blocking(climb.ladder.level))
    return _course(steps, rows, climbs, lost)


def _exact(params: TransientParams, steps: list[SharedServerParams], rows: Rows) -> Course:
    policy = policy_of(params)
    size = most_eager(policy) + 1
    climbs = transient_levels.follow(params, [_exact_levels(step) for step in steps], rows, np.eye(size)[0])
    with in_limits(int(rows.durations.argmax())):
        owed = _yet_to_give_up(steps, rows, size)
    lost = []
    for index, (step, climb) in enumerate(zip(steps, climbs, strict=True)):
        level, eager, policy = climb.ladder.level, climb.ladder.phase, policy_of(step)
        chains, here = [eager_chain(each.sub_policy, size) for each in policy], (np.arange(len(level)), eager)
        let_in = [each.gate * chain.enters for each, chain in zip(policy, chains, strict=True)]
        refused = _eager_arrivals(step) * (1 - _by_level(step, let_in)(level)[here])
        dropping = _by_level(step, [chain.gives_up for chain in chains])(level)[here]
        dropping *= step.eager_service_rate * step.speed
        if step.flush:
            free = 1 - _by_level(step, [chain.holds for chain in chains])(level)[here]
            finishing = step.tolerant_service_rate * step.speed * free * (level > 0)
            dropping += eager * (step.tolerant_arrival_rate + finishing)
        dropped = by_arrival(climb.spent @ dropping, (climb.at * owed[index][:, eager]).sum(axis=1))
        lost.append((climb.spent @ refused + dropped) * bool(step.eager_load))
    return replace(_course(steps, rows, climbs, lost), warnings=[say(_FLUSHED)] * params.flush)


def _yet_to_give_up(steps: list[SharedServerParams], rows: Rows, size: int) -> list[Floats]:
    """For each step, by moment and eager count: how many of those in the waiting room will give up."""
    ends = [rows.ends_in(index) for index in range(len(steps))]
    subs = [policy_of(step)[0].sub_policy for step in steps]
    if steps[0].flush or not any(sub.patience_rate for sub in subs):
        return [np.zeros((len(each) + 1, size)) for each in ends]
    rates = [step.eager_service_rate * step.speed for step in steps]
    lines = [
        line.Line(each[-1], rate * eager_chain(sub).holds[-1], rate * sub.patience_rate, sub.open_places)
        for each, rate, sub in zip(ends, rates, subs, strict=True)
    ]
    waiting = np.maximum(np.arange(size) - subs[0].open_places, 0)
    return [each[:, 1, waiting] for each in line.owed(lines, ends, subs[0].room)]


def _eager_arrivals(step: SharedServerParams) -> float:
    return step.eager_load * step.eager_service_rate


def _course(steps: list[SharedServerParams], rows: Rows, climbs: list[Climb], lost: list[Floats]) -> Course:
    # As in the steady state, none of no eager jobs is lost.
    arrivals = np.maximum([_eager_arrivals(step) for step in steps], 1e-290)[rows.step] * rows.lengths
    present = np.concatenate([climb.spent @ climb.ladder.level for climb in climbs])
    return Course(
        ratios={
            "blocking_probability": (np.concatenate(lost), arrivals),
            "mean_number": (present, rows.lengths),
        },
        ends={"number_at_end": np.concatenate([climb.at[1:] @ climb.ladder.level for climb in climbs])},
        zoom=climbs[-1].zoom(),
        diagnostics=transient_levels.diagnostics(climbs),
    )


def _efforts(params: TransientParams, steps: list[SharedServerParams], rows: Rows) -> Iterator[Effort]:
    is_exact = params.using == "exact"
    has_room = any(each.sub_policy.room for each in policy_of(params))
    if (is_exact or has_room) and not is_exponential(params.eager_law, params.eager_scv):
        sizes = say("{eager} sizes that are not exponential") + " with a waiting room" * (not is_exact)
        raise cannot_honour(params, sizes, ["eager_law", "eager_scv"])
    if is_exact:
        exact.require_solvable(steps[0])
        for step in steps[1:]:
            require_one_kind(step)
    levels = [(_exact_levels if is_exact else _limit_levels)(step) for step in steps]
    return transient_levels.efforts(params, levels, rows)


def _steady(params: TransientParams, steps: list[SharedServerParams]) -> list[Steady]:
    def answer(step: SharedServerParams) -> dict[str, float]:
        step = step.replace(percentiles=False, counts=0)
        try:
            found = (formula.formula if params.using == "formula" else exact.exact)(step)
        except Invalid:  # a law that only a simulation plays
            found = formula.formula(step)
        return {**found, "number": found["mean_number"]}

    return each_distinct(steps, answer)


CHANGING = Changing(
    "shared_server",
    TransientParams,
    SharedServerParams,
    honours=(*VARYING, *_POLICY, *_SUB_POLICY, "percentiles", "counts"),
    exact=Solver(_exact, _efforts),
    formula=Solver(_limit, _efforts),
    steady=_steady,
    loading=lambda step: (
        step.eager_load + step.tolerant_arrival_rate / step.tolerant_service_rate,
        step.speed,
    ),
    require_stable=lambda params, step: require_stable(step, in_the_limit=params.using == "formula"),
    steady_seconds=lambda params, step: (
        exact.seconds(step.replace(percentiles=False)) if params.using == "exact" else 5e-4
    ),
)
