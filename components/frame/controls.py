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

from waitfront.core import Params, Spec, specs, to_text

from .options import Options
from .page import Content, Tab
from .wording import refillable


def data(**attributes: str) -> dict[str, Any]:
    """HTML data attributes, as keyword arguments for a Dash component."""
    return {f"data-{name}": value for name, value in attributes.items()}


def controls(params: type[Params], names: Iterable[str], headings: Mapping[str, str] = {}) -> html.Div:
    """The controls for these inputs. `headings` are keyed by the control that each stands above."""
    known = specs(Options) | specs(params)
    parts: list[Content] = []
    for name in names:
        parts += [html.H2(refillable(headings[name]))] if name in headings else []
        parts.append(_control(known[name], known))
    return html.Div(parts, className="controls")


def set_button(
    label: Content,
    values: Mapping[str, Any],
    reset: bool = False,
    primary: bool = False,
    action: str | None = None,
    tab: Tab | None = None,
    is_own_data: bool = False,
) -> html.Button:
    """A button that sets inputs. With `reset`, all the others return to their defaults.

    It may go on to do what an `action_button` or a `tab_button` does. With `is_own_data` the values
    describe the visitor's system, so whatever a worked example has set is cleared first.
    """
    texts = json.dumps({name: to_text(value) for name, value in values.items()})
    does = {"reset" if reset else "set": texts, "action": action, "opens": tab, "own": is_own_data and "yes"}
    attributes = data(**{name: value for name, value in does.items() if value})
    return html.Button(label, className="primary" if primary else None, **attributes)


def action_button(label: str, action: str, primary: bool = False) -> html.Button:
    """A button that draws its panel again, with `Setting.action` set."""
    return html.Button(label, className="primary" if primary else None, **data(action=action))


def tab_button(label: Content, tab: Tab) -> html.Button:
    return html.Button(label, **data(opens=tab))


def reveal_button(label: str, control: str) -> html.Button:
    """A button that shows an input's control, wherever it is, and puts the cursor in it."""
    return html.Button(label, **data(reveals=control))


def described(spec: Spec) -> dict[str, Any]:
    """What the browser needs to name an input and write its value."""
    none = [("none", spec.none_label)] * spec.nullable
    return {
        **{key: getattr(spec, key) for key in ("name", "kind", "nullable", "hundred_percent")},
        "title": spec.title_template,
        "default": to_text(spec.default),
        "noneLabel": spec.none_label,
        "choices": [*none, *spec.choice_templates.items()],
    }


def _control(spec: Spec, known: Mapping[str, Spec]) -> html.Div:
    """A placeholder that the browser turns into a control, since each Dash component slows every redraw."""
    declared = {
        **described(spec),
        **{key: getattr(spec, key) for key in ("low", "high", "longest")},
        "description": spec.description_template,
        "help": spec.help and {"unit": spec.unit_in_a_box, "how": spec.help.how},
        "sign": unit_sign(spec.unit_in_a_box),
        "allowed": spec.allowed_in_a_box,
        "slider": spec.slider and asdict(spec.slider),
        "pair": _law_and_scv(spec, known),
        "symbol": spec.symbol,
    }
    return html.Div(className=f"control {spec.kind}", **data(control=json.dumps(declared)))


def unit_sign(unit: str) -> str:
    """A unit as it stands beside its box. A count needs none, since the control's name tells it."""
    if unit.endswith("{per_time}"):
        return "{per_time_sign}"
    return (
        "×"
        if unit.startswith("times ")
        else {"%": "%", "seconds": "s", "{time_units}": "{time_sign}"}.get(unit, "")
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
