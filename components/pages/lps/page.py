"""The controls and panels of limited processor sharing."""

from pathlib import Path

from ...features.case.panels import with_shared_panels
from ...features.guide import guide_panel
from ...features.traffic.design import replay_panels
from ...features.traffic.log import log_panel
from ...frame.examples import examples_in
from ...frame.page import Page
from . import answer, capacity, cures, decide, load, orders, paper, speed, tail
from .inputs import MODEL, LpsInputs, to_model
from .review import REVIEW


def _sliders(measured: dict[str, float]) -> dict[str, float | None]:
    others = {name: value for name, value in measured.items() if name != "load"}
    rate = measured["load"] / measured["mean_service"]
    return {"arrival_rate": rate, **others, "arrival_law": None, "service_law": None}


PAGE = Page(
    path="/lps",
    name="Concurrency limit",
    heading="What should my concurrency limit be?",
    intro="Run too few {jobs} at once and they wait; run too many and they slow each other down.",
    model="lps",
    wording=("job_name", "time_unit"),
    inputs=LpsInputs,
    controls=(
        "limit",
        "order",
        "arrival_rate",
        "mean_service",
        "service_scv",
        "speed_from",
        "cores",
        "usl_contention",
        "usl_coherency",
    ),
    headings={"limit": "Your choice", "arrival_rate": "Traffic", "speed_from": "Server"},
    folds={
        "Urgent {jobs}": ("urgent_share", "urgent_size"),
        "Clients and replicas": (
            "replicas",
            "routing",
            "queue_limit",
            "max_wait",
            "timeout",
            "cancel",
            "retries",
            "retry_delay",
            "jitter",
            "retry_budget",
        ),
    },
    more_controls=("arrival_scv", "service_law", "arrival_law"),
    panels=with_shared_panels(
        REVIEW,
        answer.draw,
        decide.draw,
        orders.PANEL,
        tail.draw,
        load.draw,
        log_panel("lps", LpsInputs, _sliders),
        speed.draw,
        *replay_panels("lps", (*MODEL.targets, "max_replicas"), to_model),
        guide_panel(Path(__file__).parent),
        paper.draw_regime,
        paper.draw,
        cures.draw,
    ),
    server_name="replicas",
    examples=examples_in(Path(__file__).parent),
    cure=capacity.cure,
    to_model=to_model,
)
