"""Refuse work that is too large, before any memory is taken for it."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from analytic._inputs import InputError, show_count

MAX_STATES = 2_000_000_000
MAX_LISTED_STATES = 2_000_000
MAX_LISTED_MOVES = 30_000_000
MAX_MEGABYTES = 3_000
# A chain's work is counted in moves handled: in one attempt at a block, and in a whole solve.
MAX_BLOCK_WORK = 8e9
MAX_CHAIN_WORK = 1e11

# Compiled code cannot be interrupted, so it returns to Python about this often.
STATES_PER_CALL = 1_000_000

# Work is counted in states of a sweep. These convert a second, a listed state and the setting up of
# a solve to that unit. They come from timing the recursions of the suites.
_STATES_PER_SECOND = 10_000_000
_STATES_PER_LISTED = 800
_STATES_PER_SETUP = 50_000


class OverBudget(Exception):
    """A solve was not begun, because it would not fit in what is left of a `budget`."""


@dataclass
class Budget:
    """The work that solves may still do. It is counted in states, so no machine's speed matters."""

    states: float


_budget: ContextVar[Budget | None] = ContextVar("budget", default=None)


@contextmanager
def budget(seconds: float) -> Iterator[Budget]:
    """Allow the solves in this block the work that a typical core does in `seconds`."""
    token = _budget.set(left := Budget(seconds * _STATES_PER_SECOND))
    try:
        yield left
    finally:
        _budget.reset(token)


def check_work(
    states: int, memory: int, *, steps: int = 1, listed: int = 0, n: int, **others: int
) -> None:
    """Refuse a solve of too many states or too many bytes, naming the arguments that set them.

    `states` are solved in each of `steps` steps in time, and `listed` are written out one by one.
    """
    megabytes = memory // 10**6
    if listed > MAX_LISTED_STATES:
        need = f"{show_count(listed)} listed states, past the limit of {MAX_LISTED_STATES:,}"
    elif states * steps > MAX_STATES:
        in_time = f" over {show_count(steps)} steps in time" if steps > 1 else ""
        need = f"{show_count(states * steps)} states{in_time}, past the limit of {MAX_STATES:,}"
    elif megabytes > MAX_MEGABYTES:
        need = f"{show_count(megabytes)} MB for its states, past the limit of {MAX_MEGABYTES:,} MB"
    else:
        spend(states * steps + _STATES_PER_LISTED * listed + _STATES_PER_SETUP)
        return
    causes = {"n": n} | {name: value for name, value in others.items() if value}
    given = ", ".join(f"{name}={value}" for name, value in causes.items())
    raise InputError(f"{given} needs about {need}; lower {' or '.join(causes)}")


def spend(states: int) -> None:
    """Take this much work from the current `budget`, if there is one, or raise `OverBudget`."""
    if (left := _budget.get()) is not None:
        if states > left.states:
            raise OverBudget
        left.states -= states
