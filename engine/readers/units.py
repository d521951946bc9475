"""A unit comes from the header, a known format or the user. Otherwise seconds need the file's support."""

from collections.abc import Callable, Mapping

import numpy as np

from ..core import Invalid, number
from ..numerics.arrays import Floats
from . import vocabulary as called
from .evidence import is_whole
from .options import AUTO, file_error, named
from .spelling import SECONDS_IN, quoted
from .table import Column, FileTable
from .timeline import SECOND
from .times import Ticks
from .vocabulary import says

_OFFERED = [unit for unit in SECONDS_IN if unit != "days"]
_USUAL_CALL = (20, 7200)  # seconds; outside this, minutes or milliseconds are as likely
_DAY = SECONDS_IN["days"]
_SHORT = {"nanoseconds": "ns", "microseconds": "µs", "milliseconds": "ms"}
_SLOW_REQUEST = 2
_CROWD = 50  # jobs in service at once; a cluster, whose jobs come slowly, may have ten times as many
_FEW = 10  # fewer jobs say nothing about what is usual


def is_bare(table: FileTable, column: Column) -> bool:
    """Whether neither the header, a known format nor the cells spell a unit."""
    return not table.unit(column.name) and not column.cells.head(200).str.contains(r":\d|\d ?\pL+\.?$").any()


def with_unit(table: FileTable, column: Column, scale: float | None) -> str:
    """A column's name and how its amounts became seconds, for the summary of a reading."""
    name, unit = quoted(column.name), table.unit(column.name) or "seconds"
    if scale is not None:
        return f"{name}, at {scale:g} s each"
    cells_spell_it = column.cells.head(200).str.contains(r"^\d.*(:|\pL$)").any()
    return name if cells_spell_it else f"{name}, in {_SHORT.get(unit, unit)}"


def require_size_unit(table: FileTable, column: Column, sizes: Floats, stamps: Ticks, spans: Floats) -> None:
    """Refuse served jobs' sizes whose unit is in doubt. `spans` are their seconds from start to end."""
    if is_call := says(column.name, called.TALK) and len(sizes) >= _FEW:
        require_call_length(table, column, float(sizes.mean()), "size_scale")
    if not is_bare(table, column):
        return
    if says(column.name, f"{called.AMOUNT}|(in|out)put length") and not says(column.name, "time|duration"):
        raise file_error(
            f"{quoted(column.name)} is no time. Set {named('size_scale')} to the seconds of work that each "
            "unit of it takes."
        )
    mean, span = float(sizes.mean()), float(np.ptp(stamps)) / SECOND
    if not mean or not span or (len(spans) and 0.2 < spans.mean() / mean < 5):
        return
    rate, is_fine = (len(stamps) - 1) / span, bool((stamps % SECOND).any())
    is_web = says(column.name, called.LATENCY) or any(says(name, called.WEB) for name in table.names)
    is_call |= not is_web and any(says(name, "calls?|caller|agent") for name in table.names)
    looks_like_ms = is_whole(sizes) and bool(np.ptp(sizes))
    doubts = {"they are whole, but the clock is finer than a second": is_fine and is_whole(sizes)}
    if len(sizes) >= _FEW:
        are_requests = not is_call and (is_web or rate > 1)
        is_slow = is_web and mean > _SLOW_REQUEST
        is_long = mean > span or rate * mean > _CROWD * (1 if is_fine or rate > 0.1 else 10)
        on_minutes = mean < 60 and not (stamps % (60 * SECOND)).any()
        doubts |= {
            "the jobs' starts and ends do not agree with seconds": len(spans) > 0,
            "requests are often timed in ms": are_requests and (looks_like_ms or is_slow),
            "the jobs would be very long for this log": is_long and not (is_call and mean < _USUAL_CALL[1]),
            "the clock is not in seconds": on_minutes or _has_other_unit(table),
        }
    if doubt := next((text for text, holds in doubts.items() if holds), None):
        raise _question(table, column, doubt, "size_scale", _loads(lambda unit: rate * mean * unit))
    if len(sizes) >= _FEW and not is_call:
        table.notes.append(
            f"Took the sizes in {quoted(column.name)} as seconds; {named('size_scale')} changes that."
        )


def require_clock_unit(
    table: FileTable, column: Column, stamps: Ticks, sizes: Floats, size_unit: float
) -> None:
    """Ask for the unit of a clock of bare numbers, if the sizes suggest that it may not be seconds."""
    is_open = table.options.time_unit == AUTO and is_bare(table, column) and len(stamps) >= _FEW
    if is_open and np.ptp(stamps) and (size_unit > 1 or (size_unit < 0.1 and not (stamps % SECOND).any())):
        load = sizes.mean() * (len(stamps) - 1) * SECOND / np.ptp(stamps)
        doubt = "the sizes are not in seconds"
        raise _question(table, column, doubt, "time_unit", _loads(lambda unit: load / unit))


def require_call_length(table: FileTable, column: Column, usual: float, option: str) -> None:
    """Refuse an implausible `usual` length of a call, in seconds. `option` would set the column's unit."""
    if is_bare(table, column) and not _USUAL_CALL[0] <= usual <= _USUAL_CALL[1]:
        lengths = {unit: usual * SECONDS_IN[unit] for unit in _OFFERED}
        said = {unit: f"{number(each)} s a call" for unit, each in lengths.items() if 1e-3 < each < _DAY}
        raise _question(table, column, f"a call would last {number(usual)} seconds", option, said)
    if usual >= _DAY:
        raise file_error(
            f"As {quoted(column.name)} is written, a call would last days. Check that it is the right "
            f"column, or give its true unit with {named(option)}."
        )


def _has_other_unit(table: FileTable) -> bool:
    clocks = [name for name in table.names if says(name, "|".join((*called.ARRIVAL, called.GAP)))]
    return bool({table.options.time_unit, *map(table.unit, clocks)} & {"minutes", "hours"})


def _loads(load: Callable[[float], float]) -> dict[str, str]:
    """What each unit would mean, given the load at a unit of so many seconds. Absurd loads are left out."""
    loads = {unit: load(SECONDS_IN[unit]) for unit in _OFFERED}
    return {unit: f"{number(each)} servers busy" for unit, each in loads.items() if 1e-6 < each < 1e5}


def _question(
    table: FileTable, column: Column, doubt: str, option: str, meanings: Mapping[str, str]
) -> Invalid:
    choices = []
    for unit, meaning in meanings.items():
        value = unit if option == "time_unit" else f"{SECONDS_IN[unit]:g}"
        table.offers.append((option, value, f"{unit.capitalize()}: {meaning}"))
        choices.append(f"{unit} ({meaning})" if value == unit else f"{value} for {unit} ({meaning})")
    return file_error(
        f"The numbers in {quoted(column.name)} have no unit, and may not be seconds: {doubt}. "
        f"Set {named(option)} to {' or '.join(choices) or 'their unit'}."
    )
