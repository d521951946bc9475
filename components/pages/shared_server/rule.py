"""A policy as a rule that an engineer could implement."""

from waitfront.models.shared_server.levels import sub_policy
from waitfront.models.shared_server.params import SharedServerParams
from waitfront.models.shared_server.policy import steps

_MOST_SPELT_OUT = 7


def rule(params: SharedServerParams) -> str:
    if params.levels:
        return _listed(params)
    threshold = params.threshold
    at = None if params.p_at_threshold == params.p_above else params.p_at_threshold
    if threshold is None or (threshold == 0 and at is None):
        gate = params.p_below if threshold is None else params.p_above
        return f"admit {_share(gate)} of the eager jobs, however many tolerant jobs are present"
    above = _share(params.p_above)
    if threshold == 0 and at is not None:
        return f"admit {_share(at)} of the eager jobs while no tolerant job is present; otherwise {above}"
    who = "eager jobs" if params.p_below == 1 else f"{_share(params.p_below)} of the eager jobs"
    when = f"fewer than {threshold:,} tolerant jobs are present, counting the one in service"
    below = f"admit {who} while {'no tolerant job is present' if threshold == 1 else when}"
    if at is None:
        return f"{below}; from {threshold:,} on, {above}"
    return f"{below}; at {threshold:,}, admit {_share(at)}; above, {above}"


def _listed(params: SharedServerParams) -> str:
    policy, first, parts = steps(params), 0.0, []
    for step in policy:
        last = first + step.length - 1
        counts = "or more" if step is policy[-1] else f"to {last:.0f}" if last > first else ""
        parts.append(f"{_share(step.gate)} at {first:.0f} {counts}".strip())
        first = last + 1
    if len(parts) > _MOST_SPELT_OUT:
        parts[_MOST_SPELT_OUT - 2 : -1] = ["…"]
    mixed = any(step.sub_policy != sub_policy(params) for step in policy)
    return f"by the number of tolerant jobs present, admit {'; '.join(parts)}" + (
        ", with sub-policies of the list’s own" * mixed
    )


def _share(gate: float) -> str:
    if gate in (0, 1):
        return "all" if gate else "none"
    return f"{gate:.0%}" if 0.01 <= gate <= 0.99 else f"{100 * gate:.6g}%"
