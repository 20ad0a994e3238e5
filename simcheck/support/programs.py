"""Run another program and read what it prints, leaving no process behind."""

import contextlib
import os
import queue
import shlex
import signal
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import IO, Any

from simcheck.errors import CodeError
from simcheck.support import calls
from simcheck.support.guard import timed_out
from simcheck.support.text import visible

_READ = 1 << 16
_GATHERING = 0.002
"""The seconds for which output is left to gather. To wake for every line would cost far more."""
_PIECES_AHEAD = 64
_STDERR_SHOWN = 2000

_STOPS = [
    getattr(signal, x) for x in ("SIGINT", "SIGHUP", "SIGTERM", "SIGQUIT") if hasattr(signal, x)
]

_running: set[subprocess.Popen[bytes]] = set()


def end_with(parent: int) -> None:
    """See that this process, and the programs that it runs, do not outlive its parent for long."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(1)
        _kill_all()
        os._exit(1)

    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()


def kill(pid: int) -> None:
    """Kill a program and whatever it has started, which shares its process group."""
    with contextlib.suppress(OSError):
        os.killpg(pid, signal.SIGKILL) if os.name == "posix" else os.kill(pid, signal.SIGTERM)


def _kill_all() -> None:
    for process in list(_running):
        kill(process.pid)


@contextmanager
def _killed_with_us() -> Iterator[None]:
    """Kill the programs first if a signal that nobody handles is about to end this process.

    They are in sessions of their own, so a terminal that closes does not signal them.
    """

    def end(number: int, frame: object) -> None:
        _kill_all()
        signal.signal(number, signal.SIG_DFL)
        signal.raise_signal(number)

    with _handling(end, lambda handler: handler == signal.SIG_DFL):
        yield


@contextmanager
def _signals_held() -> Iterator[None]:
    """Put off any signal to stop, which could lose us a program that has only just started."""
    held: list[int] = []
    try:
        with _handling(lambda number, frame: held.append(number), callable):
            yield
    finally:
        for number in held:
            signal.raise_signal(number)


@contextmanager
def _handling(
    handler: Callable[[int, Any], None], replaces: Callable[[Any], bool]
) -> Iterator[None]:
    """In this block, give `handler` each signal to stop whose present handler it `replaces`."""
    is_main = threading.current_thread() is threading.main_thread()
    numbers = [x for x in _STOPS if is_main and replaces(signal.getsignal(x))]
    before = {number: signal.signal(number, handler) for number in numbers}
    try:
        yield
    finally:
        for number, old in before.items():
            signal.signal(number, old)


class Program:
    """A program that is running."""

    def __init__(self, process: subprocess.Popen[bytes], stderr: IO[bytes], who: str) -> None:
        self.who = who
        """How messages name it: by its whole command line, with which it can be run again."""
        self._process, self._stderr = process, stderr
        self._pieces: queue.Queue[bytes] = queue.Queue(_PIECES_AHEAD)
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def _read(self) -> None:
        assert self._process.stdout is not None
        patient_from = time.monotonic() + 2 * _GATHERING  # a brief program is not kept waiting
        with self._process.stdout as stdout:
            while piece := os.read(stdout.fileno(), _READ):
                self._pieces.put(piece)
                if len(piece) < _READ // 4 and time.monotonic() > patient_from:
                    time.sleep(_GATHERING)
        self._pieces.put(b"")

    def read(self, deadline: float, seconds: float) -> bytes:
        """Give the next piece of the program's output, or no bytes once it has ended successfully.

        A failure, or silence until `deadline`, is a `CodeError`. `seconds` is only for its message.
        """
        try:
            while time.monotonic() < deadline:
                with contextlib.suppress(queue.Empty):
                    if piece := self._pieces.get(timeout=0.2):
                        return piece
                    if status := self._process.wait(max(0.1, deadline - time.monotonic())):
                        raise self.failure(ending(status))
                    return b""
                if self._process.poll() is not None:
                    kill(self._process.pid)  # something that it started is holding the pipe open
        except subprocess.TimeoutExpired:
            pass
        raise self._with_stderr(timed_out(self.who, seconds))

    def failure(self, cause: str) -> CodeError:
        return self._with_stderr(CodeError(f"{self.who} {cause}"))

    def _with_stderr(self, error: CodeError) -> CodeError:
        self._stderr.seek(max(0, self._stderr.seek(0, os.SEEK_END) - _STDERR_SHOWN))
        if said := self._stderr.read(_STDERR_SHOWN).decode(errors="replace").strip():
            error.add_note(f"Its last words on stderr:\n{said}")
        return error

    def end(self) -> None:
        kill(self._process.pid)
        self._process.wait()
        _running.discard(self._process)
        calls.note("program", 0)
        until = time.monotonic() + 1
        while self._reader.is_alive() and time.monotonic() < until:
            with contextlib.suppress(queue.Empty):
                self._pieces.get(timeout=0.001)


def ending(status: int) -> str:
    """Say how a process ended, from its exit status or minus the signal that killed it."""
    if status >= 0:
        return f"ended with exit status {status}"
    return f"was killed by signal {-status} ({signal.strsignal(-status)})"


@contextmanager
def running(words: Sequence[str]) -> Iterator[Program]:
    """Start a program, without a shell, and kill it when the block ends."""
    who = f"the command `{visible(shlex.join(words))}`"
    with tempfile.TemporaryFile("a+b") as stderr, _killed_with_us(), ExitStack() as at_the_end:
        with _signals_held():
            program = Program(_started(words, stderr, who), stderr, who)
            at_the_end.callback(program.end)
        yield program


def _started(words: Sequence[str], stderr: IO[bytes], who: str) -> subprocess.Popen[bytes]:
    try:
        process = subprocess.Popen(
            words,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=stderr,
            start_new_session=True,
        )
    except FileNotFoundError:
        raise CodeError(f"{who} cannot start: there is no program {words[0]!r}") from None
    except (OSError, ValueError) as error:
        raise CodeError(f"{who} cannot start: {getattr(error, 'strerror', error)}") from None
    _running.add(process)
    calls.note("program", process.pid)
    return process
