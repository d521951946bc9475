"""Keep the store small. Any process may do it at any time; it never removes a job that still waits."""

from .claims import is_recent
from .store import Store
from .uploads import LIFETIME_SECONDS

MOST_JOBS = 10_000
MOST_BYTES = 100_000_000


def prune(store: Store) -> None:
    """Keep the newest jobs, within both limits, and drop whatever no job leads to."""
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
    for job, record in jobs.items():
        if job == record["work"] and now - record["at"] > LIFETIME_SECONDS:  # its upload has expired
            store.forget(job)
    for table in (store.claims, store.workers):
        for key, seen in table.read_all().items():
            if not is_recent(seen, now) and key.partition("/")[0] not in wanted:
                table.delete(key)
