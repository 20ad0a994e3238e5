"""The living lineages of an ARG that is being drawn, and the loci that they carry.

`alive` lists the node at the bottom of each, with those that can split first. In the big ARG every
lineage carries both loci, and can split. In the little ARG it carries only what is ancestral to the
sample and has not found its root.
"""

from typing import NamedTuple

import numpy as np

from simcheck.engines.native import randomness
from simcheck.engines.native.arg import BOTH_LOCI, NONE, Array, add_merger, add_split
from simcheck.engines.native.randomness import LINEAGE, PARTNER
from simcheck.support.jit import kernel


class Census(NamedTuple):
    size: int
    """The number of nodes so far."""
    events: int
    lineages: int
    splittable: int
    carriers: tuple[int, int]
    """By locus, the lineages that carry it. Only the little ARG keeps them up to date."""
    early_root: int
    """The root of one locus, if its lineage ended while the other locus went on; else NONE."""


@kernel
def start(n: int, alive: Array) -> Census:
    for i in range(n):
        alive[i] = i
    return Census(n, 0, n, n, (n, n), NONE)


@kernel
def split(little: bool, nodes: Array, alive: Array, census: Census, time: float, i: int) -> Census:
    """Split the lineage at place `i` of `alive`."""
    node = census.size
    add_split(nodes, node, time, alive[i])
    lineages, splittable = _remove(alive, census.lineages, census.splittable, i)
    for locus in range(2):
        nodes[node + locus]["loci"] = 1 << locus if little else BOTH_LOCI
        lineages, splittable = _add(nodes, alive, lineages, splittable, node + locus)
    events = census.events + 1
    return Census(node + 2, events, lineages, splittable, census.carriers, census.early_root)


@kernel
def merge(
    little: bool, nodes: Array, alive: Array, census: Census, time: float, key: np.uint64
) -> Census:
    """Merge a random pair of lineages."""
    node, lineages, splittable = census.size, census.lineages, census.splittable
    i = randomness.index(key, node, LINEAGE, lineages)
    first = alive[i]
    lineages, splittable = _remove(alive, lineages, splittable, i)
    j = randomness.index(key, node, PARTNER, lineages)
    second = alive[j]
    lineages, splittable = _remove(alive, lineages, splittable, j)
    add_merger(nodes, node, time, first, second)
    carriers, early_root = census.carriers, census.early_root
    if little:
        carriers = _pass_on_loci(nodes, node, carriers)
    if nodes[node]["loci"] == 0 and lineages > 0:
        early_root = node
    else:
        lineages, splittable = _add(nodes, alive, lineages, splittable, node)
    return Census(node + 1, census.events, lineages, splittable, carriers, early_root)


@kernel
def finish(nodes: Array, census: Census) -> int:
    """Join two roots under one more node, if there are two. Give the number of nodes."""
    if census.early_root == NONE:
        return census.size
    last = census.size - 1
    add_merger(nodes, census.size, nodes[last]["time"], census.early_root, last)
    nodes[census.size]["loci"] = 0
    return census.size + 1


@kernel
def _pass_on_loci(nodes: Array, merger: int, carriers: tuple[int, int]) -> tuple[int, int]:
    """Give a merger its children's loci, but for any whose root it is. Count the carriers anew."""
    first, second = nodes[nodes[merger]["first"]]["loci"], nodes[nodes[merger]["second"]]["loci"]
    shared = first & second
    carriers = (carriers[0] - (shared & 1), carriers[1] - (shared >> 1))
    without_root = (1 if carriers[0] > 1 else 0) | (2 if carriers[1] > 1 else 0)
    nodes[merger]["loci"] = (first | second) & without_root
    return carriers


@kernel
def _remove(alive: Array, lineages: int, splittable: int, i: int) -> tuple[int, int]:
    """The last splittable lineage fills a splittable one's place, and the last of all the gap."""
    gap = max(i, splittable - 1)
    alive[i] = alive[gap]
    alive[gap] = alive[lineages - 1]
    return lineages - 1, splittable - 1 if i < splittable else splittable


@kernel
def _add(nodes: Array, alive: Array, lineages: int, splittable: int, node: int) -> tuple[int, int]:
    """A splittable lineage takes the place of the first that is not, which moves to the end."""
    can_split = nodes[node]["loci"] == BOTH_LOCI
    place = splittable if can_split else lineages
    alive[lineages] = alive[place]
    alive[place] = node
    return lineages + 1, splittable + 1 if can_split else splittable
