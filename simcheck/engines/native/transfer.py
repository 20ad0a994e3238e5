"""A replicate of the compiled engine as a tree sequence."""

import numpy as np
import tskit

from simcheck.engines.history import History
from simcheck.engines.native import chunks, replicates
from simcheck.engines.native.arg import NONE, Array, allocate
from simcheck.model.scenario import Scenario


def export(scenario: Scenario, seeds: np.random.SeedSequence, replicate: int) -> tskit.TreeSequence:
    """One replicate of a chunk, with the mutations by which the engine judges it."""
    model, chances = chunks.prepare(scenario)
    size, events = 0, max(model.recombinations, 0)
    while size == 0:
        buffers = allocate(model.n, events, missing=0, with_sets=False)
        firsts = np.empty((len(buffers.nodes), 3))
        size = replicates.draw_one(model, chances, buffers, chunks.key_of(seeds), replicate, firsts)
        events = chunks.more_room(events)
    nodes = buffers.nodes[:size]
    history = History(model.n)
    for time, _, first, second, side in nodes[model.n :].tolist():
        if side == NONE:
            history.merge(time, first, second)
        elif side == 0:
            history.split(time, first)
    tables = history.tables(scenario)
    lengths = nodes["time"][nodes["parent"][:-1]] - nodes["time"][:-1]
    ends = np.array([0, *(scenario.tract or (scenario.breakpoint, 1)), 1])
    rng = np.random.default_rng([chunks.key_of(seeds), np.uint64(replicate)])
    _add_mutations(tables, firsts[: size - 1], lengths * model.mutation_rate, ends, rng)
    return tables.tree_sequence()


def _add_mutations(
    tables: tskit.TableCollection,
    firsts: Array,
    rates: Array,
    ends: Array,
    rng: np.random.Generator,
) -> None:
    """The engine fixes each edge's first mutation in each segment. Draw those beyond it."""
    edge, segment = np.nonzero(firsts < 1)
    start = ends[segment] + firsts[edge, segment] * np.diff(ends)[segment]
    stop = ends[segment + 1]
    further_counts = rng.poisson(rates[edge] * (stop - start).clip(0))
    further = np.repeat(np.arange(len(edge)), further_counts)  # the first that each one follows
    positions = np.append(start, rng.uniform(start[further], stop[further]))
    # Rounding must neither push a site into the next segment nor put two at one position.
    last = np.nextafter(np.append(stop, stop[further]), 0)
    positions, order = np.unique(np.minimum(positions, last), return_index=True)
    offsets = np.arange(len(positions) + 1, dtype=np.uint64)
    tables.sites.set_columns(positions, np.full(len(positions), ord("0"), np.int8), offsets)
    tables.mutations.set_columns(
        site=np.arange(len(positions), dtype=np.int32),
        node=np.append(edge, edge[further])[order].astype(np.int32),
        derived_state=np.full(len(positions), ord("1"), np.int8),
        derived_state_offset=offsets,
    )
