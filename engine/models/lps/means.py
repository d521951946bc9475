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
