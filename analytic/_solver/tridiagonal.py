"""The chance of a galled ARG with any number of recombinations.

With j open loops and f free lineages there are m = f + 2j lineages, and the ARG stays galled by

    a free lineage recombines               rate f ρ/2             to (f - 1, j + 1)
    a loop closes                           rate j                 to (f + 1, j - 1)
    a free lineage joins any other lineage  rate C(f, 2) + 2 j f   to (f - 1, j)

out of a total rate of C(m, 2) + m ρ/2. The first two keep f + j fixed, so for each value of
f + j the equations are tridiagonal in j.
"""

import numpy as np

from _simcheck_jit.kernels import entry
from analytic._inputs import Sizes
from analytic._solver.results import Probabilities
from analytic._solver.wide import ONE, ZERO, Wide, normalised, over, plus, times, widened


def solve_galled(sizes: Sizes, rho: float, *, with_loop: bool = False) -> Probabilities:
    """Give the chance that the big ARG is galled, at a constant size.

    With `with_loop`, it must also have at least one recombination.
    """
    half_rho = normalised(times(widened(rho), widened(0.5)))
    values = np.full((sizes.largest + 1, 2), ZERO)
    values[0] = ONE
    values[1] = over(ONE, plus(ONE, widened(rho)))  # a lone loop must close before it recombines
    slopes = np.empty_like(values)
    answers = np.empty_like(values)
    looped = ZERO
    for parts in range(2, sizes.largest + 1):
        _solve_parts(parts, half_rho, values, slopes)
        looped = _first_event(parts, widened(rho), looped, (values[1, 0], values[1, 1]))
        answers[parts] = looped if with_loop else values[0]
    return Probabilities(*answers[sizes.values].T)


@entry
def _first_event(
    lineages: int, rho: Wide, after_coalescence: Wide, after_recombination: Wide
) -> Wide:
    """Give the chance that free lineages make a galled ARG with a loop, by their first event.

    The last two arguments are the values that follow a coalescence and a recombination.
    """
    coalescing = widened(lineages - 1.0)
    return over(
        plus(times(coalescing, after_coalescence), times(rho, after_recombination)),
        plus(coalescing, rho),
    )


@entry
def _solve_parts(parts: int, half_rho: Wide, values: np.ndarray, slopes: np.ndarray) -> None:
    """Replace the values for f + j = parts - 1, indexed by j, by those for f + j = parts.

    Elimination from the top writes value[j] = slope[j] × value[j - 1] + offset[j].
    """
    slope, offset = ZERO, ZERO
    for loops in range(parts, -1, -1):
        free, lineages = float(parts - loops), float(parts + loops)
        recombining = normalised(times((free, 0.0), half_rho))
        coalescing = widened(free * (free - 1) / 2 + 2 * loops * free)
        leaving = plus((lineages * (lineages - 1) / 2, 0.0), times((lineages, 0.0), half_rho))
        returning = times(recombining, slope)  # at most half of `leaving`, so little cancels
        pivot = plus(leaving, (-returning[0], returning[1]))
        coalesced = times(coalescing, (values[loops, 0], values[loops, 1]))
        offset = over(plus(coalesced, times(recombining, offset)), pivot)
        slope = over(widened(float(loops)), pivot)
        values[loops, 0], values[loops, 1] = offset
        slopes[loops, 0], slopes[loops, 1] = slope
    value = offset
    for loops in range(1, parts + 1):
        closing = times((slopes[loops, 0], slopes[loops, 1]), value)
        value = normalised(plus((values[loops, 0], values[loops, 1]), closing))
        values[loops, 0], values[loops, 1] = value
