"""The big ARG, stitched together from msprime's draws.

In the big ARG every lineage can split; in msprime's only ancestral material does. Until the first
split every lineage is ancestral at both loci, so up to there the two have one law. The process is
Markov in the number of lineages, so a fresh draw can take over after each split.
"""

import functools
import sys
from collections.abc import Iterator

import msprime
import numpy as np
import tskit

from simcheck.simulate.history import History

_SIMULATORS_KEPT = 64  # each holds about 10 MB


def msprime_seed(rng: np.random.Generator) -> int:
    """A seed in the range that msprime takes."""
    return int(rng.integers(1, 2**32))


class BigArgs:
    """A stream of independent big ARGs of `n` genomes."""

    def __init__(self, n: int, rho: float, rng: np.random.Generator) -> None:
        self._n = n
        self._rho = rho
        self._rng = rng
        # Setting up a simulator costs many times more than a replicate from it.
        self._pieces = functools.lru_cache(_SIMULATORS_KEPT)(self._simulator)

    def _simulator(self, lineages: int) -> Iterator[tskit.TreeSequence]:
        return msprime.sim_ancestry(
            lineages,
            ploidy=1,  # with population_size=1, each pair merges at rate 1
            population_size=1,
            sequence_length=2,  # two loci with one link between them
            recombination_rate=self._rho / 2,
            record_full_arg=True,
            record_provenance=False,
            num_replicates=sys.maxsize,
            random_seed=msprime_seed(self._rng),
        )

    def draw(self, events: int | None = None) -> History | None:
        """One ARG, or None as soon as it is plain that it has not exactly `events` events."""
        history = History(self._n)
        alive = list(range(self._n))
        while len(alive) > 1:
            piece = next(self._pieces(len(alive)))
            splits = piece.num_nodes > 2 * len(alive) - 1
            if events is not None and splits != (history.events < events):
                return None
            alive = _graft(piece, history, alive)
        return history


def _graft(piece: tskit.TreeSequence, history: History, alive: list[int]) -> list[int]:
    """Put `piece`, through its first split, on top of the `alive` nodes; give those then alive."""
    start = history.times[-1] if history.times else 0.0
    # msprime numbers nodes, and sorts edges, by time: each merger has the next two edges.
    children = iter(piece.edges_child.tolist())
    times = piece.nodes_time[len(alive) :].tolist()
    flags = piece.nodes_flags[len(alive) :].tolist()
    ours = dict(enumerate(alive))
    for node, (time, flag) in enumerate(zip(times, flags, strict=True), len(alive)):
        child = ours.pop(next(children))
        if flag & msprime.NODE_IS_RE_EVENT:
            parents = history.split(start + time, child)
            return [*ours.values(), *parents]
        ours[node] = history.merge(start + time, child, ours.pop(next(children)))
    return list(ours.values())
