"""The definitions, written as slowly and plainly as they are stated."""

import itertools

import numpy as np


def parents(ts, node):
    return set(ts.edges_parent[ts.edges_child == node].tolist())


def children(ts, node):
    return set(ts.edges_child[ts.edges_parent == node].tolist())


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


def with_parent(ts, event, parent):
    tables = ts.dump_tables()
    tables.edges.keep_rows(tables.edges.child != event)
    tables.edges.add_row(0, ts.sequence_length, parent, event)
    tables.mutations.clear()
    tables.sort()
    return tables.tree_sequence()


def span_is_supported(ts, clade, index):
    first = last = index
    while first > 0 and clade in clades(ts.at_index(first - 1)):
        first -= 1
    while last < ts.num_trees - 1 and clade in clades(ts.at_index(last + 1)):
        last += 1
    return clade in carriers(ts, ts.at_index(first).interval.left, ts.at_index(last).interval.right)


def effect_of_change(ts, index, ended, started, gametes):
    """Between the trees `index` - 1 and `index`."""
    if not ended or not started:
        return "silent"
    everyone = set(ts.samples())
    for a, b in itertools.product(ended, started):
        incompatible = a & b and a - b and b - a and (gametes == "rooted" or everyone - a - b)
        if incompatible and span_is_supported(ts, a, index - 1) and span_is_supported(ts, b, index):
            return "detectable"
    return "unseen"


def effect(ts, event, gametes="rooted"):
    """For an ARG that has every edge, ancestral or not."""
    effects = set()
    for index in range(1, ts.num_trees):
        left, right = ts.at_index(index - 1), ts.at_index(index)
        ancestral = all(0 < tree.num_samples(event) < ts.num_samples for tree in (left, right))
        if ancestral and left.parent(event) != right.parent(event):
            ended, started = (
                clades(tree) - clades(with_parent(ts, event, other.parent(event)).at(tree.mid))
                for tree, other in ((left, right), (right, left))
            )
            effects.add(effect_of_change(ts, index, ended, started, gametes))
    if effects <= {"silent"}:
        return "silent"
    return "detectable" if effects == {"detectable"} else "unseen"


def effect_without_graph(ts, position, gametes="rooted"):
    """Of the only event that has this breakpoint."""
    right = ts.at(position)
    before, after = clades(ts.at_index(right.index - 1)), clades(right)
    return effect_of_change(ts, right.index, before - after, after - before, gametes)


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
