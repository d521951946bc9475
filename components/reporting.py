"""The report that a command writes with `--report`.

It is the page's own report, at the setting that asks the command's question. The two answers are compared,
since a page cannot ask everything that a command can.
"""

import json
import math
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import quote

from waitfront.core import Invalid, Result, to_text, using_vocabulary
from waitfront.figures.svg import as_svg
from waitfront.jobs.files import without_workers

from .features.review.from_file import written
from .features.review.report import CHART_WIDTH, Report
from .features.traffic.opened import Kind, kept_keys, uploads
from .frame import link
from .frame.page import Setting
from .frame.url import origin_of
from .site import PAGES, REVIEWS

_FIGURE = re.compile(r'<img data-figure="(\d+)"')


def report_on(
    server: str,
    found: Result,
    kind: Kind | None = None,
    files: Sequence[Path] = (),
    reading: Mapping[str, Any] = {},
) -> str:
    """The HTML report on a design or a plan. If it rests on files, `reading` has the flags that read them."""
    [page], review = (each for each in PAGES if each.model == found.model), REVIEWS[found.model]
    # The command is not told today's setting, so the recommended one stands in for it. A faster server does
    # not, or the report would no longer say that one is needed.
    chosen = {name: value for name, value in found.diagnostics.get("setting", {}).items() if name != "speed"}
    asked = review.from_design(dict(found.inputs)) | chosen
    query = page.inputs.in_own_keys({name: to_text(value) for name, value in asked.items()})
    query |= {"source": kind, "time_unit": "s"} if kind else {}
    linked = link.read(page.inputs, {key: text for key, text in query.items() if key in page.known})
    vocabulary = page.vocabulary(linked.options)
    with without_workers() as queue, _data_in(queue.store.folder), using_vocabulary(vocabulary):
        kept = _uploaded(kind, files, reading) if kind else {}
        setting = Setting(linked.inputs, queue, kept, options=linked.options)
        report, on_the_page = written(page, review, linked, setting, origin_of(server), ())
    _require_the_same(found, on_the_page)
    return _with_charts(report)


@contextmanager
def _data_in(folder: Path) -> Iterator[None]:
    """Pages read files as uploads. The copies must not outlive the command, or reach a server's job store."""
    before = dict(os.environ)
    os.environ.update(WAITFRONT_DATA_DIR=str(folder), WAITFRONT_REDIS_URL="")
    try:
        yield
    finally:
        os.environ.clear()
        os.environ.update(before)


def _uploaded(kind: Kind, files: Sequence[Path], reading: Mapping[str, Any]) -> dict[str, str]:
    ids = []
    for path in files:
        with path.open("rb") as stream:
            ids.append(uploads().save(path.name, stream))
    typed = {name: value if isinstance(value, tuple) else to_text(value) for name, value in reading.items()}
    return dict(zip(kept_keys(kind), (" ".join(ids), json.dumps(typed)), strict=True))


def _require_the_same(found: Result, on_the_page: Result | None) -> None:
    """Where nothing can be recommended, neither has any metric."""
    ours, theirs = dict(found), dict(on_the_page or {})
    if bool(ours) == bool(theirs) and all(
        math.isclose(ours[name], theirs[name], rel_tol=1e-6) for name in ours.keys() & theirs.keys()
    ):
        return
    taken = on_the_page.inputs if on_the_page else found.inputs
    names = [name for name, value in found.inputs.items() if taken.get(name, value) != value]
    flags = ", ".join(f"--{name.replace('_', '-')}" for name in names) or "these flags"
    raise Invalid(
        "No report was written. A report gives the dashboard's recommendation, which does not follow "
        f"{flags} and would differ from this answer. Leave that out, or leave out --report.",
        ["report", *names],
    )


def _with_charts(report: Report) -> str:
    figures = iter(report.figures)

    def drawn(place: re.Match[str]) -> str:
        return f'<img src="data:image/svg+xml,{quote(as_svg(next(figures), CHART_WIDTH, int(place[1])))}"'

    return _FIGURE.sub(drawn, report.html)
