"""The heavy-traffic limit beside the exact answer: the curves as the system grows, and the distribution."""

from waitfront import erlang
from waitfront.core import number, say
from waitfront.figures.erlang.curves import convergence, density

from ...frame.page import Chart, Setting, View, theory_panel
from ...frame.wording import aside, sentence, strong
from .inputs import MODEL, ErlangInputs, to_model

_ALL_BUSY = MODEL.metrics["all_busy_probability"]
# By average patience: whose approximation applies, and the shape of its curve once all servers are busy.
_SPECIAL_CASES: dict[float | None, tuple[str, str]] = {
    None: ("Halfin and Whitt", "falls exponentially"),
    0: ("Jagerman", "is zero"),
}


@theory_panel(
    "limit",
    "How close is the approximation for large systems?",
    intro="The load is how many {servers} the {jobs} would keep busy, and the rest are spare. In a large "
    "system the chance of waiting depends only on the spare ones divided by the square root of the load. So "
    "four times the traffic needs only twice as many spare.",
)
def draw(setting: Setting[ErlangInputs]) -> View:
    params = to_model(setting.inputs)
    accuracy, limit = erlang.accuracy(params), erlang.formula(params)
    if params.load < 1e-9:
        return View(sentence(say("With no {jobs} there is nothing to approximate.")), asked=[limit])
    author, shape = _SPECIAL_CASES.get(
        0 if params.never_waits else params.mean_patience,
        ("Fleming, Stolyar and Simon", "follows a second bell curve"),
    )
    if params.queue_limit and not params.never_waits:
        author, shape = f"{author}, cut off at the queue limit,", f"{shape}, up to the queue limit"
    lead = sentence(
        say("Your spare {servers} are "),
        strong(number(limit.diagnostics["spare_capacity"])),
        f" times the square root of the load. The approximation of {author} says that ",
        strong(_ALL_BUSY.cell(limit), "formula"),
        say(" of {jobs} find all {servers} busy. The exact share is "),
        strong(_ALL_BUSY.cell(accuracy), "exact"),
        ".",
    )
    title = "The larger the system, the closer its exact curve comes to the approximation"
    drawn = [Chart("convergence", title, convergence(accuracy))]
    if "density" in accuracy.tables:
        drawn.append(
            Chart("density", say("How many {jobs} are present, in service or waiting"), density(accuracy))
        )
    notes = aside(
        say(f"The approximation is a bell curve while {{a_server}} is free. Beyond that it {shape}.")
    )
    return View(lead, drawn, notes, asked=[limit, accuracy])
