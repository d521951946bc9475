"""The estimated CPU time of a question's primitive solves, beside the time that it really takes.

The estimate decides whether a page waits for an answer or hands it to a background job, so it must be right
to within a few times where either figure is near a quarter of a second. Smaller times do not matter.

    OPENBLAS_NUM_THREADS=1 python benchmarks/costs.py
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from timing import cpu_seconds

from waitfront import catalog
from waitfront.core import budget
from waitfront.models.lps import search

_AMPLE = 1000.0
QUESTIONS: list[tuple[str, str, dict[str, Any]]] = [
    ("shared_server", "formula", {"threshold": 100}),
    ("shared_server", "exact", {"eager_places": 200, "threshold": 100, "percentiles": False}),
    ("shared_server", "exact", {"eager_places": 50, "threshold": 30}),
    ("shared_server", "design", {"max_mean_sojourn": 0.4, "max_blocking": 0.05}),
    ("lps", "exact", {"limit": 200, "service_scv": 19}),
    ("lps", "over_limits", {"service_scv": 8, "arrival_scv": 4}),
    ("lps", "formula", {"timeout": 40, "retries": 2, "load": 0.7}),
    ("erlang", "capacity", {"max_abandon": 0.01, "queue_limit": 10, "redial_probability": 0.5}),
    ("erlang", "capacity", {"max_abandon": 0.01, "queue_limit": 1000}),
    ("cell", "exact", {"servers": 10_000, "setup_rate": 7000, "handover_rate": 3000}),
    ("cell", "design", {"setup_rate": 700, "handover_rate": 300, "max_setup_drop": 0.02}),
]


def answer_afresh(model: str, method: str, inputs: dict[str, Any]) -> None:
    catalog.CACHE.clear()
    search._search.cache_clear()
    catalog.solve(model, method, **inputs)


def estimated_seconds(answer: Callable[[], None]) -> float:
    """What the solves announce, read off an allowance that is too large to run out."""

    def spent() -> float:
        answer()
        return _AMPLE - budget._ALLOWANCES.get()[-1].seconds_left

    return budget.if_quick(_AMPLE, spent) or 0.0


if __name__ == "__main__":
    print(f"{'question':28}{'estimated ms':>14}{'measured ms':>13}{'ratio':>7}")
    for model, method, inputs in QUESTIONS:
        estimated = estimated_seconds(partial(answer_afresh, model, method, inputs))
        measured = cpu_seconds(partial(answer_afresh, model, method, inputs))
        print(
            f"{model:14}{method:14}{1e3 * estimated:14.0f}{1e3 * measured:13.0f}{estimated / measured:7.1f}"
        )
