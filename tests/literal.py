"""The definitions, written as slowly and plainly as they are stated."""

import itertools

import numpy as np
from tskit import UNKNOWN_TIME


def parents(ts, node):
    return {edge.parent for edge in ts.edges() if edge.child == node}


def children(ts, node):
    return {edge.child for edge in ts.edges() if edge.parent == node}


def events(ts):
    return [node for node in range(ts.num_nodes) if len(parents(ts, node)) == 2]


def loops(ts):
    """Each (event, links): two paths up from an event that meet only at their common end."""
    up = {node: parents(ts, node) or {"top"} for node in range(ts.num_nodes)} | {"top": set()}

    def paths(node):
        return [[node]] + [[node, *rest] for parent in up[node] for rest in paths(parent)]

    for event in events(ts):
        left, right = up[event]
        for a, b in itertools.product(paths(left), paths(right)):
            if a[-1] == b[-1] and not set(a[:-1]) & set(b[:-1]):
                yield event, {*itertools.pairwise([event, *a]), *itertools.pairwise([event, *b])}


def level(ts):
    """The most events in one tangle of loops."""
    tangles = []
    for event, links in loops(ts):
        members = {event}
        for other in [tangle for tangle in tangles if tangle[1] & links]:
            tangles.remove(other)
            members, links = members | other[0], links | other[1]
        tangles.append((members, links))
    return max((len(members) for members, _ in tangles), default=0)


def incompatible_pairs(ts, gametes="rooted"):
    needed = {(0, 1), (1, 0), (1, 1)} | ({(0, 0)} if gametes == "unrooted" else set())
    rows = ts.genotype_matrix(isolated_as_missing=False).tolist()
    return {
        (i, j)
        for i, j in itertools.combinations(range(ts.num_sites), 2)
        if needed <= set(zip(rows[i], rows[j], strict=True))
    }


def undo(ts, event, parent):
    tables = ts.dump_tables()
    tables.edges.keep_rows(tables.edges.child != event)
    tables.edges.add_row(0, ts.sequence_length, parent, event)
    tables.mutations.time = np.full(ts.num_mutations, UNKNOWN_TIME)
    tables.sort()
    return tables.tree_sequence()


def detectable(ts, event, gametes="rooted"):
    before = incompatible_pairs(ts, gametes)
    return any(before - incompatible_pairs(undo(ts, event, p), gametes) for p in parents(ts, event))


def conversion_detectable(ts, tract, gametes="rooted"):
    part = np.searchsorted(tract, ts.sites_position, side="right")
    return {(0, 1), (1, 2)} <= {(part[i], part[j]) for i, j in incompatible_pairs(ts, gametes)}


def unmutated_edges(ts):
    return [
        node
        for node in range(ts.num_nodes)
        if len(children(ts, node)) == 2
        and [len(children(ts, parent)) for parent in parents(ts, node)] == [2]
        and node not in ts.mutations_node
    ]


def clades(tree):
    below = {frozenset(tree.samples(node)) for node in tree.nodes()}
    return {clade for clade in below if 2 <= len(clade) < tree.tree_sequence.num_samples}


def carriers(ts, left=0, right=np.inf):
    return {
        frozenset(np.flatnonzero(variant.genotypes).tolist())
        for variant in ts.variants()
        if left <= variant.site.position < right
    }


def missing(ts, criterion):
    if criterion == "edge":
        return len(unmutated_edges(ts))
    if criterion == "clade":
        return len({clade for tree in ts.trees() for clade in clades(tree)} - carriers(ts))
    return sum(len(clades(tree) - carriers(ts, *tree.interval)) for tree in ts.trees())


def missing_on_lineage(ts, sample):
    tree = ts.first()
    internal = [node for node in tree.ancestors(sample) if node != tree.root]
    return sum(node not in ts.mutations_node for node in internal)


def changes_topology(ts, event):
    def shapes(each):
        return [clades(each.at(tree.interval.left)) for tree in ts.trees()]

    return any(shapes(undo(ts, event, parent)) != shapes(ts) for parent in parents(ts, event))


def hudson_kaplan(ts, gametes="rooted"):
    """The longest chain of incompatible pairs, each starting at or after the end of the last."""
    longest = {}
    for start, end in sorted(incompatible_pairs(ts, gametes)):
        before = [length for (_, other_end), length in longest.items() if other_end <= start]
        longest[start, end] = 1 + max(before, default=0)
    return max(longest.values(), default=0)


def with_every_edge(ts):
    """A two-locus little ARG with its non-ancestral edges put back. Splits carry both loci."""
    tables = ts.dump_tables()
    tables.edges.keep_rows(np.isin(ts.edges_child, events(ts)))
    for node in set(ts.edges_child) - set(events(ts)):
        tables.edges.add_row(0, ts.sequence_length, *parents(ts, node), node)
    tables.sort()
    return tables.tree_sequence()
