"""Staff each interval of a forecast, taken as a steady queue of its own."""

import csv
import io
from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from ..models.erlang.model import MODEL
from ..models.erlang.params import StaffingParams
from ..models.erlang.redials import caveats, kind_of
from ..models.erlang.staffing import staff
from ..numerics.arrays import Floats
from ..readers.traffic import Forecast
from ..results import Result, make_result, make_table

__all__ = ["USUAL_SERVICE_LEVEL", "Plan", "StaffingParams", "overview", "plan"]

USUAL_SERVICE_LEVEL = 0.8
_MOST_LISTED = 100
_MOST_DRAWN = 3000
_HARDEST = {
    "servers": np.maximum,
    "scheduled": np.maximum,
    "service_level": np.minimum,
    "occupancy": np.maximum,
}


@dataclass(frozen=True)
class Plan:
    forecast: Forecast
    params: StaffingParams
    columns: dict[str, Floats]  # one value for each interval
    totals: dict[str, float]
    warnings: list[str]

    def intervals(self, most: int | None = None) -> list[dict[str, Any]]:
        starts = map(self.forecast.timeline.label, self.forecast.starts[:most].tolist())
        rows = zip(starts, *(values[:most].tolist() for values in self.columns.values()), strict=True)
        return [dict(zip(("start", *self.columns), row, strict=True)) for row in rows]

    def to_dict(self) -> dict[str, Any]:
        return {
            "inputs": self.params.model_dump(mode="json"),
            "totals": self.totals,
            "intervals": self.intervals(),
            "warnings": self.warnings,
        }

    def to_result(self) -> Result:
        starts = [self.forecast.timeline.label(start) for start in self.forecast.starts.tolist()]
        tables, facts = {"intervals": {"start": starts, **self.columns}}, {"time_unit": "s"}
        return make_result(
            MODEL.name, "plan", kind_of(self.params), self.params, self.totals, facts, self.warnings, tables
        )

    def to_csv(self) -> str:
        """Every cell is a time or a number made here, so nothing from the file can act as a formula."""
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(("start", *self.columns))
        for start, *values in map(dict.values, self.intervals()):
            writer.writerow((start, *(f"{value:.10g}" for value in values)))
        return text.getvalue()


def plan(forecast: Forecast, params: StaffingParams) -> Plan:
    """Times are in seconds. With no target set, it is the usual service level."""
    if not MODEL.targets_in(params):
        params = params.replace(min_service_level=USUAL_SERVICE_LEVEL)
    calls, hours = forecast.calls, forecast.lengths / 3600
    # Forecasts repeat themselves, so each pair of a rate and a handling time is staffed once.
    pairs, which = np.unique(
        calls / forecast.lengths + 1j * np.where(calls > 0, forecast.handling, 1), return_inverse=True
    )
    staffing = staff(pairs.real, pairs.imag, params)
    columns: dict[str, Any] = {
        "seconds": forecast.lengths,
        "calls": calls,
        "mean_service": forecast.handling,
        "servers": staffing.servers[which],
        "scheduled": staffing.scheduled[which],
        "fractional_servers": staffing.fractional[which],
        **{
            name: staffing.metrics[name][which]
            for name in ("service_level", "occupancy", "mean_wait", "abandon_probability")
        },
    }
    weights = calls if calls.any() else None
    server_hours = float(columns["servers"] @ hours)
    totals = {
        "intervals": len(calls),
        "calls": float(calls.sum()),
        "server_hours": server_hours,
        "scheduled_hours": float(columns["scheduled"] @ hours),
        "peak_servers": int(columns["servers"].max()),
        "peak_scheduled": int(columns["scheduled"].max()),
        "occupancy": float((columns["occupancy"] * columns["servers"]) @ hours) / (server_hours or 1),
        **{
            name: float(np.average(columns[name], weights=weights))
            for name in ("service_level", "mean_wait", "abandon_probability")
        },
    }
    warnings = caveats(params)
    if ((calls > 0) & (forecast.handling > forecast.lengths / 2)).any():
        warnings.append(
            "Some calls last more than half an interval, so work spills into the next one. Each interval "
            "is staffed on its own: expect the real peak to come later than shown."
        )
    return Plan(forecast, params, columns, totals, warnings)


def overview(forecast: Forecast, progress: Callable[[float], None], **targets: Any) -> dict[str, Any]:
    """A plan at a size that a page can show, as the job queue calls a study.

    `intervals` has the first few. Each row of `steps` is the hardest of `group` intervals.
    """
    staffed = plan(forecast, StaffingParams(**targets))
    group = -(-len(forecast.starts) // _MOST_DRAWN)
    firsts = np.arange(0, len(forecast.starts), group)
    steps = {
        "start": forecast.starts[firsts],
        "end": np.maximum.reduceat(forecast.starts + forecast.lengths, firsts),
        **{name: hardest.reduceat(staffed.columns[name], firsts) for name, hardest in _HARDEST.items()},
    }
    return {
        "inputs": staffed.params.model_dump(mode="json"),
        "totals": staffed.totals,
        "intervals": staffed.intervals(_MOST_LISTED),
        "warnings": staffed.warnings,
        "peak": forecast.timeline.label(forecast.starts[staffed.columns["servers"].argmax()]),
        "lengths": np.unique(forecast.lengths)[:5].tolist(),
        "timeline": asdict(forecast.timeline),
        "group": group,
        "steps": make_table(steps),
    }
