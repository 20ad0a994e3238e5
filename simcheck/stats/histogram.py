"""Count how often a statistic took each value, in bounded memory and without knowing its law.

Values are kept to about ten digits, so that two ways of rounding one number give one value. Once
too many differ, all are rounded up, by dropping as few binary digits as will do. Each such grid
lies on all the finer ones. So histograms add up the same in any order, and the share of values at
or below a point of the grid is exact.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

MOST_CELLS = 4096
_NOISE = 20
"""The last bits of a float, which are taken for rounding error."""
_HALF = 1 << (_NOISE - 1)


@dataclass(frozen=True)
class Histogram:
    """The cells that hold any value, in order. Each is named by the largest value it can hold."""

    values: tuple[float, ...]
    counts: tuple[int, ...]
    dropped_bits: int = 0

    @classmethod
    def of(cls, values: ArrayLike) -> Self:
        return cls._gathered(values, np.ones(np.shape(values), int), 0, MOST_CELLS)

    @classmethod
    def from_record(cls, record: Mapping[str, Any]) -> Self:
        """Read what `vars` gave for a checkpoint or a report."""
        counts = tuple(map(int, record["counts"]))
        return cls(tuple(map(float, record["values"])), counts, int(record["dropped_bits"]))

    def __add__(self, other: "Histogram") -> Self:
        values, counts = self.values + other.values, self.counts + other.counts
        dropped = max(self.dropped_bits, other.dropped_bits)
        return self._gathered(values, counts, dropped, MOST_CELLS)

    def rounded(self, dropped_bits: int = 0, most_cells: int = MOST_CELLS) -> Self:
        """The same values with at least so many bits dropped, and in at most so many cells."""
        dropped = max(self.dropped_bits, dropped_bits)
        return self._gathered(self.values, self.counts, dropped, most_cells)

    @classmethod
    def _gathered(cls, values: ArrayLike, counts: ArrayLike, dropped: int, most: int) -> Self:
        ranks = (_ranks(values) + _HALF - 1) >> _NOISE
        order = np.argsort(ranks, kind="stable")
        ranks = ranks[order]
        while True:
            ranks = -(-ranks >> dropped) << dropped
            firsts = np.flatnonzero(np.r_[True, ranks[1:] != ranks[:-1]])
            if len(firsts) <= most:
                break
            dropped += 1
        totals = np.add.reduceat(np.asarray(counts)[order], firsts)
        found = _floats(ranks[firsts] << _NOISE)
        return cls(tuple(found.tolist()), tuple(totals.tolist()), dropped)

    @property
    def total(self) -> int:
        return sum(self.counts)

    @property
    def edges(self) -> tuple[Floats, Floats]:
        """For each cell, the number that its values are above, and the one that they are not."""
        values = np.array(self.values)
        ranks = _ranks(values) + _HALF
        bottoms = _floats(ranks - (1 << (_NOISE + self.dropped_bits)))
        # A cdf that shifts its argument could not tell the float next to 0 from 0 itself.
        bottoms[values == 0] = -1e-10 * abs(values[values != 0]).min(initial=1)
        return bottoms, _floats(ranks)

    def at_most(self, points: ArrayLike) -> NDArray[np.int64]:
        """The number of values at or below each of these points of the grid."""
        below = np.searchsorted(self.values, points, side="right")
        return np.cumsum([0, *self.counts])[below]

    @property
    def blur(self) -> float:
        """How far the cumulative distribution rises between two points of the grid.

        A cell that holds more than both of its neighbours is taken to have an atom, which makes up
        the difference.
        """
        if not self.dropped_bits:
            return 0.0
        return float(np.minimum(self.counts[1:], self.counts[:-1]).max(initial=0) / self.total)


def shown(value: float) -> float:
    """A cell's value without the binary noise in its last digits, and as an int if it is whole."""
    return int(value) if value.is_integer() and abs(value) < 1e15 else float(f"{value:.9g}")


def _ranks(values: ArrayLike) -> NDArray[np.int64]:
    """Number the floats in order, with 0 at 0."""
    floats = np.asarray(values, float)
    return np.where(floats < 0, -1, 1) * abs(floats).view(np.int64)


def _floats(ranks: NDArray[np.int64]) -> Floats:
    return np.sign(ranks) * abs(ranks).view(np.float64)
