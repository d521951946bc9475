"""The first screen: how many channels are needed, and each class's drops with the current ones."""

from dash import html

from waitfront import catalog, cell
from waitfront.core import Busy, Outcome, Result, say
from waitfront.figures.cell.curves import against_servers, mark_design

from ...features import check
from ...features.review.server_count import servers
from ...frame import background
from ...frame.page import Chart, Content, Setting, View, panel
from ...frame.ranges import following
from ...frame.wording import aside, mark, sentence, strong
from . import advice
from .advice import ADVICE
from .inputs import METRICS, CellInputs

_SCALED = ("servers", "setup_rate", "handover_rate", "mean_service", "setup_patience", "handover_patience")


@panel("answer", "The answer", keeps=(check.RUN,))
def draw(setting: Setting[CellInputs]) -> View:
    inputs = setting.inputs
    limit, curves = cell.formula(inputs), cell.by_servers(inputs)
    if not inputs.load:
        return View(sentence(say("No {job} arrives, so none is dropped.")), asked=[limit])
    solved = catalog.attempt("cell", "exact", inputs)
    exact = solved if isinstance(solved, Result) else None
    design, today, yours = ADVICE.design(inputs), exact or limit, servers(inputs.servers)
    opening = f"With your {yours}, " if exact else f"By the paper’s approximation, with your {yours} "
    achieved = [opening, *advice.drops(inputs, today), ". "] if "mean_busy" in today else []
    lead = ADVICE.headline(inputs, design, today, achieved)
    if exact:
        lead.append(_remarks(inputs, design, limit, exact))
    else:
        why = "The queues are too long here to calculate exactly."
        if isinstance(solved, Busy):
            why = "The exact calculation is slow here, so it runs in the background."
        lead.append(aside(why, say(" The approximation understates the drops of {jobs} with priority.")))
    figure = against_servers(curves, exact, check.simulated(setting, "cell", inputs))
    if isinstance(design, Result):
        mark_design(figure, design)
    title = " ".join([say("The share dropped with each number of {servers}."), *curves.warnings])
    asked = [exact or background.question("cell", "exact", inputs), limit, curves]
    return View(
        lead,
        [Chart("channels", title, figure, wide=True)],
        ranges=following(inputs, _SCALED),
        asked=[*asked, design] if isinstance(design, Result) else asked,
    )


def _remarks(inputs: CellInputs, design: Outcome, limit: Result, exact: Result) -> Content:
    busy = METRICS["all_busy_probability"].cell(exact)
    parts: list[Content] = [aside(say("All {servers} are busy "), strong(busy, "ink"), " of the time.")]
    errors = [
        (name, metric.cell(limit), f"{abs(guess / truth - 1):,.0%} too {'high' if guess > truth else 'low'}")
        for metric, name, _ in advice.classes(inputs)
        if (guess := metric.of(limit)) is not None and (truth := exact.get(metric.name, 0)) > 1e-12
    ]
    if errors:
        text = " and ".join(f"{share} for {name} ({error})" for name, share, error in errors)
        asks = f" It would ask for {servers(design['limit_servers'])}." if isinstance(design, Result) else ""
        parts.append(
            mark(
                "How close is the approximation?",
                f"The numbers above are exact. The paper’s approximation, drawn dashed, gives {text}.{asks}",
            )
        )
    if isinstance(design, Result) and design["servers"] == inputs.servers:
        parts += map(aside, catalog.recommendation(design).remarks)
    return html.Div(parts, className="remarks")
