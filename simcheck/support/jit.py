"""Compile with numba. Modules that import this one are imported late."""

import contextlib
import functools
import hashlib
import inspect
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic

Function = TypeVar("Function", bound=Callable[..., Any])

_PACKAGE = Path(__file__).parents[1]
_IMPORT = re.compile(r"^\s*(?:from|import) simcheck\.([\w.]+)(?: import (\([^)]*\)|.*))?", re.M)


def _without_runtime() -> dict[str, bool]:
    """numba's private option to compile without its runtime. If it is gone, code is just slower."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return {}
    return {"_nrt": False} if hasattr(CPUTargetOptions, "_nrt") else {}


# Without numba's runtime, code cannot allocate, and passes arrays without counting references.
_OPTIONS = {**_without_runtime(), "error_model": "numpy", "nogil": True}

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


def entry(function: Function) -> Function:
    """A compiled function that Python calls. Its machine code, callees included, is kept on disk.

    numba tries the package's folder and then the user's cache. It watches only the entry's own
    file for changes, yet builds in code and constants from others. So the cache's name is made to
    depend on the files beside it, and on every module of ours that it imports, directly or not.
    """
    function.__qualname__ += "_" + _digest(Path(inspect.getfile(function)))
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


@functools.cache
def _digest(module: Path) -> str:
    return hashlib.sha256(b"".join(map(Path.read_bytes, _built_in(module)))).hexdigest()[:12]


def _built_in(module: Path) -> list[Path]:
    """The source files from which a module's kernels can take code or constants."""
    found = [module]
    for path in found:  # which grows meanwhile
        found += [each for each in _imports(path) if each not in found]
    return sorted({*found, *module.parent.glob("*.py")})


@functools.cache
def _imports(module: Path) -> list[Path]:
    """The files of ours that a module names in an import."""
    found = []
    for source, names in _IMPORT.findall(module.read_text(encoding="utf-8")):
        place = _PACKAGE.joinpath(*source.split("."))
        found += [place.with_suffix(".py"), place / "__init__.py"]
        found += [place / f"{name}.py" for name in re.findall(r"\w+", names)]
    return [path for path in dict.fromkeys(found) if path.is_file()]
