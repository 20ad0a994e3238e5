"""Inference from the ratio of two means over the same replicates, such as sigma_d squared.

The estimate is nearly the mean of (x - ratio y) / mean(y), so it is judged as any mean of a user's
statistic is. That fails as the divisor's mean gets noisy. So a claim must also pass Fieller's test
(J. R. Statist. Soc. B 16, 1954), which asks whether x - claim y has a mean of 0.
"""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Self

import scipy  # which loads its slow parts only when they are used

from simcheck.stats.evidence import Range
from simcheck.stats.free_means import FreeMean
from simcheck.stats.means import moments
from simcheck.stats.tally import Tally

_ROUNDING = 1e-7
"""A spread below this share of the ratio cannot be told from rounding in the sums of squares."""


@dataclass(frozen=True)
class Ratio(FreeMean):
    """Its `values` count each replicate by its divisor, so one whose divisor is 0 is no value."""

    divisor_se: float = 0.0
    """The standard error of the divisor's mean, as a share of that mean."""
    correlation: float = 0.0
    """That of the estimate with the divisor's mean, taken as positive."""

    @classmethod
    def of_statistic(cls, tally: Tally) -> Self:
        sums, count = tally.sums, tally.count
        if sums[0, 1] == 0 or abs(sums[1, 0]) > 10**300 * abs(sums[0, 1]):
            return cls(math.nan, math.nan, 0.0, 0, math.inf, False)
        sign = 1 if sums[0, 1] > 0 else -1
        ratio, se, skewness = moments(lambda i, j: sums[i, j] * sign ** (i + j), count)
        weight = sums[0, 1] ** 2 / sums[0, 2]
        if se * math.sqrt(count) <= _ROUNDING * abs(ratio):
            se = skewness = 0.0
        divisor_se = math.sqrt(
            max(0.0, float(1 / weight - Fraction(1, count))) * count / max(1, count - 1)
        )
        covariance = float((sums[1, 1] - sums[1, 0] / sums[0, 1] * sums[0, 2]) / sums[0, 1] ** 2)
        correlation = max(-1, min(covariance / se / divisor_se, 1)) if se * divisor_se else 0.0
        found = cls(ratio, se, skewness, float(weight), math.inf, False)
        return replace(found, divisor_se=divisor_se, correlation=correlation)

    def times(self, factor: int) -> Self:
        return replace(super().times(factor), divisor_se=self.divisor_se / math.sqrt(factor))

    def interval(self, confidence: float) -> Range:
        if self.values < 2:
            return self.limits
        low, high = super().interval(confidence)
        t = -float(scipy.special.stdtrit(self.values - 1, (1 - confidence) / 2))
        # Fieller's interval has the gaps g from the estimate with g^2 <= t^2 _variance_at(g).
        leading = 1 - (t * self.divisor_se) ** 2
        if self.is_constant or leading <= 0:
            return (low, high) if self.is_constant else self.limits
        tilt = t * self.correlation * self.divisor_se
        ends = [(side * math.sqrt(tilt**2 + leading) - tilt) / leading for side in (-1, 1)]
        return (
            min(low, self.estimate + ends[0] * t * self.se),
            max(high, self.estimate + ends[1] * t * self.se),
        )

    def p_value(self, expected: float) -> float:
        if self.values < 2:
            return 1.0
        if self.is_constant:
            return super().p_value(expected)
        gap = expected - self.estimate
        t = abs(gap) / self.se_at(expected)
        return max(super().p_value(expected), 2 * float(scipy.special.stdtr(self.values - 1, -t)))

    def se_at(self, mean: float) -> float:
        """The standard error of the mean of x - `mean` y, over the mean of y; or `se`, if more."""
        moved = (mean - self.estimate) * self.divisor_se
        along, across = (
            self.se - self.correlation * moved,
            moved * math.sqrt(1 - self.correlation**2),
        )
        return max(self.se, math.hypot(along, across))

    def detectable_error(self, expected: float, alpha: float, power: float) -> float | None:
        """Fieller's standard error grows with the gap, so the gap is found by iteration.

        A product has heavier tails than its skewness shows, so that must be mild by a margin.
        """
        is_mild = replace(self, skewness=2 * self.skewness).ci_method == "t"
        plain = super().detectable_error(expected, alpha, power) if is_mild else None
        gap = 0.0
        while plain and gap < 1000 * abs(expected):
            se = max(self.se_at(self.estimate + gap), self.se_at(self.estimate - gap))
            gap, before = plain * abs(expected) * se / self.se, gap
            if math.isclose(gap, before, rel_tol=1e-4):
                return gap / abs(expected)
        return None

    def replicates_to_settle(  # type: ignore[override]
        self, replicates: int, expected: float, margin: float, alpha: float, confidence: float
    ) -> int | None:
        if self.values < 2:
            return None
        needed = super().replicates_to_settle(replicates, expected, margin, alpha, confidence)
        return math.ceil(needed * replicates / self.values) if self.is_constant else needed
