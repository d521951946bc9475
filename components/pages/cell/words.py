"""The cell page's quantities in words."""

from collections.abc import Iterable

from waitfront.metrics import Metric
from waitfront.results import Result
from waitfront.words import counted, in_full

from ...frame.page import Content
from ...frame.wording import strong
from .inputs import HANDOVERS, SETUPS, CellInputs


def channels(count: float) -> str:
    return counted(count, "{server}")


def classes(inputs: CellInputs) -> list[tuple[Metric, str, str]]:
    """The drops, the name and the colour of each class that has calls of its own."""
    known = (HANDOVERS, "handovers", "formula"), (SETUPS, "setups", "current")
    return [each for each, rate in zip(known, (inputs.handover_rate, inputs.setup_rate), strict=True) if rate]


def drops(inputs: CellInputs, result: Result) -> list[Content]:
    parts: list[Content] = []
    for metric, name, concept in classes(inputs):
        parts += [" and " if parts else "", strong(metric.cell(result), concept), f" of {name}"]
    return [*parts, " are dropped"]


def targets(inputs: CellInputs) -> str:
    """The targets of the classes that have calls, as in "1% of handovers"; empty if there is none."""
    bounds = {"handovers": inputs.max_handover_drop, "setups": inputs.max_setup_drop}
    aimed: Iterable[tuple[str, float | None]] = ((name, bounds[name]) for _, name, _ in classes(inputs))
    return " and ".join(f"{in_full(100 * bound, 6)}% of {name}" for name, bound in aimed if bound is not None)
