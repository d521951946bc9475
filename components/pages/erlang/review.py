"""Staffing in a design review."""

from collections.abc import Mapping
from typing import Any

from waitfront.core import duration, percent, say, to_text

from ...features.check import check_panel
from ...features.review.profile import Assumption, Review
from ...features.review.server_count import servers
from . import laws, words
from .inputs import ErlangInputs, to_model
from .scene import scene
from .words import ADVICE

_BEHAVIOUR = {
    "lost": "{A_job} that finds every {server} busy is lost (Erlang B).",
    "waits": "{Jobs} wait in order of arrival and never give up (Erlang C). If real ones do, fewer "
    "{servers} may be enough.",
    "gives_up": "{Jobs} wait in order of arrival and may give up (Erlang A). Their patience is exponentially "
    "distributed. Those that give up count as not answered in time.",
}


def _situation(inputs: ErlangInputs) -> str:
    fate = {
        "lost": "is lost",
        "waits": "waits",
        "gives_up": f"waits, but gives up after {words.seconds(inputs.patience)} on average",
    }[inputs.when_busy]
    return (
        f"We expect {words.traffic(inputs.calls, inputs)}, of {words.seconds(inputs.mean_service)} each. "
        f"{say('{A_job} that finds no free {server}')} {fate}."
    )


def _assumptions(inputs: ErlangInputs) -> list[str]:
    params, more = to_model(inputs), []
    if params.queue_limit is not None:
        more.append(f"At most {params.queue_limit:,} may wait. Any more are turned away, and count as lost.")
    if params.redials:
        more.append(
            f"Of those lost, {percent(params.redial_probability)} try again. Each redial counts again."
        )
    elif params.loses_calls:
        more.append("Those who are lost do not try again.")
    return [
        "{Jobs} arrive at random (Poisson) at a steady rate, for long enough that the queue settles. A day "
        "with peaks needs a plan per interval.",
        "Handling times are exponentially distributed, and any {server} can take any {job}, one at a time.",
        _BEHAVIOUR[inputs.when_busy],
        *more,
    ]


def _beyond_a_file(inputs: Mapping[str, Any]) -> list[Assumption]:
    patience = inputs["mean_patience"]
    fate = "waits for as long as it takes" if patience is None else "is lost"
    if patience:
        fate = f"gives up after {duration(patience)} on average"
    words = say(f"It assumes that {{a_job}} that finds no free {{server}} {fate}.")
    return [Assumption(words, "Change that", "when_busy")]


REVIEW = Review(
    "erlang",
    check_panel(
        "erlang",
        shown=laws.ROWS,
        intro="The simulation plays made-up {jobs} through your setting, one by one. It should match the "
        "exact answer. The paper’s approximation is shown too, and may differ from both.",
        to_model=to_model,
    ),
    shown=words.main_metrics,
    chart=lambda inputs: ADVICE.chart(words.main_metrics(inputs)[0]),
    recommend=ADVICE.recommend,
    scene=scene,
    assumptions=_assumptions,
    beyond_a_file=_beyond_a_file,
    question="How many {servers} do we need?",
    situation=_situation,
    policy=lambda inputs: servers(inputs.servers),
    to_model=to_model,
    to_design=to_model,
    from_design=lambda inputs: (
        inputs | {"shift_hours": ", ".join(map(to_text, inputs.get("shift_hours") or ()))}
    ),
    page_names={"arrival_rate": "calls", "mean_patience": "patience"},
    aims=("service_level_percent", "answer_within", "lost_percent", "occupancy_percent"),
)
