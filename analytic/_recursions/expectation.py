"""The expected number of recombinations in the big ARG."""

import math

import numpy as np
from numpy.typing import NDArray

from analytic._inputs import SampleSizes, check_rho, check_sizes, check_switch

# From this ρ on, the leading terms in 1/ρ give the mean to the last bit.
_LARGE_RHO = 100
_LEADING_TERMS = 40


def mean_recombinations(
    n: SampleSizes, rho: float, *, log: bool = False
) -> float | NDArray[np.float64]:
    """The expected number of splits in the big ARG before one lineage is left.

    It is ρ ∫ (1 - (1 - x)^(n - 1)) e^(ρx) / x dx over (0, 1), and e^ρ - 1 for two genomes. Past
    ρ = 709 or so it is too large for a float and gives inf, but its logarithm stays right.

    Args:
        n: The number of genomes, at least 2, or a sequence of such numbers.
        rho: Each lineage splits at rate ρ/2 in coalescent units, whatever material it carries.
        log: Return the natural logarithm.
    """
    sizes, rho, log = check_sizes(n), check_rho(rho), check_switch("log", log)
    with np.errstate(over="ignore", under="ignore", divide="ignore"):
        if rho < _LARGE_RHO:
            rest = _mean_over_rho(sizes.values, rho)
            values = np.log(rho) + np.log(rest) if log else rho * rest
        else:
            rest = _mean_over_exp_rho(sizes.values, rho)
            values = rho + np.log(rest) if log else np.exp(rho) * rest
    return float(values[0]) if sizes.scalar else values


def _mean_over_rho(n: NDArray[np.int64], rho: float) -> NDArray[np.float64]:
    """H(n - 1) + Σ ρ^k / (k k!) × (1 - 1 / C(n - 1 + k, k)) over k ≥ 1; H is the harmonic sum."""
    from scipy.special import digamma

    total = digamma(n) + np.euler_gamma
    power, inverse_binomial = 1.0, np.ones(len(n))
    for k in range(1, math.ceil(2 * rho) + 30):  # later terms are lost in rounding
        power *= rho / k
        inverse_binomial *= k / (n - 1 + k)
        total += power / k * (1 - inverse_binomial)
    return total


def _mean_over_exp_rho(n: NDArray[np.int64], rho: float) -> NDArray[np.float64]:
    """Σ k! / ρ^k over k = 0, ..., n - 2, for large ρ."""
    terms = np.cumprod([1, *(k / rho for k in range(1, _LEADING_TERMS + 1))])
    return np.cumsum(terms)[np.minimum(n - 2, _LEADING_TERMS)]
