"""Tree sequences to audit."""

from pathlib import Path

import msprime
import numpy as np
import tskit

LENGTH = 100
CASES = Path(__file__).parents[1] / "data/cases"


def ancestry(seed, n=6, rho=2, **options):
    options.setdefault("samples", n)
    if "demography" not in options:
        options["population_size"] = 1
    return msprime.sim_ancestry(
        ploidy=1,
        sequence_length=LENGTH,
        recombination_rate=rho / 2 / LENGTH,
        random_seed=seed,
        **options,
    )


def mutated(ts, seed, theta=10):
    rate = theta / 2 / LENGTH
    return msprime.sim_mutations(ts, rate, discrete_genome=False, random_seed=seed + 10**6)


def scattered(ts, rng, sites=40, counts=(1,), alleles=("T",)):
    """Mutations on any nodes at all: roots, isolated samples, nodes outside the tree."""
    tables = ts.dump_tables()
    for position in np.sort(rng.choice(2 * LENGTH, sites, replace=False)) / 2:
        site = tables.sites.add_row(position, "AC")
        for node in rng.integers(ts.num_nodes, size=rng.choice(counts)):
            tables.mutations.add_row(site, node, rng.choice(alleles))
    return finished(tables)


def on_branches(ts, rng, share):
    """One site on each of that share of the inner branches of each tree."""
    tables = ts.dump_tables()
    for tree in ts.trees():
        nodes = [u for u in tree.nodes() if tree.is_internal(u) and rng.random() < share]
        positions = np.linspace(*tree.interval, len(nodes), endpoint=False)
        for position, node in zip(positions, nodes, strict=True):
            tables.mutations.add_row(tables.sites.add_row(position, "0"), node, "1")
    return finished(tables)


def finished(tables):
    tables.sort()
    tables.build_index()
    tables.compute_mutation_parents()
    return tables.tree_sequence()


def with_gaps(ts, rng, nodes):
    """Each of `nodes` loses its parent over a random stretch."""
    gaps = {node: np.sort(rng.choice(LENGTH + 1, 2, replace=False)) for node in nodes}
    tables = ts.dump_tables()
    tables.edges.clear()
    for edge in ts.edges():
        start, end = gaps.get(edge.child, (0, 0))
        for left, right in (edge.left, min(edge.right, start)), (max(edge.left, end), edge.right):
            if left < right:
                tables.edges.append(edge.replace(left=left, right=right))
    return finished(tables)


def _with_samples(ts, is_sample):
    tables = ts.dump_tables()
    tables.nodes.flags = is_sample.astype(np.uint32)
    return tables.tree_sequence()


def _renumbered(ts, rng):
    tables = ts.dump_tables()
    tables.subset(rng.permutation(ts.num_nodes))
    return finished(tables)


def _arbitrary(rng, nodes=12):
    """In each stretch, each node picks any older parent, or none."""
    tables = tskit.TableCollection(LENGTH)
    for node in range(nodes):
        tables.nodes.add_row(int(rng.random() < 0.6), node)
    for left in range(0, LENGTH, 20):
        for child in np.flatnonzero(rng.random(nodes - 1) < 0.8):
            tables.edges.add_row(left, left + 20, rng.integers(child + 1, nodes), child)
    tables.edges.squash()
    return finished(tables)


UNTIDY = {
    "plain": lambda seed, rng: ancestry(seed, 8, 8),
    "several words of samples": lambda seed, rng: ancestry(seed, 64 + 33 * (seed % 3), 4),
    "polytomies": lambda seed, rng: ancestry(seed, 12, 3, model=msprime.BetaCoalescent(alpha=1.1)),
    "unary nodes": lambda seed, rng: ancestry(seed, record_full_arg=True),
    "several roots": lambda seed, rng: ancestry(seed, 10, 8).decapitate(0.4),
    "no edges": lambda seed, rng: ancestry(seed, 8, 8).delete_intervals([[0, 9], [40, 60]]),
    "isolated samples": lambda seed, rng: with_gaps(ancestry(seed, 8, 8), rng, range(6)),
    "ancient samples": lambda seed, rng: ancestry(
        seed, rho=8, samples=[msprime.SampleSet(3, time=time) for time in (0, 0.3, 1)]
    ),
    "internal samples": lambda seed, rng: _with_samples(
        ts := ancestry(seed, 8, 8), (ts.nodes_time == 0) | (rng.random(ts.num_nodes) < 0.4)
    ),
    "other sample ids": lambda seed, rng: _renumbered(ancestry(seed, 8, 8), rng),
    "leaves that are not samples": lambda seed, rng: _with_samples(
        ts := ancestry(seed, 12, 8), np.arange(ts.num_nodes) < 7
    ),
    "anything": lambda seed, rng: _arbitrary(rng),
}


def untidy(kind, seed):
    """With repeated and silent mutations, mutations above roots, and sites that have none."""
    rng = np.random.default_rng(seed)
    ts = UNTIDY[kind](seed, rng)
    return scattered(ts, rng, 60, (0, 1, 1, 1, 1, 1, 2), ("A", "AC", "AT", "", "T", "ACC"))


def one_node_form(ts, keep_flags=False):
    """msprime's full ARG with each event's two nodes made one, and by default no event flags."""
    second = np.flatnonzero(ts.nodes_flags & (msprime.NODE_IS_RE_EVENT | msprime.NODE_IS_GC_EVENT))
    merged = np.arange(ts.num_nodes, dtype=np.int32)
    merged[second[1::2]] = second[::2]
    tables = ts.dump_tables()
    if not keep_flags:
        tables.nodes.flags = ts.nodes_flags & tskit.NODE_IS_SAMPLE
    tables.edges.parent, tables.edges.child = merged[ts.edges_parent], merged[ts.edges_child]
    tables.mutations.node = merged[ts.mutations_node]
    tables.provenances.clear()
    return finished(tables)
