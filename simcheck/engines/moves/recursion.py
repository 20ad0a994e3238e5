"""A user's recursion: how its two functions are called, and what they may give."""

import functools
import math
import numbers
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from simcheck.errors import CodeError, quoted
from simcheck.support.functions import UserFunction
from simcheck.support.guard import Guard

_MOST_MOVES = 100_000

Rates = dict[Hashable, list[float]]
"""For each state that one can lead to: the rate that is fixed, and that which the size divides."""


@dataclass(frozen=True)
class Recursion:
    step: UserFunction
    """Takes a state, and gives its moves, or a number if the chain ends there."""
    state: UserFunction
    """Takes the lineages that are alive, and gives their state."""

    @property
    def roles(self) -> dict[str, UserFunction]:
        return {"recursion": self.step, "state": self.state}


class Caller:
    """Calls the functions of a recursion with their parameters. A fault raises `CodeError`."""

    def __init__(self, recursion: Recursion, parameters: Mapping[str, Any], guard: Guard) -> None:
        self._recursion, self._guard = recursion, guard
        self._step, self._state = (_bound(x, parameters) for x in recursion.roles.values())

    def state(self, lineages: list[Any]) -> Hashable:
        who = f"state {self._recursion.state.name}"
        state = self._guard.call(who, self._state, lineages)
        return _hashable(state, f"{who} gave the state")

    def rates(self, state: Hashable) -> Rates | None:
        """Give the moves that change `state`, or None if the chain ends there."""
        who = f"recursion {self._recursion.step.name}, at the state {quoted(state)},"
        moves = self._guard.call(who, lambda: _listed(self._step(state)))
        if isinstance(moves, numbers.Number | np.bool_):
            return None
        if not isinstance(moves, list) or not all(hasattr(x, "coalescence") for x in moves):
            raise CodeError(f"{who} gave {quoted(moves)}, but must give Moves or a number")
        if len(moves) > _MOST_MOVES:
            raise CodeError(f"{who} gave more than {_MOST_MOVES:,} moves")
        rates: Rates = {}
        for move in moves:
            if not (isinstance(move.rate, numbers.Real) and 0 <= float(move.rate) < math.inf):
                raise CodeError(
                    f"{who} gave the move to {quoted(move.after)} a rate of {quoted(move.rate)}, "
                    "but a rate must be a finite number of at least 0"
                )
            if move.rate and _hashable(move.after, f"{who} gave a move to") != state:
                rates.setdefault(move.after, [0.0, 0.0])[bool(move.coalescence)] += float(move.rate)
        return rates


def _bound(function: UserFunction, parameters: Mapping[str, Any]) -> Callable[[Any], Any]:
    """Fill in the parameters that a function names after its first argument."""
    named = {k: x for k, x in parameters.items() if function.takes(k) and k != function.names[0]}
    return functools.partial(function, **named)


def _listed(given: Any) -> Any:
    """Run through a generator of moves, which may instead return the number that ends the chain."""
    if not isinstance(given, Iterable) or isinstance(given, str) or hasattr(given, "coalescence"):
        return given
    moves: list[Any] = []
    remaining = iter(given)
    try:
        while len(moves) <= _MOST_MOVES:
            moves.append(next(remaining))
    except StopIteration as stop:
        if stop.value is not None:
            return [*moves, stop.value] if moves else stop.value
    return moves


def _hashable(state: Any, words: str) -> Hashable:
    try:
        hash(state)
    except TypeError:
        raise CodeError(
            f"{words} {quoted(state)}, which cannot be hashed: use tuples for lists, and "
            "frozensets for sets"
        ) from None
    if state != state:
        raise CodeError(f"{words} {quoted(state)}, which is not equal to itself")
    return state
