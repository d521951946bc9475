"""Exact means for the orders of the queue and for two classes, with Poisson arrivals at one replica.

Times are in mean job sizes, so the arrival rate is the load ρ. R = ρE[S²]/2 is the work that an arrival finds
in service.
"""

import numpy as np

from ...core import Invalid, input_setting
from ...numerics.arrays import Floats
from ...sampling import laws
from .means import Means
from .params import LpsParams
from .service_params import CLASSES
from .speed import has_queue_limit, speed

_SIZES = np.append(0, np.geomspace(1e-12, 1e22, 60_000))  # on this grid the means are good to 10⁻⁶
BY_SIZE = ("shortest", "srpt")


def is_one_at_a_time(params: LpsParams) -> bool:
    """Whether the queue is M/G/1, for which every order has a formula."""
    return params.limit == 1 and params.is_poisson and not has_queue_limit(params)


def one_at_a_time(params: LpsParams) -> tuple[Means, float, dict[str, float]]:
    """The means of all jobs, their mean response, and each class's means. A wait ends at the first start.

    Oldest or newest first wait R/(1 − ρ) (Pollaczek and Khinchine). Under priority the urgent jobs wait
    R/(1 − ρ₁), and the others that over 1 − ρ (Cobham).
    """
    load, sizes = params.load, np.array(params.class_sizes)
    shares = np.array([1 - params.urgent_share, params.urgent_share])
    residual, delayed = load * (1 + params.service_scv) * (shares @ sizes**2) / 2, load
    waits = np.full(2, residual / (1 - load))
    if params.order == "priority":
        waits *= np.array([1, 1 - load]) / (1 - load * shares[1] * sizes[1])
    responses = waits + sizes
    if params.order in BY_SIZE:
        waits, responses, delayed = _by_size(params, shares, sizes, residual)
    means = Means(delayed, load, float(shares @ waits), 1.0)
    return means, float(shares @ responses), _named(params, waits, responses)


def _by_size(
    params: LpsParams, shares: Floats, sizes: Floats, residual: float
) -> tuple[Floats, Floats, float]:
    """Each class's mean wait and response, and the share of all that wait. ρₓ is the load of sizes up to x.

    Smallest first, a job of size x waits R/(1 − ρₓ)² (Phipps). With least work left it waits
    ρE[min(S, x)²]/2(1 − ρₓ)², and then takes ∫₀ˣ dt/(1 − ρₜ) (Schrage and Miller).
    """
    law = laws.resolve(params.service_law, params.service_scv)
    if law in ("deterministic", "bimodal", "h2star") or params.service_scv < 1e-4:
        raise _no_formula(params, "sizes of which no two are equal", "service_law", "service_scv")
    beyond = np.array([laws.survival(law, params.service_scv, _SIZES[1:] / size) for size in sizes])
    chances = -np.diff(beyond, prepend=1)  # by class, between one size of the grid and the next
    middles, widths, mixed = (_SIZES[1:] + _SIZES[:-1]) / 2, np.diff(_SIZES), shares @ chances

    def up_to_the_middle(parts: Floats) -> Floats:
        return np.cumsum(parts) - parts / 2

    spare = 1 - params.load * up_to_the_middle(mixed * middles) / (mixed @ middles)
    if params.order == "shortest":
        waits = chances @ (residual / spare**2)
        return waits, waits + sizes, params.load
    longer = shares @ beyond + mixed / 2
    waits = chances @ (params.load * up_to_the_middle(longer * middles * widths) / spare**2)
    # An arrival waits if the job in service has less work left, and every job is served down to nothing.
    delayed = params.load * mixed @ up_to_the_middle(longer * widths)
    return waits, waits + chances @ up_to_the_middle(widths / spare), float(delayed)


def require_same_chain(params: LpsParams) -> None:
    """An order that knows nothing of the jobs’ sizes leaves the number present as it is."""
    if params.limit and params.order in BY_SIZE:
        raise _no_formula(params, "a limit of 1, Poisson arrivals and no queue limit", "limit")
    if params.urgent_share and params.urgent_size != 1:
        raise _no_formula(params, "classes of one size, or else a limit of 1", "urgent_size")
    is_markov = params.is_poisson and laws.is_exponential(params.service_law, params.service_scv)
    if _has_priority(params) and (has_queue_limit(params) or not is_markov):
        raise _no_formula(params, "exponential sizes, Poisson arrivals and no queue limit", "service_scv")


def sharing_by_class(params: LpsParams, means: Means) -> dict[str, float]:
    """Each class's wait and response. Priority splits the wait by Cobham's formula, at a full server's speed.

    It also changes how crowded the server is during each class's service, so a response is then known only
    where jobs in service do not slow each other down.
    """
    waits, is_known = np.full(2, means.wait), True
    if params.limit and _has_priority(params):
        used, counts = params.load / speed(params, params.limit), np.arange(1.0, params.limit + 1)
        waits *= np.array([1, 1 - used]) / (1 - used * params.urgent_share)
        is_known = np.allclose(speed(params, counts), counts, rtol=1e-12)
    return _named(params, waits, waits + means.in_service if is_known else None)


def _has_priority(params: LpsParams) -> bool:
    return params.order == "priority" and params.urgent_share > 0 and params.limit is not None


def _named(params: LpsParams, waits: Floats, responses: Floats | None) -> dict[str, float]:
    return {
        f"{kind}_{name}": params.mean_service * float(time)
        for name, times in (("mean_wait", waits), ("mean_response", responses))
        if params.urgent_share and times is not None
        for kind, time in zip(CLASSES, times, strict=True)
    }


def _no_formula(params: LpsParams, needed: str, *fields: str) -> Invalid:
    return Invalid(
        f"With {input_setting('order', params.order)}, the exact method needs {needed}. Simulate instead.",
        ["order", *fields],
    )
