"""The formula beside the exact chain: at one setting, and in Zhang and Zwart's own comparisons."""

import tomllib
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from ...core import Invalid, Result, TooLarge, columns, make_result
from ...model import Ask
from .formula import against_load, impossibilities
from .means import metrics
from .params import LpsParams, PaperParams

Answer = TypeVar("Answer")

_TOLERANCE = 0.1
_NEGLIGIBLE = 0.01  # nobody acts on a smaller chance of waiting, or share of the response


def accuracy(params: LpsParams, ask: Ask) -> Result:
    """The means of the exact chain, or else of the formula; none if neither covers the setting.

    Where both do, `tables["errors"]` has a row per `metric`: `formula`, `exact`, the relative `error`, and
    whether it is `misleading`, that is, past `diagnostics["tolerance"]` in a value large enough to matter.
    `diagnostics["refusals"]` says why a method does not, and `"impossible"` what the formula cannot mean.
    """
    formula, exact, refusals = formula_and_exact(params, ask)
    impossible = impossibilities(params, formula["service_stretch"]) if formula else []
    facts = {"tolerance": _TOLERANCE, "refusals": refusals, "impossible": impossible}
    warnings, tables = [*refusals, *(formula.warnings if formula else ())], {}
    if formula and exact:
        floors = {
            "mean_response": 0,
            "mean_wait": _NEGLIGIBLE * exact["mean_response"],
            "delay_probability": _NEGLIGIBLE,
        }
        pairs = [(formula[name], exact[name], floor) for name, floor in floors.items()]
        tables["errors"] = {
            "metric": list(floors),
            "formula": [estimate for estimate, _, _ in pairs],
            "exact": [truth for _, truth, _ in pairs],
            "error": [estimate / truth - 1 if truth else None for estimate, truth, _ in pairs],
            "misleading": [
                max(estimate, truth) > floor and abs(estimate - truth) > _TOLERANCE * truth
                for estimate, truth, floor in pairs
            ],
        }
    best = exact or formula
    kind, values = (best.kind, best.metrics) if best else ("approximation", {})
    return make_result("lps", "accuracy", kind, params, values, facts, warnings, tables)


def formula_and_exact(params: LpsParams, ask: Ask) -> tuple[Result | None, Result | None, list[str]]:
    """The means by formula and exact chain, and why either is missing. Raises `Unstable`."""
    means_only, refusals = params.replace(percentiles=False), list[str]()
    exact = if_covered(partial(ask, "exact", means_only), refusals)
    return if_covered(partial(ask, "formula", means_only), refusals), exact, refusals


def if_covered(method: Callable[[], Answer], refusals: list[str]) -> Answer | None:
    """A method's answer; or None if the setting is outside its reach, with the reason added to `refusals`."""
    try:
        return method()
    except (Invalid, TooLarge) as refusal:
        if refusal.message not in refusals:
            refusals.append(refusal.message)
        return None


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
