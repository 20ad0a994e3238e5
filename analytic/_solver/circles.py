"""Solve the equations of one block of states, whose moves lead in circles.

`eliminate` removes the states one by one, as the Grassmann–Taksar–Heyman algorithm does. It is
exact, but in a block with many dimensions it adds too many moves. Such a block is iterated: by
`iterate` if the chain soon leaves it, and otherwise by `iterate_stiff`. Both stop only when they
have bounded their error. No value is found by subtraction, so each keeps its relative precision,
however small it is, and however much faster the circles are than the moves that leave them.

Each method gives up when it has done the work allowed, which is counted in moves handled.
"""

from typing import NamedTuple

import numpy as np

from _simcheck_jit.kernels import kernel
from analytic._solver.wide import (
    ONE,
    ZERO,
    Wide,
    less,
    load,
    normalised,
    over,
    plus,
    store,
    times,
)

GAVE_UP = -1

_MOST_STORED_MOVES = 50_000_000  # 1 GB

# `iterate` needs each pass to add at most this share of what the pass before it did.
_DECAY: Wide = (0.8, 0.0)
_NEGLIGIBLE: Wide = (1e-15, 0.0)
_MOST_PLAIN_PASSES = 200

# Each pass rounds once more, so the gap that `iterate_stiff` allows its bounds grows with them.
_GAP_PER_PASS = 1e-15
_MOST_STIFF_PASSES = 100_000
# The chances of a move to the same state, which it adds, and of any other.
_STAYING: Wide = (0.25, 0.0)
_MOVING: Wide = (0.75, 0.0)
_NEXT_GAIN, _NEXT_EXIT, _STILL_INSIDE = range(3)


class Block(NamedTuple):
    """The equations of one block, whose states are numbered from 0. Rates are wide numbers.

    value = (gain + Σ rate × value of target) / (exit + Σ rate), over the moves within the block.
    """

    gains: np.ndarray  # rewards, and Σ rate × value over the moves that leave the block
    exits: np.ndarray  # the total rate of those moves
    first_move: np.ndarray  # where each state's entries in `targets` and `rates` start
    targets: np.ndarray
    rates: np.ndarray


class Elimination(NamedTuple):
    """Working space for `eliminate`.

    Once a state is eliminated, it keeps the chance of each place that the chain first gets to among
    the later states and the outside of the block.
    """

    exit_chances: np.ndarray
    first_move: np.ndarray  # where each state's entries in `targets` and `chances` start
    targets: np.ndarray
    chances: np.ndarray
    rates: np.ndarray  # from the state at hand, by target
    last_source: np.ndarray  # by target, the state for which `rates` was last set
    earlier: np.ndarray  # a heap of the eliminated states that the state at hand still leads to


class Iteration(NamedTuple):
    """Working space for `iterate` and `iterate_stiff`."""

    mean_waits: np.ndarray  # one over each state's total rate
    additions: np.ndarray  # what the last pass of `iterate` added to each value
    terms: np.ndarray  # by state, and then by _NEXT_GAIN, _NEXT_EXIT or _STILL_INSIDE


def working_space(states: int, moves: int) -> tuple[Block, Elimination, Iteration]:
    """Make the arrays for blocks of at most this many states and moves.

    Memory is taken only for the part of an array that gets used.
    """
    stored = min(states * (states + 1), _MOST_STORED_MOVES)

    def wide(count: int) -> np.ndarray:
        return np.empty((count, 2))

    def whole(count: int) -> np.ndarray:
        return np.zeros(count, np.int32)

    return (
        Block(wide(states), wide(states), whole(states + 1), whole(moves), wide(moves)),
        Elimination(
            exit_chances=wide(states),
            first_move=whole(states + 1),
            targets=whole(stored),
            chances=wide(stored),
            rates=wide(states),
            last_source=whole(states),
            earlier=whole(states),
        ),
        Iteration(wide(states), wide(states), np.empty((states, 3, 2))),
    )


@kernel
def eliminate(block: Block, space: Elimination, values: np.ndarray, allowed: int) -> int:
    """Solve a block into `values` by elimination, and give the work done or `GAVE_UP`."""
    size, work = len(values), 0
    for state in range(size):
        space.last_source[state] = -1
    for state in range(size):
        first = past = int(space.first_move[state])
        if work > allowed or first + size > len(space.targets):
            return GAVE_UP
        gain, exit_rate, waiting = load(block.gains, state), load(block.exits, state), 0
        for move in range(block.first_move[state], block.first_move[state + 1]):
            rate = load(block.rates, move)
            waiting, past = _add_move(space, state, block.targets[move], rate, waiting, past)
        while waiting:  # replace each move to an eliminated state by that state's own moves
            via = _pop_least(space.earlier, waiting)
            waiting -= 1
            rate = normalised(load(space.rates, via))
            gain = plus(gain, times(rate, load(values, via)))
            exit_rate = plus(exit_rate, times(rate, load(space.exit_chances, via)))
            for move in range(space.first_move[via], space.first_move[via + 1]):
                onward = times(rate, load(space.chances, move))
                waiting, past = _add_move(space, state, space.targets[move], onward, waiting, past)
            work += 2 + space.first_move[via + 1] - space.first_move[via]
        total = exit_rate
        for move in range(first, past):
            total = plus(total, load(space.rates, space.targets[move]))
        for move in range(first, past):
            store(space.chances, move, over(load(space.rates, space.targets[move]), total))
        store(space.exit_chances, state, over(exit_rate, total))
        store(values, state, over(gain, total))
        space.first_move[state + 1] = past
    for state in range(size - 1, -1, -1):
        value = load(values, state)
        for move in range(space.first_move[state], space.first_move[state + 1]):
            value = plus(value, times(load(space.chances, move), load(values, space.targets[move])))
        store(values, state, normalised(value))
    return work


@kernel
def _add_move(
    space: Elimination, state: int, target: int, rate: Wide, waiting: int, past: int
) -> tuple[int, int]:
    """Add to the rate from `state` to `target`. Give the new ends of the heap and of `targets`."""
    if space.last_source[target] == state:
        store(space.rates, target, plus(load(space.rates, target), rate))
    elif target != state:  # a return to the same state changes nothing
        space.last_source[target] = state
        store(space.rates, target, rate)
        if target < state:
            _push(space.earlier, waiting, target)
            return waiting + 1, past
        space.targets[past] = target
        return waiting, past + 1
    return waiting, past


@kernel
def _push(heap: np.ndarray, length: int, item: int) -> None:
    place = length
    while place and heap[(place - 1) // 2] > item:
        heap[place] = heap[(place - 1) // 2]
        place = (place - 1) // 2
    heap[place] = item


@kernel
def _pop_least(heap: np.ndarray, length: int) -> int:
    least, last = heap[0], heap[length - 1]
    place, child = 0, 1
    while child < length - 1:
        if heap[child + 1] < heap[child]:
            child += 1
        if last <= heap[child]:
            break
        heap[place] = heap[child]
        place, child = child, 2 * child + 1
    heap[place] = last
    return least


@kernel
def iterate(block: Block, space: Iteration, values: np.ndarray) -> int:
    """Solve a block into `values` by Gauss–Seidel passes, and give the work done or `GAVE_UP`.

    The values start at 0, and each pass adds to them. If every addition is at most `_DECAY` times
    the one before, then so are all later ones, and a geometric series bounds what is left to add.
    """
    size, additions = len(values), space.additions
    for state in range(size):
        gain, total = load(block.gains, state), load(block.exits, state)
        for move in range(block.first_move[state], block.first_move[state + 1]):
            rate, target = load(block.rates, move), block.targets[move]
            total = plus(total, rate)
            if target < state:
                gain = plus(gain, times(rate, load(values, target)))
        store(space.mean_waits, state, over(ONE, total))
        store(values, state, over(gain, total))
        store(additions, state, load(values, state))
    for passes in range(1, _MOST_PLAIN_PASSES):
        settled = True
        for state in range(size):
            gain = ZERO
            for move in range(block.first_move[state], block.first_move[state + 1]):
                rate, target = load(block.rates, move), block.targets[move]
                gain = plus(gain, times(rate, load(additions, target)))
            addition = normalised(times(gain, load(space.mean_waits, state)))
            value = normalised(plus(load(values, state), addition))
            settled = settled and not (
                less(times(_NEGLIGIBLE, value), addition)
                or less(times(_DECAY, load(additions, state)), addition)
            )
            store(additions, state, addition)
            store(values, state, value)
        if settled:
            return passes * (size + block.first_move[size])
    return GAVE_UP


@kernel
def iterate_stiff(block: Block, space: Iteration, values: np.ndarray, allowed: int) -> int:
    """Solve a block that the chain is slow to leave, and give the work done or `GAVE_UP`.

    Gauss–Seidel passes follow the chain from each state. They track what it gains in the next pass,
    its chance of leaving the block in that pass, and its chance of still being inside. What is left
    to gain is that last chance, times a mean of the ratios of the first two. So the least and the
    greatest ratio bound it. They close in as soon as the chain has forgotten where it began, which
    can be long before it leaves.

    Each state is given a move to itself, without which a periodic chain would never forget.
    """
    size, terms = len(values), space.terms
    for state in range(size):
        gain, exit_rate = load(block.gains, state), load(block.exits, state)
        total = exit_rate
        for move in range(block.first_move[state], block.first_move[state + 1]):
            rate, target = load(block.rates, move), block.targets[move]
            total = plus(total, rate)
            if target < state:
                gain = plus(gain, times(rate, _term(terms, target, _NEXT_GAIN)))
                exit_rate = plus(exit_rate, times(rate, _term(terms, target, _NEXT_EXIT)))
        wait = over(_MOVING, total)
        store(space.mean_waits, state, wait)
        _set_term(terms, state, _NEXT_GAIN, times(normalised(gain), wait))
        _set_term(terms, state, _NEXT_EXIT, times(normalised(exit_rate), wait))
        _set_term(terms, state, _STILL_INSIDE, ONE)
        store(values, state, ZERO)

    work_per_pass = 2 * (size + block.first_move[size])
    for passes in range(1, min(_MOST_STIFF_PASSES, allowed // work_per_pass) + 1):
        for state in range(size):
            gained = plus(load(values, state), _term(terms, state, _NEXT_GAIN))
            store(values, state, normalised(gained))
            _advance(block, space, state)
        if _add_the_rest(terms, values, passes * _GAP_PER_PASS):
            return passes * work_per_pass
    return GAVE_UP


@kernel
def _advance(block: Block, space: Iteration, state: int) -> None:
    """Replace each of a state's three terms by its mean over the state's moves."""
    terms = space.terms
    gain, exit_chance, inside = ZERO, ZERO, ZERO
    for move in range(block.first_move[state], block.first_move[state + 1]):
        rate, target = load(block.rates, move), block.targets[move]
        gain = plus(gain, times(rate, _term(terms, target, _NEXT_GAIN)))
        exit_chance = plus(exit_chance, times(rate, _term(terms, target, _NEXT_EXIT)))
        inside = plus(inside, times(rate, _term(terms, target, _STILL_INSIDE)))
    wait = load(space.mean_waits, state)
    for which, total in ((_NEXT_GAIN, gain), (_NEXT_EXIT, exit_chance), (_STILL_INSIDE, inside)):
        stayed = times(_STAYING, _term(terms, state, which))
        _set_term(terms, state, which, plus(times(normalised(total), wait), stayed))


@kernel
def _add_the_rest(terms: np.ndarray, values: np.ndarray, gap: float) -> bool:
    """If the bounds on every value are within a relative `gap`, complete the values and say so."""
    least, most, any_yet = ZERO, ZERO, False
    for state in range(len(values)):
        gain, exit_chance = _term(terms, state, _NEXT_GAIN), _term(terms, state, _NEXT_EXIT)
        if exit_chance[0]:
            ratio = over(gain, exit_chance)
            least = least if any_yet and less(least, ratio) else ratio
            most = ratio if less(most, ratio) else most
            any_yet = True
        elif gain[0]:
            return False
    if less(times(least, (1 + gap, 0.0)), most):
        share = over(least, most)
        spread = normalised(times(most, ((1 - share[0] if share[1] == 0 else 1.0) / gap, 0.0)))
        for state in range(len(values)):
            if less(load(values, state), times(spread, _term(terms, state, _STILL_INSIDE))):
                return False
    for state in range(len(values)):
        rest = times(least, _term(terms, state, _STILL_INSIDE))
        store(values, state, normalised(plus(load(values, state), rest)))
    return True


@kernel
def _term(terms: np.ndarray, state: int, which: int) -> Wide:
    return terms[state, which, 0], terms[state, which, 1]


@kernel
def _set_term(terms: np.ndarray, state: int, which: int, term: Wide) -> None:
    terms[state, which, 0], terms[state, which, 1] = normalised(term)
