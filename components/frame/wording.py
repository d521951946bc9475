"""Symbols, sentences, notices and tables, as page content."""

import copy
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from dash import html

from waitfront.core import Metric, say

from .page import Content


def refillable(content: Content) -> Content:
    """Content that is laid out once. Its slots are filled now, and again by the browser as words change."""
    if isinstance(content, str):
        template: dict[str, Content] = {"data-say": content}
        return content if say(content) == content else html.Span(say(content), **template)
    if isinstance(content, list | tuple):
        return [refillable(part) for part in content]
    if getattr(content, "children", None) is None:
        return content
    component = copy.copy(content)
    component.children = refillable(content.children)
    return component


def symbol(text: str) -> html.Span:
    """A symbol such as μ_ε, with what follows the underscore set as a subscript."""
    letter, _, index = text.partition("_")
    return html.Span([letter, html.Sub(index)] if index else letter, className="symbol")


def strong(text: str, concept: str = "current") -> html.Strong:
    """A number in prose, in the colour that the charts give its concept."""
    return html.Strong(text, className=concept)


def sentence(*parts: Content) -> html.P:
    """A panel's answer, in large type."""
    return html.P(list(parts), className="sentence")


def paragraph(*parts: Content) -> html.P:
    return html.P(list(parts))


def aside(*parts: Content) -> html.P:
    return html.P(list(parts), className="aside")


def mark(label: Content, *explanation: Content) -> html.Details:
    """A small mark that opens to its explanation, as for a formula's error. It stands after a sentence."""
    return html.Details([html.Summary(label), aside(*explanation)], className="mark")


def notice(*parts: Content) -> html.P:
    """Something that the reader must act on or know, in place."""
    return html.P(list(parts), className="notice", role="status")


def button_row(*parts: Content, is_live: bool = False) -> html.Div:
    """Buttons side by side, with any words among them. A report leaves out a row that `is_live`."""
    live: dict[str, Content] = {"data-live": ""} if is_live else {}
    return html.Div(list(parts), className="buttons", **live)


def fold(title: str, *parts: Content) -> html.Details:
    return html.Details([html.Summary(title), *parts])


def progress_bar(share: float) -> html.Progress:
    return html.Progress(value=f"{share:.3f}", max="1", title="Progress")


def metric_heading(metric: Metric, inputs: Mapping[str, Any]) -> Content:
    """A metric's heading in a table: its label and, where jobs can fail, which of them it counts."""
    counted = metric.who_is_counted(inputs)
    return [metric.label, " ", html.Small(counted, className="counted")] if counted else metric.label


def table(head: Sequence[Content], rows: Iterable[Sequence[Content]]) -> html.Div:
    """A table whose first column names the rows."""
    body = [html.Tr([html.Th(name, scope="row"), *map(html.Td, cells)]) for name, *cells in rows]
    header = html.Thead(html.Tr([html.Th(cell, scope="col") for cell in head]))
    return html.Div(html.Table([header, html.Tbody(body)]), className="table", tabIndex=0)
