"""Columns are chosen by evidence, and rows mean what they mean."""

import io
import zipfile
from datetime import date, datetime, timedelta
from pathlib import Path

import numpy as np
import pytest

from support.files import forecast_of, log_of, source, table, workbook
from waitfront import Invalid, TooLarge
from waitfront.cli.main import main
from waitfront.readers.forecast import read_forecast
from waitfront.readers.options import FitOptions, ForecastOptions
from waitfront.readers.traffic import Reading
from waitfront.studies.fit import fit

TIMES = [f"2026-05-14 10:00:{second:02}" for second in (0, 10, 30, 40)]
SIZES, NOISE = [2, 4, 3, 5], [700, 90, 4000, 12]
STARTS = ["08:00", "08:30", "09:00"]
SAVED_BY_LIBREOFFICE = Path(__file__).parent / "workbooks"


def record(content, **options):
    return fit(log_of(content, **options)[0], FitOptions()).to_dict()


@pytest.mark.parametrize(
    "decoy",
    [
        "bytes",
        "response_size",
        "cpu",
        "cpu_request",
        "cpu_pct",
        "memory_mb",
        "service_id",
        "retry_count",
        "worker",
        "time_limit",
        "requested_time",
        "wait_duration",
        "ring_duration",
        "content_length",
        "Handled",
        "user_id",
        "queue_length",
        "time_to_first_token",
    ],
)
def test_a_decoy_is_neither_time_nor_size(decoy):
    log, _ = log_of(table(f"{decoy},timestamp,duration", NOISE, TIMES, SIZES))
    assert (log.arrivals.tolist(), log.sizes.tolist()) == ([0, 10, 30, 40], SIZES)
    with pytest.raises(Invalid, match="No column is clearly the jobs' sizes"):
        log_of(table(f"timestamp,{decoy}", TIMES, NOISE))
    with pytest.raises(Invalid, match="arrival times"):
        log_of(table(f"{decoy},duration", NOISE, SIZES))


@pytest.mark.parametrize(
    "header",
    [
        *("Ankunftszeit;Bearbeitungsdauer", "Heure d'arrivée;Durée", "Fecha y hora;Duración (seg)"),
        *("Data e ora;Durata", "Tijdstip;Gespreksduur", "Data/Hora;Tempo de atendimento", "request_time;dur"),
    ],
)
def test_a_log_is_read_in_seven_languages(header):
    assert log_of(table(header, TIMES, SIZES, separator=";"))[0].sizes.tolist() == SIZES


@pytest.mark.parametrize(
    "header",
    [
        "Interval;Calls Answered;Calls Abandoned;ASA;Calls Offered;Avg Handle Time",
        "Interval;Handled;% Handled;Total Handle Time;Volume;AHT",
        "Start time;Handled Calls;Agents;Talk Time;Calls;Handle time per call (s)",
        "Time;Actual Calls;Hold time;Service Level;Forecast Calls;Forecast AHT",
        "Uhrzeit;Angenommene Anrufe;Mitarbeiter;Wartezeit;Anrufe;Ø Bearbeitungszeit",
        "Heure;Appels traités;Appels perdus;Attente;Appels reçus;DMT",
        "Hora;Llamadas atendidas;Nivel de servicio;TME;Llamadas recibidas;TMO",
        "Fascia oraria;Chiamate gestite;Operatori;Attesa;Chiamate;Tempo medio di gestione",
        "Tijd;Beantwoord;Medewerkers;Wachttijd;Aangeboden;Gem. afhandeltijd",
        "Intervalo;Chamadas atendidas;Nível de serviço;TME;Chamadas;Tempo médio de atendimento",
    ],
)
def test_a_forecast_is_read_past_its_other_columns(header):
    forecast, _ = forecast_of(table(header, STARTS, *[NOISE[:3]] * 3, [7, 8, 9], [60, 70, 80], separator=";"))
    assert (forecast.calls.tolist(), forecast.handling.tolist()) == ([7, 8, 9], [60, 70, 80])


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (
            table("ts,db_duration,app_duration", TIMES, SIZES, NOISE),
            "More than one.*“db_duration”, “app_duration”",
        ),
        (table("a,b,size", TIMES, TIMES[::-1], SIZES), "More than one.*“a”, “b”"),
        (table("time,size", NOISE * 3, SIZES * 3), "arrival times"),
        (table("ts,url,size", TIMES, "abcd", NOISE), "sizes"),
        (table("ts,size", TIMES, [20480, 1048576, 512, 733]), "sizes"),
        (table("ts,service,duration", TIMES, SIZES, NOISE), "More than one"),
        ("1,0.5\n2,0.7\n3,0.1\n4,0.2", "arrival times"),
        (table("call,talk", range(4), ["00:03:10", "00:01:00", "00:04:10", "00:02:00"]), "arrival times"),
        (table("minute,requests,avg_duration_ms", TIMES, NOISE, SIZES), "sum up a period"),
        (table("ts,count,duration", [0, 60, 120, 180], NOISE, SIZES), "sum up a period"),
        (table("ts,rps,p95_latency", TIMES, NOISE, SIZES), "sum up a period"),
        (table("ts,duration", TIMES, [1, "", 2, 3]), "never served.*--outcome-column"),
    ],
)
def test_a_doubt_about_a_log_is_asked(content, words):
    with pytest.raises(Invalid, match=words):
        log_of(content)


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("wait,talk", ([0, 30, 10, 20], [100, "", 200, ""])),
        ("Wartezeit,Gesprächsdauer", (["0:00", "0:30", "0:10", "0:20"], ["1:40", "0:00", "3:20", "-"])),
        ("wait_ms,service", ([0, 30_000, 10_000, 20_000], [100, "NULL", 200, "NULL"])),
        ("queue_time,duration,Abandoned", ([0, 30, 10, 20], [100, 0, 200, 0], [0, 1, 0, 1])),
        ("wait,duration,status", ([0, 30, 10, 20], [100, 30, 200, 20], ["Answered", "Missed"] * 2)),
        ("espera,duração,resultado", ([0, 30, 10, 20], [100, 0, 200, 0], ["Atendida", "Não atendida"] * 2)),
        (
            "answered_at,ended_at",
            (
                [TIMES[0], "", "2026-05-14 10:00:40", "0000-00-00 00:00:00"],
                [f"2026-05-14 10:{clock}" for clock in ("01:40", "00:40", "04:00", "01:00")],
            ),
        ),
    ],
)
@pytest.mark.parametrize("skip", [False, True])
def test_callers_who_gave_up_are_demand_and_tell_the_patience(header, columns, skip):
    found = record(table(f"call_start,{header}", TIMES, *columns), skip_bad_rows=skip)
    names = ("rows", "arrival_rate", "mean_service", "abandon_probability", "mean_patience")
    assert [found[name] for name in names] == pytest.approx([4, 0.075, 150, 0.5, 30])
    assert found["inputs"]["erlang"]["mean_service"] == 150


def test_a_total_is_no_handling_time():
    with pytest.raises(Invalid, match="seems to be a total"):
        forecast_of(table("Time,Calls,Handle Time", STARTS, [30, 40, 50], [6000, 8400, 9500]))


@pytest.mark.parametrize(
    ("name", "seconds"), [("duration_days", 86_400), ("compute_ms", 1e-3), ("AvgTalk", 1)]
)
def test_a_lone_column_of_times_is_the_size(name, seconds):
    assert log_of(table(f"ts,{name}", TIMES, SIZES))[0].sizes[0] == 2 * seconds


def test_no_patience_is_told_without_the_waits_of_those_who_gave_up():
    found = record(table("ts,Speed of answer,talk", TIMES, [5, "", 9, ""], [100, "", 200, ""]))
    assert found["abandon_probability"] == 0.5 and "mean_patience" not in found
    assert "abandon_probability" not in record(table("ts,duration,status", TIMES, [0, 1, 2, 3], [200] * 4))


@pytest.mark.parametrize(
    "content",
    [
        table("finished_at,duration_ms", [2, 14, 33, 45], [1000 * size for size in SIZES]),
        table("End time,wait,service", [f"10:00:{end:02}" for end in (3, 14, 40, 45)], [1, 0, 7, 0], SIZES),
        table("Customer,Inter-arrival time,Service time", range(4), ["-", 10, 20, 10], SIZES),
        table("time_between_arrivals_ms,service", [7000, 10_000, 20_000, 10_000], SIZES),
        table("gap,arrival,service", [0, 10, 20, 10], [0, 10, 30, 40], SIZES),
        table("timestamp,start_time,duration", [2, 14, 33, 45], [0, 10, 30, 40], SIZES),
    ],
)
def test_arrivals_follow_from_ends_and_gaps(content):
    log, _ = log_of(content)
    assert (log.arrivals.tolist(), log.sizes.tolist()) == ([0, 10, 30, 40], SIZES)


def test_blanks_at_the_top_do_not_condemn_a_column():
    assert record(table("t,talk_time,agent", range(400), [""] * 300 + [60] * 100, ["a"] * 400))["rows"] == 400


def arriving(days, hours):
    rng, week = np.random.default_rng(0), datetime(2026, 5, 4)
    seconds = np.cumsum(rng.exponential(120, 720 * (max(days) + 1)))
    kept = seconds[np.isin(seconds // 86_400, days) & np.isin(seconds % 86_400 // 3600, hours)]
    return table("ts,size", (week + timedelta(seconds=int(each)) for each in kept), [1] * len(kept))


@pytest.mark.parametrize(
    ("days", "hours"),
    [
        ([0, 1], range(9, 17)),
        ([0, 1, 2, 3, 4, 7, 8], [8, 9, 10, 11, 14, 15, 16]),
        ([0, 1, 2, 3], [20, 21, 22, 23, 0, 1]),
        ([0, 1, 2, 3, 4, 7, 8, 9, 10, 11, 14], range(24)),
    ],
)
def test_closed_hours_do_not_dilute_the_rate(days, hours):
    found = record(arriving(days, hours))
    assert found["arrival_rate"] == pytest.approx(1 / 120, rel=4 / found["rows"] ** 0.5)
    assert len(found["warnings"]) == 1 and "open hours" in found["warnings"][0]


def test_an_idle_spell_at_no_fixed_time_is_part_of_the_traffic():
    assert record(arriving([0, 1, 3, 4], range(24)))["arrival_rate"] == pytest.approx(0.8 / 120, rel=0.08)


def test_the_command_filters_sums_and_says_what_it_read(tmp_path, capsys):
    (path := tmp_path / "log.txt").write_text(
        table("ts~a~b~queue", TIMES, SIZES, NOISE, "xyXz", separator="~")
    )
    flags = "--separator ~ --where queue=x --where queue=y --size-column a --size-column b"
    assert main(["fit", str(path), *flags.split(), "--size-scale", "1", "--size-scale", "0.001"]) == 0
    said = capsys.readouterr().out
    assert (
        "sizes from “a”, at 1 s each, plus “b”, at 0.001 s each; classes from “queue”; 3 of 4 rows." in said
    )
    assert f"{(9 + 4.79) / 3:.6g}" in said
    assert main(["fit", str(path), *flags.split(), "--size-scale", "1"]) == 2
    assert "one scale for each column" in capsys.readouterr().err


@pytest.mark.parametrize(
    "cell", ["7-04:00:00", "7.04:00:00", "7 days 04:00:00", "172:00:00", "7d 4h", "P7DT4H"]
)
def test_a_duration_may_have_days(cell):
    assert log_of(table("ts,duration", TIMES[:2], [cell] * 2))[0].sizes.tolist() == [172 * 3600] * 2


@pytest.mark.parametrize(
    "months",
    [
        ["2028-01", "2028-02", "2028-03"],
        ["Jan 2028", "Feb 2028", "Mar 2028"],
        ["janv.-28", "févr.-28", "mars-28"],
        ["01/2028", "02/2028", "03/2028"],
        ["31.01.2028", "29.02.2028", "31.03.2028"],
    ],
)
def test_months_have_their_own_lengths(months):
    forecast, _ = forecast_of(table("Month,Calls,AHT", months, [900] * 3, [60] * 3))
    assert (forecast.lengths / 86_400).tolist() == [31, 29, 31]
    assert forecast.timeline.label(0) == "2028-01-01 00:00:00"


@pytest.mark.parametrize(
    ("header", "day", "meant"),
    [
        ("Day,Date", "Mon,5/4/26", "05-04"),
        ("Data,Dia", "5/4/26,domingo", "04-05"),
        ("Date", "Sun 5/4/26", "04-05"),
        ("Date", "lunedì 5/4/2026", "05-04"),
    ],
)
def test_a_weekday_settles_day_from_month(header, day, meant):
    forecast, _ = forecast_of(table(f"{header},Time,Calls,AHT", [day] * 3, STARTS, [9] * 3, [60] * 3))
    assert forecast.timeline.label(0) == f"2026-{meant} 08:00:00"


@pytest.mark.parametrize("days", [None, [16] * 5, [16, 16, 17, 17, 17]])
@pytest.mark.parametrize("style", ["hh:mm", "[h]:mm"])
def test_a_night_shift_runs_past_24_00(days, style):
    rows = [[(23 + step / 2) / 24, 10, 185, days and date(2026, 3, days[step])] for step in range(5)]
    data = workbook({0: style, 3: "yyyy-mm-dd"}, Plan=[["Start", "Calls", "AHT", days and "Date"], *rows])
    assert forecast_of(data)[0].starts.tolist() == [0, 1800, 3600, 5400, 7200]


def test_workbooks_that_libreoffice_saved_are_read():
    night, months, jobs = (
        (SAVED_BY_LIBREOFFICE / f"{name}.xlsx").read_bytes() for name in ("night_shift", "months", "jobs")
    )
    forecast, _ = forecast_of(night)
    assert forecast.starts.tolist() == [0, 1800, 3600, 5400, 7200]
    assert forecast.handling.tolist() == [185, 186, 187, 188, 189]
    assert (forecast_of(months)[0].lengths / 86_400).tolist() == [31, 28, 31]
    log, _ = log_of(jobs)
    assert (log.arrivals.tolist(), log.sizes.tolist()) == ([0, 30, 90], [30, 172 * 3600, 86_400])


def test_a_forecast_gives_or_points_out_its_roster():
    content = table("start,calls,aht,Agents", STARTS, [9] * 3, [60] * 3, [3, 4, 5])
    assert forecast_of(content)[1].roster == "Agents"
    named = read_forecast(source(content), ForecastOptions(servers_column="agents"), Reading())
    assert named.servers.tolist() == [3, 4, 5]


@pytest.mark.parametrize(
    "stray",
    [
        '<row r="100000"><c r="ZZ100000"><v>1</v></c></row>',
        f"<row r='100000'>{'<c><v>1</v></c>' * 702}</row>",
    ],
    ids=["referenced", "counted"],
)
def test_a_far_cell_is_refused_whatever_the_dimension_says(stray):
    packed = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(workbook(Data=[["t", "size"], [1, 1]]))) as old,
        zipfile.ZipFile(packed, "w") as new,
    ):
        for name in old.namelist():
            part = old.read(name).replace(b'<dimension ref="A1:B2"/>', b"")
            new.writestr(name, part.replace(b"</sheetData>", stray.encode() + b"</sheetData>"))
    with pytest.raises(TooLarge, match="ZZ100000"):
        log_of(packed.getvalue())


@pytest.mark.parametrize("commas", [2000, 5_000_000])
def test_a_wide_row_is_refused_wherever_it_is(commas):
    with pytest.raises(TooLarge, match="columns"):
        log_of(table("t,size", range(300), [1] * 300) + "," * commas)
