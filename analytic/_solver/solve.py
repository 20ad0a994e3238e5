"""Solve recursions for a set of sample sizes."""

from dataclasses import replace
from math import prod

import numpy as np

from analytic._inputs import Sizes
from analytic._moves import Recursion
from analytic._solver.results import Probabilities
from analytic._solver.states import StateSpace

# Compiled code cannot be interrupted, so the sweep returns to Python about this often.
_STATES_PER_CALL = 1_000_000


def solve(recursion: Recursion, sizes: Sizes, *, theta: float = 0, rho: float = 0) -> Probabilities:
    """Return the chance that the ARG follows a recursion's table to the end."""
    space = StateSpace(recursion, sizes.largest)
    space.check_size()
    return _sweep_levels(space, sizes, theta, rho, per_rho=False)


def solve_given(
    event: Recursion, condition: Recursion, sizes: Sizes, *, theta: float = 0, rho: float
) -> Probabilities:
    """Return the chance of `event` given `condition`, which it implies.

    Both have the same number of splits, so their factors of ρ cancel. These are left out, which
    makes ρ = 0 give the limit.
    """
    spaces = [StateSpace(recursion, sizes.largest) for recursion in (event, condition)]
    for space in spaces:
        space.check_size()
    joint, whole = (_sweep_levels(space, sizes, theta, rho, per_rho=True) for space in spaces)
    return joint.given(whole)


def allowing(recursion: Recursion, missing: int, *, most_items: int) -> Recursion:
    """Allow `missing` items out of at most `most_items`; if that is all of them, count none."""
    if missing < most_items:
        return replace(recursion, missing=missing)
    return replace(recursion, moves=[move._replace(cost=0) for move in recursion.moves])


def _sweep_levels(
    space: StateSpace, sizes: Sizes, theta: float, rho: float, *, per_rho: bool
) -> Probabilities:
    from analytic._solver.arrays import build_tables
    from analytic._solver.sweep import sweep
    from analytic._solver.wide import ONE, ZERO

    tables = build_tables(space, theta, rho, per_rho=per_rho)
    values = np.empty((2, *space.level_shape, 2))
    values[...] = ZERO
    no_split_to_come = tables.first_row[-1]
    values[1, no_split_to_come] = ONE  # at level 1, where one lineage is left

    splits = space.recursion.recombinations
    answers = np.empty((space.n + splits + 1, 2))
    batch = max(1, _STATES_PER_CALL // prod(space.level_shape))
    for level in range(2, len(answers), batch):
        sweep(tables, values, level, answers[level : level + batch])
    return Probabilities(*answers[sizes.values + splits].T)
