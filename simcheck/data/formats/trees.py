"""The genotypes in a tree sequence."""

from collections.abc import Iterator

import numpy as np
import tskit

from simcheck.data import names
from simcheck.data.formats.calls import ABSENT, Calls, Site
from simcheck.errors import InputError
from simcheck.support.region import Region


def read(ts: tskit.TreeSequence, region: Region, by_node: bool = False) -> Calls:
    """Read the genotypes of `ts`, taking each individual as one sample.

    A sample node is a sample of its own if it has no individual, if only the nodes have names, or
    if `by_node` is set.
    """
    if ts.num_samples == 0:
        raise InputError("it is a tree sequence with no samples")
    owners = np.arange(ts.num_samples) if by_node else names.owners(ts)
    given = names.individual_names(ts)
    if given is None and (given := names.node_names(ts)) is not None:
        owners = np.arange(ts.num_samples)
    labels, ploidy = given or names.default_names(ts), np.bincount(owners)
    layout = np.full((len(ploidy), ploidy.max()), -1)
    layout[np.arange(ploidy.max()) < ploidy[:, None]] = owners.argsort(kind="stable")
    return Calls(
        "tskit",
        samples=[labels[genome] for genome in layout[:, 0].tolist()],
        named=given is not None,
        ancestral="ancestral state",
        sites=lambda: _sites(ts, layout, region),
        ploidy=ploidy.tolist(),
        lengths={None: ts.sequence_length} if ts.sequence_length > 1 else None,
    )


def _sites(ts: tskit.TreeSequence, layout: np.ndarray, region: Region) -> Iterator[Site]:
    variant = tskit.Variant(ts)
    positions = ts.sites_position
    for site in np.flatnonzero((region.start <= positions) & (positions <= region.end)).tolist():
        variant.decode(site)
        alleles = tuple(allele for allele in variant.alleles if allele is not None)
        genotypes = np.append(variant.genotypes, np.int32(ABSENT))[layout]
        yield Site(None, float(positions[site]), alleles, genotypes)
