"""Inference from a mean of independent values that are not just 0 or 1.

Student's t misleads when a few large values carry the mean, as they do for small probabilities.
So the skewness of the mean decides. While it is mild, the interval is the union of Student's and of
Hall's skewness-corrected one (J. R. Statist. Soc. B 54, 1992). Otherwise it is Hoeffding's
relative-entropy bound, which is wide but holds for any values in a known range.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Self

import scipy  # which loads its slow parts only when they are used

from simcheck.stats import binomial
from simcheck.stats.evidence import MIN_VALUES, Evidence, Range
from simcheck.stats.tally import Tally
from simcheck.stats.verdicts import SECOND_LOOK

MAX_SKEWNESS = 0.1
"""The skewness of the mean up to which the t interval is trusted.

A run that missed the largest values looks less skewed than it is, so this is strict.
"""
MILD_SKEWNESS = 2.0
"""The skewness of single values up to which their tail is well sampled, however few they are."""
UNSEEN_PARTICLES = 3
"""A run can miss a kind of genealogy that this many of its particles should have had."""
_STRETCH = 10
"""For each unit of skewness past `MAX_SKEWNESS`, a safe interval's long arm grows by this factor.

It is set by the part `calibration` of `make power`, on lognormal and Pareto tails.
"""
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Mean(Evidence):
    """The evidence on a mean, from which come its confidence interval and its tests."""

    estimate: float
    se: float
    skewness: float
    """The skewness of the estimate: that of one value, over the square root of their number."""
    values: float
    ceiling: float
    """The most that a value can be; the largest seen, where there is no such limit."""
    limited: bool
    """Whether a value is known to be at most 1."""
    largest_batch: int = 1
    """The most particles in one value.

    A larger run fills its batches before it makes more of them.
    """
    batch: float = 1
    """The particles in one value of this run."""

    @classmethod
    def of(cls, tally: Tally, limited: bool) -> Self:
        """The mean value. `limited` says that it cannot be more than 1."""
        count = tally.count
        mean, se, skewness = moments(lambda i, j: tally.sums[i, 0], count)
        ceiling = 1.0 if limited else max(1, tally.largest)
        return cls(min(mean, ceiling), se, skewness, count, ceiling, limited)

    @classmethod
    def of_batches(cls, tally: Tally, particles: int, largest_batch: int) -> Self:
        """The mean of batches of particles.

        Near 1, failures are rare and a run may meet none. Its values then differ only by their
        importance weights, which look regular. So the error is never less than a few failures make.
        """
        mean = cls.of(tally, limited=True)
        mean = replace(mean, largest_batch=largest_batch, batch=particles / mean.values)
        if mean.is_constant:
            return mean
        return replace(mean, se=max(mean.se, UNSEEN_PARTICLES * mean.estimate / particles))

    @classmethod
    def per_event(cls, tally: Tally) -> Self:
        """Total value over total events, with an error that allows for events sharing an ARG."""
        events, squares = tally.sums[0, 1], tally.sums[0, 2]
        if events == 0:
            return cls(math.nan, math.nan, 0.0, 0, 1.0, True)
        share, se, skewness = moments(lambda i, j: tally.sums[i, j], tally.count)
        return cls(share, se, skewness, float(events**2 / squares), 1.0, True)

    @property
    def ci_method(self) -> str:
        mild = (
            abs(self.skewness) <= MAX_SKEWNESS or self.skewness**2 * self.values <= MILD_SKEWNESS**2
        )
        regular = mild and self.values >= MIN_VALUES
        return "t" if regular and not self.is_constant else "bound"

    @property
    def is_constant(self) -> bool:
        """Whether the values are all alike, but for rounding."""
        return not self.se > _ROUNDING * abs(self.estimate)

    @property
    def limits(self) -> Range:
        return 0.0, 1.0 if self.limited else math.inf

    @property
    def extent(self) -> Range:
        """The two values that would have this mean, variance and skewness.

        Any values with these moments reach at least as far each way, so a tally need not keep its
        extremes. Where there are only two distinct values, these are they.
        """
        if self.is_constant:
            return self.estimate, self.estimate
        deviation = self.se * math.sqrt(max(0, self.values - 1))
        upward = math.exp(math.asinh(self.skewness * math.sqrt(self.values) / 2))
        return self.estimate - deviation / upward, self.estimate + deviation * upward

    def times(self, factor: int) -> Self:
        root, fuller = math.sqrt(factor), max(1, min(factor, self.largest_batch / self.batch))
        larger = replace(self, values=self.values * factor / fuller, batch=self.batch * fuller)
        return replace(larger, se=self.se / root, skewness=self.skewness / root)

    def interval(self, confidence: float) -> Range:
        if self.values == 0:
            return 0.0, 1.0
        tail = (1 - confidence) / 2
        if self.ci_method == "bound":
            return self._bound(0.0, tail), self._bound(self.ceiling, tail)
        low, high = self.corrected_interval(tail)
        return max(low, 0.0), min(high, 1.0) if self.limited else high

    def safe_interval(self, confidence: float) -> Range:
        """A skewed run may have missed much of its tail, and more so the more skewed it is."""
        low, high = self.interval(confidence)
        more = 0 if self.ci_method == "bound" else abs(self.skewness) - MAX_SKEWNESS
        if more > 0 and self.skewness > 0:
            high = min(high + _STRETCH * more * (high - self.estimate), self.limits[1])
        elif more > 0:
            low = max(low - _STRETCH * more * (self.estimate - low), self.limits[0])
        return low, high

    def corrected_interval(self, tail: float) -> Range:
        """The union of Student's interval and Hall's."""
        t = -float(scipy.special.stdtrit(self.values - 1, tail))
        low = self.estimate - self.se * max(t, self._uncorrected(t))
        return low, self.estimate - self.se * min(-t, self._uncorrected(-t))

    def p_value(self, expected: float) -> float:
        if self.values == 0:
            return 1.0
        if expected == 0:
            return float(self.estimate == 0)
        if abs(self.estimate - expected) <= _ROUNDING * expected:
            return 1.0
        if self.ci_method == "bound":
            return min(1.0, 2 * math.exp(-self._surprise(expected)))
        return self.corrected_p(expected)

    def needs_confirming(self, expected: float) -> bool:
        if self.ci_method == "bound":  # with no limit, that takes the largest value seen for one
            return not self.limited and expected > self.estimate
        is_towards_tail = (expected - self.estimate) * self.skewness > 0
        return is_towards_tail and not self._is_clearly_mild

    @property
    def _is_clearly_mild(self) -> bool:
        """Whether the t test would still be used, if the run understated its skewness."""
        skewness = abs(self.skewness) + 2 * self._noise_of_skewness
        return replace(self, skewness=skewness).ci_method == "t"

    @property
    def _noise_of_skewness(self) -> float:
        """How much `skewness` varies from run to run, if the values are gamma."""
        squared = self.skewness**2 * self.values  # of one value
        return math.sqrt(6 + 9 * squared + 15 / 8 * squared**2) / self.values

    def suspicion(self, expected: float) -> float:
        """The normal test, if a second look would have values enough to settle what it finds.

        The allowances for few or skewed values would pass over too many real errors.
        """
        p_value = self.p_value(expected)
        is_rounding = math.isclose(self.estimate, expected, rel_tol=1e-9)
        if is_rounding or self.times(SECOND_LOOK).ci_method != "t":
            return p_value
        return min(p_value, float(2 * scipy.special.ndtr(-abs(self.estimate - expected) / self.se)))

    def corrected_p(self, expected: float) -> float:
        """The larger of Student's p-value and Hall's."""
        t, a = (self.estimate - expected) / self.se, self.skewness
        t = max(-1e50, min(t, 1e50))
        corrected = t + a * t**2 / 3 + a**2 * t**3 / 27 + a / 6
        return float(2 * scipy.special.stdtr(self.values - 1, -min(abs(t), abs(corrected))))

    def replicates_to_settle(
        self, replicates: int, expected: float, margin: float, alpha: float, confidence: float
    ) -> int:
        """The size to which a run must grow to reach a verdict.

        With skewed values, it is a guess.
        """
        if expected == 0 or self.is_constant:
            scale = max(self.ceiling, 2 * expected * (not self.limited))
            trials = binomial.trials_to_settle(expected / scale, margin / scale, alpha, confidence)
            growth = max(2, 2 * trials // max(1, int(self.values)))
            return max(growth * replicates, (trials + 1) * self.largest_batch)
        z = scipy.stats.norm.isf(alpha / 2) + scipy.stats.norm.isf((1 - confidence) / 2)
        spread = self.se * max(1, expected / self.estimate)  # a low estimate has a low error too
        return self.grown_to_settle(replicates, z * spread / margin)

    def grown_to_settle(self, replicates: int, excess: float) -> int:
        """Enough replicates to make the error `excess` times smaller, and the skewness mild."""
        factor = max(
            min(excess, 1e100) ** 2,
            (2 * self.skewness / MAX_SKEWNESS) ** 2,
            MIN_VALUES / self.values,
            1,
        )
        return math.ceil(1.5 * factor * replicates)

    def detectable_error(self, expected: float, alpha: float, power: float) -> float | None:
        """The relative error in `expected`, either way, that is rejected with chance `power`.

        The test's threshold rests on a run's own error and skewness, which vary from run to run.
        They are taken to vary as for gamma values of this skewness, and in step with the estimate,
        which is the worst case. Their noise enters twice: in this run, and in the one tested.
        There is no figure if that run might well be too skewed for the t test.
        """
        if expected == 0 or self.ci_method != "t" or not self._is_clearly_mild:
            return None
        skewness = abs(self.skewness)
        noise_of_se = math.sqrt((2 + 1.5 * skewness**2 * self.values) / (4 * self.values))
        critical = self._critical(alpha, skewness)
        shift = abs(self._critical(alpha, skewness + self._noise_of_skewness) - critical)
        spread = 1 + math.sqrt(2) * (critical * noise_of_se + shift)
        return float((critical + scipy.special.ndtri(power) * spread) * self.se / abs(expected))

    def _critical(self, alpha: float, skewness: float) -> float:
        """The standard errors that it takes to reject, on the side where `skewness` asks more."""
        t = -float(scipy.special.stdtrit(self.values - 1, alpha / 2))
        return max(t, -replace(self, skewness=skewness)._uncorrected(-t))

    def _uncorrected(self, corrected: float) -> float:
        """The t statistic that Hall's cubic turns into `corrected`."""
        a = self.skewness
        root = math.cbrt(1 + a * (corrected - a / 6))
        return 3 * (corrected - a / 6) / (root**2 + root + 1)

    def _surprise(self, mean: float) -> float:
        """The exponent of Hoeffding's bound on seeing the estimate, if `mean` is the truth."""
        ceiling = self.ceiling if self.limited else max(self.ceiling, 2 * mean)
        return self.values * _entropy(self.estimate / ceiling, mean / ceiling)

    def _bound(self, far: float, tail: float) -> float:
        """The mean, between the estimate and `far`, at which Hoeffding's bound is `tail`."""

        def excess(mean: float) -> float:
            return math.exp(-self._surprise(mean)) - tail

        if far and not self.limited:
            far = max(far, 2 * self.estimate)
            while excess(far) > 0 and far < 1e6 * self.ceiling:
                far *= 2
        if excess(far) >= 0:
            return math.inf if far and not self.limited else far
        found = scipy.optimize.brentq(excess, self.estimate, far, xtol=1e-14)
        return float(found) if found > 1e-12 else 0.0


def values_behind(estimate: float, interval: Range, confidence: float) -> float:
    """The number of values, each from 0 to 1, whose mean Hoeffding's bound gives `interval`."""
    end = interval[1] if estimate < 0.5 else interval[0]
    entropy = _entropy(estimate, end)
    return -math.log((1 - confidence) / 2) / entropy if entropy > 0 else 0.0


def _entropy(seen: float, truth: float) -> float:
    return float(scipy.special.rel_entr(seen, truth) + scipy.special.rel_entr(1 - seen, 1 - truth))


def moments(sums: Callable[[int, int], Fraction], count: int) -> tuple[float, float, float]:
    """Total value over total weight, with its standard error and skewness by the delta method.

    `sums(i, j)` is the sum of value^i x weight^j.
    """
    ratio = sums(1, 0) / sums(0, 1)
    second, third = (
        Fraction(sum(math.comb(p, i) * sums(i, p - i) * (-ratio) ** (p - i) for i in range(p + 1)))
        for p in (2, 3)
    )
    if second <= 0 or count < 2:
        return float(ratio), 0.0, 0.0
    variance = second / sums(0, 1) ** 2 * count / (count - 1)
    se = math.exp((math.log(variance.numerator) - math.log(variance.denominator)) / 2)
    skewness = math.sqrt(min(third**2 / second**3, Fraction(1)))
    return float(ratio), se, skewness if third > 0 else -skewness
