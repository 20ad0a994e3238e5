"""Compile with numba. Modules that import this one are imported late."""

import functools
import hashlib
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# Without numba's runtime, code cannot allocate, and passes arrays without counting references.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "nogil": True}


def kernel(function: Function) -> Function:
    """A compiled function that only other compiled functions call."""
    return numba.njit(
        function, forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True, **_OPTIONS
    )


def inlined(function: Function) -> Function:
    """A kernel that is pasted into its callers, as one that gives a view of an array has to be."""
    return numba.njit(function, inline="always")


def entry(function: Function) -> Function:
    """A compiled function that Python calls. Its machine code, callees included, is kept on disk.

    numba tries the package's folder and then the user's cache. It watches only the entry's own
    file for changes, so the cache's name is made to depend on every file beside it too.
    """
    function.__qualname__ += "_" + _digest(Path(inspect.getfile(function)).parent)
    try:
        return numba.njit(function, cache=True, **_OPTIONS)
    except RuntimeError:  # nowhere to write
        return numba.njit(function, **_OPTIONS)


@functools.cache
def _digest(folder: Path) -> str:
    sources = b"".join(path.read_bytes() for path in [Path(__file__), *sorted(folder.glob("*.py"))])
    return hashlib.sha256(sources).hexdigest()[:12]
