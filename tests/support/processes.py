"""Real Waitfront processes on loopback."""

import json
import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import time
import urllib.error
import urllib.request
from contextlib import contextmanager, suppress

import psutil
import pytest

WAITFRONT = (sys.executable, "-m", "waitfront")


def wait_for(condition, seconds=240):
    """The condition's first true value. The deadline only keeps a broken test from hanging."""
    deadline, pause = time.monotonic() + seconds, 0.05
    while not (value := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(pause)
        pause = min(1.2 * pause, 0.5)  # eager polling starves the worker, which gives way
    return value


def program(name):
    """Its path. Outside CI, a test that needs a missing program is skipped."""
    if not (found := shutil.which(name, path=os.environ["PATH"] + os.pathsep + "/usr/sbin")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
    return found


def chromium():
    """Its path; or None, which leaves Playwright to find its own."""
    # The headless shell is the same engine without the browser's own interface, which slows every visit.
    names = (
        os.environ.get("CHROMIUM", "chromium-headless-shell"),
        "chromium",
        "chromium-browser",
        "google-chrome",
    )
    return next(filter(None, map(shutil.which, names)), None)


def children_running(module):
    """Of this process. An earlier test may have left a child that has ended, and has no command line."""
    found = []
    for child in psutil.Process().children():
        with suppress(psutil.NoSuchProcess):
            found += [child] * (module in child.cmdline())
    return found


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def running(command, **options):
    process = subprocess.Popen([str(word) for word in command], text=True, **options)
    try:
        yield process
    finally:
        family = []
        with suppress(psutil.NoSuchProcess):
            family = psutil.Process(process.pid).children(recursive=True)
        process.send_signal(signal.SIGTERM)
        with suppress(subprocess.TimeoutExpired):
            process.wait(20)
        for member in [process, *family]:
            with suppress(psutil.NoSuchProcess):
                member.kill()
        process.communicate()


@contextmanager
def serving(data_dir, command=WAITFRONT, flags=(), **options):
    """Run `waitfront serve` on a free port; gives the process and the address that it printed."""
    with running(
        [*command, "serve", "--port=0", "--data-dir", data_dir, *flags], stdout=subprocess.PIPE, **options
    ) as process:
        yield process, re.search(r"http://\S+", process.stdout.readline()).group()


def call(url, body=None, method=None, headers=None):
    """(status, JSON) of one request."""
    data = body if body is None or isinstance(body, bytes) else json.dumps(body).encode()
    request = urllib.request.Request(url, data, headers or {}, method=method)
    try:
        with urllib.request.urlopen(request, timeout=60) as response:
            return response.status, json.load(response)
    except urllib.error.HTTPError as refusal:
        return refusal.code, json.load(refusal)


def is_up(address):
    with suppress(OSError):
        return call(f"{address}/healthz")[0] == 200
    return False


def finished_job(address, model, **inputs):
    status, body = call(f"{address}/api/v1/jobs", {"model": model, "method": "simulate", "inputs": inputs})
    assert status == 202, body
    url = f"{address}/api/v1/jobs/{body['id']}"
    wait_for(lambda: call(url)[1]["state"] not in ("queued", "running"))
    return call(url)[1]
