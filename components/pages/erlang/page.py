"""The Erlang page's controls and panels."""

from pathlib import Path
from typing import Any

from ...features.case.panels import with_shared_panels
from ...features.guide import guide_panel
from ...features.traffic.design import replay_panels
from ...features.traffic.forecast import forecast_panel
from ...features.traffic.log import log_panel
from ...frame.examples import examples_in
from ...frame.page import Page
from . import answer, laws, limit, staffing
from .inputs import ErlangInputs, to_model
from .review import REVIEW
from .words import ADVICE


def _sliders(measured: dict[str, float]) -> dict[str, Any]:
    return ErlangInputs.model_validate(measured).model_dump(include={"calls", "interval", "mean_service"})


PAGE = Page(
    path="/erlang",
    name="Many servers",
    heading="How many {servers} do you need?",
    intro="{Jobs} arrive at random, so you need spare {servers} to keep the wait short. See how many.",
    model="erlang",
    inputs=ErlangInputs,
    controls=(
        "when_busy",
        "calls",
        "interval",
        "mean_service",
        "patience",
        "servers",
        "service_level_percent",
        "answer_within",
        "lost_percent",
    ),
    folds={"Queue limit and redials": ("queue_limit", "redial_probability", "redial_delay")},
    more_controls=("max_mean_wait", "occupancy_percent", "shrinkage_percent"),
    panels=with_shared_panels(
        REVIEW,
        answer.draw,
        staffing.draw_nearby,
        staffing.draw_capacity,
        forecast_panel("erlang", to_model, controls=("shrinkage_percent", "shift_hours")),
        log_panel("erlang", ErlangInputs, _sliders),
        *replay_panels("erlang", (), to_model),
        guide_panel(Path(__file__).parent),
        limit.draw,
        laws.draw,
    ),
    cure=ADVICE.cure,
    wording=("job_name", "server_name"),
    time_unit="s",
    job_name="calls",
    examples=examples_in(Path(__file__).parent),
    to_model=to_model,
)
