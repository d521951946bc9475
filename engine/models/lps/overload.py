"""Which of a service's inputs are in use, which methods handle them, and when a retry storm can start."""

from ...core import Invalid, Result, input_setting, make_result, say
from .params import LpsParams
from .speed import capacity, has_queue_limit, speed


def in_force(params: LpsParams) -> list[str]:
    """The inputs that set this service apart from one plain server. Retries need something that fails."""
    times_out, has_queue = params.timeout is not None, params.limit is not None
    drops = has_queue and params.max_wait is not None
    found = {
        "replicas": params.replicas > 1,
        "queue_limit": has_queue_limit(params),
        "timeout": times_out,
        "cancel": times_out and params.cancel,
        "retries": params.retries > 0 and (times_out or drops or has_queue_limit(params)),
        "order": has_queue and params.order != "fifo",
        "urgent_share": params.urgent_share > 0,
        "max_wait": drops,
    }
    return [name for name, holds in found.items() if holds]


def is_plain(params: LpsParams) -> bool:
    """One server that takes one class of job in order and rejects nothing, and clients who wait for ever."""
    return not in_force(params)


def require_only(params: LpsParams, who: str, *handled: str) -> None:
    """Refuse what is in force and not `handled`. `who` opens the sentence, as "The exact method"."""
    if refused := [name for name in in_force(params) if name not in handled]:
        given = " or ".join(input_setting(name, getattr(params, name)) for name in refused)
        raise Invalid(f"{who} does not handle {given}. Simulate instead.", refused)


def one_replica(params: LpsParams, who: str) -> LpsParams:
    """Random routing splits a Poisson stream into independent Poisson streams. Anything else is refused."""
    if params.replicas == 1:
        return params
    if params.routing != "random" or not params.is_poisson:
        raise Invalid(
            f"{who} handles replicas only with random routing and Poisson arrivals, which keep them "
            "independent. Simulate instead.",
            ["replicas", "routing" if params.routing != "random" else "arrival_scv"],
        )
    return params.to(LpsParams, replicas=1, load=params.load / params.replicas)


def most_attempts(params: LpsParams) -> float:
    """Attempts per job, in the long run, when every attempt fails."""
    return 1 + min(params.retries, params.retries if params.retry_budget is None else params.retry_budget)


def collapse_load(params: LpsParams) -> float | None:
    """The load above which a backlog keeps itself up while every attempt times out; None if none does.

    It takes timeouts with no cancelling, and room for an attempt to outstay the timeout. With the newest
    first, new attempts pass the backlog. Other orders are taken as oldest first, which is the worst case.
    """
    if params.timeout is None or params.cancel or (params.limit and params.order == "lifo"):
        return None
    if params.limit is not None:
        each = params.mean_service / speed(params, params.limit)
        waits = (params.max_wait, params.queue_limit and params.queue_limit * each)
        if any(wait is not None and wait + params.limit * each < params.timeout for wait in waits):
            return None
    return capacity(params) / most_attempts(params)


def collapse_warnings(params: LpsParams) -> list[str]:
    edge = collapse_load(params)
    if edge is None or params.load <= edge:
        return []
    if params.load >= (most := capacity(params)):
        return [
            f"At load {params.load:g} this service cannot work off a backlog, so once it has one, nearly "
            "every attempt times out. Cancel on timeout, shorten the queue, or add capacity."
        ]
    attempts = most_attempts(params)
    return [
        say(
            "A short surge could start a retry storm that never ends, however healthy these numbers look. "
            f"Once the wait goes past the timeout, each {{job}} is sent {attempts:g} times, which is "
            f"{params.load * attempts / most:.0%} of the capacity. "
            "Cancel on timeout, shorten the queue, or set a tight retry budget."
        )
    ]


def collapse(params: LpsParams) -> Result:
    """Whether the service has a collapsed state, for any setting, stable or not.

    `diagnostics["has_collapsed_state"]` says so and the warning says why. `collapse_load` is the load above
    which it has one, and is left out if no load gives one.
    """
    edge, warnings = collapse_load(params), collapse_warnings(params)
    values = {} if edge is None or edge == float("inf") else {"collapse_load": edge}
    facts = {"has_collapsed_state": bool(warnings)}
    return make_result("lps", "collapse", "approximation", params, values, facts, warnings)
