"""Read the options that name a simulator."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from simcheck.errors import InputError, quoted
from simcheck.support import values
from simcheck.support.functions import UserFunction, trusted

if TYPE_CHECKING:
    from simcheck.engines.external.engine import SimulatorEngine

SOURCES = ("simulator", "command", "files")


def read_simulator(given: Mapping[str, Any], folder: Path = Path()) -> "SimulatorEngine | None":
    """Make the engine for the option `simulator`, `command` or `files`; None if none is given.

    This can run a user's file, so the options must be trusted. Paths are relative to `folder`.
    `given` may have the user's parameters too.
    """
    named = [key for key in ("engine", *SOURCES) if given.get(key) is not None]
    if len(named) > 1:
        raise InputError(f"give {named[0]} or {named[1]}, not both")
    scale = given.get("time_scale")
    if not {*named} & {*SOURCES}:
        if scale is not None:
            raise InputError("time_scale is about a simulator: give simulator, command or files")
        return None
    from simcheck.engines.external.arguments import USUAL
    from simcheck.engines.external.engine import SimulatorEngine

    scale = None if scale is None else values.POSITIVE("time_scale", scale)
    stated = frozenset(name for name in USUAL if given.get(name) is not None)
    return SimulatorEngine(_source(named[0], given[named[0]], folder), scale, stated)


def _source(key: str, value: Any, folder: Path) -> Any:
    from simcheck.engines.external.files import Files
    from simcheck.engines.external.sources import Command, Function

    if key == "simulator":
        if not isinstance(function := trusted(value, folder), UserFunction):
            raise InputError(f"simulator must be a function or FILE.py:NAME, not {quoted(value)}")
        return Function(function)
    if key == "command":
        if not isinstance(value, str):
            raise InputError(f"command must be text, not {quoted(value)}")
        return Command(value)
    paths = list(value) if isinstance(value, list | tuple) else [value]
    if not paths or not all(isinstance(each, str | os.PathLike) for each in paths):
        raise InputError(f"files must be a path or a list of paths, not {quoted(value)}")
    return Files([os.path.normpath(folder / each) for each in paths])
