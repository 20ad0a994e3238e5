"""A user's own function: found from its name, described in reports, and sent to workers.

Text never becomes code by itself. Only `trusted` loads a name, and it is called on what a user has
typed or passed in Python, or on what a file names if `--allow-code` was given.
"""

import functools
import hashlib
import importlib
import inspect
import io
import linecache
import os
import pickle
import re
import sys
import types
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from simcheck.errors import CodeError, InputError, in_one_line, quoted, unknown
from simcheck.support import calls, modules
from simcheck.support.fingerprints import fingerprint, is_users, look_closely
from simcheck.support.guard import failure, prints_on_stderr
from simcheck.support.text import visible
from simcheck.support.textfiles import read_text

Function = Callable[..., Any]

REFERENCE = re.compile(r"(?P<home>.+\.py|[^\W\d][\w.]*):(?P<name>[^\W\d][\w.]*)", re.DOTALL)
"""The form in which text names a function: FILE.py:NAME or MODULE:NAME."""
UNSTORED = "python "
"""What a report has before the name of a lambda or a closure, which no file can name."""


class Untrusted(str):
    """Text from a stored report that names code, and stays as untrusted as the report's file.

    The mark is on the text, so that it survives any copy or selection of the suite that holds it.
    """


class UserFunction:
    """A user's statistic, simulator or formula, with its name, its arguments and a fingerprint.

    It is sent to a worker as source text or as bytes, and is loaded on its first call there.
    """

    def __init__(
        self, function: Callable[..., Any], reference: str, source: tuple[str, ...] | None = None
    ) -> None:
        self._function: Callable[..., Any] | None = function
        self._source = source
        """The path, text and name that it was loaded from, if that was a file."""
        self._packed: bytes | None = None
        self.reference = reference
        """How a stored suite names it."""
        self.name = reference.removeprefix(UNSTORED).rpartition(":")[2].rpartition(".")[2]
        self.fingerprint = fingerprint(function)
        self.surroundings, self._words = _surroundings(function, source[1] if source else None)
        """A digest of what `fingerprint` misses, if the function is not a library's or ours."""
        self._modules_then = 0
        try:
            parameters = inspect.signature(function).parameters.values()
        except ValueError:
            raise InputError(f"{self.name} has no named parameters: wrap it in a def") from None
        named = [x for x in parameters if x.kind not in (x.VAR_POSITIONAL, x.VAR_KEYWORD)]
        self.names = tuple(each.name for each in named)
        self.required = tuple(each.name for each in named if each.default is each.empty)
        self.defaults = {x.name: x.default for x in named if type(x.default) in (str, int)}
        """Those of its arguments' defaults that are words or whole numbers."""
        self.takes_any = any(each.kind == each.VAR_KEYWORD for each in parameters)

    def __call__(self, /, *first: Any, **arguments: Any) -> Any:
        return self.call(arguments, first)

    def call(self, arguments: Mapping[str, Any], first: tuple[Any, ...] = ()) -> Any:
        if self._function is None:
            source = self._source
            self._function = _in_file(*source) if source else pickle.loads(self._packed or b"")
        value = self._function(*first, **arguments)
        if len(sys.modules) != self._modules_then:  # so a file is read before it can be edited
            self._modules_then = len(sys.modules)
            self.loaded_modules()
        return value

    def loaded_modules(self) -> dict[str, str]:
        """Give the digest of each module of the user's that it can reach in this process so far."""
        return modules.loaded(self._words)

    def takes(self, name: str) -> bool:
        return self.takes_any or name in self.names

    def check_names(self, known: Iterable[str], role: str) -> None:
        """Refuse a function that needs an argument that we have no value for."""
        known = list(known)
        for name in self.required:
            if name not in known:
                raise InputError(f"{role} {self.name}: {unknown('argument', name, known)}")

    def __getstate__(self) -> dict[str, Any]:
        if self._source is None and self._packed is None:
            self._packed = _by_value(self._function, self.name)
        return vars(self) | {"_function": None}


def _surroundings(function: Any, text: str | None) -> tuple[str | None, frozenset[str]]:
    """Give a close digest of a function and of its file, whose `text` may be known, and its words.

    A script or a notebook is left out, since most of it says how to run and what to do afterwards.
    """
    digest, texts = look_closely(function)
    words, home = modules.split(texts), getattr(_innermost(function), "__module__", None)
    if text is None and not is_users(home):
        return digest if words else None, words
    if text is None and home != "__main__":
        file = getattr(sys.modules.get(home or ""), "__file__", "")
        linecache.checkcache(file)
        text = "".join(linecache.getlines(file))
    try:
        source = modules.home_of(text or "", words)
    except (SyntaxError, ValueError, RecursionError):  # it is being edited, or is not Python
        return digest, words
    return digest + source.digest, source.words


def _by_value(function: Any, name: str) -> bytes:
    """Pickle a function, with its code if that can be done, since a worker may lack its module."""
    import cloudpickle

    module = inspect.getmodule(_innermost(function))
    if module and module.__name__ != "__main__" and is_users(module.__name__):
        cloudpickle.register_pickle_by_value(module)
        try:
            return _pickled(function)
        except Exception:  # it uses something that cannot be copied, so it goes by its name
            pass
        finally:
            cloudpickle.unregister_pickle_by_value(module)
    try:
        return _pickled(function)
    except Exception as error:
        raise InputError(
            f"{name} cannot be sent to workers ({in_one_line(error)}): give it as FILE.py:NAME, or "
            "use one worker"
        ) from None


def _pickled(function: Any) -> bytes:
    import cloudpickle

    class Pickler(cloudpickle.Pickler):
        def reducer_override(self, value: Any) -> Any:
            # cloudpickle knows only plain modules, and msprime is of a class of its own.
            if isinstance(value, types.ModuleType) and type(value) is not types.ModuleType:
                return importlib.import_module, (value.__name__,)
            return super().reducer_override(value)

    Pickler(written := io.BytesIO()).dump(function)
    return written.getvalue()


def names_code(value: object) -> bool:
    return isinstance(value, str) and REFERENCE.fullmatch(value.strip()) is not None


def trusted(value: Any, folder: Path = Path()) -> Any:
    """Wrap a function as a `UserFunction`, or load one from its name, which runs the user's code.

    Anything else is given back as it is.
    """
    if callable(value) and not isinstance(value, UserFunction):
        return UserFunction(value, _reference_to(value))
    if isinstance(value, str) and value.startswith(UNSTORED):
        raise InputError(
            f"{quoted(value.removeprefix(UNSTORED))} was passed in Python, and no file has it: run "
            "it from there again"
        )
    if not names_code(value):
        return value
    home, _, name = value.strip().rpartition(":")
    if home.endswith(".py"):
        path = folder / home
        return _from_file(os.path.normpath(path), str(path.absolute()), read_text(path), name)
    if (here := str(Path.cwd())) not in sys.path:
        sys.path.append(here)
    module = _guarded(functools.partial(importlib.import_module, home), f"importing {home}")
    return UserFunction(_member(module, name, home), f"{home}:{name}")


def refuse_code(named: Iterable[str]) -> InputError:
    return InputError(
        f"it would run {'; '.join(map(visible, named))}. Give --allow-code if you trust that"
    )


@functools.lru_cache(256)
def _from_file(shown: str, path: str, text: str, name: str) -> UserFunction:
    return UserFunction(_in_file(path, text, name), f"{shown}:{name}", (path, text, name))


def _in_file(path: str, text: str, name: str) -> Callable[..., Any]:
    return _member(_module(path, text), name, Path(path).name)


@functools.lru_cache(64)
def _module(path: str, text: str) -> types.ModuleType:
    """Run a file's text as a module. A worker on another machine has the text, but not the file."""
    digest = hashlib.sha256(os.fsencode(path)).hexdigest()[:12]
    module = types.ModuleType(modules.FILE_PREFIX + digest)
    module.__file__ = path
    sys.modules[module.__name__] = module
    linecache.cache[path] = (len(text), None, text.splitlines(keepends=True), path)
    if (folder := str(Path(path).parent)) not in sys.path:  # for the modules beside it
        sys.path.append(folder)
    _guarded(lambda: exec(compile(text, path, "exec"), vars(module)), f"loading {Path(path).name}")
    return module


def _guarded(load: Callable[[], Any], doing: str) -> Any:
    try:
        with prints_on_stderr(), calls.untimed(doing):
            return load()
    except (Exception, SystemExit) as error:
        raise failure(doing, error) from None


def _member(module: types.ModuleType, name: str, home: str) -> Callable[..., Any]:
    found: Any = module
    for part in name.split("."):
        if not hasattr(found, part):
            own = [key for key, x in vars(module).items() if callable(x) and key[0] != "_"]
            raise CodeError(f"{visible(home)}: {unknown('function', name, own)}")
        found = getattr(found, part)
    if not callable(found):
        raise CodeError(f"{visible(home)}: {name} is not a function")
    return found


def _innermost(function: Any) -> Any:
    return _innermost(function.func) if isinstance(function, functools.partial) else function


def _reference_to(function: Any) -> str:
    name = getattr(_innermost(function), "__name__", type(function).__name__)
    module = sys.modules.get(getattr(function, "__module__", None) or "")
    file = getattr(module, "__file__", None) or ""
    if module is None or getattr(module, name, None) is not function:
        return UNSTORED + name
    if not is_users(module.__name__):
        return f"{module.__name__}:{name}"
    # Loading a script again would run all of it.
    is_loadable = file.endswith(".py") and module.__name__ != "__main__"
    return f"{os.path.relpath(file)}:{name}" if is_loadable else UNSTORED + name
