"""Make a published file with no server running. The Publish button runs this module as a program."""

import re
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import urlsplit

from waitfront import Invalid, WaitfrontError
from waitfront.jobs.child import Report, serve_parent
from waitfront.jobs.files import without_a_queue
from waitfront.jobs.folder import data_dir
from waitfront.jobs.queue import JobQueue
from waitfront.jobs.store import Store

from .features.classroom import lecture
from .features.publish.contents import PublishRequest, Site, contents_at
from .features.publish.document import Published, build_file, iframe_for
from .frame.url import origin_of
from .site import PAGES, REVIEWS

_ORIGIN = re.compile(r"https?://[^/?#]*")


def publish(asked: PublishRequest, on_progress: Report) -> Published:
    """Unless the request names a server, the file links to the one in its address."""
    origin = found[0] if (found := _ORIGIN.match(asked.address)) else ""
    server, path = origin_of(asked.server or origin), asked.address.removeprefix(origin) or "/"
    if not re.match("/(?!/)|[?]", path):
        raise Invalid(
            "The address must be a page's link, whole or from its path on, such as /lps.", ["address"]
        )
    # Panels are given a job queue, but here they start no job, so it need not be the server's.
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder, without_a_queue():
        queue = JobQueue(Store(Path(folder)))
        site = Site(PAGES, REVIEWS, queue, lecture.reader(PAGES, queue, data_dir() / "lessons"))
        return build_file(contents_at(urlsplit(path), asked, site), server, asked.seconds, on_progress)


def _for_the_browser(asked: Any, on_progress: Report) -> dict[str, Any]:
    try:
        published = publish(PublishRequest.model_validate(asked), on_progress)
    except WaitfrontError as refusal:
        return refusal.to_dict()
    return vars(published) | {"snippet": iframe_for(published.name)}


if __name__ == "__main__":
    serve_parent(_for_the_browser)
