"""Tell the user, once, why a first run is slow to start."""

import sys
from collections.abc import Callable

KEPT = "compiling for this machine, which takes some seconds; later runs start at once"
NOWHERE_TO_KEEP = (
    "compiling for this machine, as every run must until NUMBA_CACHE_DIR names a folder that can "
    "be written to"
)
SOURCE_CHANGED = (
    "compiling afresh, since its files have changed after they were imported: restart Python to "
    "use the new ones"
)


def _on_terminal(words: str) -> None:
    """A program that imports us gets no stray line in its logs."""
    if sys.stderr is not None and (sys.stderr.isatty() or "ipykernel" in sys.modules):
        print(f"arg-simcheck is {words}", file=sys.stderr, flush=True)


say: Callable[[str], None] = _on_terminal
"""The command line, and a worker process, put their own way of saying it here."""
_is_said = False


def say_once(words: str) -> None:
    global _is_said
    if not _is_said:
        _is_said = True
        say(words)
