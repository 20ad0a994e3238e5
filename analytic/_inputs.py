"""Validate the arguments of the public functions.

Each `check_` function gives its argument back in a standard type, or raises `InputError`.
"""

import math
import reprlib
from collections.abc import Sequence
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

MAX_N = 10_000_000
MAX_RECOMBINATIONS = 100_000
MAX_LEVEL = 50

Integer = int | np.integer[Any]
SampleSizes = Integer | Sequence[Integer] | NDArray[np.integer[Any]]
Choice = TypeVar("Choice", bound=str)


class InputError(ValueError):
    """An argument is not allowed, or asks for more work than the limits permit."""


class Sizes(NamedTuple):
    """The sample sizes asked for, in the caller's order."""

    values: NDArray[np.int64]
    scalar: bool
    """Whether `n` was one integer, so that the result is a float and not an array."""

    @property
    def largest(self) -> int:
        return int(self.values.max(initial=2))


def check_sizes(n: object) -> Sizes:
    """Accept one sample size or a flat sequence of them."""
    given: Any = np.asarray(n) if hasattr(n, "__array__") else n
    if isinstance(given, np.ndarray):
        if given.ndim == 1 and given.size and given.dtype.kind in "iu":
            _check_size(given.min())
            _check_size(given.max())
            return Sizes(given.astype(np.int64), scalar=False)
        if given.ndim == 0:
            given = given.item()
    if isinstance(given, range) and given:
        first, last = _check_size(given[0]), _check_size(given[-1])
        step = given.step if first != last else 1
        return Sizes(np.arange(first, last + step, step, dtype=np.int64), scalar=False)
    if isinstance(given, Sequence | np.ndarray) and not isinstance(given, str | bytes | bytearray):
        return Sizes(np.array([_check_size(size) for size in given], np.int64), scalar=False)
    return Sizes(np.array([_check_size(given)], np.int64), scalar=True)


def check_theta(theta: object) -> float:
    value = as_float(theta)
    if not value >= 0:
        raise refusal("theta", "a number of at least 0, or inf", theta)
    return value


def check_rho(rho: object, name: str = "rho") -> float:
    value = as_float(rho)
    if not 0 <= value < math.inf:
        raise refusal(name, "a finite number of at least 0", rho)
    return value


def check_missing(missing: object) -> int:
    return _check_integer("missing", missing, least=0)


def check_recombinations(recombinations: object) -> int:
    return _check_depth("recombinations", recombinations, least=0, most=MAX_RECOMBINATIONS)


def check_level(level: object) -> int:
    count = _check_integer("level", level, least=0)
    if count > MAX_LEVEL:
        raise refusal("level", f"at most {MAX_LEVEL}", level)
    return count


def check_breakpoint(breakpoint: object) -> float:
    value = as_float(breakpoint)
    if not 0 < value < 1:
        raise refusal("breakpoint", "a number strictly between 0 and 1", breakpoint)
    return value


def check_tract(tract: object) -> tuple[float, float]:
    ends = tract.tolist() if isinstance(tract, np.ndarray) else tract
    if isinstance(ends, Sequence) and len(ends[:3]) == 2:
        start, end = map(as_float, ends)
        if 0 < start < end < 1:
            return start, end
    raise refusal("tract", "a pair (z1, z2) with 0 < z1 < z2 < 1", tract)


def check_switch(name: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise refusal(name, "True or False", value)
    return bool(value)


def check_choice(name: str, value: Choice, choices: Sequence[str]) -> Choice:
    if not isinstance(value, str) or value not in choices:
        raise refusal(name, f"{', '.join(map(repr, choices[:-1]))} or {choices[-1]!r}", value)
    return value


def show_count(count: int) -> str:
    """Write an integer of any size in a few characters."""
    return f"{count:,}" if abs(count) < 10**12 else f"{Decimal(count):.1e}"


def _check_size(size: object) -> int:
    return _check_depth("n", size, least=2, most=MAX_N)


def _check_depth(name: str, value: object, least: int, most: int) -> int:
    """Validate a count that adds a layer of states to the sweep for each unit."""
    count = _check_integer(name, value, least)
    if count > most:
        raise InputError(
            f"{name} must be at most {most:,}, got {show_count(count)}: "
            "the recursion would need about that many layers of states"
        )
    return count


def _check_integer(name: str, value: object, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise refusal(name, f"an integer of at least {least}", value)
    return int(value)


def as_float(value: object) -> float:
    """Convert a real number. Anything else gives NaN, which fails every comparison.

    So does a number too large for a float.
    """
    if isinstance(value, bool) or not isinstance(value, Real):
        return math.nan
    try:
        return float(value)
    except OverflowError:
        return math.nan


class _Brief(reprlib.Repr):
    def repr_int(self, x: int, level: int) -> str:
        return show_count(x)  # repr() refuses integers of over 4300 digits


def refusal(name: str, allowed: str, value: object) -> InputError:
    """Make the error which says that argument `name` must be `allowed`, and shows its `value`."""
    value = value.item() if isinstance(value, np.generic) else value
    shown = " ".join(_Brief().repr(value).split())
    return InputError(f"{name} must be {allowed}, got {shown}")


def show_value(value: object) -> str:
    """Write a user's state or number as Python would, on one line and cut short if it is long."""
    try:
        shown = repr(value.item() if isinstance(value, np.generic) else value)
    except (ValueError, RecursionError):  # too many digits, or nested too deeply
        shown = _Brief().repr(value)
    shown = " ".join(shown.split())
    return shown if len(shown) <= 200 else f"{shown[:150]} ... {shown[-45:]}"
