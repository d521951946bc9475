"""The methods whose answer has a chart of its own. `plot` draws any other from its columns."""

from collections.abc import Callable

from ..core import Result
from . import events, over_time
from .cell import curves as cell_curves
from .charts import Figure
from .erlang import curves as erlang_curves
from .lps import curves as lps_curves
from .lps import limits, speed, tails
from .shared_server import accuracy, by_count, curves, papers, paths

# By model and method: the figure, and a table without which it has nothing to draw.
_FIGURES: dict[tuple[str, str], tuple[Callable[[Result], Figure], str | None]] = {
    ("shared_server", "accuracy"): (accuracy.error_figure, None),
    ("shared_server", "cheapest"): (curves.costs_figure, None),
    ("shared_server", "conservation"): (papers.conservation_figure, None),
    ("shared_server", "optimum"): (by_count.admission_map, None),
    ("shared_server", "paths"): (paths.chain_figure, None),
    ("shared_server", "policy"): (by_count.policy_figure, None),
    ("lps", "fit_speed"): (speed.speed_fit_figure, None),
    ("lps", "heavy_traffic"): (lps_curves.load_figure, None),
    ("lps", "over_limits"): (limits.limits_figure, None),
    ("lps", "over_loads"): (lps_curves.load_figure, None),
    ("lps", "paper"): (lps_curves.paper_figure, "formula"),
    ("lps", "regime"): (lps_curves.regime_figure, None),
    ("lps", "speed"): (speed.speed_figure, None),
    ("lps", "tails"): (tails.time_tail_figure, None),
    ("erlang", "accuracy"): (erlang_curves.density, "density"),
    ("erlang", "by_arrival_rate"): (erlang_curves.against_arrival_rate, None),
    ("erlang", "by_servers"): (erlang_curves.against_servers, None),
    ("cell", "by_load"): (cell_curves.against_load, None),
    ("cell", "by_priority"): (cell_curves.against_priority, None),
    ("cell", "by_servers"): (cell_curves.against_servers, None),
    ("cell", "collapse"): (cell_curves.waiting_counts, None),
}


def own_figure(result: Result) -> Figure | None:
    if result.method == "events":
        return events.number_over_time(result)
    if result.method == "transient":
        return over_time.figure([over_time.course_of(result)])
    draw, needed = _FIGURES.get((result.model, result.method), (None, None))
    has_rows = any(any(table.values()) for name, table in result.tables.items() if needed in (None, name))
    return draw(result) if draw and has_rows else None
