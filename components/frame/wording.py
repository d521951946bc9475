"""Numbers, symbols, notices and tables as people read them."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

from dash import html

from .page import Content

_TIME_UNIT: ContextVar[str | None] = ContextVar("time_unit", default=None)


def percent(share: float, decimals: int = 1) -> str:
    """A share that is never rounded to a false 0% or 100%."""
    smallest = 10.0 ** -(decimals + 2)
    if 0 < share < 10 * smallest:
        return f"{100 * share:.2g}%"
    if 1 - smallest / 2 < share < 1:
        return f"over {1 - smallest:.{decimals}%}"
    return f"{share:.{decimals}%}" if share else "0%"


def number(value: float, digits: int = 2) -> str:
    """`digits` decimals near 1; more for smaller values and fewer for larger ones."""
    if value == 0 or not 1e-4 <= abs(value) < 1e9:
        return f"{value:.{digits}g}"
    magnitude = math.floor(math.log10(abs(value)))
    return f"{value:,.{max(0, digits - magnitude - (magnitude < 0))}f}"


def counted(count: float, noun: str) -> str:
    """Such as "1 server" or "1,200 channels"."""
    return f"{count:,.0f} {noun}{'s' * (count != 1)}"


def off_by(gap: float) -> str:
    """How a whole number compares with the right one."""
    return f"{abs(gap):,} too {'many' if gap > 0 else 'few'}" if gap else "the same"


def duration(value: float, digits: int = 2) -> str:
    """A time in the model's own unit, which follows it if the user has named one. Do not cache the text."""
    unit = _TIME_UNIT.get()
    return number(value, digits) + (f"\N{NO-BREAK SPACE}{unit}" if unit else "")


@contextmanager
def times_in(unit: str | None) -> Iterator[None]:
    """Have `duration` write this unit."""
    token = _TIME_UNIT.set(unit)
    try:
        yield
    finally:
        _TIME_UNIT.reset(token)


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
