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


def design_inputs(model: str, params: Params, options: Options) -> dict[str, Any]:
    """Without what the search settles, so that adopting its answer leaves the question as it was."""
    settled = {REPLAYS[model].varies, *["replicas"] * bool(getattr(params, "max_replicas", None))}
    return _chosen(params, [name for name in design_names(model) if name not in settled], options)


def _chosen(params: Params, names: Iterable[str], options: Options) -> dict[str, Any]:
    """These inputs in seconds, and the growth."""
    values = in_seconds(params.model_dump(mode="json", include=set(names)), type(params))
    return values | options.to(GrowthParams).model_dump(mode="json", exclude_defaults=True)
