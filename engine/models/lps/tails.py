"""How long the unlucky jobs take, and how large the crowd gets."""

import numpy as np

from ...core import Result, make_result
from ...model import Ask
from ...numerics.arrays import Floats
from . import exact, formula
from .accuracy import formula_and_exact
from .overload import require_only
from .params import LpsParams
from .speed import capacity, has_curve

_RARE = 1e-4  # the tables reach about this far down
_NO_LOAD = 1e-12


def tails(params: LpsParams, ask: Ask) -> Result:
    """The formula's means and percentiles, and two tables, with the columns that the setting allows.

    `tables["times"]`: by the formula, the chance that the `wait`, and a mean-sized job's time `in_service`
    and `response`, are longer than `time`. `tables["counts"]`: the chance of at least `number` jobs, `exact`
    and by the `formula`. `diagnostics["exact_delay_probability"]` is the exact chance of any wait.
    """
    require_only(params, "The method tails")
    has_formula, solved, warnings = formula_and_exact(params, ask)
    approximate = ask("formula", params.replace(percentiles=True)) if has_formula else None
    tables = {}
    if approximate and params.load >= _NO_LOAD:
        tables["times"] = _times(params, approximate)
    if (known := solved or approximate) and params.load >= _NO_LOAD:
        counts, chances = _counts(params, known), {}
        # The chain leaves out H2*'s jobs of size zero, which do stand in line.
        if solved and params.limit and params.service_law != "h2star":
            chances["exact"] = exact.number_tail(params, counts.astype(int).tolist())
        if approximate and not has_curve(params):
            chances["formula"] = formula.number_tail(params, counts)
        if chances:
            tables["counts"] = {"number": counts.astype(int)} | chances
    facts = {"exact_delay_probability": solved and solved["delay_probability"]}
    values, notes = (approximate.metrics, approximate.warnings) if approximate else ({}, [])
    return make_result("lps", "tails", "approximation", params, values, facts, warnings + notes, tables)


def _times(params: LpsParams, approximate: Result) -> dict[str, Floats]:
    slowest = approximate.get("response_p99_at_mean_size")
    waiting = approximate["mean_wait"] / max(approximate["delay_probability"], 1e-300)
    times = np.linspace(0, max(2 * slowest if slowest else 6 * waiting, 2 * params.mean_service), 150)
    table = {"time": times, "wait": formula.wait_tail(params, times)}
    if slowest:
        table["in_service"] = formula.service_tail(params, times)
        table["response"] = formula.response_tail(params, times)
    return table


def _counts(params: LpsParams, known: Result) -> Floats:
    """The numbers of jobs at which to evaluate the tail: from 1 to where it has become rare."""
    in_line = (params.arrival_scv + params.service_scv) / 2 / (1 - params.load / capacity(params))
    sharing = min(params.limit or np.inf, 10 * known["mean_number"] + 10)
    last = max(sharing + 7 * in_line * (known["delay_probability"] > _RARE), 10)
    return np.unique(np.linspace(1, min(last, 1e12), 80).round())
