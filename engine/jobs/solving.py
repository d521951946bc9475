"""Answer a heavy question so that it can be stopped. Run as a program, this is the child that does it."""

import threading
import time
from dataclasses import asdict
from typing import Any

from .. import catalog
from ..core import Params, Result, WaitfrontError
from ..core.budget import budget
from ..core.errors import Failed, refusal_from_dict
from ..core.results import result_from_dict
from ..core.words import Vocabulary, current_vocabulary, using_vocabulary
from .child import Report, in_child, serve_parent

CHILD_SECONDS = 1.0  # about what starting a child takes
_NICENESS = 16  # several may run at once, and together they must leave the cores to the pages
_MOST_SHOWN, _HALFWAY_SECONDS = 0.95, 3.0  # the length is not known, so the bar slows down as it goes


def solve_cancellably(
    model: str, method: str, params: Params, watch: Report, here: float = CHILD_SECONDS
) -> Result:
    """Solve, in a child process if it costs over `here` seconds. `watch` gets progress, and may raise."""

    def by_child(model: str, method: str, params: Params) -> Result:
        order = [model, method, params.model_dump(mode="json"), asdict(current_vocabulary())]
        if (outcome := in_child("waitfront.jobs.solving", order, watch, niceness=_NICENESS)) is None:
            raise Failed(
                "Its process was killed, perhaps for lack of memory. Try again, or ask a smaller question."
            )
        if "error" in outcome:
            raise refusal_from_dict(outcome["error"])
        return result_from_dict(outcome)

    with budget(here, by_child):
        return catalog.answer(model, method, params)


def _perform(order: list[Any], report: Report) -> dict[str, Any]:
    model, method, inputs, words = order
    params = catalog.validate(model, method, inputs)

    def keep_reporting() -> None:
        while True:
            report(_MOST_SHOWN * time.process_time() / (time.process_time() + _HALFWAY_SECONDS))
            time.sleep(0.5)

    threading.Thread(target=keep_reporting, daemon=True).start()
    try:
        with using_vocabulary(Vocabulary(**words)):
            return catalog.answer(model, method, params).to_dict()
    except WaitfrontError as refusal:
        return refusal.to_dict()


if __name__ == "__main__":
    serve_parent(_perform)
