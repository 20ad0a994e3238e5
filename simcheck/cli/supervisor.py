"""Run a command that names a user's code in a child process, so as to outlive a crash or a hang."""

import contextlib
import ctypes
import os
import shutil
import signal
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

from simcheck.errors import InputError
from simcheck.support import calls, programs
from simcheck.support.functions import names_code
from simcheck.support.watcher import GRACE, PERIOD, Watcher, ending, kill_with_descendants

_PR_SET_PDEATHSIG = 1
_CLEAR_PROGRESS_BAR = b"\r\x1b[2K\x1b[?25h"
"""Erases the line and shows the cursor, which a child that has died could not do."""
_SAME_REQUEST = 1.0
"""Signals within this many seconds are one request to stop, which came by more than one way."""


def may_run_code(arguments: Sequence[str]) -> bool:
    """Whether a command line names a Python function, or lets a file name one."""
    return any(word == "--allow-code" or names_code(word.split("=", 1)[-1]) for word in arguments)


def supervise(stops: Sequence[signal.Signals]) -> int | None:
    """Fork. The child gets None, and is to run the command; the parent gets its exit status.

    The parent passes on the signals in `stops`, and raises `InputError` if the child dies. Where
    there can be no child, the caller gets None and runs the command unwatched.
    """
    if not hasattr(os, "fork"):
        return None
    try:
        watcher = Watcher()
    except OSError:
        return None
    parent = os.getpid()
    try:
        child = os.fork()
    except OSError:
        watcher.close()
        return None
    if child == 0:
        if sys.platform == "linux":  # which works even while compiled code holds the interpreter
            ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))
        programs.end_with(parent)
        with contextlib.suppress(OSError):
            calls.be_watched(watcher.folder)
        return None
    with contextlib.closing(watcher):
        return _outcome(child, watcher, stops)


def _outcome(child: int, watcher: Watcher, stops: Sequence[signal.Signals]) -> int:
    status, stopped_by = _wait(child, watcher, stops)
    error = watcher.after_death(child, status)
    if (error or status < 0) and os.isatty(2):
        with contextlib.suppress(OSError):
            os.write(2, _CLEAR_PROGRESS_BAR)
    if stopped_by and (error or status < 0):
        return 128 + stopped_by
    if error is None and status >= 0:
        return status
    failure = error or InputError(f"cannot finish: the run {ending(status)}")
    if error is None and (stack := watcher.stack(child).strip()):
        failure.add_note(stack)
    if (spare := watcher.folder / calls.SPARE_CHECKPOINT).exists():
        kept = shutil.move(spare, Path(tempfile.mkdtemp(prefix="simcheck-")) / spare.name)
        raise failure.with_work_kept(kept)
    raise failure


def _wait(child: int, watcher: Watcher, stops: Sequence[signal.Signals]) -> tuple[int, int]:
    """Wait for the child to end. Give its status, and the signal that asked it to stop, or 0.

    A child that is asked to stop is killed if it stays in a user's code, or if it is asked again.
    """
    requests: list[tuple[int, float]] = []

    def pass_on(number: int, frame: object) -> None:
        requests.append((number, time.monotonic()))
        with contextlib.suppress(OSError):
            os.kill(child, number)

    for number in stops:
        signal.signal(number, pass_on)
    while not (ended := os.waitpid(child, os.WNOHANG))[0]:
        time.sleep(PERIOD)
        watcher.end_if_stuck(child)
        if requests:
            first, last = requests[0][1], requests[-1][1]
            is_deaf = time.monotonic() > first + GRACE * PERIOD and watcher.record(child).deadline
            if is_deaf or last > first + _SAME_REQUEST:
                kill_with_descendants(child)
    return os.waitstatus_to_exitcode(ended[1]), requests[0][0] if requests else 0
