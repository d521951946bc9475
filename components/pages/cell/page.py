"""The cell page's controls and panels."""

from pathlib import Path

from ...features.case.panels import with_shared_panels
from ...features.guide import guide_panel
from ...frame.examples import examples_in
from ...frame.page import Page
from . import answer, collapse, sweeps
from .advice import ADVICE
from .inputs import CellInputs
from .review import REVIEW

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
    examples=examples_in(Path(__file__).parent),
    cure=ADVICE.cure,
    panels=with_shared_panels(
        REVIEW,
        answer.draw,
        sweeps.draw_design,
        sweeps.draw_load,
        sweeps.draw_priority,
        guide_panel(Path(__file__).parent),
        collapse.draw,
    ),
)
