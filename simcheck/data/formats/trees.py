"""The genotypes in a tree sequence."""

from collections.abc import Iterator

import numpy as np
import tskit

from simcheck.data import slim
from simcheck.data.formats.calls import ABSENT, Calls, Site
from simcheck.data.region import Region
from simcheck.errors import InputError

NAME_KEYS = ("name", "sample", "sample_id", "variant_data_sample_id", "individual_id", "id")


def read(given: tskit.TreeSequence, region: Region) -> Calls:
    """A sample is an individual, or a sample node that has none."""
    ts = slim.without_placeholders(given)
    if ts.num_samples == 0:
        raise InputError("it is a tree sequence with no samples")
    owners: dict[tuple[int, int], list[int]] = {}
    for index, individual in enumerate(ts.nodes_individual[ts.samples()].tolist()):
        owners.setdefault((individual, index if individual < 0 else 0), []).append(index)
    names = [_name(ts, individual) for individual, _ in owners]
    named = all(names)
    if not named:
        names = [f"tsk_{index}" for index in range(len(owners))]  # as tskit's own VCF has them
    ploidy = [len(genomes) for genomes in owners.values()]
    layout = np.full((len(owners), max(ploidy)), -1)
    for row, genomes in zip(layout, owners.values(), strict=True):
        row[: len(genomes)] = genomes
    sites = _sites(ts, layout, region)
    return Calls("tskit", names, named, "ancestral state", sites, ploidy=ploidy)


def _name(ts: tskit.TreeSequence, individual: int) -> str:
    try:
        metadata = ts.individual(individual).metadata if individual >= 0 else None
    except ValueError:  # it does not fit its own schema
        return ""
    if not isinstance(metadata, dict):
        return ""
    return next((metadata[key] for key in NAME_KEYS if isinstance(metadata.get(key), str)), "")


def _sites(ts: tskit.TreeSequence, layout: np.ndarray, region: Region) -> Iterator[Site]:
    variant = tskit.Variant(ts)
    positions = ts.sites_position
    for site in np.flatnonzero((region.start <= positions) & (positions <= region.end)).tolist():
        variant.decode(site)
        alleles = [allele for allele in variant.alleles if allele is not None]
        genotypes = np.where(layout < 0, ABSENT, variant.genotypes[layout])
        yield Site(None, float(positions[site]), alleles, genotypes)
