"""Exact inference from a count of successes."""

import functools
import math
from dataclasses import dataclass

import scipy  # which loads its slow parts only when they are used

from simcheck.stats.evidence import Evidence, Range

_cached = functools.lru_cache(4096)  # the rows of a large suite often share their counts


@dataclass(frozen=True)
class Count(Evidence):
    """The evidence from replicates that each give yes or no. `means.Mean` is for other values."""

    successes: int
    trials: int
    ci_method = "binomial"
    limits = (0.0, 1.0)

    @property
    def estimate(self) -> float:
        return self.successes / self.trials

    @property
    def se(self) -> float:
        return self.se_at(self.estimate)

    @property
    def values(self) -> int:
        return self.trials

    @property
    def extent(self) -> Range:
        return float(self.successes == self.trials), float(self.successes > 0)

    def se_at(self, mean: float) -> float:
        return math.sqrt(max(0, mean * (1 - mean)) / self.trials)

    def times(self, factor: int) -> "Count":
        return Count(factor * self.successes, factor * self.trials)

    def interval(self, confidence: float) -> Range:
        return interval(self.successes, self.trials, confidence)

    def p_value(self, expected: float) -> float:
        return p_value(self.successes, self.trials, expected)

    def replicates_to_settle(
        self, replicates: int, expected: float, margin: float, alpha: float, confidence: float
    ) -> int:
        return trials_to_settle(expected, margin, alpha, confidence)

    def detectable_error(self, expected: float, alpha: float, power: float) -> float | None:
        return None if expected in (0, 1) else _detectable(self.trials, expected, alpha, power)


@_cached
def _detectable(trials: int, expected: float, alpha: float, power: float) -> float:
    fewest, most = (
        (0, 0)
        if trials * expected < 1e-100
        else scipy.stats.binom.interval(1 - alpha, trials, expected)
    )
    # Each end is the chance at which a count beyond the accepted ones has the power asked for.
    ends = [scipy.stats.beta.isf(power, fewest, trials - fewest + 1)] if fewest > 0 else [0.0]
    ends += [scipy.stats.beta.ppf(power, most + 1, trials - most)] if most < trials else [1.0]
    return float(max(abs(end - expected) for end in ends) / expected)


@_cached
def interval(successes: int, trials: int, confidence: float) -> Range:
    """The Clopper-Pearson confidence interval, which covers at least as often as it says."""
    tail = (1 - confidence) / 2
    failures = trials - successes
    low = scipy.stats.beta.ppf(tail, successes, failures + 1) if successes else 0.0
    high = scipy.stats.beta.isf(tail, successes + 1, failures) if failures else 1.0
    return float(low), float(high)


@_cached
def p_value(successes: int, trials: int, expected: float) -> float:
    """The exact two-sided test: the chance of a count no likelier than the one seen."""
    if expected in (0, 1):
        return float(successes == trials * expected)
    if trials * expected < 1e-100:  # scipy overflows here; the chance of any success bounds it
        return trials * expected if successes else 1.0
    return float(scipy.stats.binomtest(successes, trials, expected).pvalue)


def trials_to_settle(expected: float, margin: float, alpha: float, confidence: float) -> int:
    """Enough trials that any count is rejected at `alpha`, or has its interval within `margin`."""
    p = min(expected, 1 - expected)
    if p == 0:  # one contrary trial rejects, so all must go the same way
        return math.ceil(math.log((1 - confidence) / 2) / math.log1p(-margin))
    if p < 1e-6:  # the Poisson limit, where only trials x p matters
        scaled = trials_to_settle(1e-6, margin / p * 1e-6, alpha, confidence)
        return scaled * 10**300 // max(1, int(p * 1e306))
    z = scipy.stats.norm.isf(alpha / 2) + scipy.stats.norm.isf((1 - confidence) / 2)
    trials = math.ceil(z**2 * p * (1 - p) / margin**2)
    while trials < 1e12:  # beyond this the normal approximation is as good as exact
        # The tails of the two-sided test are unequal, so look further out than alpha/2 in each.
        fewest, most = scipy.stats.binom.interval(1 - alpha / 2, trials, p)
        low = interval(int(fewest), trials, confidence)[0]
        high = interval(int(most), trials, confidence)[1]
        if p - margin <= low and high <= p + margin:
            break
        trials = math.ceil(trials * 1.03)
    return trials
