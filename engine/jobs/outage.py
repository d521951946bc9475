"""The refusal that the queue gives while its store is away."""

from ..errors import Busy


class Unreachable(Busy):
    """The store does not answer. Nothing is lost by trying again."""
