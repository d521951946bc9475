"""WebKit, the engine of Safari and of every browser on an iPhone, through WebKitGTK's WebDriver server."""

import os
import subprocess
from contextlib import contextmanager, suppress

from .firefox import WebDriver
from .processes import call, free_port, program, running, wait_for


class WebKit(WebDriver):
    def __init__(self, address):
        self._address = f"{address}/session"
        wanted = {"timeouts": {"implicit": 50_000}}
        self._address += "/" + self._post("", capabilities={"alwaysMatch": wanted})["sessionId"]

    def _post(self, path, **parameters):
        status, reply = call(self._address + path, parameters)
        assert status == 200, f"{path} {parameters}: {reply}"
        return reply["value"]

    def ask(self, command, id=None, **parameters):
        paths = {
            "Navigate": "/url",
            "ExecuteScript": "/execute/sync",
            "FindElement": "/element",
            "ElementSendKeys": f"/element/{id}/value",
        }
        return self._post(paths[command], **parameters)


@contextmanager
def webkit(folder):
    """WebKitGTK has no headless mode, so it gets a virtual screen. Its home is `folder`."""

    def is_ready():
        with suppress(OSError):
            return call(f"{address}/status")[0] == 200

    folder.mkdir()
    port = free_port()
    address = f"http://127.0.0.1:{port}"
    command = [program("xvfb-run"), "--auto-servernum", program("WebKitWebDriver"), f"--port={port}"]
    environment = os.environ | {"HOME": str(folder), "WEBKIT_DISABLE_COMPOSITING_MODE": "1"}
    with running(command, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL):
        wait_for(is_ready)
        yield WebKit(address)
