"""A `Result` as HTML, which is how Jupyter shows it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from html import escape
from itertools import islice
from typing import Any

from .metrics import DECLARED, Metric
from .words import counted, current_vocabulary, say, using_vocabulary

_SHOWN_ROWS = 5


def as_html(record: Mapping[str, Any]) -> str:
    """Render a result for a notebook, given its `to_dict()`."""
    unit = record["diagnostics"].get("time_unit", current_vocabulary().time_unit)
    with using_vocabulary(replace(current_vocabulary(), time_unit=unit)):
        parts = [
            _paragraph("{model}, {method} ({kind})".format_map(record), "strong"),
            _metrics(record) if record["metrics"] else "",
            *(_first_rows(name, table) for name, table in record["tables"].items()),
            *(_paragraph(f"Warning: {text}", "em") for text in record["warnings"]),
        ]
    # The classes keep a notebook from reading a user's dollar signs as mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _metrics(record: Mapping[str, Any]) -> str:
    declared, rows = DECLARED.get(record["model"], {}), []
    for name, estimate in record["metrics"].items():
        metric = declared.get(name, Metric(name, name))
        label = metric.full_label(record["inputs"])
        label += say(" ({time_units})") * (metric.unit == "time" and not current_vocabulary().time_unit)
        shown = [metric.show(each, fine=True) for each in (estimate or {}).values() if each is not None]
        rows.append([label, name, shown[0] if shown else "–", " to ".join(shown[1:])])
    head = ["", "Metric", "Value", *["95% interval"] * any(interval for *_, interval in rows)]
    return _table(head, (row[: len(head)] for row in rows))


def _first_rows(name: str, table: Mapping[str, Sequence[Any]]) -> str:
    count = len(next(iter(table.values()), ()))
    rows = (list(map(_cell, row)) for row in islice(zip(*table.values(), strict=True), _SHOWN_ROWS))
    which = counted(count, "row") + (f", the first {_SHOWN_ROWS} shown" if count > _SHOWN_ROWS else "")
    return _paragraph(f'.frame("{name}"): {which}', "code") + _table(list(table), rows)


def _cell(value: Any) -> str:
    return "–" if value is None else f"{value:.6g}" if isinstance(value, float) else str(value)


def _paragraph(text: str, tag: str) -> str:
    return f"<p><{tag}>{escape(text)}</{tag}></p>"


def _table(head: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def line(cells: Sequence[str], tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    body = "".join(line(row, "td") for row in rows)
    return f"<table><thead>{line(head, 'th')}</thead><tbody>{body}</tbody></table>"
