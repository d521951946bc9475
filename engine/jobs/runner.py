"""Take turns at the works that are wanted, one batch a turn.

Each work has one turn in Huey's queue. Whoever takes it claims the next batch and puts the turn back before
running it, so a work spreads over every idle thread. Huey delivers at most once, but a turn is only a hint:
one that is lost is offered again, and one too many finds nothing to claim.
"""

import logging
import threading
from contextlib import ExitStack

from ..errors import WaitfrontError
from .claims import Claims
from .outage import Unreachable
from .progress import Progress, end
from .store import FORMAT, Store

MOST_CRASHES = 3


class Runner:
    def __init__(self, store: Store) -> None:
        self.store, self.claims = store, Claims(store)
        self._turn = store.huey.task(name="turn")(lambda work: self._take_turn(work))
        self._known: dict[str, Progress] = {}
        self._served: dict[str, int] = {}
        self._retrying = threading.Lock()

    def offer_turn(self, work: str) -> None:
        """Queue the work's turn, unless it is there. The less a work has been served, the sooner it comes."""
        with self.store.reaching():
            if all(turn.args != (work,) for turn in self.store.huey.pending()):
                self._turn(work, priority=-self._served.get(work, 0).bit_length())

    def offer_turns(self) -> None:
        """See that every wanted work has its turn, and forget the others."""
        wanted = self.store.wanted()
        with self.store.reaching():
            queued = {turn.args[0] for turn in self.store.huey.pending()}
        for work in wanted - queued:
            self.offer_turn(work)
        for work in set(self._known) - wanted:
            self._known.pop(work, None)
            self._served.pop(work, None)

    def step(self) -> bool:
        """Take the next turn; False if there is none."""
        with self.store.reaching():
            turn = self.store.huey.dequeue()
        if turn:
            turn.execute()
        return turn is not None

    def _take_turn(self, work: str) -> None:
        question = self.store.works.get(work)
        if not question or question["format"] > FORMAT or work not in self.store.wanted():
            return None
        if self.store.ends.get(work):
            return end(self.store, work, {})  # whoever ended it did not get to tidy up
        try:
            progress = self._known.get(work)
            if progress is None or progress.question != question:
                progress = self._known[work] = Progress(self.store, work, question)
            progress.report()
            self._run_next_batch(progress)
        except Unreachable:
            raise
        except WaitfrontError as refusal:
            end(self.store, work, refusal.to_dict())
        except Exception as fault:
            logging.getLogger(__name__).exception("A batch failed")
            name = type(fault).__name__
            self._fail(work, f"The worker met an internal fault ({name}); its log has the details.")

    def _run_next_batch(self, progress: Progress) -> None:
        work = progress.work
        claimed = {n: claim for n, claim in self.claims.on(work).items() if not progress.has(n)}
        lost = {number: tries for number, (tries, running) in claimed.items() if not running}
        if max(lost.values(), default=0) >= MOST_CRASHES:
            return self._fail(
                work,
                f"Its worker died {MOST_CRASHES} times on the same part of it, perhaps for lack of memory. "
                "Ask a smaller question, or give the worker more memory.",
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
            if self.claims.take(work, number, lost.get(number, 0)):
                held.callback(self.claims.release, work, number, lost.get(number, 0))
                self._served[work] = progress.plan.arrivals_in(number + 1)
                self.offer_turn(work)
                if not progress.has(number):  # it may have been finished since the claims were read
                    progress.save(number, progress.plan.run_batch(number))
                progress.report()
        return self.offer_turn(work)

    def _fail(self, work: str, message: str) -> None:
        end(self.store, work, {"error": {"code": "failed", "message": message, "fields": []}})
