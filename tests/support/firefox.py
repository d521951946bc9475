"""Debian's Firefox, which Playwright cannot drive, through its own Marionette port.

The protocol is one JSON list a message, after its length and a colon; its commands are WebDriver's.
"""

import json
import os
import socket
import subprocess
from contextlib import contextmanager

from .processes import program, running, wait_for

_PREFERENCES = {
    "marionette.port": 0,  # a free one, which it writes into the profile
    "browser.download.folderList": 2,
    "browser.download.alwaysOpenPanel": False,
    "ui.prefersReducedMotion": 1,
    # It can look up no name and use no proxy, so it reaches only the address that a test gives it.
    "network.dns.disabled": True,
    "network.trr.mode": 5,
    "network.proxy.type": 0,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "services.settings.server": "data:,#remote-settings-dummy/v1",
}
ENTER, RIGHT = "\ue007", "\ue014"


class WebDriver:
    """What tests do with a browser, given a method `ask` that sends it one of WebDriver's commands."""

    def evaluate(self, expression):
        return self.ask("ExecuteScript", script=f"return {expression}", args=[])

    def text(self, selector):
        return self.evaluate(f"document.querySelector({selector!r})?.textContent ?? ''")

    def press(self, xpath, keys=ENTER):
        [element] = self.ask("FindElement", using="xpath", value=xpath).values()
        self.ask("ElementSendKeys", id=element, text=keys)

    def await_text(self, selector, words):
        wait_for(lambda: words in self.text(selector))


class Firefox(WebDriver):
    def __init__(self, stream):
        self._stream = stream
        self._read()  # its greeting
        self.ask("NewSession", timeouts={"implicit": 90_000})

    def _read(self):
        length = b""
        while (digit := self._stream.read(1)) not in (b":", b""):
            length += digit
        assert length, "Firefox has gone"
        return json.loads(self._stream.read(int(length)))

    def ask(self, command, **parameters):
        message = json.dumps([0, 1, f"WebDriver:{command}", parameters]).encode()
        self._stream.write(b"%d:%b" % (len(message), message))
        self._stream.flush()
        _, _, error, reply = self._read()
        assert not error, f"{command} {parameters}: {error['message']}"
        return reply.get("value") if isinstance(reply, dict) else reply


@contextmanager
def firefox(folder, downloads):
    """A headless Firefox whose profile and home are in `folder`."""
    command = [program("firefox-esr"), "--headless", "--marionette", "--no-remote", "--profile", folder]
    folder.mkdir()
    preferences = _PREFERENCES | {"browser.download.dir": str(downloads)}
    lines = (f"user_pref({json.dumps(name)}, {json.dumps(value)});\n" for name, value in preferences.items())
    (folder / "user.js").write_text("".join(lines))
    environment = os.environ | {"HOME": str(folder), "MOZ_DISABLE_NONLOCAL_CONNECTIONS": "1"}
    with running(command, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL):
        written = folder / "MarionetteActivePort"
        port = int(wait_for(lambda: written.exists() and written.read_text()))
        with socket.create_connection(("127.0.0.1", port), 120) as line, line.makefile("rwb") as stream:
            yield Firefox(stream)
