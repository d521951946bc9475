"""Each simulator against the same queue in Ciw and SimPy, where possible with laws that no chain covers."""

import math

import in_ciw
import in_simpy
import numpy as np
import pytest

import waitfront

RUNS, JOBS = 12, 5000
ERLANG = {
    "servers": 3, "arrival_rate": 3, "mean_service": 1, "service_law": "lognormal", "service_scv": 2,
    "mean_patience": 0.7, "patience_law": "lognormal", "patience_scv": 0.3,
}  # fmt: skip
LPS = {"limit": 2, "load": 0.5, "service_law": "lognormal", "service_scv": 0.5}
CELL = {"servers": 4, "setup_rate": 3, "handover_rate": 2}
SHARED = {"eager_service_rate": 10, "eager_places": 2, "threshold": 2, "tolerant_arrival_rate": 3}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("peer", "model", "inputs"),
    [
        (in_ciw, "erlang", ERLANG),
        (in_simpy, "erlang", ERLANG),
        (in_ciw, "lps", LPS),
        (in_simpy, "lps", LPS),
        (in_ciw, "cell", CELL | {"redial_probability": 0}),
        (in_simpy, "cell", CELL),
        (in_ciw, "shared_server", SHARED | {"sharing": "ps"}),
        (in_simpy, "shared_server", SHARED | {"eager_law": "lognormal", "eager_scv": 2}),
    ],
)
def test_the_peer_sees_the_same_queue(peer, model, inputs):
    ours = waitfront.solve(model, "simulate", **inputs, jobs=1_000_000)
    runs = [getattr(peer, model)(ours.inputs, JOBS, seed) for seed in range(RUNS)]
    for name in runs[0]:
        values = [run[name] for run in runs]
        error = math.hypot(
            np.std(values, ddof=1) / math.sqrt(RUNS), ours.diagnostics["standard_errors"][name]
        )
        assert error < 0.03 * ours[name], "too vague to be a witness"
        assert abs(np.mean(values) - ours[name]) < 4.5 * error, name
