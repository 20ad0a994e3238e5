"""Non-negative numbers with a double's precision and no practical limit on their range.

A wide number is (mantissa, scale) and stands for mantissa × 2^(256 × scale). The scale moves in
steps so large that neighbouring states nearly always share it, and a sum is then one addition.

The recursions use them because their values can be far too small for a double. In an array, a last
axis of length 2 holds the mantissa and the scale.
"""

import numpy as np

from _simcheck_jit.kernels import entry, kernel
from analytic._solver.results import SCALE_BITS

Wide = tuple[float, float]

ZERO: Wide = (0.0, -1e15)
ONE: Wide = (1.0, 0.0)

_STEP = 2.0**SCALE_BITS
_HIGH = 2.0 ** (SCALE_BITS // 2)


@entry
def normalised(x: Wide) -> Wide:
    """Bring the mantissa between 2^-128 and 2^128."""
    mantissa, scale = x
    if mantissa == 0:
        return ZERO
    while mantissa > _HIGH:
        mantissa, scale = mantissa / _STEP, scale + 1
    while mantissa < 1 / _HIGH:
        mantissa, scale = mantissa * _STEP, scale - 1
    return mantissa, scale


@entry
def widened(x: float) -> Wide:
    """Convert a finite float."""
    return normalised((x, 0.0))


@entry
def plus(x: Wide, y: Wide) -> Wide:
    """Add two terms, each a product of at most two normalised numbers and a count."""
    if x[1] == y[1]:
        return x[0] + y[0], x[1]
    if x[1] < y[1]:
        x, y = y, x
    if x[1] - y[1] == 1:
        return x[0] + y[0] / _STEP, x[1]
    if x[1] - y[1] == 2:
        return x[0] + y[0] / _STEP / _STEP, x[1]
    return x


@entry
def times(x: Wide, y: Wide) -> Wide:
    """Multiply, leaving the product to be normalised when it is next divided or stored."""
    return x[0] * y[0], x[1] + y[1]


@entry
def over(x: Wide, y: Wide) -> Wide:
    """Divide by a positive number, and normalise."""
    return normalised((x[0] / y[0], x[1] - y[1]))


@kernel
def less(x: Wide, y: Wide) -> bool:
    """Say whether x < y."""
    if x[1] == y[1] or x[0] == 0 or y[0] == 0:
        return x[0] < y[0]
    ratio = over(x, y)
    return ratio[1] < 0 or (ratio[1] == 0 and ratio[0] < 1)


@kernel
def load(numbers: np.ndarray, index: int) -> Wide:
    """Read from an array with a row for each wide number."""
    return numbers[index, 0], numbers[index, 1]


@kernel
def store(numbers: np.ndarray, index: int, x: Wide) -> None:
    numbers[index, 0], numbers[index, 1] = x
