"""The cell page's quantities in words."""

from waitfront import Result
from waitfront.core.metrics import Metric
from waitfront.core.words import in_full, say

from ...frame.page import Content
from ...frame.wording import strong
from .inputs import HANDOVERS, MODEL, SETUPS, CellInputs


def classes(inputs: CellInputs) -> list[tuple[Metric, str, str]]:
    """The drops, the name and the colour of each class that has calls of its own."""
    known = (HANDOVERS, "handovers", "formula"), (SETUPS, say("new {jobs}"), "current")
    return [each for each, rate in zip(known, (inputs.handover_rate, inputs.setup_rate), strict=True) if rate]


def drops(inputs: CellInputs, result: Result) -> list[Content]:
    parts: list[Content] = []
    for metric, name, concept in classes(inputs):
        parts += [" and " if parts else "", strong(metric.cell(result), concept), f" of {name}"]
    return [*parts, " are dropped"]


def targets(inputs: CellInputs) -> str:
    """As in "drop at most 1% of handovers". It is empty if no class that has calls has a target."""
    bounds = {target.metric.name: target.bound for target in MODEL.targets_in(inputs)}
    aimed = [(bounds[metric.name], name) for metric, name, _ in classes(inputs) if metric.name in bounds]
    shares = " and ".join(f"{in_full(100 * bound, 6)}% of {name}" for bound, name in aimed)
    return shares and f"drop at most {shares}"
