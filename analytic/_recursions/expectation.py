"""The expected number of recombinations in an ARG."""

import math
import sys
from functools import partial

import numpy as np
from numpy.typing import NDArray

from analytic._inputs import (
    InputError,
    SampleSizes,
    Sizes,
    check_choice,
    check_rho,
    check_sizes,
    check_switch,
)
from analytic._population import PopulationSize, check_population, largest_size
from analytic._recursions.little import MODELS, little_mean
from analytic._solver.limits import check_work
from analytic._solver.solve import solve_recursion
from analytic._solver.timeline import Timeline

# From this ρ on, the leading terms in 1/ρ give the mean to the last bit.
_LARGE_RHO = 100
_LEADING_TERMS = 40

_LARGEST_SCALED_RHO = 1_000
_CUT_ERROR = 1e-9  # the most that a bound on the lineages takes from the mean, as a share of it


def mean_recombinations(
    n: SampleSizes,
    rho: float,
    *,
    model: str = "big",
    size: PopulationSize | None = None,
    log: bool = False,
) -> float | NDArray[np.float64]:
    """The expected number of recombinations in the ARG of a sample.

    For the big ARG at size 1 it is ρ ∫ (1 - (1 - x)^(n - 1)) e^(ρx) / x dx over (0, 1), and e^ρ - 1
    for two genomes. Past ρ = 709 or so that is too large for a float and gives inf, but its
    logarithm stays right.

    Args:
        n: The number of genomes, at least 2, or a sequence of such numbers.
        rho: A lineage recombines at rate ρ/2 in coalescent units.
        model: "big", or "little", in which only a lineage ancestral at both loci recombines.
        size: The population size through time; None is a constant 1. With a `size`, the big ARG
            needs ρ times the largest size to be at most 1,000.
        log: Return the natural logarithm.
    """
    sizes, rho, log = check_sizes(n), check_rho(rho), check_switch("log", log)
    model, size = check_choice("model", model, MODELS), check_population(size)
    if model == "little":
        values = _from_logs(
            solve_recursion(little_mean(sizes.largest), sizes, rho=rho, size=size).logs(), log
        )
    elif size is None or rho == 0:
        values = _at_constant_size(sizes.values, rho, log)
    else:
        values = _from_logs(_logs_at_changing_size(sizes, rho, size), log)
    return float(values[0]) if sizes.scalar else values


def _from_logs(logs: NDArray[np.float64], log: bool) -> NDArray[np.float64]:
    with np.errstate(over="ignore", under="ignore"):
        return logs if log else np.exp(logs)


def _at_constant_size(n: NDArray[np.int64], rho: float, log: bool) -> NDArray[np.float64]:
    with np.errstate(over="ignore", under="ignore", divide="ignore"):
        if rho < _LARGE_RHO:
            rest = _mean_over_rho(n, rho)
            return np.log(rho) + np.log(rest) if log else rho * rest
        rest = _mean_over_exp_rho(n, rho)
        return rho + np.log(rest) if log else np.exp(rho) * rest


def _logs_at_changing_size(sizes: Sizes, rho: float, size: PopulationSize) -> NDArray[np.float64]:
    most = _enough_lineages(sizes.largest, rho, size)
    timeline = Timeline(size, most, rho, lingering_rho=rho)
    check_work(most, memory=32 * most, steps=timeline.planned_steps(), n=sizes.largest)
    from analytic._solver.birth_death import recombination_means

    return timeline.solve(
        partial(recombination_means, sizes=sizes, rho=rho, most_lineages=most), most
    ).logs()


def _enough_lineages(n: int, rho: float, size: PopulationSize) -> int:
    """Find a number M of lineages such that the recombinations after passing it are negligible.

    No history has more lineages or recombinations than a constant one at its largest size, where ρ
    is r. There, the walk from n passes M before it reaches 1 with probability at most Σ w(k) / w(M)
    over k < n, where `w(k) = (k - 1)! / r^(k - 1)`. The mean from then on is that of M + 1 samples.
    The whole mean is at least that of the first moments, while two lineages last.
    """
    r = max(rho * largest_size(size), sys.float_info.min)
    if r > _LARGEST_SCALED_RHO:
        raise InputError(
            f"rho times the largest size must be at most {_LARGEST_SCALED_RHO:,} for the mean of "
            f"the big ARG under a changing size, got {r:g}: it has about that many lineages"
        )

    def log_w(k: int) -> float:
        return math.lgamma(k) - (k - 1) * math.log(r)

    log_sum = math.log(n) + max(log_w(1), log_w(n - 1))  # log w is convex
    allowed = math.log(_CUT_ERROR) + math.log(rho) + math.log(_least_pair_time(size))
    most = n
    while log_sum - log_w(most) + _at_constant_size(np.array([most + 1]), r, log=True)[0] > allowed:
        most += 1 + most // 16
    return most


def _least_pair_time(size: PopulationSize) -> float:
    """A lower bound on the mean time until two lineages coalesce.

    Up to `time` the size is at least today's over e, so they last that long with probability at
    least e^-e.
    """
    (_, today, growth_rate), *older = size.epochs
    first_change = older[0][0] if older else math.inf
    time = min(today, first_change, 1 / growth_rate if growth_rate > 0 else math.inf)
    return time * math.exp(-math.e)


def _mean_over_rho(n: NDArray[np.int64], rho: float) -> NDArray[np.float64]:
    """The big ARG's mean at size 1, divided by ρ.

    It is H(n - 1) + Σ ρ^k / (k k!) × (1 - 1 / C(n - 1 + k, k)) over k ≥ 1; H is the harmonic sum.
    """
    from scipy.special import digamma

    total = digamma(n) + np.euler_gamma
    power, inverse_binomial = 1.0, np.ones(len(n))
    for k in range(1, math.ceil(2 * rho) + 30):  # later terms are lost in rounding
        power *= rho / k
        inverse_binomial *= k / (n - 1 + k)
        total += power / k * (1 - inverse_binomial)
    return total


def _mean_over_exp_rho(n: NDArray[np.int64], rho: float) -> NDArray[np.float64]:
    """The same mean divided by e^ρ, for large ρ: Σ k! / ρ^k over k = 0, ..., n - 2."""
    terms = np.cumprod([1, *(k / rho for k in range(1, _LEADING_TERMS + 1))])
    return np.cumsum(terms)[np.minimum(n - 2, _LEADING_TERMS)]
