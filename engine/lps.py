"""Limited processor sharing: up to `limit` jobs share one server and the rest queue."""

from .catalog import answer
from .models.lps.params import LpsParams as Params
from .results import Result

__all__ = ["Params", "formula"]


def formula(params: Params) -> Result:
    """Zhang and Zwart's heavy-traffic approximations."""
    return answer("lps", "formula", params)
