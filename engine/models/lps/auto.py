"""The best answer to be had without choosing a method, and the short simulation that it falls back on."""

from contextlib import suppress
from dataclasses import replace

from ...errors import Invalid, TooLarge, Unstable
from ...model import Ask
from ...results import Result
from . import trials
from .design_params import AutoParams, EstimateParams, has_percentile_target, targets_of
from .overload import is_plain
from .params import LpsParams
from .speed import require_stable


def auto(params: AutoParams, ask: Ask) -> Result:
    """The exact chain where there is one, and otherwise the formula.

    It simulates where neither takes a service, and wherever `design` would in order to judge the targets.
    """
    if not has_percentile_target(params):
        with suppress(Invalid, TooLarge):
            return ask("exact", params)
        if not targets_of(params):
            try:
                return ask("formula", params)
            except Invalid:
                if is_plain(params):
                    raise
    return ask("estimate", params.replace(percentiles=params.percentiles or has_percentile_target(params)))


def estimate(params: EstimateParams) -> Result:
    """One simulation of a fixed length: the very one by which `design` judges this setting."""
    trial = trials.simulated(params.to(LpsParams), params.seed, params.jobs)
    if trial.result is None:
        raise Unstable(
            "The service collapsed during the run. Shorten the queue, cancel on timeout, or add replicas.",
            ["queue_limit", "cancel", "replicas"],
        )
    return replace(trial.result(), method="estimate", inputs=params.model_dump(mode="json"))


def estimate_cost(params: EstimateParams) -> float:
    try:
        require_stable(params)
    except Unstable:
        return 0.0
    return trials.LOADING_SECONDS + trials.seconds(params, params.jobs)
