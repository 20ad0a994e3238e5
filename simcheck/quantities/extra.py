"""Read `extra`: a user's own parameters, which only their own functions or command understand."""

import dataclasses
import itertools
import keyword
import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from simcheck.engines.statistic import VIEWS
from simcheck.errors import InputError, quoted
from simcheck.model.parameters import PARAMETERS
from simcheck.model.question import Extra
from simcheck.results import Check
from simcheck.support.plain import plain
from simcheck.support.values import MAX_POINTS

_TAKEN = {*PARAMETERS, *VIEWS, *(each.name for each in dataclasses.fields(Check))}
"""An extra parameter is an argument beside ours, and a column beside the fields of a result."""


def read_extra(given: object) -> dict[str, list[Any]]:
    """Give the values of each parameter, from a mapping or from texts such as `alpha=1.2,1.5`."""
    if given is None:
        return {}
    if not isinstance(given, Mapping):
        given = _from_texts(given if isinstance(given, list | tuple) else [given])
    found = {_name(name): _values(name, value) for name, value in given.items()}
    if (count := math.prod(map(len, found.values()))) > MAX_POINTS:
        raise InputError(f"extra gives {count:,} combinations; the limit is {MAX_POINTS:,}")
    return dict(sorted(found.items()))


def extra_combinations(given: object) -> list[Extra]:
    lists = read_extra(given)
    return [tuple(zip(lists, x, strict=True)) for x in itertools.product(*lists.values())]


def _from_texts(texts: Any) -> dict[str, list[Any]]:
    found: dict[str, list[Any]] = {}
    for text in texts:
        name, _, listed = text.partition("=") if isinstance(text, str) else ("", "", "")
        if not listed or "=" in listed:
            raise InputError(
                f"extra must name one parameter and its values, as alpha=1.2,1.5 does, not "
                f"{quoted(text)}"
            )
        found.setdefault(name.strip(), []).extend(map(_typed, listed.split(",")))
    return found


def _typed(text: str) -> Any:
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text)
    return {"true": True, "false": False}.get(text.strip().lower(), text.strip())


def _name(name: object) -> str:
    if not isinstance(name, str) or not name.isidentifier() or keyword.iskeyword(name):
        raise InputError(f"extra {quoted(name)} must be a name that a Python argument could have")
    if name in _TAKEN or name.startswith("ms_"):  # as our placeholders do
        way = "give it by itself" if name in PARAMETERS else "choose another"
        raise InputError(f"extra cannot have {name}, which is one of our own names: {way}")
    return str(name)


def _values(name: str, given: Any) -> list[Any]:
    is_many = isinstance(given, list | tuple | range) or getattr(given, "ndim", 0) > 0
    found = []
    for each in given if is_many else [given]:
        value = plain(each) if hasattr(each, "dtype") else each
        is_number = isinstance(value, int | float) and abs(value) < math.inf
        if not (is_number or (isinstance(each, str) and each)):
            raise InputError(
                f"extra {name} must be a finite number, a word, true or false, or a list of those, "
                f"not {quoted(each)}"
            )
        found.append(str(value) if isinstance(value, str) else value)
    if not found:
        raise InputError(f"extra {name} has no values")
    return list(dict.fromkeys(found))
