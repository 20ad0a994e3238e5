"""Give the native engine's two-locus ARGs as replicates, a block at a time."""

import functools
import itertools
from collections.abc import Iterator

import numpy as np
import tskit

from simcheck.engines.native import chunks, pcg
from simcheck.engines.native.ancestry import way_to_draw
from simcheck.engines.native.arg import NODE, NONE, Array
from simcheck.engines.native.blocks import CALLS, Block
from simcheck.engines.native.listing import Graphs, Room, drawing_many, write_rows
from simcheck.engines.native.randomness import key_of
from simcheck.engines.native.rows import ROW
from simcheck.engines.replicate import Replicate
from simcheck.engines.streams import Chunk
from simcheck.model.scenario import Scenario

_NODES = 2**15
"""The room for nodes in a block, unless one ARG needs more."""


def replicates(scenario: Scenario, chunk: Chunk) -> Iterator[Replicate]:
    return itertools.chain.from_iterable(_blocks(scenario, chunk))


def _blocks(scenario: Scenario, chunk: Chunk) -> Iterator[Block]:
    n, ends = scenario.n, np.array([0, *(scenario.tract or (scenario.breakpoint, 1)), 1], float)
    for graphs in _graphs(scenario, chunk, ends):
        events = (np.diff(graphs.starts[:, 0]) + 1 - 2 * n) // 3
        rows = functools.partial(_rows, n, graphs, ends)
        whole = functools.partial(_whole, scenario, graphs, ends)
        yield Block(scenario, events.tolist(), rows, whole)


def _graphs(scenario: Scenario, chunk: Chunk, ends: Array) -> Iterator[Graphs]:
    """Draw the ARGs of `chunk`, with the same mutations that the measures see in them."""
    model, key, numbers = chunks.model_of(scenario), key_of(chunk.seeds), chunk.numbers
    draw_many, larger = drawing_many(way_to_draw(model)), chunks.growing_buffers(model)
    buffers, sites = next(larger), 1 + 2 * CALLS // max(model.n, 16)
    while numbers:
        nodes = max(_NODES, len(buffers.nodes))
        starts = np.zeros((min(len(numbers), nodes // model.n) + 1, 2), np.int64)
        out = Graphs(starts, np.empty(nodes, NODE), np.empty(sites), np.empty(sites, np.int32))
        lists = np.empty((4, sites + 1), np.int32)
        room = Room._make([np.empty(sites), *lists, np.empty(pcg.WORDS, np.uint64)])
        count, outgrew_buffers = draw_many(model, buffers, key, numbers.start, ends, room, out)
        if count:
            numbers = numbers[count:]
            yield out._replace(starts=starts[: count + 1])
        if outgrew_buffers:
            buffers = next(larger)
        elif not count:
            sites *= 4


def _rows(n: int, graphs: Graphs, ends: Array) -> tuple[Array, Array]:
    nodes, sites = graphs.starts[-1]
    rows, starts = np.empty(3 * nodes + sites, ROW), np.zeros(len(graphs.starts), np.int64)
    most = np.diff(graphs.starts[:, 0]).max()
    write_rows(n, graphs, ends, np.empty((2, 2, most), np.int32), np.empty(most), rows, starts)
    return rows[: starts[-1]], starts


def _whole(scenario: Scenario, graphs: Graphs, ends: Array, index: int) -> tskit.TreeSequence:
    """Make the tree sequence of one ARG, with a node for each event and all its mutations."""
    from simcheck.engines.event_list import EventList

    its_nodes, its_sites = map(slice, *graphs.starts[index : index + 2].tolist())
    nodes, n = graphs.nodes[its_nodes], scenario.n
    has_two_roots = nodes[nodes[-1]["first"]]["loci"] == 0  # then the last node only joins them
    history = EventList(n)
    for time, _, first, second, side, _ in nodes[n : -1 if has_two_roots else None].tolist():
        if side == NONE:
            history.coalesce(time, first, second)
        elif side == 0:
            history.recombine(time, first)
    tables = history.tables(scenario)
    if scenario.model == "little" and not scenario.has_no_events:
        _keep_ancestral_material(tables, nodes, ends)
    _add_mutations(tables, graphs.positions[its_sites], graphs.edges[its_sites])
    return tables.tree_sequence()


def _keep_ancestral_material(tables: tskit.TableCollection, nodes: Array, ends: Array) -> None:
    """Cut each edge down to the loci that it carries, and flag coalescences as msprime does."""
    import msprime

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


def _add_mutations(tables: tskit.TableCollection, positions: Array, edges: Array) -> None:
    offsets = np.arange(len(positions) + 1, dtype=np.uint64)
    tables.sites.set_columns(positions, np.full(len(positions), ord("0"), np.int8), offsets)
    tables.mutations.set_columns(
        site=np.arange(len(positions), dtype=np.int32),
        node=edges,
        derived_state=np.full(len(positions), ord("1"), np.int8),
        derived_state_offset=offsets,
    )
