"""Symbols, sentences, notices and tables, as page content."""

from collections.abc import Iterable, Sequence

from dash import html

from .page import Content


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


def aside(*parts: Content) -> html.P:
    return html.P(list(parts), className="aside")


def notice(*parts: Content) -> html.P:
    """Something that the reader must act on or know, in place."""
    return html.P(list(parts), className="notice", role="status")


def table(head: Sequence[Content], rows: Iterable[Sequence[Content]]) -> html.Div:
    """A table whose first column names the rows."""
    body = [html.Tr([html.Th(name, scope="row"), *map(html.Td, cells)]) for name, *cells in rows]
    header = html.Thead(html.Tr([html.Th(cell, scope="col") for cell in head]))
    return html.Div(html.Table([header, html.Tbody(body)]), className="table", tabIndex=0)
