"""What an answer for a file assumes that the file does not tell, and the way to change each assumption."""

from collections.abc import Mapping, Sequence
from typing import Any

from waitfront.studies.log_words import in_seconds

from ...frame.controls import reveal_button
from ...frame.page import Content
from ...frame.wording import aside
from ..review.profile import Review
from ..traffic.opened import Kind
from ..traffic.source import put_aside_button


@in_seconds()
def assumptions(review: Review, kind: Kind, names: Sequence[str], inputs: Mapping[str, Any]) -> Content:
    """A note that names the files and what else the answer assumes. `inputs` has its times in seconds."""
    parts: list[Content] = [f"The traffic comes from {', '.join(names)}. "]
    for each in review.beyond_a_file(inputs):
        parts += [each.words, " ", reveal_button(each.offer, each.control), " "]
    return aside(*parts, put_aside_button(kind))
