"""The forward equations beside SciPy's `expm_multiply`, a day of quarter hours, and the “Over time” tab.

Times are CPU times. SciPy gets each step's very chain, and is asked only for the distribution at the ends of
the rows; the forward equations also give its integral over each row.

    python benchmarks/changing_load.py
"""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any
from unittest.mock import patch

import numpy as np
from scipy.sparse.linalg import expm_multiply
from timing import cpu_seconds

import waitfront
from waitfront import catalog
from waitfront.core.budget import QUICK_SECONDS, budget
from waitfront.core.errors import Busy
from waitfront.dashboard.frame import examples, link
from waitfront.dashboard.frame.drawing import view_of
from waitfront.dashboard.frame.page import Setting
from waitfront.dashboard.site import PAGES
from waitfront.models.erlang import transient_chain as chain
from waitfront.numerics import uniformisation

WITHIN, TARGET = 20, 0.8
RATES = 0.78 * (0.85 + 0.15 * np.sin(np.linspace(0, 4 * np.pi, 96)))
DAY = [chain.Interval(900, rate, 240, round(rate * 240 + 13)) for rate in RATES.tolist()]
SURGES: dict[str, dict[str, object]] = {
    "shared_server": {"profile": [{"duration": 5}, {"duration": 5, "eager_load": 1.2}, {"duration": 5}]},
    "lps": {"load": 0.7, "profile": [{"duration": 10}, {"duration": 60, "load": 1.4}, {"duration": 300}]},
    "erlang": {"profile": [{"duration": 300}, {"duration": 600, "arrival_rate": 0.3}, {"duration": 3000}]},
    "cell": {"profile": [{"duration": 1}, {"duration": 2, "setup_rate": 120}, {"duration": 4}]},
}


def beside_scipy(name: str, model: str, inputs: dict[str, object]) -> None:
    with patch.object(uniformisation, "run", wraps=uniformisation.run) as spy:
        waitfront.solve(model, "transient", **inputs)
    ours = theirs = gap = 0.0
    for moves, start, times in (call.args for call in spy.call_args_list):
        if moves.closed and times[-1]:
            times = np.linspace(0, times[-1], min(len(times), 100) + 1)[1:]
            matrix, found = moves.matrix().T.tocsr(), list[Any]()
            scipy = partial(expm_multiply, matrix, start, 0, times[-1], len(times) + 1)
            ours += cpu_seconds(partial(uniformisation.run, moves, start, times), 3)
            theirs += cpu_seconds(lambda scipy=scipy, found=found: found.append(scipy()))  # type: ignore[misc]
            gap = max(
                gap, np.abs(found[0][1:] - uniformisation.run(moves, start, times)[0]).sum(axis=1).max()
            )
    print(
        f"{name:<16}{ours * 1e3:8.1f} ms{theirs * 1e3:9.0f} ms{theirs / ours:7.1f} times   apart by {gap:.0e}"
    )


def judge() -> None:
    calls, passages = chain.EMPTY, []
    for interval in DAY:
        passages.append(chain.advance(calls, interval, WITHIN))
        calls = passages[-1].after
    chain.fates(passages, WITHIN)


def staff() -> None:
    """One sweep forward: each interval gets the fewest servers that meet the target, were they to stay."""

    def meets(servers: int) -> chain.Passage | None:
        passage = chain.advance(calls, replace(interval, servers=servers), WITHIN, changes=())
        seen = chain.fates([passage], WITHIN)
        return passage if seen["service_level"][0] >= TARGET * seen["arrivals"][0] else None

    calls, servers = chain.EMPTY, DAY[0].servers
    for interval in DAY:  # noqa: B007
        while not (best := meets(servers)):
            servers += 1
        while fewer := meets(servers - 1):
            best, servers = fewer, servers - 1
        calls = best.after


def redraws() -> None:
    """Dearer questions go to a job, as on the page, which meanwhile shows the limit."""

    def later(*question: object) -> waitfront.Result:
        deferred.append(question)
        raise Busy("later")

    for page in PAGES:
        panel = next(panel for panel in page.panels if panel.name == "over-time")
        for example in page.examples:
            linked, deferred, times = link.read(page.inputs, examples.query_of(example)), list[object](), []
            for height in (1.01, 1.02, 1.03):
                inputs = linked.inputs.replace(surge_height=height * linked.inputs.surge_height)
                setting = Setting(inputs, None, options=linked.options)  # type: ignore[arg-type]
                with budget(QUICK_SECONDS, later), suppress(Busy):
                    times.append(cpu_seconds(partial(view_of, page, panel, setting)))
            way = "the limit; the exact chain follows as a job" if deferred else ""
            print(f"{page.path:<8}{example.name:<14}{min(times) * 1e3:6.0f} ms  {way}")


if __name__ == "__main__":
    profile = [{"duration": 900, "arrival_rate": each.arrival_rate, "servers": each.servers} for each in DAY]
    for model, inputs in SURGES.items():
        beside_scipy(model, model, inputs)
    beside_scipy("erlang, 2 hours", "erlang", {"profile": [step | {"duration": 900} for step in profile[:8]]})
    catalog._pickled_answer = catalog._pickled_answer.__wrapped__  # type: ignore[assignment]  # no cache
    whole = cpu_seconds(lambda: waitfront.erlang.transient(profile=profile, start="empty"), 3)
    print(f"A day of 96 quarter hours: judged in {cpu_seconds(judge, 3):.2f} s ({whole:.2f} s by transient)")
    print(f"and staffed in {cpu_seconds(staff):.2f} s a sweep")
    redraws()
