"""Turn the sweeps' wide numbers into the floats that users get."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from analytic._inputs import Sizes

SCALE_BITS = 256
_LOG_STEP = SCALE_BITS * math.log(2)

Probability = float | NDArray[np.float64]


class Probabilities(NamedTuple):
    """A probability, or a mean, for each sample size: mantissa × 2^(SCALE_BITS × scale)."""

    mantissa: NDArray[np.float64]
    scale: NDArray[np.float64]

    @classmethod
    def certain(cls, sizes: Sizes) -> "Probabilities":
        return cls(np.ones(len(sizes.values)), np.zeros(len(sizes.values)))

    @classmethod
    def from_logs(cls, logs: NDArray[np.float64]) -> "Probabilities":
        scale = np.where(np.isfinite(logs), np.round(logs / _LOG_STEP), 0.0)
        return cls(np.exp(logs - scale * _LOG_STEP), scale)

    def logs(self) -> NDArray[np.float64]:
        with np.errstate(divide="ignore"):
            return np.log(self.mantissa) + self.scale * _LOG_STEP

    def given(self, condition: "Probabilities") -> "Probabilities":
        """Divide by the probabilities of a condition, which must be positive."""
        return Probabilities(self.mantissa / condition.mantissa, self.scale - condition.scale)

    def floats(self) -> NDArray[np.float64]:
        """Convert to floats, which are 0 or inf where a value is outside their range."""
        bits = np.clip(self.scale * SCALE_BITS, -4096, 4096).astype(np.int32)
        with np.errstate(under="ignore", over="ignore"):
            return np.ldexp(self.mantissa, bits)

    def result(self, sizes: Sizes, log: bool) -> Probability:
        """Return probabilities or their logarithms, in the form in which `n` was given."""
        values = np.minimum(self.floats(), 1.0)
        if log:
            with np.errstate(divide="ignore"):
                values = np.where(values < np.finfo(float).tiny, self.logs(), np.log(values))
        return float(values[0]) if sizes.scalar else values
