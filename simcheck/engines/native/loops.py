"""The level of an ARG."""

from simcheck.engines.native.arg import Arg, Array
from simcheck.support.jit import kernel


@kernel
def level(arg: Arg) -> int:
    """The most events in one biconnected component. Afterwards `block_of` gives the components.

    The `parent` links make a spanning tree. Each split adds one more link, between its two nodes,
    which fuses everything on the tree's path between them. No node then has more than three links,
    so the blocks that this leaves are the biconnected components.
    """
    nodes, notes = arg.nodes, arg.notes
    for node in range(arg.model.n, arg.size):
        notes[node]["block"] = node
        notes[node]["loops"] = 0
    most = 0
    for node in range(arg.model.n, arg.size):
        if nodes[node]["side"] != 0:
            continue
        a, b = block_of(notes, node), block_of(notes, node + 1)
        while a != b:
            lower, b = min(a, b), max(a, b)
            a = block_of(notes, nodes[lower]["parent"])
            notes[lower]["block"] = a
            notes[a]["loops"] += notes[lower]["loops"]
        notes[a]["loops"] += 1
        most = max(most, notes[a]["loops"])
    return most


@kernel
def block_of(notes: Array, node: int) -> int:
    """The top node of the block that holds `node`."""
    while notes[node]["block"] != node:
        notes[node]["block"] = notes[notes[node]["block"]]["block"]
        node = notes[node]["block"]
    return node
