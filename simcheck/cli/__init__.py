"""The `simcheck` command: argument parsing, and the exit status."""

import logging
import os
import signal
import sys
import traceback
from collections.abc import Sequence
from contextlib import nullcontext, redirect_stderr, redirect_stdout
from typing import Any

import typer

from _simcheck_jit import notice
from simcheck.cli import supervisor
from simcheck.cli.commands import app
from simcheck.cli.output import Notes, tell
from simcheck.cli.streams import Guarded, open_closed_streams, stdout_for_results_only
from simcheck.errors import InputError, shortage

BAD_INPUT = 2
"""Also for work that cannot finish."""
INTERNAL_ERROR = 70
"""A fault of ours. Python's own status for that, 1, would read as a disagreement."""
INTERRUPTED = 130


def run(arguments: Sequence[str]) -> int:
    """Run one command line and give its exit status."""
    stdout, stderr = Guarded(sys.stdout), Guarded(sys.stderr)
    with redirect_stdout(stdout), redirect_stderr(stderr):
        status = _status(arguments)
        stdout.flush()
        if stdout.failure is not None:
            tell(f"error: cannot write to stdout: {stdout.failure.strerror}")
            status = status if status in (INTERNAL_ERROR, INTERRUPTED) else BAD_INPUT
        stderr.flush()
    return status


def _status(arguments: Sequence[str]) -> int:
    try:
        return int(app(list(arguments) or ["--help"], "simcheck", standalone_mode=False) or 0)
    except InputError as error:
        return _refusal(error)
    except KeyboardInterrupt:
        return INTERRUPTED
    except (typer.Abort, SystemExit) as error:
        # typer takes any EOFError for the end of typing, and exits with 1 on any broken pipe.
        return _failure(error.__context__ or error)
    except typer.TyperException as error:
        tell(f"error: {error.format_message()}")
        return BAD_INPUT
    except Exception as error:
        return _failure(error)


def _refusal(error: InputError) -> int:
    for line in "\n".join(getattr(error, "__notes__", ())).splitlines():
        tell(line)
    tell(f"error: {error}")
    return BAD_INPUT


def _failure(error: BaseException) -> int:
    if cause := shortage(error):
        tell(f"error: cannot finish: {cause}")
        return BAD_INPUT
    traceback.print_exception(error)
    return INTERNAL_ERROR


def main() -> None:
    open_closed_streams()
    logging.getLogger().addHandler(Notes())
    notice.say = lambda words: tell(f"note: {words}")
    arguments = sys.argv[1:]
    may_run_code, me = supervisor.may_run_code(arguments), os.getpid()
    named = [getattr(signal, x) for x in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, x)]
    stops = [x for x in named if signal.getsignal(x) != signal.SIG_IGN]  # as `nohup` leaves one
    try:
        if may_run_code and (status := supervisor.supervise(stops)) is not None:
            sys.exit(status)
    except InputError as error:
        with redirect_stderr(Guarded(sys.stderr)):
            sys.exit(_refusal(error))
    with stdout_for_results_only() if may_run_code else nullcontext():
        status = _run_until_stopped(arguments, stops, is_supervised=os.getpid() != me)
    sys.exit(status)


def _run_until_stopped(
    arguments: Sequence[str], stops: Sequence[signal.Signals], is_supervised: bool
) -> int:
    """Run a command line. Each of `stops` ends it as Ctrl-C does, which saves the checkpoint."""
    received: list[int] = []

    def stop(number: int, frame: object) -> None:
        # A second signal ends the run at once. But a hangup often comes twice, and so does any
        # signal that a supervisor passes on, which then sees to that itself.
        is_repeat = bool(received)
        received.append(number)
        if not is_supervised and number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, before[number])
        if not is_repeat:
            raise KeyboardInterrupt

    before: dict[int, Any] = {number: signal.signal(number, stop) for number in stops}
    status = run(arguments)
    for number in () if received else stops:
        signal.signal(number, signal.SIG_DFL)
    return 128 + received[0] if received else status
