"""How much the exponential assumption matters: a simulation with other laws beside Erlang's answer."""

from waitfront import Result, Unstable, erlang
from waitfront.core import Metric
from waitfront.erlang import LawParams
from waitfront.figures.erlang.curves import headline

from ...features.check import differs, estimates_row
from ...frame import background
from ...frame.controls import set_button
from ...frame.page import Content, Setting, View, theory_panel
from ...frame.wording import aside, button_row, notice, sentence, strong, table
from .inputs import MODEL, ErlangInputs, to_model
from .words import ADVICE

RUN = "laws"
ROWS = (
    "service_level",
    "all_busy_probability",
    "abandon_probability",
    "mean_wait",
    "mean_wait_answered",
    "mean_queue",
    "mean_busy",
)
_EXAMPLES: dict[str, dict[str, float | str]] = {
    "All equally long": {"service_scv": 0},
    "A few very long ones": {"service_law": "lognormal", "service_scv": 4},
    "Everyone equally patient": {"when_busy": "gives_up", "patience_scv": 0},
}


@theory_panel(
    "laws",
    "What if handling times or patience are not exponential?",
    intro="The exact answer assumes exponential times: many short ones and a few long, which is a "
    "variability of 1. Here you can keep the averages, change how much the times vary, and simulate the "
    "effect. Patience matters only if {jobs} may give up.",
    controls=("service_scv", "service_law", "patience_scv", "patience_law"),
    keeps=(RUN,),
)
def draw(setting: Setting[ErlangInputs]) -> View:
    params = to_model(setting.inputs)
    varied = params.replace(**setting.inputs.to(LawParams).model_dump())
    job = background.follow(setting, RUN, "erlang", "simulate", varied, "Simulate these distributions")
    try:
        exact = erlang.exact(params)
    except Unstable as refusal:
        why = notice(
            "The queue is overloaded, whatever the distributions. ", ADVICE.cure(setting.inputs, refusal)
        )
        return View(job.bar if job.active else None, notes=why, kept=job.kept, poll=job.active)
    plain = LawParams().model_dump()
    examples = [set_button(label, plain | values) for label, values in _EXAMPLES.items()]
    notes: list[Content] = []
    if job.result:
        head = [
            "Measure",
            strong("Exponential (exact)", "exact"),
            strong("Your distributions (± margin of error)", "simulated"),
        ]
        rows = [estimates_row(MODEL.metrics[name], exact.inputs, exact, job.result) for name in ROWS]
        notes = [table(head, rows)]
    if job.result and job.done:
        row = MODEL.metrics[headline(exact)]
        notes = [_finding(row, exact, job.result), *notes, *map(aside, job.result.warnings)]
    if params.never_waits and not params.redials:
        notes.append(aside("If nobody waits, the share lost depends only on the average handling time."))
    lead = [button_row("Try:", *examples), *job.bar]
    asked = exact, background.question("erlang", "simulate", varied)
    return View(lead, notes=notes, kept=job.kept, poll=job.active, asked=asked)


def _finding(row: Metric, exact: Result, simulated: Result) -> Content:
    is_clear = differs(simulated, exact, row.name)
    return sentence(
        f"{row.label}: ",
        strong(row.show(simulated[row.name]), "simulated"),
        " with your distributions, against ",
        strong(row.show(exact[row.name]), "exact"),
        " with exponential ones. ",
        "The gap is more than chance." if is_clear else "Chance could explain that gap.",
    )
