"""`waitfront serve`: start the web server and a job worker, and take both down together."""

import argparse
import http.client
import importlib.util
import os
import socket
import subprocess
import sys
import time
from contextlib import closing, suppress
from pathlib import Path

from ..core import Invalid
from .cores import cores
from .flags import AddParser
from .worker import add_data_dir, stop_signal, use_data_dir

_APP = "waitfront.dashboard.server:ready_server"
_WORKER = ["waitfront", "worker"]
_THREADS = 8


def add_to(add_parser: AddParser) -> None:
    parser = add_parser("serve", help="start the dashboard and its job worker")
    parser.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: loopback)")
    parser.add_argument("--port", type=int, default=8050, help="default 8050; 0 takes any free port")
    parser.add_argument("--no-worker", action="store_true", help="leave jobs to `waitfront worker` processes")
    add_data_dir(parser)


def run(options: argparse.Namespace) -> int:
    stop = stop_signal()
    from ..jobs import upkeep
    from ..jobs.store import open_store

    use_data_dir(options)
    store = open_store()  # refuses an unusable folder or URL before anything starts
    os.environ["WAITFRONT_DATA_DIR"] = str(store.folder)  # the children start in another folder
    port = _free_port(options.host, options.port)
    # The matrices are small: BLAS threads would only compete with the web workers for the cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("MALLOC_ARENA_MAX", "2")  # or glibc keeps freed memory for each thread
    web = _start(_web_command(options.host, port))
    worker = None if options.no_worker else _start(_WORKER)
    try:
        host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(options.host, options.host)
        announced, next_upkeep = False, 0.0
        while not stop.wait(0.2) and web.poll() is None:
            if not announced and (announced := _is_answering(host, port)):
                print(f"Waitfront is at http://{_address(host, port)}  (Ctrl-C stops it)", flush=True)
            if worker and worker.poll() is not None and not stop.wait(1):
                worker = _start(_WORKER)
            if not worker and time.monotonic() > next_upkeep:  # uploads expire even if nobody visits
                next_upkeep = time.monotonic() + upkeep.EVERY_SECONDS
                upkeep.erase_old_uploads(store)
    finally:
        _end([web, worker] if worker else [web])
    return 0 if stop.is_set() else 1


def _web_command(host: str, port: int) -> list[str]:
    address = _address(host, port)
    if sys.platform == "win32" or not importlib.util.find_spec("gunicorn"):
        return [
            *("waitress", f"--listen={address}", f"--server-name={host}", f"--threads={_THREADS}"),
            # Windows' select() handles 512 sockets and each browser opens six, so close idle ones soon.
            *("--connection-limit=500", "--channel-timeout=20", "--cleanup-interval=5"),
            *("--channel-request-lookahead=1", "--call", _APP),  # to notice a client that disconnects
        ]
    return [
        *("gunicorn", f"{_APP}()", f"--bind={address}"),
        *(f"--workers={min(cores(), 4)}", f"--threads={_THREADS}"),
        "--keep-alive=0",  # a kept-alive connection stays with one process, so the load would be uneven
        *("--graceful-timeout=2", "--log-level=warning", "--limit-request-line=0", "--no-control-socket"),
    ]


def _address(host: str, port: int) -> str:
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"


def _free_port(host: str, port: int) -> int:
    try:
        with socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
        ) as probe:
            return int(probe.getsockname()[1])
    except (OSError, OverflowError) as error:
        raise Invalid(
            f"Cannot listen on {_address(host, port)}: {error}. Choose another --port or --host.",
            ["port", "host"],
        ) from None


def _is_answering(host: str, port: int) -> bool:
    with (
        suppress(OSError, http.client.HTTPException),
        closing(http.client.HTTPConnection(host, port, timeout=1)) as link,
    ):
        link.request("GET", "/healthz")
        return bool(link.getresponse().status)
    return False


def _start(command: list[str]) -> subprocess.Popen[bytes]:
    """Run a module with its arguments in a child process, which exits when this process does."""
    tethered = [sys.executable, "-P", "-m", "waitfront.cli.tethered", str(os.getpid())]
    return subprocess.Popen(
        [*tethered, *command],
        stdin=subprocess.DEVNULL,
        # Gunicorn imports from its current folder first, where a user's queue.py would hide Python's own.
        cwd=Path(__file__).parents[1] / "models",
        # Ctrl-C must reach this process alone, since a child that is still starting would print a traceback.
        process_group=None if sys.platform == "win32" else 0,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


def _end(children: list[subprocess.Popen[bytes]]) -> None:
    for child in children:
        child.terminate()
    for child in children:
        try:
            child.wait(timeout=5)
        except subprocess.TimeoutExpired:
            child.kill()
            child.wait()
