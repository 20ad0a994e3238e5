"""Observed genotypes as a genealogy's sites, in place of its own."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import tskit
from numpy.typing import NDArray

from simcheck.auditing.coordinates import shares_sites, site_positions
from simcheck.auditing.matching import (
    Genomes,
    genomes_of_haplotypes,
    genomes_of_trees,
    match_samples,
)
from simcheck.checks.compiled.carriers import Carriers
from simcheck.checks.compiled.forest import Advance, Keys
from simcheck.checks.compiled.observed_bound import observed_bound
from simcheck.checks.compiled.placement import Observed, place_sites
from simcheck.checks.compiled.sites import Sites
from simcheck.data import reading, slim
from simcheck.data.haplotypes import UNKNOWN, Haplotypes
from simcheck.data.region import Region
from simcheck.data.sequences import Source, read_haplotypes
from simcheck.errors import located
from simcheck.support.text import visible

_SUSPICIOUS_FIT = 0.25
"""Of the sites with each allele in two samples or more. The others fit in any order of samples."""


class Data(NamedTuple):
    haplotypes: Haplotypes
    genomes: Genomes


class Aligned(NamedTuple):
    """The data's varying sites, in a genealogy's coordinates and its order of samples."""

    observed: Observed
    is_informative: NDArray[np.bool_]
    has_ancestor: bool
    fields: dict[str, Any]
    """Of `Audit`."""


class Evidence(NamedTuple):
    """What the observed sites show on one genealogy."""

    positions: NDArray[np.float64]
    """Of all the sites that are used."""
    fitting: Sites
    """Those that lie on a branch of their tree."""
    keys: Keys
    """Of the carriers of all."""
    fields: dict[str, Any]
    """Of `Audit`."""

    def with_all_sites(self, carriers: Carriers, ts: tskit.TreeSequence) -> Carriers:
        """A site that does not fit its own tree may still be a clade of another.

        Such a site has no node, so the result serves only readers of `start` and `key`.
        """
        start = self.positions.searchsorted(ts.breakpoints(as_array=True))
        return carriers._replace(start=start, key=self.keys)


def read_data(source: Source, region: Region) -> Data:
    is_path = isinstance(source, str | os.PathLike)
    with located(f"data {visible(source)}" if is_path else "data"):
        if isinstance(source, str | os.PathLike) and _is_tree_sequence(Path(source)):
            source = reading.load(Path(source))
        if not isinstance(source, tskit.TreeSequence):
            haplotypes = read_haplotypes(source, region)
            return Data(haplotypes, genomes_of_haplotypes(haplotypes))
        ts = slim.without_placeholders(source)
        return Data(read_haplotypes(_without_individuals(ts), region), genomes_of_trees(ts))


def _is_tree_sequence(path: Path) -> bool:
    signatures = (reading.TSKIT, reading.ZIP)
    return not path.is_dir() and reading.first_bytes(path).startswith(signatures)


def _without_individuals(ts: tskit.TreeSequence) -> tskit.TreeSequence:
    """So that its haplotypes come in the order of its sample nodes."""
    tables = ts.dump_tables()
    tables.nodes.individual = np.full(ts.num_nodes, tskit.NULL, np.int32)
    return tables.tree_sequence()


def align(ts: tskit.TreeSequence, data: Data, gametes: str) -> Aligned:
    """Refuse data of other samples or of another genome."""
    haplotypes = data.haplotypes
    match = match_samples(genomes_of_trees(ts), data.genomes, "the data")
    positions, how = site_positions(ts, haplotypes)
    calls = haplotypes.matrix.T.take(match.places, axis=1)
    zeros, ones = np.array([[np.count_nonzero(row == i) for row in calls] for i in (0, 1)], int)
    rarer = np.minimum(zeros, ones)

    ancestral = np.zeros(len(calls), np.int8)
    is_guess = np.zeros(len(calls), np.bool_)
    source = haplotypes.ancestral
    if source in ("REF", None):
        stated = _stated_ancestors(ts, positions, haplotypes)
        is_guess = stated == UNKNOWN
        ancestral = np.where(is_guess, 0 if source else ones > zeros, stated)
        source = source or "the commoner allele"
        if not is_guess.all():
            source = "the file's ancestral state" + (
                f", or else {source}" if is_guess.any() else ""
            )
    for site in np.flatnonzero(ancestral):
        calls[site] = np.where(calls[site] == UNKNOWN, UNKNOWN, 1 - calls[site])

    varies, left_out = rarer > 0, haplotypes.left_out
    may_flip = is_guess | (gametes == "unrooted")
    return Aligned(
        observed=Observed(positions[varies], calls[varies], may_flip[varies]),
        is_informative=rarer[varies] > 1,
        has_ancestor=haplotypes.ancestral is not None or not is_guess.any(),
        fields={
            "sites_without_mutation": int(np.sum(~varies)),
            "sites_with_several_mutations": left_out.multiallelic,
            "sites_with_indel": left_out.indels,
            "data_matched_by": match.by,
            "data_positions": how,
            "data_ancestral": source,
        },
    )


def _stated_ancestors(
    ts: tskit.TreeSequence, positions: NDArray[np.float64], haplotypes: Haplotypes
) -> NDArray[np.int8]:
    """Which allele of each site the genealogy's own site there has as ancestral, or `UNKNOWN`."""
    stated = np.full(len(positions), UNKNOWN, np.int8)
    _, observed, own = np.intersect1d(positions, ts.sites_position, return_indices=True)
    columns = ts.tables.sites
    states = tskit.unpack_bytes(columns.ancestral_state, columns.ancestral_state_offset)
    for site, own_site in zip(observed.tolist(), own.tolist(), strict=True):
        state = states[own_site].decode(errors="replace").upper()
        if state in haplotypes.alleles[site]:
            stated[site] = haplotypes.alleles[site].index(state)
    return stated


def weigh(ts: tskit.TreeSequence, aligned: Aligned, stage: Callable[[str], Advance]) -> Evidence:
    observed = aligned.observed
    placed = place_sites(ts, observed, stage("observed sites"))
    fits = placed.node >= 0
    fitting = Sites(observed.position[fits], placed.node[fits])
    root = "rooted" if aligned.has_ancestor else "unrooted"
    rooted = observed_bound(observed.calls, root, stage("rooted test"))
    unrooted = observed_bound(observed.calls, "unrooted", stage("unrooted test"))
    fields = {
        "sites_used": len(fits),
        "sites_fitting": len(fitting),
        "sites_flipped": int(placed.flipped.sum()),
        "min_recombinations_rooted": rooted,
        "min_recombinations_unrooted": unrooted,
        "hint": _hint(ts, aligned, fits),
    }
    return Evidence(observed.position, fitting, placed.key, aligned.fields | fields)


def _hint(ts: tskit.TreeSequence, aligned: Aligned, fits: NDArray[np.bool_]) -> str | None:
    if len(fits) == 0:
        return "no site of the data has exactly two alleles, so nothing is supported"
    if not shares_sites(ts, aligned.observed.position):
        return "hardly any of the data's sites are at the file's own: check the coordinates"
    fitting, informative = np.sum(fits & aligned.is_informative), np.sum(aligned.is_informative)
    if fitting < _SUSPICIOUS_FIT * informative:
        return (
            f"only {fitting:,} of {informative:,} informative sites fit: check the order of the "
            "samples, and the coordinates"
        )
    return None
