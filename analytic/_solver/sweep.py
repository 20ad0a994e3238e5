"""The compiled sweep that solves any table of moves.

The value of a state is Σ rate × value(next state) over its listed moves, divided by the rate of all
coalescences, all recombinations and its listed mutations. The *level* of a state is its lineages
plus its recombinations to come; it has nothing to do with the level of an ARG. A coalescence lowers
it by one and nothing else changes it, so the sweep climbs the levels and holds only two.

`values[level % 2, row, pool, allowance]` is a state's value, as a wide number:

- A *row* stands for a number of recombinations so far and a multiset of open loops.
- A *pool* is a multiset of tracked lineages, which are the free ones that are not plain.
- The *allowance* is the number of items that may still lack a mutation.

Under a changing size all levels are held, and each step in time replaces the older step's values.
"""

from typing import NamedTuple

import numpy as np

from _simcheck_jit.kernels import entry, kernel
from analytic._moves import Event, Weight
from analytic._solver.wide import ZERO, Wide, normalised, over, plus, times, widened

MOVE = np.dtype(
    [
        ("unit_rate", "f8"),  # at size 1
        ("unit_rate_scale", "f8"),
        ("rate", "f8"),  # at the current size
        ("rate_scale", "f8"),
        ("event", "i4"),
        ("plain", "i4"),  # plain lineages taken
        ("cost", "i4"),
        ("weight", "i4"),
        ("pattern", "i4"),  # column of `Tables.pool_moves`
    ]
)
LOOP_MOVE = np.dtype([("move", "i4"), ("after", "i4"), ("ways", "i4")])
"""A move's effect on a multiset of loops.

It holds the index in `Tables.moves`, the multiset afterwards, and the ways to pick the loops taken.
"""
POOL_MOVE = np.dtype([("after", "i8"), ("ways", "f8")])
"""A move's effect on a pool: the pool afterwards, and the ways to pick the lineages taken."""


class Tables(NamedTuple):
    """A recursion as the arrays that the sweep reads. `arrays.build_tables` makes them."""

    moves: np.ndarray  # MOVE records
    loop_moves: np.ndarray  # LOOP_MOVE records, grouped by multiset of loops
    first_loop_move: np.ndarray  # where each group starts
    loop_bounds: np.ndarray  # the first multiset with each number of loops
    one_locus_sides: np.ndarray  # by multiset of loops, the sides that cannot recombine
    pool_moves: np.ndarray  # POOL_MOVE records, by pool and pattern
    pool_bounds: np.ndarray  # the first pool with each number of tracked lineages
    first_row: np.ndarray  # the first row for each number of recombinations so far
    half_rho: Wide
    n: int
    most_lineages: int
    tracked_at_start: int
    start_pool: int


@entry
def sweep(
    tables: Tables, values: np.ndarray, steps: np.ndarray, first_level: int, answers: np.ndarray
) -> None:
    """Solve `len(answers)` levels from `first_level` up, in each of the `steps` in time.

    `answers[i]` gets the value of the starting state at level `first_level + i`. That is the answer
    for a sample whose size is that level less the number of recombinations.
    """
    recombinations = len(tables.first_row) - 1
    for step in range(len(steps)):
        size, ending = widened(steps[step, 0]), widened(steps[step, 1])
        _scale_rates(tables.moves, size)
        half_rho = normalised(times(tables.half_rho, size))
        for index in range(len(answers)):
            level = first_level + index
            for to_come in range(max(0, level - tables.most_lineages), recombinations + 1):
                if level - to_come < 2:
                    break
                _solve_layer(tables, values, level, recombinations - to_come, half_rho, ending)
            for part in range(2):
                answers[index, part] = values[level % len(values), 0, tables.start_pool, -1, part]


@kernel
def _scale_rates(moves: np.ndarray, size: Wide) -> None:
    """Set each move's rate for a population of this size.

    Time is scaled so that a pair coalesces at rate 1, so the size multiplies every other rate.
    """
    for index in range(len(moves)):
        move = moves[index]
        if move["event"] != Event.MERGER:
            rate = normalised(times((move["unit_rate"], move["unit_rate_scale"]), size))
            move["rate"], move["rate_scale"] = rate


@kernel
def _solve_layer(
    tables: Tables, values: np.ndarray, level: int, so_far: int, half_rho: Wide, ending: Wide
) -> None:
    """Solve the reachable states of one level whose recombinations number `so_far`."""
    recombinations = len(tables.first_row) - 1
    lineages = level - (recombinations - so_far)
    coalescences = tables.n + recombinations - level
    most_loops = len(tables.loop_bounds) - 2
    most_tracked = min(len(tables.pool_bounds) - 2, coalescences + tables.tracked_at_start)
    fewest_loops = max(0, lineages - tables.n) if most_loops else 0
    here, below = level % len(values), (level - 1) % len(values)
    coalescing_or_ending = plus((lineages * (lineages - 1) / 2, 0.0), ending)
    for open_loops in range(fewest_loops, min(most_loops, so_far, lineages // 2) + 1):
        free = lineages - 2 * open_loops
        last = 1.0 if lineages == 2 else 0.0
        weights = (1.0, 1 - last, 1 / max(open_loops, 1), last)  # in the order of `Weight`
        for loops in range(tables.loop_bounds[open_loops], tables.loop_bounds[open_loops + 1]):
            row = tables.first_row[so_far] + loops
            recombining = _recombination_rate(lineages, tables.one_locus_sides[loops], half_rho)
            leaving = plus(coalescing_or_ending, recombining)
            for tracked in range(min(free, most_tracked) + 1):
                for pool in range(tables.pool_bounds[tracked], tables.pool_bounds[tracked + 1]):
                    for allowance in range(values.shape[3]):
                        at = (here, row, pool, allowance)
                        gain = ZERO
                        if ending[0] > 0:
                            gain = times(ending, (values[at][0], values[at][1]))
                        state = (here, below, so_far, loops, pool, free - tracked, allowance)
                        value = _value(tables, values, state, gain, leaving, weights)
                        values[here, row, pool, allowance, 0] = value[0]
                        values[here, row, pool, allowance, 1] = value[1]


@kernel
def _recombination_rate(lineages: int, one_locus_sides: int, half_rho: Wide) -> Wide:
    """The total rate of recombination, over all the lineages that can recombine."""
    if lineages == 2 and one_locus_sides > 0:  # the other locus is at its MRCA, and is dropped
        return ZERO
    if lineages == one_locus_sides:  # a zero with the scale of ρ would swamp smaller terms
        return ZERO
    return times((float(lineages - one_locus_sides), 0.0), half_rho)


@kernel
def _value(
    tables: Tables,
    values: np.ndarray,
    state: tuple[int, int, int, int, int, int, int],
    gain: Wide,
    leaving: Wide,
    weights: tuple[float, float, float, float],
) -> Wide:
    """Work out one state's value, as the mean of the values one move on, weighted by their rates.

    `gain` and `leaving` are the numerator and denominator so far. `gain` comes with the term for
    the end of the step in time, and `leaving` with every rate but those of the mutations.
    """
    here, below, so_far, loops, pool, plain, allowance = state
    for listed in range(tables.first_loop_move[loops], tables.first_loop_move[loops + 1]):
        on_loops = tables.loop_moves[listed]
        move = tables.moves[on_loops["move"]]
        on_pool = tables.pool_moves[pool, move["pattern"]]
        ways = on_loops["ways"] * on_pool["ways"] * _ways_to_pick(plain, move["plain"])
        if move["weight"] != Weight.FULL:
            ways *= weights[move["weight"]]
        if ways == 0:
            continue
        rate = (ways * move["rate"], move["rate_scale"])
        if move["event"] == Event.MUTATION:
            leaving = plus(leaving, rate)
        next_level = below if move["event"] == Event.MERGER else here
        next_so_far = so_far + 1 if move["event"] == Event.SPLIT else so_far
        if move["cost"] <= allowance and next_so_far < len(tables.first_row):
            row = tables.first_row[next_so_far] + on_loops["after"]
            at = (next_level, row, on_pool["after"], allowance - move["cost"])
            gain = plus(gain, times(rate, (values[at][0], values[at][1])))
    return over(gain, leaving)


@kernel
def _ways_to_pick(available: int, wanted: int) -> float:
    """The binomial coefficient, for at most two lineages."""
    if wanted == 0:
        return 1.0
    return float(available) if wanted == 1 else available * (available - 1.0) / 2
