"""Whether a log's rows are one stream of jobs over one period."""

import numpy as np
import polars as pl

from ..numerics.arrays import Floats
from . import vocabulary as called
from .evidence import Picker
from .options import file_error, named
from .spelling import is_missing, quoted
from .table import Column, Columns, FileTable, Mask, rows_named
from .timeline import SECOND
from .times import Ticks
from .vocabulary import says

_FEW = 20
_MOST_KINDS = 8
_FATES = f"{called.GAVE_UP}|{called.CUT_SHORT}|{called.UNFINISHED}|{called.YES}|{called.NO}"


def require_one_kind(pick: Picker) -> None:
    """Refuse if the rows with no size seem not to be jobs: a text column labels them differently."""
    table, outcome = pick.table, pick.roles.get("outcome_column")
    size = pick.roles.get("size_column" if pick.has("size_column") else "end_column") or 0
    rows = table.head
    for (place, is_equal), values in table.conditions().items():
        rows = [row for row in rows if (row[place].lower() in values) == is_equal]
    sized = [row for row in rows if not is_missing(row[size])]
    unsized = [row for row in rows if is_missing(row[size])]
    others = [row for row in unsized if outcome is None or not says(row[outcome], _FATES)]
    for place in (at for at in range(len(table.names)) if len(others) > 2 and pick.kind(at) == "text"):
        own, other = ({row[place] for row in each} for each in (sized, others))
        is_label = len(own) == 1 or len(own | other) <= _MOST_KINDS
        if own and is_label and not own & other and not any(map(is_missing, own | other)):
            name = table.names[place]
            condition = f"{name}={min(own)}" if len(own) == 1 else f"{name}!={min(other)}"
            table.offers.append(("where", condition, condition))
            raise file_error(
                f"The rows where {quoted(name)} is {' or '.join(map(quoted, sorted(other)[:3]))} have no "
                f"{quoted(table.names[size])}, and seem to be no jobs. Leave them out by setting "
                f"{named('where')} to {quoted(condition)}. If they are jobs that were never served, set "
                f"{named('outcome_column')} to {quoted(name)}."
            )


def require_one_run(table: FileTable, columns: Columns, instants: Ticks, keep: Mask, is_dated: bool) -> None:
    """Refuse a file of runs that overlap in time, such as replications or days with no date."""
    times = (instants[keep] - instants[keep].min()).astype(float)
    if run := columns.get("run"):
        firsts = pl.DataFrame({"run": run.cells.filter(keep), "time": times}).group_by("run").min()["time"]
        if 1 < len(firsts) <= len(times) / 3 and np.median(firsts) < times.max() / 4:
            condition = f"{run.name}={run.cells[0]}"
            table.offers.append(("where", condition, condition))
            raise file_error(
                f"{quoted(run.name)} tells apart {len(firsts):,} replications, which each start the clock "
                f"anew and are not one stream. Keep one by setting {named('where')} to {quoted(condition)}."
            )
    steps = np.sign(np.diff(times))
    if is_dated or len(times) < _FEW or abs(steps.sum()) <= 0.4 * np.count_nonzero(steps):
        return
    # The median hides a single long job in a file that lists jobs as they leave.
    smooth = pl.Series(times).rolling_median(5, min_samples=1, center=True).to_numpy()
    restarts = np.flatnonzero(np.diff(smooth) * np.sign(steps.sum()) < -times.max() / 3) + 1
    if label := columns.get("class_column"):  # a file may list one class after another
        cells = label.cells.filter(keep)
        changes = np.flatnonzero((cells[1:] != cells[:-1]).to_numpy()) + 1
        restarts = restarts[:0] if len(changes) == cells.n_unique() - 1 >= len(restarts) else restarts
    if sum(map(np.ptp, np.split(smooth, restarts))) > 1.3 * times.max():
        row = next(iter(columns.values())).rows[keep][restarts[0]]
        raise file_error(
            f"The clock starts anew near row {row:,}, so the file seems to hold several replications or "
            f"days, which are not one stream. Keep one with {named('where')}, or give the times their "
            "dates. If the parts did run at the same time, sort the rows by time."
        )


def without_strays(table: FileTable, column: Column, instants: Ticks, keep: Mask, stays: Floats) -> Mask:
    """Drop a few rows from long before or after the rest, which would make the arrival rate too low.

    `stays` are the seconds from each arrival to its end, or NaN.
    """
    times = np.sort(instants[keep])
    most = len(times) // 5
    if len(times) < _FEW or not (gap := (times[-most - 1] - times[most]) / (len(times) - 2 * most - 1)):
        return keep
    # From each end, the rows up to the last of the gaps that are far longer than those in the middle.
    reaches = [np.abs(end[: most + 1] - end[0]) for end in (times, times[::-1])]
    counts = [int((reach - 20 * gap * np.arange(most + 1)).argmax()) for reach in reaches]
    rest = times[-1 - counts[1]] - times[counts[0]]
    early, late = (
        count if reach[count] > max(rest / 4, 50 * gap * count) else 0
        for reach, count in zip(reaches, counts, strict=True)
    )
    # An export of one period also lists the older jobs that ended in it, and these may be many.
    if (ended := keep & (stays >= 0)).any():
        first_end = ((instants[ended] - times[0]) / SECOND + stays[ended]).min()
        older, before = int(np.searchsorted((times - times[0]) / SECOND, first_end)), first_end * SECOND
        after = times[-1] - times[0] - before
        are_sparse = 5 * older * after < (len(times) - older) * before
        if before > after / 4 and older < len(times) / 2 and are_sparse:
            early = early or older
    strays = keep & ((instants < times[early]) | (instants > times[-1 - late]))
    if strays.any():
        table.notes.append(
            f"Left out {rows_named(column.rows[strays])}, from long before or after the other jobs, so as "
            f"not to lower the rate. To keep every row, set {named('exact_times')}."
        )
    return keep & ~strays
