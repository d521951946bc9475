"""Where visitors' files wait: one folder each, named by an id that cannot be guessed or listed.

ID/file         the bytes
ID/about.json   name and format
ID/DIGEST.npz   the log or forecast, as it was read with one set of options

A removed upload leaves an empty folder, removed-ID, until `upkeep.py` has erased it from the job store too.
"""

import json
import re
import secrets
import shutil
import time
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO

from ..core import Busy, Invalid, NotFound
from ..readers.source import require_size
from ..readers.spelling import printable

FORMAT = 1
LIFETIME_SECONDS = 4 * 3600
MOST_STORED_BYTES = 4 * 10**9
MOST_UPLOADS = 5000
_PIECE_BYTES = 1 << 20
_COPYING_SECONDS = 60  # an upload that is incomplete for longer was cut off
_REMOVED = "removed-"
_ID = re.compile("[0-9a-f]{32}")


class Uploads:
    def __init__(self, folder: Path) -> None:
        self.root = folder

    def save(self, name: str, stream: IO[bytes], promised: int | None = None) -> str:
        """Store an upload and return its id. `promised` is the size that the sender declared, if any."""
        self.remove_expired()
        if len(list(self.root.glob("*"))) >= MOST_UPLOADS or self._stored_bytes() > MOST_STORED_BYTES:
            raise Busy("The server has no room for another upload. Try later, or use the waitfront command.")
        folder = self.root / secrets.token_hex(16)
        try:
            for each in (self.root.parent, self.root):
                each.mkdir(mode=0o700, parents=True, exist_ok=True)
            # It arrives in a file with no name, which the system deletes even if this process is killed.
            with TemporaryFile(dir=self.root) as received:
                while piece := stream.read(_PIECE_BYTES):
                    require_size(received.tell() + len(piece))
                    received.write(piece)
                if promised is not None and received.tell() != promised:
                    cause = f"The upload broke off after {received.tell():,} of {promised:,} bytes."
                    raise Invalid(f"{cause} Send it again.", ["file"])
                received.seek(0)
                folder.mkdir(mode=0o700)
                with (folder / "file").open("wb") as file:
                    shutil.copyfileobj(received, file)
            about = {"format": FORMAT, "name": printable(name, 100) or "upload"}
            (folder / "about.json").write_text(json.dumps(about))
        except BaseException as error:
            shutil.rmtree(folder, ignore_errors=True)
            if isinstance(error, OSError):
                raise Busy(f"The server cannot store the upload: {error.strerror}. Try later.") from None
            raise
        return folder.name

    def name(self, upload: str) -> str:
        """Raises `NotFound` unless the upload is whole and has not expired."""
        with suppress(OSError, ValueError, LookupError, TypeError):  # a full disk may leave it half written
            if (
                _ID.fullmatch(upload)
                and (self.root / upload / "file").exists()
                and not _has_expired(self.root / upload)
            ):
                about = json.loads((self.root / upload / "about.json").read_text())
                if about["format"] == FORMAT:
                    return str(about["name"])
        raise NotFound(
            f"That upload is gone: files are kept for {LIFETIME_SECONDS // 3600} hours. Upload it again.",
            ["file"],
        )

    def remove(self, upload: str) -> None:
        """The files go before the folder, so that a full disk has room for the marker."""
        if _ID.fullmatch(upload) and (folder := self.root / upload).exists():
            for path in folder.glob("*"):
                with suppress(OSError):
                    path.unlink()
            with suppress(OSError):
                folder.with_name(_REMOVED + upload).mkdir()
            shutil.rmtree(folder, ignore_errors=True)

    def remove_expired(self) -> None:
        for folder in self.root.glob("*"):
            with suppress(OSError):  # another process may be at it too
                if _ID.fullmatch(folder.name) and _has_expired(folder):
                    self.remove(folder.name)

    def removed(self) -> dict[str, Path]:
        """The marker of each upload that the job store may still know of."""
        return {path.name.removeprefix(_REMOVED): path for path in self.root.glob(f"{_REMOVED}*")}

    def _stored_bytes(self) -> int:
        total = 0
        for path in self.root.glob("*/*"):
            with suppress(OSError):
                total += path.stat().st_size
        return total


def _has_expired(folder: Path) -> bool:
    dated = folder / "file" if (folder / "file").exists() else folder
    return age(dated) > (LIFETIME_SECONDS if (folder / "about.json").exists() else _COPYING_SECONDS)


def age(path: Path) -> float:
    """Seconds since it was last written."""
    return time.time() - path.stat().st_mtime
