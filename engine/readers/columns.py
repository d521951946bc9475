"""Which column plays which role: as the user says, else as a known export has it, else by evidence."""

from . import vocabulary as called
from .evidence import AMOUNTS, TIMES, Picker, is_whole
from .exports import Export
from .options import AUTO, ForecastOptions, LogOptions, file_error, listed, named
from .sense import NO_CALLS, fault, is_epoch, lost_calls
from .spelling import folded, quoted, unit_in, words
from .table import FileTable, Roles
from .vocabulary import says

_NO_MEASURE = f"{called.IDENTITY}|{called.SHARE}|{called.AMOUNT}|{called.PLANNED}"
_NO_WORK = (
    f"{_NO_MEASURE}|{called.WAIT}|{called.AFTER_TALK}|{called.LOST}|{called.GAP}|idle|status|type|order"
)
_NO_JOB_SIZE = f"{_NO_WORK}|{called.STATISTIC}|{called.START[1]}|{called.END[0]}|{called.ARRIVAL[0]}|ttf\\w*"
_NO_TIME = (
    f"{_NO_MEASURE}|{called.STATISTIC}|{called.GAP}|{called.LATER}|{called.WORK[2]}|wait\\w*|speed|taken"
    "|elapsed|spent|to|in queue|in system"
)
_ANY_END = "|".join(called.END)
_BYTES = 1000  # whole "sizes" above this are more often bytes than seconds


def log_roles(table: FileTable, options: LogOptions, export: Export | None) -> Picker:
    """Choose the log's columns. Further terms of a weighted sum have the roles "size_column 2" and so on."""
    pick = Picker(table, _chosen(table, options), fault)
    spans = pick.has("end_column") and not pick.has("size_column")
    wants_span = spans or pick.has("start_column")
    for option, place in export.roles(table).items() if export else ():
        is_free = place is None or place not in pick.roles.values()
        if is_free and not (option == "size_column" and wants_span):
            pick.roles.setdefault(option, place)
        if option == "size_column" and place is not None:  # a format's sizes are in seconds, unless it says
            table.units.setdefault(folded(table.names[place]), table.unit(table.names[place]) or "seconds")
    _find_times(pick)
    if not wants_span or (spans and pick.is_open("time_column") and not pick.has("start_column")):
        _find_size(pick, options)
    pick.by_name("wait_column", (called.WAIT,), AMOUNTS, f"{_NO_MEASURE}|{called.STATISTIC}")
    pick.by_name("outcome_column", called.OUTCOME, ("text", "number"), test=lambda at: _is_outcome(pick, at))
    for pattern in called.CLASS:  # a class changes no total, so the first that fits will do
        pick.offer("class_column", pick.called(pattern, ("text", "number"), f"{_NO_WORK}|length|depth")[:1])
    if not table.header:
        pick.offer("class_column", pick.of_kind(("text",)))
    _find_date(pick)
    return pick


def require_log_roles(pick: Picker, options: LogOptions, export: Export | None) -> None:
    if export and export.refusal:
        if AUTO in (options.time_column, options.size_column):
            raise file_error(export.refusal)
        pick.table.notes.append(export.refusal)
    pick.require_sense()
    advice = export.advice if export else ""
    if not pick.has("end_column") or "time_column" in pick.rivals:
        pick.require("time_column", "the arrival times", TIMES, advice)
    elif not pick.has("time_column"):
        pick.require("size_column", "the jobs' durations", AMOUNTS, advice)
    if not pick.has("size_column"):
        if "size_column" in pick.rivals or not (pick.has("end_column") or "end_column" in pick.rivals):
            scale = f"A size that is no time, such as tokens or bytes, also needs {named('size_scale')}."
            pick.require("size_column", "the jobs' sizes", AMOUNTS, advice or scale)
        pick.require("end_column", "the end of service", TIMES)
        pick.require_one("start_column", "the start of service", TIMES)
    pick.require_one("date_column", "the date", TIMES)
    if rivals := pick.rivals.get("wait_column"):
        both = " or ".join(quoted(pick.table.names[place]) for place in rivals[:5])
        pick.table.notes.append(f"The wait may be {both}; none is used until {named('wait_column')} is set.")
    pick.require_one("outcome_column", "whether a job was served", ("text",))
    if options.size_column == AUTO:
        _note_work_left_out(pick, "size_column", f"repeat {named('size_column')} to add them up")


def forecast_roles(table: FileTable, options: ForecastOptions) -> Picker:
    pick = Picker(table, _chosen(table, options), fault)
    if options.mean_service is not None:
        pick.roles["handling_column"] = None
    never = f"{_NO_WORK.replace('|per|', '|')}|total|sum|max\\w*|longest"
    pick.by_name("handling_column", called.HANDLING, AMOUNTS, never)
    pick.by_name("handling_column", called.HANDLING[:1], AMOUNTS, never.replace("|total|sum", ""))
    never = _NO_TIME.replace("|to|", "|")
    no_start = "|".join((never, called.WAIT, *called.HANDLING, called.AFTER_TALK))
    for kinds in (("moment", "clock"), ("date",)):
        pick.by_name("time_column", called.INTERVAL, kinds, f"{no_start}|{_ANY_END}|to|bis")
        unnamed = pick.of_kind(kinds, f"{no_start}|{_ANY_END}")
        pick.offer("time_column", [at for at in unnamed if pick.kind(at) != "clock" or _on_minutes(pick, at)])
    no_calls = f"{NO_CALLS}|{called.LOST}"
    pick.by_name("calls_column", called.CALLS, ("number",), f"{no_calls}|{called.ANSWERED}")
    pick.by_name("calls_column", (called.ANSWERED,), ("number",), no_calls)
    pick.by_name("time_column", called.INTERVAL, ("number",), no_start, pick.is_ordered)
    if not table.header:  # by the documented order: start, calls, handling time
        pick.offer("time_column", [at for at in pick.of_kind(("number",))[:1] if pick.is_ordered(at)])
        if len(amounts := pick.of_kind(AMOUNTS)) <= 2:
            pick.offer("calls_column", [at for at in amounts if pick.kind(at) == "number"][:1])
            pick.offer("handling_column", pick.of_kind(AMOUNTS))
    _find_date(pick)
    return pick


def require_forecast_roles(pick: Picker, options: ForecastOptions) -> None:
    table = pick.table
    pick.require_sense()
    pick.require("time_column", "the intervals' starts", TIMES)
    pick.require("calls_column", "the calls offered", ("number",))
    if options.mean_service is None:
        advice = f"Or give one value in seconds as {named('mean_service')}."
        pick.require("handling_column", "the mean handling time", AMOUNTS, advice)
    pick.require_one("date_column", "the date", TIMES)
    calls = table.names[pick.roles["calls_column"] or 0]
    if len(lost := lost_calls(pick)) > 1:
        raise file_error(
            f"{quoted(calls)} leaves out callers who hung up, and more than one column counts those. Add a "
            f"column of all the calls offered, and name it in {named('calls_column')}."
        )
    if lost:
        pick.roles["calls_column 2"] = lost[0]
        table.notes.append(
            f"Callers who hung up are demand too, so {quoted(table.names[lost[0]])} was added."
        )
    elif says(calls, called.ANSWERED):
        table.notes.append(f"{quoted(calls)} leaves out callers who hung up, so the plan may be too small.")
    if options.handling_column == AUTO:
        _note_work_left_out(pick, "handling_column", "give a column with their sum")


def roster_column(pick: Picker) -> str | None:
    """A column that seems to hold the servers on duty."""
    found = pick.called(called.ROSTER, ("number",), f"{called.IDENTITY}|{called.SHARE}|time|hours|per")
    return pick.table.names[found[0]] if found else None


def _chosen(table: FileTable, options: LogOptions | ForecastOptions) -> Roles:
    roles: Roles = {}
    for option, given in options:
        if option.endswith("_column") and given != AUTO:
            roles[option] = None
            for count, text in enumerate(listed(given), 1):
                if text == AUTO:  # the first term of a sum may be left to the evidence
                    roles.pop(option, None)
                else:
                    roles[option if count == 1 else f"{option} {count}"] = table.find(text, option)
    return roles


def _find_times(pick: Picker) -> None:
    def is_clock(place: int) -> bool:
        """Where a name says little, small numbers must also be in order."""
        return pick.kind(place) != "number" or pick.is_ordered(place) or pick.values(place).min() > 30_000

    no_arrival = f"{_NO_TIME}|{_ANY_END}|{called.SERVICE_START}"
    starts = "|".join(called.START[:2])
    pick.by_name("time_column", called.ARRIVAL[:2], ("moment", "clock"), no_arrival)
    pick.by_name("time_column", called.ARRIVAL[:1], ("number",), no_arrival)
    if not pick.of_kind(("moment",), no_arrival):
        pick.by_name("time_column", called.ARRIVAL[1:2], ("number",), no_arrival, is_clock)
    if len(stamps := pick.called(called.ARRIVAL[2], TIMES, f"{no_arrival}|{starts}")) == 1:
        # Beside a start and a duration, a log line's own stamp is when the line was written.
        has_start = pick.called(called.START[1], (pick.kind(stamps[0]),), _NO_TIME)
        if not has_start or pick.called(_ANY_END, TIMES):
            pick.offer("time_column", stamps)
    elif stamps:
        pick.offer("time_column", [at for at in stamps if is_clock(at)])
    never = f"{no_arrival}|{starts}|{called.WORK[0]}|{called.TALK}|{called.WAIT}"
    pick.by_name("time_column", (called.WHEN,), ("moment", "clock"), never, is_clock)
    pick.by_name("time_column", called.START[1:2], ("moment", "clock"), no_arrival, is_clock)
    pick.by_name("time_column", (called.WHEN,), ("number",), never, is_clock)
    pick.by_name("time_column", called.START[1:2], TIMES, no_arrival, is_clock)
    pick.by_name("time_column", (called.GAP,), AMOUNTS, _NO_MEASURE)

    def is_later(place: int) -> bool:
        """Like the arrivals, and not a flag or a count."""
        time = pick.roles.get("time_column")
        if time is not None and pick.kind(place) == pick.kind(time) in AMOUNTS:
            return pick.kind(time) == "clock" or bool(pick.values(place).max() >= pick.values(time).mean())
        return not fault(pick, "time_column", place)

    pick.by_name("end_column", called.END, TIMES, f"{_NO_TIME}|to end|front end|back end", is_later)
    pick.by_name("start_column", called.START, TIMES, f"{_NO_TIME}|cold", is_later)
    if not pick.has("end_column") or not pick.table.header:
        pick.offer("time_column", pick.of_kind(("moment",), _NO_TIME) or pick.of_kind(("clock",), never))
    if pick.is_open("time_column") and pick.has("start_column"):
        pick.roles |= {"time_column": pick.roles["start_column"], "start_column": None}
    pick.by_name("time_column", (*called.ARRIVAL, called.WHEN), ("date",), no_arrival)
    if not pick.table.header:
        pick.offer("time_column", [at for at in pick.of_kind(("number",)) if is_epoch(pick, at)])
        if len(amounts := pick.of_kind(AMOUNTS)) == 2 and amounts[0] == 0:
            pick.offer("time_column", [0])


def _find_size(pick: Picker, options: LogOptions) -> None:
    def may_be_bytes(place: int) -> bool:
        is_bare = options.size_scale is None and says(pick.table.names[place], called.BARE_SIZE)
        values = pick.values(place)
        return is_bare and pick.kind(place) == "number" and is_whole(values) and values.mean() > _BYTES

    has_span = pick.has("start_column") and pick.has("end_column")
    pick.by_name("size_column", called.WORK[:2] if has_span else called.WORK, AMOUNTS, _NO_JOB_SIZE)
    if (size := pick.roles.get("size_column")) is not None and options.size_column == AUTO:
        others = pick.called(f"{called.WORK[2]}|{called.LATENCY}", AMOUNTS, _NO_JOB_SIZE)
        if others and words(pick.table.names[size]) in ("service", "work"):  # it may be a service's number
            del pick.roles["size_column"]
            pick.rivals["size_column"] = [size, *others]
    if has_span:
        return
    # Some exports call one call's talk a mean.
    if not pick.called(called.COUNT, ("number",), called.IDENTITY):
        pick.by_name("size_column", (r"(avg|average) talk",), AMOUNTS, _NO_WORK)
    is_web = any(says(name, called.WEB) for name in pick.table.names)
    loose = called.LATENCY if is_web else f"{called.LATENCY}|{called.BARE_SIZE}"
    never = _NO_JOB_SIZE.replace("|end|", "|(?<!to )(?<!^)end|")
    pick.by_name("size_column", (loose,), AMOUNTS, never, lambda at: not may_be_bytes(at))
    units = [at for at in pick.of_kind(AMOUNTS, _NO_JOB_SIZE) if unit_in(pick.table.names[at])]
    if not pick.has("end_column") or not pick.has("time_column"):
        is_alone = len(pick.of_kind(AMOUNTS, called.IDENTITY)) == 1
        pick.offer("size_column", [at for at in units if is_alone or " " not in words(pick.table.names[at])])
    if options.size_scale is not None:
        pick.by_name("size_column", called.SCALED, ("number",), called.IDENTITY)
    if not pick.table.header and not pick.has("end_column"):
        pick.offer("size_column", pick.of_kind(AMOUNTS))


def _is_outcome(pick: Picker, place: int) -> bool:
    cells = set(pick.table.sample(place))
    if says(pick.table.names[place], called.OUTCOME[1]):
        return all(says(cell, f"{called.YES}|{called.NO}|{called.GAVE_UP}|{called.SERVED}") for cell in cells)
    return any(says(cell, f"{called.GAVE_UP}|{called.CUT_SHORT}|answered|served|pending") for cell in cells)


def _on_minutes(pick: Picker, place: int) -> bool:
    """Intervals start on whole minutes, in order. A column of mean times does neither."""
    return not (pick.values(place) % 60).any() and (pick.is_ordered(place) or not pick.table.header)


def _find_date(pick: Picker) -> None:
    if pick.clock is not None and pick.kind(pick.clock) == "clock":
        pick.by_name("date_column", (r"start\w*|arriv\w*|call",), ("date",), called.LATER)
        pick.offer("date_column", pick.of_kind(("date",), f"{called.LATER}|{_ANY_END}"))
        pick.offer("date_column", pick.of_kind(("moment",), called.LATER)[:1])
        pick.by_name("date_column", ("date|datum|fecha|data",), ("number",), called.IDENTITY)


def _note_work_left_out(pick: Picker, option: str, remedy: str) -> None:
    names, place = pick.table.names, pick.roles.get(option)
    if place is None or not says(names[place], called.TALK) or says(names[place], called.HANDLING[0]):
        return
    if more := pick.called(called.AFTER_TALK, AMOUNTS, called.AMOUNT):
        pick.table.notes.append(
            f"{quoted(names[place])} leaves out {' and '.join(quoted(names[at]) for at in more[:4])}. "
            f"If that keeps a server busy too, the load comes out too low: {remedy}."
        )
