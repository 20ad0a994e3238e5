"""Whether a recombination event shows in the data, found by undoing it.

Undoing an event sends all its material to one of its two parents. Mutations stay on their edges, so
their carriers change.
"""

from collections.abc import Iterator

from simcheck.checks.gametes import FourGameteTest
from simcheck.checks.genealogy import Genealogy, LocalTree


def detectable(arg: Genealogy, event: int, gametes: str) -> bool:
    """Whether undoing `event`, towards either parent, makes an incompatible pair compatible."""
    test = FourGameteTest(arg, gametes)
    for parent in arg.graph.parents[event]:
        # Each distinct site, as its carriers before and after.
        sites = set()
        for tree in arg.trees:
            changed = _undone(arg, tree, event, parent)
            sites |= {(old, changed.get(node, old)) for node, old in tree.carriers.items()}
        moved = [(old, new) for old, new in sites if old != new]
        if any(
            test.incompatible(old_a, old_b) and not test.incompatible(new_a, new_b)
            for old_a, new_a in moved
            for old_b, new_b in sites
        ):
            return True
    return False


def all_detectable(arg: Genealogy, gametes: str) -> bool:
    """Whether every event is detectable."""
    return all(detectable(arg, event, gametes) for event in arg.graph.events)


def _undone(arg: Genealogy, tree: LocalTree, event: int, parent: int) -> dict[int, int]:
    """The new samples below each node above `event`, once it inherits from `parent` in `tree`."""
    moving = tree.below.get(event, 0)
    if not moving or tree.parent[event] in (parent, -1):
        return {}
    changed = {node: tree.below[node] & ~moving for node in _path(tree, tree.parent[event])}
    for node in _path(tree, parent):
        changed[node] = tree.below.get(node, 0) | moving
    return changed


def _path(tree: LocalTree, node: int) -> Iterator[int]:
    while node >= 0:
        yield node
        node = tree.parent[node]
