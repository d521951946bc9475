"""The SQLite file that holds the jobs: made again if it is removed, and safe on a network folder."""

import re
import sqlite3
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from functools import cache
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

from huey.storage import SqliteStorage

from ..core import Invalid, Unreachable
from .folder import make_private

_TIMEOUT_SECONDS = 60  # seconds
_JOB_BYTES = 1 << 16  # about what submitting a job writes
_NETWORK = re.compile(r"nfs|cifs|smb|afp|afs|9p|ceph|lustre|gpfs|beegfs|webdav|fuse\.(sshfs|glusterfs)")


class Storage(SqliteStorage):  # type: ignore[misc]
    """An open connection would go on writing to a removed file, which no other process can see."""

    _conn: sqlite3.Connection | None
    _inode: int | None = None

    @property
    def conn(self) -> sqlite3.Connection:
        file = Path(self.filename)
        if self._conn is None or _inode_of(file) != self._inode:
            if self._conn is not None:
                self._conn.close()
            self._conn = None
            file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            fresh: sqlite3.Connection = self._create_connection()
            # Huey offers a sync per write or none. This is fast, and a power cut cannot corrupt the file.
            fresh.execute("pragma synchronous=normal")
            fresh.execute("pragma secure_delete=on")  # or a removed upload's rows would stay in free pages
            make_private(*file.parent.glob(f"{file.name}*"))
            for statement in self.ddl:
                fresh.execute(statement)
            self._conn, self._inode = fresh, _inode_of(file)
        return self._conn


def options_for(folder: Path) -> dict[str, Any]:
    file = folder / "jobs.sqlite"
    options = {
        "filename": str(file),
        "timeout": _TIMEOUT_SECONDS,
        "cache_mb": 1,
        # A write-ahead log needs shared memory, which two machines with one home folder do not have.
        "journal_mode": "delete" if is_on_network(folder) else "wal",
    }
    try:
        with closing(Storage(**options)) as storage:
            if storage.sql("pragma integrity_check(1)", results=True) != [("ok",)]:
                raise sqlite3.DatabaseError("the file is damaged")
            try_writing(storage)
    except (OSError, sqlite3.Error) as error:
        raise Invalid(
            f"Jobs cannot be kept in {file}: {getattr(error, 'strerror', error)}. Name a writable folder "
            "with --data-dir or WAITFRONT_DATA_DIR, or move a damaged file away.",
            ["data_dir"],
        ) from None
    return options | {"create_tables": False}


def try_writing(storage: Storage) -> None:
    """Check for a full disk by writing. SQLite's own files may have room left, so try a new file too."""
    storage.put_data("last_tried", str(time.time()).encode())
    with TemporaryFile(dir=Path(storage.filename).parent) as file:
        file.write(bytes(_JOB_BYTES))


def empty_log(storage: Storage) -> bool:
    """The write-ahead log holds earlier copies of deleted rows. False if a reader still needs them."""
    [(is_blocked, _, _)] = storage.sql("pragma wal_checkpoint(truncate)", results=True)
    return not is_blocked


@contextmanager
def translating_errors() -> Iterator[None]:
    try:
        yield
    except (sqlite3.Error, OSError) as fault:
        reason = getattr(fault, "strerror", fault)
        raise Unreachable(f"The job store cannot be used ({reason}). Check the disk that holds it.") from None


def is_on_network(folder: Path) -> bool:
    if folder.drive.startswith("\\\\"):  # on Windows, a resolved path spells out a mapped drive
        return True
    above = [(len(place), kind) for place, kind in mounts().items() if folder.is_relative_to(place)]
    return bool(above and _NETWORK.match(max(above)[1]))


@cache
def mounts() -> dict[str, str]:
    """The kind of file system at each mount point."""
    with suppress(OSError):
        if sys.platform == "darwin":
            listed = subprocess.run(["/sbin/mount"], capture_output=True, text=True).stdout
            return dict(re.findall(r" on (.+) \((\w+)", listed))
        lines = map(str.split, Path("/proc/self/mounts").read_text(errors="replace").splitlines())
        return {place.replace("\\040", " "): kind for _, place, kind, *_ in lines}
    return {}


def _inode_of(file: Path) -> int | None:
    with suppress(FileNotFoundError):
        return file.stat().st_ino
    return None
