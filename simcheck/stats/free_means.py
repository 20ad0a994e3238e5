"""Inference from the mean of a user's statistic, whose values can have any size and either sign.

With no known range there is no bound to fall back on. A tail that is too heavy shows as skewness:
the estimate then tends to fall short on that side, by more than its standard error says. So such a
run rejects only an expected value on the other side, and otherwise asks for more replicates.
"""

import math
from dataclasses import dataclass, replace
from typing import Self

import scipy  # which loads its slow parts only when they are used

from simcheck.stats.evidence import MIN_VALUES, Range
from simcheck.stats.means import MAX_SKEWNESS, Mean, moments
from simcheck.stats.tally import Tally

ROUNDED_CLAIM = 1e-9
"""A claimed value is 0 but for rounding, if it is at most this share of the values' spread."""
ROUNDED_VALUES = 1e-12
"""Where 0 is claimed, values are 0 but for rounding if none is larger than this."""
_MILD_SKEWNESS = 1.0
"""The skewness of single values up to which the t interval is trusted.

This is stricter than for our own quantities: a few values from a heavy tail can show a skewness as
low as 2, but hardly as low as 1.
"""
_FEWEST_FOR_T = 100
"""The fewest values for a t interval. Among fewer, a heavy tail is too often missed altogether."""


@dataclass(frozen=True)
class FreeMean(Mean):
    @classmethod
    def of_statistic(cls, tally: Tally) -> Self:
        mean, se, skewness = moments(lambda i, j: tally.sums[i, 0], tally.count)
        return cls(mean, se, skewness, tally.count, ceiling=math.inf, limited=False)

    @property
    def limits(self) -> Range:
        return -math.inf, math.inf

    @property
    def spread(self) -> float:
        return 0.0 if self.is_constant else super().spread

    @property
    def ci_method(self) -> str:
        if self.is_constant:
            return "bound"
        skewness = abs(self.skewness)
        is_mild = skewness <= MAX_SKEWNESS or skewness * math.sqrt(self.values) <= _MILD_SKEWNESS
        return "t" if is_mild and self.values >= _FEWEST_FOR_T else "rough"

    def interval(self, confidence: float) -> Range:
        tail = (1 - confidence) / 2
        if not self.is_constant:
            return self.corrected_interval(tail)
        # A share this large of the values could have differed, each by an ordinary size.
        reach = -math.expm1(math.log(tail) / self.values) * self._ordinary_size(self.estimate)
        return self.estimate - reach, self.estimate + reach

    def safe_interval(self, confidence: float) -> Range:
        return self.limits if self.values < MIN_VALUES else super().safe_interval(confidence)

    def p_value(self, expected: float) -> float:
        if math.isclose(self.estimate, expected, rel_tol=1e-9):
            return 1.0
        if not self.is_constant:
            return self.corrected_p(expected)
        gap = abs(self.estimate - expected)
        share = min(gap / self._ordinary_size(expected), 0.5)
        return min(1.0, 2 * (1 - share) ** self.values)

    def _ordinary_size(self, expected: float) -> float:
        """How far from the rest a rare value is taken to lie, where a run has met none."""
        return max(1.0, abs(self.estimate), abs(expected))

    def can_reject(self, expected: float) -> bool:
        is_towards_tail = (expected - self.estimate) * self.skewness > 0
        return self.values >= MIN_VALUES and not (self.ci_method == "rough" and is_towards_tail)

    def without_rounding(self, value: float) -> tuple[Self, float]:
        if abs(value) > ROUNDED_CLAIM * self.spread:
            return self, value
        if max(map(abs, self.extent)) > ROUNDED_VALUES:
            return self, 0.0
        return replace(self, estimate=0.0, se=0.0, skewness=0.0), 0.0

    def size(self, expected: float) -> float:
        return super().size(expected or self.spread)

    def margin(self, expected: float, share: float) -> float:
        return super().margin(expected or self.spread, share)

    def replicates_to_settle(
        self, replicates: int, expected: float, margin: float, alpha: float, confidence: float
    ) -> int:
        if self.is_constant:
            # Enough to meet the rare values that `expected` implies, or else to show none matter.
            gap = abs(self.estimate - expected)
            room = margin if gap <= 1e-9 * abs(expected) else min(gap, margin)
            enough = -math.log(alpha / 2) * self._ordinary_size(expected) / room
            return max(MIN_VALUES, math.ceil(min(enough, 1e100)))
        z = scipy.stats.norm.isf(alpha / 2) + scipy.stats.norm.isf((1 - confidence) / 2)
        return max(_FEWEST_FOR_T, self.grown_to_settle(replicates, z * self.se / margin))
