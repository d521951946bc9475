"""Which exact answers a request can afford, and the job that computes the one that it cannot."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from waitfront import cell
from waitfront.errors import TooLarge
from waitfront.models.cell.design import design
from waitfront.models.cell.params import CellParams, DesignParams
from waitfront.models.cell.truncation import MOST_STATES, cut
from waitfront.results import Result

from ...features import check
from ...frame import background
from ...frame.page import Setting
from .inputs import CellInputs

RUN = check.EXACT_RUN  # one job serves the answer and the check
# A solve costs about the same per state, so costs are counted in states.
QUICK_STATES = 25_000
_BUDGET = 70_000  # for all the chains of one sweep or search
_FEWEST_POINTS = 3


def needs_job(params: CellParams) -> bool:
    """Whether the chain would hold up the page. One that is too large is refused at once, with no job."""
    return QUICK_STATES < cut(params).states <= MOST_STATES


def exact_of(setting: Setting[CellInputs]) -> Result | TooLarge:
    """The exact answer at this setting if it is quick or its job is done, and otherwise the reason."""
    if needs_job(setting.inputs):
        done = background.result_so_far(setting, RUN, "cell", "exact", setting.inputs)
        return done or TooLarge("The exact chain is large here: press “Solve the exact chain” at the top.")
    try:
        return cell.exact(setting.inputs)
    except TooLarge as refusal:
        return refusal


def sweep(settings: Sequence[CellParams]) -> dict[int, Result]:
    """Exact answers by position, for as even a sample of the settings as the budget allows; maybe none."""

    def states(place: int) -> int:
        return cut(settings[place]).states

    if states(0) + states(len(settings) - 1) > _BUDGET:
        return {}
    for count in range(len(settings), min(_FEWEST_POINTS, len(settings)) - 1, -1):
        sample = [round(place) for place in np.linspace(0, len(settings) - 1, count)]
        if sum(map(states, sample)) <= _BUDGET:
            return {place: cell.exact(settings[place]) for place in sample}
    return {}


class _OverBudget(Exception):
    pass


def quick_design(inputs: CellInputs) -> Result | None:
    """The fewest channels, or None if the search would hold up the page."""
    spent = 0

    def rationed(params: CellParams) -> Result:
        nonlocal spent
        spent += (states := cut(params).states)
        if spent > _BUDGET and states <= MOST_STATES:
            raise _OverBudget
        return cell.exact(params)

    with suppress(_OverBudget):
        return design(inputs.to(DesignParams), rationed)
    return None
