"""No unit is guessed, every reading is checked for sense, and what a refusal offers is right."""

import io
import zipfile
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pytest

import waitfront
from support.files import SAMPLES, forecast_of, log_of, source, table
from waitfront import Invalid
from waitfront.readers.forecast import read_forecast
from waitfront.readers.log import read_log
from waitfront.readers.options import ForecastOptions, LogOptions
from waitfront.readers.traffic import Reading

RNG = np.random.default_rng(0)
MONDAY = datetime(2026, 6, 15, 9)
ROWS = np.arange(1, 61)
ARRIVALS = np.cumsum(RNG.exponential(1, 60)).round(3)
WHOLE = RNG.integers(10, 90, 60)
SIZES = (WHOLE / 97).round(3)
BYTES = RNG.integers(200, 9000, 60)
CALLS = np.array([51, 42, 98, 28, 29, 69, 30, 82, 64, 45])
LOST = CALLS // 5
MEANS = np.array([329, 241, 252, 254, 291, 329, 278, 307, 266, 301])


def at(seconds, spelling="%Y-%m-%dT%H:%M:%S.%f"):
    return [format(MONDAY + timedelta(seconds=float(each)), spelling) for each in seconds]


def coarse(seconds):
    return at(seconds, "%d.%m.%Y %H:%M:%S")


FINE = at(ARRIVALS)
STARTS = at(1800 * np.arange(10), "%Y-%m-%d %H:%M")


def refused(content, words, as_forecast=False, **options):
    """How the file was read, up to a refusal with these words."""
    reading = Reading()
    with pytest.raises(Invalid, match=words):
        if as_forecast:
            read_forecast(source(content), ForecastOptions(**options), reading)
        else:
            read_log([source(content)], LogOptions(nothing_waited=True, **options), reading)
    return reading


def offered(reading):
    return [value for _, value, _ in reading.offers]


@pytest.mark.parametrize(
    ("content", "options", "unit"),
    [
        (table("time,duration", FINE, WHOLE), {}, 1e-3),
        (table("Zeitstempel;Dauer", FINE, 1000 * WHOLE, separator=";"), {}, 1e-6),
        (
            table("ts,czas", 1_780_000_000_000 + (1000 * ARRIVALS).astype(int), WHOLE),
            {"size_column": "2"},
            1e-3,
        ),
        (table("fecha,url,duración", coarse(100 * ARRIVALS), ["/a"] * 60, WHOLE), {}, 1e-3),
        (table("ts,latency", at(500 * ARRIVALS), WHOLE + 0.37), {}, 1e-3),
        (table("ts,processing", coarse(ARRIVALS / 5), WHOLE), {}, 1e-3),
        (table("time,exec_time", coarse(3 * ARRIVALS), 6 * WHOLE), {}, 1e-3),
        (table("call_start,talk", coarse(60 * ARRIVALS), 4000 * WHOLE), {}, 1e-3),
        (table("Inizio,Conversazione", coarse(60 * ARRIVALS), 5 * SIZES), {}, 60),
        (table("arrival,service", at(300 * ARRIVALS, "%H:%M"), WHOLE // 10), {}, 60),
        (table("arrival_min,service", ARRIVALS, SIZES), {}, 60),
        (
            table("start,end,duration", coarse(900 * ARRIVALS), coarse(900 * ARRIVALS + 60 * WHOLE), WHOLE),
            {},
            60,
        ),
    ],
)
def test_sizes_that_may_not_be_seconds_are_asked_about(content, options, unit):
    assert f"{unit:g}" in offered(refused(content, "no unit.*--size-scale", **options))
    assert len(log_of(content, size_scale=unit, nothing_waited=True, **options)[0].sizes) == 60


def test_each_unit_is_offered_with_the_load_that_it_would_mean():
    reading = refused(table("ts,duration", at([0, 0.1, 0.5]), [30, 70, 50]), "whole, but the clock is finer")
    assert ("size_scale", "0.001", "Milliseconds: 0.20 servers busy") in reading.offers
    assert ("size_scale", "1", "Seconds: 200 servers busy") in reading.offers


@pytest.mark.parametrize(
    "content",
    [
        table("ts,duration", FINE, SIZES),
        table("ts,duration", coarse(60 * ARRIVALS), WHOLE),
        table("ts,duration_s", FINE, WHOLE),
        table("ts,duration", FINE, [f"{each}s" for each in WHOLE]),
        table("start,end,duration", FINE, at(ARRIVALS + WHOLE), WHOLE),
        table("ts,duration_s", np.array(FINE)[WHOLE.argsort()], np.sort(WHOLE)),
    ],
)
def test_seconds_are_taken_where_the_file_supports_them(content):
    assert log_of(content)[0].sizes.mean() in (pytest.approx(WHOLE.mean()), pytest.approx(SIZES.mean()))


def test_a_bare_clock_and_bare_waits_may_share_the_unit_of_the_sizes():
    content = table("arrival,service_ms", (1000 * ARRIVALS).astype(int), WHOLE)
    assert "milliseconds" in offered(refused(content, "“arrival” have no unit.*--time-unit"))
    log, _ = log_of(table("ts,wait,talk", FINE, [4000] * 60, 1000 * WHOLE * (ROWS % 4 > 0)), size_scale=0.001)
    assert set(log.waits) == {4}


@pytest.mark.parametrize("name", ["Avg Handle", "TMO", "Bearbeitungszeit"])
@pytest.mark.parametrize("unit", [1e-3, 60])
def test_handling_times_that_no_call_has_are_asked_about(name, unit):
    content = table(f"start,calls,{name}", STARTS, CALLS, (MEANS / unit).round(4))
    assert ("handling_scale", f"{unit:g}") in [each[:2] for each in refused(content, "no unit", True).offers]
    assert forecast_of(content, handling_scale=unit)[0].handling == pytest.approx(MEANS, rel=1e-4)


@pytest.mark.parametrize(
    ("name", "cells", "cause"),
    [
        ("koniec", at(ARRIVALS + 2), "clock times"),
        ("written", at(ARRIVALS + SIZES, "%H:%M:%S"), "clock"),
        ("seconds", 1_780_000_000 + ARRIVALS.astype(int), "clock times"),
        ("elapsed", (ARRIVALS + SIZES).round(3), "running counter"),
        ("cpu_seconds", np.cumsum(WHOLE) % 2000, "running counter"),
        ("lp", ROWS, "numbers the rows"),
        ("order_id", BYTES, "ids"),
        ("service_time", [""] * 60, "is empty"),
    ],
)
@pytest.mark.parametrize("scale", [None, 0.001])
def test_what_is_no_size_is_refused_though_named(name, cells, cause, scale):
    content = table(f"arrival,{name},praca", FINE, cells, SIZES)
    assert offered(refused(content, f"“{name}”.*{cause}", size_column=name, size_scale=scale)) == ["praca"]
    assert name not in offered(refused(content, "--size-column|--nothing|--end", end_column=None))


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("job", ROWS),
        ("bytes", BYTES),
        ("rozmiar", BYTES),
        ("in_line_on_arrival", WHOLE % 4),
        ("Nr", 7 * ROWS),
        ("offset", np.cumsum(BYTES)),
    ],
)
def test_a_count_is_neither_offered_nor_taken_as_the_clock(name, cells):
    content = table(f"{name},service_seconds", cells, SIZES)
    assert not refused(content, "arrival times").offers
    assert not refused(content, f"“{name}”.*no clock", time_column=name).offers
    log, _ = log_of(table(f"{name},created,service_seconds", cells, ARRIVALS, SIZES))
    assert log.arrivals == pytest.approx(ARRIVALS - ARRIVALS[0])


@pytest.mark.parametrize(
    ("name", "cells", "cause"),
    [
        ("Total Handle Time", MEANS * (CALLS - LOST), "total"),
        ("Czas obsługi", MEANS * CALLS, "total"),
        ("Bearbeitung (min)", MEANS * CALLS // 60, "total"),
        ("Talk", [timedelta(seconds=int(each)) for each in MEANS * CALLS], "total"),
        ("Bis", at(1800 * np.arange(1, 11), "%H:%M"), "clock"),
        ("Calls Handled", CALLS - LOST, "count"),
        ("AHT (s)", 1000 * MEANS, "last days"),
    ],
)
def test_what_is_no_mean_handling_time_is_refused_though_named(name, cells, cause):
    content = table(f"start,calls,{name}", STARTS, CALLS, cells)
    assert not refused(content, cause, True, handling_column="3").offers
    refused(content, "--handling-", True)


@pytest.mark.parametrize(
    "names", ["ACD Calls,Aban Calls", "Angenommen,Aufleger", "Atendidas,Abandonadas", "Chats taken,Missed"]
)
@pytest.mark.parametrize("options", [{}, {"calls_column": "2"}])
def test_abandoned_calls_are_added_to_answered_ones(names, options):
    content = table(f"start,{names},% abandoned,aht", STARTS, CALLS - LOST, LOST, [20] * 10, MEANS)
    assert forecast_of(content, **options)[0].calls.tolist() == CALLS.tolist()


def test_a_last_row_of_totals_does_not_make_totals_of_the_means():
    content = (SAMPLES / "forecast.csv").read_text() + "Total,9907,23781\n"
    assert forecast_of(content)[0].handling.sum() == 23_781


def test_answered_calls_are_refused_beside_the_offered_ones():
    content = table("start,Wszystkie,Answered,aht", STARTS, CALLS, CALLS - LOST, MEANS)
    for options in ({}, {"calls_column": "Answered"}):
        assert offered(refused(content, "leaves out the callers", True, **options)) == ["Wszystkie"]


@pytest.mark.parametrize("strays", [[-3e5], [-9e5, -4e5, -2e5, -9e3], [-4e3, 3e7], np.arange(-10, 0) * 2e4])
def test_a_few_far_rows_do_not_stretch_the_period(strays):
    content = table("submit,run_time_s", coarse([*strays, *60 * ARRIVALS]), [*WHOLE[: len(strays)], *WHOLE])
    log, reading = log_of(content)
    assert len(log.sizes) == 60 and "long before or after" in reading.notes[0]
    assert len(log_of(content, exact_times=True)[0].sizes) == 60 + len(strays)


def test_a_long_backlog_from_before_an_exports_period_does_not_stretch_it():
    backlog, starts = -1e4 * ROWS[:30], np.append(30 * ARRIVALS[:30], 60 * ARRIVALS)
    columns = np.append(backlog, 60 * ARRIVALS), starts, starts + np.resize(WHOLE, 90)
    log, _ = log_of(table("queued,started,finished", *map(coarse, columns)))
    assert log.arrivals[-1] < 60 * ARRIVALS[-1] and len(log.sizes) >= 55


@pytest.mark.parametrize("name", ["replication", "Lauf", "seed", "przebieg"])
def test_replications_are_not_one_stream(name):
    times = np.concatenate([ARRIVALS, 0.9 * ARRIVALS, 1.1 * ARRIVALS]).round(3)
    content = table(f"{name},arrival,service", np.repeat([1, 2, 3], 60), times, np.tile(SIZES, 3))
    refused(content, "replications.*not one stream.*--where")
    assert len(log_of(content, where=f"{name}=1")[0].sizes) == 60


def test_classes_may_follow_each_other_but_days_without_dates_may_not():
    times, sizes = at(np.tile(100 * ARRIVALS, 2), "%H:%M:%S"), np.tile(WHOLE, 2)
    refused(table("arrival,service", times, sizes), "starts anew near row 6[12]")
    assert (
        len(log_of(table("arrival,service,class", times, sizes, np.repeat(["a", "b"], 60)))[0].sizes) == 120
    )


@pytest.mark.parametrize(
    ("header", "sizes"),
    [("event,duration_s", SIZES), ("Satzart,Gesprächsdauer (s)", WHOLE), ("msg,finished", at(ARRIVALS + 1))],
)
def test_rows_of_another_kind_are_not_unfinished_jobs(header, sizes):
    is_job = ROWS % 3 > 0
    content = table(f"ts,{header}", FINE, np.where(is_job, "work", "tick"), np.where(is_job, sizes, ""))
    [condition] = offered(refused(content, "“tick”.*seem to be no jobs"))
    log, _ = log_of(content, where=condition, nothing_waited=True)
    assert len(log.sizes) == 40 and log.fates is None


def test_rows_with_no_end_from_long_ago_are_not_unfinished_jobs():
    refused(table("arrival,end", FINE, np.where(ROWS % 3, at(ARRIVALS + 1), "")), "too old to be unfinished")


@pytest.mark.parametrize(
    "content",
    [
        (SAMPLES / "forecast.csv").read_text(),
        table("Godzina,Połączenia,Czas", STARTS, CALLS, MEANS),
        table(
            "Intervall;Anrufe;Dauer",
            [f"{h}:00-{h + 1}:00" for h in range(8, 18)],
            CALLS,
            MEANS,
            separator=";",
        ),
        table("Month,Tickets,Duration", [f"2026-{month:02}" for month in range(1, 11)], CALLS, MEANS),
        table("start,volume,handling", np.repeat(STARTS, 2), np.repeat(CALLS, 2), np.repeat(MEANS, 2)),
        table("minute,served,busy_seconds", coarse(60 * ROWS), WHOLE, SIZES),
        table("", STARTS, CALLS, MEANS),
    ],
)
@pytest.mark.parametrize("options", [{}, {"size_column": "3"}, {"time_column": "1", "size_column": "2"}])
def test_a_forecast_is_not_taken_for_a_log(content, options):
    assert refused(content, "seems to be a forecast.*waitfront plan", **options).is_forecast


def test_a_zipped_table_is_called_zipped():
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("calls.csv", "t,size\n0,1\n")
    refused(packed.getvalue(), "zip archive. Unzip it.*“calls.csv”")


@pytest.mark.parametrize("days", [[0, 1], [0, 1, 2, 3, 4, 7, 8], [0, 1, 2, 3, 4, 5, 7, 8, 9, 10, 11, 12, 14]])
def test_closed_nights_are_not_missing_time_but_a_lost_hour_is(days):
    starts = [86_400 * day + 3600 * hour for day in days for hour in range(4 if day % 7 == 5 else 8)]

    def notes(starts):
        return forecast_of(table("start,calls,aht", coarse(starts), *[[60] * len(starts)] * 2))[1].notes

    assert notes(starts) == []
    assert notes(starts[:3] + starts[4:]) == ["Time is missing after row 4; it is not staffed."]


def test_a_count_that_happens_to_rise_is_not_offered_as_the_clock():
    with pytest.raises(waitfront.Invalid, match="No unused column makes sense"):
        waitfront.plan(Path(__file__).with_name("cases") / "totals_without_dates.csv")
