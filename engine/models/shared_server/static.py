"""Static policies, which hold one gate whatever the queue, and the pseudo-conservation law that they obey."""

from contextlib import suppress
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from ...core import Help, Invalid, Params, Result, TooLarge, Unstable, make_result, percent, rows
from ...model import Ask
from . import bounds
from .accuracy import require_quick
from .params import Share, SharedServerParams
from .reach import SOLVERS, gate_with_blocking, static_policy, threshold_policy
from .region import OUTCOMES, CurveParams, static_policies
from .stability import require_stable

_LONGEST = 12  # times the shortest stay: static curves run up an asymptote
_FIELDS = SharedServerParams.model_fields


class StaticCurveParams(CurveParams):
    """A system, and how to follow its static policies along the gate."""

    points: Annotated[int, Field(ge=2, le=101, title="Points", description="How many shares to try.")] = 21
    admit_when_idle: Annotated[
        bool,
        Field(
            title="Admit all while idle",
            description="Kavitha and Sinha’s dynamic policy: admit all while no {tolerant_job} is present.",
        ),
    ] = False


class ConservationParams(Params):
    """The traffic, places and threshold. The method brings its own sub-policies, with exponential sizes."""

    eager_load: Annotated[float, _FIELDS["eager_load"]] = 0.4
    tolerant_arrival_rate: Annotated[float, _FIELDS["tolerant_arrival_rate"]] = 4
    tolerant_service_rate: Annotated[float, _FIELDS["tolerant_service_rate"]] = 8
    eager_places: Annotated[int, _FIELDS["eager_places"]] = 5
    speed: Annotated[float, _FIELDS["speed"]] = 1
    threshold: Annotated[int | None, _FIELDS["threshold"]] = 3
    eager_service_rate: Annotated[float, _FIELDS["eager_service_rate"]] = 100
    common_blocking: Annotated[
        Share,
        Field(
            title="Share that each should lose",
            description="Each way of sharing admits just enough to lose this share of the {eager_jobs}.",
        ),
        Help("share", "Any share will do that all four can reach."),
    ] = 0.4


def static_curve(params: StaticCurveParams) -> Result:
    """Loss and delay from a shut gate to the widest that keeps the stay within 12 times the shortest.

    `tables["gates"]` has `gate`, `blocking_probability`, `mean_number` and `mean_sojourn`, and Kavitha and
    Sinha's bounds where `formula` gives them. `tables["law"]` has the `mean_sojourn` that their equation 2
    gives for each `blocking_probability`, whatever the sub-policy.
    """
    system = params.to(SharedServerParams)
    if params.using == "exact":
        require_quick(threshold_policy(system, 0))
    require_stable(threshold_policy(system, 0))
    gates, _, numbers = static_policies(params)
    found = {}
    for gate in np.linspace(0, gates[numbers <= _LONGEST * numbers[0]][-1], params.points).round(6).tolist():
        is_dynamic = params.admit_when_idle
        policy = threshold_policy(system, 1, p_above=gate) if is_dynamic else static_policy(system, gate)
        with suppress(Unstable):
            found[gate] = SOLVERS[params.using](policy)
    results = list(found.values())
    names = [name for name in (*OUTCOMES, bounds.LOWER, bounds.UPPER) if name in results[0].metrics]
    lost = np.linspace(1, 0, 401)
    spare = params.tolerant_service_rate * (params.speed - params.eager_load * (1 - lost))
    spare -= params.tolerant_arrival_rate
    tables: dict[str, dict[str, Any]] = {
        "gates": {"gate": list(found)} | {name: [each.get(name) for each in results] for name in names},
        "law": {"blocking_probability": lost[spare > 0], "mean_sojourn": 1 / spare[spare > 0]},
    }
    return make_result("shared_server", "static_curve", results[0].kind, params, {}, tables=tables)


def conservation(params: ConservationParams, ask: Ask) -> Result:
    """Four sub-policies, each with its gate tuned to lose `common_blocking`, give one `mean_sojourn`.

    `tables["sub_policies"]` has for each `sub_policy` the `gate` (None if it cannot lose so few), the
    limit's `blocking_probability` and `mean_sojourn` (None if unstable), the `exact_mean_sojourn` (None if
    too large), and `threshold_blocking_probability` and `threshold_mean_sojourn` with the gate shut from the
    metric `threshold` on. `tables["curves"]` has the `static_curve` of each `sub_policy`.
    """
    threshold = params.threshold or 3
    tuned, curves = [], []
    for name, system in _sub_policies(params).items():
        # The limit does not depend on μ_ε, so its slider finds the curves in the cache.
        curve = ask("static_curve", system.to(StaticCurveParams, points=15, eager_service_rate=1))
        curves += [{"sub_policy": name} | row for row in rows(curve.tables["gates"])]
        gate = gate_with_blocking(system, params.common_blocking)
        tuned.append(row := dict[str, Any](sub_policy=name, gate=gate))
        if gate is None:
            continue
        shutting = ask("formula", threshold_policy(system, threshold, p_below=gate))
        row |= {f"threshold_{metric}": value for metric, value in shutting.items()}
        with suppress(Invalid, TooLarge, Unstable):
            row |= ask("formula", static := static_policy(system, gate))
            require_quick(static)
            row["exact_mean_sojourn"] = ask("exact", static)["mean_sojourn"]
    stay = next((row["mean_sojourn"] for row in tuned if "mean_sojourn" in row), None)
    why = f"mean_sojourn has no value: no stable fixed share loses {percent(params.common_blocking)}."
    columns = ["gate", "blocking_probability", "mean_sojourn", "exact_mean_sojourn"]
    columns += ["threshold_blocking_probability", "threshold_mean_sojourn"]
    tables = {
        table: {name: [row.get(name) for row in found] for name in ("sub_policy", *names)}
        for table, found, names in (("sub_policies", tuned, columns), ("curves", curves, ["gate", *OUTCOMES]))
    }
    values = {"mean_sojourn": stay, "threshold": threshold}
    return make_result(
        "shared_server", "conservation", "limit", params, values, {}, [why] if stay is None else [], tables
    )


def _sub_policies(params: ConservationParams) -> dict[str, SharedServerParams]:
    base = threshold_policy(params.to(SharedServerParams), None)
    places = max(params.eager_places, 2)
    opened = (places + 1) // 2
    return {
        "Capacity division": base,
        "Processor sharing": base.replace(sharing="ps"),
        f"{opened:,} of {places:,} places open": base.replace(eager_places=places, open_places=opened),
        "Room of 3, some give up": base.replace(room=3, join=0.7, patience_rate=0.5),
    }
