"""Zhang and Zwart's comparisons, recomputed."""

import tomllib
from pathlib import Path
from typing import Any

import numpy as np

from ...core.results import Result, columns, make_result
from ...model import Ask
from .accuracy import formula_and_exact
from .formula import against_load
from .means import metrics
from .params import LpsParams, PaperParams


def paper(params: PaperParams, ask: Ask) -> Result:
    """`tables["entries"]` has a row per `case` and `metric`, and `diagnostics["cases"]` each case's inputs.

    The paper's `printed_formula`, `printed_simulation` and its `printed_half_width` stand beside `formula`
    and `exact`; `misprinted` compares the two formula values. Figure 2's curve is `tables["formula"]`.
    """
    exhibit = tomllib.loads(Path(__file__).with_name("printed.toml").read_text("utf-8"))[params.exhibit]
    cases, entries = {name: case["inputs"] for name, case in exhibit["cases"].items()}, list[dict[str, Any]]()
    for name, inputs in cases.items():
        formula, exact, _ = formula_and_exact(LpsParams(**inputs), ask)
        assert formula  # it covers every server of constant speed
        for metric, printed in exhibit["cases"][name]["metrics"].items():
            entries.append(
                {
                    "case": name,
                    "metric": metric,
                    "printed_formula": (theirs := printed.get("formula")),
                    "formula": formula[metric],
                    "misprinted": theirs and round(formula[metric], 4) != theirs,
                    "printed_simulation": printed.get("simulation"),
                    "printed_half_width": printed.get("half_width"),
                    "exact": exact and exact[metric],
                }
            )
    tables: dict[str, Any] = {"entries": columns(entries)}
    if params.exhibit == "figure2":
        queue, loads = LpsParams(**next(iter(cases.values()))), np.linspace(0.05, 0.95, 91)
        tables["formula"] = {"load": loads} | metrics(queue, against_load(queue, loads), loads)
    facts = {"setting": exhibit["setting"], "cases": cases, "remarks": exhibit["remarks"]}
    return make_result("lps", "paper", "approximation", params, {}, facts, tables=tables)
