"""Run the compiled sweep over a table's levels, for each step in time."""

from math import prod

import numpy as np

from analytic._inputs import Sizes
from analytic._solver.limits import STATES_PER_CALL
from analytic._solver.results import Probabilities
from analytic._solver.states import StateSpace
from analytic._solver.sweep import Tables, sweep
from analytic._solver.timeline import Steps
from analytic._solver.wide import ONE, ZERO


def sweep_levels(steps: Steps, tables: Tables, space: StateSpace, sizes: Sizes) -> Probabilities:
    """Solve a recursion over `steps`, and give its value for each sample size.

    With one step, only two levels are held at a time. With more, all are, since each step reads
    every level of the step before.
    """
    levels = space.levels
    values = np.empty((2 if len(steps) == 1 else levels, *space.level_shape, 2))
    values[...] = ZERO
    none_to_come = tables.first_row[-1]
    values[1, none_to_come] = ONE  # at level 1, where one lineage is left

    answers = np.empty((levels, 2))
    levels_per_call = max(1, STATES_PER_CALL // prod(space.level_shape))
    steps_per_call = max(1, levels_per_call // levels)
    for step in range(0, len(steps), steps_per_call):
        batch = steps[step : step + steps_per_call]
        for level in range(2, levels, levels_per_call):
            sweep(tables, values, batch, level, answers[level : level + levels_per_call])
    return Probabilities(*answers[sizes.values + space.recursion.recombinations].T)
