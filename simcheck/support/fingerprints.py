"""A digest of a user's function that changes when its results could, and not otherwise.

It covers the function's compiled code, and the helpers, constants and closure that this uses.
Comments, line numbers and other functions in the file play no part. Installed libraries are known
only by name.

Stored checkpoints hold `fingerprint`, so what that covers is fixed. `look_closely` covers more.
"""

import functools
import hashlib
import inspect
import pickle
import re
import sys
import sysconfig
import types
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path

_OURS = ("simcheck", "analytic")
_PLAIN = (type(None), bool, int, float, complex, str, bytes, range, Path)


def is_users(module_name: str | None) -> bool:
    """Whether a module is the user's own, as against an installed library or ours."""
    module = sys.modules.get(module_name or "")
    if module is None or module.__name__ == "__main__":  # a notebook's code, or that of `exec`
        return True
    file = getattr(module, "__file__", None)
    if file is None or module.__name__.partition(".")[0] in _OURS:
        return False
    path = Path(file)
    is_installed = not {"site-packages", "dist-packages"}.isdisjoint(path.parts)
    return not (is_installed or path.is_relative_to(sysconfig.get_path("stdlib")))


def fingerprint(function: object) -> str:
    return _digest(_parts(function, {}, _contents))


def look_closely(function: object) -> tuple[str, set[str]]:
    """Give a digest that also covers slots, and what a function takes from the user's modules.

    With it come the names and strings in the code that was reached, and the names of its modules.
    """
    seen: dict[int, object] = {}
    try:
        digest = _digest(_parts(function, seen, _all_contents))
    except RecursionError:  # a module holds something very deep, so its text must do
        digest = _digest(_parts(function, seen := {}, _contents))
    texts: set[str] = set()
    for value in seen.values():
        if isinstance(value, types.CodeType):
            texts.update(value.co_names, (x for x in value.co_consts if isinstance(x, str)))
        elif isinstance(value, types.ModuleType) and is_users(value.__name__):
            texts.add(value.__name__)
        elif inspect.isfunction(value) or inspect.isclass(value):
            is_elsewhere = value.__module__ != getattr(function, "__module__", None)
            texts.update([str(value.__module__)] * (is_elsewhere and is_users(value.__module__)))
    return digest, texts


def _digest(parts: Iterator[str | bytes]) -> str:
    digest = hashlib.sha256()
    for part in parts:
        digest.update(part if isinstance(part, bytes) else part.encode(errors="replace"))
        digest.update(b"\0")
    return digest.hexdigest()[:12]


def _parts(
    value: object, seen: dict[int, object], contents: Callable[[object], list[object]]
) -> Iterator[str | bytes]:
    """Give the pieces of text and bytes that make up the digest of `value`.

    `seen` stops cycles. It also keeps its objects alive, so that no id is used twice.
    """
    if isinstance(value, _PLAIN):
        yield repr(value)
        return
    if id(value) in seen:
        return
    if not isinstance(value, tuple | frozenset):  # which Python may or may not share
        seen[id(value)] = value
    yield type(value).__name__
    for each in contents(value):
        yield from _parts(each, seen, contents)


def _all_contents(value: object) -> list[object]:
    if isinstance(value, types.ModuleType):  # its text is left to `modules.py`
        return [value.__name__]
    found = _contents(value)
    if inspect.isfunction(value) and is_users(value.__module__):
        names = list(dict.fromkeys(_names(value.__code__)))
        used = [value.__globals__.get(name) for name in names]
        used += [_in_cell(cell) for cell in value.__closure__ or ()]
        return [*found, vars(value), _taken_from_modules(used, names)]
    if not inspect.isclass(value) and is_users(type(value).__module__):
        # This gives the slots and the attributes, whatever the class does about pickling.
        return [*found, type(value), object.__getstate__(value)]
    return found


def _taken_from_modules(values: list[object], names: list[str]) -> list[object]:
    """Give the attributes with these names, of each of `values` that is a module of the user's."""
    found, opened = list(values), []
    for value in found:  # which grows, so as to reach the modules of a package
        if isinstance(value, types.ModuleType) and is_users(value.__name__) and value not in opened:
            opened.append(value)
            found += [vars(value)[x] for x in names if x in vars(value) and x != "__file__"]
    return [x for x in found[len(values) :] if not isinstance(x, types.ModuleType)]


def _contents(value: object) -> list[object]:
    if isinstance(value, types.CodeType):
        return [value.co_code, value.co_consts, value.co_names, value.co_varnames]
    if isinstance(value, Mapping):
        return list(value.items())
    if isinstance(value, list | tuple):
        return list(value)
    if isinstance(value, set | frozenset):
        return [*sorted(map(fingerprint, value))]
    if isinstance(value, functools.partial):
        return [value.func, value.args, value.keywords]
    if isinstance(value, types.MethodType):
        return [value.__func__, value.__self__]
    if isinstance(value, property):
        return [value.fget]
    if isinstance(value, types.ModuleType):
        file = getattr(value, "__file__", None)
        has_source = is_users(value.__name__) and file and Path(file).is_file()
        return [Path(str(file)).read_bytes() if has_source else value.__name__]
    if inspect.isfunction(value) and is_users(value.__module__):
        used = [name for name in _names(value.__code__) if name in value.__globals__]
        return [
            value.__code__,
            value.__defaults__,
            value.__kwdefaults__,
            [_in_cell(cell) for cell in value.__closure__ or ()],
            [value.__globals__[name] for name in used],
        ]
    if inspect.isclass(value) and is_users(value.__module__):
        own = [x for name, x in vars(value).items() if callable(x) or not name.startswith("__")]
        return [*value.__bases__, *own]
    if not inspect.isclass(value) and is_users(type(value).__module__):
        return [type(value), getattr(value, "__dict__", None)]
    if "__wrapped__" in getattr(value, "__dict__", ()):  # a cached or a compiled function
        return [vars(value)["__wrapped__"]]
    if isinstance(value, staticmethod | classmethod):
        return [value.__func__]
    try:
        return [pickle.dumps(value)]
    except Exception:  # an open file or a lock, say, whose state is no code
        return [re.sub(r"0x[0-9a-f]+", "", str(getattr(value, "__qualname__", "")))]


def _in_cell(cell: types.CellType) -> object:
    try:
        return cell.cell_contents
    except ValueError:  # it has not been assigned yet
        return None


def _names(code: types.CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _names(constant)
