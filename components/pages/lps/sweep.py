"""What the first screen knows about the other limits."""

import math
from dataclasses import dataclass

from waitfront import lps
from waitfront.models.lps import exact
from waitfront.models.lps.design import Search, search
from waitfront.models.lps.params import LARGEST_LIMIT, DesignParams, LpsParams
from waitfront.models.lps.speed import capacity, has_curve, peak, stable_limits
from waitfront.sampling.laws import is_exponential

from .two_ways import if_covered

USUAL_REACH = 50  # as far as the slider goes


@dataclass(frozen=True)
class Sweep:
    """Searches are in mean job sizes; `unlimited` is in the page's unit."""

    question: DesignParams
    stable: range
    exact: Search | None
    formula: Search | None
    unlimited: float | None  # the mean response under processor sharing, where it is stable and known
    unlimited_is_exact: bool

    @property
    def trusted(self) -> Search | None:
        return self.exact or self.formula


def sweep(params: LpsParams) -> Sweep | None:
    """None if no limit is stable. The searches do not depend on the limit set, so dragging it costs none."""
    stable = stable_limits(params)
    if not stable:
        return None
    reach = max(USUAL_REACH, 2 * (peak(params) or 0), 4 * stable[0]) if has_curve(params) else USUAL_REACH
    question = params.to(DesignParams, limit=min(reach, stable[-1], LARGEST_LIMIT))
    formula = if_covered(lambda: search(question.replace(using="formula")))
    largest = if_covered(lambda: exact.largest_limit(params)) or 0
    # Towards its largest limit the chain takes seconds, which is too slow for a slider.
    quick = (question.limit or math.inf) <= largest / 2 or not formula
    no_limit = params.to(LpsParams, limit=None, percentiles=False)
    shared = (
        if_covered(lambda: lps.formula(no_limit)) if params.load < capacity(no_limit) * (1 - 1e-9) else None
    )
    return Sweep(
        question,
        stable,
        if_covered(lambda: search(question)) if quick else None,
        formula,
        shared["mean_response"] if shared else None,
        is_exponential(params.arrival_law, params.arrival_scv),
    )
