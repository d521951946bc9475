"""The home page's URL keys and metrics, and the questions that several panels put to the engine."""

from collections.abc import Mapping
from functools import partial
from typing import Annotated, Any, Literal, get_args

from pydantic import Field

from waitfront import Result, catalog
from waitfront.core import Help, Labels
from waitfront.shared_server import AutoParams, Params, PriceParams, SimulationParams, TransientParams

from ...features.over_time.inputs import SurgeInputs

MODEL = catalog.MODELS["shared_server"]
ask, attempt = partial(catalog.answer, MODEL.name), partial(catalog.attempt, MODEL.name)
METRICS = MODEL.metrics
LOST, SPEED = METRICS["blocking_probability"], METRICS["speed"]
STAY, PRESENT = METRICS["mean_sojourn"], METRICS["mean_number"]

FigureName = Literal["ckn2", "ckn3", "ckn4", "ks3", "ks4", "ks5", "ks8", "ks9", "ks10"]
_AUTHORS = {"c": "Chaudhary et al.", "k": "Kavitha and Sinha"}


class HomeInputs(SurgeInputs, SimulationParams, PriceParams, AutoParams):
    transient = TransientParams

    # Percentiles are slow to calculate, so they are off by default. A panel that needs them turns them on.
    percentiles: Annotated[bool, SimulationParams.model_fields["percentiles"]] = False
    delay_axis: Annotated[
        Literal["mean_number", "mean_sojourn"],
        Field(title="Measure delay by", description="What the answer and its chart say of {tolerant_jobs}."),
        Labels(mean_number="Jobs present", mean_sojourn="Time to finish"),
        Help("a choice", "The two rise and fall together, so the best policy is the same for both."),
    ] = "mean_number"
    common_blocking: Annotated[
        float, MODEL.methods["conservation"].params.model_fields["common_blocking"]
    ] = 0.4
    figure: Annotated[
        FigureName | None,
        Field(title="Paper figure", description="Which of the papers’ figures to draw."),
        Labels(**{name: f"{_AUTHORS[name[0]]} {name.lstrip('ckns')}" for name in get_args(FigureName)}),
        Help("a choice", "Press a figure’s button under Theory; it sets the controls too."),
    ] = None

    @classmethod
    def upgrade(cls, given: dict[str, Any]) -> dict[str, Any]:
        """Drop `using` (the choice of method) from a stored link, since the page always verifies numbers."""
        return {key: value for key, value in given.items() if key != "using"}


def averages_only(params: Params, **changes: Any) -> Params:
    return params.to(Params, percentiles=False, counts=0, **changes)


def policy_inputs(found: Mapping[str, Any]) -> dict[str, Any]:
    """The page's inputs for a policy that the engine found. An empty `found` admits every eager job."""
    policy = {
        "threshold": found.get("threshold"),
        "p_at_threshold": found.get("p_at_threshold") or None,
        "p_below": found.get("p_below", 1),
        "p_above": 0,
        "levels": None,
    }
    return policy | ({"speed": found["speed"]} if "speed" in found else {})


def both_frontiers(params: Params) -> list[Result]:
    """The frontier by the approximation, and the exact one."""
    return [ask("frontier", params, using=using, up_to=12) for using in ("formula", "exact")]


def both_static_curves(params: Params, **changes: Any) -> list[Result]:
    return [ask("static_curve", params, using=using, **changes) for using in ("formula", "exact")]
