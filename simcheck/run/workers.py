"""Where chunks run on this machine."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future
from contextlib import closing, contextmanager, nullcontext, suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from _simcheck_jit import notice
from simcheck.errors import InputError
from simcheck.support import calls, programs
from simcheck.support.watcher import PERIOD, Watcher

QUEUED_EACH = 4
# loky takes 300 MB of growth for a leak and restarts the worker; numba and msprime need more.
_WORKER_ENVIRONMENT = {"LOKY_MAX_MEMORY_LEAK_SIZE": "8e9"}


@dataclass(frozen=True)
class Pool:
    """A place to run chunks: this process, local worker processes or a Dask cluster."""

    submit: Callable[..., Any]
    """Takes a function and its arguments, and gives a future."""
    capacity: Callable[[], int]
    """How many calls to keep in flight."""
    cores: Callable[[], int]
    """How many calls can run at full speed together."""
    is_elsewhere: bool = True
    """Whether the functions run in other processes."""


def available_cores() -> int:
    """The cores that this process may use, within any container's limit."""
    import loky

    return int(loky.cpu_count())


@contextmanager
def local_pool(workers: int, is_watched: bool = False) -> Iterator[Pool]:
    """Run in this process for one worker, and otherwise in fresh processes.

    If they are watched, a crash or a hang of a user's function in one of them is a `CodeError`.
    """
    if workers == 1:
        yield Pool(_run_now, lambda: 1, lambda: 1, is_elsewhere=False)
        return
    with (
        closing(Watcher()) if is_watched else nullcontext() as watcher,
        closing(_Workers(workers, watcher)) as running,
    ):
        try:
            yield Pool(
                running.submit,
                lambda: QUEUED_EACH * workers,
                lambda: min(workers, available_cores()),
            )
        except BrokenExecutor:
            raise running.failure() from None


class _Workers:
    """Worker processes on this machine, and what is known of the first of them to die."""

    def __init__(self, count: int, watcher: Watcher | None) -> None:
        import loky  # unlike multiprocessing, it does not run the user's script again in a worker
        from loky.backend.context import LokyContext

        self._watcher = watcher
        self._processes: list[Any] = []
        self._dead: list[tuple[int, int]] | None = None
        """The id and the status of each that had died when the pool broke."""
        self._is_broken, self._is_closed = threading.Event(), threading.Event()

        def new_process(*arguments: Any, **keywords: Any) -> Any:
            self._processes.append(process := LokyContext.Process(*arguments, **keywords))
            return process

        context = LokyContext()
        context.Process = new_process
        heard, self._notices = multiprocessing.Pipe(duplex=False)
        self._executor = loky.ProcessPoolExecutor(
            count,
            context=context,
            initializer=_serve,
            initargs=(os.getpid(), self._notices, watcher and watcher.folder),
            env=_WORKER_ENVIRONMENT,
        )
        threading.Thread(target=_pass_on, args=(heard,), daemon=True).start()
        if watcher:
            threading.Thread(target=self._watch, args=(watcher,), daemon=True).start()

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        future: Future[Any] = self._executor.submit(function, *arguments)
        future.add_done_callback(self._note_the_dead)
        return future

    def failure(self) -> InputError:
        """Give the error for a pool that has broken."""
        self._is_broken.wait(1)
        if watcher := self._watcher:
            for error in filter(None, [watcher.after_death(*each) for each in self._dead or ()]):
                return error
        return InputError(
            "a worker process died, perhaps for lack of memory, or in a crash of code of your own"
        )

    def close(self) -> None:
        self._is_closed.set()
        self._executor.shutdown(kill_workers=True)
        self._notices.send(None)

    def _note_the_dead(self, future: Future[Any]) -> None:
        """loky fails the futures before it kills the other workers, so only now can we tell."""
        if self._dead is None and isinstance(future.exception(), BrokenExecutor):
            self._dead = [(x.pid, x.exitcode) for x in self._processes if x.exitcode is not None]
            self._is_broken.set()

    def _watch(self, watcher: Watcher) -> None:
        while not self._is_closed.wait(PERIOD):
            for pid in filter(None, [process.pid for process in self._processes]):
                watcher.end_if_stuck(pid)


def _pass_on(heard: Connection) -> None:
    """Relay the workers' notices that they are compiling, so that the user sees each only once."""
    for words in iter(heard.recv, None):
        notice.say_once(words)


def _run_now(function: Callable[..., Any], *arguments: Any) -> Future[Any]:
    future: Future[Any] = Future()
    future.set_result(function(*arguments))
    return future


def _serve(parent: int, notices: Connection, watchers_folder: Path | None) -> None:
    """Set up a worker to leave stdout and signals to its parent, and never to outlive it."""
    notice.say = notices.send
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.SIG_IGN)
    with suppress(OSError):  # the caller may have no stderr
        os.dup2(2, 1)
    programs.end_with(parent)
    if watchers_folder:
        calls.be_watched(watchers_folder)
