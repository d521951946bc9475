"""Dash children as plain data, or as HTML for a report or a published file."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import quote

from dash.development.base_component import Component
from markupsafe import Markup, escape

from .page import Content

_LIVE_TAGS = {"button", "progress", "img"}
_LIVE_ATTRIBUTES = {"data-control", "data-upload", "data-live"}
_ON_PAPER = {"details": "div", "summary": "h3"}  # nothing can be folded away there


def as_html(content: Content) -> Markup:
    """All of it, as Dash would show it."""
    return _written(plain(content))


def static(content: Content, has_folds: bool = False) -> Markup:
    """Render content as plain HTML, without whatever needs a live page, such as buttons."""
    return _written(_pruned(plain(content), {} if has_folds else _ON_PAPER))


def _pruned(part: Any, renamed: Mapping[str, str]) -> Any:
    if isinstance(part, list):
        return [_pruned(each, renamed) for each in part]
    if not isinstance(part, dict):
        return part
    tag, props = part["type"].lower(), part["props"]
    children = _pruned(props.get("children"), {**renamed, "button": "span"} if tag == "th" else renamed)
    tag = renamed.get(tag, tag)  # a button that names a table's row keeps its words
    if name := props.get("data-attachment"):
        href = f"data:text/csv;charset=utf-8,{quote(props['data-csv'])}"
        return {"type": "a", "props": {"download": name, "href": href, "children": children}}
    if part["namespace"] != "dash_html_components" or tag in _LIVE_TAGS or _LIVE_ATTRIBUTES & props.keys():
        return None
    return children if tag == "a" else {"type": tag, "props": props | {"children": children}}


def _written(part: Any) -> Markup:
    if isinstance(part, list):
        return Markup("").join(map(_written, part))
    if not isinstance(part, dict):
        return escape("" if part is None else part)
    tag, attributes = part["type"].lower(), dict(part["props"])
    inner = _written(attributes.pop("children", None))
    opening = tag + "".join(
        f' {"class" if name == "className" else name.lower()}="{escape("" if value is True else value)}"'
        for name, value in attributes.items()
        if value is not False and not isinstance(value, dict | None)  # an id that is a dict is Dash's own
    )
    return Markup("<br>" if tag == "br" else f"<{opening}>{inner}</{tag}>")


def plain(content: Content) -> Content:
    """Components as dicts, in flat lists: Dash cannot show a list within a list.

    One component object in a reply would send all of it down Plotly's slow JSON path.
    """
    if isinstance(content, list | tuple):
        parts = map(plain, content)
        return [each for part in parts for each in (part if isinstance(part, list) else [part])]
    if not isinstance(content, Component):
        return content
    described = content.to_plotly_json()
    if "children" in (props := described["props"]):
        props["children"] = plain(props["children"])
    return described
