"""The remarks, alternatives and tables that go with a recommended limit, or the reason why there is none."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ...core import counted, duration, number, say
from ...decide.decision import Findings
from ...decide.trials import Methods, Setting, Trial
from ...numerics.search import first_passing
from ...sampling import laws
from .design_params import DesignParams
from .estimate import compared
from .metrics import METRICS
from .params import PERCENTILES, LpsParams
from .search import NEAR
from .sizing import LimitScan, is_never_reached, largest_allowed, most_finished
from .speed import limit_landmarks, peak, stable_limits
from .storms import RetryStorm, client_cures

_SAMPLED_SIZES = 100_000


def in_words(setting: Setting) -> str:
    """Such as "3 replicas with a limit of 8 and a queue limit of 20"."""
    limit, replicas = setting["limit"], setting.get("replicas", 1)
    words = "no limit" if limit is None else f"a limit of {limit:,}"
    if setting.get("queue_limit") is not None:
        words += f" and a queue limit of {setting['queue_limit']:,}"
    return f"{counted(replicas, 'replica')} with {words}" if replicas > 1 else words


def findings(params: DesignParams, methods: Methods, best: Trial) -> Findings:
    """Every limit that is named here has passed its verification."""
    fixed = {name: value for name, value in best.setting.items() if name != "limit"}
    limits = LimitScan(params, methods, fixed).scanned()
    limit, screened = best.setting["limit"], methods.first_pass.at(best.setting)

    def is_verified(other: int) -> bool:
        return methods.checked(limits.setting(other)).meets

    values: dict[str, float | None] = {"best_limit": limit}
    if best.targets:
        last = limit or max(limits.tried)
        first = min([last, *(each for each, trial in limits.tried.items() if trial.meets)])
        values["least_limit"] = first_passing(is_verified, first, last)
    if params.max_replicas:
        values["replicas"] = fixed["replicas"]
    near = limits.near(screened)
    for name, from_that_end in (("near_best_from", near), ("near_best_to", near[::-1])):
        if end := next((each for each in from_that_end if not best.targets or is_verified(each)), None):
            values[name] = end
    remarks = [*_remarks(params, limits, best, values), *_about_storms(params, methods, best)]
    alternatives = _alternatives(params, methods, limits, best, values.get("least_limit"))
    no_best = "Having no limit is best, since none that was tried does better, so best_limit has no value."
    warnings = [] if limit else [no_best]
    if methods.log_jobs:
        return Findings(values, remarks=remarks, alternatives=alternatives, warnings=warnings)
    queue, alike = params.to(LpsParams, **best.setting), limits.indistinguishable(screened)
    values |= {name: each for name, each in limit_landmarks(queue).items() if each}
    facts: dict[str, Any] = {
        "searched_to": max(limits.tried),
        "binds": best.tightest and best.tightest.metric.name,
        "cannot_tell_apart": alike if len(alike) > 1 else [],
        "has_collapsed_state": False,
    }
    if len(alike) > 1:
        facts["tie"] = (
            f"On the same arrivals, limits from {alike[0]:,} to {alike[-1]:,} cannot be told apart by "
            f"“{METRICS[limits.deciding(screened)].lower_label}”."
        )
        warnings.append(facts["tie"])
    return Findings(values, facts, remarks, {"limits": _table(methods)}, alternatives, warnings)


def _remarks(params: DesignParams, limits: LimitScan, best: Trial, values: dict[str, Any]) -> Iterator[str]:
    limit, last = best.setting["limit"], max(limits.tried)
    if limit == last > 1 and not is_never_reached(best):
        stable = stable_limits(params.to(LpsParams, **best.setting))
        if limits.methods.log_jobs or last < stable.stop - 1:
            yield f"The best limit is the largest that was tried, {last:,}; a larger one may be better."
    low, high = values.get("near_best_from"), values.get("near_best_to")
    if limits.methods.log_jobs and low != high:
        upward = "up" if high == last and is_never_reached(limits.tried[last]) else f"to {high:,}"
        yield f"Limits from {low:,} {upward} are within {NEAR:.0%} of the best average time to finish."
    if params.load >= most_finished(params, best.setting["replicas"]):
        yield f"{_overload(params, best.setting['replicas'])} Your target on success allows for the rest."


def _about_storms(params: DesignParams, methods: Methods, best: Trial) -> Iterator[str]:
    if "queue_limit" not in best.setting:
        return
    yield (
        f"The queue limit of {best.setting['queue_limit']:,} is part of the advice: with a longer queue, a "
        "short surge could start a retry storm that never ends."
    )
    uncured = params.to(LpsParams, limit=best.setting["limit"], replicas=best.setting["replicas"])
    if methods.verify.method != "formula" and (cures := list(client_cures(uncured, best.targets))):
        yield f"The clients could prevent that storm instead, with {', or '.join(cures)}."


def _alternatives(
    params: DesignParams, methods: Methods, limits: LimitScan, best: Trial, smallest: Any
) -> dict[str, Setting]:
    rivals = {"The smallest limit that meets the targets": limits.setting(smallest)} if smallest else {}
    crashing = methods.log_jobs.outage.replicas if methods.log_jobs and methods.log_jobs.outage else 0
    if params.max_replicas and (fewer := best.setting["replicas"] - 1) > crashing:
        tried = (trial for trial in methods.first_pass.history if trial.setting["replicas"] == fewer)
        nearest = min(tried, key=lambda trial: trial.miss, default=None)
        same = {**best.setting, "replicas": fewer}
        rivals["One replica fewer"] = nearest.setting if nearest and nearest.result else same
    if fastest := peak(params):
        rivals["The most throughput"] = limits.setting(fastest)
    return rivals | ({"No limit": limits.setting(None)} if methods.log_jobs else {})


def _table(methods: Methods) -> dict[str, list[Any]]:
    """A row for each setting that was tried, with its verified numbers where it has been verified."""
    settings = [trial.setting for trial in methods.first_pass.history]
    settings.sort(key=lambda each: (each["replicas"], each.get("queue_limit", -1), each["limit"] or np.inf))
    trials = [
        methods.verify.cached(each) or methods.spot_check.cached(each) or methods.first_pass.at(each)
        for each in settings
    ]
    table = {name: [setting[name] for setting in settings] for name in ("replicas", "limit")}
    if any("queue_limit" in setting for setting in settings):
        table["queue_limit"] = [setting.get("queue_limit") for setting in settings]
    table["meets"] = [
        trial.meets and not (trial.result and trial.result.diagnostics.get("too_short")) for trial in trials
    ]
    for name in compared(methods.first_pass.targets):
        cells = [trial.result and trial.result.metrics.get(name) for trial in trials]
        if any(cells):
            table[name] = [each and each.value for each in cells]
        if any(each and each.low is not None for each in cells):
            table[f"{name}_low"] = [each and (each.value if each.low is None else each.low) for each in cells]
            table[f"{name}_high"] = [each and (each.high or each.value) for each in cells]
    return table


def obstacle(params: DesignParams, methods: Methods, nearest: Trial) -> tuple[str, Sequence[str]]:
    """What stands in the way when nothing meets the targets, and the inputs that would remove it."""
    replicas, more = nearest.setting["replicas"], "max_replicas" if params.max_replicas else "replicas"
    if nearest.objection and not params.can_fail:
        return "", [more]
    rng = np.random.default_rng(0)
    drawn = params.mean_service * laws.draw(rng, params.service_law, params.service_scv, _SAMPLED_SIZES)
    sizes = methods.log_jobs.sizes if methods.log_jobs else drawn
    is_overloaded = params.load >= most_finished(params, replicas)
    overload = f"The service is overloaded. {_overload(params, replicas)} " if is_overloaded else ""
    if params.timeout and (sizes <= params.timeout).mean() < (params.min_success or 0):
        why = "The timeout is too short: too many {jobs} take longer than it even when served alone."
        return overload + say(why), ["timeout"]
    if is_overloaded:
        return f"{overload}Raise {more}.", [more]
    if isinstance(nearest.objection, RetryStorm):
        return "No choice of limit and queue limit prevents a retry storm here.", [more]
    alone = {f"response_{name}": float(np.quantile(sizes, share)) for name, share in PERCENTILES.items()}
    alone["mean_response"] = params.mean_service
    for target in nearest.targets if params.timeout is None else ():
        if (floor := alone.get(target.metric.name, 0)) > target.bound:
            why = f"The {{jobs}}’ own sizes are too large: served alone, they give {duration(floor)}. "
            return say(why) + "No choice of limit or replicas does better.", []
    if nearest.setting["limit"] == (most := largest_allowed(params)):
        return f"The largest limit to try, {most:,}, may be too small. Raise it, or raise {more}.", [more]
    return f"There is too little capacity: raise {more}, or ease that target.", [more]


def _overload(params: DesignParams, replicas: int) -> str:
    arriving = number(params.load / params.mean_service)
    finished = number(most_finished(params, replicas) / params.mean_service)
    who = "it" if replicas == 1 else counted(replicas, "replica")
    return say(f"{arriving} {{jobs}} arrive {{per_time}}, and {who} can finish at most {finished}.")
