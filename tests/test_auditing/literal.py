"""The audit's definitions, on Python sets, for any tree sequence."""

import itertools
from typing import NamedTuple

import pytest


def below(tree, node):
    return frozenset(u for u in tree.nodes(node) if tree.is_sample(u))


def clades_of(tree):
    sets, n = {}, tree.tree_sequence.num_samples
    for node in tree.postorder().tolist():
        own = frozenset([node] if tree.is_sample(node) else [])
        sets[node] = own.union(*(sets[child] for child in tree.children(node)))
    return {samples for samples in sets.values() if 2 <= len(samples) < n}


def clades(ts, left=0, right=float("inf")):
    return {
        clade
        for tree in ts.trees()
        if tree.interval.left < right and left < tree.interval.right
        for clade in clades_of(tree)
    }


def mutations_that_count(tree, site):
    """The site's ancestral allele and its mutations, once those that all carry have reset it."""
    samples = frozenset(tree.tree_sequence.samples().tolist())
    kept = [m for m in site.mutations if below(tree, m.node) != samples] or site.mutations[-1:]
    resets = [m.derived_state for m in site.mutations if m.id not in [k.id for k in kept]]
    return [site.ancestral_state, *resets][-1], kept


def sites(ts):
    """Each usable site's position, carriers and known samples."""
    found = []
    for tree in ts.trees():
        for site in tree.sites() if tree.num_edges else ():
            ancestral, mutations = mutations_that_count(tree, site)
            if len(mutations) == 1 and mutations[0].derived_state != ancestral:
                node = mutations[0].node
                known = {u for u in ts.samples().tolist() if not tree.is_isolated(u) or u == node}
                found.append((site.position, below(tree, node), known))
    return found


def supported(ts, *interval):
    return clades(ts, *interval) & {carriers for _, carriers, _ in sites(ts)}


def incompatible(a, b, known, gametes):
    needed = {(0, 1), (1, 0), (1, 1)} | ({(0, 0)} if gametes == "unrooted" else set())
    known = set(known)
    having = {(1, 1): a & b, (1, 0): a - b, (0, 1): b - a, (0, 0): known - a - b}
    return all(known & having[gamete] for gamete in needed)


def incompatible_pairs(ts, gametes):
    """As pairs of positions."""
    return {
        (x, y)
        for (x, a, known_a), (y, b, known_b) in itertools.combinations(sites(ts), 2)
        if incompatible(a, b, known_a & known_b, gametes)
    }


def hudson_kaplan(ts, gametes):
    """The longest chain of incompatible pairs, each starting at or after the end of the last."""
    ending_at = {}
    for start, end in sorted(incompatible_pairs(ts, gametes)):
        before = max((length for at, length in ending_at.items() if at <= start), default=0)
        ending_at[end] = max(ending_at.get(end, 0), before + 1)
    return max(ending_at.values(), default=0)


class Span(NamedTuple):
    clade: frozenset
    left: float
    right: float
    supported: bool


def spans(ts):
    trees = [(tree.interval, clades_of(tree)) for tree in ts.trees()]
    usable, found = sites(ts), []
    for clade in set().union(*(its_clades for _, its_clades in trees)):
        marked = [(clade in its_clades, interval) for interval, its_clades in trees]
        for present, run in itertools.groupby(marked, lambda pair: pair[0]):
            intervals = [interval for _, interval in run]
            left, right = intervals[0].left, intervals[-1].right
            if present:
                has_site = any(left <= x < right and who == clade for x, who, _ in usable)
                found.append(Span(clade, left, right, has_site))
    return found


def span_support(ts, left=0, right=float("inf")):
    lengths = [(max(0, min(s.right, right) - max(s.left, left)), s.supported) for s in spans(ts)]
    total = sum(length for length, _ in lengths)
    return sum(length for length, supported in lengths if supported) / total if total else None


def topology_changes(ts):
    """As positions."""
    return [
        after.interval.left
        for before, after in itertools.pairwise(ts.aslist())
        if before.num_edges and after.num_edges and clades_of(before) != clades_of(after)
    ]


def detectable_changes(ts, gametes):
    """As positions."""
    with_site, found = [span for span in spans(ts) if span.supported], []
    for before, after in itertools.pairwise(ts.aslist()):
        x = after.interval.left
        known = [u for u in ts.samples() if not (before.is_isolated(u) or after.is_isolated(u))]
        ended = [span.clade for span in with_site if span.right == x]
        started = [span.clade for span in with_site if span.left == x]
        if any(incompatible(a, b, known, gametes) for a in ended for b in started):
            found.append(x)
    return found


def row(ts, gametes="rooted"):
    trees = [tree for tree in ts.aslist() if tree.num_edges]
    counts = [len(mutations_that_count(t, site)[1]) for t in trees for site in t.sites()]
    return {
        "sites_without_tree": ts.num_sites - len(counts),
        "sites_used": len(sites(ts)),
        "clades": len(clades(ts)),
        "supported_clades": len(supported(ts)),
        "min_recombinations_rooted": hudson_kaplan(ts, "rooted"),
        "min_recombinations_unrooted": hudson_kaplan(ts, "unrooted"),
        "sites_without_mutation": counts.count(0),
        "sites_with_several_mutations": sum(count > 1 for count in counts),
        "sites_with_silent_mutation": counts.count(1) - len(sites(ts)),
        "span_support": pytest.approx(span_support(ts)),
        "topology_changes": len(topology_changes(ts)),
        "detectable_changes": len(detectable_changes(ts, gametes)),
    }
