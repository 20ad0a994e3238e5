"""Our recursion for the level of the big ARG, and the state of a simulated ARG in it."""

import functools
from collections.abc import Sequence
from typing import Any

from analytic._recursions import levels
from simcheck.engines.moves.lineages import Lineage


def step(state: Any, rho: float, level: int) -> Any:
    return levels.step(state, rho, level)


def state(lineages: Sequence[Lineage], level: int) -> Any:
    """Give the free lineages and the blobs, or None once a blob has too many recombinations."""
    free = 0
    blobs: list[tuple[int, set[Lineage]]] = []
    for lineage in lineages:
        count, events = 1, {side.children[0] for side in _open_sides(lineage)}
        if not events:
            free += 1
            continue
        for blob in [blob for blob in blobs if blob[1] & events]:
            blobs.remove(blob)
            count, events = count + blob[0], events | blob[1]
        blobs.append((count, events))
    if any(len(events) > level for _, events in blobs):
        return None
    return free, tuple(sorted((count, len(events)) for count, events in blobs))


@functools.lru_cache(2**14)
def _open_sides(lineage: Lineage) -> frozenset[Lineage]:
    """The sides of the recombinations below a lineage, back to when its piece was last closed.

    A piece is closed when one lineage has both sides of each of its recombinations below it.
    """
    sides = frozenset().union(*map(_open_sides, lineage.children))
    if lineage.began == "recombination":
        return sides | {lineage}
    return frozenset() if len(sides) == 2 * len({side.children[0] for side in sides}) else sides
