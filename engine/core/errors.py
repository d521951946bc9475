"""The refusals. Each says what was given, what is allowed and what to change."""

from collections.abc import Iterable, Mapping
from typing import Any, ClassVar


class WaitfrontError(Exception):
    """A question that Waitfront declines to answer. `fields` names the inputs to change."""

    code: ClassVar[str]

    def __init__(self, message: str, fields: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.message = message
        self.fields = list(fields)

    def to_dict(self) -> dict[str, Any]:
        return {"error": {"code": self.code, "message": self.message, "fields": self.fields}}


class Invalid(WaitfrontError):
    """An input is malformed, out of range, or meaningless beside another."""

    code = "invalid"


class Unstable(WaitfrontError):
    """The queue grows without end, so it has no long-run averages."""

    code = "unstable"


class Infeasible(WaitfrontError):
    """No setting meets the target."""

    code = "infeasible"


class TooLarge(WaitfrontError):
    """The question is past a stated limit of this method."""

    code = "too_large"


class Busy(WaitfrontError):
    """The job queue cannot take the work now."""

    code = "busy"


class Unreachable(Busy):
    """The job store does not answer. Nothing is lost by trying again."""


class Failed(WaitfrontError):
    """A job's own work broke, or its worker died."""

    code = "failed"


class NotFound(WaitfrontError):
    """No such model, method or job."""

    code = "not_found"


def refusal_from_dict(error: Mapping[str, Any]) -> WaitfrontError:
    """The reverse of `to_dict()["error"]`."""
    kinds = {kind.code: kind for kind in WaitfrontError.__subclasses__()}
    return kinds[error["code"]](error["message"], error["fields"])
