"""Compare two independent runs: their means, and the shapes of their distributions."""

import functools
import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
import scipy  # which loads its slow parts only when they are used

from simcheck.stats.binomial import Count
from simcheck.stats.evidence import Evidence, Range
from simcheck.stats.verdicts import CONFIDENCE

_LEVELS = [0.002, 0.005, 0.01, *np.linspace(0.025, 0.975, 39).tolist(), 0.99, 0.995, 0.998]
_LEAST_LEVEL = 1e-14
"""A confidence level any nearer to 1 than this is lost to rounding."""


@functools.lru_cache(4096)
def fisher_p_value(first: Count, second: Count) -> float:
    """Fisher's exact test, as twice the smaller tail."""
    successes, trials = first.successes + second.successes, first.trials + second.trials
    if successes in (0, trials):
        return 1.0
    law = (trials, successes, first.trials)
    below = scipy.stats.hypergeom.cdf(first.successes, *law)
    return min(1.0, 2 * float(min(below, scipy.stats.hypergeom.sf(first.successes - 1, *law))))


class Sample(NamedTuple):
    """What Welch's test needs to know of a run."""

    estimate: float
    se: float
    values: float


def welch_p_value(first: Sample, second: Sample) -> float:
    """Welch's two-sided test that two runs have one distribution, by the difference of their means.

    The difference of two equal runs is symmetric, however skewed each is. So the test holds even
    where a single run's standard error cannot be trusted. With unequal runs, the smaller may have
    missed a tail that the larger met, so the error is never less than their pooled variance gives.
    """
    (a, a_se, a_size), (b, b_se, b_size) = first, second
    fewest = min(a_size, b_size)
    if math.isclose(a, b, rel_tol=1e-9) or fewest < 2:
        return 1.0
    weight = math.sqrt(a_size / b_size)
    se = max(math.hypot(a_se, b_se), math.hypot(a_se * weight, b_se / weight))
    student = 2 * scipy.special.stdtr(fewest - 1, -abs(a - b) / se) if se > 0 else 0.0
    # Nothing is less likely than that all the largest values fall in one run.
    sorted_apart = 2 * (a_size + b_size + 1) * scipy.special.beta(a_size + 1, b_size + 1)
    return min(1.0, float(max(student, sorted_apart)))


def shape_p_value(first: Sequence[float], second: Sequence[float]) -> float:
    """Kolmogorov and Smirnov's test, which holds for any distribution and is cautious with ties."""
    # Two programs can round the same value differently, which would break what should be a tie.
    a, b = (np.array(each).astype(np.float32) for each in np.clip((first, second), -1e38, 1e38))
    with warnings.catch_warnings(action="ignore"):  # scipy warns if it uses the asymptotic form
        return float(scipy.stats.ks_2samp(a, b).pvalue)


def quantiles(values: Sequence[float]) -> list[float]:
    """The quantiles for a QQ plot, from 0.2% to 99.8%, and closer together in the tails."""
    return np.quantile(values, _LEVELS, method="inverted_cdf").tolist()


@dataclass(frozen=True)
class Difference(Evidence):
    """A run's evidence, allowing for the error of the reference run whose estimate is expected.

    A claimed value is read as a multiple of the reference's estimate, and has as much of its error.
    """

    run: Evidence
    reference: Evidence
    has_one_method: bool
    """Whether the runs' values are of one kind, so that they should have one distribution."""
    tolerance: float = 0.0
    shape_p_value: float | None = None
    """The p-value of the test of shapes, if that was made."""
    ci_method = "difference"
    limits = (-math.inf, math.inf)
    """Not even a claimed end past 1 is safe for a probability: it has the reference's error."""

    @property
    def estimate(self) -> float:
        return self.run.estimate

    @property
    def se(self) -> float:
        return math.hypot(self.run.se, self.reference.se)

    @property
    def values(self) -> float:
        return min(self.run.values, self.reference.values)

    @property
    def extent(self) -> Range:
        return self.run.extent

    def times(self, factor: int) -> Self:
        return replace(self, run=self.run.times(factor), reference=self.reference.times(factor))

    def interval(self, confidence: float) -> Range:
        own, other = self.run.interval(confidence), self.reference.interval(confidence)
        return self._joined(own, other, 1 + self.tolerance)

    def safe_interval(self, confidence: float) -> Range:
        own, other = self.run.safe_interval(confidence), self.reference.safe_interval(confidence)
        return self._joined(own, other, 1 + self.tolerance)

    def _joined(self, own: Range, other: Range, multiple: float) -> Range:
        """The run's interval, widened by a multiple of the reference's, as by Newcombe (1998)."""
        centre, its_centre = self.estimate, self.reference.estimate
        below = math.hypot(centre - own[0], multiple * (other[1] - its_centre))
        above = math.hypot(own[1] - centre, multiple * (its_centre - other[0]))
        return centre - below, centre + above

    def p_value(self, expected: float) -> float:
        run, reference = self.run, self.reference
        multiple = expected / reference.estimate if reference.estimate else 1.0
        if isinstance(run, Count) and isinstance(reference, Count):
            if multiple == 1:
                return fisher_p_value(run, reference)
        elif self.has_one_method:
            other = Sample(expected, multiple * reference.se, reference.values)
            return welch_p_value(Sample(run.estimate, run.se, run.values), other)
        return self._level_at_end(expected, multiple)

    def _level_at_end(self, expected: float, multiple: float) -> float:
        """The level at which the joined interval just reaches `expected`.

        A reference with no hits has a standard error of 0, but its interval knows its doubt.
        """

        def shortfall(log_level: float) -> float:
            confidence = -math.expm1(log_level)
            own, other = self.run.interval(confidence), self.reference.interval(confidence)
            low, high = self._joined(own, other, multiple)
            return max(low - expected, expected - high, -1e300)

        least, most = math.log(_LEAST_LEVEL), math.log(0.999)
        if shortfall(most) <= 0:
            return 1.0
        if shortfall(least) >= 0:
            return _LEAST_LEVEL
        return math.exp(scipy.optimize.brentq(shortfall, least, most, xtol=1e-4))

    def without_rounding(self, value: float) -> tuple[Self, float]:
        """Take both runs for 0, if both are 0 but for rounding.

        Rounding errors have either sign, which tells them from a statistic that is only tiny.
        """
        run, reference = (each.without_rounding(0.0)[0] for each in (self.run, self.reference))
        if run.extent == reference.extent == (0, 0) and self._has_either_sign:
            return replace(self, run=run, reference=reference, shape_p_value=None), 0.0
        return self, value

    @property
    def _has_either_sign(self) -> bool:
        least, greatest = self.reference.extent
        return self.reference.limits[0] < 0 and least < -1e-9 * (greatest - least) < greatest

    def size(self, expected: float) -> float:
        low, high = self.reference.interval(CONFIDENCE)
        return self.reference.size(0.0 if low < 0 < high else expected)

    def margin(self, expected: float, share: float) -> float:
        """A reference of 0 or 1 is not certain, so it gives no margin.

        But values of either sign may have a mean that is 0 but for noise. Their spread gives one.
        """
        spread = self.reference.spread if self._has_either_sign else 0
        return share * max(self.reference.room(expected), spread)

    def replicates_to_settle(
        self, replicates: int, expected: float, margin: float, alpha: float, confidence: float
    ) -> int:
        low, high = self.interval(confidence)
        z = 1 + scipy.stats.norm.isf(alpha / 2) / scipy.stats.norm.isf((1 - confidence) / 2)
        growth = min(z * (high - low) / 2 / margin, 1e50) ** 2
        return math.ceil(max(2, growth) * replicates)

    def detectable_error(self, expected: float, alpha: float, power: float) -> float | None:
        """The relative difference of the means, either way, that is rejected with chance `power`.

        A run whose mean is higher has a larger error too, so the gap is found by iteration. There
        is no figure unless the reference is known to within a third.
        """
        run, reference = self.run, self.reference
        is_regular = {run.ci_method, reference.ci_method} <= {"t", "binomial"}
        room = reference.room(reference.estimate)
        if not (is_regular and 0 < 3 * reference.se < room):
            return None
        z = scipy.special.ndtri(power) - scipy.special.stdtrit(self.values - 1, alpha / 2)
        # Both standard errors, and the mean that they are a share of, are themselves estimates.
        z *= 1 + reference.se / room / 2
        z *= 1 + 1 / math.sqrt(2 * self.values)
        step = 1 / self.values if isinstance(reference, Count) else 0  # from one count to the next
        its_se, gap = reference.se * abs(expected / reference.estimate), 0.0
        while gap < 1000 * abs(expected):
            own_se = max(run.se_at(expected + gap), run.se_at(expected - gap))
            gap, before = z * math.hypot(own_se, its_se) + step, gap
            if math.isclose(gap, before, rel_tol=1e-4):
                return float(gap / abs(expected))
        return None
