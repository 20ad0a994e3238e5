"""Draw a block of two-locus ARGs with all their sites, and write their local trees as `rows`."""

import functools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from _simcheck_jit.kernels import entry, kernel, unsigned
from simcheck.engines.native import pcg
from simcheck.engines.native.ancestry import DrawGraph, draw
from simcheck.engines.native.arg import NONE, Arg, Array, Buffers
from simcheck.engines.native.model import Model
from simcheck.engines.native.mutations import count_from, first_mutation
from simcheck.engines.native.randomness import subkey
from simcheck.engines.native.rows import SITE
from simcheck.engines.native.sorting import sort_order
from simcheck.support.bits import int64


class Graphs(NamedTuple):
    """Whole ARGs, one after another. Each numbers its own nodes from 0."""

    starts: Array
    """By replicate: where its nodes and its sites start. One more row has their ends."""
    nodes: Array
    positions: Array
    """The positions of the sites in order, whether or not they segregate."""
    edges: Array
    """The edge on which each site's mutation lies."""


class Room(NamedTuple):
    """Working space in which to list the sites of one ARG. All but the last are by site."""

    positions: Array
    edges: Array
    segments: Array
    order: Array
    counts: Array
    generator: Array


@functools.cache
def drawing_many(draw_graph: DrawGraph) -> Callable[..., tuple[int, bool]]:
    """Build the loop that draws a block of ARGs."""

    @entry
    def draw_many(
        model: Model,
        buffers: Buffers,
        key: np.uint64,
        first: int,
        ends: Array,
        room: Room,
        out: Graphs,
    ) -> tuple[int, bool]:
        """Draw replicates from number `first` on, until `out` is half full or one does not fit.

        Give their number, and whether it was `buffers` that the next one outgrew. `ends` has the
        four ends of the genome's segments.
        """
        nodes = sites = 0
        for i in range(len(out.starts) - 1):
            if 2 * nodes > len(out.nodes) or 2 * sites > len(out.edges):
                return i, False
            arg = draw(draw_graph, model, buffers, subkey(key, first + i))
            if arg.size == 0:
                return i, True
            pcg.start(room.generator, key, np.uint64(first + i))
            count = _list_sites(arg, ends, room, len(out.edges) - sites)
            if count == NONE or nodes + arg.size > len(out.nodes):
                return i, False
            for u in range(arg.size):
                out.nodes[unsigned(nodes + u)] = arg.nodes[u]
            sort_order(room.positions, count, 1.0, room.order, room.counts)
            last = -1.0
            for rank in range(count):
                site = unsigned(room.order[rank])
                if room.positions[site] != last:  # rounding may put two at one position
                    out.positions[unsigned(sites)] = last = room.positions[site]
                    out.edges[unsigned(sites)] = room.edges[site]
                    sites += 1
            nodes += arg.size
            out.starts[i + 1, 0], out.starts[i + 1, 1] = nodes, sites
        return len(out.starts) - 1, False

    return draw_many


@kernel
def _list_sites(arg: Arg, ends: Array, room: Room, most: int) -> int:
    """Put the mutations that the measures see in `room`, and count them; NONE if over `most`.

    The measures fix only where an edge's first mutation in a segment lies, and how many it has. The
    rest are placed uniformly between the first and the end of the segment.
    """
    firsts = total = 0
    for edge in range(arg.size - 1):
        for segment in range(3):
            along = first_mutation(arg, edge, segment)
            if along < 1:
                count, at = count_from(arg, edge, segment, along), unsigned(firsts)
                total += count
                if total > most:
                    return NONE
                room.positions[at] = ends[segment] + along * (ends[segment + 1] - ends[segment])
                room.edges[at], room.segments[at], room.counts[at] = edge, segment, count
                firsts += 1
    site = firsts
    for i in range(firsts):
        start, stop = room.positions[i], ends[unsigned(room.segments[i] + 1)]
        room.positions[i] = _below(start, stop)
        for _ in range(room.counts[i] - 1):
            position = start + (stop - start) * pcg.uniform(room.generator)
            room.positions[unsigned(site)] = _below(position, stop)
            room.edges[unsigned(site)] = room.edges[i]
            site += 1
    return total


@kernel
def _below(position: float, stop: float) -> float:
    """Keep rounding from pushing a site into the next segment."""
    return position if position < stop else np.nextafter(stop, 0.0)


@entry
def write_rows(
    n: int, graphs: Graphs, ends: Array, work: Array, times: Array, rows: Array, starts: Array
) -> None:
    """Write the local trees and segregating sites of each ARG, as tskit's `simplify` leaves them.

    `work` has the shape [2, 2, nodes], and `times` an element for each node.
    """
    tops, parents, at = work[0], work[1], 0
    for i in range(len(starts) - 1):
        nodes = graphs.nodes[graphs.starts[i, 0] : graphs.starts[i + 1, 0]]
        kept = _simplify(n, nodes, tops, parents, times)
        site, before = graphs.starts[i, 1], NONE
        for segment in range(3):
            left, right, locus = ends[segment], ends[segment + 1], segment % 2
            if left == right:
                continue
            for u in range(kept):
                if before == NONE or parents[locus, u] != parents[before, u]:
                    _write(rows, at, left, times[u], u, int64(parents[locus, u]))
                    at += 1
            while site < graphs.starts[i + 1, 1] and graphs.positions[site] < right:
                top = int64(tops[locus, unsigned(graphs.edges[site])])
                if top != NONE and parents[locus, top] != NONE:
                    _write(rows, at, graphs.positions[site], 0.0, top, int64(SITE))
                    at += 1
                site += 1
            before = locus
        starts[i + 1] = at


@kernel
def _write(rows: Array, at: int, position: float, time: float, node: int, parent: int) -> None:
    row = rows[unsigned(at)]
    row.position, row.time, row.node, row.parent = position, time, node, parent


@kernel
def _simplify(n: int, nodes: Array, tops: Array, parents: Array, times: Array) -> int:
    """Number afresh the nodes that are in a local tree, and count them.

    `parents[locus]` and `times` are by the new numbers. `tops[locus]` is by the old, and has the
    highest node of that locus's tree at or below each, or NONE.
    """
    for u in range(n):
        tops[0, u] = tops[1, u] = u
        parents[0, u] = parents[1, u] = NONE
        times[u] = 0.0
    kept, time = n, 0.0
    for u in range(n, len(nodes)):
        node, is_kept = nodes[u], False
        if node.side != 1:  # times must rise, as in `EventList`
            time = node.time if node.time > time else np.nextafter(time, np.inf)
        for locus in range(2):
            first = tops[locus, unsigned(node.first)] if node.side != 1 - locus else NONE
            second = tops[locus, unsigned(node.second)] if node.second != NONE else NONE
            tops[locus, u], parents[locus, unsigned(kept)] = max(first, second), NONE
            if first != NONE and second != NONE:
                tops[locus, u], times[unsigned(kept)], is_kept = kept, time, True
                parents[locus, unsigned(first)] = parents[locus, unsigned(second)] = kept
        kept += is_kept
    return kept
