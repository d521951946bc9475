"""Keep the store small. Any process may do it at any time; it never removes a job that still waits."""

import shutil
from contextlib import suppress

from ..core import Unreachable
from .claims import is_recent
from .filework import remove_stale_copies
from .store import Store, upload_of
from .uploads import LIFETIME_SECONDS, Uploads, age

EVERY_SECONDS = 60
MOST_JOBS = 10_000
MOST_BYTES = 100_000_000


def erase_old_uploads(store: Store) -> None:
    """Erase what is left of uploads that were removed or have expired. An outage only puts that off."""
    uploads = Uploads(store.folder / "uploads")
    uploads.remove_expired()
    remove_stale_copies()
    with suppress(Unreachable, FileNotFoundError):  # another process may be at it too
        if (removed := uploads.removed()) and store.erase_uploads(removed):
            for marker in removed.values():
                if age(marker) > EVERY_SECONDS:  # wait, since work that was ending may yet store its answer
                    shutil.rmtree(marker, ignore_errors=True)


def prune(store: Store) -> None:
    """Keep the newest jobs, within both limits, and drop whatever no job leads to."""
    erase_old_uploads(store)
    # In the reverse of the order in which a submission writes them.
    waiting, sizes, jobs = store.waiting.read_all(), store.sizes.read_all(), store.jobs.read_all()
    wanted, kept, used = set(), set(), 0
    awaited = store.wanted()
    for key in waiting:
        work, job = key.split("/")
        if work in awaited and job in jobs and not jobs[job]["cancelled"] and store.works.get(work):
            wanted.add(work)
        else:
            store.waiting.delete(key)
    for rank, job in enumerate(sorted(jobs, key=lambda job: -jobs[job]["at"])):
        work = jobs[job]["work"]
        used += 0 if work in kept else sizes.get(work, 0)
        if f"{work}/{job}" in waiting or (rank < MOST_JOBS and (used <= MOST_BYTES or work in kept)):
            kept.add(work)
        else:
            store.jobs.delete(job)
    for work in sizes.keys() - kept:
        store.forget(work)
    now = store.now()
    # A worker may not see the folder of uploads, so it also goes by the age of the jobs.
    old = (upload_of(record["work"]) for record in jobs.values() if now - record["at"] > LIFETIME_SECONDS)
    if expired := set(filter(None, old)):
        store.erase_uploads(expired)
    for table in (store.claims, store.workers):
        for key, seen in table.read_all().items():
            if not is_recent(seen, now) and key.partition("/")[0] not in wanted:
                table.delete(key)
