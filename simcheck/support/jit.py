"""Compile with numba. Modules that import this one are imported late."""

import contextlib
import functools
import hashlib
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba
import numpy as np
from numba.core.caching import FunctionCache

Function = TypeVar("Function", bound=Callable[..., Any])

# Without numba's runtime, code cannot allocate, and passes arrays without counting references.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "nogil": True}

unsigned = np.uint64
"""For an index in a hot loop. numba tests a signed one for being negative, at every use."""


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
    dispatcher = numba.njit(function, **_OPTIONS)
    with contextlib.suppress(RuntimeError, OSError):  # there is nowhere to write
        dispatcher._cache = _Cache(function)  # as `cache=True` does with numba's own class
    return dispatcher


class _Cache(FunctionCache):
    """numba's cache on disk, but a file that cannot be read or written costs only a compilation."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # unpickling a damaged file can raise almost anything
            self._forget()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        try:
            super().save_overload(sig, data)
        except Exception:  # the index may by now name a file that holds other code
            self._forget()

    def _forget(self) -> None:
        with contextlib.suppress(OSError):
            self.flush()


@functools.cache
def _digest(folder: Path) -> str:
    sources = b"".join(path.read_bytes() for path in [Path(__file__), *sorted(folder.glob("*.py"))])
    return hashlib.sha256(sources).hexdigest()[:12]
