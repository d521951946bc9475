"""The stress table on a log: each case is a replay of the log, changed in one way."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .. import catalog
from ..core import Result, Target, make_result, rows
from ..decide.trials import Trials
from ..sampling.workload import ratios_of
from ..stress import GROWTHS, SLOWER, Row, cases_of, stress_row, with_table
from .fit import LogFit
from .growth import GrowthParams
from .log_design import design, replays, with_targets
from .replay import REPLAYS, LogScenario, choosable

PARTS = ("part_1", "part_2", "part_3")


def log_cases(model: str) -> list[str]:
    return [*cases_of(catalog.MODELS[model].decision), *PARTS]


def stress(fitted: LogFit, model: str, inputs: Mapping[str, Any]) -> Result:
    """The design on the log, with `tables["stress"]`."""
    found, decision = design(fitted, model, inputs), catalog.MODELS[model].decision
    taken = {*choosable(model), *decision.targets, *GrowthParams.model_fields}
    given = {name: value for name, value in found.inputs.items() if name in taken}
    whole = given | found.diagnostics["setting"]
    table = [row for case in log_cases(model) if (row := stress_case(fitted, model, whole, case))]
    known = catalog.find(model, "design").params
    params = known(**{name: inputs[name] for name in REPLAYS[model].search_inputs if name in inputs})
    return with_table(found, decision, params, table)


def stress_case(fitted: LogFit, model: str, inputs: Mapping[str, Any], case: str) -> Row:
    """One row, for a whole setting and its targets. It is empty for a part with too few jobs to play."""
    scenario, targets, _ = with_targets(fitted, model, inputs)
    name, jobs = catalog.MODELS[model].decision.capacity, scenario.jobs
    if case in GROWTHS:
        grown = scenario.growth.model_copy(update={"growth": scenario.growth.growth * GROWTHS[case]})
        scenario = replace(scenario, growth=grown)
    elif case == "jobs_slower_20":
        slower = replace(scenario.recorded, sizes=SLOWER * scenario.recorded.sizes)
        scenario = replace(scenario, recorded=slower)
    elif case in PARTS:
        cuts = np.searchsorted(jobs.arrivals, np.linspace(jobs.arrivals[0], jobs.arrivals[-1], 4)[1:-1])
        part = jobs.part(slice(*[0, *cuts, None][PARTS.index(case) :][:2]))
        if len(part.sizes) < 2 or not (np.ptp(part.arrivals) and part.sizes.any()):
            return {}
        scenario = replace(scenario, recorded=part, growth=GrowthParams())
    trials = (
        _with_one_lost(scenario, name, targets) if case == "one_lost" else replays(scenario, targets).verify
    )
    capacity = getattr(scenario.params(), name)
    return stress_row(case, lambda amount: trials.at({name: amount}), capacity, targets)


def _with_one_lost(scenario: LogScenario, name: str, targets: Sequence[Target]) -> Trials:
    """Trials on the busiest five minutes' jobs, with one replica crashed or one server absent."""
    replay, down = REPLAYS[scenario.model], scenario.at(outage=scenario.growth.outage + 1)
    start, end = down.window("outage")
    arrivals = scenario.jobs.arrivals
    edges = np.array([min(arrivals[0], start), start, end, max(arrivals[-1], end)])

    def answer(setting: Mapping[str, Any]) -> Result:
        if replay.during_outage:
            params = scenario.params(**setting)
            values = ratios_of(replay.during_outage(params, down.jobs, edges))
        else:
            one_fewer = {name: setting[name] - 1}
            params = scenario.params(**one_fewer)
            _, during, _ = rows(replay.interval_metrics(params, scenario.jobs, edges))
            values = scenario.played(scenario.jobs, **one_fewer) | during
        return make_result(scenario.model, "replay", "estimate", params, values)

    return Trials("replay", answer, targets)
