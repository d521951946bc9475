"""How event loops are compiled. Only kernels import this, so a web process never loads Numba."""

import hashlib
import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """Compile an event loop once and cache it. It releases the GIL, so threads run it in parallel.

    The cache goes beside the source, else in the user's cache folder, else in WAITFRONT_DATA_DIR. With none
    of them writable, each process compiles for itself.
    """
    # Numba names the cache after the function and watches only its file, not those of inlined helpers.
    function.__qualname__ += f"_{_helpers_digest(Path(function.__code__.co_filename).parent)}"
    # Without Numba's runtime a loop cannot allocate, but no longer counts references to each helper's arrays.
    dispatcher = numba.njit(nogil=True, error_model="numpy", _nrt=False)(function)
    if not hasattr(dispatcher, "enable_caching"):  # NUMBA_DISABLE_JIT, for debugging
        return function
    try:
        dispatcher.enable_caching()
    except RuntimeError:
        if folder := os.environ.get("WAITFRONT_DATA_DIR"):
            numba.config.CACHE_DIR = str(Path(folder, "compiled").expanduser())
            with suppress(RuntimeError):
                dispatcher.enable_caching()
    return cast(Function, dispatcher)


def inlined(function: Function) -> Function:
    """Compile a small helper into the loops that call it."""
    return cast(Function, numba.njit(inline="always", error_model="numpy")(function))


def _helpers_digest(folder: Path) -> str:
    """A hash of the files with compiled code, here and in the loop's own folder."""
    paths = sorted({*Path(__file__).parent.glob("*.py"), *folder.glob("*.py")})
    sources = (path.read_bytes() for path in paths)
    marked = (source for source in sources if b"@inlined" in source or b"@compiled" in source)
    return hashlib.sha256(b"".join(marked)).hexdigest()[:8]
