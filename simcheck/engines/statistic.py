"""A user's statistic: how it is called, and what it may give."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcheck.errors import CodeError, quoted
from simcheck.support.functions import UserFunction
from simcheck.support.guard import Guard

_ARRAYS = ("genotypes", "positions")
VIEWS = ("ts", "arg", *_ARRAYS)
"""The arguments by which a statistic can ask for a replicate. Each is a property of `Replicate`."""
MAX_ELEMENTS = 1_000
_LARGEST = 1e100
_PLAIN = frozenset({bool, int, float, np.bool_, np.int32, np.int64, np.uint64, np.float64})
"""The usual types of a number, which are checked without making an array."""

Shape = tuple[tuple[str | None, int | None], ...]
"""The key and the length of each part of a value. None stands for no dict, or for no array."""
ONE_VALUE: Shape = ((None, None),)


class Output(NamedTuple):
    """One of the numbers that a statistic gives, which has a row of results to itself."""

    label: str | None
    index: int | None  # type: ignore[assignment]


@dataclass(frozen=True)
class Statistic:
    """A user's function of one replicate, what is asked about it, and the shape of its value."""

    function: UserFunction
    given: UserFunction | None = None
    """Only the replicates for which this is true are measured, and counted."""
    divided_by: UserFunction | None = None
    distribution: bool = False
    shape: Shape = ONE_VALUE
    """It comes from a first call."""

    @property
    def roles(self) -> dict[str, UserFunction]:
        """Its functions, each under the word that messages use for it."""
        found = {"statistic": self.function, "given": self.given, "divided_by": self.divided_by}
        return {role: function for role, function in found.items() if function}

    @property
    def views(self) -> set[str]:
        return {name for function in self.roles.values() for name in views_of(function)}

    @property
    def outputs(self) -> list[Output]:
        return [
            Output(label, index)
            for label, length in self.shape
            for index in ([None] if length is None else range(length))
        ]


def views_of(function: UserFunction) -> list[str]:
    return [name for name in VIEWS if name in function.names]


class Caller:
    """Calls the functions of a statistic on one replicate after another, with their parameters.

    Each method raises `CodeError` unless its function gives what it should.
    """

    def __init__(self, statistic: Statistic, parameters: Mapping[str, Any], guard: Guard) -> None:
        self._statistic, self._shape = statistic, statistic.shape
        self._who = {role: f"{role} {x.name}" for role, x in statistic.roles.items()}
        self._calls = {
            role: _calling(self._who[role], function, parameters, guard)
            for role, function in statistic.roles.items()
        }
        self._is_one_value = statistic.shape == ONE_VALUE

    def meets_condition(self, replicate: object) -> bool:
        if self._statistic.given is None:
            return True
        who, value = self._who["given"], self._calls["given"](replicate)
        if type(value) is bool or type(value) is np.bool_:
            return bool(value)
        if not isinstance(value, bool | np.bool_ | int | np.integer) or value not in (0, 1):
            raise CodeError(f"{who} gave {quoted(value)}, but must give True or False")
        return bool(value)

    def parts(self, replicate: object, role: str = "statistic") -> dict[str | None, NDArray[Any]]:
        """Give the value as arrays of no or one dimension, by key, or under None if no dict."""
        return self._parts(self._who[role], self._calls[role](replicate))

    def _parts(self, who: str, value: Any) -> dict[str | None, NDArray[Any]]:
        if not isinstance(value, Mapping):
            return {None: _numbers(who, value)}
        parts: dict[str | None, NDArray[Any]] = {
            str(key): _numbers(who, each, f" for {quoted(key)}") for key, each in value.items()
        }
        if len(parts) < len(value) or not 0 < sum(x.size for x in parts.values()) <= MAX_ELEMENTS:
            raise CodeError(
                f"{who} gave a dict of {len(value):,} keys, but it must have from 1 to "
                f"{MAX_ELEMENTS:,} numbers, under keys that differ as text"
            )
        return parts

    def values(self, replicate: object) -> Any:
        """Give a number for each of the statistic's outputs: a float if its shape is one value."""
        value = self._calls["statistic"](replicate)
        found = _plain_number(value) if self._is_one_value else _if_plain(value, self._shape)
        if found is not None:
            return found
        parts, shape = self._parts(self._who["statistic"], value), self._shape
        if dict(shape_of(parts)) != dict(shape):
            raise CodeError(
                f"{self._who['statistic']} changed its shape: it gave "
                f"{_in_words(shape_of(parts))}, but at first {_in_words(shape)}"
            )
        return _in_order(parts, shape)

    def divisors(self, replicate: object) -> Any:
        """Give the value of `divided_by`: one float for all the outputs, or a number for each."""
        value, shape = self._calls["divided_by"](replicate), self._shape
        if (number := _plain_number(value)) is not None:
            return number
        parts = self._parts(self._who["divided_by"], value)
        if shape_of(parts) == ONE_VALUE:
            return float(parts[None])
        if dict(shape_of(parts)) != dict(shape):
            raise CodeError(
                f"{self._who['divided_by']} gave {_in_words(shape_of(parts))}, but must give "
                f"one value, or as many as the statistic: {_in_words(shape)}"
            )
        return _in_order(parts, shape)


def _calling(
    who: str, function: UserFunction, parameters: Mapping[str, Any], guard: Guard
) -> Callable[[object], Any]:
    """Make the function that calls `function` on a replicate, under `guard`."""
    arguments = {name: x for name, x in parameters.items() if function.takes(name)}
    views = [(name, name in _ARRAYS) for name in views_of(function)]
    guarded, call = guard.call, function.call

    def on(replicate: object) -> Any:
        for name, is_array in views:
            view = getattr(replicate, name)
            arguments[name] = view.copy() if is_array else view  # others will read it too
        return guarded(who, call, arguments)

    return on


def _plain_number(value: Any) -> float | None:
    """Give `value` as a float, if it is of a usual type and plainly in order."""
    try:
        return number if type(value) in _PLAIN and abs(number := float(value)) <= _LARGEST else None
    except OverflowError:
        return None


def _if_plain(value: Any, shape: Shape) -> list[float] | None:
    """List the numbers of an array or a dict, if it has this shape and is plainly in order.

    Anything else is left to `_numbers`, which takes more kinds of value, and words the refusals.
    """
    if shape[0][0] is None:
        value = {None: value}
    elif type(value) is not dict or len(value) != len(shape):
        return None
    found: list[Any] = []
    for key, length in shape:
        part = value.get(key)
        if length is None:
            found.append(_plain_number(part))
        elif type(part) is np.ndarray and part.shape == (length,) and part.dtype.type in _PLAIN:
            found += part.tolist()
        elif type(part) in (list, tuple) and len(part) == length:
            found += map(_plain_number, part)
        else:
            return None
    return found if None not in found and math.hypot(*found) <= _LARGEST else None


def shape_of(parts: Mapping[str | None, NDArray[Any]]) -> Shape:
    return tuple((key, len(value) if value.ndim else None) for key, value in parts.items())


def _in_order(parts: Mapping[str | None, NDArray[Any]], shape: Shape) -> Any:
    if shape == ONE_VALUE:
        return float(parts[None])
    return parts[None] if None in parts else np.hstack([parts[key] for key, _ in shape])


def _in_words(shape: Shape) -> str:
    counts = [
        ("one value" if length is None else f"{length} values")
        + ("" if key is None else f" for {quoted(key)}")
        for key, length in shape
    ]
    return ", ".join(counts[:6]) + ", ..." * (len(counts) > 6)


def _numbers(who: str, given: Any, where: str = "") -> NDArray[Any]:
    """Give a value as an array of no or one dimension, if it holds bools or finite numbers."""
    try:
        value = np.asarray(given)
        if value.dtype.kind == "O" and given is not None:  # fractions, or huge integers
            value = value.astype(float)
    except (ValueError, TypeError, OverflowError):
        value = np.asarray(None)
    if value.dtype.kind not in "biuf" or value.ndim > 1 or not 0 < value.size <= MAX_ELEMENTS:
        found = f"an array of shape {value.shape}" if value.ndim else quoted(given)
        raise CodeError(
            f"{who} gave {found}{where}, but must give a bool, a number, or a 1-D array of 1 to "
            f"{MAX_ELEMENTS:,} of them, or a dict of those"
        )
    if np.ma.is_masked(given) or (value.dtype.kind == "f" and not abs(value).max() <= _LARGEST):
        bad = np.nan if np.ma.is_masked(given) else value.flat[np.argmax(abs(value))]
        raise CodeError(
            f"{who} gave {'NaN' if np.isnan(bad) else f'{bad:g}'}{where}, which has no mean: "
            "return a finite number for such a replicate too, or leave it out with given"
        )
    return value
