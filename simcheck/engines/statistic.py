"""A user's statistic: how it is called, and what it may give."""

import functools
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from simcheck.errors import CodeError, quoted
from simcheck.support.functions import UserFunction
from simcheck.support.guard import Guard

VIEWS = ("ts", "arg", "genotypes", "positions")
"""The arguments by which a statistic can ask for a replicate. Each is a property of `Replicate`."""
MAX_ELEMENTS = 1_000
_LARGEST = 1e100


@dataclass(frozen=True)
class Statistic:
    """A user's function of one replicate, with the type and shape of what it gives."""

    function: UserFunction
    is_bool: bool = False
    length: int | None = None
    """The length of its array, or None for one value. This and `is_bool` come from a first call."""

    @property
    def functions(self) -> tuple[UserFunction, ...]:
        return (self.function,)

    @property
    def views(self) -> list[str]:
        return [name for name in VIEWS if name in self.function.names]

    @property
    def sees_calls(self) -> bool:
        return "genotypes" in self.views

    def call(self, replicate: object, parameters: Mapping[str, Any], guard: Guard) -> NDArray[Any]:
        """Call it on `replicate`, and give its value as an array of no or one dimension.

        Raise `CodeError` unless that holds bools or finite numbers.
        """
        who = f"statistic {self.function.name}"
        arguments = {name: x for name, x in parameters.items() if self.function.takes(name)}
        for name in self.views:  # an array is copied, since other statistics will read it too
            view = getattr(replicate, name)
            arguments[name] = view.copy() if isinstance(view, np.ndarray) else view
        given = guard.call(who, functools.partial(self.function, **arguments))
        try:
            value = np.asarray(given)
            if value.dtype.kind == "O" and given is not None:  # fractions, or huge integers
                value = value.astype(float)
        except (ValueError, TypeError, OverflowError):
            value = np.asarray(None)
        if value.dtype.kind not in "biuf" or value.ndim > 1 or not 0 < value.size <= MAX_ELEMENTS:
            found = f"an array of shape {value.shape}" if value.ndim else quoted(given)
            raise CodeError(
                f"{who} gave {found}, but must give a bool, a number, or a 1-D array of 1 to "
                f"{MAX_ELEMENTS:,} of them"
            )
        if np.ma.is_masked(given) or (value.dtype.kind == "f" and not abs(value).max() <= _LARGEST):
            bad = np.nan if np.ma.is_masked(given) else value.flat[np.argmax(abs(value))]
            raise CodeError(
                f"{who} gave {'NaN' if np.isnan(bad) else f'{bad:g}'}, which has no mean: return a "
                "finite number for such a replicate too"
            )
        return value

    def learnt_from(self, value: NDArray[Any]) -> "Statistic":
        """Give a copy that expects the type and shape of `value` from every later call."""
        return Statistic(self.function, value.dtype.kind == "b", len(value) if value.ndim else None)

    def check_like_the_first(self, value: NDArray[Any]) -> None:
        who, length = f"statistic {self.function.name}", len(value) if value.ndim else None
        if length != self.length:
            now, before = (
                "one value" if x is None else f"{x} values" for x in (length, self.length)
            )
            raise CodeError(f"{who} changed its shape: it gave {now}, but at first {before}")
        if self.is_bool and value.dtype.kind != "b" and not np.isin(value, (0, 1)).all():
            raise CodeError(
                f"{who} changed its type: it gave {quoted(value.tolist())} after a bool"
            )
