"""What a search to targets has to say beside its numbers: what binds, and what noise leaves open."""

from ...errors import Infeasible, Unstable
from ...metrics import Target
from ...words import counted, lower, percent, say
from . import trials
from .design_params import TARGETS, DesignParams
from .metrics import METRICS
from .overload import collapse_warnings
from .sizing import Limits, strain
from .speed import stable_limits
from .trials import Trial

_SHEDS_MUCH = 0.99


def _setting(trial: Trial) -> str:
    limit, replicas = trial.queue.limit, trial.queue.replicas
    return (f"a limit of {limit:,}" if limit else "no limit") + f" on {replicas:,} replicas" * (replicas > 1)


def shortfall(params: DesignParams, found: Limits) -> Infeasible | Unstable:
    """What comes nearest, and what binds."""
    nearest = found.unlimited or found.best
    target = found.binding(nearest)
    if target is None or "mean_response" not in nearest.values:
        return Unstable(
            say("At every limit tried the service collapsed, or no {job} succeeded. ")
            + "Raise the timeout, add replicas, or lower the load.",
            ["timeout", "replicas", "load"],
        )
    name = next(name for name, metric in TARGETS.items() if metric == target.metric.name)
    idle = nearest.queue.replace(load=1e-6, replicas=1, limit=1)
    alone = trials.simulated(idle, params.seed, 100_000) if nearest.measured else trials.solved(idle, True)
    more = "max_replicas" if params.max_replicas else "replicas"
    if strain(target, alone.values.get(target.metric.name, 0)) > 1 and target.metric.name in alone.values:
        cause = "the timeout" if target.at_least else say("the {jobs}' own size")
        floor = target.metric.show(alone.values[target.metric.name], fine=True)
        why = f"What binds is {cause}: with no other traffic it is still {floor}, so replicas cannot help."
        fields = [name, "timeout" if target.at_least else "mean_service"]
    else:
        why, fields = (
            f"What binds is capacity: raise {more}, or ease that target.",
            [name, more],
        )
    within = f" on up to {counted(params.max_replicas, 'replica')}" if params.max_replicas else ""
    return Infeasible(
        f"No limit{within} meets every target. The nearest is {_setting(nearest)}, which misses "
        f"“{target.words()}” with {target.metric.show(nearest.values[target.metric.name], fine=True)}. {why}",
        fields,
    )


def remarks(found: Limits, best: Trial, least: Trial) -> list[str]:
    said = collapse_warnings(best.queue)
    if found.unlimited:
        said.append("No limit is best: none that was tried does better, so best_limit has no value.")
    elif best.queue.limit == max(found.tried) < stable_limits(best.queue).stop - 1:
        said.append(
            f"The best limit is the largest that was tried, {best.queue.limit:,}; a larger one may be better."
        )
    success = min(best.values["success_probability"], least.values["success_probability"])
    if found.targets and success < _SHEDS_MUCH and not any(each.at_least for each in found.targets):
        said.append(
            say(f"As few as {percent(success)} of {{jobs}} succeed, and the times count only those. ")
            + "Set min_success too."
        )
    return said


def doubts(found: Limits, best: Trial, least: Trial, fewer: Limits | None) -> list[str]:
    """What a simulation's noise leaves open."""
    said = []
    if best.measured and (others := [each for each in found.alike(best) if each != best.queue.limit]):
        which = f"limits from {others[0]:,} to {others[-1]:,}" if others[1:] else f"a limit of {others[0]:,}"
        said.append(
            f"On the same arrivals, {_setting(best)} and {which} cannot be told apart by "
            f"“{lower(METRICS[found.deciding(best)].label)}”."
        )
    smaller = [trial for limit, trial in found.tried.items() if limit < (least.queue.limit or 0)]
    borderline = [least, *smaller[-1:], *([fewer.unlimited or fewer.best] if fewer else [])]
    for trial in borderline:
        if trial.measured and (target := _in_doubt(found, trial)):
            said.append(
                f"With {_setting(trial)}, the run cannot tell whether “{target.words()}” is met. "
                "Simulate more arrivals to settle it."
            )
    if best.is_too_short or (found.targets and least.is_too_short):
        said.append(trials.TOO_SHORT)
    return said


def _in_doubt(found: Limits, trial: Trial) -> Target | None:
    """A target whose bound lies in the trial's interval, unless another is surely missed."""
    if "mean_response" not in trial.values:
        return None
    spans = [
        (each, sorted(strain(each, end) for end in trial.bounds(each.metric.name))) for each in found.targets
    ]
    if any(low > 1 for _, (low, _) in spans):
        return None
    return next((each for each, (_, high) in spans if high > 1), None)
