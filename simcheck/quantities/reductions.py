"""Exact values of the quantities for any ARG, in the cases where they reduce to a recursion.

Each takes a list of sample sizes and gives logarithms, as the recursions do for `recursions.solve`.
"""

import math
from typing import Any

import numpy as np

import analytic

Sizes = list[int]


class Unsolved(Exception):
    """No recursion covers this case. The message says which ones it does."""


def any_incompatibility(
    n: Sizes,
    theta: float,
    rho: float,
    recombinations: int | None = None,
    breakpoint: float = 0.5,
    gametes: str = "rooted",
    given_galled: bool = False,
    *,
    log: bool,
) -> Any:
    """With two loci this is the mean Hudson-Kaplan bound too."""
    if _is_tree(rho, recombinations):
        return np.full(len(n), -math.inf)
    if recombinations != 1:
        raise Unsolved("beyond one recombination")
    return analytic.crossover_detectable(n, theta, rho, breakpoint, gametes=gametes, log=log)


def clades_recoverable(
    n: Sizes,
    theta: float,
    rho: float,
    recombinations: int | None = None,
    breakpoint: float = 0.5,
    missing: int = 0,
    given_galled: bool = False,
    *,
    log: bool,
) -> Any:
    if not _is_tree(rho, recombinations):
        raise Unsolved("with recombination")
    return analytic.arg_recoverable(n, theta, rho, 0, missing=missing, log=log)


def supported_fraction(
    n: Sizes,
    theta: float,
    rho: float,
    recombinations: int | None = None,
    breakpoint: float = 0.5,
    given_galled: bool = False,
    *,
    log: bool,
) -> Any:
    """Of a tree's n - 2 clades, the mean with a site is the sum of P(at most m lack one)."""
    if max(n) > 200:
        raise Unsolved("beyond n=200")
    clades = np.maximum(1, np.array(n) - 2)
    terms = [
        np.where(
            m < clades,
            clades_recoverable(n, theta, rho, recombinations, missing=m, log=log),
            -np.inf,
        )
        for m in range(clades.max())
    ]
    return np.logaddexp.reduce(terms) - np.log(clades)


def level(n: Sizes, rho: float, level: int, recombinations: int | None = None, *, log: bool) -> Any:
    if recombinations is None:
        if level == 0:
            return analytic.recombination_count(n, rho, 0, log=log)
        if level == 1:
            return analytic.level_one(n, rho, log=log)
    elif level == 0 or level > recombinations:
        return np.full(len(n), 0.0 if level == recombinations else -math.inf)
    elif level == 1:
        return analytic.galled(n, rho, recombinations, log=log)
    elif level == recombinations == 2:
        return np.log1p(-analytic.galled(n, rho, recombinations))  # at most about half are galled
    raise Unsolved("above level 1")


def event_share(
    n: Sizes,
    theta: float,
    rho: float,
    effect: str,
    recombinations: int | None = None,
    breakpoint: float = 0.5,
    gametes: str = "rooted",
    given_galled: bool = False,
    *,
    log: bool,
) -> Any:
    """With every edge mutated, the rooted test sees a lone event just when it changes a tree."""
    if recombinations != 1:
        raise Unsolved("beyond one recombination")
    if effect == "silent":  # at least about 3/n, so little is lost by subtracting
        return np.log1p(-analytic.crossover_detectable(n, math.inf, rho))
    recursion = analytic.crossover_unseen if effect == "unseen" else analytic.crossover_detectable
    return recursion(n, theta, rho, breakpoint, gametes=gametes, log=log)


def _is_tree(rho: float, recombinations: int | None) -> bool:
    return recombinations == 0 or (recombinations is None and rho == 0)
