"""Real servers on loopback, for the benchmarks."""

import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil


@contextmanager
def started(*command: str) -> Iterator[tuple[str, psutil.Process]]:
    """Run `python -m COMMAND`, where {port} and {data} stand for a free port and an empty folder."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    address = f"http://127.0.0.1:{port}"
    with tempfile.TemporaryDirectory() as data:
        words = [word.format(port=port, data=data) for word in command]
        process = subprocess.Popen(
            [sys.executable, "-m", *words], cwd=Path(__file__).parent, stdout=subprocess.DEVNULL
        )
        try:
            for _ in range(600):
                with suppress(OSError), urllib.request.urlopen(address, timeout=30):
                    break
                time.sleep(0.1)
            yield address, psutil.Process(process.pid)
        finally:
            process.terminate()
            process.wait()


WAITFRONT = ("waitfront", "serve", "--port={port}", "--data-dir={data}")
