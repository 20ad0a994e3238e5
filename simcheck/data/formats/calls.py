"""What every format's reader gives."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

ABSENT = -2
"""In place of a genome that a sample lacks, such as a male's second X."""


class Site(NamedTuple):
    contig: str | None
    position: float
    alleles: Sequence[str]
    """The ancestral one first, if the format names one."""
    genotypes: NDArray[np.integer]
    """A row a sample and a column a genome: an index into `alleles`, `UNKNOWN` or `ABSENT`."""
    unphased: NDArray[np.bool_] | None = None
    """The samples that are heterozygous here with no phase."""


class Calls(NamedTuple):
    format: str
    samples: Sequence[str]
    named: bool
    ancestral: str | None
    sites: Iterable[Site]
    contigs: Sequence[str | None] = (None,)
    """Those that exist even if they have no site."""
    ploidy: Sequence[int] | None = None
    """Of each sample, if that is known before any site is read."""
