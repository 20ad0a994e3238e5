"""Digests of the user's own modules, by which a checkpoint notices that one has been edited.

A function can reach a module in ways that no look at its values shows, such as an import in its
body. So a module counts if it is loaded and its name is among the *words* (the names and the
strings) of the function, or of another module that counts. Comments and layout play no part.
"""

import ast
import functools
import hashlib
import sys
import types
import warnings
from collections.abc import Iterable, Mapping
from importlib.machinery import PathFinder
from pathlib import Path
from typing import NamedTuple

from simcheck.support.fingerprints import is_users

FILE_PREFIX = "_user_"
"""What the name of a module starts with if it was given as FILE.py, and not imported."""

_IMPORTS_ANYTHING = {"import_module", "__import__"}
_CALLS_ANYTHING = {"globals", "eval", "exec", "modules"}
_SCRIPT_TEST = "__name__ == '__main__'"


class Source(NamedTuple):
    """What is known of some code from its text."""

    digest: str
    words: frozenset[str]


_first_seen: dict[str, tuple[object, Source]] = {}
"""Each module's spec, which a reload replaces, and its source when that spec was first seen."""


def loaded(words: frozenset[str]) -> dict[str, str]:
    """Give, by name, the digest of each module of the user's that these words lead to."""
    found: dict[str, str] = {}
    while words:
        is_any = not words.isdisjoint(_IMPORTS_ANYTHING)
        named = [x for x in list(sys.modules) if is_any or x.rpartition(".")[2] in words]
        new = {x: source for x in named if x not in found and (source := _as_loaded(x))}
        if not new:
            break
        found |= {name: source.digest for name, source in new.items()}
        words = words.union(*(source.words for source in new.values()))
    return found


def changed(digests: Mapping[str, str]) -> str | None:
    """Name a module that no longer has its digest, as it is loaded here or as its file now is."""
    for name, digest in digests.items():
        on_disk = _in_file(_file_of(name))
        if on_disk is None or {on_disk.digest, (_as_loaded(name) or on_disk).digest} != {digest}:
            return name
    return None


def home_of(text: str, words: frozenset[str]) -> Source:
    """Read the file that defines a function with these words, less what cannot bear on it.

    That is any block that runs only in a script, and the functions that nothing else names. So a
    formula can be corrected without loss to the statistic beside it.
    """
    body = [
        statement
        for statement in _parsed(text).body
        if not (isinstance(statement, ast.If) and ast.unparse(statement.test) == _SCRIPT_TEST)
        or statement.orelse
    ]
    while True:
        kept = [
            statement
            for statement in body
            if not isinstance(statement, ast.FunctionDef)
            or statement.decorator_list
            or statement.name in words
            or not words.isdisjoint(_CALLS_ANYTHING)
        ]
        source = _source(ast.Module(kept, []))
        if source.words <= words:
            return Source(source.digest, words)
        words |= source.words


def split(texts: Iterable[str]) -> frozenset[str]:
    """Give the words in some names and strings. Each part of a dotted name is one."""
    return frozenset(word for text in texts for word in text.split(".") if word.isidentifier())


def _as_loaded(name: str) -> Source | None:
    module = sys.modules.get(name)
    if not isinstance(module, types.ModuleType) or name.startswith((FILE_PREFIX, "_simcheck_jit")):
        return None
    # A lazy module would load itself if it were asked for an attribute in the usual way.
    attributes = object.__getattribute__(module, "__dict__")
    file, spec = attributes.get("__file__"), attributes.get("__spec__")
    if attributes.get("__name__") == "__main__" or not file or not _is_users(name, file):
        return None
    if name not in _first_seen or _first_seen[name][0] is not spec:
        if (source := _in_file(file)) is None:
            return None
        _first_seen[name] = (spec, source)
    return _first_seen[name][1]


@functools.cache
def _is_users(name: str, file: str) -> bool:
    """`is_users`, remembered for as long as the name stands for the same file."""
    return is_users(name)


def _file_of(name: str) -> str | None:
    """Find a module's file without running it or its packages."""
    if name in sys.modules:
        return getattr(sys.modules[name], "__file__", None)
    package, _, last = name.rpartition(".")
    folders = _folders_of(package)
    spec = PathFinder.find_spec(last, folders)
    return spec.origin if spec else None


def _folders_of(package: str) -> list[str]:
    """Give the folders in which the modules of a package may be, or with no name, any module."""
    if not package:
        return sys.path
    if package in sys.modules:
        return list(getattr(sys.modules[package], "__path__", ()))
    outer, _, last = package.rpartition(".")
    return [str(Path(folder, last)) for folder in _folders_of(outer)]


def _in_file(file: str | None) -> Source | None:
    try:
        return _in_bytes(Path(file).read_bytes()) if file else None
    except OSError:
        return None


@functools.lru_cache(256)
def _in_bytes(content: bytes) -> Source:
    try:
        return _source(_parsed(content))
    except (SyntaxError, ValueError, RecursionError):  # a compiled extension, say
        return Source(hashlib.sha256(content).hexdigest()[:12], frozenset())


def _parsed(text: str | bytes) -> ast.Module:
    with warnings.catch_warnings(action="ignore"):  # Python gave them when it loaded the module
        return ast.parse(text)


def _source(tree: ast.Module) -> Source:
    texts = [x for node in ast.walk(tree) for _, x in ast.iter_fields(node) if isinstance(x, str)]
    return Source(hashlib.sha256(ast.dump(tree).encode()).hexdigest()[:12], split(texts))
