"""The exports that are known by their columns. To add one, add an entry to `EXPORTS`."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import polars as pl

from ..errors import Invalid
from .options import named
from .spelling import folded, quoted
from .table import Roles, Table

Cells = Mapping[str, pl.Series]  # by folded name


@dataclass(frozen=True)
class NoJobs:
    """Rows of an export that are no jobs. `find` is given those of the columns in `reads` that exist."""

    what: str
    reads: tuple[str, ...]
    find: Callable[[Cells], pl.Series | None]
    chosen_by: tuple[str, ...] = ()  # a condition on such a column takes the place of `find`


@dataclass(frozen=True)
class Export:
    """Names are folded. In `columns`, the first name that the file has gets the role."""

    name: str  # for --format
    title: str
    signs: tuple[str, ...]  # each pattern must match a column's name
    columns: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    no_jobs: NoJobs | None = None
    latencies: tuple[str, ...] = ()  # the sizes that include any waiting
    stays: tuple[str, ...] = ()  # the waits that include the size
    whole_seconds_are_starts: bool = False
    advice: str = ""  # if a role is missing
    refusal: str = ""  # if it never holds jobs

    def roles(self, table: Table) -> Roles:
        """An export that lacks its time or its size leaves them to the evidence."""
        places = {folded(name): place for place, name in enumerate(table.names)}
        found: Roles = dict.fromkeys(("class_column", "wait_column", "outcome_column"))
        for option, names in self.columns.items():
            if known := [
                places[name] for name in names if name in places and places[name] not in found.values()
            ]:
                found[option] = known[0]
        if "end_column" in found and "time_column" not in self.columns:
            found["time_column"] = None
        return found


def _parts_of_samples(cells: Cells) -> pl.Series | None:
    """JMeter calls a sample's parts LABEL-0, LABEL-1 and so on; before version 5, by their addresses."""
    if (counts := cells.get("samplecount")) is not None and (counts.cast(pl.Int64, strict=False) > 1).any():
        raise Invalid(
            "These JMeter rows each sum up several samples (SampleCount). Run the test again without the "
            "Statistical mode, so that each request has a row.",
            ["file"],
        )
    if (labels := cells.get("label")) is None:
        return None
    sums = cells.get("responsemessage", labels).str.starts_with("Number of samples in transaction")
    sums = sums & (not sums.all())
    own = labels.filter(~sums).unique()
    parents = own.filter((own + "-0").is_in(own.implode()))
    parts = labels.str.extract(r"^(.*)-\d+$").is_in(parents.implode()).fill_null(False)
    if "elapsed" in cells:
        start, length = (cells[name].cast(pl.Int64, strict=False) for name in ("timestamp", "elapsed"))
        rows = pl.DataFrame(
            {"is_url": labels.str.contains("^https?://"), "start": start, "end": start + length}
        )
        above = {name: pl.when(~pl.col("is_url")).then(name).forward_fill() for name in ("start", "end")}
        inside = pl.col("is_url") & (pl.col("start") >= above["start"]) & (pl.col("end") <= above["end"])
        parts = parts | rows.select(inside).to_series().fill_null(False)
    return sums | parts


def _other_metrics(cells: Cells) -> pl.Series:
    metrics = cells["metric_name" if "metric_name" in cells else "metric"]
    is_point = cells["type"] == "Point" if "data.value" in cells else metrics == metrics
    for wanted in ("http_req_duration", "grpc_req_duration"):
        if (jobs := (metrics == wanted) & is_point).any():
            return ~jobs
    timed = metrics.filter(metrics.str.contains("duration|time")).unique().sort().head(10)
    raise Invalid(
        f"This k6 output has no http_req_duration. Pick the metric that times a job with {named('where')}, "
        f"as {metrics.name}=NAME{''.join(f', such as {quoted(name)}' for name in timed[:1])}.",
        ["where"],
    )


def _job_steps(cells: Cells) -> pl.Series | None:
    if (ids := cells.get("jobid", cells.get("jobidraw"))) is not None:
        return ids.str.contains(r"^\d[^.]*\.")
    if "jobname" in cells and cells["jobname"].is_in(["batch", "extern"]).any():
        raise Invalid(
            "This sacct output holds job steps, and no JobID to tell them from jobs. Run sacct with -X, or "
            "add JobID to its --format.",
            ["file"],
        )
    return None


def _further_legs(cells: Cells) -> pl.Series | None:
    """A call has a record for each phone that it rang. The one with the most talk stands for it."""
    if (ids := cells.get("linkedid", cells.get("uniqueid"))) is None or "duration" not in cells:
        return None
    seconds = {
        name: cells[name].cast(pl.Float64, strict=False).fill_null(0) for name in ("billsec", "duration")
    }
    rank = (pl.col("billsec") * 1e6 + pl.col("duration")).rank("ordinal", descending=True).over("id")
    return pl.DataFrame({"id": ids, **seconds}).select((rank > 1) & (pl.col("id") != "")).to_series()


_NO_DURATION = "An access log needs each request's duration: log nginx's $request_time, or Apache's %D."
_SLURM = "submit|start|end|elapsed|elapsedraw|eligible"

EXPORTS = (
    Export(
        "jmeter",
        "JMeter results",
        ("timestamp", "elapsed", "label|responsecode|threadname|allthreads|grpthreads"),
        {"time_column": ("timestamp",), "size_column": ("elapsed",), "class_column": ("label",)},
        dict.fromkeys(("elapsed", "latency", "connect", "idletime"), "milliseconds"),
        NoJobs(
            "parts or sums of other samples",
            ("label", "responsemessage", "samplecount", "timestamp", "elapsed"),
            _parts_of_samples,
        ),
        latencies=("elapsed",),
    ),
    Export(
        "k6",
        "k6 output",
        ("metric_name|metric", r"metric_value|data\.value", r"timestamp|data\.time"),
        {"end_column": ("timestamp", "data.time"), "size_column": ("metric_value", "data.value")},
        dict.fromkeys(("metric_value", "data.value"), "milliseconds"),
        NoJobs(
            "other metrics",
            ("metric_name", "metric", "type", "data.value"),
            _other_metrics,
            ("metric_name", "metric"),
        ),
        latencies=("metric_value", "data.value"),
        whole_seconds_are_starts=True,
    ),
    Export(
        "locust",
        "Locust statistics",
        ("requests/s", "name", r"(total )?request count|# requests|user count"),
        refusal="Each row of Locust's statistics sums up many requests, and so is no job. Log each request "
        "from Locust's request event, or fit the history's users and throughput as a load test on /lps.",
    ),
    Export(
        "nginx",
        "an nginx access log",
        ("time_local|time_iso8601|msec", "request_time|request|remote_addr"),
        {"end_column": ("msec", "time_iso8601", "time_local"), "size_column": ("request_time",)},
        {"msec": "seconds"},
        latencies=("request_time", "upstream_response_time"),
        advice=_NO_DURATION,
    ),
    Export(
        "apache",
        "an Apache access log",
        ("time_received", "request"),
        {"time_column": ("time_received",), "size_column": ("time_taken",)},
        {"time_taken": "microseconds"},
        latencies=("time_taken",),
        advice=f"{_NO_DURATION} If a field here is one, also set its unit with {named('size_scale')}.",
    ),
    Export(
        "sacct",
        "Slurm's sacct output",
        ("jobid|jobidraw|jobname", _SLURM, "state|elapsed|elapsedraw|submit|partition|alloccpus"),
        {
            "time_column": ("submit", "eligible", "start"),
            "size_column": ("elapsedraw", "elapsed"),
            "start_column": ("start",),
            "end_column": ("end",),
            "outcome_column": ("state",),
            "class_column": ("partition",),
        },
        no_jobs=NoJobs("steps of jobs", ("jobid", "jobidraw", "jobname"), _job_steps),
        advice="Run sacct with --format=JobID,Submit,Start,End,Elapsed,State.",
    ),
    Export(
        "swf",
        "the Standard Workload Format",
        ("submit time", "run time", "think time"),
        {
            "time_column": ("submit time",),
            "size_column": ("run time",),
            "wait_column": ("wait time",),
            "outcome_column": ("status",),
        },
        {"submit time": "seconds"},
        NoJobs("parts of jobs that ran in pieces", ("status",), lambda cells: cells["status"] == "partial"),
    ),
    Export(
        "asterisk",
        "Asterisk call records",
        ("billsec", "disposition", "start|calldate"),
        {
            "time_column": ("start", "calldate"),
            "size_column": ("billsec",),
            "wait_column": ("duration",),
            "outcome_column": ("disposition",),
        },
        no_jobs=NoJobs(
            "further legs of calls", ("uniqueid", "linkedid", "billsec", "duration"), _further_legs
        ),
        stays=("duration",),
    ),
)


def recognise(names: Sequence[str], wanted: str) -> Export | None:
    """`wanted` is the option `format`."""
    if wanted == "csv":
        return None
    spelt = [folded(name) for name in names]
    asked = [export for export in EXPORTS if export.name == wanted]
    for export in asked or EXPORTS:
        missing = [sign for sign in export.signs if not any(re.fullmatch(sign, name) for name in spelt)]
        if not missing or (asked and export.signs[0] not in missing):
            return export
    if asked:
        raise Invalid(
            f"This file does not have the columns of {asked[0].title}. Set {named('format')} to auto.",
            ["format"],
        )
    return None
