"""The decorators for compiled functions. Modules that import this one are imported late.

Python calls an *entry*, and an entry calls *kernels*. Neither can allocate an array, so the caller
hands in all the room that they need.
"""

import contextlib
import functools
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

import numba
import numpy as np
from llvmlite import ir
from numba.core.compiler_lock import global_compiler_lock
from numba.extending import intrinsic

from _simcheck_jit import caching, shortcuts

Function = TypeVar("Function", bound=Callable[..., Any])


def _without_runtime() -> dict[str, bool]:
    """numba's private option to compile without its runtime. If it is gone, code is just slower."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return {}
    return {"_nrt": False} if hasattr(CPUTargetOptions, "_nrt") else {}


# Without numba's runtime, arrays are passed without counting references, which would take most of
# the time. Without the GIL, another thread can show progress during a long call.
_OPTIONS = {**_without_runtime(), "error_model": "numpy", "nogil": True, "no_cfunc_wrapper": True}

unsigned = np.uint64
"""For an index in a hot loop. numba tests a signed one for being negative, at every use."""


@contextlib.contextmanager
def _jit_enabled() -> Iterator[None]:
    """Set `NUMBA_DISABLE_JIT` aside for our own code, while it still holds for everyone else's.

    Kernels cannot run as Python: they use the processor's instructions, and integers that wrap.
    """
    with global_compiler_lock:
        was_disabled, numba.config.DISABLE_JIT = numba.config.DISABLE_JIT, 0
        try:
            yield
        finally:
            numba.config.DISABLE_JIT = was_disabled


@contextlib.contextmanager
def _compiling() -> Iterator[None]:
    numba.config.reload_config()  # or else numba would, and might disable the JIT half-way
    with _jit_enabled(), shortcuts.hurrying():
        yield


def kernel(function: Function) -> Function:
    """A compiled function that only other compiled functions call. It is inlined into them."""
    with _jit_enabled():
        dispatcher = shortcuts.part(function, forceinline=True, no_cpython_wrapper=True, **_OPTIONS)
    dispatcher.__class__ = _not_callable(dispatcher.__class__)
    return dispatcher


@functools.cache
def _not_callable(kind: type) -> type:
    """A kernel has no wrapper for Python, and numba would crash in calling it."""

    def refuse(self: Any, *arguments: Any) -> None:
        raise TypeError(f"{self.__name__} is a kernel: for Python to call it, make it an entry")

    return type("Kernel", (kind,), {"__call__": refuse})


def inlined(function: Function) -> Function:
    """A kernel whose source is pasted into its callers, as one that returns an array must be."""
    with _jit_enabled():
        return numba.njit(function, inline="always")


def entry(function: Function, *, vectorised: bool = False) -> Function:
    """A compiled function that Python calls, and that other compiled functions may call too.

    It is compiled at its first call, with all that it calls, and the machine code is kept on disk.
    """
    function.__qualname__ = caching.unique_name(function)
    with _jit_enabled():
        dispatcher = shortcuts.whole(function, vectorised, **_OPTIONS)
    caching.keep_on_disk(dispatcher, while_compiling=_compiling)
    return dispatcher


vectorised_entry = functools.partial(entry, vectorised=True)
"""An entry with long loops over arrays, which repay the time that it takes to vectorise them."""


@intrinsic
def prefetch(context: Any, array: Any, index: Any) -> Any:
    """In a kernel, `prefetch(array, index)` asks the processor to start loading that element."""

    def write(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        pointer, whole = ir.IntType(8).as_pointer(), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [pointer, whole, whole, whole])
        function = builder.module.declare_intrinsic("llvm.prefetch", [pointer], kind)
        address = builder.bitcast(builder.gep(data, [arguments[1]]), pointer)
        builder.call(function, [address, whole(1), whole(3), whole(1)])  # to write, soon, as data

    return numba.void(array, index), write
