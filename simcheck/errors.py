"""The exception that bad input raises, and help in wording it."""

import difflib
import errno
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

_SHORTAGES = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EMFILE, errno.ENFILE, errno.EAGAIN)
# What msprime and tskit, the system, the loader and Python's threads say in place of MemoryError.
_NO_MEMORY = (
    "out of memory",
    "cannot allocate memory",
    "failed to map segment",
    "can't start new thread",
)


class InputError(ValueError):
    """Input that cannot be used, or work that cannot finish. The message is one line."""

    def reworded(self, message: str) -> "InputError":
        """Copy this error with another message, keeping its notes, such as a user's traceback."""
        error = CodeError(message) if isinstance(self, CodeError) else InputError(message)
        for note in getattr(self, "__notes__", ()):
            error.add_note(note)
        return error

    def with_work_kept(self, checkpoint: object) -> "InputError":
        """Copy this error, adding where the work of a run that had no checkpoint has been kept."""
        return self.reworded(
            f"{self}. The work so far is kept: go on with --checkpoint {checkpoint}"
        )


class CodeError(InputError):
    """A failure of a user's statistic, simulator or formula."""

    replicate = 0
    """The number of the replicate that failed, counted from 0 within its chunk."""


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put `place`, such as a file and line, before the message of an `InputError` in the block."""
    try:
        yield
    except InputError as error:
        raise error.reworded(f"{place}: {error}") from None


def shortage(error: BaseException) -> str | None:
    """What the machine ran short of, if that is what led to `error`."""
    cause: BaseException | None = error
    while cause is not None:
        if isinstance(cause, MemoryError) or any(sign in str(cause).lower() for sign in _NO_MEMORY):
            return "out of memory"
        if isinstance(cause, OSError) and cause.errno in _SHORTAGES:
            return cause.strerror
        cause = cause.__cause__ or cause.__context__
    return None


def in_one_line(error: BaseException) -> str:
    """Describe any exception in one line, for use in a message."""
    if isinstance(error, InputError):
        return str(error)
    return shortage(error) or ": ".join([type(error).__name__, *str(error).splitlines()[:1]])


def quoted(value: object) -> str:
    """A user's value as it goes into a message: one short line, control characters escaped."""
    try:
        text = repr(value)
    except ValueError:  # Python refuses to print integers of thousands of digits.
        return "a number too large to print"
    return text if len(text) <= 60 else text[:57] + "..."


def unknown(kind: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a name that is not among `known`, with the nearest that is."""
    choices = list(known)
    by_lower = {choice.lower(): choice for choice in choices}
    nearest = difflib.get_close_matches(quoted(name).strip("'").lower(), by_lower, n=1, cutoff=0.5)
    hint = f"did you mean '{by_lower[nearest[0]]}'? " if nearest else ""
    return InputError(f"unknown {kind} {quoted(name)}: {hint}Allowed: {', '.join(choices)}")
