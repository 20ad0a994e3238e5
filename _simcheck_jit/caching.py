"""Keep machine code on disk, so that it is compiled once, by one process.

numba chooses the folder: the package's own, or else the user's cache folder. `NUMBA_CACHE_DIR`
overrides both. The files are ours, since numba would run whatever it found in one of its own.
"""

import contextlib
import hashlib
import inspect
import pickle
import secrets
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

import filelock
import llvmlite
import numba
import numpy as np
from numba.core import caching, serialize
from numba.core.compiler_lock import global_compiler_lock

from _simcheck_jit import notice, sources

_LONGEST_WAIT = 120
"""Seconds. After that, the process that has the lock is taken to be suspended."""
_VERSIONS = (numba.__version__, llvmlite.__version__, np.__version__)


def unique_name(function: Callable[..., Any]) -> str:
    """The name under which to file a function's machine code.

    It has a digest of every file whose code or constants may be built in. A closure's also has the
    kernels that it closes over.
    """
    digest = hashlib.sha256(b"".join(map(sources.content, _sources_of(function)))).hexdigest()
    enclosed = [kernel.__qualname__ for kernel in _enclosed(function)]
    return "_".join([function.__name__, *enclosed, digest[:12]])


def _enclosed(function: Callable[..., Any]) -> list[Any]:
    return [cell.cell_contents.py_func for cell in function.__closure__ or ()]


def _sources_of(function: Callable[..., Any]) -> list[Path]:
    modules = [Path(inspect.getfile(each)) for each in (function, *_enclosed(function))]
    return list(dict.fromkeys(file for module in modules for file in sources.built_in(module)))


def keep_on_disk(dispatcher: Any, while_compiling: Callable[[], AbstractContextManager]) -> None:
    """Give a dispatcher a cache that is safe to share.

    Of several processes that need the same code, one compiles it and the others wait to load it.
    """
    cache, compile_or_load = _Cache(dispatcher.py_func), dispatcher.compile

    def in_turn(signature: Any) -> Any:
        # numba's own lock comes first, so that two threads cannot each hold one of the two.
        with global_compiler_lock, cache.locked(), while_compiling():
            return compile_or_load(signature)

    dispatcher._cache, dispatcher.compile = cache, in_turn


class _Cache(caching.NullCache):
    """The machine code of one function, with a file for each signature and kind of processor.

    A file starts with a checksum of its name and its content, so one that is damaged, or is in
    another's place, is never loaded. Any failure to read or write costs only a compilation.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        try:
            self._numbas = caching.CompileResultCacheImpl(function)
            self._folder: Path | None = Path(self._numbas.locator.get_cache_path())
        except (RuntimeError, OSError, AttributeError):  # nowhere to write, or numba has changed
            self._folder = None

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        if self._folder is None:
            notice.say_once(notice.NOWHERE_TO_KEEP)
        elif not sources.are_as_imported(_sources_of(self._function)):
            notice.say_once(notice.SOURCE_CHANGED)
        else:
            with contextlib.suppress(Exception):
                path = self._folder / self._file_name(signature, context.codegen())
                checksum, _, code = path.read_bytes().partition(b"\n")
                if checksum == _checksum(path, code):
                    return self._numbas.rebuild(context, pickle.loads(code))
            notice.say_once(notice.KEPT)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        files = _sources_of(self._function)
        with contextlib.suppress(Exception):
            if self._folder is None or not self._numbas.check_cachable(compiled):
                return
            if any(map(sources.has_stale_bytecode, files)) or not sources.are_as_imported(files):
                return
            path = self._folder / self._file_name(signature, compiled.codegen)
            code = serialize.dumps(self._numbas.reduce(compiled))
            _write_whole(path, _checksum(path, code) + b"\n" + code)

    def _file_name(self, signature: Any, generator: Any) -> str:
        key = repr((_layout(signature), generator.magic_tuple(), _VERSIONS))
        return f"{self._numbas.filename_base}.{hashlib.sha256(key.encode()).hexdigest()[:12]}.nbc"

    @contextlib.contextmanager
    def locked(self) -> Iterator[None]:
        """Wait for any other process that is at this function. A lock ends with its process.

        The wait is silent, since the other process may be only loading the code.
        """
        with contextlib.ExitStack() as stack:
            if self._folder is not None:
                name = self._function.__qualname__.rpartition("_")[0]
                lock = filelock.FileLock(self._folder / f"{self._function.__module__}.{name}.lock")
                # The second is raised by a file system that has no locks. A timeout is an OSError.
                with contextlib.suppress(OSError, NotImplementedError):
                    stack.enter_context(lock.acquire(timeout=_LONGEST_WAIT))
            yield


def _layout(kind: Any) -> Any:
    """Describe a signature or a type in full. numba's name for a named tuple lacks the fields."""
    parts = kind if isinstance(kind, tuple) else getattr(kind, "types", ())
    return str(kind), getattr(kind, "fields", None), [_layout(part) for part in parts]


def _checksum(path: Path, code: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + code).hexdigest().encode()


def _write_whole(path: Path, content: bytes) -> None:
    """Write a file so that no other process sees a part of it."""
    scratch = path.with_name(f".{secrets.token_hex(8)}.tmp")
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        scratch.write_bytes(content)
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)
