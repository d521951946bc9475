"""Each known export, in the other ways that its tool writes it. Three jobs arrive at 0, 10 and 30 s."""

import gzip
import io
import json
from datetime import datetime, timedelta
from typing import get_args

import polars as pl
import pytest

from support.files import log_of, table
from waitfront import Invalid, TooLarge
from waitfront.readers import source as limits
from waitfront.readers.exports import EXPORTS
from waitfront.readers.options import LogOptions
from waitfront.readers.traffic import GAVE_UP, SERVED, UNSIZED

EPOCH = 1_780_000_000
JOBS = [(0, 2), (10, 4), (30, 3)]  # the arrival and the size


def at(seconds, spelling="%Y-%m-%dT%H:%M:%S"):
    return format(datetime(2026, 5, 14, 10) + timedelta(seconds=seconds), spelling)


def lines(write, header=None):
    return "\n".join([*filter(None, [header]), *(write(*job) for job in JOBS)]) + "\n"


def access(stamp, tail, before="192.0.2.1 - -"):
    return f'{before} [{at(stamp, "%d/%b/%Y:%H:%M:%S")} +0200] "GET /a,b;c HTTP/1.1" 200 512 {tail}'


def k6_json(time, size):
    point = {"time": at(time + size) + ".25+02:00", "value": 1000 * size, "tags": {"status": "200"}}
    declared = {"type": "Metric", "data": {"type": "trend", "thresholds": []}, "metric": "http_req_duration"}
    points = [{"type": "Point", "data": point, "metric": name} for name in ("http_reqs", "http_req_duration")]
    return "\n".join(map(json.dumps, [declared, *points]))


def parquet(frame):
    frame.write_parquet(data := io.BytesIO())
    return data.getvalue()


AGENT = '"-" "Browser/1.0 (\\"Desk\\"; x64) 1.234"'
JMETER = "timeStamp,elapsed,label,responseCode,responseMessage,threadName,dataType,success,bytes"
WRITTEN = {
    "jmeter, no header": lines(lambda t, s: f"{EPOCH + t}000,{s}000,Pay,200,OK,Group 1-1,text,true,,900,2"),
    "jmeter, formatted times and tabs": lines(
        lambda t, s: f"900\tPay\t{s}000\t{at(t, '%Y/%m/%d %H:%M:%S.000')}", "bytes\tlabel\telapsed\ttimeStamp"
    ),
    "jmeter, a label that ends in a number": lines(
        lambda t, s: f"{EPOCH + t}000,{s}000,{'Step-1' if t else 'Step'},200,OK,G 1-1,text,true,9", JMETER
    ),
    "jmeter, transactions": lines(
        lambda t, s: (
            f'{EPOCH + t}000,{s}000,Buy,200,"Number of samples in transaction : 1, number of failing samples'
            f' : 0",G 1-1,,true,9\n{EPOCH + t}000,{s}000,Pay,200,OK,G 1-1,text,true,9'
        ),
        JMETER,
    ),
    "jmeter 4, parts named by address": lines(
        lambda t, s: (
            f"{EPOCH + t}000,{s}000,Pay,200,OK,G 1-1,text,true,9\n"
            f"{EPOCH + t}100,50,http://shop.example/a.css,200,OK,G 1-1,text,true,9"
        ),
        JMETER,
    ),
    "k6, JSON": lines(k6_json),
    "k6, gRPC": lines(
        lambda t, s: f"vus,{EPOCH + t},5\ngrpc_req_duration,{EPOCH + t},{s}000.000000",
        "metric_name,timestamp,metric_value",
    ),
    "nginx, with the upstream's time": lines(
        lambda t, s: access(t + s, f"{AGENT} 731 {s}.000 0.900, 0.050 .")
    ),
    "nginx, labelled": lines(lambda t, s: access(t + s, f'{AGENT} uct="0.001" rt={s}.000 urt="-"')),
    "nginx, time first": lines(lambda t, s: access(t + s, AGENT, f"192.0.2.1 - - {s}.000")),
    "nginx, JSON": lines(
        lambda t, s: json.dumps({"time_iso8601": at(t + s), "bytes_sent": "9", "request_time": f"{s}.000"})
    ),
    "apache": lines(lambda t, s: access(t, f"{AGENT} {s}000000")),
    "apache, common with a host": lines(lambda t, s: access(t, f"{s}000000", "a.example:80 192.0.2.1 - bob")),
    "sacct, lined up": lines(
        lambda t, s: "\n".join(
            f"{job:<12} {at(t)} {f'00:00:0{s}':>10} CANCELLED+ " for job in (t, f"{t}.bat+")
        ),
        f"{'JobID':<12} {'Submit':>19} {'Elapsed':>10} {'State':>10} \n"
        + " ".join("-" * width for width in (12, 19, 10, 10)),
    ),
    "sacct, arrays and a closing bar": lines(
        lambda t, s: (
            f"7_{t}|{at(t)}|{at(t + 5)}|{at(t + 5 + s)}|4G|\n7_{t}.extern|{at(t)}|{at(t)}|{at(t + 9)}||"
        ),
        "JobID|Submit|Start|End|ReqMem|",
    ),
    "swf, with a job in pieces": lines(
        lambda t, s: (
            f"{t + 1} {t} 5 {s} 8 -1 -1 8 99 -1 1{' -1' * 7}\n{t + 1} {t} 5 1 8 -1 -1 8 99 -1 2{' -1' * 7}"
        )
    ),
    "asterisk, from its database": lines(
        lambda t, s: f"{at(t)};100;{s + 7};{s};ANSWERED", "calldate;src;duration;billsec;disposition"
    ),
    "asterisk, a record for each phone": lines(
        lambda t, s: "\n".join(
            f'"a","100","200","in","SIP/a","SIP/b","Dial","x","{at(t)}","","{at(t + 9)}",9,{talk},"{said}",'
            f'"DOCUMENTATION","","{EPOCH + t}.1"'
            for talk, said in ((0, "NO ANSWER"), (s, "ANSWERED"))
        )
    ),
    "nested JSON Lines": lines(
        lambda t, s: json.dumps(
            {"req": {"id": t, "time": at(t), "tags": [1]}, "res": {"durationMs": 1000 * s}}
        )
    ),
    "parquet": parquet(
        pl.DataFrame(
            {
                "tags": [[1]] * 3,
                "job": [{"arrived": datetime.fromisoformat(at(t)), "bytes": 9} for t, _ in JOBS],
                "duration": [timedelta(seconds=s) for _, s in JOBS],
            }
        )
    ),
    "spaces": lines(lambda t, s: f"{at(t, '%Y-%m-%d %H:%M:%S')}  {s}", "arrival  service"),
}


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("name", WRITTEN)
def test_an_export_gives_its_jobs(name, pack):
    content = WRITTEN[name]
    log, _ = log_of(pack(content.encode() if isinstance(content, str) else content), nothing_waited=True)
    assert list(zip(log.arrivals, log.sizes, strict=True)) == JOBS


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (lines(lambda t, s: access(t, AGENT)), r"\$request_time"),
        (lines(lambda t, s: access(t, f"{AGENT} {s}00")), "“field 3”.*--size-scale"),
        (lines(lambda t, s: access(t, f"{AGENT} 4000 9000")), "“field 3”, “field 4”"),
        (lines(lambda t, s: access(t, f"{AGENT} 1.000")) + "oops\n", "row 4"),
        (lines(lambda t, s: f"{EPOCH + t}000,{s},a,100", "timeStamp,elapsed,label,SampleCount"), "sum up"),
        (lines(lambda t, s: f"my_time,{EPOCH + t},{s}", "metric_name,timestamp,metric_value"), "--where"),
        (lines(lambda t, s: f"GET,/a,{s},5.5", "Type,Name,Request Count,Requests/s"), "sums up"),
        (lines(lambda t, s: f"batch|{at(t)}|00:00:0{s}", "JobName|Submit|Elapsed"), "-X"),
        (lines(lambda t, s: f"{t}|a|00:00:0{s}|COMPLETED", "JobID|JobName|Elapsed|State"), "Submit"),
        ('{"t": 1}\n{"t": 2', "Line 2"),
        ('[{"t": 1}, {"t": 2}]', "one JSON list"),
        # The bytes are the id, which must not hold the time: parallel workers compare their ids.
        (gzip.compress(b"t,size\n" * 99, mtime=0)[:-9], "gzip file is damaged"),
        (WRITTEN["parquet"][:-20], "not a readable Parquet"),
    ],
)
def test_what_an_export_cannot_tell_is_refused_with_the_cause(content, words):
    with pytest.raises(Invalid, match=words):
        log_of(content, nothing_waited=True)


@pytest.mark.parametrize("name", ["jmeter, no header", "k6, JSON", "apache", "nginx, labelled"])
def test_a_response_time_is_work_only_once_confirmed(name):
    with pytest.raises(Invalid, match="--nothing-waited"):
        log_of(WRITTEN[name])


def test_slurms_unfinished_and_cancelled_jobs_are_demand():
    rows = [
        f"1|{at(0)}|{at(5)}|{at(9)}|00:00:04|COMPLETED",
        f"2|{at(10)}|None|{at(17)}|00:00:00|CANCELLED by 501",
        f"3|{at(20)}|{at(22)}|Unknown|00:09:00|RUNNING",
        f"4|{at(30)}|Unknown|Unknown|00:00:00|PENDING",
        f"5|{at(40)}|{at(41)}|{at(47)}|00:00:06|CANCELLED by 501",
    ]
    log, _ = log_of("\n".join(["JobID|Submit|Start|End|Elapsed|State", *rows]))
    assert log.fates.tolist() == [SERVED, GAVE_UP, UNSIZED, UNSIZED, SERVED]
    assert log.waits[:3].tolist() == [5, 7, 2] and set(log.sizes) == {4, 6}


def test_the_format_and_the_metric_may_be_named():
    small = lines(lambda t, s: access(t, f"{s}00"))
    assert log_of(small, format="apache", nothing_waited=True)[0].sizes[0] == pytest.approx(2e-4)
    own = lines(lambda t, s: f"mine,{EPOCH + t},{s}000\nvus,{EPOCH},1", "metric_name,timestamp,metric_value")
    assert log_of(own, where="metric_name=mine", nothing_waited=True)[0].sizes.tolist() == [2, 4, 3]
    seconds = table("timestamp,elapsed,label", [0, 1], [2, 3], "ab")
    assert log_of(seconds, format="csv", nothing_waited=True)[0].sizes.tolist() == [2, 3]
    with pytest.raises(Invalid, match="columns of k6"):
        log_of(seconds, format="k6")
    assert {each.name for each in EXPORTS} < set(get_args(LogOptions.model_fields["format"].annotation))


@pytest.mark.parametrize(
    "content", [gzip.compress(b"1,1\n" * 10**6), parquet(pl.DataFrame({"t": range(10**6), "size": 1}))]
)
def test_what_is_packed_is_held_to_the_limit_unpacked(content, monkeypatch):
    monkeypatch.setattr(limits, "MOST_UNPACKED_BYTES", 10**6)
    with pytest.raises(TooLarge, match="unpacks to more than 1 MB"):
        log_of(content)
