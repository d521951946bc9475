"""CPU time and peak memory of every method at a usual size and at ten times that.

python benchmarks/scaling.py
"""

import time
import tracemalloc
from typing import Any

import waitfront

Inputs = dict[str, Any]
MEANS = {"percentiles": False}
CURVE = {"load": 2, "service_scv": 19, "usl_contention": 0.1, "usl_coherency": 0}
# Model, method, fixed inputs, and the inputs that grow together.
CASES: list[tuple[str, str, Inputs, Inputs]] = [
    ("shared_server", "formula", MEANS, {"threshold": 30, "eager_places": 50}),
    ("shared_server", "formula", {}, {"threshold": 10}),
    ("shared_server", "exact", MEANS, {"threshold": 30}),
    ("shared_server", "exact", MEANS, {"eager_places": 20}),
    ("shared_server", "design", MEANS | {"eager_load": 0.8}, {"max_mean_number": 6}),
    ("lps", "formula", {}, {"limit": 50}),
    ("lps", "exact", {"service_scv": 19}, {"limit": 15}),
    ("lps", "design", CURVE, {"limit": 10}),
    ("erlang", "formula", {"mean_service": 1}, {"arrival_rate": 9900, "servers": 10_000}),
    ("erlang", "exact", {"mean_service": 1, "mean_patience": 2}, {"arrival_rate": 9900, "servers": 10_000}),
    ("erlang", "design", {"mean_service": 1, "max_mean_wait": 0.01}, {"arrival_rate": 1000}),
    *(
        ("cell", method, {"mean_service": 1} | more, {"setup_rate": 70, "handover_rate": 30} | grown)
        for method, more, grown in (
            ("formula", {}, {"servers": 105}),
            ("exact", {}, {"servers": 105}),
            ("design", {"max_handover_drop": 0.01}, {}),
        )
    ),
    *((model, "simulate", {}, {"jobs": 1_000_000}) for model in ("shared_server", "lps", "erlang", "cell")),
]


def cost(model: str, method: str, inputs: Inputs) -> tuple[float, float]:
    """(CPU ms, peak MB). Each call nudges a rate, to miss the cache."""
    name = {"shared_server": "tolerant_service_rate", "lps": "load"}.get(model, "mean_service")
    rate = waitfront.solve(model, method, **inputs).inputs[name]
    times = []
    for nudge in (1, 2, 3):
        start = time.process_time()
        waitfront.solve(model, method, **inputs | {name: rate * (1 + nudge * 1e-9)})
        times.append(time.process_time() - start)
    tracemalloc.start()
    waitfront.solve(model, method, **inputs | {name: rate * (1 - 1e-9)})
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return 1000 * min(times), peak / 1e6


if __name__ == "__main__":
    for model, method, fixed, size in CASES:
        usual, large = (
            cost(model, method, fixed | {name: size[name] * by for name in size}) for by in (1, 10)
        )
        print(
            f"{model:<14}{method:<9}{', '.join(size):<36}"
            f"{usual[0]:7.1f} → {large[0]:7.1f} ms {usual[1]:7.2f} → {large[1]:7.2f} MB"
        )
