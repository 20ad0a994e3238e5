"""Local trees and their sites as a list of rows, and the genotypes and tables that those give.

Both native samplers write rows, for a block of replicates at a time. Those of replicate i run from
`starts[i]` to `starts[i + 1]`, in order of position. Its nodes are numbered from 0 with no gaps,
samples first, and each has a row. Every tree is binary, and every site segregates.
"""

from typing import NamedTuple

import numpy as np

from _simcheck_jit.kernels import entry, kernel, unsigned
from simcheck.engines.native.arg import NONE, Array
from simcheck.engines.native.sorting import sort_order
from simcheck.support.bits import int64

ROW = np.dtype([("position", "f8"), ("time", "f8"), ("node", "i4"), ("parent", "i4")])
"""A note that from this position on, a node has this parent. The node's time is its rows' largest.

If `parent` is `SITE`, the node's branch has a mutation at this position instead. Of two at one
position, the second is dropped.
"""
SITE = -2


class Columns(NamedTuple):
    """The columns of tskit's tables, for one replicate after another."""

    starts: Array
    """By replicate: where its nodes, its edges and its sites start. A last row has their ends."""
    time: Array
    left: Array
    right: Array
    parent: Array
    child: Array
    insertion: Array
    """With `removal`, tskit's index: the edges in the order in which they enter the trees."""
    removal: Array
    position: Array
    node: Array
    """The node below each site's mutation."""


@entry
def fill_genotypes(
    rows: Array, starts: Array, work: Array, firsts: Array, positions: Array, genotypes: Array
) -> None:
    """List the sites, from `firsts[i]` on for replicate i. `genotypes` must be all 0.

    `work` has four rows, as long as any replicate. A node that loses a child gains another, so its
    children are the latest that it gained, and the one that completes their exclusive or.
    """
    parents, latest, both, stack = work[0], work[1], work[2], work[3]
    n, site = genotypes.shape[1], 0
    for i in range(len(starts) - 1):
        known, last = 0, -1.0
        for at in range(starts[i], starts[i + 1]):
            row = rows[unsigned(at)]
            node, parent = int64(row.node), int64(row.parent)
            if parent != SITE:
                while known <= max(node, parent):
                    parents[unsigned(known)], both[unsigned(known)] = NONE, 0
                    known += 1
                old = parents[unsigned(node)]
                if old != NONE:
                    both[unsigned(old)] ^= node
                parents[unsigned(node)] = parent
                if parent != NONE:
                    both[unsigned(parent)] ^= node
                    latest[unsigned(parent)] = node
            elif row.position != last:
                positions[unsigned(site)] = last = row.position
                stack[0], depth = node, 1
                while depth:
                    depth -= 1
                    u = int64(stack[unsigned(depth)])
                    while u >= n:
                        stack[unsigned(depth)] = both[unsigned(u)] ^ latest[unsigned(u)]
                        u, depth = int64(latest[unsigned(u)]), depth + 1
                    genotypes[unsigned(site), unsigned(u)] = 1
                site += 1
        firsts[i + 1] = site


@entry
def fill_columns(rows: Array, starts: Array, work: Array, ends: Array, out: Columns) -> None:
    """Write the tables of each replicate, sorted as tskit needs them. `out.time` must be all 0.

    `work` has two rows, and `ends` two, each longer than any replicate.
    """
    for i in range(len(starts) - 1):
        own, first = rows[starts[i] : starts[i + 1]], out.starts[i]
        times, nodes, site, last = out.time[first[0] :], 0, first[2], -1.0
        for row in own:
            if row.parent != SITE:
                times[unsigned(row.node)] = max(times[unsigned(row.node)], row.time)
                nodes = max(nodes, row.node + 1)
            elif row.position != last:
                out.position[site] = last = row.position
                out.node[site] = row.node
                site += 1
        after = out.starts[i + 1]
        after[0], after[2] = first[0] + nodes, site
        after[1] = _fill_edges(own, times[:nodes], work, ends, out, first[1])
        _index_edges(out, first[1], after[1] - first[1], work[0], ends[0])


@kernel
def _fill_edges(
    rows: Array, times: Array, work: Array, ends: Array, out: Columns, edge: int
) -> int:
    """Write one replicate's edges from number `edge` on, and give the number after its last.

    A row starts an edge, which ends at the same node's next row or at the end of the genome.
    """
    order, places, rights, next_start, oldest = work[0], work[1], ends[0], ends[1], 0.0
    for u in range(len(times)):
        oldest = max(oldest, times[u])
    sort_order(times, len(times), oldest, order, places)
    for u in range(len(times)):
        places[u], next_start[u] = 0, 1.0
    for at in range(len(rows) - 1, -1, -1):
        row, rights[at] = rows[at], 0.0
        if row.parent != SITE:
            if row.parent != NONE and row.position < next_start[unsigned(row.node)]:
                rights[at] = next_start[unsigned(row.node)]
                places[unsigned(row.parent)] += 1
            next_start[unsigned(row.node)] = row.position
    first = edge
    for rank in range(len(times)):
        parent = unsigned(order[rank])
        places[parent], edge = edge, edge + places[parent]
    for at in range(first, edge):
        out.parent[at] = NONE
    for at in range(len(rows)):
        if rights[at]:
            row = rows[at]
            to = int64(places[unsigned(row.parent)])
            places[unsigned(row.parent)] += 1
            out.parent[to] = row.parent
            while to > first and out.parent[to - 1] == row.parent and out.child[to - 1] > row.node:
                out.left[to], out.right[to] = out.left[to - 1], out.right[to - 1]
                out.child[to] = out.child[to - 1]
                to -= 1
            out.left[to], out.right[to], out.child[to] = row.position, rights[at], row.node
    return edge


@kernel
def _index_edges(out: Columns, first: int, count: int, work: Array, rights: Array) -> None:
    """At one position, edges enter the tree in the order of the table, and leave it in reverse."""
    sort_order(out.left[first:], count, 1.0, out.insertion[first:], work)
    for i in range(count):
        rights[i] = out.right[first + count - 1 - i]
    sort_order(rights, count, 1.0, out.removal[first:], work)
    for edge in range(first, first + count):
        out.removal[edge] = count - 1 - out.removal[edge]
