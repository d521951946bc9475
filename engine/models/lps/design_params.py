"""What a search for the best limit is asked."""

from typing import Annotated, Any, Literal

from pydantic import Field, model_validator

from ...fields import Help, Labels
from ...params import Other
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
    search_on: Annotated[
        bool,
        Field(
            title="Search on",
            description="Whether to go past the largest limit to try, while a larger one is better. "
            "Naming that limit turns it off.",
        ),
        Help("yes or no", "Turn it on to treat the largest limit as a first guess."),
    ] = True

    @model_validator(mode="before")
    @classmethod
    def _keep_to_a_named_limit(cls, given: Any) -> Any:
        return {"search_on": False} | given if isinstance(given, dict) and "limit" in given else given

    def to(self, other: type[Other], /, **changes: Any) -> Other:
        if "limit" in changes and "search_on" in other.model_fields:
            changes = {"search_on": False} | changes
        return super().to(other, **changes)
