"""The share of time in each state."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from ...core import Labels, Result, input_name, make_result, significant
from ...model import Ask
from . import exact, formula
from .params import SharedServerParams


class DistributionParams(SharedServerParams):
    """A system, its policy, and how far to list its states."""

    using: Annotated[
        Literal["formula", "exact"],
        Field(title="Work it out with", description="The limit counts only the {tolerant_jobs}."),
        Labels(formula="The approximation", exact="Exact"),
    ] = "exact"
    left_out: Annotated[
        float,
        Field(
            ge=1e-15,
            le=0.5,
            title="Share of time to leave out",
            description="The table ends once longer queues take no more than this share of the time.",
        ),
    ] = 1e-12
    most_states: Annotated[
        int, Field(ge=500, le=500_000, title="Most states", description="The table has no more rows.")
    ] = 100_000


def distribution(params: DistributionParams, ask: Ask) -> Result:
    """The stationary distribution, with the metrics of `using` and `unlisted_probability`.

    `tables["states"]` has the counts `tolerant` and `eager` (in the limit, only `tolerant`) and their
    `probability`. Longer queues than it lists take `unlisted_probability` of the time.
    """
    means = ask(params.using, params)
    if params.using == "exact":
        shares, beyond = exact.state_shares(params, params.left_out, params.most_states)
        tolerant, eager = np.indices(shares.shape)
        states = {"tolerant": tolerant.ravel(), "eager": eager.ravel(), "probability": shares.ravel()}
    else:
        shares = formula.count_shares(params, params.most_states)
        above = np.cumsum(shares[:0:-1])[::-1]  # summed from the far end, so that small ones are accurate
        listed = min(int((above > params.left_out).sum()) + 1, params.most_states)
        states, beyond = {"tolerant": np.arange(listed), "probability": shares[:listed]}, above[listed - 1]
    warnings = list(means.warnings)
    if beyond > params.left_out:
        warnings.append(
            f"The table ends at {input_name('most_states')} = {params.most_states:,}, and longer queues take "
            f"{significant(beyond, 3)} of the time. Raise {input_name('most_states')} to list more."
        )
    values = means.metrics | {"unlisted_probability": min(beyond, 1.0)}
    return make_result(
        "shared_server", "distribution", means.kind, params, values, {}, warnings, {"states": states}
    )
