"""The studies as the job queue calls them: traffic, progress and JSON in, and JSON out."""

from dataclasses import replace
from typing import Any

from ..core import are_met
from ..readers.options import FitOptions
from ..readers.traffic import Log
from .fit import fit
from .log_design import Progress, examine, is_safe, search, with_targets
from .log_stress import stress_case


def designed(log: Log, progress: Progress, window: dict[str, Any], **how: Any) -> dict[str, Any]:
    return search(fit(log, FitOptions(**window)), progress=progress, **how).to_dict()


def judged(log: Log, progress: Progress, window: dict[str, Any], **how: Any) -> dict[str, Any]:
    """`examine` one whole setting. Its `inputs` may hold targets."""
    case, targets, aims = with_targets(fit(log, FitOptions(**window)), **how)
    result = examine(case, {}, targets)
    return replace(result, inputs=result.inputs | aims).to_dict()


def totalled(log: Log, progress: Progress, window: dict[str, Any], **how: Any) -> dict[str, Any]:
    """As `judged`, with only the metrics and whether they meet the targets."""
    case, targets, aims = with_targets(fit(log, FitOptions(**window)), **how)
    result = case.totals({})
    is_met = are_met(targets, result) and is_safe(case, {}, targets)
    return replace(result, inputs=result.inputs | aims, diagnostics={"meets": is_met}).to_dict()


def stressed(
    log: Log, progress: Progress, window: dict[str, Any], cases: list[str], **how: Any
) -> dict[str, Any]:
    fitted = fit(log, FitOptions(**window))
    return {case: stress_case(fitted, case=case, **how) for case in cases}
