"""A plan reduced to a size that a page can show. The job queue runs these functions."""

from dataclasses import asdict
from typing import Any

import numpy as np

from ..core import QUICK_SECONDS, make_table
from ..models.erlang import day
from ..models.erlang.day import Progress
from ..readers.traffic import Forecast
from . import plan_backlog as backlog
from . import plan_findings as findings
from .plan import PlanParams, plan, steady_staffing
from .plan_csv import as_csv

_MOST_LISTED = 100
_MOST_DRAWN = 3000
_MOST_SECONDS = 60.0  # half of what a server allows a study
_HARDEST = {
    "servers": np.maximum,
    "scheduled": np.maximum,
    "service_level": np.minimum,
    "occupancy": np.maximum,
    "rostered": np.maximum,
    "servers_needed": np.maximum,
    "servers_alone": np.maximum,
    "service_level_alone": np.minimum,
}


def is_quick(forecast: Forecast, params: PlanParams) -> bool:
    """Whether `overview` is over in a moment. With its stress rows it makes up to four plans."""
    if len(forecast.calls) > _MOST_DRAWN or params.redials or params.shift_hours:
        return False
    servers = params.growth * forecast.calls * forecast.handling / forecast.lengths
    servers = servers + np.sqrt(servers) if forecast.servers is None else forecast.servers
    seconds = day.seconds(backlog.demand_of(forecast, params), np.ceil(servers).astype(np.int64))
    return bool(4 * backlog.STAFFING_COST * seconds.sum() < QUICK_SECONDS)


def overview(forecast: Forecast, progress: Progress, **inputs: Any) -> dict[str, Any]:
    """Plan and summarise. `intervals` has the first few; a row of `steps` is the hardest of `group` of them.

    A plan that carries over has `alone`: each interval staffed on its own, with the service that it would
    really give. `csv` is the whole plan, unless that is long.
    """
    staffed = plan(forecast, PlanParams(**inputs), lambda share: progress(0.8 * share), _MOST_SECONDS)
    forecast, columns, alone = staffed.forecast, staffed.columns, None  # with its growth
    if staffed.params.carry_over and forecast.servers is None:
        period = backlog.period_of(forecast, staffed.params, _MOST_SECONDS)
        servers = steady_staffing(period.demand, staffed.params)["servers"]
        found = backlog.judge(period, servers, lambda share: progress(0.8 + 0.2 * share))
        columns = columns | {"servers_alone": servers, "service_level_alone": found["service_level"]}
        alone = findings.summary(period, servers, found, slice(0, len(servers)))
        alone["server_hours"] = float(servers @ forecast.lengths / 3600)
    group = -(-len(forecast.starts) // _MOST_DRAWN)
    firsts = np.arange(0, len(forecast.starts), group)
    steps = {
        "start": forecast.starts[firsts],
        "end": np.maximum.reduceat(forecast.starts + forecast.lengths, firsts),
        **{name: _HARDEST[name].reduceat(columns[name], firsts) for name in _HARDEST if name in columns},
    }
    return staffed.to_dict(_MOST_LISTED) | {
        "alone": alone,
        "warnings": [
            text for text in staffed.warnings if text not in (staffed.alert, staffed.findings.get("fallback"))
        ],
        "peak": forecast.start_of(peak := int(columns["servers"].argmax())),
        "at_peak": {name: values[peak].item() for name, values in staffed.columns.items()}
        | {"arrival_rate": float(forecast.calls[peak] / forecast.lengths[peak])},
        "first": forecast.start_of(0),
        "last": forecast.end_of(-1),
        "lengths": np.unique(forecast.lengths)[:5].tolist(),
        "timeline": asdict(forecast.timeline),
        "group": group,
        "steps": make_table(steps),
        "shifts_csv": as_csv(staffed.tables.get("shifts", ()), for_people=True),
        "csv": staffed.to_csv(for_people=True) if group == 1 else None,
    }


def spreadsheet(forecast: Forecast, progress: Progress, **inputs: Any) -> str:
    """The CSV of a plan that is too long to come with its overview."""
    return plan(forecast, PlanParams(**inputs), progress, _MOST_SECONDS).to_csv(for_people=True)
