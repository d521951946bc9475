"""Which exact answers a request can afford, and the job that computes the one that it cannot."""

from collections.abc import Sequence

import numpy as np

from waitfront import cell
from waitfront.errors import TooLarge
from waitfront.models.cell.params import CellParams
from waitfront.models.cell.truncation import MOST_STATES, cut
from waitfront.results import Result

from ... import jobs
from ...page import Setting
from .inputs import CellInputs

MEMORY = "cell-exact"
# A solve costs about the same per state, so states are the budget.
QUICK_STATES = 25_000
_SWEEP_STATES = 70_000
_FEWEST_POINTS = 3


def needs_job(params: CellParams) -> bool:
    """Whether the chain would hold up the page. One that is too large is refused at once, with no job."""
    return QUICK_STATES < cut(params).states <= MOST_STATES


def exact_of(setting: Setting[CellInputs]) -> Result | TooLarge:
    """The exact answer at this setting if it is quick or its job is done, and otherwise the reason."""
    if needs_job(setting.inputs):
        done = jobs.result_so_far(setting, MEMORY, "cell", "exact", setting.inputs)
        return done or TooLarge("The exact chain is large here: press “Solve the exact chain” at the top.")
    try:
        return cell.exact(setting.inputs)
    except TooLarge as refusal:
        return refusal


def sweep(settings: Sequence[CellParams]) -> dict[int, Result]:
    """Exact answers by position, for as even a sample of the settings as the budget allows; maybe none."""
    states = [cut(each).states for each in settings]
    for count in range(len(settings), min(_FEWEST_POINTS, len(settings)) - 1, -1):
        sample = [round(place) for place in np.linspace(0, len(settings) - 1, count)]
        if sum(states[place] for place in sample) <= _SWEEP_STATES:
            return {place: cell.exact(settings[place]) for place in sample}
    return {}
