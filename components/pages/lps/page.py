"""The controls and panels of limited processor sharing."""

from dash import html

from ...features.check import Row, check_panel
from ...frame.controls import law_ranges
from ...frame.page import Page
from . import answer, load, paper, regime, speed, tail, traffic
from .inputs import LpsInputs

_CHECK = check_panel(
    "lps",
    rows=(
        Row("mean_response", "Mean response"),
        Row("mean_wait", "Mean wait"),
        Row("mean_time_in_service", "Mean time in service"),
        Row("delay_probability", "Jobs that wait", is_share=True),
        Row("mean_number", "Jobs present"),
        Row("wait_p95", "Wait, 95th percentile"),
        Row("wait_p99", "Wait, 99th percentile"),
        Row("response_p99_at_mean_size", "Response of a mean-sized job, 99th percentile"),
        Row("response_p99", "Response of any job, 99th percentile"),
    ),
    intro="The simulation plays your queue job by job, with any law of gaps and sizes. It should match the "
    "exact Markov chain, where there is one. Its distance from the formula is the formula’s own error.",
)

PAGE = Page(
    path="/lps",
    name="Concurrency limit",
    heading="What should my concurrency limit be?",
    intro=html.Span(
        "A thread pool, a connection pool or a batch: up to K jobs share one server and the rest queue.",
        **law_ranges(),
    ),
    model="lps",
    wording=("time_unit",),
    inputs=LpsInputs,
    controls=("limit", "load", "service_scv", "arrival_scv", "usl_contention", "usl_coherency"),
    more_controls=("mean_service", "service_law", "arrival_law"),
    panels=(
        answer.PANEL,
        speed.PANEL,
        load.PANEL,
        tail.PANEL,
        _CHECK,
        *traffic.PANELS,
        regime.PANEL,
        paper.PANEL,
    ),
    groups={
        "speed": "Decide",
        "check": "Check and share",
        "log": "Your own traffic",
        "regime": "Look deeper",
    },
)
