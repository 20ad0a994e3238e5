"""Sums over replicates, in constant memory."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Self

import numpy as np
from numpy.typing import NDArray

from simcheck.stats.histogram import Histogram
from simcheck.stats.move_counts import MoveCounts

_DEGREE = 3
MOST_KEPT = 10_000


@dataclass(frozen=True)
class Tally:
    """What a set of replicates found, as the sums that give a mean, a variance and a skewness.

    `sums[i, j]` is the sum of value^i x events^j, for i + j up to 3.

    The sums are exact fractions. So tallies add up the same in any order, the cube of 1e-200 does
    not underflow, and a variance taken from them loses nothing to cancellation.
    """

    sums: Mapping[tuple[int, int], Fraction] = field(default_factory=dict)
    largest: float = 0.0
    unresolved: int = 0
    """The number of values for which only bounds are known. `sums` has them at the lower bound."""
    at_most: "Tally | None" = None
    """If any values are unresolved: the tally with those at their upper bound."""
    kept: tuple[float, ...] = ()
    """The first values themselves, where two distributions are to be compared."""
    faults: Counter[str] = field(default_factory=Counter)
    """The numbers of replicates from a user's simulator that had each fault."""
    moves: MoveCounts | None = None
    """For a recursion that is checked move by move: what the replicates did in its states."""
    unsifted: tuple[NDArray[np.float64], NDArray[np.float64] | None] | None = None
    """For a chunk under a user's condition, in place of the sums: each replicate's value, or NaN
    if it did not meet the condition, and any divisor. Only the job knows how many it wants."""
    histogram: Histogram | None = None
    """How often each value came up, where the whole distribution is asked about."""

    @property
    def count(self) -> int:
        return int(self.sums.get((0, 0), 0))

    def __add__(self, other: "Tally") -> "Tally":
        sums = {key: self.sums.get(key, 0) + value for key, value in other.sums.items()}
        kept = self.kept + other.kept[: MOST_KEPT - len(self.kept)]
        largest, faults = max(self.largest, other.largest), self.faults + other.faults
        total = Tally({**self.sums, **sums}, largest, kept=kept, faults=faults)
        if other.moves is not None:
            return replace(total, moves=(self.moves or MoveCounts()) + other.moves)
        own, its = self.histogram, other.histogram
        if own or its:
            total = replace(total, histogram=own + its if own and its else own or its)
        if self.at_most is None and other.at_most is None:
            return total
        at_most = replace(
            (self.at_most or self) + (other.at_most or other), kept=(), faults=Counter()
        )
        return replace(total, unresolved=self.unresolved + other.unresolved, at_most=at_most)

    def keeping(self, values: NDArray[np.float64]) -> Self:
        return replace(self, kept=tuple(values[:MOST_KEPT].astype(float).tolist()))

    @classmethod
    def between(
        cls,
        lows: NDArray[np.float64],
        highs: NDArray[np.float64],
        events: NDArray[np.float64] | None,
    ) -> Self:
        """Make the tally of values that are each known only to lie from its low to its high."""
        unresolved = int(np.count_nonzero(lows != highs))
        at_most = cls.of(highs, events) if unresolved else None
        return replace(cls.of(lows, events), unresolved=unresolved, at_most=at_most)

    @classmethod
    def of(cls, values: NDArray[np.float64], events: NDArray[np.float64] | None = None) -> Self:
        """The tally of `values`, and of each replicate's number of events if that is wanted."""
        successes = int(np.count_nonzero(values))
        if events is None and successes == np.count_nonzero(values == 1):
            sums = {(i, 0): Fraction(successes if i else len(values)) for i in range(_DEGREE + 1)}
            return cls(sums, float(successes > 0))
        # Floats are accurate for deviations of about 1. Fractions then undo the shift and scale.
        centre = float(np.partition(values, len(values) // 2)[len(values) // 2])
        scale = 2.0 ** math.frexp(np.abs(values - centre).max())[1]
        deviations = (values - centre) / scale
        unit = 1.0 if events is None else 2.0 ** math.frexp(np.abs(events).max())[1]
        sums = {}
        for j in range(1 if events is None else _DEGREE + 1):
            term = np.ones(len(values)) if events is None else (events / unit) ** j
            central = []
            for i in range(_DEGREE + 1 - j):
                central.append(
                    Fraction(float(term.sum())) * Fraction(scale) ** i * Fraction(unit) ** j
                )
                term = term * deviations
                sums[i, j] = Fraction(
                    sum(
                        math.comb(i, k) * central[k] * Fraction(centre) ** (i - k)
                        for k in range(i + 1)
                    )
                )
        return cls(sums, float(values.max()))
