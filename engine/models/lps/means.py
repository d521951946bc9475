"""The mean metrics, which all follow from four numbers by Little's law."""

from typing import Any, NamedTuple

from .params import LpsParams


class Means(NamedTuple):
    """Numbers, or arrays of them. Times are in mean job sizes."""

    delay_probability: Any
    time_full_probability: Any
    wait: Any
    in_service: Any


UNHINDERED = Means(0.0, 0.0, 0.0, 1.0)  # no job ever meets another


class JobOutcomes(NamedTuple):
    """How a service's jobs end. `response`, in mean job sizes, is of those that succeed, if any do."""

    rejected: float
    success: float
    attempts: float
    wasted_work: float
    response: float | None


def service_metrics(params: LpsParams, means: Means, fates: JobOutcomes) -> dict[str, Any]:
    """The named metrics of all replicas together; `means` are over the admitted attempts."""
    return metrics(params, means, params.load * fates.attempts * (1 - fates.rejected)) | {
        "mean_response": None if fates.response is None else params.mean_service * fates.response,
        "success_probability": fates.success,
        "rejected_probability": fates.rejected,
        "attempts_per_job": fates.attempts,
        "goodput": params.load / params.mean_service * fates.success,
        "wasted_work": fates.wasted_work,
    }


def without_clients(means: Means, rejected: float = 0.0) -> JobOutcomes:
    """Nobody times out or retries."""
    return JobOutcomes(rejected, 1 - rejected, 1.0, 0.0, means.wait + means.in_service)


def metrics(params: LpsParams, means: Means, loads: Any = None) -> dict[str, Any]:
    """The named metrics, with times in the unit of `mean_service`; at `loads`, if not at its own."""
    response = means.wait + means.in_service
    return {
        "delay_probability": means.delay_probability,
        "time_full_probability": means.time_full_probability,
        "mean_number": (params.load if loads is None else loads) * response,
        "mean_wait": params.mean_service * means.wait,
        "mean_time_in_service": params.mean_service * means.in_service,
        "service_stretch": means.in_service,
        "mean_response": params.mean_service * response,
    }
