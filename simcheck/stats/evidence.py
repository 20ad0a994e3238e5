"""What a run shows about a true value, in the one form that verdicts are reached from."""

import math
from abc import ABC, abstractmethod
from typing import TYPE_CHECKING

Range = tuple[float, float]

MIN_VALUES = 30
"""The fewest values from which a standard error is trusted."""
CERTAIN_MARGIN = 0.01
"""The margin of a certain or an impossible outcome, of which any share would be 0."""


class Evidence(ABC):
    """An estimate, with its confidence interval and the test that goes with it.

    Counts, means, ratios, particles, users' statistics and pairs of runs are all evidence. Whatever
    sets one kind apart is said here, so that `looks.Look` can judge them all by one rule.
    """

    if TYPE_CHECKING:  # a subclass may have each of these as a field

        @property
        def estimate(self) -> float: ...
        @property
        def se(self) -> float: ...
        @property
        def ci_method(self) -> str: ...
        @property
        def values(self) -> float:
            """How many independent values there were."""

    @property
    @abstractmethod
    def limits(self) -> Range:
        """The least and the most that the true value could be, whatever the run."""

    @property
    @abstractmethod
    def extent(self) -> Range:
        """A range that the run's single values are known to reach, at both ends."""

    @abstractmethod
    def interval(self, confidence: float) -> Range:
        """The confidence interval for the true value."""

    @abstractmethod
    def p_value(self, expected: float) -> float:
        """The two-sided test that goes with `interval`. See also `can_reject`."""

    @abstractmethod
    def times(self, factor: int) -> "Evidence":
        """The evidence to expect from `factor` times as many replicates."""

    @abstractmethod
    def detectable_error(self, expected: float, alpha: float, power: float) -> float | None:
        """The relative error in `expected`, either way, that is rejected with chance `power`."""

    @abstractmethod
    def replicates_to_settle(
        self, replicates: int, expected: float, margin: float, alpha: float, confidence: float
    ) -> int | None:
        """The replicates at which `expected` is rejected, or the interval is within `margin`.

        `replicates` is the size of this run. None means that no number is known to be enough.
        """

    @property
    def spread(self) -> float:
        """The standard deviation of one value."""
        return self.se * math.sqrt(self.values)

    @property
    def shape_p_value(self) -> float | None:
        """The p-value of a further test, that two runs have one distribution."""
        return None

    def surrounds(self, value: float) -> bool:
        """Whether single values lie on both sides of `value`, or else are all at it.

        If not, their mean can be `value` only through a kind of value that the run never met.
        """
        least, greatest = self.extent
        if least == greatest:
            return math.isclose(least, value, rel_tol=1e-9)
        rounding = 1e-9 * (greatest - least) + 1e-15 * abs(value)
        return least + rounding < value < greatest - rounding

    def can_reject(self, expected: float) -> bool:
        """Whether the test of `expected` can be trusted when its p-value is small."""
        return True

    def needs_confirming(self, expected: float) -> bool:
        """Whether the test of `expected` rejects too readily to stand without a second look."""
        return False

    def suspicion(self, expected: float) -> float:
        """A p-value that need not be trusted, since it only calls for a second look."""
        return self.p_value(expected)

    def safe_interval(self, confidence: float) -> Range:
        """The interval, widened wherever it may be too short. Only this can show agreement."""
        return self.interval(confidence)

    def se_at(self, mean: float) -> float:
        """The most that the standard error should be, if the true value were `mean`."""
        return self.se * max(1, abs(mean / self.estimate)) if self.estimate else self.se

    def without_rounding(self, value: float) -> tuple["Evidence", float]:
        """This evidence and a claimed value, with either put at 0 if it is 0 but for rounding."""
        return self, value

    def size(self, expected: float) -> float:
        """What an error in `expected` is given as a share of."""
        return abs(expected) or 1.0

    def margin(self, expected: float, share: float) -> float:
        """How far from `expected` the interval may reach, and still agree."""
        return share * self.room(expected) or CERTAIN_MARGIN

    def room(self, value: float) -> float:
        """The distance from `value` to 0, or to 1 if that is nearer and is the most possible."""
        return min(abs(value), self.limits[1] - value)
