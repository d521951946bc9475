"""`waitfront worker`"""

import argparse
import os
import signal
import threading

from ..core import Invalid
from .cores import cores
from .flags import AddParser

_MOST_THREADS = 512


def add_to(add_parser: AddParser) -> None:
    parser = add_parser("worker", help="run background jobs for dashboards started another way")
    add_data_dir(parser)
    threads = min(max(cores(), 2), _MOST_THREADS)  # with two, one slow question cannot hold up all others
    parser.add_argument("--threads", type=int, default=threads, help="batches at once (default: every core)")


def add_data_dir(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--data-dir", help="where jobs are kept (default: WAITFRONT_DATA_DIR or ~/.waitfront)"
    )


def use_data_dir(options: argparse.Namespace) -> None:
    """Put the flag where this process and its children look for it."""
    if options.data_dir:
        os.environ["WAITFRONT_DATA_DIR"] = options.data_dir


def stop_signal() -> threading.Event:
    """An event that Ctrl-C, SIGTERM or a closed terminal sets."""
    stop = threading.Event()
    numbers = [signal.SIGINT, signal.SIGTERM]
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # nohup ignores it
        numbers.append(signal.SIGHUP)
    for number in numbers:
        signal.signal(number, lambda *_: stop.set())
    return stop


def run(options: argparse.Namespace) -> None:
    if not 1 <= options.threads <= _MOST_THREADS:
        raise Invalid(f"--threads must be from 1 to {_MOST_THREADS}; got {options.threads}.", ["threads"])
    stop = stop_signal()
    from ..jobs.queue import JobQueue
    from ..jobs.store import open_store
    from ..jobs.work import warm_up_simulators
    from ..jobs.worker import working

    use_data_dir(options)
    queue = JobQueue(open_store())
    if hasattr(os, "nice"):
        os.nice(10)  # so that the sliders come first, at least beside web processes of the same session
    with working(queue, options.threads):
        threading.Thread(target=warm_up_simulators, daemon=True).start()
        while not stop.wait(0.5):
            pass
    os._exit(0)  # an orderly exit would tear the interpreter down under a batch that is still running
