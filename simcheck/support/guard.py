"""Call a user's code so that an exception or a hang becomes one message."""

import ctypes
import math
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, redirect_stdout
from pathlib import Path
from types import FrameType
from typing import Any, NoReturn

from simcheck.errors import CodeError, shortage
from simcheck.support import calls

TIMEOUT = 60.0
"""The default seconds that a user's code may take over one replicate."""

_PACKAGE = Path(__file__).parents[1]
_SIGNAL = getattr(signal, "SIGUSR2", None)
_NOTHING = object()


class _Hang(BaseException):
    """Raised in a user's code when its time is up. No `except Exception` there can swallow it."""


def failure(who: str, error: BaseException) -> CodeError:
    """Turn an exception in a user's code into a `CodeError`, with their own traceback as a note."""
    text = " ".join(str(error).split())[:300]
    cause = shortage(error) or f"{type(error).__name__}{': ' * bool(text)}{text}"
    found = CodeError(f"{who} raised {cause}")
    found.add_note(_users_traceback(error))
    return found


def timed_out(who: str, seconds: float) -> CodeError:
    return CodeError(f"{who} gave nothing for {seconds:g} s (if it is just slow, raise --timeout)")


def is_ours(file: str) -> bool:
    """Whether a file that a traceback names is part of this package."""
    return Path(file).is_relative_to(_PACKAGE)


def _users_traceback(error: BaseException, heading: str | None = None) -> str:
    trace = traceback.TracebackException.from_exception(error)
    frames = list(trace.stack)
    while frames and is_ours(frames[0].filename):
        del frames[0]
    while heading and frames and is_ours(frames[-1].filename):
        del frames[-1]
    trace.stack = traceback.StackSummary.from_list(frames)
    return "".join([heading, *trace.stack.format()] if heading else trace.format()).rstrip()


def prints_on_stderr() -> AbstractContextManager[object]:
    """Send what a user's code prints to stderr, to keep it out of our results.

    Threads share stdout, so only the main thread may redirect it.
    """
    is_main = threading.current_thread() is threading.main_thread()
    return redirect_stdout(sys.stderr) if is_main else nullcontext()


class Guard:
    """Makes calls in the thread that entered `guarded`, and interrupts one that takes too long."""

    def __init__(self, seconds: float) -> None:
        self.seconds = seconds
        self.deadline = math.inf
        self._tracer = sys.gettrace()
        self._hang: _Hang | None = None
        """What the present call was first interrupted with, if it has been."""

    def call(
        self,
        who: str,
        function: Callable[..., Any],
        argument: Any = _NOTHING,
        allowed: float | None = None,
    ) -> Any:
        """Call `function`, with any `argument`. `allowed` is its seconds, if not the usual."""
        seconds = allowed or self.seconds
        self._hang, deadline = None, time.monotonic() + seconds
        is_noted = calls.folder is not None and calls.begin(who, seconds, deadline)
        try:
            try:
                self.deadline = deadline
                value = function() if argument is _NOTHING else function(argument)
            finally:
                self.deadline = math.inf
        except _Hang as hang:
            self._hang = self._hang or hang
        except (Exception, SystemExit) as error:
            if self._hang is None:
                raise failure(who, error) from None
        finally:
            if is_noted:
                calls.end()
        if self._hang is None:
            return value
        # Whatever it gave after catching the interruption would depend on the machine's speed.
        sys.settrace(self._tracer)
        found = timed_out(who, seconds)
        found.add_note(_users_traceback(self._hang, "It was stopped here:\n"))
        raise found from None

    def interrupt(self, frame: FrameType | None) -> NoReturn:
        """Raise `_Hang` in the call, whose innermost frame is `frame`.

        If the call has swallowed one already, the next line that it runs raises another. That line
        is in the `except` clause, so this one gets out of a loop that tries again.
        """
        if self._hang is None:
            self._hang = _Hang()
            raise self._hang
        while frame is not None and frame.f_code is not Guard.call.__code__:
            frame.f_trace, frame = _raise_at_a_line, frame.f_back
        sys.settrace(lambda *event: None)  # without which no frame is traced
        raise _Hang


def _raise_at_a_line(frame: FrameType, event: str, argument: object) -> Any:
    if event == "line":
        raise _Hang
    return _raise_at_a_line


@contextmanager
def guarded(seconds: float) -> Iterator[Guard]:
    """Give a `Guard`, whose calls are interrupted after `seconds`.

    A hang inside compiled code that never returns to Python cannot be interrupted. That, and a
    crash, are left to `watcher.py`.
    """
    guard, done, thread = Guard(seconds), threading.Event(), threading.get_ident()
    # Only a signal can end a sleep or a wait, and only the main thread gets signals.
    by_signal = _SIGNAL if threading.current_thread() is threading.main_thread() else None

    def stop(number: int, frame: FrameType | None) -> None:
        if time.monotonic() > guard.deadline:
            guard.interrupt(frame)

    def watch() -> None:
        while not done.wait(min(1, seconds / 4)):
            if time.monotonic() <= guard.deadline:
                continue
            if by_signal:
                signal.pthread_kill(thread, by_signal)
            else:
                raise_in = ctypes.pythonapi.PyThreadState_SetAsyncExc
                raise_in(ctypes.c_ulong(thread), ctypes.py_object(_Hang))

    before = signal.signal(by_signal, stop) if by_signal else None
    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        with prints_on_stderr():
            yield guard
    finally:
        done.set()
        watcher.join()
        if by_signal:
            signal.signal(by_signal, before or signal.SIG_DFL)
