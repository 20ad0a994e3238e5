"""What a recombination event does, found by undoing it.

Undoing an event sends all its material to one of its two parents. Mutations stay on their edges, so
their carriers change.
"""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from itertools import combinations

from simcheck.checks.gametes import FourGameteTest
from simcheck.checks.genealogy import Genealogy, LocalTree

EFFECTS = ("detectable", "unseen", "silent")

Site = tuple[int, int]
"""Its carriers, and the samples that are unknown there."""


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

    def tract_conflicts_with_both_flanks(self, left: float, right: float) -> bool:
        """Whether sites in [left, right) are incompatible with one before it and one after it."""
        before, inside, after = parts = set[Site](), set[Site](), set[Site]()
        for tree, sites in self._conflicting_sites:
            parts[(tree.left >= left) + (tree.left >= right)].update(site for _, site in sites)
        return all(
            any(not flank.isdisjoint(self._conflicts[site]) for site in inside)
            for flank in (before, after)
        )

    @cached_property
    def _conflicts(self) -> dict[Site, list[Site]]:
        """The sites that each is incompatible with, where there are any."""
        sites = {
            (carriers, tree.unknown)
            for tree in self._arg.trees
            for carriers in tree.carriers.values()
            if self._arg.is_clade(carriers)
        }
        conflicts: dict[Site, list[Site]] = {}
        for a, b in combinations(sites, 2):
            if a[0] & b[0] and self._test.incompatible(a[0], b[0], a[1] | b[1]):
                conflicts.setdefault(a, []).append(b)
                conflicts.setdefault(b, []).append(a)
        return conflicts

    @cached_property
    def _conflicting_sites(self) -> list[tuple[LocalTree, list[tuple[int, Site]]]]:
        """Each tree that has any, with the node below each of them."""
        found = []
        for tree in self._arg.trees:
            sites = [(node, (carriers, tree.unknown)) for node, carriers in tree.carriers.items()]
            if sites := [each for each in sites if each[1] in self._conflicts]:
                found.append((tree, sites))
        return found

    @cached_property
    def _copies(self) -> Counter[Site]:
        return Counter(site for _, sites in self._conflicting_sites for _, site in sites)

    def _resolves_a_conflict(self, event: int, parent: int) -> bool:
        moved: dict[Site, list[int]] = {}  # sites with the same carriers can fare differently
        for tree, sites in self._conflicting_sites:
            if changed := self._undone(tree, event, parent):
                for node, site in sites:
                    if changed.get(node, site[0]) != site[0]:
                        moved.setdefault(site, []).append(changed[node])
        becomes = {
            site: {*news, site[0]} if len(news) < self._copies[site] else set(news)
            for site, news in moved.items()
        }
        return any(
            not self._test.incompatible(new_a, new_b, a[1] | b[1])
            for a, news in moved.items()
            for new_a in set(news)
            for b in self._conflicts[a]
            for new_b in becomes.get(b, b[:1])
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


def conversion_detectable(arg: Genealogy, tract: tuple[float, float], gametes: str) -> bool:
    """Whether each flank has a site that is incompatible with a site in the tract."""
    return Events(arg, gametes).tract_conflicts_with_both_flanks(*tract)


def count_with_effect(arg: Genealogy, effect: str, gametes: str) -> int:
    """The number of events that have this one of the `EFFECTS`."""
    events = Events(arg, gametes)
    if effect == "detectable":
        return sum(map(events.detectable, arg.graph.events))
    return sum(events.effect(event) == effect for event in arg.graph.events)
