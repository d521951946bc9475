"""The panels under Decide: the fewest channels, what more traffic does, and what priority buys."""

from waitfront import Invalid, Result, catalog, cell
from waitfront.core import in_full, off_by, say
from waitfront.figures.cell.curves import against_load, against_priority, trade_off

from ...features.review.choices import choices_table
from ...features.review.profile import assurance, recommendation
from ...features.review.server_count import NONE_NEEDED, servers, use_button
from ...frame.page import Chart, Content, Setting, View, decide_panel
from ...frame.wording import aside, notice, sentence, strong
from . import advice
from .advice import ADVICE
from .inputs import HANDOVERS, SETUPS, CellInputs
from .review import REVIEW

_CLASS_OF = {"max_setup_drop": "new {jobs}", "max_handover_drop": "handovers"}


@decide_panel(
    "design",
    "How many {servers} do you need?",
    intro="Say what share of each kind of {job} may be dropped. Clear a box to set no target.",
    controls=("max_setup_drop", "max_handover_drop"),
)
def draw_design(setting: Setting[CellInputs]) -> View:
    inputs, record = setting.inputs, recommendation("cell", setting.inputs)
    design = record.result
    if not (needed := int(design["servers"])):
        return View(sentence(say(NONE_NEEDED)), asked=[design])
    if isinstance(no_target := ADVICE.design(inputs), Invalid):
        why = say("Your only target is for a kind of {job} that never arrives. ")
        return View(notice(why, ADVICE.cure(inputs, no_target)), asked=[design])
    missed = say(" and ".join(_CLASS_OF[name] for name in design.diagnostics["decided_by"]))
    fewer = f". One fewer would miss the target for {missed}. " if missed else ". "
    need = ["You need ", strong(servers(needed), "ink"), ". Then ", *advice.drops(inputs, design), fewer]
    approximate, error = strong(f"{design['limit_servers']:,}", "formula"), design["limit_servers"] - needed
    lead = [
        sentence(*need, use_button(design, inputs.servers)),
        assurance("cell", inputs),
        *map(aside, record.remarks),
        aside("The paper’s approximation would ask for ", approximate, f": {off_by(error)}."),
    ]
    return View(lead, notes=choices_table(REVIEW, REVIEW.recommend(inputs)), asked=[design])


@decide_panel("load", "What if the traffic grows?")
def draw_load(setting: Setting[CellInputs]) -> View:
    try:
        curves = cell.by_load(setting.inputs)
    except Invalid as no_calls:
        return View(sentence(no_calls.message))
    growth = curves.tables["growth"]
    lead: list[Content] = [f"With {growth['factor'][1] - 1:.0%} more traffic"]
    for metric, name, concept in advice.classes(setting.inputs):
        if None not in growth[metric.name]:
            before, after = (metric.show(share) for share in growth[metric.name])
            lead += [" and " if len(lead) > 1 else ", ", f"drops of {name} go from {before} to "]
            lead.append(strong(after, concept))
    lead.append("." if growth["kind"][0] == "exact" else ", by the approximation.")
    title = " ".join([say("The share dropped as new {jobs} and handovers grow together."), *curves.warnings])
    chart = Chart("load", title, against_load(curves, _exact_so_far(setting)), wide=True)
    return View(sentence(*lead), [chart], asked=[curves])


@decide_panel(
    "priority",
    "How much does priority help handovers, and hurt new {jobs}?",
    intro="{A_server} that comes free goes to a waiting {job} by a lottery. At a priority of 4, a handover "
    "is 4 times as likely to win it as a new {job}.",
)
def draw_priority(setting: Setting[CellInputs]) -> View:
    if not (setting.inputs.setup_rate and setting.inputs.handover_rate):
        return View(sentence(say("Priority matters only when both new {jobs} and handovers arrive.")))
    curves, now = cell.by_priority(setting.inputs), _exact_so_far(setting)
    title = " ".join(["Each point is one priority.", *curves.warnings])
    drawn = [
        Chart("trade-off", title, trade_off(curves, now)),
        Chart("priority", "The share dropped at each priority of handovers", against_priority(curves, now)),
    ]
    table = curves.tables[curves.kind]
    ends = [[table[metric.name][end] for end in (0, -1)] for metric in (HANDOVERS, SETUPS)]
    if None in ends[0] + ends[1]:
        return View(sentence("The cell is too overloaded for priority to be worked out."), asked=[curves])
    handovers, setups = ([HANDOVERS.show(share) for share in pair] for pair in ends)
    lead = sentence(
        f"Raising the handovers’ priority from {table['priority'][0]:g} to {table['priority'][-1]:g} takes "
        f"their drops from {handovers[0]} to ",
        strong(handovers[1], "formula"),
        say(", and drops of new {jobs} from ") + f"{setups[0]} to ",
        strong(setups[1], "current"),
        f". Yours is {in_full(curves.diagnostics['priority'], 3)}.",
    )
    notes = aside(
        "The approximation says that enough priority ends all drops of handovers. In a real cell it cannot, ",
        say("because even the first in line must wait for {a_job} to end."),
    )
    return View(lead, drawn, notes, asked=[curves])


def _exact_so_far(setting: Setting[CellInputs]) -> Result | None:
    """The exact answer at this setting, once it is known."""
    solved = catalog.attempt("cell", "exact", setting.inputs)
    return solved if isinstance(solved, Result) else None
