"""Zhang and Zwart's comparisons, recomputed."""

from typing import Any

import numpy as np

from ...core.results import Result, columns, make_result
from ...model import Ask
from .accuracy import formula_and_exact
from .formula import against_load
from .means import metrics
from .params import LpsParams, PaperParams
from .printed import EXHIBITS


def paper(params: PaperParams, ask: Ask) -> Result:
    """`tables["entries"]` has a row per `case` and `metric`, and `diagnostics["cases"]` each case's inputs.

    The paper's `printed_formula`, `printed_simulation` and its `printed_half_width` stand beside `formula`
    and `exact`; `misprinted` compares the two formula values. Figure 2's curve is `tables["formula"]`.
    """
    exhibit, entries = EXHIBITS[params.exhibit], list[dict[str, Any]]()
    for case in exhibit.cases:
        formula, exact, _ = formula_and_exact(LpsParams(**case.inputs), ask)
        assert formula  # it covers every server of constant speed
        for entry in case.entries:
            simulated, half_width = entry.simulated or (None, None)
            entries.append(
                {
                    "case": case.name,
                    "metric": entry.metric,
                    "printed_formula": entry.formula,
                    "formula": formula[entry.metric],
                    "misprinted": entry.formula and round(formula[entry.metric], 4) != entry.formula,
                    "printed_simulation": simulated,
                    "printed_half_width": half_width,
                    "exact": exact and exact[entry.metric],
                }
            )
    tables: dict[str, Any] = {"entries": columns(entries)}
    if params.exhibit == "figure2":
        queue, loads = LpsParams(**exhibit.cases[0].inputs), np.linspace(0.05, 0.95, 91)
        tables["formula"] = {"load": loads} | metrics(queue, against_load(queue, loads), loads)
    cases = {case.name: case.inputs for case in exhibit.cases}
    facts = {"setting": exhibit.setting, "cases": cases, "remarks": list(exhibit.remarks)}
    return make_result("lps", "paper", "approximation", params, {}, facts, tables=tables)
