"""The one rule by which a claim and the evidence on it give a verdict.

A claim is a range for the true value. It disagrees if the whole range is rejected, and agrees if
the confidence interval lies within it. A single value has no width to hold an interval, so it gets
a margin. A claim outside the interval is suspect, and gets a second look on fresh replicates.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from simcheck.results import Verdict
from simcheck.stats.evidence import Evidence, Range
from simcheck.stats.gaps import Law
from simcheck.stats.verdicts import ALPHA, CONFIDENCE, MARGIN, POWER, SECOND_LOOK, holm

SUSPECT = 0.01
"""The p-value of a claim at the end of the confidence interval."""
BEYOND_DOUBT = 1e-9
"""A first look with this p-value needs no second. Holm's correction rejects it in any suite."""
STILL_SUSPECT = 0.05
"""A claim that is suspect at both looks does not agree, if its adjusted p-value is this or less.

A right suite has such a check once in 2,000 runs, whatever its size.
"""
_POWER_OF_SECOND_LOOK = 0.985
"""With that of the first look, it makes up `POWER`."""


@dataclass(frozen=True)
class Claim:
    """What a check says of the true value: that it is `expected`, or near it, or within bounds."""

    expected: float | None = None
    tolerance: float | None = None
    at_least: float | None = None
    at_most: float | None = None
    margin: float = MARGIN
    """Like `tolerance`, this is a share."""
    law: Law | None = None
    """For a distribution. The true value is then the largest gap from this law."""

    @property
    def range(self) -> Range:
        if self.expected is None:
            low, high = self.at_least, self.at_most
            return -math.inf if low is None else low, math.inf if high is None else high
        reach = (self.tolerance or 0) * abs(self.expected)
        return self.expected - reach, self.expected + reach


class Look:
    """A claim, held against the evidence of one run.

    `can_redraw` is false for replicates from files, where this look is all that there can be.
    """

    def __init__(self, claim: Claim, evidence: Evidence, can_redraw: bool = True) -> None:
        for name in ("expected", "at_least", "at_most"):
            if (stated := getattr(claim, name)) is not None:
                evidence, value = evidence.without_rounding(stated)
                change: dict[str, Any] = {name: value}
                claim = claim if value == stated else replace(claim, **change)
        self.claim, self.evidence, self.can_redraw = claim, evidence, can_redraw
        (low, high), (least, most) = claim.range, evidence.limits
        low, high = max(low, least), min(high, most)
        self.is_one_value = not low < high
        if not self.is_one_value:  # an end that no value could pass claims nothing
            low, high = -math.inf if low == least else low, math.inf if high == most else high
        self._low, self._high = low, high
        self._is_empty = math.isnan(evidence.estimate) or math.isnan(low)
        """Whether a run had nothing to take a share of."""
        self._nearest = min(max(low, evidence.estimate), high)
        """The claimed value that is hardest to reject."""

    @cached_property
    def interval(self) -> Range:
        return self.evidence.interval(CONFIDENCE)

    @cached_property
    def margin(self) -> float | None:
        """How far from the expected value the interval may reach. A bound has no such value."""
        if self.is_one_value:
            return self.evidence.margin(self._low, self.claim.margin)
        expected = self.claim.expected
        return None if expected is None else (self.claim.tolerance or 0) * abs(expected)

    @cached_property
    def _is_met(self) -> bool:
        """Whether the estimate is itself a claimed value, or there is no estimate."""
        return self._is_empty or self._nearest == self.evidence.estimate

    @cached_property
    def _can_reject(self) -> bool:
        evidence, value = self.evidence, self._nearest
        if not self.can_redraw and evidence.needs_confirming(value):
            return evidence.can_reject(value) and evidence.p_value(value) <= BEYOND_DOUBT
        return evidence.can_reject(value)

    @cached_property
    def p_values(self) -> list[float]:
        """The p-values that can reject: that of the claim, and then that of any test of shapes."""
        is_tested = self._can_reject and not self._is_met
        return [self.evidence.p_value(self._nearest) if is_tested else 1.0, *self._shapes]

    @property
    def _shapes(self) -> list[float]:
        shape = self.evidence.shape_p_value
        return [] if shape is None else [shape]

    @cached_property
    def suspicion(self) -> float:
        """The least p-value, with one that is too rough to reject on counted too."""
        own = 1.0 if self._is_met else self.evidence.suspicion(self._nearest)
        return min([own, *self._shapes])

    @cached_property
    def is_suspect(self) -> bool:
        """Whether the claim lies outside the confidence interval, or has a p-value as small."""
        if self.suspicion <= SUSPECT:
            return True
        return self.suspicion < 1 and not self.interval[0] <= self._nearest <= self.interval[1]

    @cached_property
    def wants_another(self) -> bool:
        """Whether this look, if it is the first, calls for a second.

        Values that are all alike are never beyond doubt, unless a rare one could be at most 1.
        """
        least, greatest = self.evidence.extent
        may_hide_a_tail = least == greatest and self.evidence.limits[1] == math.inf
        is_in_doubt = min(self.p_values) > BEYOND_DOUBT or may_hide_a_tail
        return self.can_redraw and self.is_suspect and is_in_doubt

    @cached_property
    def is_close(self) -> bool:
        """Whether the evidence puts the true value as near to the claim as agreement needs."""
        if self._is_empty or (self.is_suspect and not self._can_reject):
            return False
        low, high = self.evidence.safe_interval(CONFIDENCE)
        if not self.is_one_value:
            return self._low <= low and high <= self._high
        value, margin = self._low, self.margin or 0
        return value - margin <= low and high <= value + margin and self.evidence.surrounds(value)

    @property
    def within(self) -> float | None:
        """The far end of the interval from the expected value, as a share of that value."""
        if self.claim.expected is None and not self.is_one_value:
            return None
        value = self._low if self.claim.expected is None else self.claim.expected
        return max(abs(end - value) for end in self.interval) / self.evidence.size(value)

    def detectable_error(self, alpha: float) -> float | None:
        """The least error in the claim that is rejected at `alpha` with chance `POWER`.

        It is a share of the expected value, or of a bound. The truth must pass an end of the
        claimed range by enough to be suspect at this look, and to be rejected at the next.
        """
        steps = [(self.evidence, alpha, POWER)]
        if self.can_redraw:
            steps = [
                (self.evidence, SUSPECT, POWER / _POWER_OF_SECOND_LOOK),
                (self.evidence.times(SECOND_LOOK), alpha, _POWER_OF_SECOND_LOOK),
            ]
        found, size = [], self.evidence.size
        for end in [] if self._is_empty else self._ends:
            centre = self.claim.expected or end
            for evidence, level, power in steps:
                beyond = evidence.detectable_error(end, level, power)
                if beyond is None:
                    return None
                found.append((abs(end - centre) + beyond * size(end)) / size(centre))
        return max(found, default=None)

    def replicates_to_settle(self, replicates: int, alpha: float) -> int | None:
        """The replicates that would give a verdict, where these `replicates` gave none.

        For a range that depends on how near to an end the truth lies, so it is a guess.
        """
        if self.is_one_value:
            value, room = self._low, self.margin or 0
        else:
            estimate = self.evidence.estimate
            value = min(self._ends, key=lambda end: abs(end - estimate), default=estimate)
            room = abs(value - estimate)
        if not room > 0:
            return None
        needed = self.evidence.replicates_to_settle(replicates, value, room, alpha, CONFIDENCE)
        return needed if needed is None or needed > replicates else 2 * replicates

    @property
    def _ends(self) -> list[float]:
        return [end for end in dict.fromkeys((self._low, self._high)) if math.isfinite(end)]


@dataclass(frozen=True)
class Looks:
    """The looks that one check got."""

    first: Look
    second: Look | None = None

    @property
    def last(self) -> Look:
        return self.second or self.first

    def verdict(self, adjusted_p_value: float) -> Verdict:
        """The verdict, given the check's p-value after the correction over its suite."""
        if adjusted_p_value <= ALPHA:
            return "disagree"
        is_cleared = self.second is not None and adjusted_p_value > STILL_SUSPECT
        if self.last.is_suspect and self.first.can_redraw and not is_cleared:
            return "inconclusive"
        return "agree" if self.last.is_close else "inconclusive"


def adjusted_p_values(checks: Sequence[Looks]) -> list[float]:
    """Each check's least p-value at its last look, after Holm's correction over the suite."""
    adjusted = iter(holm([p_value for check in checks for p_value in check.last.p_values]))
    return [min([next(adjusted) for _ in check.last.p_values]) for check in checks]


def strictest_level(checks: Sequence[Looks]) -> float:
    """Holm's first step: a p-value below it disagrees, whatever the other checks do."""
    return ALPHA / sum(len(check.last.p_values) for check in checks)
