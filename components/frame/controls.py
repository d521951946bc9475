"""Inputs as widgets.

`assets/frame/controls.mjs` fills each with the browser's own inputs. Unlike Dash's slider they have a name
for screen readers, can show a value outside their range, and cost no React render per step of a drag.
"""

import json
import sys
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from typing import Any

from dash import html

from waitfront.fields import Spec, specs, to_text
from waitfront.params import Params

from .page import Content
from .wording import refillable, symbol


def data(**attributes: str) -> dict[str, Any]:
    """HTML data attributes, as keyword arguments for a Dash component."""
    return {f"data-{name}": value for name, value in attributes.items()}


def controls(params: type[Params], names: Iterable[str]) -> html.Div:
    known = specs(params)
    return html.Div([_control(known[name], known) for name in names], className="controls")


def set_button(
    label: Content, values: Mapping[str, Any], reset: bool = False, primary: bool = False
) -> html.Button:
    """A button that sets inputs. With `reset`, all the others return to their defaults."""
    texts = json.dumps({name: to_text(value) for name, value in values.items()})
    return html.Button(
        label, className="primary" if primary else None, **(data(reset=texts) if reset else data(set=texts))
    )


def action_button(label: str, action: str, primary: bool = False) -> html.Button:
    """A button that draws its panel again, with `Setting.action` set."""
    return html.Button(label, className="primary" if primary else None, **data(action=action))


def _control(spec: Spec, known: Mapping[str, Spec]) -> html.Div:
    none = [("none", spec.none_label)] * spec.nullable
    described = {
        **{key: getattr(spec, key) for key in ("name", "kind", "nullable", "low", "high", "longest")},
        "title": spec.title_template,
        "description": spec.description_template,
        "default": to_text(spec.default),
        "allowed": spec.allowed,
        "noneLabel": spec.none_label,
        "choices": [*none, *spec.choice_templates.items()],
        "slider": spec.slider and asdict(spec.slider),
        "pair": _law_and_scv(spec, known),
    }
    name = [refillable(spec.title_template), *([" ", symbol(spec.symbol)] if spec.symbol else [])]
    return html.Div(
        [html.Span(name, className="control-name"), html.Div(className="widgets")],
        className=f"control {spec.kind}",
        **data(control=json.dumps(described)),
    )


def _law_and_scv(spec: Spec, known: Mapping[str, Spec]) -> dict[str, Any] | None:
    """If the input is a law or its SCV: both names, and the SCVs that each law allows."""
    law, scv = (f"{spec.name.rpartition('_')[0]}_{end}" for end in ("law", "scv"))
    if spec.name not in (law, scv) or not {law, scv} <= known.keys():
        return None
    ranges = {
        name: [low, min(high, sys.float_info.max)] for name, (low, high) in known[law].scv_ranges.items()
    }
    return {"law": law, "scv": scv, "defaultScv": known[scv].default, "ranges": ranges}
