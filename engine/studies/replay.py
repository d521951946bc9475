"""Play a log through a model's simulator over a range of settings, beside what the model predicts."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import catalog
from ..errors import Invalid, TooLarge, WaitfrontError
from ..models.erlang import replay as erlang
from ..models.lps import replay as lps
from ..models.shared_server import replay as shared_server
from ..params import Params
from ..readers.options import named
from ..sampling.replicate import Totals
from .fit import Fit

MOST_SETTINGS = 100


@dataclass(frozen=True)
class Player:
    """How one model is replayed."""

    play: Callable[..., Totals]
    varies: str
    policy: tuple[str, ...]  # the other inputs that a log cannot tell
    predictors: tuple[str, ...]  # methods; the first that answers is used


PLAYERS = {
    "shared_server": Player(
        shared_server.replay,
        "threshold",
        (
            *("eager_places", "sharing", "p_below", "p_above", "p_at_threshold"),
            *("open_places", "room", "join", "patience_rate", "flush", "speed"),
        ),
        ("exact", "formula"),
    ),
    "lps": Player(lps.replay, "limit", ("usl_contention", "usl_coherency"), ("formula", "exact")),
    "erlang": Player(erlang.replay, "servers", ("mean_patience", "answer_within"), ("exact",)),
}


def replay(
    fitted: Fit,
    model: str,
    policy: Mapping[str, Any],
    settings: Iterable[int | None],
    progress: Callable[[float], None] = lambda _: None,
) -> dict[str, Any]:
    """One entry for each value of the model's limit, threshold or servers. The traffic is the log's."""
    player, log = PLAYERS[model], fitted.log
    settings = list(dict.fromkeys(settings))
    if len(settings) > MOST_SETTINGS:
        raise TooLarge(f"A replay takes at most {MOST_SETTINGS} settings; got {len(settings)}.", ["over"])
    jobs: list[Any] = [log.arrivals, np.array(log.sizes)]
    if model == "shared_server":
        require_two_classes(fitted)
        jobs.append(log.classes == log.class_names.index(str(fitted.eager_class)))
    entries: list[dict[str, Any]] = []
    for value in settings:
        params = catalog.validate(model, "exact", {**policy, **fitted.inputs[model], player.varies: value})
        totals = player.play(params, *jobs)
        metrics = {name: _value(*seen) for name, seen in totals.items()}
        entries.append({player.varies: value, "replay": metrics, **_predicted(model, params, metrics)})
        if model == "lps":
            entries[-1]["model_if_poisson"] = _predicted(model, params.replace(arrival_scv=1), metrics)[
                "model"
            ]
        progress(len(entries) / len(settings))
    return {"model": model, "varies": player.varies, "policy": dict(policy), "settings": entries}


def require_two_classes(fitted: Fit) -> None:
    if not {"eager_load", "tolerant_arrival_rate"} <= fitted.inputs["shared_server"].keys():
        raise Invalid(
            "A replay of the shared server needs both eager and tolerant jobs. "
            f"Set {named('class_column')}, or give one file for each class.",
            ["class_column"],
        )


def server_range(fitted: Fit, most: int) -> list[int]:
    """Numbers of servers from hardly enough to ample, bursts allowed for."""
    load, bursts = fitted.overall.load, max(1, (1 + fitted.overall.arrival_scv) / 2)
    ends = np.clip([math.floor(load), math.ceil(load + 4 * math.sqrt(load * bursts)) + 3], 1, 10**6)
    return sorted(set(np.rint(np.linspace(ends[0], ends[1], most)).astype(int).tolist()))


def _value(total: float, count: float, *sketch: float) -> float | None:
    """A percentile comes with a sketch, and is its own value; any other metric is a ratio."""
    return None if not count else total if sketch else total / count


def _predicted(model: str, params: Params, wanted: Iterable[str]) -> dict[str, Any]:
    why = []
    if "percentiles" in type(params).model_fields:
        params = params.replace(percentiles=False)
    for method in PLAYERS[model].predictors:
        try:
            result = catalog.answer(model, method, params)
        except WaitfrontError as refusal:
            why.append(refusal.message)
        else:
            return {
                "model": {name: result[name] for name in wanted if result.metrics.get(name)},
                "by": method,
            }
    return {"model": None, "by": None, "why_no_model": why[0]}
