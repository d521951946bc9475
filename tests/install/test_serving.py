import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

import waitfront
from support.processes import WAITFRONT, finished_job, free_port, is_up, running, serving, wait_for

WITHOUT_GUNICORN = (
    "import sys; sys.modules['gunicorn'] = None; from waitfront.cli.main import main; sys.exit(main())"
)


@pytest.mark.parametrize(
    ("command", "server"), [(WAITFRONT, "gunicorn"), ((sys.executable, "-c", WITHOUT_GUNICORN), "waitress")]
)
def test_it_serves_on_loopback_and_ctrl_c_leaves_no_process(tmp_path, command, server):
    with serving(tmp_path, command) as (process, address):
        assert address.startswith("http://127.0.0.1:")
        assert finished_job(address, "shared_server", jobs=10_000)["state"] == "done"
        family = psutil.Process(process.pid).children(recursive=True)
        assert any(server in member.cmdline() for member in family)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 0
        assert [member for member in family if member.is_running()] == []


def test_a_port_in_use_is_refused_in_plain_words(tmp_path, address):
    command = [*WAITFRONT, "--port", address.rpartition(":")[2], "--data-dir", tmp_path]
    ended = subprocess.run(command, capture_output=True, text=True)
    assert ended.returncode == 2
    assert "Choose another --port" in ended.stderr


def test_plain_gunicorn_with_several_workers_runs_jobs(tmp_path, monkeypatch):
    monkeypatch.setenv("WAITFRONT_DATA_DIR", str(tmp_path))
    bind = f"127.0.0.1:{free_port()}"
    gunicorn = [
        sys.executable,
        "-m",
        "gunicorn",
        "app:server",
        "--workers=3",
        "--bind",
        bind,
        "--no-control-socket",
    ]
    with running(gunicorn, cwd=Path(__file__).parents[2]), running([*WAITFRONT, "worker"]):
        wait_for(lambda: is_up(f"http://{bind}"))
        job = finished_job(f"http://{bind}", "shared_server", jobs=200_000)
    assert job["result"] == waitfront.solve("shared_server", "simulate", jobs=200_000).to_dict()
