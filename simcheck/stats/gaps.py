"""The evidence on a whole distribution: its largest gap from a law, or from another run's."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
import scipy  # which loads its slow parts only when they are used

from simcheck.stats import fit
from simcheck.stats.evidence import Evidence, Range
from simcheck.stats.histogram import MOST_CELLS, Floats, Histogram

GAP_MARGIN = 0.05
"""The default margin of a distribution: the most that the gap may be."""
_USUAL_BLUR = 0.005
"""What is allowed for the `blur` that a larger run of a continuous statistic will have."""
_NEAR = 1e-3
"""A value is impossible if the law has nothing within this share of it, or of the values' range."""


class Law(NamedTuple):
    """The distribution that a statistic is claimed to have."""

    cdf: Callable[[Floats], Floats]
    """It takes numbers in ascending order."""
    last: float = math.inf
    """For a list of chances, the last value that has one. All larger values are as one."""


@dataclass(frozen=True)
class Gap(Evidence):
    """The largest distance between two cumulative distributions, which is 0 if they are one.

    The test of 0 looks at more than this distance, which a wrong rare value hardly moves.
    """

    estimate: float
    sizes: tuple[int, ...]
    """The number of values in the run, and in any that it is compared with."""
    misfits: tuple[float, ...]
    """The p-values of the further tests of `fit`."""
    blur: float = 0.0
    """How much larger the gap could be between the points at which it is known."""
    is_continuous: bool = False
    """Whether so many of the values differ that a larger run would have to round them."""
    impossible: float | None = None
    """A value of the run that the law rules out."""
    ci_method = "dkw"
    limits = (0.0, 1.0)

    @classmethod
    def from_law(cls, seen: Histogram, law: Law) -> Self:
        values, counts = np.array(seen.values), np.array(seen.counts)
        bottoms, tops = seen.edges
        if (listed := int(np.sum(values <= law.last))) < len(values):
            counts = np.r_[counts[:listed], counts[listed:].sum()]
            bottoms = np.r_[bottoms[:listed], min(bottoms[listed], law.last)]
            values, tops = values[: listed + 1], np.r_[tops[:listed], math.inf]
        ends = law.cdf(np.maximum.accumulate(np.c_[bottoms, tops].ravel()))
        cells = fit.Cells(counts, ends[::2], ends[1::2], seen.dropped_bits > 0)
        doubted = values[cells.lows == cells.highs]
        if law.last == math.inf and len(doubted):  # a cell may only be too narrow for the cdf
            reach = _NEAR * np.maximum(abs(doubted), np.ptp(values))
            doubted = doubted[law.cdf(doubted - reach) == law.cdf(doubted + reach)]
        impossible = float(doubted[0]) if len(doubted) else None
        misfits, blur = tuple(fit.against_law(cells)), seen.blur
        heaps = (cells.highs - cells.lows > blur) & (tops < math.inf)
        if seen.dropped_bits and heaps.any():
            blur = max(blur, _beside_atoms(law, bottoms[heaps], tops[heaps]))
        return cls(cells.gap, (seen.total,), misfits, blur, _is_continuous(seen), impossible)

    @classmethod
    def between(cls, first: Histogram, second: Histogram) -> Self:
        first, second = first.rounded(second.dropped_bits), second.rounded(first.dropped_bits)
        points = np.union1d(first.values, second.values)
        own, other = first.at_most(points), second.at_most(points)
        gap = float(abs(own / first.total - other / second.total).max())
        misfits = tuple(fit.between_runs(np.diff(own, prepend=0), np.diff(other, prepend=0)))
        sizes, blur = (first.total, second.total), max(first.blur, second.blur)
        return cls(gap, sizes, misfits, blur, _is_continuous(first) or _is_continuous(second))

    @property
    def se(self) -> float:
        """The most that the standard error of the gap at any one point can be."""
        return math.sqrt(sum(1 / size for size in self.sizes)) / 2

    @property
    def values(self) -> int:
        return min(self.sizes)

    @property
    def extent(self) -> Range:
        return self.estimate, self.estimate

    def surrounds(self, value: float) -> bool:
        """The interval holds whatever values the run has missed, so it needs none on each side."""
        return True

    def size(self, expected: float) -> float:
        """A gap is a share of the replicates already."""
        return 1.0

    def margin(self, expected: float, share: float) -> float:
        return share

    def times(self, factor: int) -> Self:
        return replace(self, sizes=tuple(factor * size for size in self.sizes))

    def interval(self, confidence: float) -> Range:
        tail = (1 - confidence) / 2
        low, high = self.estimate - self._excess(tail), self.estimate + self._shortfall(tail)
        return max(0.0, low), min(1.0, high + self.blur)

    def _excess(self, chance: float) -> float:
        """How far the estimate can pass the true gap, but for this chance.

        By the inequality of Dvoretzky, Kiefer and Wolfowitz (Massart, Ann. Probab. 18, 1990), each
        run's error on one side, squared and scaled, is at most exponential. Two add up to a gamma.
        """
        return self.se * math.sqrt(2 * scipy.special.gammainccinv(len(self.sizes), chance / 2))

    def _shortfall(self, chance: float) -> float:
        """How far it can fall short: Hoeffding's bound, at the point where the true gap is."""
        return self.se * math.sqrt(-2 * math.log(chance))

    def _p_values(self, expected: float) -> list[float]:
        """Only the gap itself bears on a claim that allows one."""
        excess = max(0.0, self.estimate - expected) / self.se
        own = 2 * float(scipy.special.gammaincc(len(self.sizes), excess**2 / 2))
        if expected > 0:
            return [own]
        return [own, *self.misfits] if self.impossible is None else [0.0]

    def _tests(self, expected: float) -> int:
        return 1 if expected > 0 else 1 + len(self.misfits)

    def p_value(self, expected: float) -> float:
        """The least of the p-values, with Bonferroni's correction."""
        return min(1.0, self._tests(expected) * min(self._p_values(expected)))

    def suspicion(self, expected: float) -> float:
        """The bounds are cautious, so any one may call for a second look, as may Smirnov's test."""
        smirnov = 2 * math.exp(-((max(0.0, self.estimate - expected) / self.se) ** 2) / 2)
        return min(1.0, smirnov, *self._p_values(expected))

    def detectable_error(self, expected: float, alpha: float, power: float) -> float | None:
        """A gap that is caught wherever it lies. Most smaller ones are too."""
        blur = max(self.blur, _USUAL_BLUR * self.is_continuous)
        beyond = self._excess(alpha / self._tests(expected)) + self._shortfall(1 - power) + blur
        return beyond if expected + beyond < 1 else None

    def replicates_to_settle(
        self, replicates: int, expected: float, margin: float, alpha: float, confidence: float
    ) -> int | None:
        room = margin - max(self.blur, _USUAL_BLUR * self.is_continuous)
        reach = self._excess(alpha / self._tests(expected)) + self._shortfall((1 - confidence) / 2)
        return math.ceil(replicates * (reach / room) ** 2) if room > 0 else None


def _beside_atoms(law: Law, bottoms: Floats, tops: Floats) -> float:
    """The most that the law has in any of these cells beside an atom, which halving finds."""
    wholes = law.cdf(tops) - law.cdf(bottoms)
    for _ in range(30):
        middles = (bottoms + tops) / 2
        is_below = 2 * law.cdf(middles) > law.cdf(bottoms) + law.cdf(tops)
        bottoms, tops = np.where(is_below, [bottoms, middles], [middles, tops])
    return float((wholes - law.cdf(tops) + law.cdf(bottoms)).max())


def _is_continuous(seen: Histogram) -> bool:
    return seen.dropped_bits > 0 or seen.counts.count(1) > min(seen.total, MOST_CELLS) / 4
