"""A log is in seconds, and a page in the unit that its reader named."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from waitfront import Estimate, Result, catalog
from waitfront.core.fields import specs
from waitfront.core.params import Params
from waitfront.core.words import SECONDS_IN, current_vocabulary, rounded


def in_page_unit(values: Mapping[str, Any], inputs: type[Params]) -> dict[str, Any]:
    return _rescaled(values, inputs, 1 / SECONDS_IN[current_vocabulary().time_unit or "s"])


def result_in_page_unit(result: Result) -> Result:
    """A replay's inputs and metrics."""
    known, seconds = catalog.MODELS[result.model].metrics, SECONDS_IN[current_vocabulary().time_unit or "s"]
    times = {name: Estimate(result[name] / seconds) for name in result if known[name].unit == "time"}
    inputs = in_page_unit(result.inputs, catalog.find(result.model, "auto").params)
    return replace(result, inputs=inputs, metrics={**result.metrics, **times})


def in_seconds(values: Mapping[str, Any], inputs: type[Params]) -> dict[str, Any]:
    return _rescaled(values, inputs, SECONDS_IN[current_vocabulary().time_unit or "s"])


def _rescaled(values: Mapping[str, Any], inputs: type[Params], factor: float) -> dict[str, Any]:
    """An input's `Help` tells whether it is a time, a rate or neither."""
    rescaled = dict(values)
    for name, spec in specs(inputs).items():
        if factor != 1 and spec.help and values.get(name):
            power = (spec.help.unit == "{time_units}") - spec.help.unit.endswith("{per_time}")
            rescaled[name] = rounded(values[name] * factor**power, 12) if power else values[name]
    return rescaled
