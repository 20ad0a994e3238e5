"""The compiled loops over replicates.

Each is built for one way to draw an ARG and one kind of question, so that a run compiles only what
it uses.
"""

import functools
from collections.abc import Callable

import numpy as np

from _simcheck_jit.kernels import entry, kernel
from simcheck.engines.native.ancestry import DrawGraph, attempt, draw, view
from simcheck.engines.native.arg import Arg, Array, Buffers, Outcome, count_events
from simcheck.engines.native.genome import judge_genome
from simcheck.engines.native.integrate import integrate
from simcheck.engines.native.judge import judge_graph, judge_sample_sets
from simcheck.engines.native.model import Model
from simcheck.engines.native.mutations import length
from simcheck.engines.native.pairs import count_pairs
from simcheck.engines.native.questions import MOST_COUNTED_RATE, Ask, Loop, Query
from simcheck.engines.native.randomness import subkey

Answer = Callable[[Arg, Query, Buffers], tuple[float, float]]
"""A kernel that gives an ARG's value, and its number of recombinations or of pairs of sites."""


@kernel
def _of_the_graph(arg: Arg, query: Query, buffers: Buffers) -> tuple[float, float]:
    return judge_graph(arg, query), count_events(arg)


@kernel
def _of_sample_sets(arg: Arg, query: Query, buffers: Buffers) -> tuple[float, float]:
    return judge_sample_sets(arg, query), count_events(arg)


@kernel
def _along_genome(arg: Arg, query: Query, buffers: Buffers) -> tuple[float, float]:
    return judge_genome(arg, query), count_events(arg)


@kernel
def _integrated(arg: Arg, query: Query, buffers: Buffers) -> tuple[float, float]:
    return integrate(arg, query, buffers.polynomials), count_events(arg)


@kernel
def _of_pairs(arg: Arg, query: Query, buffers: Buffers) -> tuple[float, float]:
    """Count the incompatible pairs of sites, and all pairs.

    For their ratio, edge lengths stand in for the sites if theta is 0 or very large.
    """
    has_sites = 0 < arg.genome.mutation_rate < MOST_COUNTED_RATE
    return count_pairs(arg, query.unrooted, query.ask == Ask.INCOMPATIBLE_SHARE and not has_sites)


ANSWERS: dict[Loop, Answer] = {
    Loop.GRAPH: _of_the_graph,
    Loop.SAMPLE_SETS: _of_sample_sets,
    Loop.GENOME: _along_genome,
    Loop.PAIRS: _of_pairs,
    Loop.INTEGRATED: _integrated,
}


@functools.cache
def answering(draw_graph: DrawGraph, answer: Answer) -> Callable[..., int]:
    """Build the loop that draws and measures a chunk's replicates."""

    @entry
    def answer_each(
        model: Model, query: Query, buffers: Buffers, key: np.uint64, out: Array, first: int
    ) -> int:
        """Put the answer for replicate `first + i` in `out[i]`.

        Give the number of answers, which is short if the next replicate outgrew `buffers`.
        """
        for i in range(len(out)):
            arg = draw(draw_graph, model, buffers, subkey(key, first + i))
            if arg.size == 0:
                return i
            out[i, 0], out[i, 1] = answer(arg, query, buffers)
        return len(out)

    return answer_each


@functools.cache
def sizing_up(draw_graph: DrawGraph) -> Callable[..., tuple[int, int, int, int, float]]:
    """Build the loop that only draws, to learn how large ARGs are and how many are rejected."""

    @entry
    def size_up(
        model: Model, buffers: Buffers, key: np.uint64, wanted: int, most_nodes: float
    ) -> tuple[int, int, int, int, float]:
        """Draw until `wanted` ARGs are kept, or `most_nodes` have been made.

        Give five totals: the draws, the nodes made, the ARGs kept, their recombinations, and the
        length of their edges. The first is 0 if a draw outgrew `buffers`.
        """
        draws = nodes = kept = events = 0
        total_length = 0.0
        while kept < wanted and nodes < most_nodes:
            outcome, size = attempt(draw_graph, model, buffers, subkey(key, draws))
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

    return size_up
