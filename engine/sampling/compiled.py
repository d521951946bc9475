"""How event loops are compiled. Numba loads at a loop's first compiled call, which no web process makes."""

import hashlib
import os
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from types import FunctionType
from typing import Any, Generic, ParamSpec, TypeVar

import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])
Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")

_HELPERS: set[Callable[..., Any]] = set()


class Loop(Generic[Arguments, Value]):
    """An event loop, run in two ways: calling it runs machine code, and `run_in_python` runs it as Python.

    It is compiled on first use and releases the GIL, so threads run it in parallel. The cache goes beside the
    source, else in the user's cache folder, else in WAITFRONT_DATA_DIR. With none of them writable, each
    process compiles for itself.
    """

    def __init__(self, source: Callable[Arguments, Value]) -> None:
        self._source = source

    def __call__(self, *arguments: Arguments.args, **named: Arguments.kwargs) -> Value:
        return self.dispatcher(*arguments, **named)

    def run_in_python(self, *arguments: Arguments.args, **named: Arguments.kwargs) -> Value:
        """Arrays go in as memoryviews, whose plain floats are quicker than NumPy's but raise on x/0."""
        views: Any = [each.data if isinstance(each, np.ndarray) else each for each in arguments]
        with np.errstate(all="ignore"):  # machine code does not warn either
            return self._source(*views, **named)

    @cached_property
    def dispatcher(self) -> Any:
        import numba

        function = _with_compiled_helpers(self._source)
        # Numba names the cache after the function and watches only its file, not those of inlined helpers.
        function.__qualname__ += f"_{_helpers_digest(Path(function.__code__.co_filename).parent)}"
        # Without Numba's runtime a loop cannot allocate, but does not count references to helpers' arrays.
        dispatcher = numba.njit(nogil=True, error_model="numpy", _nrt=False)(function)
        if not hasattr(dispatcher, "enable_caching"):  # NUMBA_DISABLE_JIT, for debugging
            return self.run_in_python
        try:
            dispatcher.enable_caching()
        except RuntimeError:
            if folder := os.environ.get("WAITFRONT_DATA_DIR"):
                numba.config.CACHE_DIR = str(Path(folder, "compiled").expanduser())
                with suppress(RuntimeError):
                    dispatcher.enable_caching()
        return dispatcher


compiled = Loop  # as a decorator


def inlined(function: Function) -> Function:
    """Mark a small helper to be compiled into the loops that call it by its bare name."""
    _HELPERS.add(function)
    return function


def _with_compiled_helpers(function: Callable[..., Any]) -> FunctionType:
    """A copy of the function that calls Numba's versions of its helpers."""
    import numba

    names = dict(function.__globals__)
    for name in function.__code__.co_names:
        if isinstance(helper := names.get(name), FunctionType) and helper in _HELPERS:
            names[name] = numba.njit(inline="always", error_model="numpy")(_with_compiled_helpers(helper))
    return FunctionType(function.__code__, names, argdefs=function.__defaults__)


def _helpers_digest(folder: Path) -> str:
    """A hash of the files with compiled code, here and in the loop's own folder."""
    paths = sorted({*Path(__file__).parent.glob("*.py"), *folder.glob("*.py")})
    sources = (path.read_bytes() for path in paths)
    marked = (source for source in sources if b"@inlined" in source or b"@compiled" in source)
    return hashlib.sha256(b"".join(marked)).hexdigest()[:8]
