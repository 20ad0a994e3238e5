"""Keep a record of the call to a user's code that this process is in, for another process to read.

A process that has crashed, or is stuck in compiled code, cannot say what it was doing. So it says
so beforehand, in a small file that is mapped into its memory, and `watcher.py` reads that file.
In a process that nobody watches, these functions do next to nothing.
"""

import faulthandler
import math
import mmap
import os
import signal
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

REPLICATE = "{replicate}"
"""Stands in a `place` for the number of the replicate."""
SHOW_STACK = getattr(signal, "SIGVTALRM", None)
"""The signal on which a watched process writes out its stack. Programs seldom have a use for it."""
SPARE_CHECKPOINT = "checkpoint.json"
"""The file in the watcher's folder where a run that has no checkpoint keeps its work."""

_FORMATS = {
    "deadline": "d",
    "seconds": "d",
    "first": "q",
    "number": "q",
    "program": "q",
    "who": "1024s",
    "place": "1024s",
}
_LAYOUT = struct.Struct("=" + "".join(_FORMATS.values()))
_FIELDS = {
    name: (struct.Struct(f"={code}"), struct.calcsize("=" + "".join([*_FORMATS.values()][:i])))
    for i, (name, code) in enumerate(_FORMATS.items())
}

folder: Path | None = None
"""The folder of the process that watches this one, if any does."""
_memory: mmap.mmap | None = None
_deadline: Any = [0.0]
number: Any = [0]
"""Its one element is the field `number`, which can be set this way faster than by `note`."""
_called: tuple[str, float] | None = None
"""The `who` and `seconds` in the record, which are written only when they change."""


class Record(NamedTuple):
    """What a watched process was doing when it last said."""

    deadline: float = 0.0
    """When its call should have ended, by `time.monotonic`. It is 0 between calls."""
    seconds: float = 0.0
    """The time that the call was allowed."""
    first: int = 0
    """The number of the first replicate in its chunk."""
    number: int = 0
    """The number of the replicate within the chunk."""
    program: int = 0
    """The process id of the program that it is running, or 0."""
    who: str = ""
    place: str = ""

    @classmethod
    def read(cls, path: Path) -> "Record":
        """Read a process's record, which is empty if the process has not yet written it."""
        try:
            values = _LAYOUT.unpack(path.read_bytes())
        except (OSError, struct.error):
            return cls()
        fields: list[Any] = [
            x.rstrip(b"\0").decode(errors="replace") if isinstance(x, bytes) else x for x in values
        ]
        return cls(*fields)


def be_watched(watchers_folder: Path) -> None:
    """From now on, record this process's calls in the folder, and its stack if it crashes."""
    global folder, _memory, _deadline, number, _called
    path = watchers_folder / str(os.getpid())
    path.write_bytes(bytes(_LAYOUT.size))
    with path.open("r+b") as file:
        folder, _memory = watchers_folder, mmap.mmap(file.fileno(), _LAYOUT.size)
    _deadline = memoryview(_memory)[_FIELDS["deadline"][1] :][:8].cast("d")
    number, _called = memoryview(_memory)[_FIELDS["number"][1] :][:8].cast("q"), None
    stack = os.open(path.with_suffix(".stack"), os.O_WRONLY | os.O_CREAT)
    faulthandler.enable(stack, all_threads=False)
    if SHOW_STACK is not None:
        faulthandler.register(SHOW_STACK, stack, all_threads=False)


def note(field: str, value: float | str) -> None:
    """Set one field of this process's `Record`."""
    if _memory is not None:
        layout, offset = _FIELDS[field]
        stored = value.encode(errors="replace") if isinstance(value, str) else value
        layout.pack_into(_memory, offset, stored)


def begin(who: str, seconds: float, deadline: float) -> bool:
    """Record that a user's code is called, and give True if `end` must follow.

    A call that is inside another counts as part of that.
    """
    global _called
    if _deadline[0] or _memory is None:
        return False
    if _called != (who, seconds):
        _called = who, seconds
        note("who", who)
        note("seconds", seconds)
    _deadline[0] = deadline
    return True


def end() -> None:
    _deadline[0] = 0.0


@contextmanager
def untimed(who: str) -> Iterator[None]:
    """Record that this block runs a user's code, which may take any time."""
    is_noted = begin(who, math.inf, math.inf)
    try:
        yield
    finally:
        if is_noted:
            end()


@contextmanager
def place(words: str, first: int = 0) -> Iterator[None]:
    """Give the words that end the message of a crash in this block, such as the point and the seed.

    `first` is the number of the block's first replicate.
    """
    note("place", words)
    note("first", first)
    note("number", 0)
    try:
        yield
    finally:
        note("place", "")


def placed(words: str, replicate: int) -> str:
    """Fill the number of a replicate into the words of a `place`."""
    return words.replace(REPLICATE, f"{replicate:,}")
