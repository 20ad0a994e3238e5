"""The chance of a galled ARG, averaged over a uniform prior on ρ."""

import math
from collections.abc import Callable
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from analytic._inputs import (
    InputError,
    SampleSizes,
    check_choice,
    check_recombinations,
    check_rho,
    check_sizes,
    check_switch,
)
from analytic._moves import Recursion
from analytic._population import PopulationSize, check_population
from analytic._recursions.shapes import ANY_ARG_MOVES, GALLED_MOVES, galled
from analytic._solver.results import Probability
from analytic._solver.solve import solve_recursion

Logs = NDArray[np.float64]

_NEGLIGIBLE_RHO = 1e-30  # below it, P(galled | R) is its limit at ρ = 0 to the last bit
_ORDERS = (8, 16, 32, 64, 128, 256, 512, 1024, 2048)


def galled_averaged(
    n: SampleSizes,
    recombinations: int,
    average: str = "ratio",
    rho_max: float = 1.0,
    *,
    size: PopulationSize | None = None,
    log: bool = False,
) -> Probability:
    """The probability that the big ARG is galled, given R recombinations, averaged over ρ.

    An ARG is galled if no two recombination loops share a node. The prior on ρ is uniform on (0,
    `rho_max`), where each lineage recombines at rate ρ/2 in coalescent units.

    Args:
        n: The number of genomes, at least 2, or a sequence of such numbers.
        recombinations: The exact number R of recombinations to condition on.
        average: "ratio" is the mean of P(galled and R) / P(R), as in the text of Hayman, Ignatieva
            and Hein. "parts" is the mean of P(galled and R) over the mean of P(R), as in their
            code, which weights each ρ by its posterior given R.
        rho_max: The upper end of the prior; 0 gives the limit.
        size: The population size through time; None is a constant 1.
        log: Return the natural logarithm.
    """
    sizes, events = check_sizes(n), check_recombinations(recombinations)
    average = check_choice("average", average, ("ratio", "parts"))
    rho_max, log = check_rho(rho_max, "rho_max"), check_switch("log", log)
    size = check_population(size)
    if events < 2 or rho_max < _NEGLIGIBLE_RHO:
        return galled(n, 0, events, size=size, log=log)

    def log_parts(rho: float) -> Logs:
        joint, whole = (
            np.atleast_1d(
                solve_recursion(Recursion(moves, events), sizes, rho=rho, size=size).result(
                    sizes, log=True
                )
            )
            for moves in (GALLED_MOVES, ANY_ARG_MOVES)
        )
        if average == "parts":
            return np.array([joint, whole])
        return np.array([joint - whole, np.zeros_like(whole)])  # the ratio, over the prior itself

    tolerance = 1e-10 if size is None else 2e-7  # no finer than the values themselves
    numerator, denominator = _log_integral(log_parts, rho_max, tolerance)
    values = np.minimum(numerator - denominator, 0.0)
    with np.errstate(under="ignore"):
        values = values if log else np.exp(values)
    return float(values[0]) if sizes.scalar else values


def _log_integral(log_integrand: Callable[[float], Logs], rho_max: float, tolerance: float) -> Logs:
    """Integrate over (0, `rho_max`), doubling the nodes until two results agree."""
    previous = _gauss_legendre(log_integrand, rho_max, _ORDERS[0])
    for order in _ORDERS[1:]:
        current = _gauss_legendre(log_integrand, rho_max, order)
        if np.allclose(current, previous, rtol=1e-14, atol=tolerance):
            return current
        previous = current
    raise InputError(
        f"the average up to rho_max={rho_max:g} does not settle; lower rho_max or recombinations"
    )


def _gauss_legendre(log_integrand: Callable[[float], Logs], rho_max: float, order: int) -> Logs:
    """Use `order` nodes between each two of t = 0, 1, 2, 4, ..., where t = log(1 + ρ)."""
    top = math.log1p(rho_max)
    ends = [0, *(2**power for power in range(10) if 2**power < top), top]
    nodes, weights = np.polynomial.legendre.leggauss(order)
    total = np.array(-np.inf)
    for start, end in pairwise(ends):
        half = (end - start) / 2
        for t, weight in zip(start + half * (nodes + 1), half * weights, strict=True):
            with np.errstate(under="ignore"):
                total = np.logaddexp(total, log_integrand(math.expm1(t)) + t + math.log(weight))
    return total
