"""Put observed sites on the trees at their positions.

A site *fits* if one mutation explains it: some node has below it every carrier, and no sample that
is known to lack the allele. Unknown calls can leave a choice of nodes, and the lowest is taken.
"""

from typing import NamedTuple

import numpy as np
import tskit
from numpy.typing import NDArray

from simcheck.checks.compiled.forest import Advance, Forest, Keys, move_to, new_forest, stretches
from simcheck.data.haplotypes import UNKNOWN
from simcheck.support.jit import entry, kernel


class Observed(NamedTuple):
    """Sites along the genome. Each has both alleles."""

    position: NDArray[np.float64]
    calls: NDArray[np.int8]
    """A row a site and a column a sample: 0 ancestral, 1 derived, or `UNKNOWN`."""
    may_flip: NDArray[np.bool_]
    """Whether 0 is to be taken as the derived allele if the site fits only so."""


class Placed(NamedTuple):
    """By site."""

    node: NDArray[np.int32]
    """The node just below the mutation, or -1 if the site does not fit."""
    key: Keys
    """Of the samples below that node, or else of the known carriers."""
    flipped: NDArray[np.bool_]


class _Unknown(NamedTuple):
    """By node: the samples at or below it whose call is unknown at the current site."""

    size: NDArray[np.int32]
    key: Keys


def place_sites(ts: tskit.TreeSequence, observed: Observed, advance: Advance) -> Placed:
    forest, sites, nodes = new_forest(ts), len(observed.position), ts.num_nodes
    placed = Placed(
        np.zeros(sites, np.int32), np.zeros((sites, 2), np.uint64), np.zeros(sites, np.bool_)
    )
    unknown = _Unknown(np.zeros(nodes, np.int32), np.zeros((nodes, 2), np.uint64))
    first_site = observed.position.searchsorted(ts.breakpoints(as_array=True))
    for start, stop in stretches(ts.num_trees, advance):
        _place(forest, ts.samples(), observed, first_site, unknown, placed, start, stop)
    return placed


@entry
def _place(
    forest: Forest,
    samples: NDArray[np.int32],
    observed: Observed,
    first_site: NDArray[np.int64],
    unknown: _Unknown,
    placed: Placed,
    start: int,
    stop: int,
) -> None:
    calls = observed.calls
    for tree in range(start, stop):
        move_to(forest, tree)
        for site in range(first_site[tree], first_site[tree + 1]):
            _count_unknown(forest, samples, calls, site, unknown, 1)
            node, low, high = _fit(forest, samples, calls, site, unknown, 1)
            if node < 0 and observed.may_flip[site]:
                node = _fit(forest, samples, calls, site, unknown, 0)[0]
                placed.flipped[site] = node >= 0
            if node >= 0:
                low, high = forest.key[node, 0], forest.key[node, 1]
            placed.node[site], placed.key[site, 0], placed.key[site, 1] = node, low, high
            _count_unknown(forest, samples, calls, site, unknown, -1)


@kernel
def _count_unknown(
    forest: Forest,
    samples: NDArray[np.int32],
    calls: NDArray[np.int8],
    site: int,
    unknown: _Unknown,
    sign: int,
) -> None:
    """Add each sample with an unknown call to the nodes at and above it, or take it away."""
    for sample in range(len(samples)):
        node = samples[sample] if calls[site, sample] == UNKNOWN else -1
        while node >= 0:
            unknown.size[node] += sign
            unknown.key[node, 0] ^= forest.sample_key[sample, 0]
            unknown.key[node, 1] ^= forest.sample_key[sample, 1]
            node = forest.parent[node]


@kernel
def _fit(
    forest: Forest,
    samples: NDArray[np.int32],
    calls: NDArray[np.int8],
    site: int,
    unknown: _Unknown,
    allele: int,
) -> tuple[int, np.uint64, np.uint64]:
    """The lowest node whose known samples are the carriers of `allele`, or -1; and their key."""
    carriers, node = 0, -1
    low = high = np.uint64(0)
    for sample in range(len(samples)):
        if calls[site, sample] == allele:
            carriers, node = carriers + 1, samples[sample]
            low ^= forest.sample_key[sample, 0]
            high ^= forest.sample_key[sample, 1]
    while node >= 0 and forest.size[node] - unknown.size[node] < carriers:
        node = forest.parent[node]
    fits = (
        node >= 0
        and forest.key[node, 0] ^ unknown.key[node, 0] == low
        and forest.key[node, 1] ^ unknown.key[node, 1] == high
    )
    return (node if fits else -1), low, high
