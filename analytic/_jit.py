"""Compile kernels with numba. Modules that import this one are imported late."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba

Kernel = TypeVar("Kernel", bound=Callable[..., Any])

# Inlining spares each state a call that would count references to every table.
_OPTIONS: dict[str, Any] = {"forceinline": True, "error_model": "numpy"}


def compiled(function: Kernel) -> Kernel:
    """Compile on first use, and keep the machine code on disk if there is anywhere to keep it.

    numba notices changes to a kernel's own file only: after editing a function that kernels in
    other files call, delete `__pycache__`.
    """
    try:
        return numba.njit(function, cache=True, **_OPTIONS)
    except RuntimeError:  # neither the package's folder nor the user's cache can be written
        return numba.njit(function, **_OPTIONS)
