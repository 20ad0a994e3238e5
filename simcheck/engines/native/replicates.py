"""The compiled loops over replicates."""

import numpy as np

from simcheck.engines.native.ancestry import draw, draw_graph
from simcheck.engines.native.arg import Arg, Array, Buffers, Model, count_events
from simcheck.engines.native.integrate import integrate
from simcheck.engines.native.judge import judge
from simcheck.engines.native.loops import level
from simcheck.engines.native.mutations import first_mutation
from simcheck.engines.native.questions import Query
from simcheck.engines.native.randomness import subkey
from simcheck.support.jit import entry

# The first two loops fill out[0] with answers and out[1] with numbers of events, from replicate
# `start` on. They give the replicate at which they stopped, early if it outgrew `buffers`.


@entry
def count(
    model: Model,
    query: Query,
    chances: Array,
    buffers: Buffers,
    key: np.uint64,
    out: Array,
    start: int,
) -> int:
    for i in range(start, out.shape[1]):
        arg = draw(model, chances, buffers, subkey(key, i))
        if arg.size == 0:
            return i
        out[0, i], out[1, i] = judge(arg, query), count_events(arg)
    return out.shape[1]


@entry
def conditional(
    model: Model,
    query: Query,
    chances: Array,
    buffers: Buffers,
    key: np.uint64,
    out: Array,
    start: int,
) -> int:
    for i in range(start, out.shape[1]):
        arg = draw(model, chances, buffers, subkey(key, i))
        if arg.size == 0:
            return i
        out[0, i], out[1, i] = integrate(arg, query, buffers.polynomials), count_events(arg)
    return out.shape[1]


@entry
def draws_per_galled(
    model: Model, chances: Array, buffers: Buffers, key: np.uint64, wanted: int
) -> float:
    """An unbiased estimate of 1 / P(galled), from drawing until `wanted` ARGs are galled."""
    draws = galled = 0
    while galled < wanted:
        size = draw_graph(model, chances, subkey(key, draws), buffers.nodes, buffers.alive)
        arg = Arg(model, buffers.nodes, buffers.scratch, buffers.sets, size, key)
        if level(arg) <= 1:
            galled += 1
        draws += 1
    return draws / wanted


@entry
def draw_one(
    model: Model, chances: Array, buffers: Buffers, key: np.uint64, i: int, firsts: Array
) -> int:
    """Draw replicate `i`, fill `firsts[edge, segment]` with `first_mutation`, and give its size."""
    arg = draw(model, chances, buffers, subkey(key, i))
    for edge in range(arg.size - 1):
        for segment in range(3):
            firsts[edge, segment] = first_mutation(arg, edge, segment)
    return arg.size
