"""Bound the fewest recombinations that explain a 0/1 matrix, in a budget of steps or seconds.

A matrix has a row for each sequence and a column for each site, and holds 0, 1, or -1 for a missing
call. `gametes` is `rooted` or `unrooted`. A step takes a microsecond or two, and is the same work
on any machine.
"""

import math
import time
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from simcheck.histories import conflicts, galled
from simcheck.histories.conflicts import Matrix
from simcheck.histories.local_bounds import search_subsets
from simcheck.histories.problem import Problem

TICKS_A_STEP = 1000

_TICKS_FOR_SUBSETS_ALONE = 10**9
"""The work that may still go into the haplotype bound once the minimum is known."""


def find_bounds(matrix: ArrayLike, gametes: str, steps: int) -> Problem:
    """Bound the minimum within a budget of `steps`, with the same result on every call.

    The work that takes polynomial time is done whatever `steps` is.
    """
    problem = Problem(np.asarray(matrix, np.int8), _is_rooted(gametes))
    narrow(problem, lambda ticks: ticks < steps * TICKS_A_STEP)
    return problem


def fits_galled_tree(matrix: ArrayLike, gametes: str) -> bool | None:
    """Whether some galled ARG gives `matrix`. None only if missing calls leave that open."""
    cells, rooted = np.asarray(matrix, np.int8), _is_rooted(gametes)
    informative = cells[:, conflicts.informative_sites(cells, rooted)]
    pairs = conflicts.find_conflicts(informative, rooted)
    return galled.find_galled_tree(informative, rooted, pairs).exists


def solve_in_time(
    matrix: Matrix, gametes: str, seconds: float, report: Callable[[Problem, float], None]
) -> Problem:
    """Narrow the bounds until they meet or `seconds` have passed, not counting compilation.

    Between turns, `report` is called with the problem and the seconds used.
    """
    if seconds > 0:
        _compile()
    start = time.monotonic()
    problem = Problem(matrix, _is_rooted(gametes))

    def may_go_on(ticks: int) -> bool:
        used = time.monotonic() - start
        report(problem, used)
        return used < seconds

    narrow(problem, may_go_on)
    return problem


def narrow(problem: Problem, may_go_on: Callable[[int], bool]) -> None:
    """Run the problem's searches in turns, until its bounds meet or `may_go_on` says no.

    Each turn goes to the search that has had least of its share. `may_go_on` is asked before each
    turn, with the ticks used so far.
    """
    subsets, exact = problem.search_subsets(), problem.search_exactly()
    had = dict.fromkeys([subsets, problem.search_greedily(), exact, problem.search_windows()], 0.0)
    used = 0
    while problem.lower < problem.upper and may_go_on(used):
        turn = min(had, key=had.__getitem__)
        # The exact search can only close a small gap, and is then the one that will.
        share = 8 / (problem.upper - problem.lower) if turn is exact else 1
        ticks = next(turn, None)
        had[turn] += math.inf if ticks is None else ticks / share
        used += ticks or 0
    limit = used + _TICKS_FOR_SUBSETS_ALONE
    while used < limit and may_go_on(used) and (ticks := next(subsets, None)):
        used += ticks
    problem.finish()


def _is_rooted(gametes: str) -> bool:
    return {"rooted": True, "unrooted": False}[gametes]


def _compile() -> None:
    """Have every kernel compiled before the clock starts, on a matrix that needs two events."""
    problem = Problem(np.array([[1, 1, 1], [1, 0, 1], [0, 1, 0]], np.int8), True)
    next(search_subsets(problem.matrix, True, problem.by_haplotypes))
    next(problem.search_greedily())
    next(problem.search_exactly())
