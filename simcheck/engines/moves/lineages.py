"""Read a full ARG of one or two loci back in time, as the lineages alive after each event."""

import math
import random
from collections.abc import Iterator
from typing import TYPE_CHECKING, Literal

from simcheck.model.scenario import Scenario

if TYPE_CHECKING:
    import tskit

Origin = Literal["sample", "coalescence", "recombination", "mutation"]
Tract = tuple[float, float]
_NOBODY: frozenset[int] = frozenset()


class Lineage:
    """An ancestor's line from one event back to its next, as `check_moves` gives it to `state`.

    Each event ends some lineages and begins others, and so does each mutation. So a lineage never
    changes, and its `children` hold all its history. It is equal only to itself, and can be a key.

    Attributes:
        began: How it began: "sample", "coalescence", "recombination" or "mutation".
        children: The lineages that it came from. Both sides of a recombination have the same one.
        time: When it began, in coalescent units before the sample.
        position: Where its mutation or breakpoint is, from 0 to 1, or the two ends of its gene
            conversion. Otherwise None.
    """

    __slots__ = ("__weakref__", "_inner", "_samples", "began", "children", "position", "time")

    def __init__(
        self,
        began: Origin,
        children: tuple["Lineage", ...],
        time: float,
        position: float | Tract | None,
        samples: tuple[frozenset[int], ...],
        inner: Tract,
    ) -> None:
        self.began, self.children, self.time, self.position = began, children, time, position
        self._samples, self._inner = samples, inner
        """Its samples outside and inside the stretch `inner`, which is the second locus."""

    def samples(self, position: float) -> frozenset[int]:
        """Give the samples, numbered from 0, that it is ancestral to at a position from 0 to 1."""
        if not 0 <= position <= 1:
            raise ValueError(f"a position must be from 0 to 1, not {position!r}")
        return self._samples[_locus(position, self._inner)]

    def __repr__(self) -> str:
        return f"<Lineage from a {self.began} at time {self.time:.4g}>"


def _locus(position: float, inner: Tract) -> int:
    return int(inner[0] <= position < inner[1])


def lineages_alive(
    arg: "tskit.TreeSequence", scenario: Scenario
) -> Iterator[tuple[float, list[Lineage]]]:
    """Give the time and the lineages then alive: at the start, and after each event or mutation.

    In the little ARG, a lineage that is the MRCA of all that it carries stays, and does no more.
    """
    inner = scenario.tract or (scenario.breakpoint, math.inf)
    times = ((arg.nodes_time - arg.nodes_time[0]) / scenario.time_unit).tolist()
    children: dict[int, dict[int, int]] = {}
    """For each node, its children, with the locus of an edge to each."""
    ends: dict[int, float] = {}
    for left, parent, child in zip(
        arg.edges_left.tolist(), arg.edges_parent.tolist(), arg.edges_child.tolist(), strict=True
    ):
        children.setdefault(parent, {})[child] = _locus(left, inner)
        ends[child] = times[parent]

    alive = {
        i: Lineage("sample", (), 0.0, None, (frozenset([i]),) * 2, inner) for i in range(scenario.n)
    }
    yield 0.0, list(alive.values())
    steps = [(times[node], node, -1.0) for node in children]
    for time, node, position in sorted(steps + _mutations(arg, times, ends)):
        if position >= 0:
            old = alive[node]
            alive[node] = Lineage("mutation", (old,), time, position, old._samples, inner)
        elif len(children[node]) > 1:
            first, second = pair = tuple(map(alive.pop, children[node]))
            samples = tuple(map(frozenset.union, first._samples, second._samples))
            alive[node] = Lineage("coalescence", pair, time, None, samples, inner)
        else:  # one of the two nodes of a recombination, which come one after the other
            [(child, locus)] = children[node].items()
            old, place = alive[child], scenario.tract or scenario.breakpoint
            samples = (_NOBODY, old._samples[1]) if locus else (old._samples[0], _NOBODY)
            alive[node] = Lineage("recombination", (old,), time, place, samples, inner)
            if child not in children.get(node - 1, ()):
                continue
            del alive[child]
        yield time, list(alive.values())


def _mutations(
    arg: "tskit.TreeSequence", times: list[float], ends: dict[int, float]
) -> list[tuple[float, int, float]]:
    """Give the time, the node below and the position of each mutation.

    Given its branch, a mutation's time is uniform along it. Only one engine records that time, so
    it is drawn here for both, from random numbers that the ARG's own times seed.
    """
    uniform = random.Random(arg.nodes_time.tobytes()).random
    positions = arg.sites_position[arg.mutations_site].tolist()
    found = []
    for node, position in zip(arg.mutations_node.tolist(), positions, strict=True):
        time = times[node] + uniform() * (ends[node] - times[node])
        found.append((min(time, math.nextafter(ends[node], 0)), node, position))
    return found
