"""Turn a two-locus replicate of the native engine into a tskit tree sequence."""

from collections.abc import Iterator

import msprime
import numpy as np
import tskit

from simcheck.engines.event_list import EventList
from simcheck.engines.native import chunks
from simcheck.engines.native.ancestry import way_to_draw
from simcheck.engines.native.arg import NONE, Array
from simcheck.engines.native.randomness import key_of
from simcheck.engines.native.replicates import drawing_one
from simcheck.engines.replicate import Replicate
from simcheck.engines.streams import Chunk
from simcheck.model.scenario import Scenario


def replicates(scenario: Scenario, chunk: Chunk) -> Iterator[Replicate]:
    for number in chunk.numbers:
        ts = export(scenario, chunk.seeds, number)
        events = (ts.num_nodes + 2 - 2 * scenario.n) // 3
        yield Replicate(ts, scenario.time_unit, loci=2, events=events)


def export(scenario: Scenario, seeds: np.random.SeedSequence, replicate: int) -> tskit.TreeSequence:
    """Draw one replicate of a chunk again, with the same mutations that the measures see in it."""
    model = chunks.model_of(scenario)
    draw_one = drawing_one(way_to_draw(model))
    size, larger = 0, chunks.growing_buffers(model)
    while size == 0:
        buffers = next(larger)
        mutations = np.empty((2, len(buffers.nodes), 3))
        size = draw_one(model, buffers, key_of(seeds), replicate, mutations)
    nodes = buffers.nodes[:size]
    ends = np.array([0, *(scenario.tract or (scenario.breakpoint, 1)), 1])
    has_two_roots = nodes[nodes[-1]["first"]]["loci"] == 0  # then the last node only joins them
    history = EventList(model.n)
    for time, _, first, second, side, _ in nodes[model.n : -1 if has_two_roots else None].tolist():
        if side == NONE:
            history.coalesce(time, first, second)
        elif side == 0:
            history.recombine(time, first)
    tables = history.tables(scenario)
    if model.little:
        _keep_ancestral_material(tables, nodes, ends)
    rng = np.random.default_rng([key_of(seeds), np.uint64(replicate)])
    _add_mutations(tables, mutations[0, : size - 1], mutations[1, : size - 1], ends, rng)
    return tables.tree_sequence()


def _keep_ancestral_material(tables: tskit.TableCollection, nodes: Array, ends: Array) -> None:
    """Cut each edge down to the loci that it carries, and flag coalescences as msprime does."""
    tables.edges.clear()
    for segment in np.flatnonzero(np.diff(ends) > 0):
        locus = segment % 2
        child = np.flatnonzero(nodes["loci"] & (1 << locus)).astype(np.int32)
        parent = nodes["parent"][child]
        parent[nodes["side"][parent] != NONE] += locus
        left, right = np.full(len(child), ends[segment]), np.full(len(child), ends[segment + 1])
        tables.edges.append_columns(left, right, parent, child)
    real = nodes[: len(tables.nodes)]
    shared_loci = nodes["loci"][real["first"]] & nodes["loci"][real["second"]]
    without_coalescence = (real["second"] != NONE) & (shared_loci == 0)
    flag = np.uint32(msprime.NODE_IS_CA_EVENT)
    tables.nodes.flags = np.where(without_coalescence, flag, tables.nodes.flags)
    tables.edges.squash()
    tables.sort()


def _add_mutations(
    tables: tskit.TableCollection,
    firsts: Array,
    counts: Array,
    ends: Array,
    rng: np.random.Generator,
) -> None:
    """Add a site for each mutation, given `firsts` and `counts` by [edge, segment].

    The engine fixes only where the first mutation lies and how many there are. The rest are placed
    uniformly between the first and the end of the segment.
    """
    edge, segment = np.nonzero(firsts < 1)
    start = ends[segment] + firsts[edge, segment] * np.diff(ends)[segment]
    stop = ends[segment + 1]
    further_counts = counts[edge, segment].astype(np.int64) - 1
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
