"""What a recombination event does, found by undoing it.

Undoing an event sends all its material to one of its two parents. Mutations stay on their edges, so
their carriers change.
"""

from collections.abc import Iterator
from functools import cached_property

from simcheck.checks.gametes import FourGameteTest
from simcheck.checks.genealogy import Genealogy, LocalTree

EFFECTS = ("detectable", "unseen", "silent")


class Events:
    """The events of one ARG, each named by the node that splits, under one four-gamete test."""

    def __init__(self, arg: Genealogy, gametes: str) -> None:
        self._arg = arg
        self._test = FourGameteTest(arg, gametes)

    def effect(self, event: int) -> str:
        """`detectable`; else `unseen` if it changes the topology of a local tree; else `silent`."""
        if self.detectable(event):
            return "detectable"
        return "unseen" if self.changes_topology(event) else "silent"

    def detectable(self, event: int) -> bool:
        """Whether undoing `event`, towards either parent, makes an incompatible pair compatible."""
        return bool(self._conflicts) and any(
            self._resolves_a_conflict(event, parent) for parent in self._arg.graph.parents[event]
        )

    def changes_topology(self, event: int) -> bool:
        """Whether undoing `event`, towards either parent, gives some local tree a new clade."""
        return any(
            self._arg.is_clade(samples) and samples not in tree.sets
            for tree in self._arg.trees
            for parent in self._arg.graph.parents[event]
            for samples in self._undone(tree, event, parent).values()
        )

    @cached_property
    def _conflicts(self) -> dict[int, list[int]]:
        """The carrier sets that each is incompatible with, where there are any."""
        sets = [samples for samples in self._arg.carriers() if self._arg.is_clade(samples)]
        conflicts = {a: [b for b in sets if self._test.incompatible(a, b)] for a in sets}
        return {a: others for a, others in conflicts.items() if others}

    @cached_property
    def _conflicting_sites(self) -> list[tuple[LocalTree, list[tuple[int, int]]]]:
        found = [
            (tree, [site for site in tree.carriers.items() if site[1] in self._conflicts])
            for tree in self._arg.trees
        ]
        return [(tree, sites) for tree, sites in found if sites]

    def _resolves_a_conflict(self, event: int, parent: int) -> bool:
        becomes: dict[int, set[int]] = {}  # sites with the same carriers can fare differently
        for tree, sites in self._conflicting_sites:
            changed = self._undone(tree, event, parent)
            for node, old in sites:
                becomes.setdefault(old, set()).add(changed.get(node, old))
        return any(
            not self._test.incompatible(new_a, new_b)
            for old_a, news in becomes.items()
            for new_a in news - {old_a}
            for old_b in self._conflicts[old_a]
            for new_b in becomes[old_b]
        )

    def _undone(self, tree: LocalTree, event: int, parent: int) -> dict[int, int]:
        """The samples below each node above `event`, once it inherits from `parent` in `tree`."""
        moving = tree.below.get(event, 0)
        if not moving or tree.parent[event] in (parent, -1):
            return {}
        changed = {u: tree.below[u] & ~moving for u in self._path(tree, tree.parent[event])}
        for node in self._path(tree, parent):
            changed[node] = tree.below.get(node, 0) | moving
        return changed

    def _path(self, tree: LocalTree, node: int) -> Iterator[int]:
        while node >= 0:
            yield node
            known = node in tree.parent
            node = tree.parent[node] if known else self._arg.graph.parent_near(node, tree.middle)


def all_detectable(arg: Genealogy, gametes: str) -> bool:
    """Whether every event is detectable."""
    return all(map(Events(arg, gametes).detectable, arg.graph.events))


def count_with_effect(arg: Genealogy, effect: str, gametes: str) -> int:
    """The number of events that have this one of the `EFFECTS`."""
    events = Events(arg, gametes)
    if effect == "detectable":
        return sum(map(events.detectable, arg.graph.events))
    return sum(events.effect(event) == effect for event in arg.graph.events)
