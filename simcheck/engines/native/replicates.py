"""The compiled loops over replicates."""

import numpy as np

from simcheck.engines.native.ancestry import attempt, draw, view
from simcheck.engines.native.arg import Array, Buffers, Outcome, count_events
from simcheck.engines.native.genome import judge_genome
from simcheck.engines.native.integrate import integrate
from simcheck.engines.native.judge import judge
from simcheck.engines.native.model import Model
from simcheck.engines.native.mutations import count_mutations, first_mutation, length
from simcheck.engines.native.pairs import count_pairs
from simcheck.engines.native.questions import MOST_COUNTED_RATE, Ask, Query
from simcheck.engines.native.randomness import subkey
from simcheck.support.jit import entry

# The first four loops fill out[0] with answers and out[1] with numbers of events, from replicate
# `start` on. They give the replicate at which they stopped, early if it outgrew `buffers`.


@entry
def count(
    model: Model, query: Query, buffers: Buffers, key: np.uint64, out: Array, start: int
) -> int:
    for i in range(start, out.shape[1]):
        arg = draw(model, buffers, subkey(key, i))
        if arg.size == 0:
            return i
        out[0, i], out[1, i] = judge(arg, query), count_events(arg)
    return out.shape[1]


@entry
def count_along_genome(
    model: Model, query: Query, buffers: Buffers, key: np.uint64, out: Array, start: int
) -> int:
    for i in range(start, out.shape[1]):
        arg = draw(model, buffers, subkey(key, i))
        if arg.size == 0:
            return i
        out[0, i], out[1, i] = judge_genome(arg, query), count_events(arg)
    return out.shape[1]


@entry
def pairs(
    model: Model, query: Query, buffers: Buffers, key: np.uint64, out: Array, start: int
) -> int:
    """Here out[1] gets all the pairs. Their share needs no sites, if there are none or no end."""
    has_sites = 0 < model.genome.mutation_rate < MOST_COUNTED_RATE
    by_length = query.ask == Ask.INCOMPATIBLE_SHARE and not has_sites
    for i in range(start, out.shape[1]):
        arg = draw(model, buffers, subkey(key, i))
        if arg.size == 0:
            return i
        out[0, i], out[1, i] = count_pairs(arg, query.unrooted, by_length)
    return out.shape[1]


@entry
def conditional(
    model: Model, query: Query, buffers: Buffers, key: np.uint64, out: Array, start: int
) -> int:
    for i in range(start, out.shape[1]):
        arg = draw(model, buffers, subkey(key, i))
        if arg.size == 0:
            return i
        out[0, i], out[1, i] = integrate(arg, query, buffers.polynomials), count_events(arg)
    return out.shape[1]


@entry
def survey(
    model: Model, buffers: Buffers, key: np.uint64, wanted: int, most_nodes: float
) -> tuple[int, int, int, int, float]:
    """Draw until `wanted` ARGs are kept, or `most_nodes` have been made.

    Give the draws, which are 0 if one outgrew `buffers`, and the nodes made. Then the number of
    ARGs kept, their events, and the length of their edges.
    """
    draws = nodes = kept = events = 0
    total_length = 0.0
    while kept < wanted and nodes < most_nodes:
        outcome, size = attempt(model, buffers, subkey(key, draws))
        if outcome == Outcome.OUT_OF_ROOM:
            return 0, nodes, kept, events, total_length
        draws += 1
        nodes += size
        if outcome == Outcome.KEPT:
            arg = view(model, buffers, size, key)
            kept += 1
            events += count_events(arg)
            for edge in range(size - 1):
                total_length += length(arg, edge)
    return draws, nodes, kept, events, total_length


@entry
def draw_one(model: Model, buffers: Buffers, key: np.uint64, i: int, mutations: Array) -> int:
    """Draw replicate `i`, and give its size.

    `mutations[:, edge, segment]` gets where the first one lies, and how many there are.
    """
    arg = draw(model, buffers, subkey(key, i))
    for edge in range(arg.size - 1):
        for segment in range(3):
            mutations[0, edge, segment] = first_mutation(arg, edge, segment)
            mutations[1, edge, segment] = count_mutations(arg, edge, segment)
    return arg.size
