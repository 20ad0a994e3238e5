"""Where chunks run."""

import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Pool:
    """Something that runs functions."""

    submit: Callable[..., Any]
    """Takes a function and its arguments, and gives a future."""
    capacity: Callable[[], int]
    """How many calls to keep in flight."""


def available_cores() -> int:
    """The cores that this process may use, within any container's limit."""
    import loky

    return int(loky.cpu_count())


@contextmanager
def local_pool(workers: int) -> Iterator[Pool]:
    """Run in this process for one worker, and otherwise in fresh processes."""
    if workers == 1:
        yield Pool(_run_now, lambda: 1)
        return
    import loky  # unlike multiprocessing, it does not run the user's script again in each worker

    executor = loky.ProcessPoolExecutor(workers, initializer=_serve, initargs=(os.getpid(),))
    try:
        yield Pool(executor.submit, lambda: 4 * workers)
    finally:
        executor.shutdown(kill_workers=True)


def _run_now(function: Callable[..., Any], *arguments: Any) -> Future[Any]:
    future: Future[Any] = Future()
    future.set_result(function(*arguments))
    return future


def _serve(parent: int) -> None:
    """Leave Ctrl-C to the parent, and do not outlive it if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(1)
        os._exit(1)

    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()
