"""What every format's reader gives: the file's samples, and its records one at a time."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

ABSENT = -2
"""Stands in `Genotypes` for a genome that a sample lacks, such as a male's second X."""
NO_PHASE_SET = -1
"""The phase set of the phased calls that name none. By the VCF specification, they share one."""

Genotypes = NDArray[np.signedinteger]
"""A row a sample and a column a genome: an index into the alleles, `UNKNOWN` or `ABSENT`."""


class Site(NamedTuple):
    """One record of a file, with every sample's call."""

    contig: str | None
    position: float
    alleles: tuple[str, ...]
    """The alleles, with REF or the ancestral one first if the format names one."""
    genotypes: Genotypes
    unphased: NDArray[np.bool_] | None = None
    """The samples whose genomes differ here, with no phase to say which is which."""
    phase_sets: NDArray[np.integer] | None = None
    """A label for each sample's phase set."""
    stated_ancestor: str | None = None
    """INFO/AA, as it is written."""
    failed: bool = False
    """Whether the record failed a FILTER."""


class Calls(NamedTuple):
    """An opened file of sequences: its samples, and a way to read its records."""

    format: str
    samples: Sequence[str]
    named: bool
    """Whether the file gives the samples' names. If not, they are made from their order."""
    ancestral: str | None
    """What each site's first allele is, such as `REF`. None if it is only the first seen."""
    sites: Callable[[], Iterable[Site]]
    """Reads the records from the start, each time that it is called."""
    contigs: Sequence[str | None] = (None,)
    """The contigs that are known to exist, even if they turn out to have no site."""
    ploidy: Sequence[int] | None = None
    """The number of genomes of each sample, if that is known before any site is read."""
    columns: int | None = None
    """The number of columns, if positions are only the columns of a matrix or an alignment."""
    invariant: int = 0
    """The number of sites in the region with no derived allele, which `sites` passes over."""
    notes: Sequence[str] = ()
    """What the reader had to assume, for the user."""
    lengths: Mapping[str | None, float] | None = None
    """The length in bases of each contig, if the file states them."""


def numbered(count: int) -> list[str]:
    """Names for samples that have none."""
    return [str(number) for number in range(1, count + 1)]


def differ(genotypes: Genotypes) -> NDArray[np.bool_]:
    """Whether each sample's genomes differ, so that their order matters."""
    first, *others = genotypes.T
    found = np.zeros(len(first), np.bool_)
    for other in others:
        found |= (other != first) & (other != ABSENT)
    return found


def phase_labels(sets: NDArray[Any]) -> NDArray[np.integer]:
    """Each sample's phase set as a number. Some programs write words, as VCF 4.4's PSL does."""
    if sets.dtype.kind == "i":
        return np.maximum(sets.reshape(len(sets), -1)[:, 0], NO_PHASE_SET)
    words = ({*str(each).strip().split(",")} - {".", ""} for each in sets.ravel().tolist())
    return np.array([hash(frozenset(each)) if each else NO_PHASE_SET for each in words])
