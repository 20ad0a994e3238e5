"""The compiled sweep that solves any table of moves.

The value of a state is Σ rate × value(next state) over its listed moves, divided by the rate of
all mergers, all splits and its listed mutations. The level of a state is its lineages plus its
splits to come. A merger lowers the level by one and nothing else changes it, so two levels are
all that is held: `values[level % 2, row, pool, allowance]`, each a wide number. A row stands for
a number of splits so far and a multiset of open loops; a pool is a multiset of tracked lineages.
"""

from typing import NamedTuple

import numpy as np

from analytic._jit import compiled
from analytic._moves import Event, Weight
from analytic._solver.wide import ZERO, Wide, over, plus, times

MOVE = np.dtype(
    [
        ("rate", "f8"),
        ("rate_scale", "f8"),
        ("event", "i4"),
        ("plain", "i4"),  # plain lineages taken
        ("cost", "i4"),
        ("weight", "i4"),
        ("pattern", "i4"),  # column of `Tables.pool_moves`
    ]
)
LOOP_MOVE = np.dtype([("move", "i4"), ("after", "i4"), ("ways", "i4")])
POOL_MOVE = np.dtype([("after", "i8"), ("ways", "f8")])


class Tables(NamedTuple):
    """A recursion as arrays."""

    moves: np.ndarray  # MOVE records
    loop_moves: np.ndarray  # LOOP_MOVE records, grouped by multiset of loops
    first_loop_move: np.ndarray  # where each group starts
    loop_bounds: np.ndarray  # the first multiset with each number of loops
    pool_moves: np.ndarray  # POOL_MOVE records, by pool and pattern
    pool_bounds: np.ndarray  # the first pool with each number of tracked lineages
    first_row: np.ndarray  # the first row for each number of splits so far
    half_rho: Wide
    n: int
    most_lineages: int
    tracked_at_start: int
    start_pool: int


@compiled
def sweep(tables: Tables, values: np.ndarray, first_level: int, answers: np.ndarray) -> None:
    """Solve one level for each row of `answers`, and put there the value of its fresh sample."""
    recombinations = len(tables.first_row) - 1
    for index in range(len(answers)):
        level = first_level + index
        for to_come in range(max(0, level - tables.most_lineages), recombinations + 1):
            if level - to_come < 2:
                break
            _solve_layer(tables, values, level, recombinations - to_come)
        for part in range(2):
            answers[index, part] = values[level % 2, 0, tables.start_pool, -1, part]


@compiled
def _solve_layer(tables: Tables, values: np.ndarray, level: int, splits: int) -> None:
    """Solve the reachable states of one level that have had `splits` splits."""
    recombinations = len(tables.first_row) - 1
    lineages = level - (recombinations - splits)
    mergers = tables.n + recombinations - level
    most_loops = len(tables.loop_bounds) - 2
    most_tracked = min(len(tables.pool_bounds) - 2, mergers + tables.tracked_at_start)
    fewest_loops = max(0, lineages - tables.n) if most_loops else 0
    leaving = plus(
        (lineages * (lineages - 1) / 2, 0.0), times((float(lineages), 0.0), tables.half_rho)
    )
    for open_loops in range(fewest_loops, min(most_loops, splits, lineages // 2) + 1):
        free = lineages - 2 * open_loops
        last = 1.0 if lineages == 2 else 0.0
        weights = (1.0, 1 - last, 1 / max(open_loops, 1), last)  # in the order of `Weight`
        for loops in range(tables.loop_bounds[open_loops], tables.loop_bounds[open_loops + 1]):
            row = tables.first_row[splits] + loops
            for tracked in range(min(free, most_tracked) + 1):
                for pool in range(tables.pool_bounds[tracked], tables.pool_bounds[tracked + 1]):
                    for allowance in range(values.shape[3]):
                        state = (level, splits, loops, pool, free - tracked, allowance)
                        value = _value(tables, values, state, leaving, weights)
                        values[level % 2, row, pool, allowance, 0] = value[0]
                        values[level % 2, row, pool, allowance, 1] = value[1]


@compiled
def _value(
    tables: Tables,
    values: np.ndarray,
    state: tuple[int, int, int, int, int, int],
    leaving: Wide,
    weights: tuple[float, float, float, float],
) -> Wide:
    """Average the values one move on. `leaving` is the rate of all mergers and splits."""
    level, splits, loops, pool, plain, allowance = state
    gain = ZERO
    for entry in range(tables.first_loop_move[loops], tables.first_loop_move[loops + 1]):
        on_loops = tables.loop_moves[entry]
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
        next_level = level - 1 if move["event"] == Event.MERGER else level
        next_splits = splits + 1 if move["event"] == Event.SPLIT else splits
        if move["cost"] <= allowance and next_splits < len(tables.first_row):
            row = tables.first_row[next_splits] + on_loops["after"]
            at = (next_level & 1, row, on_pool["after"], allowance - move["cost"])
            gain = plus(gain, times(rate, (values[at][0], values[at][1])))
    return over(gain, leaving)


@compiled
def _ways_to_pick(available: int, wanted: int) -> float:
    """The binomial coefficient, for at most two lineages."""
    if wanted == 0:
        return 1.0
    return float(available) if wanted == 1 else available * (available - 1.0) / 2
