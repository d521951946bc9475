"""Many servers and one queue."""

from .catalog import answer
from .models.erlang.params import ErlangParams as Params
from .results import Result

__all__ = ["Params", "exact", "formula"]


def formula(params: Params) -> Result:
    """The heavy-traffic limit."""
    return answer("erlang", "formula", params)


def exact(params: Params) -> Result:
    """Erlang's formulas."""
    return answer("erlang", "exact", params)
