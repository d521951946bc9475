"""Make a published file with no server running. The Publish button runs this module as a program."""

import re
from typing import Any

from waitfront import WaitfrontError
from waitfront.jobs.child import Report, serve_parent
from waitfront.jobs.files import without_workers
from waitfront.jobs.folder import data_dir

from .features.classroom import lecture
from .features.publish.contents import PublishRequest, Site, contents_at
from .features.publish.document import Published, build_file, iframe_for
from .frame.url import origin_of
from .site import PAGES, REVIEWS


def publish(asked: PublishRequest, on_progress: Report) -> Published:
    """Unless the request names a server, the file links to the one in its address."""
    origin, path = re.findall(r"(?s)^(https?://[^/?#]*)?(.*)", asked.address)[0]
    server = origin_of(asked.server or origin)
    with without_workers() as queue:
        site = Site(PAGES, REVIEWS, queue, lecture.reader(PAGES, queue, data_dir() / "lessons"))
        return build_file(contents_at(path, asked, site), server, asked.seconds, on_progress)


def _for_the_browser(asked: Any, on_progress: Report) -> dict[str, Any]:
    try:
        published = publish(PublishRequest.model_validate(asked), on_progress)
    except WaitfrontError as refusal:
        return refusal.to_dict()
    return vars(published) | {"snippet": iframe_for(published.name)}


if __name__ == "__main__":
    serve_parent(_for_the_browser)
