"""The mobile cell in a design review."""

from waitfront.core import in_full, say

from ...features.check import check_panel
from ...features.review.profile import Review
from ...features.review.server_count import servers
from .advice import ADVICE
from .inputs import HANDOVERS, SETUPS, CellInputs
from .scene import scene


def _situation(inputs: CellInputs) -> str:
    return say(
        f"We expect {in_full(inputs.setup_rate)} new {{jobs}} {{per_time}}, and "
        f"{in_full(inputs.handover_rate)} that move in from other cells (handovers)."
    )


_ASSUMPTIONS = (
    "New {jobs} and handovers arrive at random and independently (Poisson), at steady rates.",
    "{Job} lengths and patience are exponentially distributed, and both kinds of {job} last equally long.",
    "No {server} is reserved, and no {job} in progress is interrupted. {A_server} that comes free goes to a "
    "waiting {job} by a lottery, weighted by the priorities.",
    "A dropped handover may redial, and then waits as a new {job}. A new {job} that gives up is lost.",
)


REVIEW = Review(
    "cell",
    check_panel(
        "cell",
        shown=(
            "handover_drop_probability",
            "setup_drop_probability",
            "abandon_probability",
            "all_busy_probability",
            "mean_handovers_waiting",
            "mean_setups_waiting",
            "mean_busy",
        ),
        intro="The simulation plays made-up {jobs} through your cell, one by one. It should match the exact "
        "answer. The paper’s approximation is shown too, and may differ from both.",
    ),
    shown=lambda inputs: [HANDOVERS.name, *[SETUPS.name] * bool(inputs.setup_rate), "all_busy_probability"],
    chart=lambda _: ADVICE.chart(HANDOVERS.name),
    recommend=ADVICE.recommend,
    scene=scene,
    assumptions=lambda _: _ASSUMPTIONS,
    question="How many {servers} does the cell need?",
    situation=_situation,
    policy=lambda inputs: servers(inputs.servers),
)
