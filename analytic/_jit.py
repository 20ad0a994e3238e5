"""Compile kernels with numba. Modules that import this one are imported late."""

import contextlib
import functools
import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba

Kernel = TypeVar("Kernel", bound=Callable[..., Any])


def _without_runtime() -> dict[str, bool]:
    """numba's private option to compile without its runtime. If it is gone, code is just slower."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return {}
    return {"_nrt": False} if hasattr(CPUTargetOptions, "_nrt") else {}


# Without numba's runtime, kernels cannot allocate, and count no references to arrays, which would
# take most of a state's time. Without the GIL, a long solve lets other threads show progress.
_OPTIONS: dict[str, Any] = {
    **_without_runtime(),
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
    _keep_on_disk(dispatcher)
    return dispatcher


def _keep_on_disk(dispatcher: Any) -> None:
    """Turn numba's cache on. A file that cannot be read or written then costs only a compilation.

    That needs private names of numba's. Without them, its cache works as it comes.
    """
    try:
        dispatcher.enable_caching()
        cache = dispatcher._cache
        load, save, flush = cache.load_overload, cache.save_overload, cache.flush
    except (RuntimeError, OSError, AttributeError):  # the first two: there is nowhere to write
        return

    def forgiving(step: Callable[..., Any], *arguments: Any) -> Any:
        try:
            return step(*arguments)
        except Exception:  # unpickling a damaged file can raise almost anything
            with contextlib.suppress(OSError):
                flush()  # after a failed save, the index may name a file that holds other code
            return None

    cache.load_overload = functools.partial(forgiving, load)
    cache.save_overload = functools.partial(forgiving, save)
