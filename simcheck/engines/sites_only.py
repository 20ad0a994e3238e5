"""What a statistic gets as `ts` from a simulator that gives no trees."""

from typing import NoReturn

import numpy as np
from numpy.typing import NDArray


class SitesOnly:
    """The parts of a `tskit.TreeSequence` that sites alone can answer.

    A real one would need made-up trees, and would give their times and clades without a word.
    """

    sequence_length = 1.0

    def __init__(self, positions: NDArray[np.float64], genotypes: NDArray[np.int32]) -> None:
        self._genotypes, self.sites_position = genotypes, positions.copy()
        self.num_sites, self.num_samples = genotypes.shape

    def genotype_matrix(self) -> NDArray[np.int32]:
        return self._genotypes.copy()

    def __getattr__(self, name: str) -> NoReturn:
        # An AttributeError would let a statistic pass over what is not there.
        kind = AttributeError if name.startswith("__") else LookupError
        raise kind(f"ts.{name} needs trees, and the simulator gives none")
