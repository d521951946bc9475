"""The mobile cell under a load that changes: the forward equations, and the fluid limit."""

import math
from collections.abc import Iterator

import numpy as np

from ...numerics import fluid, uniformisation
from ...numerics.arrays import Floats
from ...over_time import forward
from ...over_time.profile import Rows, UsingParams
from ...over_time.solver import Solution, Solver, StepCost, by_arrival, refuse_if_too_large
from ...over_time.transient import TransientModel
from . import transient_chain as chain
from .exact import exact
from .formula import formula, waiting_shares
from .params import CellParams, SimulationParams
from .truncation import QUICK_STATES, STATES_A_SECOND, cut

_PARTS = 6  # of a row, in each of which the fluid's mix of classes is held
_SETTLES = 12  # holding times or patiences


class TransientParams(UsingParams, SimulationParams):
    """A cell, and the steps that it goes through."""

    varying = tuple(name for name in CellParams.model_fields if name != "redial_probability")


def _exact(params: TransientParams, steps: list[CellParams], rows: Rows) -> Solution:
    solutions, overtime = [], []
    space, chances = chain.Space(steps[0], chain.NOBODY), np.eye(1, steps[0].servers + 1)[0]
    for index, step in enumerate(steps):
        with refuse_if_too_large(index):
            if not index and params.start == "steady":
                space, chances = chain.steady(step)
            solutions.append(chain.advance(space, chances, step, rows.ends_in(index)))
        overtime.append(chances @ np.maximum(space.counts[0] - step.servers, 0) * step.mean_service)
        space, chances = solutions[-1].space, solutions[-1].at[-1]
    with refuse_if_too_large(forward.largest(solutions)):
        owed = chain.owed(solutions)
    parts = []
    for step, solved, ahead in zip(steps, solutions, owed, strict=True):
        busy, *waiting = counts = solved.space.counts
        given_up, dropped = (solved.spent @ np.transpose(waiting) / _patiences(step)).T
        lost = given_up + (1 - step.redial_probability) * dropped
        fates = by_arrival(np.column_stack([given_up, dropped, lost]), ahead).T
        ending = [solved.at[1:] @ each.sum(axis=0) for each in (counts[1:], counts)]
        parts.append(
            [*fates, step.redial_probability * dropped, solved.spent @ (busy == step.servers), *ending]
        )
    return Solution(
        *_columns(steps, rows, np.hstack(parts)),
        number_within_row=solutions[-1].number_within_row(space.counts.sum(axis=0)),
        totals={"overtime": np.array(overtime)},
        diagnostics=forward.diagnostics(solutions),
    )


def _patiences(step: CellParams) -> Floats:
    return np.array([step.setup_patience, step.handover_patience])


def _columns(
    steps: list[CellParams], rows: Rows, totals: Floats
) -> tuple[dict[str, tuple[Floats, Floats]], dict[str, Floats]]:
    """The timeline's ratios and counts. A redial counts as a new call when it is made."""
    given_up, dropped, lost, redials, time_full, queue, number = totals
    rates = np.array([(step.setup_rate, step.handover_rate) for step in steps])[rows.step].T
    setups, handovers = rates * rows.lengths
    ratios = {
        "handover_drop_probability": (dropped, handovers),
        "setup_drop_probability": (given_up, setups + redials),
        "abandon_probability": (lost, setups + handovers),
        "all_busy_probability": (time_full * rates.sum(axis=0), setups + handovers),
    }
    return ratios, {"queue_at_end": queue, "number_at_end": number}


def _costs(params: TransientParams, steps: list[CellParams], rows: Rows) -> Iterator[StepCost]:
    held = chain.first_cut(steps[0], chain.NOBODY, 1e30) if params.start == "steady" else chain.NOBODY
    for index, (step, time) in enumerate(zip(steps, rows.durations.tolist(), strict=True)):
        edge, times = chain.first_cut(step, held, time), len(rows.ends_in(index))
        patience, states = _patiences(step).max(), step.servers + edge.states
        rate = step.arrival_rate + step.servers / step.mean_service
        rate += edge.setups / step.setup_patience + edge.handovers / step.handover_patience
        settles = 2 * _SETTLES * max(step.mean_service, patience) * rate
        is_still = not index and params.start == "steady"
        forwards = uniformisation.seconds(states, states, rate * time, times, 0 if is_still else settles)
        backwards = uniformisation.seconds(
            2 * edge.states, states, rate * time, times, _SETTLES * patience * rate
        )
        yield StepCost(
            states,
            2e-3 + 2 * edge.states / STATES_A_SECOND + forwards + 2 * backwards * (index < len(steps) - 1),
        )
        held = chain.first_cut(step, chain.NOBODY, 1e30) if rate * time > settles else edge


def _fluid(params: TransientParams, steps: list[CellParams], rows: Rows) -> Solution:
    """Erlang A's fluid, whose rate of giving up (4.1) follows the mix of the classes that wait."""
    state = _fluid_steady(steps[0]) if params.start == "steady" else (0.0, 0.0)
    parts, overtime, on_duty = [], [], steps[0].servers
    for index, step in enumerate(steps):
        (level, share), count = state, _PARTS * len(rows.ends_in(index))
        finishing = max(min(level, on_duty) - step.servers, 0)
        waiting, state, on_duty = max(level - on_duty, 0), (level - finishing, share), step.servers
        overtime.append(finishing * step.mean_service)
        path = [state]
        for _ in range(count):
            path.append(state := _flowed(step, *state, rows.durations[index] / count))
        parts.append((np.array(path), max(path[0][0] - on_duty, 0) / waiting if waiting else 1.0))
    totals, fates = [], None
    for index, step in reversed(list(enumerate(steps))):
        (states, still_waiting), part = parts[index], rows.durations[index] / (len(parts[index][0]) - 1)
        queue = np.maximum(states[:, 0] - step.servers, 0)
        waiting = queue[:, None] * np.column_stack([1 - states[:, 1], states[:, 1]])
        chances = _fluid_fates(step, waiting, part, fates)
        fates = chances[0] * still_waiting
        redials = step.redial_probability * waiting[:, 1] / step.handover_patience
        setup, dropped, lost = chances.T
        lost = step.setup_rate * setup + step.handover_rate * lost
        rates = np.array(
            [(step.setup_rate + redials) * setup, step.handover_rate * dropped, lost, redials, queue > 0]
        )
        summed = part * ((rates[:, 1:] + rates[:, :-1]) / 2).reshape(len(rates), -1, _PARTS).sum(axis=2)
        totals.append(np.vstack([summed, queue[_PARTS::_PARTS], states[_PARTS::_PARTS, 0]]))
    last = parts[-1][0][:, 0]
    return Solution(
        *_columns(steps, rows, np.hstack(totals[::-1])),
        number_within_row=lambda row, times: np.interp(
            _PARTS * (row + times / rows.lengths[-1]), np.arange(len(last)), last
        ),
        totals={"overtime": np.array(overtime, dtype=float)},
        settles_at=_fluid_steady(steps[-1])[0],
        warnings=[fluid.CAVEAT],
    )


def _fluid_steady(step: CellParams) -> tuple[float, float]:
    state = 0.0, waiting_shares(step)[1]
    for _ in range(60):
        state = _flowed(step, *state, 1e3 * max(step.mean_service, *_patiences(step)))
    return state


def _flowed(step: CellParams, level: float, share: float, time: float) -> tuple[float, float]:
    """The calls present and the handovers' share of those waiting, after a short time.

    The total is in closed form for a fixed share; the share then takes an implicit step, so it cannot swing.
    """
    serving, dropping = step.servers / step.mean_service, 1 / step.handover_patience
    leaving = (1 - share) / step.setup_patience + share * (1 - step.redial_probability) * dropping
    after = fluid.Tank(step.arrival_rate, [0, step.servers], [0, serving], leaving).after(level, time)
    if (queue := after - step.servers) <= 0:
        return after, waiting_shares(step)[1]
    had = max(level - step.servers, 0) * share + time * step.handover_rate
    kept, priority = queue * (1 + time * dropping), step.handover_retry_rate / step.setup_retry_rate
    # kept·s + time·serving·priority·s/(1 + (priority − 1)s) = had
    square, linear = kept * (priority - 1), kept + time * serving * priority - had * (priority - 1)
    root = math.sqrt(max(linear**2 + 4 * square * had, 0))
    found = 2 * had / (linear + root) if linear > 0 else (root - linear) / (2 * square)
    return after, min(max(found, 0), 1)


def _fluid_fates(step: CellParams, waiting: Floats, part: float, at_end: Floats | None) -> Floats:
    """By moment: the chance that a setup gives up, a handover is dropped, and one is lost for good."""
    weights, redial = np.array([step.setup_retry_rate, step.handover_retry_rate]), step.redial_probability
    tickets = np.maximum(waiting @ weights * step.mean_service / step.servers, 1e-200)
    leaving = 1 / _patiences(step) + weights / tickets[:, None]
    odds = (1 / _patiences(step) / leaving) * (waiting.sum(axis=1) > 0)[:, None]
    setup, dropped = odds[-1].tolist() if at_end is None else at_end[:2].tolist()
    lost = dropped * (1 - redial + redial * setup) if at_end is None else float(at_end[2])
    found = [(setup, dropped, lost)]
    for (first, second), (stay, stays) in zip(
        odds[-2::-1].tolist(), np.exp(-part * leaving[-2::-1]).tolist(), strict=True
    ):
        setup, dropped = first + (setup - first) * stay, second + (dropped - second) * stays
        lost = lost * stays + (1 - stays) * second * (1 - redial + redial * setup)
        found.append((setup, dropped, lost))
    return np.array(found[::-1])


def _steady(params: TransientParams, step: CellParams) -> dict[str, float]:
    """A step's steady state: from the exact chain if that is small enough, or else from the formula."""
    most_states = QUICK_STATES / len(params.profile) if params.using == "formula" else 4 * QUICK_STATES
    found = dict((exact if cut(step).states <= most_states else formula)(step))
    if not found:
        return found
    queue = found["mean_setups_waiting"] + found["mean_handovers_waiting"]
    return found | {"queue": queue, "number": queue + found["mean_busy"]}


TRANSIENT_MODEL = TransientModel(
    "cell",
    TransientParams,
    CellParams,
    supports=("redial_probability",),
    exact=Solver(_exact, _costs),
    formula=Solver(_fluid, lambda params, steps, rows: [StepCost(0, 2e-5 * _PARTS * len(rows.step))]),
    steady=_steady,
    load_and_capacity=lambda step: (step.load, step.servers),
)
