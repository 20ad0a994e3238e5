"""Tests that values follow a law, or that two runs follow one, which hold however far in the tail.

A chi-square test is only asymptotic, and is furthest off at the small levels that a suite needs.
These are exact binomial tests and Chernoff's bounds. Each looks for one kind of misfit.

Under the law, a value is F^-1(U) for a uniform U, of which its cell shows the range. Several tests
are of a sum over the U. They put each term at its mean over that range, for which Chernoff's bound
still holds, by Jensen's inequality. So one test serves discrete, continuous and mixed laws.
"""

import math
from typing import NamedTuple

import numpy as np
import scipy  # which loads its slow parts only when they are used
from numpy.typing import ArrayLike, NDArray

from simcheck.stats.histogram import Floats

_SLICES = (4, 8, 16, 32)
"""The law is cut into so many equal parts. Finer ones would reject values printed to 3 digits."""
_TAILS = 0.5 ** np.arange(4, 44, 2)
_LEAST_ATOM = 1e-7
"""A continuous law gives less than this to the numbers that agree in ten digits."""
_LEAST_ROUNDED_ATOM = 1 / 64


class Cells(NamedTuple):
    """The cells that hold a run's values, in order, with the law's cdf at the two ends of each."""

    counts: NDArray[np.int64]
    lows: Floats
    highs: Floats
    are_rounded: bool

    @property
    def gap(self) -> float:
        """The largest gap between the cumulative distributions, at the cells' ends."""
        shares = np.cumsum([0, *self.counts]) / self.counts.sum()
        gap = max(abs(shares[1:] - self.highs).max(), abs(shares[:-1] - self.lows).max())
        return float(gap) if gap > 1e-12 else 0.0


def against_law(cells: Cells) -> list[float]:
    """Give p-values for a shift, a wrong spread, a wrong stretch, a wrong tail and a wrong atom."""
    n = int(cells.counts.sum())
    knots = np.r_[0, np.c_[cells.lows, cells.highs].ravel(), 1]
    passed = np.repeat(np.cumsum([0, *cells.counts]), 2)

    def below(levels: ArrayLike) -> Floats:
        return np.interp(np.asarray(levels), knots, passed)

    slices = [
        k * _chernoff(np.diff([0, *below(np.arange(1, k) / k), n]), n, 1 / k) for k in _SLICES
    ]
    tails = min(_chernoff(x, n, _TAILS) for x in (below(_TAILS), n - below(1 - _TAILS)))
    return [*_scores(cells), len(slices) * min(slices), 2 * len(_TAILS) * tails, _atoms(cells)]


def between_runs(first: NDArray[np.int64], second: NDArray[np.int64]) -> list[float]:
    """Give p-values for a wrong stretch, a wrong tail and a wrong atom, from counts in each cell.

    The cells are pooled by the two runs' total. Given that, the first run's count in a pool is
    hypergeometric, which obeys the binomial's bound (Hoeffding, J. Am. Stat. Assoc. 58, 1963).
    """
    own, both = np.cumsum([0, *first]), np.cumsum([0, *(first + second)])
    share = own[-1] / both[-1]

    def least(starts: ArrayLike, ends: ArrayLike) -> float:
        pools = np.unique(np.c_[starts, ends], axis=0).T
        return pools.shape[1] * _chernoff(np.diff(own[pools].T), np.diff(both[pools].T), share)

    cuts = [np.searchsorted(both, np.arange(k + 1) / k * both[-1]) for k in _SLICES]
    slices = [least(each[:-1], each[1:]) for each in cuts]
    low = np.searchsorted(both, _TAILS * both[-1], side="right") - 1
    high = np.searchsorted(both, (1 - _TAILS) * both[-1])
    tails = least(np.r_[0 * low, high], np.r_[low, 0 * high + len(first)])
    heaps = np.flatnonzero(first + second > 5)
    return [len(slices) * min(slices), tails, least(heaps, heaps + 1) if len(heaps) else 1.0]


def _chernoff(counts: ArrayLike, trials: ArrayLike, chances: ArrayLike) -> float:
    """The least of the two-sided bounds on binomial counts as far from their means as these."""
    counts, trials, entropy = np.asarray(counts), np.asarray(trials), scipy.special.rel_entr
    means = trials * np.asarray(chances)
    surprise = entropy(counts, means) + entropy(np.maximum(trials - counts, 0), trials - means)
    return 2 * math.exp(-surprise.max())


def _scores(cells: Cells) -> tuple[float, float]:
    """Test the mean and the mean square of the values' normal scores, which should be 0 and 1."""
    low, high = scipy.special.ndtri(np.clip([cells.lows, cells.highs], 1e-15, 1 - 1e-15))
    at_low, at_high = np.exp(-np.square([low, high]) / 2) / math.sqrt(2 * math.pi)
    mass = cells.highs - cells.lows
    is_wide, middle = mass > 1e-9, (low + high) / 2
    mass = np.where(is_wide, mass, 1)
    scores = np.where(is_wide, (at_low - at_high) / mass, middle)
    squares = np.where(is_wide, 1 + (low * at_low - high * at_high) / mass, middle**2)
    n = cells.counts.sum()
    mean, square = cells.counts @ scores / n, max(cells.counts @ squares / n, 1e-300)
    return 2 * math.exp(-n * mean**2 / 2), 2 * math.exp(-n * (square - 1 - math.log(square)) / 2)


def _atoms(cells: Cells) -> float:
    """Test the count of each value that has a chance of its own, and look for one never met.

    Each atom's test has a share of the level equal to its chance, so the atoms need not be listed.
    """
    n, mass = int(cells.counts.sum()), cells.highs - cells.lows
    is_atom = mass > (_LEAST_ROUNDED_ATOM if cells.are_rounded else _LEAST_ATOM)
    if not is_atom.any():
        return 1.0
    counts, mass = cells.counts[is_atom], mass[is_atom]
    law = scipy.stats.binom
    tests = 2 * np.minimum(law.cdf(counts, n, mass), law.sf(counts - 1, n, mass)) / mass
    widest = (np.r_[cells.lows, 1] - np.r_[0, cells.highs]).max()
    return 2 * float(min(tests.min(), (n + 1) * (1 - widest) ** n))
