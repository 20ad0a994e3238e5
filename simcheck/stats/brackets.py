"""Inference where some replicates have only bounds, as when a parsimony search is cut short."""

from dataclasses import dataclass

from simcheck.stats.evidence import Evidence, Range


@dataclass(frozen=True)
class Bracket(Evidence):
    """The evidence with every unresolved value at its lower bound, and with each at its upper."""

    low: Evidence
    high: Evidence
    ci_method = "bracket"

    @property
    def estimate(self) -> float:
        return (self.low.estimate + self.high.estimate) / 2

    @property
    def se(self) -> float:
        """The larger standard error, plus half the bracket, which replicates cannot shrink."""
        return max(self.low.se, self.high.se) + (self.high.estimate - self.low.estimate) / 2

    @property
    def values(self) -> float:
        return self.low.values

    @property
    def limits(self) -> Range:
        return self.low.limits

    @property
    def extent(self) -> Range:
        return self.low.extent[0], self.high.extent[1]

    def times(self, factor: int) -> "Bracket":
        return Bracket(self.low.times(factor), self.high.times(factor))

    def interval(self, confidence: float) -> Range:
        return self.low.interval(confidence)[0], self.high.interval(confidence)[1]

    def p_value(self, expected: float) -> float:
        if expected < self.low.estimate:
            return self.low.p_value(expected)
        return self.high.p_value(expected) if expected > self.high.estimate else 1.0

    def replicates_to_settle(
        self, replicates: int, expected: float, margin: float, alpha: float, confidence: float
    ) -> int | None:
        """The replicates needed for a verdict, or None if the bracket alone fills the margin."""
        left = margin - (self.high.estimate - self.low.estimate)
        if left <= 0:
            return None
        return self.high.replicates_to_settle(replicates, expected, left, alpha, confidence)

    def detectable_error(self, expected: float, alpha: float, power: float) -> None:
        return None
