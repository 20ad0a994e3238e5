"""Compile kernels with numba. Modules that import this one are imported late."""

import contextlib
import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.core.caching import FunctionCache

Kernel = TypeVar("Kernel", bound=Callable[..., Any])

# Without numba's runtime, kernels cannot allocate, and count no references to arrays, which would
# take most of a state's time. Without the GIL, a long solve lets other threads show progress.
_OPTIONS: dict[str, Any] = {
    "_nrt": False,
    "forceinline": True,
    "error_model": "numpy",
    "nogil": True,
}

_SOURCES = sorted(Path(__file__).parent.rglob("*.py"))
_DIGEST = hashlib.sha256(b"".join(path.read_bytes() for path in _SOURCES)).hexdigest()[:12]


def compiled(function: Kernel) -> Kernel:
    """Compile on first use, and keep the machine code on disk if there is anywhere to keep it.

    numba notices changes to a kernel's own file only, yet builds in code and constants from
    others. It files the code under the kernel's name, so the name gets a digest of the package.
    """
    function.__qualname__ += f"_{_DIGEST}"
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
