"""Where chunks run."""

import functools
import logging
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Future
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import Any

from simcheck.errors import InputError, quoted

_QUEUED_EACH = 4
_CONNECT_SECONDS = 10
# loky takes 300 MB of growth for a leak and restarts the worker; numba and msprime need more.
_WORKER_ENVIRONMENT = {"LOKY_MAX_MEMORY_LEAK_SIZE": "8e9"}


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

    executor = loky.ProcessPoolExecutor(
        workers, initializer=_serve, initargs=(os.getpid(),), env=_WORKER_ENVIRONMENT
    )
    try:
        yield Pool(executor.submit, lambda: _QUEUED_EACH * workers)
    except BrokenExecutor:
        raise InputError("a worker process died, perhaps for lack of memory") from None
    finally:
        executor.shutdown(kill_workers=True)


@contextmanager
def dask_pool(scheduler: str | None, client: Any) -> Iterator[Pool]:
    """Run on the user's Dask `client`, which stays open, or on the scheduler at an address."""
    try:
        import distributed
    except ImportError:
        raise InputError("a scheduler needs Dask: install with the extra, '.[dask]'") from None

    with ExitStack() as stack:
        if client is None:
            try:
                client = distributed.Client(
                    scheduler, timeout=_CONNECT_SECONDS, set_as_default=False
                )
            except (OSError, ValueError) as error:
                cause = str(error).splitlines()[0]
                raise InputError(
                    f"cannot reach the scheduler {quoted(scheduler)}: {cause}"
                ) from None
            stack.enter_context(client)
        elif not isinstance(client, distributed.Client):
            raise InputError(f"client must be a dask.distributed.Client, not {quoted(client)}")

        if not client.nthreads():
            logging.getLogger("simcheck").warning("the scheduler has no workers yet; waiting")

        @functools.lru_cache(1)
        def threads(second: int) -> int:
            """Asked again each second, since workers come and go."""
            return max(1, sum(client.nthreads().values()))

        try:
            yield Pool(
                functools.partial(client.submit, pure=False),
                lambda: _QUEUED_EACH * threads(int(time.monotonic())),
            )
        except (
            distributed.KilledWorker,
            CancelledError,
            distributed.comm.CommClosedError,
        ) as error:
            cause = str(error).splitlines()[0] if str(error) else type(error).__name__
            raise InputError(f"the Dask cluster gave up the run: {cause}") from None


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
