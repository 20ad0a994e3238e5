"""Watch other processes that run a user's code: end one that is stuck, and explain one that died.

`guard.py` deals with all that a process can survive. This is for the rest, and it goes by the
records of `calls.py`.
"""

import contextlib
import os
import re
import shutil
import signal
import tempfile
import time
from collections import Counter
from pathlib import Path
from types import SimpleNamespace

from simcheck.errors import CodeError
from simcheck.support import calls, programs
from simcheck.support.guard import is_ours, timed_out

PERIOD = 0.1
"""The seconds between two looks at the records."""
GRACE = 30
"""The looks for which a call may be overdue, so that its own `Guard` can stop it first.

Looks are counted, and not seconds, so that a process which was suspended gets the same chance.
"""

_FRAME = re.compile(r'^  File "(.*)", line (\d+) in (.*)$', re.MULTILINE)


class Watcher:
    """Watches the processes that have called `calls.be_watched` with its `folder`."""

    def __init__(self) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix="simcheck-calls-"))
        self._overdue: Counter[tuple[int, float]] = Counter()
        self._stuck: dict[int, calls.Record] = {}
        """What each was doing. Killing a program that it waits for may yet let its call end."""

    def close(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)

    def record(self, pid: int) -> calls.Record:
        return calls.Record.read(self.folder / str(pid))

    def end_if_stuck(self, pid: int) -> None:
        """Take one look at a process, and kill it if its call is long overdue."""
        record = self.record(pid)
        if 0 < (deadline := record.deadline) < time.monotonic():
            self._overdue[pid, deadline] += 1
            if self._overdue[pid, deadline] == GRACE:
                self._stuck[pid] = record
                if calls.SHOW_STACK is not None:
                    with contextlib.suppress(OSError):
                        os.kill(pid, calls.SHOW_STACK)
                    time.sleep(PERIOD)
                kill_with_descendants(pid)

    def after_death(self, pid: int, status: int) -> CodeError | None:
        """End any program that a dead process left, and give the error if it died in a user's code.

        `status` is its exit status, or minus the signal that killed it.
        """
        record = self._stuck.get(pid) or self.record(pid)
        if record.program:
            programs.kill(record.program)
        if not record.deadline:
            return None
        if pid in self._stuck:
            cause = str(timed_out(record.who, record.seconds))
        else:
            cause = f"{record.who} crashed: its process {ending(status)}"
        error = CodeError(cause + calls.placed(record.place, record.first + record.number))
        if frames := self._users_frames(pid):
            error.add_note("\n".join(["It was stopped here:", *frames]))
        return error

    def stack(self, pid: int) -> str:
        """Give the stack that a process wrote as it died, innermost call first, if it wrote one."""
        try:
            return (self.folder / f"{pid}.stack").read_text(errors="replace")
        except OSError:
            return ""

    def _users_frames(self, pid: int) -> list[str]:
        frames: list[str] = []
        for file, line, name in _FRAME.findall(self.stack(pid)):
            if not is_ours(file):
                frames.insert(0, f'  File "{file}", line {line}, in {name}')
            elif frames or name == "call":
                break
        return frames


def ending(status: int) -> str:
    """Say how a process ended. Nothing warns of a kill for lack of memory, so that is suggested."""
    is_killed = os.name == "posix" and status == -signal.SIGKILL
    return programs.ending(status) + ", perhaps for lack of memory" * is_killed


def kill_with_descendants(pid: int) -> None:
    """Kill a process and all that it has started, such as a program that it is waiting for."""
    from loky.backend.utils import kill_process_tree

    def kill() -> None:
        os.kill(pid, getattr(signal, "SIGKILL", signal.SIGTERM))

    with contextlib.suppress(OSError):  # it may have ended meanwhile
        kill_process_tree(SimpleNamespace(pid=pid, kill=kill, join=lambda: None))
