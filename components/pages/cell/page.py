"""The cell page's controls and panels."""

from pathlib import Path

from ...features.case.panels import with_shared_panels
from ...features.guide import guide_panel
from ...frame.page import Page
from . import answer, collapse, design, sweeps
from .advice import ADVICE
from .examples import EXAMPLES
from .inputs import CellInputs
from .review import CHECK, REVIEW

PAGE = Page(
    path="/cell",
    name="Mobile cell",
    heading="Whose {job} is dropped?",
    intro="New {jobs} compete for the {servers} with handovers, which move in from other cells in mid-{job}.",
    model="cell",
    inputs=CellInputs,
    controls=(
        "servers",
        "setup_rate",
        "handover_rate",
        "mean_service",
        "setup_patience",
        "handover_patience",
        "handover_retry_rate",
        "redial_probability",
    ),
    headings={"setup_rate": "Traffic", "setup_patience": "When all {servers} are busy"},
    more_controls=("setup_retry_rate",),
    wording=("job_name", "server_name", "time_unit"),
    job_name="calls",
    server_name="channels",
    examples=EXAMPLES,
    cure=ADVICE.cure,
    panels=with_shared_panels(
        REVIEW,
        answer.PANEL,
        design.PANEL,
        sweeps.LOAD,
        sweeps.PRIORITY,
        CHECK,
        guide_panel(Path(__file__).parent),
        collapse.PANEL,
    ),
)
