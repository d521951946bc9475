"""The heavy-traffic limit beside the exact answer: the curves as the system grows, and the distribution."""

from waitfront import erlang
from waitfront.figures.erlang.accuracy import convergence, density
from waitfront.words import number, say

from ...frame.page import Chart, Panel, Setting, View
from ...frame.wording import aside, sentence, strong
from .inputs import MODEL, ErlangInputs, to_model

_ALL_BUSY = MODEL.metrics["all_busy_probability"]
# By mean patience: whose limit applies, and its density's shape once all servers are busy.
_SPECIAL_CASES: dict[float | None, tuple[str, str]] = {
    None: ("Halfin and Whitt’s limit", "an exponential tail"),
    0: ("Jagerman’s limit", "nothing"),
}


def draw(setting: Setting[ErlangInputs]) -> View:
    params = to_model(setting.inputs)
    accuracy, limit = erlang.accuracy(params), erlang.formula(params)
    if params.load < 1e-9:
        return View(sentence(say("With no {jobs} there is no heavy traffic.")), asked=[limit])
    author, shape = _SPECIAL_CASES.get(
        0 if params.never_waits else params.mean_patience,
        ("Fleming, Stolyar and Simon’s limit", "a second normal piece"),
    )
    if params.queue_limit and not params.never_waits:
        author, shape = f"{author}, cut off where the places end,", f"{shape}, as far as the places go,"
    lead = sentence(
        "Your spare capacity is n = ",
        strong(number(limit.diagnostics["spare_capacity"])),
        f". {author} says that ",
        strong(_ALL_BUSY.cell(limit), "formula"),
        say(" of {jobs} find all {servers} busy; the Markov chain says "),
        strong(_ALL_BUSY.cell(accuracy), "exact"),
        ".",
    )
    title = "The exact curves close in on the limit as the system grows"
    drawn = [Chart("convergence", title, convergence(accuracy))]
    if "density" in accuracy.tables:
        drawn.append(
            Chart("density", say("How many {jobs} are present, in service or waiting"), density(accuracy))
        )
    notes = aside(f"The limit’s density is a normal piece while a server is free, and {shape} beyond that.")
    return View(lead, drawn, notes, asked=[limit, accuracy])


PANEL = Panel(
    "limit",
    "How close is the heavy-traffic limit?",
    draw,
    intro="In a large system one number decides how busy it feels: the spare {servers}, counted in square "
    "roots of the load. That is why a pool twice the size needs less than twice the margin.",
    folded=True,
    tab="theory",
    report="recommended",
)
