"""A policy as a rule that an engineer could implement."""

from waitfront.models.shared_server.params import SharedServerParams


def rule(params: SharedServerParams) -> str:
    threshold, at = params.threshold, params.p_at_threshold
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


def _share(gate: float) -> str:
    if gate in (0, 1):
        return "all" if gate else "none"
    return f"{gate:.0%}" if 0.01 <= gate <= 0.99 else f"{100 * gate:.6g}%"
