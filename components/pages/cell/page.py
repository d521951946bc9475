"""The cell page's controls and panels."""

from dataclasses import replace

from ...features.check import Row, check_panel
from ...frame.page import Page
from . import answer, collapse, design, solving, sweeps
from .inputs import CellInputs

_CHECK = check_panel(
    "cell",
    rows=(
        Row("handover_drop_probability", "Handovers dropped", is_share=True),
        Row("setup_drop_probability", "Setups dropped, redials included", is_share=True),
        Row("abandon_probability", "Calls lost for good", is_share=True),
        Row("all_busy_probability", "Calls that find all channels busy", is_share=True),
        Row("mean_handovers_waiting", "Handovers waiting"),
        Row("mean_setups_waiting", "Setups waiting"),
        Row("mean_busy", "Channels busy"),
    ),
    intro="The simulation plays your cell event by event, so it should match the exact Markov chain. Its "
    "distance from the paper’s limit is the limit’s own error.",
    formula_name="Limit",
    is_slow=solving.needs_job,
)

PAGE = Page(
    path="/cell",
    name="Mobile cell",
    heading="Whose call is dropped?",
    intro="New calls (setups) and calls moving in from other cells (handovers) compete for a cell’s "
    "channels.",
    model="cell",
    inputs=CellInputs,
    controls=(
        "servers",
        "setup_rate",
        "handover_rate",
        "setup_patience",
        "handover_patience",
        "handover_retry_rate",
        "redial_probability",
    ),
    more_controls=("mean_service", "setup_retry_rate"),
    wording=("time_unit",),
    panels=(
        answer.PANEL,
        design.PANEL,
        sweeps.LOAD,
        sweeps.PRIORITY,
        replace(_CHECK, folded=True),
        collapse.PANEL,
    ),
    groups={"design": "Decide", "check": "Check and share", "collapse": "Look deeper"},
)
