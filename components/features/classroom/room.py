"""The address by which a room reaches this server, and its QR code."""

import ipaddress
import socket
from contextlib import suppress
from dataclasses import dataclass
from urllib.parse import urlsplit

import segno
from flask import request

LONGEST_PATH = 600  # a denser code cannot be read across a room


@dataclass(frozen=True)
class Room:
    host: str  # with any port
    advice: str = ""
    is_open: bool = True


def room() -> Room:
    """For the request under way. A name that is not loopback has reached us, so it serves the room too."""
    asked = urlsplit(request.host_url)
    if not _is_local(asked.hostname or ""):
        return Room(request.host)
    listens = request.environ["SERVER_NAME"]
    if _is_local(listens) and listens not in ("0.0.0.0", "::"):
        advice = (
            "Only this computer can reach the server. To let the room in, start it again with “waitfront "
            "serve --host 0.0.0.0”. There is no login, so do that only on a network that you trust."
        )
        return Room(request.host, advice, is_open=False)
    advice = "If phones cannot open it, open this page by this computer’s network address, and share again."
    return Room(_own_address() + (f":{asked.port}" if asked.port else ""), advice)


def qr_code(url: str) -> str:
    """As an image's address. It is black on white in any theme, for the cameras."""
    return str(segno.make(url, micro=False).svg_data_uri(light="#fff", omitsize=True))


def _is_local(name: str) -> bool:
    with suppress(ValueError):
        address = ipaddress.ip_address(name)
        return address.is_loopback or address.is_unspecified
    return name == "localhost" or name.endswith(".localhost")


def _own_address() -> str:
    name = socket.gethostname()
    with suppress(OSError):
        return next((each for each in socket.gethostbyname_ex(name)[2] if not _is_local(each)), name)
    return name
