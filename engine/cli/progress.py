"""The command's one progress bar."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress(doing: str) -> Iterator[Callable[..., None]]:
    """Gives `report(share, note="")`, with a share from 0 to 1. Only a terminal gets a bar."""
    if not sys.stderr.isatty():
        yield lambda share, note="": None
        return
    from tqdm import tqdm

    layout = "{l_bar}{bar}| {elapsed}<{remaining}{postfix}"
    with tqdm(desc=doing, total=1, bar_format=layout, leave=False, miniters=0, dynamic_ncols=True) as bar:

        def report(share: float, note: str = "") -> None:
            bar.set_postfix_str(note, refresh=False)
            bar.update(share - bar.n)

        yield report
