"""State-space collapse: as the cell grows, the two waiting counts narrow onto a line."""

from waitfront import cell
from waitfront.errors import Invalid, TooLarge
from waitfront.figures.cell.collapse import waiting_counts
from waitfront.results import rows
from waitfront.words import number

from ...frame.page import Chart, Panel, Setting, View
from ...frame.wording import aside, notice, sentence, strong
from .inputs import CellInputs


def draw(setting: Setting[CellInputs]) -> View:
    try:
        collapse = cell.collapse(setting.inputs)
    except (Invalid, TooLarge) as refusal:
        return View(notice(refusal.message))
    cells, facts = rows(collapse.tables["cells"]), collapse.diagnostics
    lead = sentence(
        "In the limit, ",
        strong(f"{number(facts['setups_per_handover'], 1)} setups", "formula"),
        " wait for every handover. The typical distance from that line goes from ",
        strong(number(cells[0]["distance"]), "exact"),
        f" at load {cells[0]['load']:,} to ",
        strong(number(cells[-1]["distance"]), "exact"),
        f" at load {cells[-1]['load']:,}.",
    )
    drawn = [
        Chart(f"collapse-{which}", f"Load {each['load']:,}", waiting_counts(collapse, which))
        for which, each in enumerate(cells)
    ]
    notes = aside(
        "Stronger colour is more likely, given that all channels are busy. Each cell has your mix of calls "
        f"and {number(facts['spare_capacity'])} × √load spare channels. The narrowing is slow, which is why "
        "the limit misjudges the favoured class in a cell of any real size."
    )
    return View(lead, drawn, notes, asked=[collapse])


PANEL = Panel(
    "collapse",
    "Why does one number describe two queues in a large cell?",
    draw,
    intro="The paper’s limit rests on a collapse: the draw for free channels keeps pulling the two waiting "
    "counts back to a fixed ratio.",
    reads=tuple(cell.Params.model_fields),
    folded=True,
    tab="theory",
    report="recommended",
)
