"""The shared server under a load that changes: the exact chain and the papers' limit, both run forward."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from ...core import Invalid
from ...core.words import say
from ...numerics import line, uniformisation
from ...numerics.arrays import Floats
from ...numerics.growing import MOST_STATES, Ladder, ladder
from ...numerics.qbd import Blocks
from ...over_time import forward, levels
from ...over_time.levels import LevelChain, SolvedLevels
from ...over_time.profile import Rows, UsingParams
from ...over_time.solver import Solution, Solver, StepCost, by_arrival, refuse_if_too_large, unsupported
from ...over_time.transient import TransientModel, metrics
from ...sampling.laws import is_exponential
from . import exact, formula, transient_owed
from .params import SharedServerParams, SimulationParams
from .policy import eager_chain, most_eager, require_one_kind, step_effects
from .policy import steps as policy_of
from .stability import require_stable

METRICS = metrics("{Tolerant_jobs} present")

_MOST_STAY_SECONDS = 3.0
_LEAST_SPARE = (
    1e-6  # of the server, for tolerant jobs; below it the later stays swamp the earlier ones' digits
)
_POLICY = ("threshold", "p_below", "p_above", "p_at_threshold", "levels", "flush")
_SUB_POLICY = ("eager_places", "sharing", "open_places", "room", "join", "eager_law", "eager_scv")


class TransientParams(UsingParams, SimulationParams):
    """A system, its policy, and the steps that it goes through."""

    varying = (
        "eager_load",
        "tolerant_arrival_rate",
        "tolerant_service_rate",
        "eager_service_rate",
        "patience_rate",
        "speed",
    )


def _ladder(step: SharedServerParams, blocks: list[Blocks], top: int) -> Ladder:
    """`blocks` has an entry for each step of the policy."""
    bounds = np.minimum(np.cumsum([0, *(each.length for each in policy_of(step))]), top + 1)
    return ladder(zip(blocks, np.diff(bounds).astype(int).tolist(), strict=True))


def _by_level(step: SharedServerParams, values: object) -> Callable[[np.ndarray], Floats]:
    """One value, or row, for each step of the policy, as a function of the tolerant count."""
    ends, given = np.cumsum([each.length for each in policy_of(step)]), np.asarray(values)
    return lambda counts: given[np.searchsorted(ends, counts, side="right")]


def _limit_rates(step: SharedServerParams) -> Floats:
    """The service rates μ_τ(1 − ρ_ε(1 − dᵢ)) of the birth-death chain, by step of the policy."""
    speeds = [step_effects(step, each)[1] for each in policy_of(step)]
    return step.tolerant_service_rate * step.speed * np.exp(speeds)


def _limit_blocks(step: SharedServerParams) -> list[Blocks]:
    up = np.full((1, 1), step.tolerant_arrival_rate)
    return [Blocks(up, np.zeros((1, 1)), np.full((1, 1), rate)) for rate in _limit_rates(step)]


def _exact_blocks(step: SharedServerParams) -> list[Blocks]:
    size = most_eager(policy := policy_of(step)) + 1
    return [exact.level_blocks(step, each.gate, eager_chain(each.sub_policy, size)) for each in policy]


def _limit_levels(step: SharedServerParams) -> LevelChain:
    up, rates = step.tolerant_arrival_rate, _limit_rates(step)
    return LevelChain(
        lambda top: _ladder(step, _limit_blocks(step), top),
        up,
        _by_level(step, rates),
        phases=lambda level: 1,
        fastest=lambda level: up + rates.max(),
        distinct=len(rates),
    )


def _exact_levels(step: SharedServerParams) -> LevelChain:
    policy, limit = policy_of(step), _limit_levels(step)
    size = most_eager(policy) + 1
    leaving = max(eager_chain(each.sub_policy).leaves.max() for each in policy)
    fastest = limit.fastest(0) + step.eager_service_rate * (step.eager_load + step.speed * leaving)
    return replace(
        limit,
        ladder=lambda top: _ladder(step, _exact_blocks(step), top),
        phases=lambda level: size,
        fastest=lambda level: fastest,
    )


def _chains(params: TransientParams, steps: list[SharedServerParams]) -> list[LevelChain]:
    return [(_exact_levels if params.using == "exact" else _limit_levels)(step) for step in steps]


def _limit(params: TransientParams, steps: list[SharedServerParams], rows: Rows) -> Solution:
    solutions = levels.solve(params, _chains(params, steps), rows, np.ones(1))
    lost = []
    for step, solved in zip(steps, solutions, strict=True):
        blocking = _by_level(step, [step_effects(step, each)[0] for each in policy_of(step)])
        lost.append(_eager_arrivals(step) * solved.spent @ blocking(solved.space.level))
    return _solution(params, steps, rows, solutions, lost)


def _exact(params: TransientParams, steps: list[SharedServerParams], rows: Rows) -> Solution:
    size = most_eager(policy_of(params)) + 1
    solutions = levels.solve(params, _chains(params, steps), rows, np.eye(size)[0])
    with refuse_if_too_large(int(rows.durations.argmax())):
        owed = (transient_owed.flushed_losses if params.flush else _yet_to_give_up)(
            steps, size, solutions, rows
        )
    lost = []
    for index, (step, solved) in enumerate(zip(steps, solutions, strict=True)):
        level, eager, policy = solved.space.level, solved.space.phase, policy_of(step)
        chains, here = [eager_chain(each.sub_policy, size) for each in policy], (np.arange(len(level)), eager)
        let_in = [each.gate * chain.enters for each, chain in zip(policy, chains, strict=True)]
        refused = _eager_arrivals(step) * (1 - _by_level(step, let_in)(level)[here])
        dropping = _by_level(step, [chain.gives_up for chain in chains])(level)[here]
        dropping *= step.eager_service_rate * step.speed
        if step.flush:
            free = 1 - _by_level(step, [chain.holds for chain in chains])(level)[here]
            finishing = step.tolerant_service_rate * step.speed * free * (level > 0)
            dropping += eager * (step.tolerant_arrival_rate + finishing)
        dropped = by_arrival(solved.spent @ dropping, owed[index])
        lost.append((solved.spent @ refused + dropped) * bool(step.eager_load))
    return _solution(params, steps, rows, solutions, lost)


def _yet_to_give_up(
    steps: Sequence[SharedServerParams], size: int, solutions: Sequence[SolvedLevels], rows: Rows
) -> list[Floats]:
    """For each step, by moment: how many of those in the waiting room will give up."""
    ends = [rows.ends_in(index) for index in range(len(steps))]
    subs = [policy_of(step)[0].sub_policy for step in steps]
    if not any(sub.patience_rate for sub in subs):
        return [np.zeros(len(each) + 1) for each in ends]
    rates = [step.eager_service_rate * step.speed for step in steps]
    lines = [
        line.Line(each[-1], rate * eager_chain(sub).holds[-1], rate * sub.patience_rate, sub.open_places)
        for each, rate, sub in zip(ends, rates, subs, strict=True)
    ]
    waiting = np.maximum(np.arange(size) - subs[0].open_places, 0)
    return [
        (solved.at * each[:, 1, waiting[solved.space.phase]]).sum(axis=1)
        for solved, each in zip(solutions, line.owed(lines, ends, subs[0].room), strict=True)
    ]


def _eager_arrivals(step: SharedServerParams) -> float:
    return step.eager_load * step.eager_service_rate


def _solution(
    params: TransientParams,
    steps: list[SharedServerParams],
    rows: Rows,
    solutions: list[SolvedLevels],
    lost: list[Floats],
) -> Solution:
    # As in the steady state, none of no eager jobs is lost.
    arrivals = np.maximum([_eager_arrivals(step) for step in steps], 1e-290)[rows.step] * rows.lengths
    present = [solved.spent @ solved.space.level for solved in solutions]
    ratios = {
        "blocking_probability": (np.concatenate(lost), arrivals),
        "mean_number": (np.concatenate(present), rows.lengths),
    }
    states = max(len(solved.space.level) for solved in solutions)
    if not (why := _why_no_stays(steps, _sojourn_cost(params, _chains(params, steps), rows, states))):
        blocks = [(_exact_blocks if params.using == "exact" else _limit_blocks)(step) for step in steps]
        with refuse_if_too_large(int(rows.durations.argmax())):
            owed = transient_owed.stays(params, blocks, solutions, rows)
        came = np.array([step.tolerant_arrival_rate for step in steps])[rows.step] * rows.lengths
        ratios["mean_sojourn"] = np.concatenate([*map(by_arrival, present, owed)]), came
    return Solution(
        ratios=ratios,
        ends={"number_at_end": np.concatenate([solved.at[1:] @ solved.space.level for solved in solutions])},
        number_within_row=solutions[-1].number_within_row(solutions[-1].space.level),
        diagnostics=forward.diagnostics(solutions),
        warnings=[say(f"mean_sojourn is left out: {why}")] if why else [],
    )


def _sojourn_cost(
    params: TransientParams, chains: list[LevelChain], rows: Rows, forward_states: float
) -> StepCost:
    width, phases = transient_owed.most_behind(params) + 1, chains[0].phases(0)
    states = forward_states * width
    running = (
        uniformisation.seconds(states, (width + 1) * phases, step.fastest(0) * time, len(rows.ends_in(index)))
        for index, (step, time) in enumerate(zip(chains[:-1], rows.durations, strict=False))
    )
    return StepCost(states, len(chains) * (1e-3 + 1e-6 * states) + 5e-6 * states + 1.5 * sum(running))


def _why_no_stays(steps: list[SharedServerParams], cost: StepCost) -> str:
    last = steps[-1]
    if _limit_rates(last).min() < _LEAST_SPARE * last.tolerant_service_rate * last.speed:
        return "the last step leaves {tolerant_jobs} almost none of the server."
    if cost.states > MOST_STATES or cost.seconds > _MOST_STAY_SECONDS:
        return "following each {tolerant_job} to its end would take too long here."
    return ""


def _costs(params: TransientParams, steps: list[SharedServerParams], rows: Rows) -> Iterator[StepCost]:
    is_exact = params.using == "exact"
    has_room = any(each.sub_policy.room for each in policy_of(params))
    if (is_exact or has_room) and not is_exponential(params.eager_law, params.eager_scv):
        sizes = say("{eager} sizes that are not exponential") + " with a waiting room" * (not is_exact)
        raise unsupported(params, sizes, ["eager_law", "eager_scv"])
    if is_exact:
        exact.require_solvable(steps[0])
        for step in steps[1:]:
            require_one_kind(step)
    chains, states = _chains(params, steps), 0.0
    for number, cost in enumerate(levels.costs(params, chains, rows), 1):
        states = max(states, cost.states)
        if number == len(steps) and not _why_no_stays(
            steps, stay := _sojourn_cost(params, chains, rows, states)
        ):
            cost = replace(cost, seconds=cost.seconds + stay.seconds)
        yield cost


def _steady(params: TransientParams, step: SharedServerParams) -> dict[str, float]:
    step = step.replace(percentiles=False, counts=0)
    try:
        found = (formula.formula if params.using == "formula" else exact.exact)(step)
    except Invalid:  # a law that only a simulation plays
        found = formula.formula(step)
    return {**found, "number": found["mean_number"]}


TRANSIENT_MODEL = TransientModel(
    "shared_server",
    TransientParams,
    SharedServerParams,
    supports=(*_POLICY, *_SUB_POLICY, "percentiles", "counts"),
    exact=Solver(_exact, _costs),
    formula=Solver(_limit, _costs),
    steady=_steady,
    load_and_capacity=lambda step: (
        step.eager_load + step.tolerant_arrival_rate / step.tolerant_service_rate,
        step.speed,
    ),
    require_stable=lambda params, step: require_stable(step, in_the_limit=params.using == "formula"),
)
