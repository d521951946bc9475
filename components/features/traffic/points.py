"""A load test's file or pasted table, as the one line of text that a link can hold."""

import json

from dash import html

from waitfront import Invalid, TooLarge
from waitfront.readers.source import Source, unpacked_size, unzipped

from ...frame.controls import data
from ...frame.wording import aside

MOST_BYTES = 2_000_000  # it is read in the web process
_LONGEST_LINE = 2000


def points_zone(key: str) -> html.Div:
    """assets/features/traffic/uploads.mjs sends the file, and sets the input `key` to the reply."""
    parts = [
        html.Span(className="picker", **data(mount="picker")),
        aside("Or paste its table above. Any other columns are left out."),
    ]
    about = json.dumps({"kind": "load test’s file", "key": key, "mostBytes": MOST_BYTES, "mostFiles": 1})
    return html.Div(parts, className="drop-zone empty", **data(upload=about))


def points_line(content: bytes) -> str:
    from waitfront.readers.points import as_line, file_points  # loads Polars

    source = unzipped(Source("points", content), MOST_BYTES)
    if unpacked_size(source) > MOST_BYTES:
        raise TooLarge(f"A load test's table may take {MOST_BYTES // 10**6} MB. Keep a row for each step.")
    try:
        return as_line(file_points(source), _LONGEST_LINE)
    except Invalid as refusal:
        raise Invalid(f"The load test cannot be read: {refusal.message.removesuffix('.')}.") from None
