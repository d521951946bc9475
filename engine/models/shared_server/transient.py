"""The shared server under a load that changes: the exact chain and the papers' limit, both run forward."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ...core import Invalid, say
from ...numerics import line, uniformisation
from ...numerics.arrays import Floats
from ...numerics.growing import MOST_STATES, Ladder, ladder
from ...numerics.qbd import Blocks
from ...over_time import forward, levels
from ...over_time.levels import LevelChain, SolvedLevels
from ...over_time.profile import Rows, UsingParams
from ...over_time.solver import Solution, Solver, StepCost, by_arrival, refuse_if_too_large, unsupported
from ...over_time.transient import TransientModel
from . import exact, formula, transient_owed
from .params import SharedServerParams, SimulationParams
from .policy import eager_chain, most_eager, require_one_kind, step_at, step_effects, tolerant_rates
from .policy import steps as policy_of
from .stability import require_stable

_MOST_STAY_SECONDS = 3.0
# Of the server, for tolerant jobs; below it the later stays swamp the earlier ones' digits.
_LEAST_SPARE = 1e-6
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


def _blocks(params: TransientParams, step: SharedServerParams) -> list[Blocks]:
    """The chain's blocks for each step of the policy. The approximation's have one phase."""
    if params.using == "exact":
        return exact.policy_blocks(step)
    up = np.full((1, 1), step.tolerant_arrival_rate)
    return [Blocks(up, np.zeros((1, 1)), np.full((1, 1), rate)) for rate in tolerant_rates(step)]


def _levels(params: TransientParams, step: SharedServerParams) -> LevelChain:
    policy, rates = policy_of(step), tolerant_rates(step)
    size, fastest = 1, step.tolerant_arrival_rate + rates.max()
    if params.using == "exact":
        size = most_eager(policy) + 1
        leaving = max(eager_chain(each.sub_policy).leaves.max() for each in policy)
        fastest += step.eager_service_rate * (step.eager_load + step.speed * leaving)

    def cut_at(top: int) -> Ladder:
        bounds = np.minimum(np.cumsum([0, *(each.length for each in policy)]), top + 1)
        return ladder(zip(_blocks(params, step), np.diff(bounds).astype(int).tolist(), strict=True))

    return LevelChain(
        cut_at,
        step.tolerant_arrival_rate,
        lambda counts: rates[step_at(policy, counts)],
        phases=lambda level: size,
        fastest=lambda level: fastest,
        distinct=len(rates),
    )


def _limit_losses(steps: list[SharedServerParams], solutions: list[SolvedLevels]) -> Iterator[Floats]:
    """For each step, the eager jobs that arrive in each row and are lost."""
    for step, solved in zip(steps, solutions, strict=True):
        blocking = np.array([step_effects(step, each)[0] for each in policy_of(step)])
        yield step.eager_arrival_rate * solved.spent @ blocking[step_at(policy_of(step), solved.space.level)]


def _exact_losses(
    steps: list[SharedServerParams], solutions: list[SolvedLevels], rows: Rows
) -> Iterator[Floats]:
    """The same at the real μ_ε, where an admitted job may yet give up or be flushed."""
    size = most_eager(policy_of(steps[0])) + 1
    yet_to_be_lost = transient_owed.flushed_losses if steps[0].flush else _yet_to_give_up
    with refuse_if_too_large(int(rows.durations.argmax())):
        owed = yet_to_be_lost(steps, size, solutions, rows)
    for step, solved, ahead in zip(steps, solutions, owed, strict=True):
        level, eager, policy = solved.space.level, solved.space.phase, policy_of(step)
        chains = [eager_chain(each.sub_policy, size) for each in policy]
        here = step_at(policy, level), eager
        let_in = np.array([each.gate * chain.enters for each, chain in zip(policy, chains, strict=True)])
        refused = step.eager_arrival_rate * (1 - let_in[here])
        dropping = np.array([chain.gives_up for chain in chains])[here]
        dropping *= step.eager_service_rate * step.speed
        if step.flush:
            free = 1 - np.array([chain.holds for chain in chains])[here]
            finishing = step.tolerant_service_rate * step.speed * free * (level > 0)
            dropping += eager * (step.tolerant_arrival_rate + finishing)
        yield (solved.spent @ refused + by_arrival(solved.spent @ dropping, ahead)) * bool(step.eager_load)


def _yet_to_give_up(
    steps: Sequence[SharedServerParams], size: int, solutions: Sequence[SolvedLevels], rows: Rows
) -> list[Floats]:
    """How many jobs in the waiting room are expected to give up, at each step's start and its rows' ends."""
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


def _solution(params: TransientParams, steps: list[SharedServerParams], rows: Rows) -> Solution:
    chains = [_levels(params, step) for step in steps]
    solutions = levels.solve(params, chains, rows, np.eye(chains[0].phases(0))[0])
    is_exact = params.using == "exact"
    lost = _exact_losses(steps, solutions, rows) if is_exact else _limit_losses(steps, solutions)
    # As in the steady state, none of no eager jobs is lost.
    arrivals = np.maximum([step.eager_arrival_rate for step in steps], 1e-290)[rows.step] * rows.lengths
    present = [solved.spent @ solved.space.level for solved in solutions]
    ratios = {
        "blocking_probability": (np.concatenate([*lost]), arrivals),
        "mean_number": (np.concatenate(present), rows.lengths),
    }
    states = max(len(solved.space.level) for solved in solutions)
    if not (why := _why_no_stays(steps, _sojourn_cost(params, chains, rows, states))):
        with refuse_if_too_large(int(rows.durations.argmax())):
            owed = transient_owed.stays(params, [_blocks(params, step) for step in steps], solutions, rows)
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
    if tolerant_rates(last).min() < _LEAST_SPARE * last.tolerant_service_rate * last.speed:
        return "the last step leaves {tolerant_jobs} almost none of the server."
    if cost.states > MOST_STATES or cost.seconds > _MOST_STAY_SECONDS:
        return "following each {tolerant_job} to its end would take too long here."
    return ""


def _costs(params: TransientParams, steps: list[SharedServerParams], rows: Rows) -> Iterator[StepCost]:
    is_exact = params.using == "exact"
    has_room = any(each.sub_policy.room for each in policy_of(params))
    if (is_exact or has_room) and not params.is_exponential:
        sizes = say("{eager} sizes that are not exponential") + ("" if is_exact else " with a waiting room")
        raise unsupported(params, sizes, ["eager_law", "eager_scv"])
    if is_exact:
        exact.require_solvable(steps[0])
        for step in steps[1:]:
            require_one_kind(step)
    chains, states = [_levels(params, step) for step in steps], 0.0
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
    exact=Solver(_solution, _costs),
    formula=Solver(_solution, _costs),
    steady=_steady,
    load_and_capacity=lambda step: (step.offered_load, step.speed),
    require_stable=lambda params, step: require_stable(step, in_the_limit=params.using == "formula"),
)
