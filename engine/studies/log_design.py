"""Design on a log: the setting that meets the targets in a replay, and how much growth a setting bears."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from .. import catalog
from ..errors import Infeasible, Invalid, TooLarge, Unstable
from ..metrics import Target
from ..results import Estimate, Result, make_table
from ..trials import Choice, Trial, Trials, miss
from . import log_words
from .fit import LogFit
from .growth import KINDS, GrowthParams
from .opinion import second_opinion
from .replay import REPLAYS, Case, choosable, find_replay, open_case

Progress = Callable[[float], None]

_LEAST_GROWTH, _MOST_GROWTH = 0.1, 100.0
_MOST_REPEATED = 3_000_000  # jobs, in a search for headroom
_GROWTH_STEP = 1.02
_USUAL_REPLAYS = 150  # a search cannot know its length, so its progress is 1/2 after this many


def design_names(model: str) -> list[str]:
    """The inputs of a design on a log, beside the growth."""
    way = REPLAYS[model]
    fixed = [name for name in choosable(model) if name not in (way.varies, *way.sought)]
    return [*catalog.MODELS[model].targets, *way.bounds_search, *fixed]


def design(
    fitted: LogFit, model: str, inputs: Mapping[str, Any], progress: Progress = lambda _: None
) -> Result:
    """As `search`, but raises `Infeasible`, saying what comes nearest, if nothing meets the targets."""
    found = search(fitted, model, inputs, progress)
    if not found.diagnostics["meets"]:
        raise Infeasible(" ".join(log_words.shortfall(found)), found.diagnostics["binds"])
    return found


def search(fitted: LogFit, model: str, inputs: Mapping[str, Any], progress: Progress) -> Result:
    """The chosen setting, or else the nearest, as `examine` tells it.

    `tables["settings"]` has every setting that was played, and `tables["alternatives"]` a few by `name`.
    """
    way, taken = find_replay(model), [*design_names(model), *GrowthParams.model_fields]
    asked = catalog.validate(
        model,
        "design",
        {name: value for name, value in inputs.items() if name not in GrowthParams.model_fields},
    )
    if refused := [name for name in inputs if name not in taken]:
        raise Invalid(
            f"A design on a log takes no {' or '.join(refused)}. It takes {', '.join(taken)}.", refused
        )
    apart = (*catalog.MODELS[model].targets, *way.bounds_search)
    case, targets = open_case(fitted, model, inputs, apart), catalog.MODELS[model].targets_in(asked)

    def play(**setting: Any) -> dict[str, float | None]:
        progress(0.9 * len(trials.made) / (len(trials.made) + _USUAL_REPLAYS))
        return case.values(**setting)

    trials = Trials(play, targets)
    with log_words.in_seconds():
        choice = way.design(asked, trials, case.jobs)
    searched = _table(list(trials.made.values()))
    result = examine(case, choice.trial.setting, targets)
    named = {name: None if value is None else Estimate(value) for name, value in choice.metrics.items()}
    return replace(
        result,
        method="design",
        inputs=result.inputs | asked.model_dump(mode="json", include=set(apart)),
        metrics=named | result.metrics,
        diagnostics=result.diagnostics | {"replays": len(trials.made), "remarks": list(choice.remarks)},
        warnings=[*choice.remarks, *result.warnings],
        tables=result.tables | {"settings": searched, "alternatives": _alternatives(choice, trials)},
    )


def judge(fitted: LogFit, model: str, inputs: Mapping[str, Any]) -> Result:
    """`examine` one whole setting. `inputs` may hold targets."""
    aims = catalog.MODELS[model].targets
    asked = catalog.validate(model, "design", {name: inputs[name] for name in aims if name in inputs})
    result = examine(open_case(fitted, model, inputs, aims), {}, catalog.MODELS[model].targets_in(asked))
    return replace(result, inputs=result.inputs | asked.model_dump(mode="json", include=set(aims)))


def examine(case: Case, setting: Mapping[str, Any], targets: Sequence[Target]) -> Result:
    """A replay, with what a decision needs.

    In `diagnostics`: the `setting`, whether it `meets` the targets, the target that `binds`, the model's
    `second_opinion`, and the `headroom`: the most growth at which the targets hold. `tables["growth"]` has
    the metrics and the headroom under each `growth_by`.
    """
    result = case.result(**setting)
    values = {name: result.get(name) for name in result.metrics}
    names = {metric: name for name, metric in catalog.MODELS[case.model].targets.items()}
    tightest = max(targets, key=lambda target: miss(target, values), default=None)
    kinds = [_under(case.at(growth_by=kind), setting, targets) for kind in KINDS]
    columns = ("growth_by", "meets", "headroom", "headroom_found", *values)
    leading = tightest.metric.name if tightest else REPLAYS[case.model].headline[0]
    facts = {
        "setting": dict(setting),
        "meets": tightest is None or miss(tightest, values) <= 0,
        "binds": [names[tightest.metric.name]] if tightest else [],
        "leading": leading,
        "headroom": kinds[KINDS.index(case.growth.growth_by)]["headroom"],
        "second_opinion": second_opinion(case, setting, values, leading),
    }
    growth = make_table({name: [kind.get(name) for kind in kinds] for name in columns})
    result = replace(
        result, diagnostics=result.diagnostics | facts, tables=result.tables | {"growth": growth}
    )
    said = [log_words.kinds_of_growth(result), log_words.disagreement(result)]
    return replace(result, warnings=[*result.warnings, *filter(None, said)])


def _under(case: Case, setting: Mapping[str, Any], targets: Sequence[Target]) -> dict[str, Any]:
    """A row of `tables["growth"]`."""
    row: dict[str, Any] = {"growth_by": case.growth.growth_by, "headroom": None}
    trials = Trials(lambda growth: case.at(growth=growth).values(**setting), targets)
    try:
        now = trials.at(growth=case.growth.growth)
        row |= now.values | {"meets": now.meets}
        if targets:
            row["headroom"], row["headroom_found"] = _headroom(case, trials)
    except (Invalid, TooLarge):  # too few jobs or too many, of the kind that was not asked for
        pass
    return row


def _headroom(case: Case, trials: Trials) -> tuple[float | None, bool]:
    """The most growth that meets the targets, to 2%, and whether the search reached its edge."""
    most = _MOST_GROWTH
    if case.growth.growth_by == "repeating":
        most = min(most, max(math.floor(_MOST_REPEATED / len(case.recorded.sizes)), 2))
    good = bad = case.growth.growth
    while trials.at(growth=bad).meets:
        if bad >= most:
            return bad, False
        good, bad = bad, min(2 * bad, most)
    while not trials.at(growth=good).meets:
        if good <= _LEAST_GROWTH:
            return None, False
        good, bad = max(good / 2, _LEAST_GROWTH), good
    while bad > good * _GROWTH_STEP:
        middle = float(f"{math.sqrt(good * bad):.3g}")
        good, bad = (middle, bad) if trials.at(growth=middle).meets else (good, middle)
    return good, True


def _alternatives(choice: Choice, trials: Trials) -> dict[str, list[Any]]:
    rows = {"Recommended" if choice.trial.meets else "The nearest": choice.trial}
    for name, setting in choice.rivals.items():
        if (trial := trials.at(**setting)) not in rows.values():
            rows[name] = trial
    return {"name": list(rows)} | _table(list(rows.values()))


def _table(trials: Sequence[Trial]) -> dict[str, list[Any]]:
    """A setting at which the service collapsed has no metrics."""
    if not (played := [trial for trial in trials if trial.values]):
        raise Unstable(
            "The service collapsed at every setting that was tried. Lower the growth, or add capacity.",
            ["growth"],
        )
    columns = {name: [trial.setting[name] for trial in trials] for name in played[0].setting}
    columns["meets"] = [trial.meets for trial in trials]
    return make_table(
        columns | {name: [trial.values.get(name) for trial in trials] for name in played[0].values}
    )
