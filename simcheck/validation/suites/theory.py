"""Statistics and their textbook values, for the suites `coalescent` and `smc-prime`.

They use nothing that a file of your own could not, so copy this one as a start.
"""

import math

import numpy as np
import tskit
from numpy.typing import NDArray


def segregating_sites(genotypes: NDArray[np.int32]) -> int:
    carriers = np.count_nonzero(genotypes, axis=1)
    return int(np.count_nonzero((carriers > 0) & (carriers < genotypes.shape[1])))


def watterson(n: int, theta: float) -> float:
    """The mean number of segregating sites, at any recombination rate (Watterson 1975)."""
    return theta * sum(1 / i for i in range(1, n))


def site_frequencies(genotypes: NDArray[np.int32], n: int) -> NDArray[np.intp]:
    """The numbers of sites with 1, 2, ..., n - 1 carriers of the derived allele."""
    return np.bincount(np.count_nonzero(genotypes, axis=1), minlength=n + 1)[1:n]


def neutral_spectrum(n: int, theta: float) -> list[float]:
    """Fu (1995)."""
    return [theta / i for i in range(1, n)]


def variance_of_sites(genotypes: NDArray[np.int32], n: int, theta: float) -> float:
    """A variance is the mean of the squared distance from the true mean."""
    return (segregating_sites(genotypes) - watterson(n, theta)) ** 2


def variance_without_recombination(n: int, theta: float) -> float:
    return watterson(n, theta) + theta**2 * sum(1 / i**2 for i in range(1, n))


def time_to_mrca(ts: tskit.TreeSequence) -> float:
    """At the left end of the genome."""
    return _height(ts.first())


def mean_time_to_mrca(n: int) -> float:
    return 2 * (1 - 1 / n)


def same_time_at_both_ends(ts: tskit.TreeSequence) -> bool:
    """Whether two genomes coalesce at one time at both ends, which tells the models apart."""
    return math.isclose(_height(ts.first()), _height(ts.last()), rel_tol=1e-9)


def same_time_in_coalescent(rho: float) -> float:
    return (rho + 18) / (rho**2 + 13 * rho + 18)


def same_time_in_smc(rho: float) -> float:
    return 1 / (1 + rho)


def same_time_in_smc_prime(rho: float) -> float:
    """Given a coalescence at t, changes of it come at rate rho (2t + 1 - exp(-2t)) / 4."""
    from scipy import integrate

    def density(t: float) -> float:
        return math.exp(-t - rho * (2 * t - math.expm1(-2 * t)) / 4)

    return float(integrate.quad(density, 0, math.inf)[0])


def _height(tree: tskit.Tree) -> float:
    return float(tree.time(tree.mrca(*tree.samples())))
