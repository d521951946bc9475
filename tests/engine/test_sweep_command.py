import csv
import errno
import json
import signal
import subprocess
from unittest.mock import Mock

import pytest

import waitfront
from support.processes import WAITFRONT, running, wait_for
from waitfront.cli.main import main


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("WAITFRONT_DATA_DIR", str(tmp_path))
    return lambda words: (main(words.split()), *capsys.readouterr())


def test_a_grid_gives_one_row_per_setting_with_the_library_s_numbers(command):
    status, out, err = command(
        "sweep shared_server simulate --threshold 2,none --tolerant-arrival-rate 0.1:0.3:0.2 "
        "--tolerant-arrival-rate 9 --jobs 1e4"
    )
    rows = list(csv.DictReader(out.splitlines()))
    assert status == 0
    assert [(row["threshold"], row["tolerant_arrival_rate"]) for row in rows] == [
        (threshold, rate) for threshold in ("2", "none") for rate in ("0.1", "0.3", "9")
    ]
    expected = waitfront.solve(
        "shared_server", "simulate", threshold=None, tolerant_arrival_rate=0.3, jobs=10_000
    )
    assert float(rows[4]["mean_number_high"]) == expected.metrics["mean_number"].high
    assert (rows[5]["mean_number"], rows[5]["error"][:9]) == ("", "unstable:")
    assert "100%  6 of 6" in err
    assert "2 of 6 settings have no answer" in err


def test_a_pair_of_values_that_do_not_go_together_spoils_only_its_row(command):
    _, out, _ = command("sweep lps formula --service-law exponential,h2 --service-scv 1,4")
    assert [row["error"][:7] for row in csv.DictReader(out.splitlines())] == ["", "invalid", "", ""]


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("sweep lps exact --load 0.5,x", "Load (load) must be"),
        ("sweep lps exact --lod 0.5", "Did you mean load?"),
        ("sweep lps exact --load 1:0:0.1", "FROM:TO:STEP"),
        ("sweep lps exact --load 0:1:0", "FROM:TO:STEP"),
        ("sweep lps exact --load nan:1", "FROM:TO:STEP"),
        ("sweep lps exact --load 0:1:1e-9", "too_large"),
        ("sweep lps exact --load 0:1:0.001 --limit 1:100", "this one has 100,100"),
        ("sweep lps exact --output .", "Cannot write"),
        ("compare lps --limit 2", "exactly two values"),
        ("compare lps --limit 2,3 --seed 1,2", "give seed once"),
        ("worker --threads 0", "--threads must be"),
    ],
)
def test_slips_are_refused_before_any_work(command, queue, words, said):
    status, out, err = command(words)
    assert (status, out, queue.store.jobs.count()) == (2, "", 0)
    assert said in err


def test_a_table_that_cannot_be_printed_is_refused_with_the_remedy(command, monkeypatch):
    full = OSError(errno.ENOSPC, "No space left on device")
    monkeypatch.setattr("sys.stdout", Mock(**{"write.side_effect": full}))
    status, _, err = command("sweep erlang exact --servers 54,55")
    assert status == 2
    assert "No space left on device. Run the sweep again" in err


@pytest.mark.slow
def test_ctrl_c_keeps_the_finished_rows_and_cancels_the_rest(queue, tmp_path):
    table = tmp_path / "table.csv"
    words = [
        "sweep",
        "shared_server",
        "simulate",
        "--jobs=1000,1e10",
        "--output",
        table,
        "--data-dir",
        tmp_path,
    ]
    with running([*WAITFRONT, *words], stderr=subprocess.PIPE) as sweep:
        wait_for(lambda: "1 of 2" in sweep.stderr.readline())
        sweep.send_signal(signal.SIGINT)
        assert sweep.wait(60) == 130
    assert [row["jobs"] for row in csv.DictReader(table.read_text().splitlines())] == ["1000"]
    assert queue.store.wanted() == set()


def test_compare_prints_the_library_s_comparison(command):
    expected = waitfront.compare("lps", {"limit": 2}, {"limit": None}, load=0.5, jobs=10_000)
    words = "compare lps --limit 2,none --load 0.5 --jobs 10000"
    assert json.loads(command(f"{words} --json")[1]) == expected.to_dict()
    assert f"{expected.difference['mean_response'].value:+.4g}" in command(words)[1]
