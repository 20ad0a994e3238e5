"""Place one observed value among simulated ones."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

_ONE_IN = 40
"""One value in so many lies beyond each end of the central 95%."""
_ROUNDING = 1e-9


class Placing(NamedTuple):
    range_low: float | None
    range_high: float | None
    """The central 95% of the simulated values, ends included; None if they are too few for that."""
    tail: float


def place(observed: float, simulated: Sequence[float]) -> Placing:
    """Give the central range of `simulated`, and the two-sided Monte Carlo p-value of `observed`.

    The observed value counts as one more draw, and ties count in both tails. So if it has the same
    distribution as the others, P(tail <= x) <= x, however few or discrete they are. It lies outside
    the range just when its tail is at most 0.05.
    """
    values, slack = np.sort(simulated), _ROUNDING * abs(observed)
    as_extreme = min(np.sum(values <= observed + slack), np.sum(values >= observed - slack))
    tail = min(1.0, 2 * (1 + int(as_extreme)) / (len(values) + 1))
    if rank := (len(values) + 1) // _ONE_IN:
        return Placing(float(values[rank - 1]), float(values[-rank]), tail)
    return Placing(None, None, tail)
