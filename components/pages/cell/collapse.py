"""State-space collapse: as the cell grows, the two waiting counts narrow onto a line."""

from waitfront import cell
from waitfront.core import number, rows, say
from waitfront.figures.cell.curves import waiting_counts

from ...frame.page import Chart, Setting, View, theory_panel
from ...frame.wording import aside, sentence, strong
from .inputs import CellInputs


@theory_panel(
    "collapse",
    "Why does one number describe two queues in a large cell?",
    intro="The paper’s approximation treats the two queues as one. It can, because the lottery for free "
    "{servers} keeps pulling their lengths back to a fixed ratio.",
    reads=tuple(cell.Params.model_fields),
)
def draw(setting: Setting[CellInputs]) -> View:
    collapse = cell.collapse(setting.inputs)
    cells, facts = rows(collapse.tables["cells"]), collapse.diagnostics
    lead = sentence(
        "By the approximation, ",
        strong(number(facts["setups_per_handover"], 1), "formula"),
        say(" new {jobs} are waiting for each handover that waits, which is the dashed line. "),
        "The queues’ typical distance from it goes from ",
        strong(number(cells[0]["distance"]), "exact"),
        f" at load {cells[0]['load']:,} to ",
        strong(number(cells[-1]["distance"]), "exact"),
        f" at load {cells[-1]['load']:,}.",
    )
    drawn = [
        Chart(f"collapse-{which}", f"Load {each['load']:,}", waiting_counts(collapse, which))
        for which, each in enumerate(cells)
    ]
    notes = say(
        "The load is how many {servers} the {jobs} would keep busy. A stronger colour marks likelier queue "
        "lengths, while all {servers} are busy. Each cell has your mix of {jobs}, and "
        f"{number(facts['spare_capacity'])} × √load spare {{servers}}. The cloud narrows slowly, which is "
        "why the approximation understates the drops of {jobs} with priority in a cell of any real size."
    )
    return View(lead, drawn, aside(notes), asked=[collapse])
