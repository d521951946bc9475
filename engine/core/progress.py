"""The progress bar of a command or a notebook's cell."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress(doing: str) -> Iterator[Callable[..., None]]:
    """Gives `report(share, note="")`, with a share from 0 to 1. A program's log gets no bar."""
    if not (sys.stderr.isatty() or "ipykernel" in sys.modules):
        yield lambda share, note="": None
        return
    from tqdm import tqdm

    layout = "{l_bar}{bar}| {elapsed}<{remaining}{postfix}"
    with tqdm(desc=doing, total=1, bar_format=layout, leave=False, miniters=0, delay=1) as bar:

        def report(share: float, note: str = "") -> None:
            bar.set_postfix_str(note, refresh=False)
            bar.update(share - bar.n)

        yield report
