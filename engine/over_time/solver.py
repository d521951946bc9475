"""What an exact or approximate solver gives `transient`: its answer, its cost and its refusals."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..core import Invalid, TooLarge
from ..numerics.arrays import Floats
from ..numerics.growing import MOST_STATES, TooMany
from ..numerics.uniformisation import MOST_SECONDS, TooStiff
from .profile import Rows, UsingParams, in_step

# The mean number present at these times after the start of one of the last step's rows.
NumberWithinRow = Callable[[int, Floats], Floats]


@dataclass(frozen=True)
class Solution:
    """A solver's answer. Each array has an entry for each row of the timeline, unless it says otherwise."""

    ratios: Mapping[str, tuple[Floats, Floats]]  # each metric's numerator and denominator
    ends: Mapping[str, Floats]  # the mean counts at the end of each row
    number_within_row: NumberWithinRow | None = None
    totals: Mapping[str, Floats] = field(default_factory=dict)  # by step
    settles_at: float | None = None  # an approximation's own steady number present in the last step
    diagnostics: Mapping[str, Any] = field(default_factory=dict)
    warnings: Sequence[str] = ()
    is_approximate: bool = False


@dataclass(frozen=True)
class StepCost:
    """What a step is expected to take, before it is computed."""

    states: float
    seconds: float


@dataclass(frozen=True)
class Solver:
    """One way to calculate a transient. Both functions take the inputs, those of each step, and the rows."""

    solve: Callable[[Any, list[Any], Rows], Solution]
    costs: Callable[[Any, list[Any], Rows], Iterable[StepCost]]
    ignores: tuple[str, ...] = ()  # inputs that it answers without, with a warning


def by_arrival(happened: Floats, owed: Floats) -> Floats:
    """Turn a total over each row's time, such as of waiting, into a total over the jobs that arrive in it.

    `owed` is the amount that still lies ahead of the jobs present, at the step's start and at each row's end.
    What a row's arrivals will incur is what `happened` in the row, plus the growth of that amount.
    """
    return np.maximum(happened + np.diff(owed, axis=0), 0)


def unsupported(params: UsingParams, what: str, fields: Sequence[str]) -> Invalid:
    way = "exact method" if params.using == "exact" else "approximation"
    return Invalid(f"Over time, the {way} does not handle {what}.", [*fields, "using"])


@contextmanager
def refuse_if_too_large(step: int) -> Iterator[None]:
    """Turn a solver's giving up on a step, counted from 0, into a refusal."""
    try:
        yield
    except (TooMany, TooStiff) as limit:
        problem = (
            f"so many jobs can be present that the chain would need more than {MOST_STATES:,} states."
            if isinstance(limit, TooMany)
            else "the chain is too stiff. So many events fit into the profile up to here that following "
            f"them would take over {MOST_SECONDS:g} seconds."
        )
        message = in_step(step + 1, f"{problem} Shorten the step.")
        raise TooLarge(message, ["profile", "using"]) from None
