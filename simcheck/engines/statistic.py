"""A user's statistic: how it is called, and what it may give."""

import functools
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcheck.errors import CodeError, quoted
from simcheck.support.functions import UserFunction
from simcheck.support.guard import Guard

VIEWS = ("ts", "arg", "genotypes", "positions")
"""The arguments by which a statistic can ask for a replicate. Each is a property of `Replicate`."""
MAX_ELEMENTS = 1_000
_LARGEST = 1e100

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
        self._statistic, self._guard = statistic, guard
        self._calls = {
            role: (
                f"{role} {function.name}",
                functools.partial(
                    function, **{name: x for name, x in parameters.items() if function.takes(name)}
                ),
                views_of(function),
            )
            for role, function in statistic.roles.items()
        }

    def _call(self, role: str, replicate: object) -> tuple[str, Any]:
        who, function, names = self._calls[role]
        views = {name: getattr(replicate, name) for name in names}
        # An array is copied, since other functions will read it too.
        views = {name: x.copy() if isinstance(x, np.ndarray) else x for name, x in views.items()}
        return who, self._guard.call(who, functools.partial(function, **views))

    def meets_condition(self, replicate: object) -> bool:
        if self._statistic.given is None:
            return True
        who, value = self._call("given", replicate)
        if not isinstance(value, bool | np.bool_ | int | np.integer) or value not in (0, 1):
            raise CodeError(f"{who} gave {quoted(value)}, but must give True or False")
        return bool(value)

    def parts(self, replicate: object, role: str = "statistic") -> dict[str | None, NDArray[Any]]:
        """Give the value as arrays of no or one dimension, by key, or under None if no dict."""
        who, value = self._call(role, replicate)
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

    def values(self, replicate: object) -> NDArray[Any]:
        """Give a number for each of the statistic's outputs."""
        parts, shape = self.parts(replicate), self._statistic.shape
        if dict(shape_of(parts)) != dict(shape):
            raise CodeError(
                f"{self._calls['statistic'][0]} changed its shape: it gave "
                f"{_in_words(shape_of(parts))}, but at first {_in_words(shape)}"
            )
        return _in_order(parts, shape)

    def divisors(self, replicate: object) -> NDArray[Any]:
        """Give the value of `divided_by`: one for all the outputs, or one for each."""
        parts, shape = self.parts(replicate, "divided_by"), self._statistic.shape
        if shape_of(parts) == ONE_VALUE:
            return parts[None]
        if dict(shape_of(parts)) != dict(shape):
            raise CodeError(
                f"{self._calls['divided_by'][0]} gave {_in_words(shape_of(parts))}, but must give "
                f"one value, or as many as the statistic: {_in_words(shape)}"
            )
        return _in_order(parts, shape)


def shape_of(parts: Mapping[str | None, NDArray[Any]]) -> Shape:
    return tuple((key, len(value) if value.ndim else None) for key, value in parts.items())


def _in_order(parts: Mapping[str | None, NDArray[Any]], shape: Shape) -> NDArray[Any]:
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
