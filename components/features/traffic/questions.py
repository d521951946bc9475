"""What a page's setting asks of its log. A log is in seconds, so the page's times are converted."""

from collections.abc import Iterable
from typing import Any

from waitfront import catalog
from waitfront.params import Params
from waitfront.readers.options import FitOptions
from waitfront.studies.growth import GrowthParams
from waitfront.studies.log_design import design_names
from waitfront.studies.replay import REPLAYS, policy_names

from ...frame.options import Options
from ...frame.page import Setting
from .opened import Opened
from .units import in_seconds


def question(opened: Opened, model: str, **more: Any) -> dict[str, Any]:
    return {"window": opened.options.to(FitOptions).model_dump(), "model": model, **more}


def policy_inputs(model: str, params: Params, options: Options) -> dict[str, Any]:
    """For a range of replays."""
    return _chosen(params, policy_names(model), options)


def own_inputs(model: str, params: Params, options: Options) -> dict[str, Any]:
    """The whole setting on the sliders, and its targets."""
    names = [REPLAYS[model].varies, *policy_names(model), *catalog.MODELS[model].targets]
    return _chosen(params, names, options)


def design_inputs(model: str, params: Params, setting: Setting[Any]) -> dict[str, Any]:
    """Without what the search settles, so that adopting its answer leaves the question as it was."""
    way = REPLAYS[model]
    # A page may keep the bounds of a search out of its model's inputs.
    bounds = setting.inputs.model_dump(mode="json", include={*way.bounds_search} - {way.varies})
    settled = {way.varies, *["replicas"] * bool(bounds.get("max_replicas"))}
    return bounds | _chosen(params, {*design_names(model)} - settled, setting.options)


def _chosen(params: Params, names: Iterable[str], options: Options) -> dict[str, Any]:
    """These inputs in seconds, and the growth."""
    values = in_seconds(params.model_dump(mode="json", include=set(names)), type(params))
    return values | options.to(GrowthParams).model_dump(mode="json", exclude_defaults=True)
