"""Inference on all the rates of a recursion at once, from how often its moves happened.

A move of rate r, from a state that held for a total time T, happens about Poisson(rT) times. Each
move gets that exact test, and the least p-value is multiplied by the number of moves. The estimate
is the relative error of the rates, of at most 1 for each, averaged over the moves by their use.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import scipy  # which loads its slow parts only when they are used
from numpy.typing import NDArray

from simcheck.results import WrongMove
from simcheck.stats.evidence import Evidence, Range
from simcheck.stats.move_counts import MoveCounts
from simcheck.stats.verdicts import CONFIDENCE

FEWEST_TO_JUDGE = 30
"""A move that should happen less often than this could have half its rate, and not be suspect."""
_MOST_LISTED = 1000
_FOR_SKEWNESS = 0.4
"""Added to the normal quantile, so that a chain of one move gets that move's own interval."""

Array = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class MoveRates(Evidence):
    counts: MoveCounts
    seen: Array
    expected: Array
    values: float
    """The number of ARGs."""
    ci_method = "moves"
    limits = (0.0, 1.0)
    extent = (-1.0, 1.0)  # a single rate can be off either way

    @classmethod
    def of(cls, counts: MoveCounts, replicates: int) -> Self:
        _, seen, expected = np.array([*counts.moves.values()], float).reshape(-1, 3).T
        return cls(counts, seen, expected, replicates)

    @cached_property
    def _use(self) -> Array:
        """How often each move is used: by the recursion, or if that lacks it, by the ARGs."""
        return np.where(self.expected > 0, self.expected, self.seen)

    def _mean_error(self, gaps: Array) -> float:
        """Average gaps between counts as shares of their moves' use, by that use."""
        total = self._use.sum()
        return float(np.clip(gaps, 0, self._use).sum() / total) if total else math.nan

    @property
    def estimate(self) -> float:
        return self._mean_error(abs(self.seen - self.expected))

    @property
    def se(self) -> float:
        return 1 / math.sqrt(total) if (total := self._use.sum()) else math.nan

    def _poisson_interval(self, level: float) -> tuple[Array, Array]:
        low = np.nan_to_num(scipy.special.gammaincinv(self.seen, level / 2))
        return low, scipy.special.gammainccinv(self.seen + 1, level / 2)

    def interval(self, confidence: float) -> Range:
        """The true error is at least what the moves' intervals show, when they hold all together.

        It is at most the estimate plus the noise in the counts. The noise in one count of mean m
        has a mean of at most 0.8 sqrt(m + 1), and a variance of at most 0.4 (m + 1).
        """
        if not self._use.any():
            return self.limits
        low, high = self._poisson_interval((1 - confidence) / len(self.seen))
        least = self._mean_error(np.maximum(low - self.expected, self.expected - high))
        means = np.maximum(self.seen, self.expected) + 1
        spread = math.sqrt(np.minimum(0.4 * means, self._use**2 / 4).sum()) / self._use.sum()
        z = _FOR_SKEWNESS - float(scipy.special.ndtri((1 - confidence) / 2))
        return least, min(1.0, self.estimate + self._mean_error(0.8 * np.sqrt(means)) + z * spread)

    @cached_property
    def _p_values(self) -> Array:
        below = scipy.special.pdtr(self.seen, self.expected)
        above = np.where(self.seen > 0, scipy.special.gammainc(self.seen, self.expected), 1)
        return np.minimum(1, 2 * np.minimum(below, above))

    def p_value(self, expected: float) -> float:
        return min(1.0, float(self._p_values.min(initial=1)) * max(1, len(self.seen)))

    def times(self, factor: int) -> Self:
        larger = self._use * factor
        return replace(self, seen=larger, expected=larger, values=self.values * factor)

    def margin(self, expected: float, share: float) -> float:
        return share

    def detectable_error(self, expected: float, alpha: float, power: float) -> None:
        """There is no one figure: it differs from move to move."""

    def replicates_to_settle(
        self, replicates: int, expected: float, margin: float, alpha: float, confidence: float
    ) -> int | None:
        """A guess, since a larger run meets states that this one did not."""
        for factor in (2**k for k in range(1, 30) if self._use.any()):
            if (
                2 * self.times(factor).interval(confidence)[1] <= margin
            ):  # with the estimate's noise
                return factor * replicates
        return None

    def findings(self, level: float | None) -> dict[str, Any]:
        """Give the fields of a check. Its wrong moves are those rejected at `level`, if it has one.

        Such a check disagrees, so the move that made it do so is wrong at any level.
        """
        order = np.lexsort((-abs(self.seen - self.expected), self._p_values))
        is_wrong = self._p_values * len(order) <= (-1 if level is None else level)
        is_wrong[order[:1]] = level is not None
        moves, (lows, highs) = [*self.counts.moves.items()], self._poisson_interval(1 - CONFIDENCE)
        wrong = []
        for i in order[is_wrong[order]][:_MOST_LISTED]:
            (state, after), (rate, seen, expected) = moves[i]
            exposure = expected / rate if expected else self.counts.times[state]
            each = 1 / exposure if exposure else math.inf
            found = {
                "observed_rate": seen * each,
                "ci_low": lows[i] * each,
                "ci_high": highs[i] * each,
            }
            rates = {name: float(value) for name, value in found.items()}
            p_value = float(self._p_values[i])
            wrong.append(
                WrongMove(state=state, after=after, rate=rate, **rates, seen=seen, p_value=p_value)
            )
        too_rare = np.count_nonzero((self.expected < FEWEST_TO_JUDGE) & ~is_wrong)
        return {"wrong": wrong, "moves": len(order), "moves_too_rare": int(too_rare)}
