"""Solve for the mean number of recombinations in the big ARG, under a changing size.

With m lineages the mean gains one and moves to m + 1 at rate mρ/2, and moves to m - 1 at rate
C(m, 2). The equations of one step in time are tridiagonal, and are solved without subtraction.
"""

import numpy as np

from _simcheck_jit.kernels import entry
from analytic._inputs import Sizes
from analytic._solver.limits import STATES_PER_CALL
from analytic._solver.results import Probabilities
from analytic._solver.timeline import Steps
from analytic._solver.wide import (
    ONE,
    ZERO,
    Wide,
    load,
    normalised,
    over,
    plus,
    store,
    times,
    widened,
)


def recombination_means(
    steps: Steps, sizes: Sizes, rho: float, most_lineages: int
) -> Probabilities:
    """Give the mean for each sample size, counting until the lineages exceed `most_lineages`."""
    values = np.full((most_lineages + 1, 2), ZERO)
    slopes = np.empty_like(values)
    batch = max(1, STATES_PER_CALL // most_lineages)
    for first in range(0, len(steps), batch):
        _take_steps(widened(rho), steps[first : first + batch], values, slopes)
    return Probabilities(*values[sizes.values].T)


@entry
def _take_steps(rho: Wide, steps: Steps, values: np.ndarray, slopes: np.ndarray) -> None:
    """Carry the means through `steps`, towards the present.

    `values[m]` is the mean for m lineages, as a wide number, and `slopes` is working space of the
    same shape. Elimination from the top writes value[m] = slope[m] × value[m - 1] + offset[m].
    """
    for step in range(len(steps)):
        scaled_rho, ending = times(rho, widened(steps[step, 0])), widened(steps[step, 1])
        offset, escape = ZERO, ONE  # `escape` is 1 - slope, summed on its own
        for lineages in range(len(values) - 1, 1, -1):
            recombining = normalised(times((lineages / 2, 0.0), scaled_rho))
            coalescing = widened(lineages * (lineages - 1) / 2)
            escaping = plus(ending, times(recombining, escape))
            pivot = plus(coalescing, escaping)
            gain = plus(
                times(ending, load(values, lineages)), times(recombining, plus(ONE, offset))
            )
            offset, escape = over(gain, pivot), over(escaping, pivot)
            store(values, lineages, offset)
            store(slopes, lineages, over(coalescing, pivot))
        for lineages in range(3, len(values)):
            coalesced = times(load(slopes, lineages), load(values, lineages - 1))
            store(values, lineages, normalised(plus(load(values, lineages), coalesced)))
