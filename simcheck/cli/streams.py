"""Keep stdout for results, and keep a failure to print from changing how a command ends."""

import contextlib
import errno
import os
import sys
from collections.abc import Iterator
from typing import Any, TextIO


class Guarded:
    """A text stream that drops what it cannot write, and remembers why."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self.failure: OSError | None = None
        """What lost some text. A reader that has left, as `head` does, has lost nothing."""

    def write(self, text: str) -> int:
        try:
            self._stream.write(text)
        except OSError as error:
            self._give_up(error)
        return len(text)

    def flush(self) -> None:
        try:
            self._stream.flush()
        except OSError as error:
            self._give_up(error)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def _give_up(self, error: OSError) -> None:
        if error.errno not in (errno.EPIPE, errno.ECONNRESET):
            self.failure = error
        # Python flushes the stream again at exit, and changes the status if that fails.
        with contextlib.suppress(OSError), open(os.devnull, "wb") as nowhere:  # noqa: PTH123
            os.dup2(nowhere.fileno(), self._stream.fileno())


@contextlib.contextmanager
def stdout_for_results_only() -> Iterator[None]:
    """Let only `sys.stdout` reach the real stdout, and only in this block.

    What compiled code or another program prints goes to stderr from now on, even as we exit.
    """
    old = sys.stdout
    results = os.fdopen(os.dup(1), "w", encoding=old.encoding, errors=old.errors)
    os.dup2(2, 1)
    try:
        with contextlib.redirect_stdout(results):
            yield
    finally:
        with contextlib.suppress(OSError):
            results.close()


def open_closed_streams() -> None:
    """Send a stream that the caller closed, as with `>&-`, to the null device.

    Otherwise the next file to be opened would take its number, and receive what is printed.
    """
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:
            nowhere = open(os.devnull, mode, encoding="utf-8")  # noqa: PTH123, SIM115
            os.set_inheritable(nowhere.fileno(), True)
            setattr(sys, name, nowhere)
