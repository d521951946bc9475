"""What the models' figures of a range of replays share."""

from collections.abc import Mapping, Sequence
from typing import Any

from . import charts

Entry = Mapping[str, Any]  # one setting: its value, and metrics by source

# The name, source, colour and dash of each line.
REPLAYED = ("Replay of your log", "replay", charts.SIMULATED, "solid")
PREDICTED = ("Model", "model", charts.FORMULA, "dash")


def series(entries: Sequence[Entry], source: str, *names: str) -> list[list[Any]]:
    """Columns of metrics, or of the setting itself, over the entries that have them all."""
    rows = [[{**entry, **(entry.get(source) or {})}.get(name) for name in names] for entry in entries]
    return [[row[place] for row in rows if None not in row] for place in range(len(names))]


def own_points(name: str, own: Entry, sources: Sequence[str], x: str, y: str) -> charts.Trace:
    """The visitor's own setting, once for each source that has a value there."""
    xs, ys = series([{**own, "own": own[source]} for source in sources], "own", x, y)
    return charts.points(name, xs, ys, charts.CURRENT, size=14, hoverinfo="skip")
