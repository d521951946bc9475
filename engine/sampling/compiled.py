"""How event loops are compiled. Only kernels import this, so a web process never loads Numba."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """Compile an event loop once and cache it. It releases the GIL, so threads run it in parallel."""
    return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))


def inlined(function: Function) -> Function:
    """Compile a small helper into the loops that call it."""
    return cast(Function, numba.njit(inline="always", error_model="numpy")(function))
