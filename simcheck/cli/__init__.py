"""The `simcheck` command: argument parsing, and the exit status."""

import logging
import os
import sys
import traceback
from collections.abc import Sequence

import typer

from simcheck.cli.commands import app
from simcheck.cli.output import tell
from simcheck.errors import InputError

BAD_INPUT = 2
INTERNAL_ERROR = 70
"""A fault of ours. Python's own status for that, 1, would read as a disagreement."""
INTERRUPTED = 130


def run(arguments: Sequence[str]) -> int:
    """Run one command line and give its exit status."""
    try:
        return int(app(list(arguments) or ["--help"], "simcheck", standalone_mode=False) or 0)
    except InputError as error:
        tell(f"error: {error}")
        return BAD_INPUT
    except (KeyboardInterrupt, typer.Abort):
        return INTERRUPTED
    except typer.TyperException as error:
        tell(f"error: {error.format_message()}")
        return BAD_INPUT
    except Exception:
        traceback.print_exc()
        return INTERNAL_ERROR


def main() -> None:
    logging.basicConfig(format="note: %(message)s")
    status = run(sys.argv[1:])
    try:
        sys.stdout.flush()
    except BrokenPipeError:  # as in `simcheck ... | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.exit(status)
