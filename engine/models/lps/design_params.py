"""What a search for the best limit is asked."""

from typing import Annotated, Literal

from pydantic import Field

from ...fields import Help, Labels
from .params import LARGEST_LIMIT, LpsParams


class DesignParams(LpsParams):
    """A queue whose best limit is wanted."""

    limit: Annotated[
        int | None,
        Field(
            ge=1,
            le=LARGEST_LIMIT,
            title="Largest limit to try",
            description="With none, the search goes as far as its method can.",
        ),
        Help("{jobs}", "Set it if memory or connections cap what the server can hold."),
    ] = 50
    using: Annotated[
        Literal["exact", "formula"],
        Field(title="Search with", description="The method that judges each limit."),
        Help("a choice", "The chain is exact; the formula is the paper's approximation."),
        Labels(exact="Exact chain", formula="Formula"),
    ] = "exact"
