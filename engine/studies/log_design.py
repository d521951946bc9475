"""Finds the best setting for a log by replaying it, and how much more traffic that setting can take."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from .. import catalog
from ..core import Invalid, Params, Result, Target, TooLarge, make_table, refusal_from_dict
from ..decide.recommendation import recommended, refusal
from ..decide.search import MOST_GROWTH, growths_that_hold
from ..decide.search import search as search_with
from ..decide.trials import ROUNDING, Methods, Setting, Trial, Trials
from ..numerics.search import first_passing
from . import log_words
from .fit import LogFit
from .growth import KINDS, GrowthParams
from .opinion import second_opinion
from .replay import REPLAYS, LogScenario, choosable, find_replay, open_case

Progress = Callable[[float], None]

_MOST_REPEATED = 3_000_000  # the most jobs to which a search for headroom grows a log by repeating them
_TYPICAL_REPLAYS = 150  # a search's length is unknown, so its progress shows about half after this many


def design_names(model: str) -> list[str]:
    """The names of the inputs that a design on a log takes, other than those of `GrowthParams`."""
    replaying = REPLAYS[model]
    fixed = [name for name in choosable(model) if name not in (replaying.varies, *replaying.also_chosen)]
    return [*catalog.MODELS[model].targets, *replaying.search_inputs, *fixed]


def design(fitted: LogFit, model: str, inputs: Mapping[str, Any]) -> Result:
    """As `search`, but if nothing meets the targets it raises the refusal that says what comes nearest."""
    return require_met(search(fitted, model, inputs, lambda share: None))


def require_met(found: Result) -> Result:
    if not found.diagnostics["meets"]:
        raise refusal_from_dict(found.diagnostics["refusal"])
    return found


@log_words.in_seconds()
def search(fitted: LogFit, model: str, inputs: Mapping[str, Any], progress: Progress) -> Result:
    """Search by replays, and `examine` the best setting. If it misses, `diagnostics["refusal"]` says why.

    `tables["settings"]` has every setting that was played, and `tables["alternatives"]` a few by `name`.
    """
    replaying, decision = find_replay(model), catalog.MODELS[model].decision
    accepted = [*design_names(model), *GrowthParams.model_fields]
    given = {name: value for name, value in inputs.items() if name not in GrowthParams.model_fields}
    catalog.validate(model, "design", given)
    if refused := [name for name in inputs if name not in accepted]:
        raise Invalid(
            f"A design on a log takes no {' or '.join(refused)}. It takes {', '.join(accepted)}.", refused
        )
    design_inputs = (*decision.targets, *replaying.search_inputs)
    case = open_case(fitted, model, inputs, design_inputs)
    params = catalog.validate(model, "design", given | case.inputs)
    targets = decision.targets_in(params)
    methods = replays(case, targets, lambda done: progress(0.9 * done / (done + _TYPICAL_REPLAYS)))
    trial = search_with(decision, params, methods)
    if trial.meets:
        found = recommended(decision, params, methods, trial)
    elif trial.result:
        error = refusal(decision, params, methods, trial).to_dict()["error"]
        facts: dict[str, Any] = {"refusal": error, "verified_by": None, "remarks": [], "alternatives": {}}
        found = replace(trial.result, diagnostics=facts)
    else:
        raise refusal(decision, params, methods, trial)
    result, searched = examine(case, trial.setting, targets), methods.first_pass.history
    rivals = {name: methods.verify.at(each) for name, each in found.diagnostics["alternatives"].items()}
    shown = {"Recommended" if trial.meets else "The nearest": trial, **rivals}
    design_values = decision.with_implied_targets(params).model_dump(mode="json", include=set(design_inputs))
    return replace(
        result,
        method="design",
        inputs=result.inputs | design_values,
        metrics=found.metrics | result.metrics,
        diagnostics=found.diagnostics | result.diagnostics | {"replays": len(searched)},
        warnings=[*found.warnings, *result.warnings],
        tables={
            **result.tables,
            "settings": _table(case, searched),
            "alternatives": {"name": list(shown)} | _table(case, list(shown.values())),
        },
    )


def examine(case: LogScenario, setting: Setting, targets: Sequence[Target]) -> Result:
    """Replay one setting, and judge it against the targets.

    In `diagnostics`: the `setting`, whether it `meets` the targets, the target that `binds`, the model's
    `second_opinion`, and the `headroom`: the most growth at which the targets hold. `tables["growth"]` has
    the metrics and the headroom under each `growth_by`.
    """
    result, decision = case.result(**setting), catalog.MODELS[case.model].decision
    values = {name: result.get(name) for name in result.metrics}
    tightest = Trial(setting, result, targets).tightest
    growth_rows = [_growth_row(case.at(growth_by=each), setting, targets) for each in KINDS]
    current = growth_rows[KINDS.index(case.growth.growth_by)]
    leading = tightest.metric.name if tightest else REPLAYS[case.model].headline[0]
    facts = {
        "setting": dict(setting),
        "meets": current["meets"],
        "binds": [decision.name_of(tightest)] if tightest else [],
        "leading": leading,
        "headroom": current["headroom"],
        "second_opinion": second_opinion(case, setting, values, leading),
    }
    columns = ("growth_by", "meets", "headroom", "headroom_found", *values)
    table = make_table({name: [each.get(name) for each in growth_rows] for name in columns})
    result = replace(result, diagnostics=result.diagnostics | facts, tables=result.tables | {"growth": table})
    warnings = [log_words.kinds_of_growth(result), log_words.disagreement(result)]
    return replace(result, warnings=[*result.warnings, *filter(None, warnings)])


def with_targets(
    fitted: LogFit, model: str, inputs: Mapping[str, Any]
) -> tuple[LogScenario, list[Target], dict[str, float | None]]:
    """Split the inputs into the log's case, the targets, and the inputs that state those targets."""
    decision = catalog.MODELS[model].decision
    case = open_case(fitted, model, inputs, decision.targets)
    given = {name: inputs.get(name) for name in decision.targets}
    params: Params = catalog.validate(model, "auto", case.inputs | given)
    return case, decision.targets_in(params), given | dict(decision.implied_targets(params))


def replays(
    case: LogScenario, targets: Sequence[Target], report_count: Callable[[int], None] = lambda _: None
) -> Methods:
    """The `Methods` for a search by replays. All settings get the same jobs and the same random numbers."""
    decision = catalog.MODELS[case.model].decision

    def play(setting: Setting) -> Result:
        report_count(len(first_pass.history))
        decision.require_no_storm(case.params(**setting))
        return case.totals(setting)

    def reuse(setting: Setting) -> Result:
        if (trial := first_pass.at(setting)).objection:
            raise trial.objection
        assert trial.result is not None
        return trial.result

    def confirm(setting: Setting) -> None:
        decision.require_recovery(case.params(**setting), targets)

    first_pass, verify = Trials("replay", play, targets), Trials("replay", reuse, targets, confirm)
    return Methods(first_pass, verify, verify, case.jobs)


def is_safe(case: LogScenario, setting: Setting, targets: Sequence[Target]) -> bool:
    """Whether the setting recovers from a surge on top of the log's average traffic, with no retry storm."""
    return catalog.MODELS[case.model].decision.storm_risk(case.params(**setting), targets) is None


def _growth_row(case: LogScenario, setting: Setting, targets: Sequence[Target]) -> dict[str, Any]:
    """A row of `tables["growth"]`. A setting that misses its targets has no headroom."""
    row: dict[str, Any] = {"growth_by": case.growth.growth_by, "meets": None, "headroom": None}
    try:
        now = replays(case, targets).verify.at(setting)
    except (Invalid, TooLarge):  # too few jobs or too many, of the kind of growth that was not asked for
        return row
    row |= {**(now.result or {}), "meets": now.meets}
    if targets and now.meets:
        row["headroom"], row["headroom_found"] = _headroom(case, setting, targets)
    return row


def _headroom(case: LogScenario, setting: Setting, targets: Sequence[Target]) -> tuple[float | None, bool]:
    """The most growth before the targets are first missed, and whether the search reached such a miss."""
    asked, most = case.growth.growth, MOST_GROWTH
    if case.growth.growth_by == "repeating":
        most = min(most, max(math.floor(_MOST_REPEATED / len(case.recorded.sizes)), 2))

    def miss(growth: float) -> float:
        try:
            return replays(case.at(growth=growth), targets).first_pass.at(setting).miss - ROUNDING
        except (Invalid, TooLarge):
            return math.inf

    held = growths_that_hold(miss, min(asked, 1), asked)
    if not held or held[-1] < asked:
        return max(held, default=None), True
    held += growths_that_hold(miss, asked, max(most, asked))
    # `is_safe` simulates a surge, which is slow, so search back from the end for the last safe growth.
    skipped = first_passing(
        lambda n: is_safe(case.at(growth=held[-1 - n]), setting, targets), 0, len(held) - 1
    )
    headroom = max(held[-1 - (skipped or 0)], asked)
    return headroom, headroom < most


def _table(case: LogScenario, trials: Sequence[Trial]) -> dict[str, list[Any]]:
    """A row per trial. One that was ruled out before its replay, or hit a retry storm, has no metrics."""
    given = vars(case.params())
    inputs = dict.fromkeys(name for trial in trials for name in trial.setting)
    metrics = next((trial.result.metrics for trial in trials if trial.result), {})
    columns = {name: [trial.setting.get(name, given[name]) for trial in trials] for name in inputs}
    columns["meets"] = [trial.meets for trial in trials]
    columns |= {name: [trial.result and trial.result.get(name) for trial in trials] for name in metrics}
    return make_table(columns)
