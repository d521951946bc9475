"""Inputs as widgets.

`assets/controls.js` fills each with the browser's own inputs. Unlike Dash's slider they have a name for
screen readers, can show a value outside their range, and cost no React render per step of a drag.
"""

import json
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
    return html.Div([_control(specs(params)[name]) for name in names], className="controls")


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


def _control(spec: Spec) -> html.Div:
    described = asdict(spec) | {"default": to_text(spec.default), "allowed": spec.allowed, "scv_ranges": None}
    described |= {"title": spec.title, "description": spec.description}
    described["choices"] = list(spec.choices.items())
    name = [refillable(spec.title_template), *([" ", symbol(spec.symbol)] if spec.symbol else [])]
    return html.Div(
        [html.Span(name, className="control-name", title=spec.description), html.Div(className="widgets")],
        className=f"control {spec.kind}",
        **data(control=json.dumps(described)),
    )
