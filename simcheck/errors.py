"""The one exception that bad input raises, and help in wording it."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Input that cannot be used, or work that cannot finish. The message is one line."""


@contextmanager
def located(place: str) -> Iterator[None]:
    """Say where an input error arose."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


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
