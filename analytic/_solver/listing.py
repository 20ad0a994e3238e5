"""List the states and moves of a chain, from a function that gives the moves of one state.

That function may be a user's, so all that it gives is checked, and each refusal names the state.
"""

import math
import sys
from array import array
from collections.abc import Callable, Hashable, Iterable, Sequence
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from analytic._inputs import InputError, show_value
from analytic._solver.limits import MAX_LISTED_MOVES, MAX_LISTED_STATES, MAX_MEGABYTES

_NUMBERS = (Real, np.bool_, Decimal)
_FLAGS = {False: 0, True: 1}
_MOVES_BETWEEN_CHECKS = 1_000


class Move(NamedTuple):
    """One way in which a state can change, as a `step` function lists it for `solve`.

    Attributes:
        rate: How often the move happens per coalescent unit of time, at population size 1.
        after: The state that it leads to.
        coalescence: Whether the rate is divided by the population size at the time.
    """

    rate: float
    after: Hashable
    coalescence: bool = False


Step = Callable[[Any], Any]
"""A function that gives a state's `Move`s, or a number if the chain ends at that state."""


class Listing(NamedTuple):
    """The states that a chain can reach, numbered as they were found, and the moves between them.

    Moves of rate 0, and those that lead to the same state, change nothing and are left out.
    """

    states: list[Any]
    starts: NDArray[np.intp]
    ends: NDArray[np.intp]  # the states at which the chain ends
    end_values: NDArray[np.float64]
    sources: NDArray[np.int32]  # this and the rest have an entry for each move, in order of source
    afters: NDArray[np.int32]
    rates: NDArray[np.float64]
    coalescences: NDArray[np.bool_]


def list_states(step: Step, starts: Sequence[Hashable]) -> Listing:
    """Call `step` once for each state that can be reached from `starts`."""
    states = list(dict.fromkeys(starts))
    numbers = {state: number for number, state in enumerate(states)}
    ends: dict[int, float] = {}
    afters, rates, coalescences, bounds = array("i"), array("d"), array("b"), array("q", [0])
    found, infinity, next_check = len(states), math.inf, 0
    for source, state in enumerate(states):
        try:
            moves = step(state)
            if type(moves) is not list:
                moves = moves_or_end(moves)
        except Exception as error:
            raise raised_at("step", state, error) from error
        if type(moves) is not list:
            ends[source] = as_number(moves, "step", state, "a list of Moves or a finite number")
            moves = []
        elif len(moves) > MAX_LISTED_STATES:
            raise InputError(
                f"state {show_value(state)} has over {MAX_LISTED_STATES:,} moves, "
                "which is past the limit"
            )
        for move in moves:  # most of a solve's time goes here, so faults are named elsewhere
            try:
                if type(move) is not Move and not isinstance(move, Move):
                    raise TypeError
                rate, after, coalescence = move
                if 0 < rate < infinity:
                    number = numbers.setdefault(after, found)
                    if number == found:
                        states.append(after)
                        found += 1
                    rates.append(rate)
                    afters.append(number)
                    coalescences.append(_FLAGS[coalescence])
                elif rate != 0:
                    raise ValueError
            except (TypeError, ValueError, KeyError, ArithmeticError):
                raise _bad_move(state, move) from None
        bounds.append(len(afters))
        if bounds[-1] > next_check:
            _check_size(states, len(afters))
            next_check = len(afters) + min(len(afters) // 16, _MOVES_BETWEEN_CHECKS)

    sources = np.repeat(np.arange(found, dtype=np.int32), np.diff(bounds))
    _check_precision(states, sources, np.asarray(rates))
    kept = sources != afters
    return Listing(
        states=states,
        starts=np.array([numbers[state] for state in starts], np.intp),
        ends=np.array(list(ends), np.intp),
        end_values=np.array(list(ends.values())),
        sources=sources[kept],
        afters=np.asarray(afters)[kept],
        rates=np.asarray(rates)[kept],
        coalescences=np.asarray(coalescences).view(np.bool_)[kept],
    )


def raised_at(function: str, state: Hashable, error: Exception) -> InputError:
    """Make the error that shows an exception of a user's function, with the state that it had."""
    cause = ": ".join(filter(None, [type(error).__name__, " ".join(str(error).split())]))
    return InputError(f"{function} failed at state {show_value(state)} with {cause}")


def as_number(value: Any, function: str, state: Hashable, allowed: str) -> float:
    """Convert what a user's function gave for a state, and refuse all but a finite number."""
    if type(value) in (float, int, bool) or isinstance(value, _NUMBERS):
        try:
            number = float(value)
        except (OverflowError, ValueError):
            number = math.nan
        if math.isfinite(number) and (abs(number) >= sys.float_info.min or number == value):
            return number
        if isinstance(value, float):
            allowed = "a finite number"
        else:
            allowed = "a number within the range of a float"
    raise InputError(
        f"{function} must give {allowed}, but gave {show_value(value)} at state {show_value(state)}"
    )


def moves_or_end(given: Any) -> Any:
    """Turn what a `step` gave into a list if it holds moves. Anything else is given back as it is.

    A generator ends the chain by returning a number before it has yielded a move.
    """
    if not isinstance(given, Iterable) or isinstance(given, Move | str | bytes):
        return given
    moves: list[Any] = []
    remaining = iter(given)
    try:
        while len(moves) <= MAX_LISTED_STATES:  # an endless generator must not hang the solve
            moves.append(next(remaining))
    except StopIteration as stop:
        if stop.value is not None:
            return [*moves, stop.value] if moves else stop.value
    return moves


def _bad_move(state: Hashable, move: Any) -> InputError:
    """Make the error that says what is wrong with a move that could not be listed."""
    where = f"state {show_value(state)}"
    if not isinstance(move, Move):
        return InputError(f"step must list only Moves, but gave {show_value(move)} at {where}")
    where = f"the move from {where} to {show_value(move.after)}"
    try:
        hash(move.after)
    except TypeError:
        return InputError(f"{where} needs a hashable state, such as a tuple in place of a list")
    if not isinstance(move.coalescence, Hashable) or move.coalescence not in (False, True):
        return InputError(f"{where} needs True or False for coalescence")
    return InputError(f"{where} needs a finite rate of at least 0, got {show_value(move.rate)}")


def _check_size(states: list[Any], moves: int) -> None:
    """Stop the listing of a chain that is too large, as one with endless states soon is."""
    if len(states) > MAX_LISTED_STATES:
        limit = f"{MAX_LISTED_STATES:,} states"
    elif moves > MAX_LISTED_MOVES:
        limit = f"{MAX_LISTED_MOVES:,} moves"
    elif len(states) * _bytes_of(states[-1]) > MAX_MEGABYTES * 10**6:
        limit = f"{MAX_MEGABYTES:,} MB"
    else:
        return
    raise InputError(
        f"the chain is past the limit of {limit}, and may never end: "
        f"it had reached state {show_value(states[-1])}"
    )


def _bytes_of(state: Hashable) -> int:
    """Estimate the memory of a state and its members, to notice states that grow without end."""
    members = state if isinstance(state, tuple) else ()
    containers = [each for each in members if isinstance(each, tuple | str | frozenset)]
    return sys.getsizeof(state) + max(map(sys.getsizeof, containers), default=0)


def _check_precision(states: list[Any], sources: np.ndarray, rates: np.ndarray) -> None:
    """Refuse a rate, such as a fraction, that is positive but became 0 or inf as a float."""
    if len(lost := sources[(rates == 0) | (rates == math.inf)]):
        raise InputError(
            f"a rate at state {show_value(states[lost[0]])} is outside the range of a float"
        )
