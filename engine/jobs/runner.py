"""Run the next batch of each pending job.

A work is the computation that equal jobs share. Each work has one Huey task, called its turn. The thread that
takes the turn claims the next batch and queues the turn again before running it, so a work spreads over all
idle threads. Huey delivers a task at most once, but a lost turn is queued again, and a duplicate finds no
batch to claim.
"""

import logging
import threading
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from typing import Any

from huey import crontab

from ..core import Failed, Unreachable, Vocabulary, WaitfrontError, using_vocabulary
from . import filework, upkeep
from .child import Abandoned
from .claims import Claims
from .places import Places
from .progress import Progress, end
from .store import FORMAT, Store
from .work import Batches, SingleBatch, batches_of

MOST_CRASHES = 3


def log_errors(function: Callable[..., object], *arguments: Any) -> None:
    """Call the function and log any exception, except an outage, which the heartbeat reports once."""
    try:
        function(*arguments)
    except Unreachable:
        pass
    except Exception:
        logging.getLogger(__name__).exception("The worker met a fault, and goes on")


def _needs_child(batches: Batches) -> bool:
    return isinstance(batches, SingleBatch) and batches.needs_child


class Runner:
    def __init__(self, store: Store) -> None:
        self.store, self.claims = store, Claims(store)
        self._turn = store.huey.task(name="turn")(lambda work: log_errors(self._take_turn, work))
        every_minute = store.huey.periodic_task(crontab(), name="prune", priority=1)
        every_minute(lambda: log_errors(upkeep.prune, store))
        self.places = Places()
        self._known: dict[str, Progress] = {}
        self._served: dict[str, int] = {}
        self._retrying = threading.Lock()

    def offer_turn(self, work: str) -> None:
        """Queue the work's turn, unless it is queued. Works that have simulated less come first."""
        with self.store.translating_errors():
            if all(turn.args != (work,) for turn in self.store.huey.pending()):
                self._turn(work, priority=-self._served.get(work, 0).bit_length())

    def offer_turns(self) -> None:
        """Queue a turn for every work that some job waits for, and forget the other works."""
        wanted = self.store.wanted()
        with self.store.translating_errors():
            queued = {work for turn in self.store.huey.pending() for work in turn.args}
        for work in wanted - queued:
            self.offer_turn(work)
        self._forget_all_but(wanted)

    def run_without_worker(self, work: str) -> None:
        """Run the work's next batch in a thread of this process, because no worker is alive."""
        self._forget_all_but(self.store.wanted())
        self._start_thread(work)

    def _start_thread(self, work: str) -> None:
        turn = partial(self._take_turn, work, has_own_thread=True)
        threading.Thread(target=log_errors, args=(turn,), name="turn", daemon=True).start()

    def _forget_all_but(self, wanted: set[str]) -> None:
        for work in set(self._known) - wanted:
            self._known.pop(work, None)
            self._served.pop(work, None)
            self.places.forget(work)

    def _take_turn(self, work: str, has_own_thread: bool = False) -> None:
        question = self.store.works.get(work)
        if not question or question["format"] > FORMAT or work not in self.store.wanted():
            return None
        if self.store.ends.get(work):
            return end(self.store, work, {})  # whoever ended it did not get to tidy up
        try:
            with using_vocabulary(Vocabulary(**question.get("words", {}))):
                progress = self._progress(work, question)
                if _needs_child(progress.plan) and not has_own_thread:  # the worker's threads are for batches
                    return self._start_thread(work)
                progress.report()
                self._run_next_batch(progress)
        except Unreachable:
            raise
        except Abandoned:
            if "upload" in question and not self.places.is_displaced(work):
                self.store.forget(work)  # so that its files are sent again if it is asked for again
            self.store.so_far.delete(work)
            if "upload" not in question:  # it may have turned out to need a child
                self.offer_turn(work)
        except WaitfrontError as refusal:
            end(self.store, work, refusal.to_dict())
        except Exception as fault:
            logging.getLogger(__name__).exception("A batch failed")
            message = f"The worker met an internal fault ({type(fault).__name__}); its log has the details."
            end(self.store, work, Failed(message).to_dict())

    def _progress(self, work: str, question: dict[str, Any]) -> Progress:
        progress = self._known.get(work)
        if progress is None or progress.question != question:
            watch = partial(self._watch, work)
            if "upload" in question:
                plan: Batches = SingleBatch(
                    partial(filework.run, self.store, question, watch), needs_child=True
                )
            else:
                plan = batches_of(question, watch)
            progress = self._known[work] = Progress(self.store, work, question, plan)
        return progress

    def _watch(self, work: str, share: float) -> None:
        """While a child works: stop it if it is unwanted or must give way, or else record its progress."""
        if work not in self.store.wanted() or self.places.is_displaced(work):
            raise Abandoned
        self.claims.refresh()
        self.store.so_far.put(work, {"progress": share, "result": None})

    def _run_next_batch(self, progress: Progress) -> None:
        work = progress.work
        claimed = {n: claim for n, claim in self.claims.on(work).items() if not progress.has(n)}
        lost = {number: tries for number, (tries, running) in claimed.items() if not running}
        if max(lost.values(), default=0) >= MOST_CRASHES:
            raise Failed(
                f"Its worker died {MOST_CRASHES} times on the same part of it, perhaps for lack of memory. "
                "Ask a smaller question, or give the worker more memory."
            )
        # After a crash, a process retries one batch at a time and its work starts nothing new meanwhile.
        # So a work that kills its worker does not take a bystander's tries with it.
        if any(running and tries > 1 for tries, running in claimed.values()):
            return None
        number = min(lost) if lost else progress.first_missing(claimed)
        with ExitStack() as held:
            if number is None or (lost and not self._retrying.acquire(blocking=False)):
                return None
            if lost:
                held.callback(self._retrying.release)
            if _needs_child(progress.plan):
                if not self.places.take(work):
                    return None
                held.callback(self.offer_turns)  # those that found no room
                held.callback(self.places.release, work)
            if self.claims.take(work, number, lost.get(number, 0)):
                held.callback(self.claims.release, work, number, lost.get(number, 0))
                self._served[work] = progress.plan.arrivals_in(number + 1)
                self.offer_turn(work)
                if not progress.has(number):  # it may have been finished since the claims were read
                    progress.save(number, progress.plan.run_batch(number))
                progress.report()
        return self.offer_turn(work)
