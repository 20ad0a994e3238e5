"""Find the source files behind compiled code, and whether this process still runs what they say.

Machine code is built from what Python has imported, but is filed under a digest of what is on disk.
An upgrade or an edit can make the two differ while a process runs.
"""

import functools
import os
import re
from collections.abc import Iterable
from importlib.machinery import SourceFileLoader
from importlib.util import cache_from_source
from pathlib import Path

_IMPORT = re.compile(
    r"^\s*(?:from|import) ((?:analytic|simcheck)\b[\w.]*)(?: import (\([^)]*\)|.*))?", re.M
)

_at_import: dict[str, tuple[int, ...] | None] = {}
"""The stamp that each source file had before its package was imported."""


def watch(module: str) -> None:
    """Note the state of the source files in and below the folder of the file `module`.

    A package calls this before it imports any of its modules. Without it, no code is kept on disk.
    """
    for folder, below, names in os.walk(Path(module).parent, followlinks=True):
        below[:] = [name for name in below if name != "__pycache__"]
        for path in (f"{folder}{os.sep}{name}" for name in names if name.endswith(".py")):
            _at_import.setdefault(path, _stamp(path))


def are_as_imported(files: Iterable[Path]) -> bool:
    """Whether none of these files has been written since `watch` saw it, even to undo an edit."""
    return all(
        (stamp := _stamp(path)) and stamp == _at_import.get(path) for path in map(str, files)
    )


def _stamp(path: str) -> tuple[int, ...] | None:
    try:
        status = os.stat(path)  # noqa: PTH116 (a Path would double the cost of `watch`)
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns, status.st_ctime_ns


@functools.cache
def has_stale_bytecode(file: Path) -> bool:
    """Whether Python imports an older text of `file` from its `.pyc`.

    It does so after a change that keeps the file's size, and its time to the second.
    """
    bytecode = Path(cache_from_source(str(file)))
    if not bytecode.is_file() or bytecode.stat().st_mtime_ns > file.stat().st_ctime_ns:
        return False
    loader = SourceFileLoader(file.stem, str(file))
    return loader.get_code(file.stem) != loader.source_to_code(file.read_bytes(), str(file))


@functools.cache
def built_in(module: Path) -> tuple[Path, ...]:
    """The source files from which a module's kernels can take code or constants."""
    found = [module]
    for path in found:  # which grows meanwhile
        found += [each for each in _imports(path) if each not in found]
    return (*sorted({*found, *_beside(module)}), *sorted(_beside(Path(__file__))))


def _beside(module: Path) -> list[Path]:
    """The modules in the same folder, without an editor's copies and locks."""
    return [path for path in module.parent.glob("*.py") if path.stem.isidentifier()]


@functools.cache
def _imports(module: Path) -> list[Path]:
    """The files of ours that a module names in an import."""
    root = next(folder for folder in module.parents if not (folder / "__init__.py").exists())
    found = []
    for source, names in _IMPORT.findall(content(module).decode(errors="replace")):
        place = root.joinpath(*source.split("."))
        found += [place.with_suffix(".py"), place / "__init__.py"]
        found += [place / f"{name}.py" for name in re.findall(r"\w+", names)]
    return [path for path in dict.fromkeys(found) if str(path) in _at_import or path.is_file()]


@functools.cache
def content(file: Path) -> bytes:
    """A file's bytes, or none if it cannot be read, as when an upgrade has just removed it."""
    try:
        return file.read_bytes()
    except OSError:
        return b""


watch(__file__)
