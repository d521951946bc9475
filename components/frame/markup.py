"""Dash children as plain data, or as static HTML that leaves out whatever needs a live page."""

from typing import Any
from urllib.parse import quote

from dash.development.base_component import Component
from markupsafe import Markup, escape

from .page import Content

_TEXT = {"p", "div", "span", "strong", "em", "small", "sub", "sup", "code", "pre", "h3", "summary"}
_LISTS_AND_TABLES = {"ul", "ol", "li", "table", "thead", "tbody", "tr", "th", "td"}
_DROPPED = {"button", "progress", "img"}
_LIVE = {"data-control", "data-upload", "data-live"}


def static(content: Content) -> Markup:
    return _html(plain(content))


def _html(part: Any) -> Markup:
    if isinstance(part, list):
        return Markup("").join(map(_html, part))
    if not isinstance(part, dict):
        return escape("" if part is None else part)
    tag, props = part["type"].lower(), part["props"]
    if name := props.get("data-attachment"):
        link = Markup('<a download="{}" href="data:text/csv;charset=utf-8,{}">{}</a>')
        return link.format(name, quote(props["data-csv"]), _html(props["children"]))
    if part["namespace"] != "dash_html_components" or tag in _DROPPED or _LIVE & props.keys():
        return Markup("")
    inner = _html(props.get("children"))
    if tag not in _TEXT | _LISTS_AND_TABLES:
        return inner
    tag = "h3" if tag == "summary" else tag  # nothing is folded away on paper
    attributes = {
        "class": props.get("className"),
        "scope": props.get("scope"),
        "colspan": props.get("colSpan"),
    }
    written = Markup("").join(Markup(' {}="{}"').format(*pair) for pair in attributes.items() if pair[1])
    return Markup("<{0}{1}>{2}</{0}>").format(tag, written, inner)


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
