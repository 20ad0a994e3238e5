"""Write down what Python needs of a walk: its edges and sites, or the sites' carriers."""

import numpy as np

from _simcheck_jit.kernels import entry, kernel
from simcheck.engines.native.arg import NONE, Array
from simcheck.engines.native.rows import SITE
from simcheck.engines.native.sets import incompatible
from simcheck.engines.native.walk.layout import Notes, Record

ROWS_A_STEP = 5


@kernel
def _add(notes: Notes, state: Record, position: float, time: float, node: int, parent: int) -> None:
    row = notes.rows[state.rows]
    row.position, row.time, row.node, row.parent = position, time, node, parent
    state.rows += 1


@kernel
def note_branch(notes: Notes, state: Record, nodes: Array, u: int, position: float) -> None:
    _add(notes, state, position, nodes[u].time, notes.labels[u], notes.labels[nodes[u].parent])


@kernel
def note_tree(notes: Notes, state: Record, nodes: Array) -> None:
    """Write down every branch of the first tree."""
    state.labels = stem = len(nodes) - 1
    for u in range(len(nodes)):
        notes.labels[u] = NONE if u == stem else u
    for u in range(stem):
        note_branch(notes, state, nodes, u, 0.0)


@kernel
def note_move(
    notes: Notes, state: Record, nodes: Array, parent: int, sibling: int, position: float
) -> None:
    """Write down the branches that changed when `parent` was moved.

    In the tree sequence it is a new ancestor, with a new label. The old one ends here.
    """
    _add(notes, state, position, 0.0, notes.labels[parent], NONE)
    notes.labels[parent] = state.labels
    state.labels += 1
    note_branch(notes, state, nodes, parent, position)
    note_branch(notes, state, nodes, sibling, position)
    for child in nodes[parent].child:
        note_branch(notes, state, nodes, child, position)


@kernel
def note_site(notes: Notes, state: Record, u: int, position: float) -> None:
    _add(notes, state, position, 0.0, notes.labels[u], SITE)


@kernel
def note_carriers(notes: Notes, state: Record, nodes: Array, top: int) -> None:
    """Write down the samples below `top`, as the carriers of a new site.

    This needs no stack. It goes down first children to a sample, and then up until there is a
    second child to visit.
    """
    row, u = notes.carriers[state.sites], np.int64(top)
    state.sites += 1
    for word in range(len(row)):
        row[word] = 0
    while True:
        while nodes[u].size > 1:
            u = nodes[u].child[0]
        row[u >> 6] |= np.uint64(1) << np.uint64(u & 63)
        while u != top and nodes[nodes[u].parent].child[1] == u:
            u = nodes[u].parent
        if u == top:
            return
        u = nodes[nodes[u].parent].child[1]


@entry
def count_pairs(carriers: Array, everyone: Array, unrooted: bool, start: int, stop: int) -> int:
    """Count the incompatible pairs whose later site is one of those from `start` to `stop`."""
    pairs = 0
    for site in range(start, min(stop, len(carriers))):
        for other in range(site):
            pairs += incompatible(carriers[site], carriers[other], everyone, unrooted)
    return pairs
