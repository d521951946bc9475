"""The studies as the job queue calls them: traffic, progress and JSON in, and JSON out."""

from typing import Any

from ..readers.options import FitOptions
from ..readers.traffic import Log
from .fit import fit
from .log_design import Progress, judge, outcome, search
from .log_stress import stress_case


def designed(log: Log, progress: Progress, window: dict[str, Any], **how: Any) -> dict[str, Any]:
    return search(fit(log, FitOptions(**window)), progress=progress, **how).to_dict()


def judged(log: Log, progress: Progress, window: dict[str, Any], **how: Any) -> dict[str, Any]:
    return judge(fit(log, FitOptions(**window)), **how).to_dict()


def totalled(log: Log, progress: Progress, window: dict[str, Any], **how: Any) -> dict[str, Any]:
    return outcome(fit(log, FitOptions(**window)), **how).to_dict()


def stressed(
    log: Log, progress: Progress, window: dict[str, Any], cases: list[str], **how: Any
) -> dict[str, Any]:
    fitted = fit(log, FitOptions(**window))
    return {case: stress_case(fitted, case=case, **how) for case in cases}
