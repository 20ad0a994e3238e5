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
    galled = analytic.galled(n, rho, recombinations, log=log)
    if recombinations is None:
        no_event = analytic.recombination_count(n, rho, 0, log=log)
    else:
        no_event = np.full(len(n), -math.inf if recombinations else 0.0)
    if level <= 1:
        return _log_difference(galled, no_event) if level else no_event
    if recombinations is not None and level > recombinations:
        return np.full(len(n), -math.inf)
    if level == recombinations == 2:
        return _log_difference(0.0, galled)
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
    seen = analytic.crossover_detectable(n, theta, rho, breakpoint, gametes=gametes, log=log)
    if effect == "detectable":
        return seen
    changes = analytic.crossover_detectable(n, math.inf, rho, log=log)
    return _log_difference(changes, seen) if effect == "unseen" else _log_difference(0.0, changes)


def _is_tree(rho: float, recombinations: int | None) -> bool:
    return recombinations == 0 or (recombinations is None and rho == 0)


def _log_difference(larger: Any, smaller: Any) -> Any:
    with np.errstate(divide="ignore", invalid="ignore"):
        found = larger + np.log(-np.expm1(np.minimum(0, smaller - larger)))
    return np.where(np.isnan(found), -np.inf, found)
