"""Compile kernels with numba. Modules that import this one are imported late."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba

Kernel = TypeVar("Kernel", bound=Callable[..., Any])

# Inlining spares each state a call that would count references to every table.
_OPTIONS: dict[str, Any] = {"forceinline": True, "error_model": "numpy"}

_SOURCES = sorted(Path(__file__).parent.glob("_*.py"))
_DIGEST = hashlib.sha256(b"".join(path.read_bytes() for path in _SOURCES)).hexdigest()[:12]


def compiled(function: Kernel) -> Kernel:
    """Compile on first use, and keep the machine code on disk if there is anywhere to keep it.

    numba notices changes to a kernel's own file only, yet builds in code and constants from
    others. It files the code under the kernel's name, so the name gets a digest of the package.
    """
    function.__qualname__ += f"_{_DIGEST}"
    try:
        return numba.njit(function, cache=True, **_OPTIONS)
    except RuntimeError:  # neither the package's folder nor the user's cache can be written
        return numba.njit(function, **_OPTIONS)
