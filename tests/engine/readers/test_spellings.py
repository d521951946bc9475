"""However a table is saved, it reads as the clean file does, or the refusal names the cause and the cure."""

import codecs
from datetime import UTC, date, datetime, time, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.files import forecast_of, log_of, table, workbook
from waitfront import Invalid, WaitfrontError

STARTS = [datetime(2026, 3, 16, 11, 30) + timedelta(minutes=30 * step) for step in range(4)]
ISO = [f"{start:%Y-%m-%d %H:%M}" for start in STARTS]
CALLS, HANDLING = [0, 1200, 45, 50], [185, 190.5, 200, 3725]
HEADER = "start,calls,aht"
CLEAN = table(HEADER, ISO, CALLS, HANDLING)
ROWS = CLEAN.splitlines()[1:]


def assert_clean(content, **options):
    forecast, reading = forecast_of(content, **options)
    assert [forecast.timeline.moment(start) for start in forecast.starts] == STARTS
    assert forecast.lengths.tolist() == [1800] * 4
    assert forecast.calls.tolist() == CALLS
    assert forecast.handling.tolist() == pytest.approx(HANDLING, rel=1e-12)
    return " ".join(reading.notes)


def german(calls):
    return table(
        "Beginn;Anrufe;Bearbeitungszeit", ISO, [0, calls, 45, 50], [185, "190,5", 200, 3725], separator=";"
    )


ACCENTED = CLEAN.replace("start", "début")
SAVED = {
    "clean": CLEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "decimal comma": german(1200),
    "thousands point": german("1.200"),
    "thousands space": german("1\u202f200"),
    "thousands apostrophe": german("1'200"),
    "thousands comma": CLEAN.replace("1200", '"1,200"'),
    "byte-order mark": codecs.BOM_UTF8 + ACCENTED.encode(),
    "utf-16": ACCENTED.replace(",", "\t").encode("utf-16"),
    "utf-16 with no mark": ACCENTED.encode("utf-16-be"),
    "windows-1252": ACCENTED.encode("cp1252"),
    "windows line ends": CLEAN.replace("\n", "\r\n"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "capitals": CLEAN.upper(),
    "no header": "\n".join(ROWS),
    "title": "Week 12 forecast, support\nExported,2026-03-01\n\n" + CLEAN,
    "group names above": "When,Volume,Volume\n" + CLEAN,
    "units below": "\n".join([HEADER, ",(count),(s)", *ROWS]),
    "separator line": "sep=,\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n,,\n \n"),
    "spaces": CLEAN.replace(",", " , "),
    "extra columns": table(
        "id,Note,start,No. of calls,Service level,aht",
        range(4),
        ['"a, b\nc"'] * 4,
        ISO,
        CALLS,
        [0.8] * 4,
        HANDLING,
    ),
    "unsorted": "\n".join([HEADER, *ROWS[::-1]]),
    "date and time apart": table(
        "Date,Time,calls,aht", ["16.03.2026"] * 4, [each[11:] for each in ISO], CALLS, HANDLING
    ),
    "date written once": table(
        "Date,Time,calls,aht", ["16/03/2026", "", "", ""], [each[11:] for each in ISO], CALLS, HANDLING
    ),
    "minutes and seconds": table(HEADER, ISO, CALLS, ["3:05", "3:10.5", "03:20", "62:05"]),
    "hours too": table(HEADER, ISO, CALLS, ["0:03:05", "00:03:10.500", "0 days 00:03:20", "1:02:05"]),
    "units in cells": table(HEADER, ISO, CALLS, ["185 s", "190500ms", "PT3M20S", "1h 2m 5s"]),
    "unit in header": table("start,calls,AHT (min)", ISO, CALLS, [each / 60 for each in HANDLING]),
}


@pytest.mark.parametrize("name", SAVED)
def test_a_way_of_saving_reads_as_the_clean_file(name):
    assert_clean(SAVED[name])


@pytest.mark.parametrize(
    "spelling",
    [
        *("%Y-%m-%dT%H:%M:%SZ", "%Y-%m-%dT%H:%M:%S.000+01:00", "%Y-%m-%dT%H:%M-05:00"),
        *("%Y-%m-%d %H:%M-05:00", "%Y-%m-%d %H:%M:%S UTC", "%d/%m/%Y %H:%M", "%m/%d/%Y %I:%M %p"),
        *("%m/%d/%y %I:%M:%S%p", "%d.%m.%y %H:%M", "%d.%m.%Y %H.%M", "%d/%m/%Y %Hh%M", "%Y/%m/%d %H:%M"),
        *("%d-%b-%y %H:%M", "%B %dth, %Y at %I:%M %p", "%d. März %Y, %H:%M Uhr", "%H:%M %d/%m/%Y"),
        *("%a, %d %b %Y %H:%M:%S GMT", "%a %b %d %H:%M:%S CET %Y"),
        *("[%d/%b/%Y:%H:%M:%S -0700]", "%Y%m%dT%H%M%SZ", "%Y%m%d%H%M", "%Y年%m月%d日 %H:%M"),
    ],
)
def test_a_spelling_of_times_reads_as_the_clean_file(spelling):
    assert_clean(table(HEADER, [f'"{start:{spelling}}"' for start in STARTS], CALLS, HANDLING))


@pytest.mark.parametrize("per_second", [1, 10**3, 10**6, 10**9])
def test_epoch_times_are_known_by_their_size(per_second):
    ticks = [int(start.replace(tzinfo=UTC).timestamp()) * per_second for start in STARTS]
    assert_clean(table(HEADER, ticks, CALLS, HANDLING))


def test_serial_dates_are_read_and_noted():
    days = [f"{(start - datetime(1899, 12, 30)) / timedelta(days=1):.10f}" for start in STARTS]
    assert "serial dates" in assert_clean(table(HEADER, days, CALLS, HANDLING))


@pytest.mark.parametrize(
    ("first", "last", "short"),
    [
        ("%H:%M-", "%H:%M", 0),
        ("%H:%M – ", "%H:%M", 0),
        ("%H:%M-", "%H:%M", 1),
        ("%I:%M %p to ", "%I:%M %p", 0),
        ("%I:%M-", "%I:%M %p", 0),
        ("%H:%M - ", "%Y-%m-%d %H:%M", 0),
    ],
)
def test_an_interval_may_be_a_range(first, last, short):
    ranges = [f"{start:%Y-%m-%d {first}}{start + timedelta(minutes=30 - short):{last}}" for start in STARTS]
    assert_clean(table(HEADER, ranges, CALLS, HANDLING))


def test_ranges_give_each_interval_its_own_length():
    forecast, _ = forecast_of(
        table(HEADER, ["22:00-23:00", "23:00-23:15", "23:30-00:00"], [1, 2, 3], [60] * 3)
    )
    assert forecast.lengths.tolist() == [3600, 900, 1800]


def test_a_workbook_reads_as_the_clean_file():
    rows = zip(STARTS, CALLS, (timedelta(seconds=each) for each in HANDLING), strict=True)
    data = workbook(
        {0: "yyyy-mm-dd hh:mm", 2: "[h]:mm:ss"},
        Cover=[["Plan"]],
        Data=[["Title"], [], HEADER.split(","), *rows],
    )
    assert "sheet “Data”" in assert_clean(data)
    rows = zip(
        [date(2026, 3, 16)] * 4,
        (time(each.hour, each.minute) for each in STARTS),
        CALLS,
        HANDLING,
        strict=True,
    )
    assert_clean(workbook({0: "dd/mm/yyyy", 1: "hh:mm"}, Data=[["Day", "Time", "Calls", "AHT"], *rows]))


def test_a_workbook_names_the_row_that_its_user_sees():
    data = workbook(
        top=3, left=2, Data=[HEADER.split(","), [ISO[0], 1, 60], [ISO[1], "many", 60], [ISO[2], 1, 60]]
    )
    with pytest.raises(Invalid, match="row 6, column “calls”: “many”"):
        forecast_of(data)


@pytest.mark.parametrize(
    ("extra", "note"),
    [
        ("Total,1295,", "totals"),
        (",1295,", "totals"),
        ("2026-03-16 Total,1295,200", "totals"),
        ("Made by a planner", "a footer"),
        (HEADER, "a repeated header"),
        ("# the end", "a comment"),
    ],
)
def test_a_row_that_is_left_out_is_named(extra, note):
    assert f"row 6 as {note}" in assert_clean(CLEAN + extra)


@pytest.mark.parametrize(
    ("content", "words", "option", "value"),
    [
        (CLEAN.replace("2026-03-16", "03/04/2026"), "row 2.*03/04/2026.*--date-order", "date_order", "day"),
        ("start;calls;aht\n08:00;1.234;60\n08:30;45;60", "row 2.*1.234.*--decimal", "decimal", "comma"),
        ("start,calls,aht\n8,10,60\n9,10,60", "bare number.*--time-unit", "time_unit", "hours"),
        (
            "start,calls,aht\n08:00,9,3:05:00\n08:30,9,3:10:00",
            "reads as hours.*--handling-scale",
            "handling_scale",
            1 / 60,
        ),
        ("start,calls\n08:00,9\n08:30,9", "--mean-service", "mean_service", 60),
        ("start,calls,aht\n08:00,9,60", "--interval", "interval", 900),
        ("start,a,b,aht\n08:00,9,8,60\n08:30,9,8,60", "--calls-column.*“a”", "calls_column", "B"),
        (
            CLEAN.replace("1200", "n/a"),
            "row 3, column “calls”: “n/a”.*--skip-bad-rows",
            "skip_bad_rows",
            True,
        ),
    ],
)
def test_a_doubt_is_refused_with_the_option_that_settles_it(content, words, option, value):
    with pytest.raises(Invalid, match=words):
        forecast_of(content)
    assert forecast_of(content, **{option: value})[0].calls.sum() > 0


@pytest.mark.parametrize(("order", "day"), [("day", "2026-04-03"), ("month", "2026-03-04")])
def test_the_date_order_is_obeyed(order, day):
    forecast, _ = forecast_of(CLEAN.replace("2026-03-16", "03/04/2026"), date_order=order)
    assert forecast.timeline.label(0) == f"{day} 11:30:00"


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("1200", "-3", "row 3.*“-3”"),
        ("1200", "1,200", "Row 3 has 4 cells"),
        ("1200", '"1200', "Row 3 cannot be split"),
        ("1200", '"12,00"', "row [34]"),
        ("190.5", "", "row 3.*the empty cell"),
        ("190.5", "inf", "row 3.*“inf”"),
        ("190.5", "3:75", "row 3.*“3:75”"),
        ("03-16 12:00", "02-30 12:00", "row 3.*02-30"),
        ("12:00", "25:00", "row 3.*25:00"),
        ("12:00", "12:00Z", "row 2.*no time zone"),
        ("12:00", "11:30", "Rows 2 and 3 start at the same time"),
        ("13:00", "13:10", "Rows 4 and 5 start 40 minutes apart"),
        (ROWS[1], "see below", "row 3.*see below"),
        (ROWS[0], "soon,3,185", "row 2.*soon"),
    ],
)
def test_a_bad_cell_is_named(old, new, words):
    with pytest.raises(Invalid, match=words):
        forecast_of(CLEAN.replace(old, new))


def test_a_first_row_of_gaps_does_not_displace_the_header():
    assert "row 2" in assert_clean("\n".join([HEADER, "NULL,NULL,NULL", *ROWS]))


_SCRAPS = [*'0123456789,;\t\n"-:./ +TZe#\0é', "2026-03-16", "08:30", "PM", "total", "1e99", "Mar", "99999999"]


@pytest.mark.slow
@given(st.integers(0, len(CLEAN)), st.integers(0, 60), st.lists(st.sampled_from(_SCRAPS), max_size=8))
def test_a_damaged_file_is_read_or_refused(at, cut, scraps):
    content = CLEAN[:at] + "".join(scraps) + CLEAN[at + cut :]
    for read, amounts in ((forecast_of, "calls"), (log_of, "sizes")):
        try:
            traffic, _ = read(content)
        except WaitfrontError as refusal:
            assert refusal.fields
        else:
            assert (getattr(traffic, amounts) >= 0).all()
