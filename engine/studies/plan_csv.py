"""A plan's intervals or shifts as CSV. No cell comes from a user, so none can act as a formula."""

import csv
import io
from collections.abc import Mapping, Sequence
from typing import Any

# For people: each column's heading, and the decimals that it keeps. A heading with "%" is in percent.
_HEADINGS = {
    "seconds": ("Length (s)", 0),
    "calls": ("Calls", 2),
    "mean_service": ("Handling time (s)", 1),
    "servers": ("On duty", 0),
    "scheduled": ("Scheduled", 0),
    "fractional_servers": ("Needed, before rounding up", 2),
    "servers_needed": ("Needed", 0),
    "rostered": ("On shift", 0),
    "service_level": ("Answered in time (%)", 1),
    "occupancy": ("Occupancy (%)", 1),
    "mean_wait": ("Average wait (s)", 1),
    "abandon_probability": ("Lost (%)", 2),
    "queue_at_end": ("Waiting at the end", 1),
}


def as_csv(records: Sequence[Mapping[str, Any]], for_people: bool) -> str:
    def cell(name: str, value: Any) -> Any:
        if for_people and name in _HEADINGS:
            heading, decimals = _HEADINGS[name]
            value = round(100 * value if "%" in heading else value, decimals)
        return value if isinstance(value, str) else f"{value:.10g}"

    text, names = io.StringIO(), list(records[0]) if records else []
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(_HEADINGS.get(name, [name.title()])[0] if for_people else name for name in names)
    writer.writerows([cell(*each) for each in record.items()] for record in records)
    return text.getvalue()
