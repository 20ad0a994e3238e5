"""The rows that `estimate` gives for a distribution: each value's chance, or some quantiles."""

import math
from dataclasses import replace

import numpy as np
import scipy  # which loads its slow parts only when they are used

from simcheck.results import Estimate
from simcheck.stats.binomial import Count
from simcheck.stats.histogram import Histogram, shown

_MOST_VALUES = 200
_LEVELS = (0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.975, 0.99)


def rows(whole: Estimate, seen: Histogram) -> list[Estimate]:
    """Give the rows for one number of a statistic. They take their other fields from `whole`."""
    repeats = 2 * len(seen.values) <= seen.total or all(x.is_integer() for x in seen.values)
    if repeats and len(seen.values) <= _MOST_VALUES and not seen.dropped_bits:
        return [_chance(whole, *cell) for cell in zip(seen.values, seen.counts, strict=True)]
    return [_quantile(whole, seen, level) for level in _LEVELS]


def _chance(whole: Estimate, value: float, hits: int) -> Estimate:
    count = Count(hits, whole.replicates)
    low, high = count.interval(whole.confidence)
    row = replace(whole, value=shown(value), ci_method=count.ci_method)
    return replace(row, estimate=count.estimate, se=count.se, ci_low=low, ci_high=high)


def _quantile(whole: Estimate, seen: Histogram, level: float) -> Estimate:
    """The interval runs between two of the sorted values, and holds for any distribution."""
    n, passed = seen.total, np.cumsum(seen.counts)
    tops = np.array(seen.values)
    bottoms = seen.edges[0] if seen.dropped_bits else tops

    def ranked(rank: float, ends: np.ndarray) -> float:
        if not 1 <= rank <= n:
            return math.copysign(math.inf, rank - 1)
        return float(shown(float(ends[np.searchsorted(passed, rank)])))

    fewest, most = scipy.stats.binom.interval(whole.confidence, n, level)
    low, high = ranked(fewest, bottoms), ranked(most + 1, tops)
    se = (high - low) / 2 / float(scipy.special.ndtri((1 + whole.confidence) / 2))
    row = replace(whole, quantile=level, ci_method="order")
    estimate = ranked(math.ceil(level * n - 1e-9), tops)
    return replace(row, estimate=estimate, se=se, ci_low=low, ci_high=high)
