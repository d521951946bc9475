"""What a policy does at each tolerant count, in the limit."""

import numpy as np

from ...core.results import Result, make_result
from .params import SharedServerParams
from .policy import step_effects, steps


def policy(params: SharedServerParams) -> Result:
    """The policy spelt out, whether or not it is stable: equation 1 of Chaudhary, Kavitha and Nair.

    `tables["steps"]` has a row for each `tolerant` count at which something changes; the last holds from
    there on. It gives the `gate`, the `blocking_probability` there and the `speed_left` to tolerant jobs, as
    a share of the server.
    """
    listed = steps(params)
    blocking, log_speed = np.array([step_effects(params, step) for step in listed]).T
    table = {
        "tolerant": np.cumsum([0, *(int(step.length) for step in listed[:-1])]),
        "gate": [step.gate for step in listed],
        "blocking_probability": blocking,
        "speed_left": np.exp(log_speed),
    }
    return make_result("shared_server", "policy", "limit", params, {}, tables={"steps": table})
