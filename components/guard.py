"""There is no login, so only the user's own pages may use the server, and not a website that they visit."""

import ipaddress
import os
import socket
from urllib.parse import urlsplit

from flask import request
from flask.typing import ResponseReturnValue

from waitfront import Invalid

_READS = ("GET", "HEAD", "OPTIONS")


def refuse_other_sites() -> ResponseReturnValue | None:
    name, port = _name_and_port("//" + request.headers.get("Host", "localhost"))
    if _is_rebound(name, port):
        return Invalid(
            "This server does not know the host name that you used. Open it as localhost, or add the name "
            "to WAITFRONT_HOSTS.",
            ["host"],
        ).to_dict(), 403
    if request.method not in _READS and _is_cross_site(name, port):
        return Invalid(
            "A page of another site may not use this server. Send the request from Waitfront's own pages, "
            "or from a script, with no Origin header.",
            ["origin"],
        ).to_dict(), 403
    return None


def _is_rebound(name: str, port: int | None) -> bool:
    """Whether a browser came straight to a private server under a name that anyone could point at it.

    On loopback, such a browser must name the server's own port. A proxy names its own or none; in front of a
    server on port 80, nginx is known by HTTP/1.0. On any other address the server is private if it has been
    given its names, as in the Docker image. The port then tells nothing, since Docker may publish another.
    """
    environ = request.environ
    listens = _address(environ["SERVER_NAME"])
    allowed = os.environ.get("WAITFRONT_HOSTS", "").lower().replace(",", " ").split()
    if not (listens.is_loopback if listens else environ["SERVER_NAME"] == "localhost"):
        if not allowed:
            return False
    elif str(port or 80) != environ["SERVER_PORT"] or (not port and environ["SERVER_PROTOCOL"] == "HTTP/1.0"):
        return False
    own = {"localhost", socket.gethostname().lower(), *allowed}
    return not (name in own or name.endswith(".localhost") or _address(name))


def _is_cross_site(name: str, port: int | None) -> bool:
    if (origin := request.headers.get("Origin")) is None:
        return False
    if site := request.headers.get("Sec-Fetch-Site"):  # browsers send it to HTTPS and loopback only
        return site not in ("same-origin", "none")
    sender, its_port = _name_and_port(origin)
    return not sender or sender != name or port not in (None, its_port or (443 if "s:" in origin[:6] else 80))


def _name_and_port(url: str) -> tuple[str, int | None]:
    try:
        parts = urlsplit(url)
        return (parts.hostname or "").removesuffix("."), parts.port
    except ValueError:
        return "", None


def _address(name: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(name)
    except ValueError:
        return None
