"""Observed sequences as a 0/1 matrix, whatever file they came from."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

UNKNOWN = -1


@dataclass(frozen=True)
class LeftOut:
    """How many of a file's sites are not in the matrix, by reason."""

    multiallelic: int = 0
    """More than two alleles among the chosen samples and the ancestor."""
    indels: int = 0
    """Insertions, deletions and structural variants."""
    unpolarised: int = 0
    """The outgroup is unknown or heterozygous there."""


@dataclass(frozen=True, eq=False)
class Haplotypes:
    """The sites of one contig, in order of position."""

    matrix: NDArray[np.int8] = field(repr=False)
    """A row a sequence and a column a site: 0 ancestral, 1 derived, or `UNKNOWN`."""
    positions: NDArray[np.float64] = field(repr=False)
    """As the file gives them: a VCF's POS, or a column counted from 1. They may repeat."""
    alleles: tuple[tuple[str, str], ...] = field(repr=False)
    """What 0 and 1 stand for at each site. The second is empty if the file names only one."""
    samples: tuple[str, ...] = field(repr=False)
    """The sample of each row. A diploid has two rows side by side, under one name."""
    named: bool
    """Whether the file gives these names. If not, they are made from the samples' order."""
    format: str
    """`VCF`, `FASTA`, `ms`, `matrix` or `tskit`."""
    contig: str | None
    """A VCF's CHROM, or the number of a replicate of `ms`, counted from 1."""
    ancestral: str | None
    """Which allele is 0, such as `REF`. None if the file does not say: 0 is then the first seen."""
    left_out: LeftOut
