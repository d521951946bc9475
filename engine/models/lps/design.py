"""The best limit and the fewest replicas: what the shared search must know in order to find them."""

import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

from ...core import Invalid, Result, Target, TooLarge, input_name, input_names
from ...decide.decision import Capacities, Decision, Findings
from ...decide.trials import Methods, Setting, Trial
from ...decide.verify import arrivals_needed
from ...numerics.search import first_passing
from . import estimate, exact, findings, one_server, sizing, storms
from .design_params import TARGETS, DesignParams, has_percentile_target, implied_targets
from .formula import formula
from .metrics import METRICS
from .params import SimulationParams
from .simulation import SIMULATOR
from .speed import require_stable

_FIRST_LOOK, _WIDE_MISS = 64_000, 0.5  # arrivals, and a share of a target's allowance


def _has_chain(queue: SimulationParams, targets: Sequence[Target]) -> bool:
    """The chain gives no percentiles. Whatever else it cannot do, it refuses by itself."""
    return not any(target.metric.name.endswith(("p95", "p99")) for target in targets)


def _quick_answer(params: DesignParams, queue: SimulationParams) -> Result:
    if params.using == "exact" and not has_percentile_target(params):
        with suppress(Invalid, TooLarge):
            return exact.exact(queue)
    # This refuses a setting that could never be verified, which is then not worth comparing.
    needed, targets = arrivals_needed(DECISION, queue), DECISION.targets_in(params)
    if targets and queue.jobs is None:
        # A short run from an empty start looks better than the truth, so its wide misses can be believed.
        first_look = estimate.for_comparing(queue.replace(jobs=_FIRST_LOOK), needed, targets)
        if any(_WIDE_MISS < target.miss(first_look, "good") < math.inf for target in targets):
            return first_look
    return estimate.for_comparing(queue, needed, targets)


def _capacities(params: DesignParams, methods: Methods) -> Capacities:
    targets = methods.verify.targets
    if params.using == "formula" and has_percentile_target(params):
        raise Invalid(
            "The approximation cannot check a target on percentiles. Set using to simulate, or drop it.",
            ["using"],
        )
    if params.min_success is not None and len(targets) == 1 and not params.can_fail:
        raise Invalid(
            "Nothing can fail without a timeout or a queue limit, so any setting would meet "
            f"{input_name('min_success')}. Set {input_name('timeout')} or {input_name('queue_limit')}, or "
            "give a target on time.",
            ["min_success", "timeout", "queue_limit"],
        )
    shares = {
        "max_urgent_response_p99": params.urgent_share,
        "max_other_response_p99": 1 - params.urgent_share,
    }
    if empty := [name for name, share in shares.items() if getattr(params, name) and not share]:
        raise Invalid(
            f"No job is in the class that {input_names(empty)} is about. Set {input_name('urgent_share')}, "
            "or name the urgent class of a log, or remove that target.",
            [*empty, "urgent_share"],
        )
    if not params.max_replicas:
        return Capacities(params.replicas, params.replicas, params.replicas)
    if methods.log_jobs and not targets:
        usual = input_name("max_response_p99")
        raise Invalid(f"The fewest replicas depend on a target. Set one, such as {usual}.", ["max_replicas"])
    aimed, most = DECISION.with_implied_targets(params), params.max_replicas
    if methods.log_jobs:
        fewest = min(1 + (methods.log_jobs.outage.replicas if methods.log_jobs.outage else 0), most)
    else:
        fewest = first_passing(lambda count: sizing.can_carry(aimed, count), 1, most) or most
    return Capacities(fewest, most, math.floor(params.load / sizing.most_finished(params, 1)) + 1)


def _candidates(params: DesignParams, methods: Methods, replicas: int) -> Iterable[Setting]:
    if not methods.log_jobs and one_server.applies(params):
        return [{"limit": one_server.best_limit(params), "replicas": 1}]
    return sizing.candidates(DECISION.with_implied_targets(params), methods, replicas)


def _findings(params: DesignParams, methods: Methods, trial: Trial) -> Findings:
    if not methods.log_jobs and one_server.applies(params):
        return one_server.findings(params, trial)
    return findings.findings(DECISION.with_implied_targets(params), methods, trial)


def _queue(params: Any, setting: Setting) -> SimulationParams:
    """Always with percentiles, so that a setting's simulation is the same run whatever is asked of it."""
    return params.to(SimulationParams, percentiles=True, **setting)


DECISION: Decision = Decision(
    "lps",
    targets={name: METRICS[metric] for name, metric in TARGETS.items()},
    arrivals=("load",),
    capacity="replicas",
    slower=lambda queue, times: {"load": times * queue.load, "mean_service": times * queue.mean_service},
    queue=_queue,
    formula=lambda queue: formula(queue.replace(percentiles=False)),
    exact=exact.exact,
    simulator=SIMULATOR,
    has_chain=_has_chain,
    quick_answer=_quick_answer,
    capacities=_capacities,
    candidates=_candidates,
    findings=_findings,
    obstacle=lambda params, methods, nearest: findings.obstacle(
        DECISION.with_implied_targets(params), methods, nearest
    ),
    in_words=findings.in_words,
    implied_targets=implied_targets,
    require_stable=require_stable,
    require_no_storm=storms.require_no_storm,
    require_recovery=storms.require_recovery,
)
