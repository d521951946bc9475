"""`waitfront worker`"""

import argparse
import os

from .flags import AddParser


def add_to(add_parser: AddParser) -> None:
    parser = add_parser("worker", help="run background jobs for dashboards started another way")
    add_data_dir(parser)
    parser.add_argument("--threads", type=int, default=cores(), help="batches at once (default: every core)")
    parser.set_defaults(run=run)


def add_data_dir(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--data-dir", help="where jobs are kept (default: WAITFRONT_DATA_DIR or ~/.waitfront)"
    )


def use_data_dir(options: argparse.Namespace) -> None:
    """Put the flag where this process and its children look for it."""
    if options.data_dir:
        os.environ["WAITFRONT_DATA_DIR"] = options.data_dir


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run(options: argparse.Namespace) -> None:
    from ..jobs.queue import JobQueue
    from ..jobs.store import Store, data_dir
    from ..jobs.worker import work

    use_data_dir(options)
    work(JobQueue(Store(data_dir())), max(1, options.threads))
